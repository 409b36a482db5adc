Attribute VB_Name = "orbstat_repair"
' Repairs a workbook that was saved on another machine or by an earlier release, so that its
' formulas call this add-in. A workbook that already works is not changed.
Option Explicit
Option Private Module

' For SpecialCells: formulas with any kind of result.
Private Const ANY_RESULT As Long = xlErrors + xlLogical + xlNumbers + xlTextValues
' VBA's error number for "Object doesn't support this property or method".
Private Const NO_SUCH_PROPERTY As Long = 438

' The paths of the workbooks that have been repaired. Each is enclosed in | characters, which a
' path cannot contain.
Private repairedPaths As String

' Handles a workbook that has just been opened. A workbook that is leaving Protected View cannot
' be changed yet, so its repair waits until it is activated.
Public Sub RepairOnOpening(ByVal book As Object, ByVal anyInProtectedView As Boolean)
    repairedPaths = Replace(repairedPaths, "|" & book.FullName & "|", "")
    If Not anyInProtectedView Then RepairOnce book
End Sub

' Makes all the repairs, unless they were made since the workbook was opened. They do not count as
' a change that the user is asked to save.
Public Sub RepairOnce(ByVal book As Object)
    Dim wasSaved As Boolean, oldAndNewName As Variant
    On Error Resume Next
    If InStr(repairedPaths, "|" & book.FullName & "|") > 0 Then Exit Sub
    repairedPaths = repairedPaths & "|" & book.FullName & "|"
    wasSaved = book.Saved
    RedirectAddInLinks book
    For Each oldAndNewName In RenamedNames()
        RenameHidingName book, oldAndNewName(0), oldAndNewName(1)
    Next oldAndNewName
    ReenterUnrecognisedCalls book
    UpdateOldSelfTest book
    book.Saved = wasSaved
End Sub

' Points every link to another copy of the add-in at this copy. Excel saves each call with the
' path that the add-in had on the sender's machine.
Private Sub RedirectAddInLinks(ByVal book As Object)
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If LCase$(link) Like "*orbstat_xl.xlam" And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next link
End Sub

' Renames a defined name that is spelt like one of our functions, and so hides it. The name is kept
' if it is a LAMBDA, if the workbook never calls the function, or if a call is on a protected
' sheet. renames.py applies the same rule to files.
Private Sub RenameHidingName(ByVal book As Object, ByVal functionName As String, ByVal newName As String)
    Dim hidingNames As Collection, callingCells As Collection, definedName As Variant, cell As Variant
    Set hidingNames = FindDefinedNames(book, functionName)
    If hidingNames.Count = 0 Then Exit Sub
    For Each definedName In hidingNames
        If InStr(definedName.RefersTo, "LAMBDA(") > 0 Then Exit Sub
    Next definedName
    Set callingCells = FindCallingCells(book, ANY_RESULT, Array(functionName))
    If callingCells.Count = 0 Then Exit Sub
    For Each cell In callingCells
        If cell.Worksheet.ProtectContents Then Exit Sub
    Next cell
    Do While FindDefinedNames(book, newName).Count > 0
        newName = newName & "_"
    Loop
    For Each definedName In hidingNames
        definedName.Name = newName
    Next definedName
    ' Excel treated the calls as uses of the name, so it may have renamed them too. Undo that.
    ReenterFormulas callingCells, newName & "(", functionName & "("
End Sub

' Replaces the one check in release 0.1.0's SelfTest.xlsx that is out of date (see renames.py).
' That workbook is recognised by its defined name echo_km.
Private Sub UpdateOldSelfTest(ByVal book As Object)
    Dim cell As Variant
    If FindDefinedNames(book, "echo_km").Count = 0 Then Exit Sub
    For Each cell In FindCallingCells(book, ANY_RESULT, FunctionNames())
        If UCase$(cell.Formula) = OLD_CHECK Then cell.Formula = NEW_CHECK
    Next cell
End Sub

' Returns the defined names with this spelling, whether they belong to the workbook or to a sheet.
Private Function FindDefinedNames(ByVal book As Object, ByVal spelling As String) As Collection
    Dim definedName As Variant, withoutSheet As String, found As Collection
    Set found = New Collection
    For Each definedName In book.Names
        withoutSheet = Mid$(definedName.Name, InStrRev(definedName.Name, "!") + 1)
        If StrComp(withoutSheet, spelling, vbTextCompare) = 0 Then found.Add definedName
    Next definedName
    Set FindDefinedNames = found
End Function

' If any call of our functions shows #NAME?, enters all of our formulas again. The others need it
' too, because IFERROR may hide their #NAME?.
Private Sub ReenterUnrecognisedCalls(ByVal book As Object)
    Dim cell As Variant
    For Each cell In FindCallingCells(book, xlErrors, FunctionNames())
        If CLng(cell.Value2) = xlErrName Then
            ReenterFormulas FindCallingCells(book, ANY_RESULT, FunctionNames()), "", ""
            Exit Sub
        End If
    Next cell
End Sub

' Enters each cell's formula again, with oldText replaced by newText. Calculation is suspended
' meanwhile, so that the workbook is calculated once and not after every cell.
Private Sub ReenterFormulas(ByVal formulaCells As Collection, ByVal oldText As String, ByVal newText As String)
    Dim cell As Variant, calculationMode As Long
    calculationMode = Application.Calculation
    On Error Resume Next ' A protected cell stays as it is.
    Application.Calculation = xlCalculationManual
    For Each cell In formulaCells
        ReenterFormula cell, oldText, newText
    Next cell
    Application.Calculation = calculationMode
End Sub

' Enters one cell's formula again, with oldText replaced by newText. An array formula is entered
' only once, through its first cell.
Private Sub ReenterFormula(ByVal cell As Object, ByVal oldText As String, ByVal newText As String)
    If cell.HasArray Then
        If cell.Address = cell.CurrentArray.Cells(1, 1).Address Then
            cell.CurrentArray.FormulaArray = Replace(cell.FormulaArray, oldText, newText)
        End If
        Exit Sub
    End If
    ' Setting Formula would stop a result from spilling, but Excel 2016 has no Formula2.
    On Error Resume Next
    cell.Formula2 = Replace(cell.Formula2, oldText, newText)
    If Err.Number = NO_SUCH_PROPERTY Then cell.Formula = Replace(cell.Formula, oldText, newText)
End Sub

' Returns the cells that call any of the named functions, and whose result is of one of the given
' kinds (xlErrors, or ANY_RESULT).
Private Function FindCallingCells(ByVal book As Object, ByVal resultKinds As Long, ByVal calledNames As Variant) As Collection
    Dim sheet As Variant, cell As Variant, formulaCells As Object, found As Collection
    Set found = New Collection
    For Each sheet In book.Worksheets
        Set formulaCells = FindFormulaCells(sheet, resultKinds)
        If Not formulaCells Is Nothing Then
            For Each cell In formulaCells
                If CallsAny(UCase$(cell.Formula), calledNames) Then found.Add cell
            Next cell
        End If
    Next sheet
    Set FindCallingCells = found
End Function

' Returns a sheet's formula cells whose result is of one of the given kinds, or Nothing.
Private Function FindFormulaCells(ByVal sheet As Object, ByVal resultKinds As Long) As Object
    On Error Resume Next ' SpecialCells raises an error if it finds no cell.
    Set FindFormulaCells = sheet.Cells.SpecialCells(xlCellTypeFormulas, resultKinds)
End Function

' Returns whether a formula, in upper case, calls any of the named functions.
Private Function CallsAny(ByVal formula As String, calledNames As Variant) As Boolean
    Dim calledName As Variant
    For Each calledName In calledNames
        ' InStr is the quick test. Like then excludes a longer name that ends in the same way.
        If InStr(formula, calledName & "(") > 0 Then
            If formula Like "*[!A-Z0-9_]" & calledName & "(*" Then CallsAny = True
        End If
    Next calledName
End Function
