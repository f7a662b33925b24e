#define _GNU_SOURCE
#include "light.h"

#include <math.h>
#include <stdlib.h>

/* In parts of the ADC's range. */
#define DARK 0.25
#define SWING 0.5
#define NOISE 0.02

/* A second chip reads a little behind the first one's time, so recent edges are kept. */
#define KEPT_EDGES 8

typedef struct {
  double seconds;
  double light; /* behind the pole, at the edge */
  bool on;
} edge;

static edge edges[KEPT_EDGES];
static unsigned newest;
static double radians_a_second;

void light_set_bandwidth(double hertz) { radians_a_second = 2 * M_PI * hertz; }

static double after(const edge *last, double seconds) {
  return last->on +
         (last->light - last->on) * exp(-radians_a_second * fmax(0, seconds - last->seconds));
}

void light_switch(double seconds, bool on) {
  const edge *last = &edges[newest % KEPT_EDGES];
  if (on != last->on) {
    edges[++newest % KEPT_EDGES] = (edge){seconds, after(last, seconds), on};
  }
}

double light_read(double seconds) {
  unsigned age = 0;
  while (age < KEPT_EDGES - 1 && edges[(newest - age) % KEPT_EDGES].seconds > seconds) {
    age++;
  }
  const double light = after(&edges[(newest - age) % KEPT_EDGES], seconds);
  const double gaussian = sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
  return fmax(0, fmin(1, DARK + SWING * light + NOISE * gaussian));
}
