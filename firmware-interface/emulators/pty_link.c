/*
 * pty_link LINK... -- COMMAND...
 *
 * Runs a command on the master side of raw pseudo-terminals, whose slaves are linked at each LINK
 * until it ends. The first is the command's descriptors 0 and 1, and the second is its 3.
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#define MOST_LINKS 2
#define SPARE_DESCRIPTORS 10

static volatile pid_t child;

static void forward(int signal_number) {
  if (child > 0) {
    kill(child, signal_number == SIGUSR2 ? SIGUSR2 : SIGTERM);
  }
}

/* Returns the master, or -1. */
static int make_terminal(const char *link) {
  const int master = posix_openpt(O_RDWR | O_NOCTTY);
  if (master < 0 || grantpt(master) != 0 || unlockpt(master) != 0) {
    return -1;
  }
  /* With no slave open, the master would fail between one host and the next. */
  const int slave = open(ptsname(master), O_RDWR | O_NOCTTY | O_CLOEXEC);
  struct termios settings;
  if (slave < 0 || tcgetattr(slave, &settings) != 0) {
    return -1;
  }
  cfmakeraw(&settings);
  if (tcsetattr(slave, TCSANOW, &settings) != 0 || fcntl(master, F_SETFL, O_NONBLOCK) != 0 ||
      symlink(ptsname(master), link) != 0) {
    return -1;
  }
  const int moved = fcntl(master, F_DUPFD_CLOEXEC, SPARE_DESCRIPTORS);
  close(master);
  return moved;
}

int main(int count, char **arguments) {
  int masters[MOST_LINKS];
  int links = 0;
  int status = 2 << 8;
  const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR2};
  for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
    signal(signals[i], forward);
  }
  for (; links < MOST_LINKS && links + 1 < count && strcmp(arguments[links + 1], "--"); links++) {
    masters[links] = make_terminal(arguments[links + 1]);
    if (masters[links] < 0) {
      perror(arguments[links + 1]);
      break;
    }
  }
  if (links > 0 && links + 2 < count && strcmp(arguments[links + 1], "--") == 0) {
    child = fork();
    if (child == 0) {
#ifdef __linux__
      prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
      dup2(masters[0], 0);
      dup2(masters[0], 1);
      if (links > 1) {
        dup2(masters[1], 3);
      }
      execvp(arguments[links + 2], arguments + links + 2);
      perror(arguments[links + 2]);
      _exit(2);
    }
    waitpid(child, &status, 0);
  }
  for (int i = 1; i <= links; i++) {
    unlink(arguments[i]);
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 0;
}
