/* The figures that describe a mesh file. Needs no MPI. */
#ifndef HJDG_MESH_REPORT_H
#define HJDG_MESH_REPORT_H

#include "mesh/labels.h"

typedef struct {
  int64_t cells;          /* triangles, after quadrilaterals are split */
  int64_t boundary_edges; /* edges of one cell that have no periodic partner */
  int64_t periodic_edges; /* pairs of edges that are joined, each pair counted once */
  int64_t rotated_edges;  /* those pairs whose map is no translation; the solver refuses them */
  double area;
  Point low, high;
  double shortest_edge, longest_edge;
  double smallest_angle, largest_angle; /* degrees */
  double worst_quality, mean_quality;   /* twice the inradius over the circumradius; 1 is best */
  Labels labels;                        /* the groups */
} MeshReport;

/* Reads a .msh file, or meshes a .geo file. */
Status mesh_report(Pool *pool, const char *path, MeshReport *report);

#endif
