"""The code that runs inside LibreOffice: Python 3.8 or later, the standard library and UNO alone.

The .oxt holds this folder, `xlsx/spelling.py`, `xlsx/renames.py` and `settings.json` under a
package name of its own, so every import between them is relative.
"""
