#include "arrival/speed_limit.h"

/* The least change in the slope from one step of a face to the next, in units of the slowness. The
 * bound is late for a curved front, so a gentler bend is left alone. From 0.05 to 0.5, the head
 * wave of the dipping layer moves by 0.03 %; without the bound it is 0.8 % early. */
static const double SHARP_BEND = 0.2;

static bool bends_sharply(const LatticeTables *tables, const CellProblem *problem, int face,
                          const double *times) {
  const uint8_t *node = tables->on_face[face];
  const Point step =
      combine(problem->map.along, point_difference(tables->point[node[1]], tables->point[node[0]]));
  for (int i = 1; i + 1 < tables->face_nodes; i++)
    if ((times[node[i - 1]] + times[node[i + 1]] - 2 * times[node[i]]) * problem->greatest_speed >
        SHARP_BEND * point_length(step))
      return true;
  return false;
}

static double earliest_at(const Grid *grid, Metric metric, const CellProblem *problem,
                          const double *times, int node) {
  const LatticeTables *tables = &grid->tables;
  double earliest = INFINITY;
  for (int face = 0; face < grid->domain->faces; face++)
    for (int step = 0; step < tables->order && problem->entry[face] > 0; step++) {
      Edge edge = {.weight = {1, 1}};
      for (int i = 0; i < 2; i++) {
        const int end = tables->on_face[face][step + i];
        edge.end[i] =
            combine(problem->map.along, point_difference(tables->point[end], tables->point[node]));
        edge.time[i] = times[end];
      }
      earliest = fmin(earliest, metric_time_from_edge(metric, edge, true));
    }
  return earliest;
}

void speed_limit_apply(const TimeField *field, const double *inflow, CellProblem *problem) {
  const Grid *grid = field->terrain->grid;
  const Metric metric = {field->terrain->medium, &problem->greatest_speed};
  if (metric.medium->form != FORM_ISOTROPIC) return;
  double times[MAX_LATTICE_NODES];
  for (int i = 0; i < grid->tables.nodes; i++)
    times[i] = inflow[i] < INFINITY ? inflow[i] : problem->times[i];
  bool sharp = false;
  for (int face = 0; face < grid->domain->faces; face++)
    sharp |= problem->entry[face] > 0 && bends_sharply(&grid->tables, problem, face, times);
  for (int node = 0; node < grid->tables.nodes && sharp; node++) {
    const double bound =
        inflow[node] < INFINITY ? times[node] : earliest_at(grid, metric, problem, times, node);
    if (bound <= times[node]) continue;
    if (problem->origin != NO_ORIGIN) {
      const double start = field->origins[problem->origin].time;
      problem->u[node] *= (bound - start) / (times[node] - start);
    }
    problem->times[node] = bound;
  }
}
