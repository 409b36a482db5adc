"""The extension for LibreOffice Calc.

LibreOffice's own Python has no numpy. So the code in `extension` runs inside LibreOffice, and sends
each call to a separate process (`worker`), which runs in our Python. `oxt` builds the extension's
package, and `setup` installs and checks it.
"""
