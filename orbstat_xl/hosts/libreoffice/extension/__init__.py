"""The code that runs inside LibreOffice. It may use only UNO and Python 3.8's standard library.

The .oxt file contains a copy of this folder, `xlsx/spelling.py`, `xlsx/renames.py` and a generated
`settings.json`. The copy has another package name, so all imports between them must be relative.
"""
