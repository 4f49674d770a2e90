Attribute VB_Name = "Buttons"
' The ribbon's callbacks and the sheet's button. Each hands over to pcsched_xl.buttons.
Option Explicit

Private running As Boolean

Public Sub OptimiseButton()
    Send "optimise"
End Sub

Public Sub PCSchedStartTheDay(control As Object)
    Send "start_the_day"
End Sub

Public Sub PCSchedUndo(control As Object)
    Send "undo"
End Sub

Public Sub PCSchedOptimise(control As Object)
    Send "optimise"
End Sub

Public Sub PCSchedReplan(control As Object)
    Send "replan"
End Sub

Public Sub PCSchedStop(control As Object)
    ' No Python is started: the one that is searching looks for this file.
    Dim file As Integer
    On Error GoTo notSetUp
    file = FreeFile
    Open StopFile() For Output As #file
    Close #file
    If Application.StatusBar Like "PCSched: *" Then Application.StatusBar = "PCSched: stopping"
notSetUp:
End Sub

Public Sub PCSchedImportOrders(control As Object)
    ' Python asks for the file, so that its path is never part of a command.
    Send "import_orders"
End Sub

Public Sub PCSchedPromise(control As Object)
    Send "promise"
End Sub

Public Sub PCSchedImportFiles(control As Object)
    Send "import_files"
End Sub

Public Sub PCSchedReadAgain(control As Object)
    Send "read_again"
End Sub

Public Sub PCSchedCheckData(control As Object)
    Send "check_data"
End Sub

Public Sub PCSchedCheckPlan(control As Object)
    Send "check_plan"
End Sub

Public Sub PCSchedKeepAsPins(control As Object)
    Send "keep_as_pins"
End Sub

Public Sub PCSchedAddOrder(control As Object)
    Send "add_order"
End Sub

Public Sub PCSchedExportDates(control As Object)
    Send "export_dates"
End Sub

Public Sub PCSchedWhy(control As Object)
    Send "why"
End Sub

Public Sub PCSchedWhatIf(control As Object)
    Send "whatif"
End Sub

Public Sub PCSchedFrontier(control As Object)
    Send "frontier"
End Sub

Public Sub PCSchedUsePoint(control As Object)
    Send "use_point"
End Sub

Public Sub PCSchedRisk(control As Object)
    Send "risk"
End Sub

Public Sub PCSchedStudy(control As Object)
    Send "study"
End Sub

Public Sub PCSchedNewWorkbook(control As Object)
    ' Python finds Excel through an open workbook.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    Send "new_workbook"
End Sub

Public Sub PCSchedHelp(control As Object)
    ' No Python here: help is needed most when Python does not start.
    MsgBox "1. Click Import files to start from your exports, or New workbook to type." & vbNewLine & _
        "2. Answer any questions on the Columns sheet, and click Check data." & vbNewLine & _
        "3. Click Optimise. The status bar shows how far it has got, and Stop " & _
        "ends the search with the best plan so far." & vbNewLine & _
        "4. Each morning, click Start the day. Undo takes the last step back." & vbNewLine & vbNewLine & _
        "To try a plan of your own, type products in the yellow row of the Plan sheet " & _
        "and click Check plan. Rest the pointer on any button to see what it does." & _
        vbNewLine & vbNewLine & _
        "If a button does not work, open Command Prompt (Windows) or Terminal (Mac) and run:" & _
        vbNewLine & "    pcsched doctor", vbInformation, "PCSched"
End Sub

Public Sub PCSchedShowGroup(control As Object, ByRef visible As Variant)
    Dim addInName As String
    On Error Resume Next
    addInName = Workbooks("PCSched.xlam").Name
    On Error GoTo 0
    visible = (addInName = "")
End Sub

Private Function StopFile() As String
    #If Mac Then
        StopFile = Environ("HOME") & "/pcsched.stop"
    #Else
        StopFile = Environ("USERPROFILE") & "\.pcsched\pcsched.stop"
    #End If
End Function

Private Sub Send(ByVal action As String)
    Dim calculation As Long, events As Boolean, failure As String

    ' Excel for Windows takes clicks while it waits for Python. On Mac, Python holds a lock.
    If running Then Exit Sub
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a planning workbook first, or click New workbook. " & _
            "If Excel shows an Enable Editing button, click that.", vbInformation, "PCSched"
        Exit Sub
    End If
    calculation = Application.Calculation
    events = Application.EnableEvents

    running = True
    On Error Resume Next
    Application.EnableCancelKey = xlDisabled ' Esc stops the search, and must not stop this macro.
    Err.Clear
    RunPython "from pcsched_xl import buttons; buttons." & action & "()"
    If Err.Number <> 0 Then failure = Err.Description
    #If Mac Then
        ' Python is still at work, and puts Excel's settings back when it ends.
    #Else
        ' Python puts these back itself, unless it was killed.
        If Application.Calculation <> calculation Then Application.Calculation = calculation
        Application.EnableEvents = events
        Application.ScreenUpdating = True
        Application.StatusBar = False
    #End If
    On Error GoTo 0
    running = False
    If failure <> "" Then MsgBox failure, vbExclamation, "PCSched"
End Sub
