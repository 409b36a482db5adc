"""The declarations of the worksheet functions.

Every module here defines `FUNCTIONS`, and the `TITLE` under which the reference lists them. The
registry finds the modules by itself.
"""
