"""Taking off the exit hooks that xlwings sets when it is imported.

On Windows one force-ends every Excel that has no window, such as another program's. On the Mac the
other runs whatever macro is called CleanUp, in every Excel. Both would run after a mere command.
"""

import atexit
import sys
import traceback
from contextlib import suppress


def disarm() -> None:
    """To be called once xlwings is loaded. It does not load it, which takes a second."""
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if engine := sys.modules.get(name):
            atexit.unregister(engine.cleanup)
    atexit.unregister(report_failure)
    if sys.platform == "darwin" and "--from_xl=1" in sys.argv:
        atexit.register(report_failure)


def report_failure() -> None:
    """On the Mac, nothing waits for a button's Python, so it must show its own crash."""
    error = getattr(sys, "last_value", None)
    with suppress(Exception):
        if error is not None and (app := sys.modules["xlwings"].apps.active):
            app.status_bar = False
            words = "".join(traceback.format_exception(error, limit=-3))
            app.alert(f"PCSched failed.\n\n{words}", title="PCSched", mode="critical")
