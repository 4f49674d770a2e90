"""The VBA module that starts Python: the parts of xlwings' own that PCSched needs.

It is taken from the installed xlwings, with its licence notice. Each edit must match exactly, so
a new xlwings stops the build instead of quietly undoing one.
"""

import re
from pathlib import Path

import xlwings as xw

OUR_PART = Path(__file__).parent / "vba" / "Bridge.bas"

# The rest is left out: an add-in's functions can be called from any workbook's cells.
KEPT = (
    "ExecuteMac",
    "ExecuteWindows",
    "CleanUp",
    "XLPyCommand",
    "XLPyLoadDLL",
    "XLPy",
    "GetConfigFilePath",
    "GetConfigFromFile",
    "WScript",
    "FileExists",
    "FileExistsOnWindows",
    "FileOrFolderExistsOnMac",
    "ParentFolder",
    "ToMacPath",
    "GetMacDir",
    "ShowError",
    "ExpandEnvironmentStrings",
    "ReadFile",
    "SheetExists",
    "CreateGUID",
    "CheckConda",
)

_ONLY_FROM_RUNPYTHON = "    If Not commandChecked Then Exit {}\n    commandChecked = False\n"

# Pattern, replacement, and how many times the pattern occurs.
EDITS = (
    (r'^(Attribute VB_Name = "xlwings"\n)', r"\1Option Private Module\n", 1),
    (r'= "myaddin"$', '= "pcsched"\nPrivate commandChecked As Boolean', 1),
    (r"^(?:Public )?(?!Function XLPy\()(?=Function |Sub )", "Private ", len(KEPT) - 3),
    (r"^(Private Sub ExecuteMac\(.*\n)", r"\1" + _ONLY_FROM_RUNPYTHON.format("Sub"), 1),
    (r"(FrozenArgs As String\) As Integer\n)", r"\1" + _ONLY_FROM_RUNPYTHON.format("Function"), 1),
    # Nothing comes from the current folder: neither Python's modules (-P) nor cmd.exe.
    (r'" -B -c ', '" -P -B -c ', 2),
    (r'"cmd\.exe ', 'CommandShell() & " ', 3),
    (r'PYTHONPATH \+ ";"$', "PYTHONPATH", 1),
    # The Mac's script hands these two to a shell as they are.
    (r"ToPosixPath\(PYTHON_MAC\)", r'''"""" & EscapedForShell(PYTHON_MAC) & """ -P"''', 1),
    (r'"\|" \+ ActiveWorkbook\.Name', '"|" + EscapedForShell(ActiveWorkbook.Name)', 1),
    (r"KillFileOnMac ToMacPath\(ToPosixPath\(LOG_FILE\)\)", "Kill LOG_FILE", 1),
    (r"'xlwings runpython install'", "'pcsched install'", 1),
    # Worksheet functions start Python by the same rules as the buttons.
    (r'AddExcelDir & ";" & ActiveWorkbook\.FullName.*', "RecordedSearchPath()", 1),
    (r'PYTHON_WIN = GetConfig\("INTERPRETER_WIN", ""\)', "PYTHON_WIN = RecordedInterpreter()", 2),
    (
        r"^(Function XLPy\(\)\n)",
        r"\1    #If Mac Then\n"
        "        Err.Raise 1000, Description:=\"PCSched's worksheet functions need Excel for "
        'Windows. Use Check plan on the PCSched tab."\n'
        "    #End If\n",
        1,
    ),
)


def bridge_source() -> str:
    """The text of the `xlwings` module, the same for the workbook and the add-in."""
    original = (Path(xw.__file__).parent / "xlwings_custom_addin.bas").read_text("cp1252")
    declarations = original[: original.index("Public Function RunPython(")]
    source = declarations + "\n".join(_procedure(original, name) for name in KEPT)
    for pattern, replacement, expected in EDITS:
        source, found = re.subn(pattern, replacement, source, flags=re.MULTILINE)
        if found != expected:
            raise ValueError(f"xlwings' VBA has {found} of {pattern!r}; expected {expected}")
    return f"{source}\n{OUR_PART.read_text('ascii')}"


def _procedure(module: str, name: str) -> str:
    pattern = rf"^(?:Public |Private )?(Function|Sub) {name}\(.*?^End \1\n"
    found = re.search(pattern, module, re.MULTILINE | re.DOTALL)
    if found is None:
        raise ValueError(f"xlwings' VBA has no procedure {name}")
    return found.group()
