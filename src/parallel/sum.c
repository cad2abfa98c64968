#include "parallel/sum.h"

#include <math.h>
#include <stdint.h>

/* Terms are cut into fixed-point digits, which add exactly: 2^41 of them fit a 64-bit sum. */
enum { DIGITS = 4, DIGIT_BITS = 22 };

double sum_reproducibly(MPI_Comm comm, size_t count, const double *terms) {
  double largest = 0;
  for (size_t i = 0; i < count; i++)
    largest = fmax(largest, isnan(terms[i]) ? INFINITY : fabs(terms[i]));
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, comm);
  if (isinf(largest)) return NAN;
  int exponent = 0;
  frexp(largest, &exponent);

  const double base = 1 << DIGIT_BITS;
  int64_t digits[DIGITS] = {0};
  for (size_t i = 0; i < count; i++) {
    double rest = ldexp(terms[i], -exponent);
    for (int place = 0; place < DIGITS; place++) {
      const int64_t digit = (int64_t)(rest * base);
      rest = rest * base - (double)digit;
      digits[place] += digit;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, digits, DIGITS, MPI_INT64_T, MPI_SUM, comm);
  double sum = 0;
  for (int place = DIGITS - 1; place >= 0; place--) sum = (sum + (double)digits[place]) / base;
  return ldexp(sum, exponent);
}
