/* Finds a wall or a slow strip that passes between the nodes of the lattice. */
#ifndef HJDG_LATTICE_THIN_BARRIERS_H
#define HJDG_LATTICE_THIN_BARRIERS_H

#include "lattice/lattice_tables.h"
#include "parallel/domain.h"

enum { MOST_BARRIER_POINTS = 256 };

/* How hard it is to pass: the slowness, or any constant outside an obstacle and infinity inside. */
typedef struct {
  const char *name; /* of what the barrier is made of, for the notice */
  const void *context;
  void (*sample)(const void *context, LocalIndex cell, int count, const Point *reference,
                 double *values);
} Resistance;

/* Collective. Raises one notice, with a place, if there is any. */
void warn_of_thin_barriers(const Domain *domain, const LatticeTables *lattice,
                           Resistance resistance);

/* Sets `hidden` for the owned cells in which it finds one, and leaves the others. */
void mark_thin_barriers(const Domain *domain, const LatticeTables *lattice, Resistance resistance,
                        bool *hidden);

#endif
