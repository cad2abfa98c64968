/* One rank's share of the mesh: the cells it owns, then one layer of ghosts. */
#ifndef HJDG_PARALLEL_DOMAIN_H
#define HJDG_PARALLEL_DOMAIN_H

#include "mesh/mesh.h"

#include <mpi.h>

/* Names a cell of an adapted mesh, however the others change. */
typedef struct {
  GlobalId root; /* the cell of the given mesh that it lies in, counted along a Hilbert curve */
  uint64_t path; /* a 1, then a bit for each bisection: which child */
} CellKey;

/* Owned cells follow a space-filling curve, so that any run of them is compact. A cell's id and
 * corners, in their order and to the bit, do not depend on the partition. A rank may own none. */
typedef struct {
  MPI_Comm comm;
  Shape shape;
  int faces; /* per cell */
  GlobalId global_cells;
  double finest_cells; /* what domain_finest_cells gave for a later mesh of a run; else 0 */
  LocalIndex owned, ghosts;
  Point low, high; /* the bounding box of the whole mesh */

  /* Over owned cells and ghosts. */
  GlobalId *id;  /* from 0; a child's is its parent's times 2^dimension, plus its place */
  Point *corner; /* [cell * faces + corner] */
  Label *region;

  CellKey *key; /* over owned cells; NULL unless the mesh is adapted, as in forest/forest.h */

  /* [cell * faces + face] over owned cells. Periodic faces have neighbours, and a cell may be its
   * own neighbour or meet another at several faces. */
  LocalIndex *neighbour;
  uint8_t *neighbour_face;
  Label *face_label;

  Labels labels;
  struct HaloPattern *halo_pattern;
} Domain;

/* Collective. The cells that there would be if all were bisected as often as the finest. */
double domain_finest_cells(const Domain *domain);

#endif
