/*
 * pty_link ADAPTER LINK... -- COMMAND...
 *
 * Runs an emulator behind USB-serial adapters, each with a pseudo-terminal that is linked at a
 * LINK. The first adapter is the command's descriptors 0 and 1, and the second is its 3. On
 * descriptor 4 the command reports each UART's baud rate, as two 32-bit numbers: its adapter's
 * index, and the rate. SIGUSR1 unplugs the adapters and leaves the command running. SIGUSR2 is
 * passed on to it.
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "adapter.h"

#define MOST_LINKS 2
#define BAUD_DESCRIPTOR 4
#define SPARE_DESCRIPTORS 10
#define TURN_MICROSECONDS 500

static volatile pid_t child;
static volatile sig_atomic_t unplugged;

static void on_signal(int number) {
  if (number == SIGUSR1) {
    unplugged = 1;
  } else if (child > 0) {
    kill(child, number == SIGUSR2 ? SIGUSR2 : SIGTERM);
  }
}

/* Makes a descriptor non-blocking, and moves it clear of those that the command is given. */
static int set_aside(int descriptor) {
  const int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, SPARE_DESCRIPTORS);
  close(descriptor);
  return fcntl(moved, F_SETFL, O_NONBLOCK) == 0 ? moved : -1;
}

/* Returns the master, or -1. */
static int make_terminal(const char *link) {
  const int master = posix_openpt(O_RDWR | O_NOCTTY);
  if (master < 0 || grantpt(master) != 0 || unlockpt(master) != 0) {
    return -1;
  }
  /* With no slave open, the master would fail between one host and the next. */
  const int slave = open(ptsname(master), O_RDWR | O_NOCTTY | O_CLOEXEC);
  if (slave < 0 || !terminal_prepare(slave) || symlink(ptsname(master), link) != 0) {
    return -1;
  }
  return set_aside(master);
}

/* Returns this program's end, and stores the command's. */
static int make_socket(int *other) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
    perror("pty_link");
    exit(2);
  }
  *other = set_aside(ends[1]);
  return set_aside(ends[0]);
}

static void start(char **command, const int *lines, int links, int bauds) {
  child = fork();
  if (child == 0) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
    dup2(lines[0], 0);
    dup2(lines[0], 1);
    dup2(lines[links - 1], 3);
    dup2(bauds, BAUD_DESCRIPTOR);
    execvp(command[0], command);
    perror(command[0]);
    _exit(2);
  }
}

static void unplug(adapter *adapters, int links, char **paths) {
  for (int i = 0; i < links; i++) {
    if (adapters[i].host >= 0) {
      unlink(paths[i]);
      close(adapters[i].host);
      adapters[i].host = -1;
    }
  }
}

static void run_adapters(adapter *adapters, int links, int bauds) {
  uint32_t report[2];
  while (read(bauds, report, sizeof report) == sizeof report) {
    adapters[report[0] % MOST_LINKS].board_baud = report[1];
  }
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  for (int i = 0; i < links; i++) {
    adapter_run(&adapters[i], (double)now.tv_sec + 1e-9 * (double)now.tv_nsec);
  }
}

int main(int count, char **arguments) {
  static adapter adapters[MOST_LINKS];
  const adapter_model *model = count > 1 ? adapter_named(arguments[1]) : NULL;
  if (!model) {
    fputs("emulate: --adapter must be ftdi, cp2102 or none\n", stderr);
    return 2;
  }
  const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2};
  for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
    signal(signals[i], on_signal);
  }
  char **paths = arguments + 2;
  int lines[MOST_LINKS];
  int links = 0;
  int status = 2 << 8;
  for (; links < MOST_LINKS && paths[links] && strcmp(paths[links], "--") != 0; links++) {
    adapter *link = &adapters[links];
    link->model = model;
    link->board_baud = 1e6;
    link->board = make_socket(&lines[links]);
    link->host = make_terminal(paths[links]);
    if (link->host < 0) {
      perror(paths[links]);
      break;
    }
  }
  if (links > 0 && links + 3 < count && strcmp(paths[links], "--") == 0) {
    int reported = 0;
    const int bauds = make_socket(&reported);
    start(paths + links + 1, lines, links, reported);
    while (waitpid(child, &status, WNOHANG) == 0) {
      if (unplugged) {
        unplug(adapters, links, paths);
      }
      run_adapters(adapters, links, bauds);
      usleep(TURN_MICROSECONDS);
    }
  }
  unplug(adapters, links, paths);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 0;
}
