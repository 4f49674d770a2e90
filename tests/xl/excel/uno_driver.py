"""Runs a workbook's VBA in LibreOffice, with a stand-in for the xlwings module alone.

It runs under the system's Python, which has `uno`. Each line on standard input is a request, and
each line on standard output is its answer, or a call that the VBA makes to Python meanwhile.
"""

import json
import subprocess
import sys
import time
import uuid
from pathlib import Path

import uno
import unohelper
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.task import XJob

STAND_IN = """Option VBASupport 1
Global python As Object

Sub Connect(bridge)
    Set python = bridge
End Sub

Function Ask(request)
    Dim message As New com.sun.star.beans.NamedValue
    message.Value = request
    Ask = python.execute(Array(message))
End Function

Function XLPy()
    Set XLPy = xlwings
End Function

Function CallUDF(script, procedure, arguments, book, caller)
    Dim answer, row, column
    answer = Ask(Array("CallUDF", script, procedure, arguments(0).CellRange.AbsoluteName))
    CallUDF = answer
    If Not IsArray(answer) Then Exit Function
    ' COM delivers rows as one array of two dimensions.
    ReDim table(UBound(answer), UBound(answer(0)))
    For row = 0 To UBound(answer)
        For column = 0 To UBound(answer(0))
            table(row, column) = answer(row)(column)
        Next column
    Next row
    CallUDF = table
End Function

Function RunPython(command As String)
    Select Case Ask(Array("RunPython", command))
    Case "click again"
        OptimiseButton
    Case "be killed"
        Application.Calculation = xlCalculationManual
        Application.EnableEvents = False
    Case "fail"
        Err.Raise 1000
    End Select
End Function

Function ExcelSettings()
    Dim automatic As Boolean
    automatic = (Application.Calculation = xlCalculationAutomatic)
    ExcelSettings = Array(automatic, Application.EnableEvents)
End Function

Function GroupsShown(control)
    Dim visible
    PCSchedShowGroup control, visible
    GroupsShown = visible
End Function
"""


def send(message):
    print(json.dumps(message), flush=True)


class Python(unohelper.Base, XJob):
    """Passes the stand-in's calls to the test, and its replies back."""

    def execute(self, arguments):
        name, *values = arguments[0].Value
        send({"call": name, "arguments": values})
        return tuples(json.loads(sys.stdin.readline()))


def tuples(value):
    return tuple(map(tuples, value)) if isinstance(value, list) else value


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(600):
        try:
            context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
            return context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        except NoConnectException:
            time.sleep(0.2)
    raise TimeoutError("LibreOffice did not start")


class Office:
    def __init__(self, desktop):
        self.desktop = desktop
        self.documents = []

    def open(self, path):
        options = {"Hidden": False, "MacroExecutionMode": 4, "ReadOnly": False}
        settings = tuple(PropertyValue(Name=key, Value=value) for key, value in options.items())
        document = self.desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, settings)
        self.documents.append(document)
        document.BasicLibraries.getByName("VBAProject").replaceByName("xlwings", STAND_IN)
        self.invoke("xlwings.Connect", Python())

    def close(self):
        self.documents.pop().close(True)

    def invoke(self, procedure, *arguments):
        url = f"vnd.sun.star.script:VBAProject.{procedure}?language=Basic&location=document"
        return self.documents[-1].getScriptProvider().getScript(url).invoke(arguments, (), ())[0]

    def click(self, callback):
        """Call a procedure as the ribbon does, with a control."""
        return self.invoke(callback, self.documents[-1])

    def calculate(self, sheet, address, formula):
        cell = self.documents[-1].Sheets.getByName(sheet).getCellRangeByName(address)
        cell.setFormula(formula)
        self.documents[-1].calculateAll()
        return cell.getDataArray()[0][0]

    def recalculate(self, sheet, address):
        self.documents[-1].calculateAll()
        return self.documents[-1].Sheets.getByName(sheet).getCellRangeByName(address).getDataArray()


def main(soffice, profile):
    pipe = f"pipe,name={uuid.uuid4().hex};urp;"
    command = [soffice, f"-env:UserInstallation={profile}", "--headless", f"--accept={pipe}"]
    with subprocess.Popen([*command, "--norestore"], stdout=subprocess.DEVNULL):
        desktop = connect(pipe)
        office = Office(desktop)
        try:
            while line := sys.stdin.readline():
                request, *arguments = json.loads(line)
                send({"answer": getattr(office, request)(*arguments)})
        finally:
            while office.documents:
                office.close()
            desktop.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
