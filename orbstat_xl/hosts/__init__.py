"""The spreadsheet programs that host our worksheet functions: Excel and LibreOffice Calc.

Each host is a subpackage. Its module `setup` has the four functions that the command line calls:
`build`, `install`, `uninstall` and `diagnose`.
"""
