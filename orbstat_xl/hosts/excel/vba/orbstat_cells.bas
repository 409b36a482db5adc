Attribute VB_Name = "orbstat_cells"
' Converts a worksheet function's arguments into plain values for Python, and Python's result into
' values for cells.
Option Explicit
Option Private Module

' Excel's limits on the length of a text that a function returns.
Private Const MAX_TEXT_LENGTH As Long = 32767
Private Const MAX_TEXT_LENGTH_IN_ARRAY As Long = 255

' Returns an argument as a value or an array of values. If isDuration is True, a cell that is
' formatted as a time becomes a text such as "3:00:00.000000".
Public Function ToPython(Optional argument As Variant, Optional ByVal isDuration As Boolean) As Variant
    If IsMissing(argument) Then
        ToPython = Empty
    ElseIf Not IsObject(argument) Then
        ToPython = argument
    ElseIf argument.Areas.Count > 1 Then
        ToPython = CVErr(xlErrValue) ' Value would silently give only the first area.
    Else
        ToPython = CellValues(WithoutUnusedRows(argument), isDuration)
    End If
End Function

' Returns a table argument like ToPython, but without the empty rows and columns at the end of its
' range. A form's paste area has thousands of them, and each would have to cross to Python.
Public Function TableToPython(Optional argument As Variant) As Variant
    If IsMissing(argument) Then
        TableToPython = Empty
    ElseIf Not IsObject(argument) Then
        TableToPython = argument
    ElseIf argument.Areas.Count > 1 Then
        TableToPython = ToPython(argument)
    Else
        TableToPython = ToPython(FilledPart(argument))
    End If
End Function

' Returns an argument of ORB_CHECK or ORB_NOTES, converted as the checked function would convert it.
' times and tables list the positions of that function's durations and tables, as in " 4 9 ".
Public Function CheckedToPython(ByVal position As Long, ByVal times As String, ByVal tables As String, Optional argument As Variant) As Variant
    If InStr(tables, " " & position & " ") > 0 Then
        CheckedToPython = TableToPython(argument)
    Else
        CheckedToPython = ToPython(argument, InStr(times, " " & position & " ") > 0)
    End If
End Function

' Returns the positions of the named function's tables. Several names, or no text, give none.
Public Function TablePositions(ByVal functionName As Variant) As String
    If VarType(functionName) = vbString Then TablePositions = TableArguments(UCase$(functionName))
End Function

' Returns the top left part of a range that holds all its filled cells. Python uses a range's shape
' to tell whether a small table runs across or down, so a tall range stays taller than that part.
Private Function FilledPart(ByVal cellRange As Object) As Object
    Dim rowCount As Long, columnCount As Long
    rowCount = FilledLength(cellRange, True)
    columnCount = FilledLength(cellRange.Resize(rowCount), False)
    If rowCount < columnCount Then rowCount = columnCount
    If rowCount >= cellRange.Rows.Count Then rowCount = cellRange.Rows.Count Else rowCount = rowCount + 1
    Set FilledPart = cellRange.Resize(rowCount, columnCount)
End Function

' Returns how many of a range's first rows, or first columns, hold all its filled cells. The result
' is at least 1. It is found by bisection, so that no cell has to be read.
Private Function FilledLength(ByVal cellRange As Object, ByVal countsRows As Boolean) As Long
    Dim filledCount As Long, tooFew As Long, enough As Long, middle As Long, trial As Object
    filledCount = Application.WorksheetFunction.CountA(cellRange)
    If countsRows Then enough = cellRange.Rows.Count Else enough = cellRange.Columns.Count
    Do While enough - tooFew > 1
        middle = (tooFew + enough) \ 2
        If countsRows Then
            Set trial = cellRange.Resize(middle)
        Else
            Set trial = cellRange.Resize(cellRange.Rows.Count, middle)
        End If
        If Application.WorksheetFunction.CountA(trial) = filledCount Then enough = middle Else tooFew = middle
    Loop
    FilledLength = enough
End Function

' Shortens a range of whole columns to the rows that are in use. Any other range is unchanged.
Private Function WithoutUnusedRows(ByVal cellRange As Object) As Object
    Dim usedCells As Object
    Set WithoutUnusedRows = cellRange
    If cellRange.Rows.Count = cellRange.Worksheet.Rows.Count Then
        Set usedCells = cellRange.Worksheet.UsedRange
        Set WithoutUnusedRows = cellRange.Resize(usedCells.Row + usedCells.Rows.Count - 1)
    End If
End Function

' Returns the values of a range, with exact numbers and with dates marked as dates. That needs two
' properties: Value2 gives a date as a plain number, and Value rounds a currency to four decimals.
Private Function CellValues(ByVal cellRange As Object, ByVal isDuration As Boolean) As Variant
    Dim values As Variant, typedValues As Variant, rowIndex As Long, columnIndex As Long
    values = cellRange.Value2
    On Error Resume Next ' Value fails on a number that is too large for its date format.
    typedValues = cellRange.Value
    On Error GoTo 0
    If IsArray(typedValues) Then
        For columnIndex = 1 To UBound(typedValues, 2)
            For rowIndex = 1 To UBound(typedValues, 1)
                If VarType(typedValues(rowIndex, columnIndex)) = vbDate Then
                    values(rowIndex, columnIndex) = typedValues(rowIndex, columnIndex)
                End If
            Next rowIndex
        Next columnIndex
    ElseIf VarType(typedValues) = vbDate Then
        values = typedValues
    End If
    If isDuration Then ReplaceTimesWithText cellRange, values
    CellValues = values
End Function

' In the values of a range, replaces each number that is formatted as a time with its text.
' Reading a format is slow, so single cells are examined only if their formats differ.
Private Sub ReplaceTimesWithText(ByVal cellRange As Object, values As Variant)
    Dim numbers As Variant, commonFormat As Variant, isTime As Boolean, rowIndex As Long, columnIndex As Long
    commonFormat = cellRange.NumberFormat ' This is Null if the formats differ.
    If Not IsNull(commonFormat) Then
        isTime = IsTimeFormat(commonFormat)
        If Not isTime Then Exit Sub
    End If
    numbers = cellRange.Value2
    If Not IsArray(numbers) Then
        If VarType(numbers) = vbDouble Then values = DurationText(numbers)
        Exit Sub
    End If
    For columnIndex = 1 To UBound(numbers, 2)
        For rowIndex = 1 To UBound(numbers, 1)
            If VarType(numbers(rowIndex, columnIndex)) = vbDouble Then
                If IsNull(commonFormat) Then isTime = IsTimeFormat(cellRange.Cells(rowIndex, columnIndex).NumberFormat)
                If isTime Then values(rowIndex, columnIndex) = DurationText(numbers(rowIndex, columnIndex))
            End If
        Next rowIndex
    Next columnIndex
End Sub

' Returns Python's result in a form for cells. The result is a value, one row, or a table.
Public Function ToCells(ByVal result As Variant) As Variant
    Dim rowIndex As Long, columnIndex As Long
    If Not IsArray(result) Then
        result = ToCell(result, MAX_TEXT_LENGTH)
    ElseIf HasTwoDimensions(result) Then
        For columnIndex = LBound(result, 2) To UBound(result, 2)
            For rowIndex = LBound(result, 1) To UBound(result, 1)
                result(rowIndex, columnIndex) = ToCell(result(rowIndex, columnIndex), MAX_TEXT_LENGTH_IN_ARRAY)
            Next rowIndex
        Next columnIndex
    Else
        For columnIndex = LBound(result) To UBound(result)
            result(columnIndex) = ToCell(result(columnIndex), MAX_TEXT_LENGTH_IN_ARRAY)
        Next columnIndex
    End If
    ToCells = result
End Function

Public Function HasTwoDimensions(values As Variant) As Boolean
    On Error Resume Next ' Asking for a dimension that does not exist raises an error.
    HasTwoDimensions = UBound(values, 2) >= LBound(values, 2)
End Function

' Returns one value from Python in a form for a cell. Python cannot return a cell error, so a text
' that starts with an error code becomes that error. Any other text is cut to maxLength.
Private Function ToCell(ByVal value As Variant, ByVal maxLength As Long) As Variant
    Dim firstWord As String, errorValue As Long
    ToCell = value
    If VarType(value) <> vbString Then Exit Function
    firstWord = Left$(value, InStr(value & " ", " ") - 1)
    errorValue = ErrorNumber(firstWord)
    If errorValue = 0 Then
        ToCell = Left$(value, maxLength)
    Else
        ToCell = CVErr(errorValue)
    End If
End Function
