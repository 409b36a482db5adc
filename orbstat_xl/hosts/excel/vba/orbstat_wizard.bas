Attribute VB_Name = "orbstat_wizard"
' Works with Excel's Function Wizard: gives it the functions' help, and notices when it is open.
Option Explicit
Option Private Module

Private helpIsRegistered As Boolean

' Registers the functions' help, unless that has already succeeded. Excel accepts the help only
' while a visible workbook is active, so this is called whenever a workbook is activated.
Public Sub RegisterHelpOnce()
    If helpIsRegistered Then Exit Sub
    On Error Resume Next
    helpIsRegistered = DescribeFunctions()
    ThisWorkbook.Saved = True ' Excel counts the help as a change to the add-in.
End Sub

' Returns whether the current call is only the Function Wizard's preview. The wizard calls the
' function after every keystroke, so a slow function must not calculate then.
' Excel disables its "New" button while the wizard is open, and xlwings uses the same test.
Public Function IsWizardPreview() As Boolean
    On Error GoTo unknown
    If Not Application.Visible Then Exit Function
    If Application.CommandBars("Standard").Controls(1).Enabled Then Exit Function
    IsWizardPreview = Not IsCalledFromInactiveCell()
unknown:
End Function

' Returns True if the calling cell is known not to be the active cell. The wizard edits only the
' active cell, so any other cell must get its result, whatever has disabled the button.
Private Function IsCalledFromInactiveCell() As Boolean
    Dim callingCell As Object, editedCell As Object
    On Error GoTo unknown
    Set callingCell = Application.Caller.Cells(1, 1)
    Set editedCell = Application.ActiveCell
    IsCalledFromInactiveCell = callingCell.Address(External:=True) <> editedCell.Address(External:=True)
unknown:
End Function
