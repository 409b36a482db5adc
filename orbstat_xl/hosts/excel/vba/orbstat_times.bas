Attribute VB_Name = "orbstat_times"
' Recognises durations in cells. Excel stores 3:00 as 0.125 of a day, and only the cell's number
' format shows that it is a duration.
Option Explicit
Option Private Module

Private Const MICROSECONDS_PER_SECOND As Double = 1000000#
Private Const MICROSECONDS_PER_MINUTE As Double = 60000000#
Private Const MICROSECONDS_PER_HOUR As Double = 3600000000#
Private Const MICROSECONDS_PER_DAY As Double = 86400000000#
Private Const NO_BREAK_SPACE As Long = 160

' Returns whether a number format shows hours, minutes or seconds, and no date.
Public Function IsTimeFormat(ByVal formatCode As String) As Boolean
    Dim position As Long, tokenEnd As Long, character As String, token As String, placeholders As String
    formatCode = LCase$(formatCode)
    position = 1
    Do While position <= Len(formatCode)
        character = Mid$(formatCode, position, 1)
        tokenEnd = position
        Select Case character
            Case "\", "_", "*" ' The next character is literal text or padding.
                tokenEnd = position + 1
            Case """" ' Quoted text is literal.
                tokenEnd = InStr(position + 1, formatCode & """", """")
            Case "[" ' Brackets hold a colour, a locale, a condition or an elapsed time.
                tokenEnd = InStr(position, formatCode & "]", "]")
                token = Mid$(formatCode, position, tokenEnd - position + 1)
                If InStr("[h][hh][m][mm][s][ss]", token) > 0 Then placeholders = placeholders & "h"
            Case Else
                placeholders = placeholders & character
        End Select
        position = tokenEnd + 1
    Loop
    ' The letter m is not tested, because it stands for both minutes and months.
    IsTimeFormat = placeholders Like "*[hs]*" And Not placeholders Like "*[dy]*"
End Function

' Returns a duration as the text h:mm:ss.ffffff. Only whole numbers are formatted, so that the
' text is the same in every locale.
Public Function DurationText(ByVal days As Double) As String
    Dim microseconds As Double, hours As Double, minutes As Double, seconds As Double
    microseconds = Int(Abs(days) * MICROSECONDS_PER_DAY + 0.5)
    hours = Int(microseconds / MICROSECONDS_PER_HOUR)
    microseconds = microseconds - hours * MICROSECONDS_PER_HOUR
    minutes = Int(microseconds / MICROSECONDS_PER_MINUTE)
    microseconds = microseconds - minutes * MICROSECONDS_PER_MINUTE
    seconds = Int(microseconds / MICROSECONDS_PER_SECOND)
    microseconds = microseconds - seconds * MICROSECONDS_PER_SECOND
    DurationText = IIf(days < 0, "-", "") & Format$(hours, "0") & ":" & Format$(minutes, "00")
    DurationText = DurationText & ":" & Format$(seconds, "00") & "." & Format$(microseconds, "000000")
End Function

' Returns the positions of the arguments that are durations, as a text such as " 4 9 ".
' checkedNames is the first argument of ORB_CHECK or ORB_NOTES: one function's name, or several.
Public Function TimePositions(ByVal checkedNames As Variant) As String
    Dim typedName As Variant, functionName As String
    If Not IsArray(checkedNames) Then checkedNames = Array(checkedNames)
    For Each typedName In checkedNames
        If VarType(typedName) = vbString Then
            functionName = Replace(Replace(Replace(typedName, "=", ""), "(", ""), ")", "")
            functionName = UCase$(Trim$(Replace(functionName, ChrW(NO_BREAK_SPACE), "")))
            TimePositions = TimePositions & TimeArguments(functionName)
        End If
    Next typedName
End Function
