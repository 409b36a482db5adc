"""The wording of results for cells: what `itu/` returns as data is put into sentences here."""
