#include "front/root.h"

#include <math.h>

enum { MOST_ITERATIONS = 60 };
#define TOLERANCE 1e-14

/* The Illinois method: false position, which halves the value at an end that stays. */
double root_find(RootFunction *function, const void *context, double at_0, double at_1) {
  if (at_0 == 0) return 0;
  double kept = 0, kept_value = at_0, newest = 1, newest_value = at_1;
  for (int i = 0; i < MOST_ITERATIONS && newest_value != 0; i++) {
    const double move = (kept - newest) * (newest_value / (newest_value - kept_value));
    if (fabs(move) < TOLERANCE) return newest + move;
    const double value = function(context, newest + move);
    if ((value < 0) == (newest_value < 0)) {
      kept_value /= 2;
    } else {
      kept = newest;
      kept_value = newest_value;
    }
    newest += move;
    newest_value = value;
  }
  return newest;
}
