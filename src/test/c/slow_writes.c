/* Preloaded into a host, this makes each write to a terminal take 4 ms, as on a slow USB adapter.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <termios.h>
#include <unistd.h>

#define WRITE_MICROSECONDS 4000

ssize_t write(int descriptor, const void *bytes, size_t count) {
  ssize_t (*const real)(int, const void *, size_t) = dlsym(RTLD_NEXT, "write");
  if (isatty(descriptor)) {
    usleep(WRITE_MICROSECONDS);
  }
  return real(descriptor, bytes, count);
}

int tcdrain(int descriptor) {
  (void)descriptor;
  return usleep(WRITE_MICROSECONDS);
}
