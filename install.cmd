@echo off
rem Double-click this file to install the Excel add-in, check it, and open its self-test.
rem It needs a Python and the internet. The zip for Windows has its own install.cmd, which does not.
setlocal
set "RUN=%~dp0.tools\run.py"
if not exist "%RUN%" goto zipped

rem xlwings has its DLLs only for an x64 Python, and Excel cannot see what the Store's Python writes.
set "SUITS=import sys; sys.exit(sys.hexversion < 0x030B0000 or 'AMD64' not in sys.version or 'WindowsApps' in sys.base_prefix)"
set "PYTHON="
for %%V in (315 314 313 312 311) do call :try "%LOCALAPPDATA%\Programs\Python\Python%%V\python.exe"
for %%V in (315 314 313 312 311) do call :try "%ProgramFiles%\Python%%V\python.exe"
call :try py
call :try python
if not defined PYTHON goto missing

rem A crash gives a negative exit status, which "if errorlevel 1" would take for success.
"%PYTHON%" -I "%~dp0orbstat_xl\hosts\excel\running_excel.py"
if not "%errorlevel%"=="0" goto failed
"%PYTHON%" "%RUN%" install excel
if not "%errorlevel%"=="0" goto failed
"%PYTHON%" "%RUN%" doctor excel
if not "%errorlevel%"=="0" goto failed
rem A fresh copy, since Excel would open a downloaded one in Protected View.
"%PYTHON%" "%RUN%" new SelfTest -o "%~dp0.venv\SelfTest.xlsx" --force
if not "%errorlevel%"=="0" goto failed
start "" "%~dp0.venv\SelfTest.xlsx"
echo The add-in is installed. Keep this folder where it is: Excel runs the functions from it.
pause
exit /b 0

:try
if defined PYTHON exit /b
"%~1" -c "%SUITS%" >nul 2>nul
if "%errorlevel%"=="0" set "PYTHON=%~1"
exit /b

:zipped
echo Extract the whole zip file to a folder that you will keep, and double-click install.cmd there.
goto failed

:missing
echo orbstat_xl needs a 64-bit Python, 3.11 or later, and not the Microsoft Store's.
echo Get the "Windows installer (64-bit)" from https://www.python.org/downloads/windows/
echo Run it, and then double-click this file again.

:failed
echo The add-in is not ready. The reason is above.
echo If this PC has no Python, or pip cannot reach the internet, install from the zip for Windows.
pause
exit /b 1
