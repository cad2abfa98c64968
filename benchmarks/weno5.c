/* The baseline for time to a given error: fifth-order WENO with Godunov's Hamiltonian and the
 * three-stage SSP method, on a periodic Cartesian grid, for phi_t = sqrt(1 + |grad phi|^2).
 *
 *   weno5 N END_TIME FILE
 *
 * FILE holds N x N doubles, row by row, at x = i/N, y = j/N: the initial data, which the result
 * replaces. Prints the seconds of stepping. */
#include "base/clock.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { GHOSTS = 3 };
static const double CFL = 0.5;

static inline double square(double a) { return a * a; }
static inline double larger(double a, double b) { return a > b ? a : b; }

/* The derivative from five differences, `a` the furthest upwind. */
static inline double weno(double a, double b, double c, double d, double e) {
  const double tiny =
      1e-6 * larger(larger(larger(a * a, b * b), larger(c * c, d * d)), e * e) + 1e-30;
  const double s1 =
      square(tiny + 13.0 / 12 * square(a - 2 * b + c) + 0.25 * square(a - 4 * b + 3 * c));
  const double s2 = square(tiny + 13.0 / 12 * square(b - 2 * c + d) + 0.25 * square(b - d));
  const double s3 =
      square(tiny + 13.0 / 12 * square(c - 2 * d + e) + 0.25 * square(3 * c - 4 * d + e));
  const double w1 = 0.1 * s2 * s3, w2 = 0.6 * s1 * s3, w3 = 0.3 * s1 * s2;
  return (w1 * (2 * a - 7 * b + 11 * c) + w2 * (-b + 5 * c + 2 * d) + w3 * (2 * c + 5 * d - e)) /
         (6 * (w1 + w2 + w3));
}

/* The square of the upwind difference at `u`, along a line of this stride. */
static inline double upwind_square(const double *u, long stride) {
  double d[6];
  for (int k = 0; k < 6; k++) d[k] = u[(k - 2) * stride] - u[(k - 3) * stride];
  const double behind = weno(d[0], d[1], d[2], d[3], d[4]);
  const double ahead = weno(d[5], d[4], d[3], d[2], d[1]);
  return square(larger(larger(-behind, ahead), 0));
}

static void fill_ghosts(double *u, long n) {
  const long width = n + 2 * GHOSTS;
  for (long j = GHOSTS; j < n + GHOSTS; j++) {
    memcpy(u + j * width, u + j * width + n, GHOSTS * sizeof *u);
    memcpy(u + j * width + n + GHOSTS, u + j * width + GHOSTS, GHOSTS * sizeof *u);
  }
  memcpy(u, u + n * width, GHOSTS * width * sizeof *u);
  memcpy(u + (n + GHOSTS) * width, u + GHOSTS * width, GHOSTS * width * sizeof *u);
}

/* out = keep * start + (1 - keep) * (in + dt L(in)); `out` may be `start`. */
static void stage(long n, double dt, double keep, const double *start, double *in, double *out) {
  const long width = n + 2 * GHOSTS;
  fill_ghosts(in, n);
  for (long j = GHOSTS; j < n + GHOSTS; j++) {
#pragma omp simd
    for (long i = j * width + GHOSTS; i < j * width + GHOSTS + n; i++) {
      const double slope = upwind_square(in + i, 1) + upwind_square(in + i, width);
      out[i] = keep * start[i] + (1 - keep) * (in[i] + dt * sqrt(1 + slope * (double)(n * n)));
    }
  }
}

/* `u` has room for three grids with their ghosts. Returns false if the file fails. */
static bool solve(FILE *file, long n, double end_time, double *u) {
  const long width = n + 2 * GHOSTS, steps = (long)ceil(end_time * (double)n / CFL);
  const double dt = end_time / (double)steps;
  double *a = u + width * width, *b = a + width * width, *inside = u + GHOSTS * width + GHOSTS;
  for (long j = 0; j < n; j++)
    if (fread(inside + j * width, sizeof *u, n, file) != (size_t)n) return false;

  const double begun = clock_seconds();
  for (long step = 0; step < steps; step++) {
    stage(n, dt, 0, u, u, a);
    stage(n, dt, 0.75, u, a, b);
    stage(n, dt, 1.0 / 3, u, b, u);
  }
  printf("%g\n", clock_seconds() - begun);

  rewind(file);
  for (long j = 0; j < n; j++)
    if (fwrite(inside + j * width, sizeof *u, n, file) != (size_t)n) return false;
  return fflush(file) == 0;
}

int main(int argc, char **argv) {
  const long n = argc == 4 ? atol(argv[1]) : 0, width = n + 2 * GHOSTS;
  if (n < GHOSTS) {
    fputs("usage: weno5 N END_TIME FILE\n", stderr);
    return 2;
  }
  FILE *file = fopen(argv[3], "r+b");
  double *grids = calloc(3 * width * width, sizeof *grids);
  const bool solved = file && grids && solve(file, n, atof(argv[2]), grids);
  if (!solved) fprintf(stderr, "%s: cannot read and replace %ld x %ld doubles\n", argv[3], n, n);
  if (file) fclose(file);
  free(grids);
  return !solved;
}
