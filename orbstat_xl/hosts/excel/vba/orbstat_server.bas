Attribute VB_Name = "orbstat_server"
' Starts Python and calls it. Only the user's own settings file says which Python: nothing here
' looks at a workbook or at its folder.
Option Explicit
Option Private Module

Private Const RETRY_AFTER_S As Double = 30

Private server As Object
Private failedAt As Double
Private starts As Long
Private told As Boolean

' Python's answer, or #VALUE! if there is none. A server that has died is started once more.
Public Function AskPython(ByVal functionName As String, arguments As Variant) As Variant
    Dim attempt As Long, fault As String, answer As Variant
    For attempt = 1 To 2
        If Not Connected() Then Exit For
        fault = Attempted(functionName, arguments, answer)
        If fault = "" Then
            AskPython = answer
            Exit Function
        End If
        If Attempted("ORB_VERSION", Array(), answer) <> "" Then Set server = Nothing
        If attempt = 2 Then TellOnce "Python failed in " & functionName & ": " & fault
    Next attempt
    AskPython = CVErr(xlErrValue)
End Function

Private Function Attempted(ByVal functionName As String, arguments As Variant, answer As Variant) As String
    On Error GoTo failed
    answer = server.CallUDF("orbstat_xl.udfs", functionName, arguments)
    Exit Function
failed:
    Attempted = "error " & Err.Number & ", " & Err.Description
End Function

Private Function Connected() As Boolean
    Dim fault As String
    ' After a failed start, the other cells do not each wait for one of their own.
    If server Is Nothing And (failedAt = 0 Or Abs(Timer - failedAt) > RETRY_AFTER_S) Then
        fault = Started()
        If fault <> "" Then
            TellOnce "Python cannot start. " & fault
            failedAt = Timer
        End If
    End If
    Connected = Not server Is Nothing
End Function

' xlwings' DLL takes its command in the system's code page, which may lack letters of the path.
' So Python is started from inside its own folder, which also keeps it out of the workbook's.
Private Function Started() As String
    Dim interpreter As String, before As String, reasonFile As String
    interpreter = Setting("INTERPRETER_WIN")
    If InStr(interpreter, "\") = 0 Or Setting("COMMAND") = "" Then
        Started = SettingsFolder() & "orbstat_xl.conf is missing or incomplete."
        Exit Function
    End If
    before = CurrentFolder()
    If Not EnterFolder(Left$(interpreter, InStrRev(interpreter, "\"))) Then
        Started = "The folder of " & interpreter & " is gone."
        Exit Function
    End If
    reasonFile = SettingsFolder() & "start-error.txt"
    RemoveFile reasonFile
    starts = starts + 1
    On Error Resume Next
    Set server = XLPy()
    If server Is Nothing Then
        Started = "Error " & Err.Number & ": " & Split(Err.Description & " ", vbLf & "Command:")(0)
        Started = Started & vbCrLf & FileText(reasonFile)
    End If
    EnterFolder before
End Function

' The two procedures that xlwings' XLPy calls.
Public Sub XLPyLoadDLL()
    Dim path As String
    path = Setting("DLL_FOLDER") & "\" & XLPyDLLName
    If Not LoadDll(path) Then Err.Raise 1001, , path & " cannot be loaded. Was xlwings upgraded?"
End Sub

' The DLL keeps one class identifier for each command, and a dead server may still hold the last.
Public Function XLPyCommand() As String
    XLPyCommand = Setting("COMMAND") & " " & starts
End Function

Private Function SettingsFolder() As String
    SettingsFolder = ProfileFolder() & "\.orbstat_xl\"
End Function

' The value on the line "KEY","value".
Private Function Setting(ByVal key As String) As String
    Dim entry As Variant, lead As String
    lead = """" & key & ""","""
    For Each entry In Split(FileText(SettingsFolder() & "orbstat_xl.conf"), vbLf)
        If InStr(entry, lead) = 1 And InStrRev(entry, """") > Len(lead) Then
            Setting = Mid$(Left$(entry, InStrRev(entry, """") - 1), Len(lead) + 1)
        End If
    Next entry
End Function

Private Sub TellOnce(ByVal message As String)
    Dim cure As String
    If told Then Exit Sub
    cure = "Close Excel, and double-click install.cmd in the folder of orbstat_xl."
    If Setting("DOCTOR") <> "" And FileExists(Setting("INTERPRETER_WIN")) Then
        cure = "For the fix, run this in a Command Prompt (Ctrl+C copies this message):" & vbCrLf
        cure = cure & Setting("DOCTOR") & vbCrLf & "Then press Ctrl+Alt+F9 in Excel."
    End If
    told = Shown(Left$(message, 800) & vbCrLf & vbCrLf & cure)
End Sub
