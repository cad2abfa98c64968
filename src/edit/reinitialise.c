/* The polynomial through the distances at the nodes misses the front by a little, and more often on
 * one side than on the other, which would add up over many calls. So each cell that the front cuts
 * is then shifted to a mean of 0 along it. That keeps the area inside, cell by cell. A troubled
 * cell has no such exact front, and is not shifted. */
#include "edit/reinitialise.h"

#include "edit/troubled_front.h"
#include "lattice/reference.h"
#include "parallel/agree.h"
#include "scheme/band/band.h"
#include "space/mode_bounds.h"

#include <math.h>

static const double MOST_DRIFT = 0.1; /* of the slope at the front, from 1 */

struct Reinitialiser {
  ReinitialiserSpec spec;
  TroubledFront front;
  CellFunction phi;
};

Status reinitialiser_create(Pool *pool, ReinitialiserSpec spec, Reinitialiser **created) {
  ALLOCATE(pool, *created, 1);
  (*created)->spec = spec;
  TRY(troubled_front_create(pool, spec.editor, &(*created)->front));
  return cell_function_of_state(pool, &spec.editor->nodal, operator_phi(spec.editor->op),
                                troubled_front_revision(&(*created)->front), &(*created)->phi);
}

static double value_at(const Basis *basis, const double *modes, Point reference) {
  double values[MAX_MODES], sum = 0;
  basis_evaluate(basis, reference, values, NULL);
  for (int i = 0; i < basis->modes; i++) sum += values[i] * modes[i];
  return sum;
}

/* Of the polynomial through `values`, by Simpson's rule. */
static double mean_along(const Nodal *nodal, const double *values, const CellArc *first,
                         const CellArc *end) {
  const Basis *basis = &nodal->space->basis;
  double modes[MAX_MODES], integral = 0, length = 0;
  lattice_fit(&nodal->lattice, values, modes);
  for (const CellArc *arc = first; arc < end; arc++) {
    integral += arc->length * (value_at(basis, modes, arc->reference.start) +
                               4 * value_at(basis, modes, arc->reference.middle) +
                               value_at(basis, modes, arc->reference.end));
    length += arc->length;
  }
  return length > 0 ? integral / (6 * length) : 0;
}

/* No node changes its side, so a front that stands still cannot creep past one. */
static void lower_by(int nodes, double amount, double *values) {
  for (int node = 0; node < nodes; node++)
    values[node] = signbit(values[node]) ? fmin(values[node] - amount, values[node] / 2)
                                         : fmax(values[node] - amount, values[node] / 2);
}

/* Collective. Writes the distance from the zero set of `function` into the cells that are not
 * frozen, but for the inner half of the band `spared`, if that is given. Without a zero set phi
 * stays. */
static Status redistance(const Editor *editor, CellFunction function, const Band *spared,
                         StepEvent *event, bool *found) {
  SCRATCH(scratch);
  const Nodal *nodal = &editor->nodal;
  const CellList cells = editor_active_cells(editor);
  DistanceField field;
  TRY(distance_to_zero_set(&scratch, &editor->distances, function, cells, &field));
  *found = field.tree;
  const CellArc *arcs = field.set.own;
  size_t next = 0;
  for (LocalIndex i = 0; i < cells.count && *found; i++) {
    const LocalIndex cell = cell_list_item(cells, i);
    const size_t first = next;
    while (next < field.set.own_count && arcs[next].cell == cell) next++;
    if (spared && band_is_inner(spared, cell)) continue;
    double values[MAX_LATTICE_NODES];
    distance_at_nodes(&field, i, values);
    if (first < next && !is_troubled_cell(nodal->troubled, cell))
      lower_by(nodal->lattice.nodes, mean_along(nodal, values, arcs + first, arcs + next), values);
    nodal_clear_obstacle(nodal, event->step.end, cell, values);
    nodal_write(nodal, editor_state(editor), cell, values);
  }
  event->progress->bound = fmax(event->progress->bound, editor_diameter(editor));
  return STATUS_OK;
}

static Status start(void *context, StepEvent *event) {
  SCRATCH(scratch);
  const ReinitialiserSpec *spec = &((const Reinitialiser *)context)->spec;
  const Editor *editor = spec->editor;
  const Equation *equation = editor->on.equation;
  CellFunction initial = {0};
  bool found;
  TRY_ALL(editor->domain->comm,
          cell_function_of_formula(&scratch, editor->on, equation->initial, &initial));
  TRY_AT(equation_place(equation, "initial"), redistance(editor, initial, NULL, event, &found));
  event->replaces_start |= found;
  if (!found && spec->expects_front)
    notice("warning: %s: `initial` has no front to measure a distance from, and stays as it is; "
           "let it be at most 0 inside the front and positive outside",
           equation_place(equation, "reinitialise"));
  return STATUS_OK;
}

Action reinitialiser_start(Reinitialiser *reinitialiser) {
  return (Action){.phase = PHASE_EDIT, .context = reinitialiser, .start = start};
}

/* Collective. */
static bool has_drifted(const Editor *editor) {
  const Space *space = editor->on.space;
  const ModeBounds bounds = mode_bounds_create(space);
  const CellList cells = editor_active_cells(editor);
  bool drifted = false;
  for (LocalIndex i = 0; i < cells.count && !drifted; i++) {
    const LocalIndex cell = cell_list_item(cells, i);
    const double *modes = editor_state(editor) + space_index(space, cell, 0);
    drifted = mode_bounds_may_vanish(&bounds, modes, space->lanes) &&
              fabs(mode_bounds_slope(&bounds, cell, modes, space->lanes) - 1) > MOST_DRIFT;
  }
  return comm_any(space->domain->comm, drifted);
}

/* Each call moves the front by a little, so the cells at it are spared until they need one. The
 * outer half of a band is always renewed, since the errors of its edge would spread inwards. */
static Status keep_up(void *context, StepEvent *event) {
  Reinitialiser *reinitialiser = context;
  const Editor *editor = reinitialiser->spec.editor;
  const Band *band = operator_band(editor->op);
  if (!event->landed && !event->crossed_cell) return STATUS_OK;
  const bool whole = event->landed || has_drifted(editor);
  if (!whole && (!band || band_is_open(band))) return STATUS_OK;
  bool found;
  reinitialiser->front.time = event->step.end;
  TRY(redistance(editor, reinitialiser->phi, whole ? NULL : band, event, &found));
  Target *target = reinitialiser->spec.target;
  return target ? target_apply(target, event->step.end) : STATUS_OK;
}

Action reinitialiser_upkeep(Reinitialiser *reinitialiser) {
  return (Action){.phase = PHASE_PREPARE, .context = reinitialiser, .after_step = keep_up};
}
