@echo off
rem Double-click this file to install orbstat_xl for Excel. It needs no Python and no network.
setlocal
set "PYTHON=%~dp0python\python.exe"
if not exist "%PYTHON%" goto zipped

"%PYTHON%" -B -m orbstat_xl.hosts.standalone install
rem A crash gives a negative exit status, which "if errorlevel 1" would take for success.
if not "%errorlevel%"=="0" goto failed
echo.
echo The add-in is installed. You can delete this folder and the zip file.
pause
exit /b 0

:zipped
echo Right-click the zip file, choose "Extract All", and double-click install.cmd in the new folder.

:failed
echo.
echo The installation did not succeed. The reason is above. README.txt says what to do next.
pause
exit /b 1
