Attribute VB_Name = "orbstat_ribbon"
' Runs the commands of the ribbon's tab. Python does the work of each command, and asks this module
' for the user's choices. hosts/actions/dialogue.py lists the requests and their answers.
' No worksheet function uses this module, so a fault here cannot stop them.
Option Explicit
Option Private Module

' A request or an answer crosses to Python as one text, with this character between its parts.
Private Const PART_SEPARATOR As Long = 31
' VBA's InputBox shows about 1000 characters. A longer list of options is shown in pages.
Private Const MAX_PAGE_LENGTH As Long = 750
Private Const MAX_OPTION_LENGTH As Long = 150
' Worksheet.Evaluate takes no longer text.
Private Const MAX_EVALUATED_LENGTH As Long = 255
' Values of Excel's XlFileFormat.
Private Const XLSX_FORMAT As Long = 51
Private Const XLSM_FORMAT As Long = 52
Private Const REFUSAL As Long = 1002

Private commandIsRunning As Boolean

' Excel calls this for every button of our tab. The button's tag is the name of the command.
Public Sub OrbstatRibbonClick(control As Object)
    If commandIsRunning Then Exit Sub
    commandIsRunning = True
    On Error Resume Next
    RunCommand control.Tag
    If Err.Number <> 0 Then ShowDialog "This command has failed. " & Err.Description, vbExclamation
    Application.StatusBar = False
    commandIsRunning = False
End Sub

' Starts a command in Python, and answers its requests until it ends.
Private Sub RunCommand(ByVal commandName As String)
    Dim request As Variant, book As Object
    ' The user may switch windows during long work, so the workbook is fixed at the start.
    Set book = Application.ActiveWorkbook
    request = AskPython("start" & Part(commandName))
    Do Until request(0) = "done"
        If request(0) <> "progress" Then Application.StatusBar = False
        request = AskPython("reply" & AnswerTo(request, book))
    Loop
End Sub

' Sends a text to the running command, and returns the parts of its next request.
Private Function AskPython(ByVal message As String) As Variant
    Dim reply As Variant
    reply = CallPython("menu_step", Array(message), "orbstat_xl.hosts.excel.ribbon_calls")
    If IsError(reply) Then Err.Raise REFUSAL, , "Python does not answer: install orbstat_xl again."
    AskPython = Split(reply, ChrW(PART_SEPARATOR))
End Function

' Returns a text as one part of an answer. An answer with no part means that the user cancelled.
Private Function Part(ByVal text As String) As String
    Part = ChrW(PART_SEPARATOR) & text
End Function

' Carries out one request, and returns the parts of its answer.
Private Function AnswerTo(request As Variant, ByVal book As Object) As String
    Select Case request(0)
        Case "choose": AnswerTo = ChooseOption(request)
        Case "pick_files": AnswerTo = PickFiles(request(1))
        Case "save_as": AnswerTo = PickNewFile(request)
        Case "confirm"
            If ShowDialog(request(1), vbQuestion + vbYesNo + vbDefaultButton2) = vbYes Then AnswerTo = Part("yes")
        Case "message": ShowDialog request(1), vbInformation
        Case "error": ShowDialog request(1), vbExclamation
        Case "progress"
            Application.StatusBar = request(1)
            DoEvents
        Case "open_copy": Application.Workbooks.Add request(1)
        Case "browse"
            If OpenWithDefaultProgram(request(1)) Then AnswerTo = Part("yes")
        Case "snapshot": AnswerTo = SaveSnapshot(book, request(1))
        Case "selection": AnswerTo = DescribeActiveCell(book)
        Case "diagnose": AnswerTo = DiagnoseCall(request, book.ActiveSheet)
        Case Else: Err.Raise REFUSAL, , "The add-in is older than its Python: install orbstat_xl again."
    End Select
End Function

' Shows a question with numbered options, and returns the number that the user types.
Private Function ChooseOption(request As Variant) As String
    Dim first As Long, index As Long, page As String, typed As String
    first = 2 ' The options follow the kind of the request and the question.
    Do
        page = ""
        index = first
        Do While index <= UBound(request) And Len(page) < MAX_PAGE_LENGTH
            page = page & vbLf & (index - 1) & "   " & Left$(request(index), MAX_OPTION_LENGTH)
            index = index + 1
        Loop
        If first > 2 Or index <= UBound(request) Then page = page & vbLf & "+   Show more options"
        typed = Trim$(AskForText(request(1) & " Type its number." & vbLf & page))
        If index > UBound(request) Then first = 2 Else first = index
    Loop While typed = "+"
    If typed <> "" Then ChooseOption = Part(typed)
End Function

' Lets the user pick one or more files, and returns their paths.
Private Function PickFiles(ByVal title As String) As String
    Dim paths As Variant, path As Variant
    paths = Application.GetOpenFilename(Title:=title, MultiSelect:=True)
    If Not IsArray(paths) Then Exit Function
    For Each path In paths
        PickFiles = PickFiles & Part(path)
    Next path
End Function

' Asks where to write a file, and returns its path. The request holds a title, a suggested path,
' and then a description and an ending for each format.
Private Function PickNewFile(request As Variant) As String
    Dim filters As String, index As Long, pattern As String, path As Variant
    For index = 3 To UBound(request) Step 2
        pattern = "*" & request(index + 1)
        filters = filters & "," & Replace(request(index), ",", "") & " (" & pattern & ")," & pattern
    Next index
    path = Application.GetSaveAsFilename(InitialFileName:=request(2), FileFilter:=Mid$(filters, 2), Title:=request(1))
    If VarType(path) = vbString Then PickNewFile = Part(path)
End Function

' Saves a copy of a workbook under a path that has no ending yet. Returns the copy's whole path, and
' the workbook's own name and folder. The workbook itself is not changed.
Private Function SaveSnapshot(ByVal book As Object, ByVal pathStem As String) As String
    Dim copyPath As String
    If book Is Nothing Then Exit Function
    Select Case book.FileFormat
        Case XLSX_FORMAT: copyPath = pathStem & ".xlsx"
        Case XLSM_FORMAT: copyPath = pathStem & ".xlsm"
        Case Else: Err.Raise REFUSAL, , "Save the workbook as an Excel Workbook (.xlsx) first."
    End Select
    book.SaveCopyAs copyPath
    SaveSnapshot = Part(copyPath) & Part(book.Name) & Part(book.Path)
End Function

' Returns the active cell's formula in English, the sign between its arguments, its row and column.
Private Function DescribeActiveCell(ByVal book As Object) As String
    Dim cell As Object
    If book Is Nothing Then Exit Function
    If TypeName(book.ActiveSheet) <> "Worksheet" Then Exit Function
    Set cell = Application.ActiveCell
    DescribeActiveCell = Part(cell.Formula) & Part(",") & Part(cell.Row) & Part(cell.Column)
End Function

' Returns each result of ORB_CHECK or ORB_NOTES for one call of a function. The request holds the
' names of those two functions, and then the formula of each argument. The arguments are evaluated
' one at a time, because a whole call is often too long for Evaluate.
Private Function DiagnoseCall(request As Variant, ByVal sheet As Object) As String
    Dim values() As Variant, position As Long, formula As String, times As String, tables As String
    Dim results As Variant, rowIndex As Long, columnIndex As Long
    ReDim values(0 To UBound(request) - 2)
    values(0) = request(2)
    times = TimePositions(request(2))
    tables = TablePositions(request(2))
    For position = 1 To UBound(values)
        formula = request(position + 2)
        If Len(formula) > MAX_EVALUATED_LENGTH Then
            Err.Raise REFUSAL, , "Argument " & position & " of " & request(2) & " is too long to examine: put it in a cell of its own."
        ElseIf formula <> "" Then
            values(position) = CheckedToPython(position, times, tables, sheet.Evaluate(formula))
        End If
    Next position

    results = CallPython(request(1), values)
    If IsError(results) Then Exit Function
    If Not IsArray(results) Then
        DiagnoseCall = Part(results)
    ElseIf HasTwoDimensions(results) Then
        For rowIndex = LBound(results, 1) To UBound(results, 1)
            For columnIndex = LBound(results, 2) To UBound(results, 2)
                DiagnoseCall = DiagnoseCall & Part(results(rowIndex, columnIndex))
            Next columnIndex
        Next rowIndex
    Else
        For columnIndex = LBound(results) To UBound(results)
            DiagnoseCall = DiagnoseCall & Part(results(columnIndex))
        Next columnIndex
    End If
End Function
