"""Finding and running LibreOffice's own programs, for `recalc` and for the Calc extension."""
