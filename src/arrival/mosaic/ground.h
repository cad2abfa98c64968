/* The medium within a fragment: its coefficients, as constants or as quadratic polynomials. */
#ifndef HJDG_ARRIVAL_MOSAIC_GROUND_H
#define HJDG_ARRIVAL_MOSAIC_GROUND_H

#include "arrival/medium/metric.h"

/* The numbers of a ground that varies start with a frame: a point, and the gradients of two
 * coordinates a and b. Each coefficient then has its terms in 1, a, b, a a, a b and b b. */
enum { FRAME_NUMBERS = 6, QUADRATIC_TERMS = 6 };

typedef struct {
  const Medium *medium;
  const double *numbers;
  bool varies;
} Ground;

static inline int ground_size(const Medium *medium, bool varies) {
  return varies ? FRAME_NUMBERS + QUADRATIC_TERMS * medium->width : medium->width;
}

/* For numbers or for vectors of them. */
#define QUADRATIC(terms, a, b)                                                                     \
  ((terms)[0] + (a) * ((terms)[1] + (a) * (terms)[3] + (b) * (terms)[4]) +                         \
   (b) * ((terms)[2] + (b) * (terms)[5]))

static inline Point ground_coordinates(const double *frame, Point at) {
  const Point offset = {at.x - frame[0], at.y - frame[1]};
  return (Point){frame[2] * offset.x + frame[3] * offset.y,
                 frame[4] * offset.x + frame[5] * offset.y};
}

/* Returns the coefficients at a point, for which it may use `room`. */
static inline const double *ground_coefficients(const Ground *ground, Point at, double *room) {
  if (!ground->varies) return ground->numbers;
  const Point own = ground_coordinates(ground->numbers, at);
  const double *terms = ground->numbers + FRAME_NUMBERS;
  room[0] = QUADRATIC(terms, own.x, own.y);
  for (int i = 1; i < ground->medium->width; i++)
    room[i] = QUADRATIC(terms + i * QUADRATIC_TERMS, own.x, own.y);
  return room;
}

static inline Metric ground_metric(const Ground *ground, Point at, double *room) {
  return metric_create(ground->medium, ground_coefficients(ground, at, room));
}

/* The middle of its frame, which lies well inside the fragment. */
static inline Metric ground_central_metric(const Ground *ground, double *room) {
  if (!ground->varies) return metric_create(ground->medium, ground->numbers);
  room[0] = QUADRATIC(ground->numbers + FRAME_NUMBERS, 1. / 3, 1. / 3);
  for (int i = 1; i < ground->medium->width; i++)
    room[i] = QUADRATIC(ground->numbers + FRAME_NUMBERS + i * QUADRATIC_TERMS, 1. / 3, 1. / 3);
  return metric_create(ground->medium, room);
}

#endif
