r"""The installer in the zip file for Windows, which brings its own Python.

`.tools/package/` builds the zip file. Its install.cmd runs this package, which installs a release
into a new folder below %LOCALAPPDATA%\Programs\orbstat_xl in two stages:

1. The unzipped Python copies the files and verifies them (`folders`).
2. The copied Python switches the add-in over to itself (`activation`).

No file of the previous release is changed until the new one works, so an installation that fails or
is interrupted leaves a working add-in. `removal` uninstalls everything.

The first stage must be able to explain that a package is damaged. So this file, `__main__`,
`manifest` and `folders` import no package outside the standard library, not even indirectly.
"""


class InstallError(Exception):
    """The installer cannot continue. The message gives the cause and the fix to the user."""
