#include "space/space.h"

#include <string.h>

void space_read(const Space *space, const double *state, LocalIndex cell, double *coefficients) {
  const double *first = state + space_index(space, cell, 0);
  for (int i = 0; i < space->width; i++) coefficients[i] = first[i * space->lanes];
}

void space_write(const Space *space, double *state, LocalIndex cell, const double *coefficients) {
  double *first = state + space_index(space, cell, 0);
  for (int i = 0; i < space->width; i++) first[i * space->lanes] = coefficients[i];
}

Status space_begin_exchange(const Space *space, const double *state, Halo *halo) {
  for (LocalIndex i = 0; i < halo->shared_count; i++)
    space_read(space, state, halo->shared[i], halo->outgoing + (size_t)i * space->width);
  return halo_begin(halo);
}

void space_read_any(const Space *space, const double *state, const Halo *halo, LocalIndex cell,
                    double *coefficients) {
  const LocalIndex ghost = cell - space->domain->owned;
  if (ghost < 0)
    space_read(space, state, cell, coefficients);
  else
    memcpy(coefficients, halo->ghost + (size_t)ghost * space->width, space->width * sizeof(double));
}
