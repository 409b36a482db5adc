' The add-in's event handlers.
Option Explicit

Private WithEvents excelEvents As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    ' Excel takes no function help from a hidden workbook, so the add-in is shown for a moment.
    On Error Resume Next
    Application.ScreenUpdating = False
    Me.IsAddin = False
    DescribeFunctions
    Me.IsAddin = True
    Me.Saved = True
    Application.ScreenUpdating = True
    Set excelEvents = Application
    For Each book In Application.Workbooks
        RepairOnce book
    Next book
End Sub

Private Sub excelEvents_WorkbookOpen(ByVal Wb As Workbook)
    On Error Resume Next
    If Not Wb Is Me Then RepairOnOpening Wb, Application.ProtectedViewWindows.Count > 0
End Sub

Private Sub excelEvents_WorkbookActivate(ByVal Wb As Workbook)
    If Not Wb Is Me Then RepairOnce Wb
End Sub
