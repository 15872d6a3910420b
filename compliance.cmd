@echo off
rem Double-click to open the page. The first time, it installs the program in .venv, beside this file.
rem Its Spanish needs no accents, since a console's code page would garble them.
setlocal
pushd "%~dp0"
if not exist pyproject.toml goto not_extracted

rem It is ready if the folder has not moved, and asks for the libraries that were installed.
if not exist .venv\installed.toml goto find_python
.venv\Scripts\python.exe -c "import compliance_rules, filecmp, sys; sys.exit(not filecmp.cmp('pyproject.toml', '.venv/installed.toml', False))" >nul 2>&1
if "%errorlevel%"=="0" goto open

:find_python
set "PYTHON=py -3"
call %PYTHON% -c "import sys; sys.exit(min(sys.version_info[:2], (3, 11)) != (3, 11))" >nul 2>&1
if "%errorlevel%"=="0" goto install
set "PYTHON=python"
call %PYTHON% -c "import sys; sys.exit(min(sys.version_info[:2], (3, 11)) != (3, 11))" >nul 2>&1
if "%errorlevel%"=="0" goto install
echo Se necesita Python 3.11 o posterior. Lo puede descargar de https://www.python.org/downloads/windows/
echo Cuando lo haya instalado, vuelva a hacer doble clic en este archivo.
echo.
echo Python 3.11 or later is needed. Get it from https://www.python.org/downloads/windows/
echo Install it, and double-click this file again.
goto failed

:install
echo Se va a instalar el programa en esta carpeta. Para ello, pip va a descargar sus bibliotecas de internet.
echo Solo en este paso se usa la red, y sus archivos no salen del equipo. Tarda unos minutos.
echo Para cancelar, cierre esta ventana.
echo.
echo The program will be installed in this folder. For that, pip will download its libraries from the internet.
echo It is the only use of the network, and no file of yours is sent. It takes a few minutes.
echo To cancel, close this window.
echo.
pause
call %PYTHON% -m venv .venv
if not "%errorlevel%"=="0" goto not_installed
.venv\Scripts\python.exe -m pip install --disable-pip-version-check -e .
if not "%errorlevel%"=="0" goto not_installed
copy /y pyproject.toml .venv\installed.toml >nul

:open
start "" .venv\Scripts\compliance-app.exe
exit /b 0

:not_extracted
echo Primero extraiga todo el zip en una carpeta. Luego haga doble clic en este archivo, dentro de ella.
echo.
echo First extract the whole zip into a folder. Then double-click this file there.
goto failed

:not_installed
echo.
echo No se pudo instalar; la causa aparece arriba. Revise el acceso a internet, y que pueda escribir
echo en esta carpeta. Luego vuelva a hacer doble clic en este archivo.
echo.
echo It could not be installed, for the reason above. Check the internet connection, and that you can
echo write to this folder. Then double-click this file again.

:failed
echo.
pause
exit /b 1
