/* A range of values, and the round numbers that mark it. */
#ifndef HJDG_PLOT_AXIS_H
#define HJDG_PLOT_AXIS_H

#include "base/text.h"

typedef struct {
  const char *label;
  bool logarithmic;
  double low, high; /* logarithms to base 10, if the axis is logarithmic */
} Axis;

/* An axis that holds no value yet. */
Axis axis_create(const char *label, bool logarithmic);

/* Ignores a value that the axis cannot show. */
void axis_include(Axis *axis, double value);

/* Adds `margin` times the range at each end. Gives a length to a range that has none. */
void axis_settle(Axis *axis, double margin);

/* 0 at the low end and 1 at the high one. Not finite for a value that the axis cannot show. */
double axis_fraction(const Axis *axis, double value);

enum { MAX_TICKS = 16 };

typedef struct {
  int count;
  double fraction[MAX_TICKS];
  NumberText text[MAX_TICKS];
} Ticks;

/* Round values, which cut a settled axis into at most about `parts` parts. */
Ticks axis_ticks(const Axis *axis, double parts);

/* Drops the ticks that follow another by less than this fraction of the axis. */
Ticks ticks_spaced(Ticks ticks, double least_gap);

#endif
