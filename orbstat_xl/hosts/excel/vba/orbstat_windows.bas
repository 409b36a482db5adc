Attribute VB_Name = "orbstat_windows"
' All that the add-in asks of Windows. VBA's own Environ, Open, ChDir and MsgBox lose any letter
' that is not in the system's code page, so these use the Unicode calls.
Option Explicit
Option Private Module

Private Declare PtrSafe Function GetEnvironmentVariableW Lib "kernel32" (ByVal variable As LongPtr, ByVal buffer As LongPtr, ByVal size As Long) As Long
Private Declare PtrSafe Function GetCurrentDirectoryW Lib "kernel32" (ByVal size As Long, ByVal buffer As LongPtr) As Long
Private Declare PtrSafe Function SetCurrentDirectoryW Lib "kernel32" (ByVal folder As LongPtr) As Long
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal path As LongPtr) As LongPtr
Private Declare PtrSafe Function GetFileAttributesW Lib "kernel32" (ByVal path As LongPtr) As Long
Private Declare PtrSafe Function DeleteFileW Lib "kernel32" (ByVal path As LongPtr) As Long
Private Declare PtrSafe Function MessageBoxW Lib "user32" (ByVal owner As LongPtr, ByVal message As LongPtr, ByVal title As LongPtr, ByVal style As Long) As Long

Private Const LONGEST_PATH As Long = 32767

Public Function ProfileFolder() As String
    Dim variable As String, buffer As String, used As Long
    variable = "USERPROFILE"
    buffer = Space$(LONGEST_PATH)
    used = GetEnvironmentVariableW(StrPtr(variable), StrPtr(buffer), LONGEST_PATH)
    ProfileFolder = Left$(buffer, used)
End Function

Public Function CurrentFolder() As String
    Dim buffer As String, used As Long
    buffer = Space$(LONGEST_PATH)
    used = GetCurrentDirectoryW(LONGEST_PATH, StrPtr(buffer))
    CurrentFolder = Left$(buffer, used)
End Function

Public Function EnterFolder(ByVal folder As String) As Boolean
    EnterFolder = SetCurrentDirectoryW(StrPtr(folder)) <> 0
End Function

Public Function LoadDll(ByVal path As String) As Boolean
    LoadDll = LoadLibraryW(StrPtr(path)) <> 0
End Function

Public Function FileExists(ByVal path As String) As Boolean
    FileExists = GetFileAttributesW(StrPtr(path)) <> -1
End Function

Public Sub RemoveFile(ByVal path As String)
    DeleteFileW StrPtr(path)
End Sub

' In a hidden Excel, nobody would close the box.
Public Function Shown(ByVal message As String) As Boolean
    Dim title As String
    title = "orbstat_xl"
    Shown = Application.Visible
    If Shown Then MessageBoxW Application.Hwnd, StrPtr(message), StrPtr(title), vbExclamation
End Function

' The text of a UTF-16 file, or nothing if it cannot be read.
Public Function FileText(ByVal path As String) As String
    On Error Resume Next
    FileText = CreateObject("Scripting.FileSystemObject").OpenTextFile(path, 1, False, -1).ReadAll
End Function
