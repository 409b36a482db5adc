Attribute VB_Name = "orbstat_binding"
' Connects a workbook from elsewhere to this add-in. A workbook that works is left alone.
Option Explicit
Option Private Module

Private Const ANY_VALUE As Long = xlErrors + xlLogical + xlNumbers + xlTextValues

Private bound As String ' the workbooks seen to, each between bars, which no path can hold

' A workbook that is leaving Protected View cannot be changed until it is activated.
Public Sub NoteOpening(ByVal book As Object, ByVal anyInProtectedView As Boolean)
    bound = Replace(bound, "|" & book.FullName & "|", "")
    If Not anyInProtectedView Then BindOnce book
End Sub

Public Sub BindOnce(ByVal book As Object)
    Dim wasSaved As Boolean, pair As Variant
    On Error Resume Next
    If InStr(bound, "|" & book.FullName & "|") > 0 Then Exit Sub
    bound = bound & "|" & book.FullName & "|"
    wasSaved = book.Saved
    RepointLinks book
    For Each pair In RenamedNames()
        FreeFunction book, pair(0), pair(1)
    Next pair
    EnterUnknownCalls book
    CorrectSelfTest book
    book.Saved = wasSaved
End Sub

' Excel saves a call with the path that the add-in had on the sender's machine.
Private Sub RepointLinks(ByVal book As Object)
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If LCase$(link) Like "*orbstat_xl.xlam" And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next link
End Sub

' Renames a defined name that hides a function which the workbook calls, as renames.py does.
Private Sub FreeFunction(ByVal book As Object, ByVal hidden As String, ByVal fresh As String)
    Dim hiding As Collection, calls As Collection, item As Variant
    Set hiding = NamesLike(book, hidden)
    If hiding.Count = 0 Then Exit Sub
    For Each item In hiding
        If InStr(item.RefersTo, "LAMBDA(") > 0 Then Exit Sub
    Next item
    Set calls = CallingCells(book, ANY_VALUE, Array(hidden))
    If calls.Count = 0 Then Exit Sub
    For Each item In calls
        If item.Worksheet.ProtectContents Then Exit Sub
    Next item
    Do While NamesLike(book, fresh).Count > 0
        fresh = fresh & "_"
    Loop
    For Each item In hiding
        item.Name = fresh
    Next item
    ' Excel took the calls for uses of the name, so it may have renamed them too.
    EnterAgain calls, fresh & "(", hidden & "("
End Sub

' The outdated check of renames.py. Only a workbook with the self-test's name is searched.
Private Sub CorrectSelfTest(ByVal book As Object)
    Dim cell As Variant
    If NamesLike(book, "echo_km").Count = 0 Then Exit Sub
    For Each cell In CallingCells(book, ANY_VALUE, FunctionNames())
        If UCase$(cell.Formula) = OLD_CHECK Then cell.Formula = NEW_CHECK
    Next cell
End Sub

' The workbook's name of that spelling, and each sheet's.
Private Function NamesLike(ByVal book As Object, ByVal spelling As String) As Collection
    Dim entry As Variant, found As Collection
    Set found = New Collection
    For Each entry In book.Names
        If StrComp(Mid$(entry.Name, InStrRev(entry.Name, "!") + 1), spelling, vbTextCompare) = 0 Then found.Add entry
    Next entry
    Set NamesLike = found
End Function

' If one call is unknown, all are entered again, since IFERROR hides some.
Private Sub EnterUnknownCalls(ByVal book As Object)
    Dim cell As Variant
    For Each cell In CallingCells(book, xlErrors, FunctionNames())
        If CLng(cell.Value2) = xlErrName Then
            EnterAgain CallingCells(book, ANY_VALUE, FunctionNames()), "", ""
            Exit Sub
        End If
    Next cell
End Sub

Private Sub EnterAgain(ByVal calls As Collection, ByVal before As String, ByVal after As String)
    Dim cell As Variant, calculation As Long
    calculation = Application.Calculation
    On Error Resume Next ' a protected cell stays as it is
    Application.Calculation = xlCalculationManual
    For Each cell In calls
        EnterCell cell, before, after
    Next cell
    Application.Calculation = calculation
End Sub

Private Sub EnterCell(ByVal cell As Object, ByVal before As String, ByVal after As String)
    If cell.HasArray Then
        If cell.Address = cell.CurrentArray.Cells(1, 1).Address Then cell.CurrentArray.FormulaArray = Replace(cell.FormulaArray, before, after)
        Exit Sub
    End If
    On Error Resume Next
    cell.Formula2 = Replace(cell.Formula2, before, after) ' Formula would stop it from spilling
    If Err.Number = 438 Then cell.Formula = Replace(cell.Formula, before, after) ' Excel 2016 has no Formula2
End Sub

' The cells that call one of these functions, and that hold one of these kinds of value.
Private Function CallingCells(ByVal book As Object, ByVal kinds As Long, ByVal ours As Variant) As Collection
    Dim sheet As Variant, cell As Variant, formulas As Object, found As Collection
    Set found = New Collection
    For Each sheet In book.Worksheets
        Set formulas = FormulaCells(sheet, kinds)
        If Not formulas Is Nothing Then
            For Each cell In formulas
                If CallsAny(UCase$(cell.Formula), ours) Then found.Add cell
            Next cell
        End If
    Next sheet
    Set CallingCells = found
End Function

Private Function FormulaCells(ByVal sheet As Object, ByVal kinds As Long) As Object
    On Error Resume Next ' finding none is an error
    Set FormulaCells = sheet.Cells.SpecialCells(xlCellTypeFormulas, kinds)
End Function

Private Function CallsAny(ByVal formula As String, ours As Variant) As Boolean
    Dim one As Variant
    For Each one In ours
        If InStr(formula, one & "(") > 0 Then
            If formula Like "*[!A-Z0-9_]" & one & "(*" Then CallsAny = True
        End If
    Next one
End Function
