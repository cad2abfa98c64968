#include "element/legendre.h"

#include <math.h>

Sample jacobi(int degree, int alpha, double x) {
  Sample before = {1, 0}, now = {((alpha + 2) * x + alpha) / 2, (alpha + 2) / 2.0};
  if (degree == 0) return before;
  for (int n = 2; n <= degree; n++) {
    const double c = 2 * n + alpha, divisor = 2 * n * (n + alpha) * (c - 2);
    const double steepness = (c - 1) * c * (c - 2),
                 factor = steepness * x + (c - 1) * alpha * alpha;
    const double back = 2 * (n + alpha - 1) * (n - 1) * c;
    const Sample next = {(factor * now.value - back * before.value) / divisor,
                         (factor * now.slope + steepness * now.value - back * before.slope) /
                             divisor};
    before = now;
    now = next;
  }
  return now;
}

Sample legendre(int degree, double x) {
  const Sample classical = jacobi(degree, 0, 2 * x - 1);
  const double norm = sqrt(2 * degree + 1);
  return (Sample){norm * classical.value, 2 * norm * classical.slope};
}
