"""Reading a table that a person has laid out, by rules that cannot guess silently.

1. A known format is read by its schema (`columns.Schema`).
2. A header is understood whole, or not at all (`headers`). A required column may be taken from
   part of its header, or from its position, but that is a warning (`assignment`).
3. A title or a footnote never changes a number. It is a warning if it seems meant to (`prose`).
4. Every row from the header down is a record, or is reported (`layout`).

`parsed.read_table` applies these rules for the reader of each kind of table.
"""
