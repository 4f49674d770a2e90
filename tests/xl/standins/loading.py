"""Importing one of xlwings' engines on a system that it is not for."""

import importlib.util
import sys
from unittest import mock


def import_engine(name, fakes):
    """Gives the module and the exit hooks that it asked for, none of which is registered."""
    spec = importlib.util.find_spec(f"xlwings.{name}")
    # Under a name of its own, so that it cannot be taken for the system's real engine.
    module = importlib.util.module_from_spec(spec)
    module.__name__ = f"standin{name}"
    absent = {key for key in fakes if key not in sys.modules}
    kept = {key: sys.modules[key] for key in fakes.keys() - absent}
    sys.modules.update(fakes | {module.__name__: module})
    try:
        with mock.patch("atexit.register", side_effect=lambda hook: hook) as register:
            code = spec.loader.get_code(spec.name)
            exec(code, vars(module))
    finally:
        for key in absent:
            del sys.modules[key]
        sys.modules.update(kept)
    module.subprocess = None  # It must start no process.
    return module, [call.args[0] for call in register.call_args_list]
