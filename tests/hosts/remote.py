"""Talking to a driver that runs in another Python."""

import json
import time


class Remote:
    """Has the driver's methods, by lines of JSON. A cell error comes back as ("error", code)."""

    def __init__(self, driver, default=str):
        self._driver, self._default = driver, default

    def __getattr__(self, action):
        def ask(*arguments):
            request = json.dumps([action, arguments], default=self._default)
            print(request, file=self._driver.stdin, flush=True)
            reply = json.loads(
                self._driver.stdout.readline(),
                object_hook=lambda each: ("error", each["error"]) if "error" in each else each,
            )
            if "fault" in reply:
                raise RuntimeError(reply["fault"])
            return reply["result"]

        return ask


def wait_until(condition):
    for _ in range(300):
        if condition():
            return True
        time.sleep(0.1)
    return False
