/* The rate of the central DG scheme in one window. */
#ifndef HJDG_SCHEME_CENTRAL_RATE_H
#define HJDG_SCHEME_CENTRAL_RATE_H

#include "kernel/job.h"
#include "scheme/interval/staggered.h"

/* What all windows share in one stage. */
typedef struct {
  const Staggered *mesh;
  const Program *hamiltonian; /* up to RESULT_BY_PHI */
  const double *uniforms;
  const double **inputs; /* room for those of the program; the ones that a line lacks are zeros */
  double speed;          /* the largest of the last step */
  double courant;        /* the two layers relax to each other in courant * h / speed */
  bool viscous, measure;
  Sensor sensor;
  Viscosity viscosity;
  double *largest; /* [MEASURES] */
} CentralJob;

typedef struct {
  Window window;
  Polynomial own, other[HALVES]; /* beyond a wall, the other layer is the own one */
  double mean;                   /* of the own layer */
  const double *coefficients;    /* [coefficient][point] */
  const double *datum[HALVES];   /* at a wall with data; otherwise NULL */
} Overlap;

/* Fills the modes of `rate`, and folds the measures into job->largest. */
void central_rate(const CentralJob *job, const Overlap *overlap, double *rate);

#endif
