"""Building orbstat_xl-VERSION-windows.zip, which installs with no Python and no network.

    python3 .tools/run.py package

It works on Linux and on Windows. `embeddable` gets Python, `wheels` gets the packages, and
`contents` arranges them. The installer inside the zip is `orbstat_xl.hosts.standalone`.
"""
