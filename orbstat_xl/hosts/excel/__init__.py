"""The Excel add-in for Windows.

A worksheet function is a small VBA wrapper (`wrappers`). It calls Python through xlwings' DLL,
which starts a COM server (`server`) on the first call. `xlam` builds the add-in file, `setup`
installs it, and `doctor` checks it.

This file must import nothing, because `server` has to run before numpy can be found.
"""
