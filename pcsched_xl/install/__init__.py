"""`pcsched install`, `uninstall` and `doctor`: the links between Excel and this Python."""

from pcsched_xl.install.checks import doctor
from pcsched_xl.install.computer import Report
from pcsched_xl.install.steps import install, uninstall

__all__ = ["Report", "doctor", "install", "uninstall"]
