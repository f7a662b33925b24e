# shellcheck shell=sh
# Sourced by the launchers. Java takes the encoding of file names from the locale, and in a plain
# ASCII one it cannot name a folder with an accent. So that is replaced by a UTF-8 locale, if any.
case $(locale charmap 2>/dev/null || true) in
  ANSI_X3.4-1968 | US-ASCII | ASCII)
    for candidate in C.UTF-8 en_US.UTF-8 $(locale -a 2>/dev/null | grep -i 'utf-\{0,1\}8' || true); do
      if [ "$(LC_ALL=$candidate locale charmap 2>/dev/null)" = UTF-8 ]; then
        export LC_ALL="$candidate"
        break
      fi
    done
    ;;
esac
