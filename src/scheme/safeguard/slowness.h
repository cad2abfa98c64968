/* How long H takes to carry a value over a unit of length, at points of a cell. */
#ifndef HJDG_SCHEME_SLOWNESS_H
#define HJDG_SCHEME_SLOWNESS_H

#include "kernel/kernel.h"
#include "space/sampler.h"

enum { MOST_SLOWNESS_POINTS = 256 };

typedef struct {
  const Domain *domain;
  Sampler *sampler; /* of the coefficients of H */
  int terms;
  const Program *program;
  const double *uniforms;
  double *coefficients; /* [term][point], as the last call found them */
  double *spare;        /* [term], for the caller */
  double **inputs;
} Slowness;

Status slowness_create(Pool *pool, Kernel *kernel, const Domain *domain, Sampler *coefficients,
                       Slowness *slowness);

/* Infinite where nothing moves. It is a measure to compare places by, and not exact. */
void slowness_sample(const Slowness *slowness, LocalIndex cell, int count, const Point *reference,
                     double *values);

/* The same, for `coefficients` that the caller has filled. */
void slowness_of_coefficients(const Slowness *slowness, int count, double *values);

#endif
