Attribute VB_Name = "orbstat_server"
' Starts the Python server and calls it. Only the user's own settings file says which Python to
' start. For safety, nothing in this module reads a workbook or its folder.
Option Explicit
Option Private Module

' After a failed start, no new start is tried for this long. Otherwise every cell would wait for a
' failed start of its own.
Private Const RETRY_AFTER_S As Double = 30
' A server that has died is started once more for the same call.
Private Const MAX_ATTEMPTS As Long = 2
' The reason in a message box is cut to this length, so that the advice below it stays visible.
Private Const MAX_REASON_LENGTH As Long = 800
Private Const DLL_NOT_LOADED As Long = 1001
Private Const FUNCTIONS_MODULE As String = "orbstat_xl.udfs"

Private server As Object
Private lastFailureTime As Double
Private startCount As Long
Private userWasWarned As Boolean

' Returns the result of a worksheet function from Python, or #VALUE! if Python does not answer.
' The ribbon calls its function in another Python module.
Public Function CallPython(ByVal functionName As String, arguments As Variant, Optional ByVal moduleName As String = FUNCTIONS_MODULE) As Variant
    Dim attempt As Long, failure As String, result As Variant
    For attempt = 1 To MAX_ATTEMPTS
        If Not EnsureServer() Then Exit For
        failure = TryCall(moduleName, functionName, arguments, result)
        If failure = "" Then
            CallPython = result
            Exit Function
        End If
        ' If even the simplest call fails, the server has died.
        If TryCall(FUNCTIONS_MODULE, "ORB_VERSION", Array(), result) <> "" Then Set server = Nothing
        If attempt = MAX_ATTEMPTS Then WarnOnce "Python failed in " & functionName & ": " & failure
    Next attempt
    CallPython = CVErr(xlErrValue)
End Function

' Makes one call to the server and stores its result. Returns the reason if it fails, or else "".
Private Function TryCall(ByVal moduleName As String, ByVal functionName As String, arguments As Variant, result As Variant) As String
    On Error GoTo failed
    result = server.CallUDF(moduleName, functionName, arguments)
    Exit Function
failed:
    TryCall = "error " & Err.Number & ", " & Err.Description
End Function

' Starts the server if necessary, and returns whether it is running.
Private Function EnsureServer() As Boolean
    Dim failure As String, mayStart As Boolean
    mayStart = lastFailureTime = 0 Or Abs(Timer - lastFailureTime) > RETRY_AFTER_S
    If server Is Nothing And mayStart Then
        failure = StartServer()
        If failure <> "" Then
            WarnOnce "Python cannot start. " & failure
            lastFailureTime = Timer
        End If
    End If
    EnsureServer = Not server Is Nothing
End Function

' Starts the server. Returns the reason if that fails, or else "".
' xlwings' DLL takes its command in the system's code page, which may lack characters of the path.
' So Python is started from inside its own folder, by a relative path.
Private Function StartServer() As String
    Dim interpreter As String, previousFolder As String, errorFile As String
    interpreter = ReadSetting("INTERPRETER_WIN")
    If InStr(interpreter, "\") = 0 Or ReadSetting("COMMAND") = "" Then
        StartServer = SettingsFolder() & "orbstat_xl.conf is missing or incomplete."
        Exit Function
    End If
    previousFolder = CurrentFolder()
    If Not EnterFolder(Left$(interpreter, InStrRev(interpreter, "\"))) Then
        StartServer = "The folder of " & interpreter & " is gone."
        Exit Function
    End If
    errorFile = SettingsFolder() & "start-error.txt"
    RemoveFile errorFile
    startCount = startCount + 1
    On Error Resume Next
    Set server = XLPy()
    If server Is Nothing Then
        ' The DLL's message ends with the whole command, which would not help the user.
        StartServer = "Error " & Err.Number & ": " & Split(Err.Description & " ", vbLf & "Command:")(0)
        StartServer = StartServer & vbCrLf & FileText(errorFile)
    End If
    EnterFolder previousFolder
End Function

' Loads xlwings' DLL. xlwings' function XLPy calls this procedure by name.
Public Sub XLPyLoadDLL()
    Dim path As String
    path = ReadSetting("DLL_FOLDER") & "\" & XLPyDLLName
    If Not LoadDll(path) Then Err.Raise DLL_NOT_LOADED, , path & " cannot be loaded. Was xlwings upgraded?"
End Sub

' Returns the command that starts the server. xlwings' function XLPy calls this one by name.
' The DLL uses one COM class identifier for each command, and a dead server may still hold the
' previous identifier. The counter makes each command different.
Public Function XLPyCommand() As String
    XLPyCommand = ReadSetting("COMMAND") & " " & startCount
End Function

Private Function SettingsFolder() As String
    SettingsFolder = ProfileFolder() & "\.orbstat_xl\"
End Function

' Returns the address of a page of the manual, or "" if the settings do not say where the manual is.
Public Function ManualAddress(ByVal pageName As String) As String
    If ReadSetting("MANUAL") <> "" Then ManualAddress = ReadSetting("MANUAL") & "/" & pageName & ".html"
End Function

' Returns the value on the line "KEY","value" of the settings file, or "" if there is none.
Private Function ReadSetting(ByVal key As String) As String
    Dim entry As Variant, prefix As String, closingQuote As Long
    prefix = """" & key & ""","""
    For Each entry In Split(FileText(SettingsFolder() & "orbstat_xl.conf"), vbLf)
        closingQuote = InStrRev(entry, """")
        If InStr(entry, prefix) = 1 And closingQuote > Len(prefix) Then
            ReadSetting = Mid$(Left$(entry, closingQuote - 1), Len(prefix) + 1)
        End If
    Next entry
End Function

' Shows why Python does not answer, and what to do. It does so at most once while Excel runs.
Private Sub WarnOnce(ByVal reason As String)
    Dim advice As String
    If userWasWarned Then Exit Sub
    advice = "Close Excel, and install orbstat_xl again: extract it, and double-click install.cmd."
    If ReadSetting("DOCTOR") <> "" And FileExists(ReadSetting("INTERPRETER_WIN")) Then
        advice = "For the fix, run this in a Command Prompt (Ctrl+C copies this message):" & vbCrLf
        advice = advice & ReadSetting("DOCTOR") & vbCrLf & "Then press Ctrl+Alt+F9 in Excel."
    End If
    userWasWarned = ShowWarning(Left$(reason, MAX_REASON_LENGTH) & vbCrLf & vbCrLf & advice)
End Sub
