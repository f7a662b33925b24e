// Decodes with libfec on one thread, and prints data bits a second.
// Usage: fec viterbi, or fec rs ERRORS.
#include <fec.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { WORDS = 64, LENGTH = 255, DATA = 223, BITS = 1024, TAIL = 6, SECONDS = 3 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static double reed_solomon(int errors) {
  static unsigned char words[WORDS][LENGTH];
  for (int w = 0; w < WORDS; w++) {
    for (int i = 0; i < DATA; i++)
      words[w][i] = (unsigned char)rand();
    encode_rs_8(words[w], words[w] + DATA, 0);
    for (int e = 0; e < errors; e++)
      words[w][15 * e + rand() % 15] ^= 1 + rand() % 255;
  }
  double began = now();
  long decoded = 0;
  for (; now() - began < SECONDS; decoded += WORDS) {
    for (int w = 0; w < WORDS; w++) {
      unsigned char word[LENGTH];
      memcpy(word, words[w], LENGTH);
      if (decode_rs_8(word, NULL, 0, 0) != errors)
        exit(1);
    }
  }
  return (double)decoded * DATA * 8 / (now() - began);
}

// Each frame is the all-zero word in noise. The decoder does the same work for any word.
static double viterbi(void) {
  static unsigned char symbols[WORDS][2 * (BITS + TAIL)];
  for (int w = 0; w < WORDS; w++) {
    for (int i = 0; i < 2 * (BITS + TAIL); i++)
      symbols[w][i] = addnoise(0, 1.5, 32, 127.5, 255);
  }
  void *decoder = create_viterbi27(BITS);
  double began = now();
  long decoded = 0;
  for (; now() - began < SECONDS; decoded += WORDS) {
    for (int w = 0; w < WORDS; w++) {
      unsigned char data[BITS / 8];
      init_viterbi27(decoder, 0);
      update_viterbi27_blk(decoder, symbols[w], BITS + TAIL);
      chainback_viterbi27(decoder, data, BITS, 0);
    }
  }
  delete_viterbi27(decoder);
  return (double)decoded * BITS / (now() - began);
}

int main(int count, char **arguments) {
  printf("%f\n", count > 2 ? reed_solomon(atoi(arguments[2])) : viterbi());
  return 0;
}
