"""Reading a workbook file, and writing a copy in which only the chosen bytes differ.

An .xlsx file is a zip archive of XML files. The standard calls the archive a package, and each
file in it a part. `package` reads and writes the parts, `sheet_xml` reads one
worksheet, and `workbook` builds the `Workbook` that a calculation needs.

`archive`, `spelling` and `renames` use only the standard library of Python 3.8, so that they can
run inside LibreOffice.
"""
