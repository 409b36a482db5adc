"""Reading the Windows registry. On other systems, every key appears to be empty."""

import contextlib
import sys
from typing import Any


def read_values(key_path: str, include_subkeys: bool = False) -> dict[str, Any]:
    r"""Return the values of a registry key, or an empty dictionary if it cannot be read.

    `key_path` starts with the name of a hive, as in `HKEY_CURRENT_USER\Software`. The names in the
    result are in lower case. A value in a subkey is named `subkey\name`, and a key's default value
    has an empty name.
    """
    values: dict[str, Any] = {}
    if sys.platform == "win32":
        import winreg

        hive_name, _, path = key_path.partition("\\")
        with contextlib.suppress(OSError), winreg.OpenKey(getattr(winreg, hive_name), path) as key:
            subkey_count, value_count, _ = winreg.QueryInfoKey(key)
            for index in range(value_count):
                name, value, _ = winreg.EnumValue(key, index)
                values[name.lower()] = value
            for index in range(subkey_count if include_subkeys else 0):
                subkey = winreg.EnumKey(key, index)
                for name, value in read_values(rf"{key_path}\{subkey}", True).items():
                    values[rf"{subkey.lower()}\{name}"] = value
    return values
