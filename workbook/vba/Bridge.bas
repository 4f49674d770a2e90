' PCSched's part of this module. xlwings' own RunPython and GetConfig let the open workbook and its
' folder choose the program that runs and the modules that it imports. These do not.

Public Function RunPython(PythonCommand As String)
    ' Any workbook can call an add-in's functions from a cell, so only a button's command passes.
    Const opening As String = "from pcsched_xl import buttons; buttons."
    If Not PythonCommand Like opening & "*()" Then Exit Function
    If Mid$(PythonCommand, Len(opening) + 1) Like "*[!a-z_]*()" Then Exit Function

    ' The name travels on a command line, where these characters cannot be escaped.
    If ActiveWorkbook.Name Like "*[=|]*" Or ActiveWorkbook.Name Like "*%*%*" Then
        Err.Raise 1000, Description:="Save this workbook under a name without =, | or %, then click again."
    End If

    Dim interpreter As String, searchPath As String
    interpreter = RecordedInterpreter()
    searchPath = RecordedSearchPath()
    Application.StatusBar = "PCSched: starting"
    commandChecked = True
    #If Mac Then
        ExecuteMac PythonCommand, interpreter, searchPath
    #Else
        RunPython = ExecuteWindows(False, PythonCommand, interpreter, searchPath)
    #End If
End Function

Private Function GetConfig(configKey As String, Optional fallback As Variant = "") As Variant
    Dim setting As String
    If GetConfigFromFile(GetConfigFilePath(), configKey, setting) Then
        GetConfig = ExpandEnvironmentStrings(setting)
    Else
        GetConfig = fallback
    End If
End Function

Private Function RecordedInterpreter() As String
    ' There is no default: a bare "python" could be a program in the current folder.
    Dim interpreter As String
    #If Mac Then
        interpreter = GetConfig("INTERPRETER_MAC")
    #Else
        interpreter = GetConfig("INTERPRETER_WIN")
    #End If
    If Not (interpreter Like "/*" Or interpreter Like "?:\*" Or interpreter Like "\\*") Then
        Err.Raise 1000, Description:="PCSched is not set up on this computer. " & _
            "Open Command Prompt (Windows) or Terminal (Mac) and run: pcsched install"
    End If
    #If Mac Then
    #Else
        If Not FileExists(interpreter) Then
            Err.Raise 1000, Description:="PCSched's Python has moved or is gone. " & _
                "Open Command Prompt and run: pcsched install"
        End If
    #End If
    RecordedInterpreter = interpreter
End Function

Private Function RecordedSearchPath() As String
    ' For xlwings.utils.prepare_sys_path: "false" leaves out the workbook's folder, and paths start
    ' at the seventh field. An empty path there would mean the current folder.
    Dim folder As Variant, folders As String
    For Each folder In Split(GetConfig("PYTHONPATH"), ";")
        If folder <> "" Then folders = folders & ";" & folder
    Next folder
    RecordedSearchPath = "false;;;;;" & folders
End Function

Private Function CommandShell() As String
    CommandShell = Environ("SystemRoot") & "\System32\cmd.exe"
End Function

Private Function EscapedForShell(ByVal text As String) As String
    ' For use between double quotes in the Mac's shell.
    Dim special As Variant
    For Each special In Array("\", """", "$", "`")
        text = Replace(text, special, "\" & special)
    Next special
    EscapedForShell = text
End Function
