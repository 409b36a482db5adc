' The add-in's event handlers. They only pass the events on to the other modules.
Option Explicit

Private WithEvents excelEvents As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    On Error Resume Next
    Set excelEvents = Application
    ' If the add-in is opened after a workbook, that workbook's events have already passed.
    If Not Application.ActiveWorkbook Is Nothing Then RegisterHelpOnce
    For Each book In Application.Workbooks
        RepairOnce book
    Next book
End Sub

Private Sub excelEvents_WorkbookOpen(ByVal Wb As Workbook)
    On Error Resume Next
    If Not Wb Is Me Then RepairOnOpening Wb, Application.ProtectedViewWindows.Count > 0
End Sub

Private Sub excelEvents_WorkbookActivate(ByVal Wb As Workbook)
    If Wb Is Me Then Exit Sub
    RegisterHelpOnce
    RepairOnce Wb
End Sub
