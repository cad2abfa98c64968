#include "stepper/unrest.h"

#include "parallel/sum.h"
#include "space/mode_bounds.h"

#include <math.h>

typedef struct {
  double first, least, most, total, last_average;
} Samples;

struct Unrest {
  const CellArray *phi;
  const Domain *domain;
  Samples *samples; /* [owned cell] */
  int count;
  double start;
  double *findings[UNREST_FINDINGS];
};

Status unrest_create(Pool *pool, const CellArray *phi, Unrest **created) {
  const Domain *domain = phi->space->domain;
  ALLOCATE(pool, *created, 1);
  Unrest *unrest = *created;
  *unrest = (Unrest){.phi = phi, .domain = domain};
  ALLOCATE(pool, unrest->samples, domain->owned);
  for (int i = 0; i < UNREST_FINDINGS; i++) ALLOCATE(pool, unrest->findings[i], domain->owned);
  return STATUS_OK;
}

static const double *modes_of(const Unrest *unrest, LocalIndex cell) {
  return unrest->phi->values + space_index(unrest->phi->space, cell, 0);
}

void unrest_open(Unrest *unrest, double time) {
  unrest->start = time;
  unrest->count = 0;
  for (LocalIndex cell = 0; cell < unrest->domain->owned; cell++) {
    const double mean = *modes_of(unrest, cell);
    unrest->samples[cell] = (Samples){mean, mean, mean, 0, unrest->samples[cell].last_average};
  }
}

void unrest_sample(Unrest *unrest) {
  unrest->count++;
  for (LocalIndex cell = 0; cell < unrest->domain->owned; cell++) {
    const double mean = *modes_of(unrest, cell);
    Samples *samples = unrest->samples + cell;
    samples->least = fmin(samples->least, mean);
    samples->most = fmax(samples->most, mean);
    samples->total += mean;
  }
}

static void close_cell(Unrest *unrest, const ModeBounds *bounds, LocalIndex cell) {
  const double *modes = modes_of(unrest, cell);
  Samples *samples = unrest->samples + cell;
  const double average = samples->total / unrest->count;
  double *const *findings = unrest->findings;
  findings[UNREST_RANGE][cell] = samples->most - samples->least;
  findings[UNREST_DRIFT][cell] = fabs(average - samples->last_average);
  findings[UNREST_RISE][cell] = modes[0] - samples->first;
  findings[UNREST_FALL][cell] = samples->first - modes[0];
  findings[UNREST_VARIATION][cell] = mode_bounds_spread(bounds, modes, bounds->space->lanes);
  findings[UNREST_SIZE][cell] = fabs(modes[0]) + findings[UNREST_VARIATION][cell];
  samples->last_average = average;
}

Window unrest_close(Unrest *unrest, double time) {
  const Domain *domain = unrest->domain;
  const ModeBounds bounds = mode_bounds_create(unrest->phi->space);
  Window window = {.duration = time - unrest->start};
  for (LocalIndex cell = 0; cell < domain->owned; cell++) close_cell(unrest, &bounds, cell);
  for (int i = 0; i < UNREST_FINDINGS; i++) {
    window.sum[i] = sum_reproducibly(domain->comm, domain->owned, unrest->findings[i]);
    window.largest[i] = -INFINITY;
    for (LocalIndex cell = 0; cell < domain->owned; cell++)
      window.largest[i] = fmax(window.largest[i], unrest->findings[i][cell]);
  }
  MPI_Allreduce(MPI_IN_PLACE, window.largest, UNREST_FINDINGS, MPI_DOUBLE, MPI_MAX, domain->comm);
  return window;
}

Point unrest_place(const Unrest *unrest, const Window *window) {
  const Domain *domain = unrest->domain;
  double place[2] = {-INFINITY, -INFINITY};
  for (int axis = 0; axis < 2; axis++) {
    for (LocalIndex cell = 0; cell < domain->owned; cell++) {
      const Point corner = domain->corner[(size_t)cell * domain->faces];
      if (unrest->findings[UNREST_RANGE][cell] == window->largest[UNREST_RANGE] &&
          (axis == 0 || corner.x == place[0]))
        place[axis] = fmax(place[axis], axis ? corner.y : corner.x);
    }
    MPI_Allreduce(MPI_IN_PLACE, place + axis, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  }
  return (Point){place[0], place[1]};
}
