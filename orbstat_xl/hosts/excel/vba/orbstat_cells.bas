Attribute VB_Name = "orbstat_cells"
' Between Excel's arguments and results, and the plain values that cross to Python.
Option Explicit
Option Private Module

Private Const LONGEST_TEXT_IN_ARRAY As Long = 255

Public Function ToPython(Optional argument As Variant, Optional ByVal asTime As Boolean) As Variant
    If IsMissing(argument) Then
        ToPython = Empty
    ElseIf Not IsObject(argument) Then
        ToPython = argument
    ElseIf argument.Areas.Count > 1 Then
        ToPython = CVErr(xlErrValue) ' Value would give the first area alone
    Else
        ToPython = CellValues(Trimmed(argument), asTime)
    End If
End Function

' Whole columns, without the empty rows at their end.
Private Function Trimmed(ByVal block As Object) As Object
    Dim used As Object
    Set Trimmed = block
    If block.Rows.Count = block.Worksheet.Rows.Count Then
        Set used = block.Worksheet.UsedRange
        Set Trimmed = block.Resize(used.Row + used.Rows.Count - 1)
    End If
End Function

' Value2 makes a date look like a number, and Value rounds a currency format to four decimals.
Private Function CellValues(ByVal block As Object, ByVal asTime As Boolean) As Variant
    Dim exact As Variant, shown As Variant, r As Long, c As Long
    exact = block.Value2
    On Error Resume Next ' Value fails on a number too large for its date format
    shown = block.Value
    On Error GoTo 0
    If IsArray(shown) Then
        For c = 1 To UBound(shown, 2)
            For r = 1 To UBound(shown, 1)
                If VarType(shown(r, c)) = vbDate Then exact(r, c) = shown(r, c)
            Next r
        Next c
    ElseIf VarType(shown) = vbDate Then
        exact = shown
    End If
    If asTime Then MarkDurations block, exact
    CellValues = exact
End Function

' Turns each cell that is formatted as a time into its text. Each look at a format is slow.
Private Sub MarkDurations(ByVal block As Object, values As Variant)
    Dim numbers As Variant, common As Variant, isTime As Boolean, r As Long, c As Long
    common = block.NumberFormat ' Null if the cells differ
    If Not IsNull(common) Then
        isTime = IsTimeFormat(common)
        If Not isTime Then Exit Sub
    End If
    numbers = block.Value2
    If Not IsArray(numbers) Then
        If VarType(numbers) = vbDouble Then values = ClockText(numbers)
        Exit Sub
    End If
    For c = 1 To UBound(numbers, 2)
        For r = 1 To UBound(numbers, 1)
            If VarType(numbers(r, c)) = vbDouble Then
                If IsNull(common) Then isTime = IsTimeFormat(block.Cells(r, c).NumberFormat)
                If isTime Then values(r, c) = ClockText(numbers(r, c))
            End If
        Next r
    Next c
End Sub

' Python cannot return a cell error: it returns text that begins with the error's code.
Public Function ToCells(ByVal answer As Variant) As Variant
    Dim r As Long, c As Long
    If Not IsArray(answer) Then
        answer = OneCell(answer, 32767)
    ElseIf HasColumns(answer) Then
        For c = LBound(answer, 2) To UBound(answer, 2)
            For r = LBound(answer, 1) To UBound(answer, 1)
                answer(r, c) = OneCell(answer(r, c), LONGEST_TEXT_IN_ARRAY)
            Next r
        Next c
    Else
        For c = LBound(answer) To UBound(answer)
            answer(c) = OneCell(answer(c), LONGEST_TEXT_IN_ARRAY)
        Next c
    End If
    ToCells = answer
End Function

Private Function HasColumns(answer As Variant) As Boolean
    On Error Resume Next
    HasColumns = UBound(answer, 2) >= LBound(answer, 2)
End Function

Private Function OneCell(ByVal item As Variant, ByVal longest As Long) As Variant
    Dim number As Long
    OneCell = item
    If VarType(item) <> vbString Then Exit Function
    number = ErrorNumber(Left$(item, InStr(item & " ", " ") - 1))
    If number = 0 Then
        OneCell = Left$(item, longest)
    Else
        OneCell = CVErr(number)
    End If
End Function
