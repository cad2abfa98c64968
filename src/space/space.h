/* Piecewise polynomials on a domain, and how their coefficients lie in memory. */
#ifndef HJDG_SPACE_SPACE_H
#define HJDG_SPACE_SPACE_H

#include "element/basis.h"
#include "lattice/lattice_tables.h"
#include "parallel/halo.h"
#include "space/cell_map.h"

/* For functions that exist only on the open part of each cell. Gives the distance from a point to
 * that part, and the nearest point of it. */
typedef struct {
  double (*distance)(const void *context, LocalIndex cell, Point point, Point *nearest);
  const void *context;
} OpenPart;

/* A state is an array of `size` doubles, laid out [block][coefficient][lane] with one owned cell
 * per lane. A cell has `width` coefficients: phi's modes, then whatever else its scheme evolves.
 * Lanes past the last cell hold zeros. */
typedef struct {
  const Domain *domain;
  Basis basis;
  int width, lanes; /* `lanes` is a power of two */
  LocalIndex blocks;
  size_t size;
  OpenPart open_part; /* or zeros */
} Space;

/* The cells that took monotone values. Between the lattice's nodes phi is kept within their values
 * there: the polynomial through a steep layer swings far beyond them. */
typedef struct {
  const LatticeTables *lattice;
  const double *rows; /* [cell][width]: not 0 if troubled, then any values that the modes lack */
  int width;
} TroubledCells;

static inline bool is_troubled_cell(const TroubledCells *cells, LocalIndex cell) {
  return cells && cells->rows[(size_t)cell * cells->width] != 0;
}

/* The layout [cell][width], for values that are no polynomials. */
static inline Space space_by_cell(const Domain *domain, int width) {
  return (Space){.domain = domain,
                 .width = width,
                 .lanes = 1,
                 .blocks = domain->owned,
                 .size = (size_t)domain->owned * width};
}

static inline size_t space_index(const Space *space, LocalIndex cell, int coefficient) {
  const size_t block = (size_t)cell >> __builtin_ctz(space->lanes),
               lane = (size_t)(cell & (space->lanes - 1));
  return (block * (size_t)space->width + (size_t)coefficient) * (size_t)space->lanes + lane;
}

/* Copy the `width` coefficients of one owned cell. */
void space_read(const Space *space, const double *state, LocalIndex cell, double *coefficients);
void space_write(const Space *space, double *state, LocalIndex cell, const double *coefficients);

/* Collective. Begins the exchange of a state through a halo of `width` values per cell. */
Status space_begin_exchange(const Space *space, const double *state, Halo *halo);

/* As space_read, for an owned cell or, after the exchange has ended, a ghost. */
void space_read_any(const Space *space, const double *state, const Halo *halo, LocalIndex cell,
                    double *coefficients);

#endif
