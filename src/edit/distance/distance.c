#include "edit/distance/distance.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"

Status distances_create(Pool *pool, const Nodal *nodal, Distances *distances) {
  distances->nodal = nodal;
  return images_find(pool, nodal->space->domain, &distances->images);
}

Status distances_attach(Pool *mesh_pool, Distances *distances) {
  return zero_finder_create(mesh_pool, distances->nodal, &distances->finder);
}

Status distance_to_zero_set(Pool *pool, const Distances *distances, CellFunction function,
                            CellList cells, DistanceField *field) {
  ZeroSet set;
  TRY(zero_set_trace(pool, distances->finder, function, cells, &set));
  *field = (DistanceField){.nodal = distances->nodal, .cells = cells, .set = set};
  if (set.count == 0) return STATUS_OK;
  return comm_agree(distances->nodal->space->domain->comm,
                    arc_tree_create(pool, set.count, set.arcs, &distances->images, &field->tree));
}

Status distance_to_points(Pool *pool, const Distances *distances, int count, const Point *points,
                          DistanceField *field) {
  *field = (DistanceField){.nodal = distances->nodal,
                           .cells = every_cell(distances->nodal->space->domain)};
  CurveArc *arcs;
  ALLOCATE(pool, arcs, count);
  for (int i = 0; i < count; i++) arcs[i] = (CurveArc){points[i], points[i], points[i]};
  return arc_tree_create(pool, count, arcs, &distances->images, &field->tree);
}

void distance_at_nodes(const DistanceField *field, LocalIndex place, double *values) {
  const Domain *domain = field->nodal->space->domain;
  const int nodes = field->nodal->lattice.nodes;
  Point points[MAX_LATTICE_NODES];
  nodal_points(field->nodal, cell_list_item(field->cells, place), points);
  if (field->tree) arc_tree_distances(field->tree, nodes, points, values);
  for (int node = 0; node < nodes; node++) {
    if (!field->tree) values[node] = point_distance(domain->low, domain->high);
    if (field->set.inside && field->set.inside[place] >> node & 1) values[node] = -values[node];
  }
}
