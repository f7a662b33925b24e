@echo off
rem Starts luxrig. JAVA_HOME picks the Java, and LUXRIG_OPTS adds options for it.
rem LUXRIG_PLUGINS is a class path of your own schemes and rigs.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "CLASSES=%~dp0..\lib\luxrig.jar"
if defined LUXRIG_PLUGINS set "CLASSES=%CLASSES%;%LUXRIG_PLUGINS%"
rem Java before 17 does not know this option, and fails.
"%JAVA%" --enable-native-access=ALL-UNNAMED -version >nul 2>&1
if errorlevel 1 (
  echo luxrig: found no Java 17 or newer; install one, or set JAVA_HOME to it 1>&2
  exit /b 2
)
"%JAVA%" -XX:+UseSerialGC -Xmn160m -XX:MinHeapFreeRatio=15 -XX:-UsePerfData --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow %LUXRIG_OPTS% -cp "%CLASSES%" org.luxrig.cli.Main %*
exit /b %ERRORLEVEL%
