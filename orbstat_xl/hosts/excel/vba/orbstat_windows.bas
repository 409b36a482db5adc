Attribute VB_Name = "orbstat_windows"
' The add-in's calls to Windows. VBA's own Environ, Open, ChDir and MsgBox lose every character
' that is not in the system's code page, so these functions use the Unicode API instead.
Option Explicit
Option Private Module

Private Declare PtrSafe Function GetEnvironmentVariableW Lib "kernel32" (ByVal variable As LongPtr, ByVal buffer As LongPtr, ByVal size As Long) As Long
Private Declare PtrSafe Function GetCurrentDirectoryW Lib "kernel32" (ByVal size As Long, ByVal buffer As LongPtr) As Long
Private Declare PtrSafe Function SetCurrentDirectoryW Lib "kernel32" (ByVal folder As LongPtr) As Long
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal path As LongPtr) As LongPtr
Private Declare PtrSafe Function GetFileAttributesW Lib "kernel32" (ByVal path As LongPtr) As Long
Private Declare PtrSafe Function DeleteFileW Lib "kernel32" (ByVal path As LongPtr) As Long
Private Declare PtrSafe Function MessageBoxW Lib "user32" (ByVal owner As LongPtr, ByVal message As LongPtr, ByVal title As LongPtr, ByVal style As Long) As Long
Private Declare PtrSafe Function ShellExecuteW Lib "shell32" (ByVal owner As LongPtr, ByVal verb As LongPtr, ByVal path As LongPtr, ByVal parameters As LongPtr, ByVal folder As LongPtr, ByVal showAs As Long) As LongPtr

Private Const MAX_PATH_LENGTH As Long = 32767
Private Const INVALID_FILE_ATTRIBUTES As Long = -1
Private Const SW_SHOWNORMAL As Long = 1
' ShellExecuteW has succeeded if its result is above this number.
Private Const HIGHEST_SHELL_ERROR As Long = 32
' Arguments of FileSystemObject.OpenTextFile.
Private Const FOR_READING As Long = 1
Private Const AS_UTF16 As Long = -1

' Returns the user's profile folder, without a final backslash.
Public Function ProfileFolder() As String
    Dim variable As String, buffer As String, usedLength As Long
    variable = "USERPROFILE"
    buffer = Space$(MAX_PATH_LENGTH)
    usedLength = GetEnvironmentVariableW(StrPtr(variable), StrPtr(buffer), MAX_PATH_LENGTH)
    ProfileFolder = Left$(buffer, usedLength)
End Function

' Returns the current folder of this process.
Public Function CurrentFolder() As String
    Dim buffer As String, usedLength As Long
    buffer = Space$(MAX_PATH_LENGTH)
    usedLength = GetCurrentDirectoryW(MAX_PATH_LENGTH, StrPtr(buffer))
    CurrentFolder = Left$(buffer, usedLength)
End Function

' Changes the current folder, and returns whether that succeeded.
Public Function EnterFolder(ByVal folder As String) As Boolean
    EnterFolder = SetCurrentDirectoryW(StrPtr(folder)) <> 0
End Function

' Loads a DLL into this process, and returns whether that succeeded.
Public Function LoadDll(ByVal path As String) As Boolean
    LoadDll = LoadLibraryW(StrPtr(path)) <> 0
End Function

Public Function FileExists(ByVal path As String) As Boolean
    FileExists = GetFileAttributesW(StrPtr(path)) <> INVALID_FILE_ATTRIBUTES
End Function

' Deletes a file. It is not an error if the file does not exist.
Public Sub RemoveFile(ByVal path As String)
    DeleteFileW StrPtr(path)
End Sub

' Opens a file as a double-click would, and returns whether that succeeded. No command line is built.
Public Function OpenWithDefaultProgram(ByVal path As String) As Boolean
    OpenWithDefaultProgram = ShellExecuteW(Application.Hwnd, 0, StrPtr(path), 0, 0, SW_SHOWNORMAL) > HIGHEST_SHELL_ERROR
End Function

' Shows a message box, and returns whether it was shown. A hidden Excel shows none, because nobody
' would be able to close it.
Public Function ShowWarning(ByVal message As String) As Boolean
    ShowWarning = Application.Visible
    If ShowWarning Then ShowDialog message, vbExclamation
End Function

' Shows a message box. The style and the result are those of VBA's MsgBox.
Public Function ShowDialog(ByVal message As String, ByVal style As Long) As Long
    Dim title As String
    title = "orbstat_xl"
    ShowDialog = MessageBoxW(Application.Hwnd, StrPtr(message), StrPtr(title), style)
End Function

' Asks the user to type a text. Returns "" if the user cancels.
Public Function AskForText(ByVal prompt As String) As String
    AskForText = InputBox(prompt, "orbstat_xl")
End Function

' Returns the text of a UTF-16 file, or "" if the file cannot be read.
Public Function FileText(ByVal path As String) As String
    On Error Resume Next
    FileText = CreateObject("Scripting.FileSystemObject").OpenTextFile(path, FOR_READING, False, AS_UTF16).ReadAll
End Function
