Option Explicit

Private WithEvents host As Application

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
    Set host = Application
    For Each book In Application.Workbooks
        BindOnce book
    Next book
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    On Error Resume Next
    If Not Wb Is Me Then NoteOpening Wb, Application.ProtectedViewWindows.Count > 0
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    If Not Wb Is Me Then BindOnce Wb
End Sub
