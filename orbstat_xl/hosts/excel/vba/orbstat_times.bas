Attribute VB_Name = "orbstat_times"
' Excel keeps 3:00 as 0.125 of a day, and only the cell's format tells that it is a duration.
Option Explicit
Option Private Module

' Whether a format shows hours, minutes or seconds, and no date.
Public Function IsTimeFormat(ByVal code As String) As Boolean
    Dim at As Long, closing As Long, letter As String, letters As String
    code = LCase$(code)
    at = 1
    Do While at <= Len(code)
        letter = Mid$(code, at, 1)
        closing = at
        Select Case letter
            Case "\", "_", "*": closing = at + 1
            Case """": closing = InStr(at + 1, code & """", """")
            Case "["
                closing = InStr(at, code & "]", "]")
                If InStr("[h][hh][m][mm][s][ss]", Mid$(code, at, closing - at + 1)) > 0 Then letters = letters & "h"
            Case Else: letters = letters & letter
        End Select
        at = closing + 1
    Loop
    IsTimeFormat = letters Like "*[hs]*" And Not letters Like "*[dy]*"
End Function

' Days as h:mm:ss.ffffff, from whole numbers alone, so that no locale changes the text.
Public Function ClockText(ByVal days As Double) As String
    Dim rest As Double, hours As Double, minutes As Double, seconds As Double
    rest = Int(Abs(days) * 86400000000# + 0.5)
    hours = Int(rest / 3600000000#)
    rest = rest - hours * 3600000000#
    minutes = Int(rest / 60000000#)
    rest = rest - minutes * 60000000#
    seconds = Int(rest / 1000000#)
    rest = rest - seconds * 1000000#
    ClockText = IIf(days < 0, "-", "") & Format$(hours, "0") & ":" & Format$(minutes, "00") & ":" & Format$(seconds, "00") & "." & Format$(rest, "000000")
End Function

' For ORB_CHECK and ORB_NOTES: where the function that is named, or any of those, takes a duration, as " 4 9 ".
Public Function TimePositions(ByVal checked As Variant) As String
    Dim one As Variant, bare As String
    If Not IsArray(checked) Then checked = Array(checked)
    For Each one In checked
        If VarType(one) = vbString Then
            bare = Replace(Replace(Replace(Replace(one, "=", ""), "(", ""), ")", ""), ChrW(160), "")
            TimePositions = TimePositions & TimeArguments(UCase$(Trim$(bare)))
        End If
    Next one
End Function
