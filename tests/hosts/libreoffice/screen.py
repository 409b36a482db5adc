"""A private X display, on which a test works Calc's menu with the keyboard, as a user would."""

import contextlib
import os
import shutil
import subprocess
import time

import pytest

PROGRAMS = ("Xvfb", "xdotool", "openbox")
PATIENCE_S = 120


class Screen:
    """Finds windows by their titles, and types into the active one."""

    def __init__(self, display):
        self.variables = {"DISPLAY": display, "SAL_USE_VCLPLUGIN": "gen"}
        self.environment = os.environ | self.variables | {"LC_ALL": "C.UTF-8"}

    def xdotool(self, *words):
        command = ["xdotool", *words]
        done = subprocess.run(command, env=self.environment, capture_output=True, check=False)
        return done.stdout.decode(errors="replace").strip()

    def title(self):
        return self.xdotool("getactivewindow", "getwindowname")

    def wait_for(self, title):
        """Wait until the active window's title starts with this text."""
        deadline = time.monotonic() + PATIENCE_S
        while not self.title().startswith(title):
            assert time.monotonic() < deadline, f"{title!r} never came: {self.title()!r} is active"
            time.sleep(0.1)
        time.sleep(0.3)  # A new window takes keys only a moment after it becomes active.

    def press(self, *keys):
        self.xdotool("key", "--delay", "120", *keys)

    def type(self, text):
        self.xdotool("type", "--delay", "15", "--", str(text))


@contextlib.contextmanager
def private_screen():
    if not all(map(shutil.which, PROGRAMS)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {', '.join(PROGRAMS)}")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x900x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            screen = Screen(f":{int(server.stdout.readline())}")
            with subprocess.Popen(["openbox"], env=screen.environment) as window_manager:
                try:
                    yield screen
                finally:
                    window_manager.terminate()
        finally:
            server.terminate()
