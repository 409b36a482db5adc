"""The spreadsheet programs that host our worksheet functions: Excel and LibreOffice Calc.

Each host is a subpackage. Its module `setup` has the functions that the command line calls:
`build`, `install`, `uninstall`, `diagnose` and `describe`. The subpackage `standalone` is the
installer in the zip file for Windows, and `actions` has the commands of the ribbon and the menu.
"""

HOST_NAMES = ("excel", "libreoffice")
