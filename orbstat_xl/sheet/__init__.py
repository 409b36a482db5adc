"""The layer between worksheet cells and the methods of `itu/`.

- `functions/` declares each worksheet function, with the classes of `declaration`, `arguments` and
  `tables`. `registry` collects the declarations.
- `calling` runs a declared function on the values that a host sends. A host is the program that
  holds the cells: Excel, LibreOffice Calc, or our own `recalc`.
- `reading/` converts the contents of cells into typed values.
"""
