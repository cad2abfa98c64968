#include "edit/troubled_front.h"

#include "mesh/geometry.h"
#include "scheme/safeguard/node_table.h"

#include <math.h>

static const double LEAST_KEPT = 0.01; /* of a value behind the front */
enum { HALVINGS = 16 };

Status troubled_front_create(Pool *pool, const Editor *editor, TroubledFront *front) {
  *front = (TroubledFront){.nodal = &editor->nodal};
  if (!editor->nodal.safeguard) return STATUS_OK;
  return sampler_create(pool, editor->on.fields, (ExprList){1, &editor->on.equation->hamiltonian},
                        &front->hamiltonian);
}

/* A cell, with the subcells that the front cuts. */
typedef struct {
  const LatticeTables *lattice;
  CellMap map;
  const double *values;
  int count;
  const Subcell *cut[MAX_SUBCELLS];
  bool grows; /* so that the inside is behind the front */
} CutCell;

static void list_cut_subcells(CutCell *cell) {
  const LatticeTables *lattice = cell->lattice;
  for (const Subcell *each = lattice->subcell; each < lattice->subcell + lattice->subcells;
       each++) {
    int inside = 0;
    for (int i = 0; i < 3; i++) inside += cell->values[each->node[i]] <= 0;
    if (inside % 3) cell->cut[cell->count++] = each;
  }
}

static Point gradient_in(const CutCell *cell, const Subcell *subcell, const double *values) {
  const double scale = subcell->sense * cell->lattice->order, base = values[subcell->node[0]];
  const double a = scale * (values[subcell->node[1]] - base),
               b = scale * (values[subcell->node[2]] - base);
  const Point *axis = cell->map.gradient;
  return (Point){a * axis[0].x + b * axis[1].x, a * axis[0].y + b * axis[1].y};
}

/* The sum of H over the cut subcells, which is positive if the inside grows. */
static double outward_speed(const TroubledFront *front, LocalIndex index, const CutCell *cell) {
  Point nodes[MAX_LATTICE_NODES], points[3 * MAX_SUBCELLS];
  Label node_regions[MAX_LATTICE_NODES], regions[3 * MAX_SUBCELLS];
  double px[3 * MAX_SUBCELLS], py[3 * MAX_SUBCELLS], rates[3 * MAX_SUBCELLS], sum = 0;
  nodes_inside_cell(front->nodal->space->domain, cell->lattice, index, cell->lattice->nodes, nodes,
                    node_regions);
  for (int i = 0; i < 3 * cell->count; i++) {
    const Subcell *subcell = cell->cut[i / 3];
    const Point gradient = gradient_in(cell, subcell, cell->values);
    points[i] = nodes[subcell->node[i % 3]];
    regions[i] = node_regions[subcell->node[i % 3]];
    px[i] = gradient.x;
    py[i] = gradient.y;
  }
  sampler_run_on_solution(front->hamiltonian, front->time, 3 * (size_t)cell->count, points, regions,
                          (SolutionValues){{[VARIABLE_PX] = px, [VARIABLE_PY] = py}}, rates);
  for (int i = 0; i < 3 * cell->count; i++) sum += rates[i];
  return sum;
}

/* An amount from -1 to 0 draws the values behind the front towards 0, and one from 0 to 1 moves
 * them away, by up to the spacing of the nodes. */
static void move_behind(const CutCell *cell, double amount, double *moved) {
  const Point *side = cell->map.along;
  const double spacing =
      fmax(hypot(side[0].x, side[0].y), hypot(side[1].x, side[1].y)) / cell->lattice->order;
  for (int node = 0; node < cell->lattice->nodes; node++) {
    const double value = cell->values[node];
    moved[node] = (value <= 0) != cell->grows ? value
                  : amount < 0                ? value * (1 + amount)
                                              : value + (cell->grows ? -amount : amount) * spacing;
  }
}

static bool is_too_steep(const CutCell *cell, double amount) {
  double moved[MAX_LATTICE_NODES], sum = 0;
  move_behind(cell, amount, moved);
  for (int i = 0; i < cell->count; i++) {
    const Point gradient = gradient_in(cell, cell->cut[i], moved);
    sum += sqrt(point_dot(gradient, gradient));
  }
  return sum > cell->count;
}

/* The nodes in an obstacle hold its height, which is no distance. */
static bool meets_obstacle(const TroubledFront *front, LocalIndex index) {
  double heights[MAX_LATTICE_NODES] = {0};
  nodal_clear_obstacle(front->nodal, front->time, index, heights);
  for (int node = 0; node < front->nodal->lattice.nodes; node++)
    if (heights[node] > 0) return true;
  return false;
}

static bool revise(void *context, LocalIndex index, double *values) {
  const TroubledFront *front = context;
  CutCell cell = {&front->nodal->lattice, cell_map(front->nodal->space->domain, index),
                  .values = values};
  list_cut_subcells(&cell);
  if (cell.count == 0 || meets_obstacle(front, index)) return false;
  const double speed = outward_speed(front, index, &cell);
  if (speed == 0) return false;
  cell.grows = speed > 0;
  double low = LEAST_KEPT - 1, high = 1;
  for (int i = 0; i < HALVINGS; i++)
    *(is_too_steep(&cell, (low + high) / 2) ? &high : &low) = (low + high) / 2;
  move_behind(&cell, (low + high) / 2, values);
  return true;
}

NodeRevision troubled_front_revision(TroubledFront *front) {
  return (NodeRevision){front->hamiltonian ? revise : NULL, front};
}
