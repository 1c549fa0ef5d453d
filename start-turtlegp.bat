@echo off
rem Double-click this to open the turtlegp dashboard in your browser.
set "python=python"
where py >nul 2>nul && set "python=py -3"
%python% --version >nul 2>nul
if errorlevel 1 (
    echo turtlegp needs Python 3.11 or later. Install it from python.org, then try again.
    pause
    exit /b 2
)
%python% "%~dp0run.py" start %*
if errorlevel 1 pause
