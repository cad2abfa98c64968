#include "edit/target.h"

#include "parallel/agree.h"
#include "space/mode_bounds.h"

#include <math.h>

/* How far the target lies below 0, and the most half cells that its border crosses in unit time. */
enum { DEPTH, RATE, FINDINGS };

struct Target {
  const Editor *editor;
  const Nodal *nodal;
  Sampler *level; /* of the target and its rate of change */
  bool moves;     /* or the obstacle does */
  ModeBounds bounds;

  /* On the present mesh, at `time`, which is NAN until they have been sampled. */
  double time;
  double *cap;    /* [owned cell][node] */
  double *lowest; /* [owned cell]: of those */
  double findings[FINDINGS];
};

Status target_create(Pool *pool, const Editor *editor, Target **created) {
  const Equation *equation = editor->on.equation;
  const Expr level[] = {equation->target,
                        expr_derivative(equation->graph, equation->target, VARIABLE_T)};
  if (level[1] == EXPR_NONE) return STATUS_INPUT;
  ALLOCATE(pool, *created, 1);
  **created = (Target){.editor = editor,
                       .nodal = &editor->nodal,
                       .moves = target_moves(equation) || obstacle_moves(equation),
                       .bounds = mode_bounds_create(editor->on.space)};
  return sampler_create(pool, editor->on.fields, (ExprList){COUNT_OF(level), level},
                        &(*created)->level);
}

static Status refuse_value(const Target *target, LocalIndex cell, int node, double value) {
  Point points[MAX_LATTICE_NODES];
  nodal_points(target->nodal, cell, points);
  FAIL(STATUS_INPUT,
       "%s: the formula gives %g at (%.9g, %.9g), t = %g; make it finite on the whole mesh",
       equation_place(target->editor->on.equation, "target"), fabs(value), points[node].x,
       points[node].y, target->time);
}

static Status sample_cell(Target *target, LocalIndex cell) {
  const int nodes = target->nodal->lattice.nodes;
  double values[2 * MAX_LATTICE_NODES], *cap = target->cap + (size_t)cell * nodes;
  double least = INFINITY, most = -INFINITY, rise = 0, *findings = target->findings;
  nodal_sample(target->nodal, target->level, target->time, cell, values);
  for (int node = 0; node < nodes; node++) {
    if (!isfinite(values[node])) return refuse_value(target, cell, node, values[node]);
    cap[node] = values[node];
    least = fmin(least, values[node]);
    most = fmax(most, values[node]);
    rise += values[nodes + node] / nodes;
  }
  findings[DEPTH] = fmax(findings[DEPTH], -least);
  if (fabs(most + least) < 2 * (most - least) && isfinite(rise))
    findings[RATE] = fmax(findings[RATE], 2 * fabs(rise) / (most - least));
  nodal_clear_obstacle(target->nodal, target->time, cell, cap);
  target->lowest[cell] = INFINITY;
  for (int node = 0; node < nodes; node++)
    target->lowest[cell] = fmin(target->lowest[cell], cap[node]);
  return STATUS_OK;
}

static Status sample_cells(Target *target, double time) {
  target->time = time;
  target->findings[DEPTH] = target->findings[RATE] = 0;
  for (LocalIndex cell = 0; cell < target->editor->domain->owned; cell++)
    TRY(sample_cell(target, cell));
  return STATUS_OK;
}

/* Collective. */
static Status move_to(Target *target, double time) {
  MPI_Comm comm = target->editor->domain->comm;
  if (!target->moves) time = 0;
  if (time == target->time) return STATUS_OK;
  TRY_ALL(comm, sample_cells(target, time));
  MPI_Allreduce(MPI_IN_PLACE, target->findings, FINDINGS, MPI_DOUBLE, MPI_MAX, comm);
  return STATUS_OK;
}

static Status allocate_caps(Pool *pool, Target *target) {
  const LocalIndex cells = target->editor->domain->owned;
  ALLOCATE(pool, target->cap, (size_t)cells * target->nodal->lattice.nodes);
  ALLOCATE(pool, target->lowest, cells);
  return STATUS_OK;
}

/* It samples at once, so that a fault is laid to the target and not to the initial data. */
Status target_attach(Pool *mesh_pool, Target *target) {
  target->time = NAN;
  TRY_ALL(target->editor->domain->comm, allocate_caps(mesh_pool, target));
  return move_to(target, 0);
}

static void lower_cell(const Target *target, LocalIndex cell) {
  const Nodal *nodal = target->nodal;
  double *state = editor_state(target->editor);
  const double *modes = state + space_index(nodal->space, cell, 0);
  const double highest = modes[0] + mode_bounds_spread(&target->bounds, modes, nodal->space->lanes);
  if (highest > target->lowest[cell] || is_troubled_cell(nodal->troubled, cell))
    nodal_lower(nodal, state, cell, target->cap + (size_t)cell * nodal->lattice.nodes);
}

Status target_apply(Target *target, double time) {
  TRY(move_to(target, time));
  const CellList cells = editor_active_cells(target->editor);
  for (LocalIndex i = 0; i < cells.count; i++) lower_cell(target, cell_list_item(cells, i));
  return STATUS_OK;
}

static Status after_step(void *context, StepEvent *event) {
  Target *target = context;
  if (event->in_substeps) return STATUS_OK;
  TRY(target_apply(target, event->step.end));
  event->progress->bound = fmax(event->progress->bound, target->findings[DEPTH]);
  event->advection = fmax(event->advection, target->findings[RATE]);
  return STATUS_OK;
}

static Status lower_level(Target *target) {
  const BlockList blocks = operator_active_blocks(target->editor->op);
  for (const LocalIndex *block = blocks.items; block < blocks.items + blocks.count; block++)
    for (LaneSet left = blocks.live[*block]; left; left &= left - 1) {
      const LocalIndex cell = *block * target->nodal->space->lanes + __builtin_ctz(left);
      if (target->moves) TRY(sample_cell(target, cell));
      lower_cell(target, cell);
    }
  return STATUS_OK;
}

/* What it finds counts among the measures of the level, as the obstacle's findings do. */
static Status after_substep(void *context, const Step *substep) {
  Target *target = context;
  if (!target->moves) return lower_level(target);
  target->time = substep->end;
  target->findings[DEPTH] = target->findings[RATE] = 0;
  const Status status = lower_level(target);
  target->time = NAN;
  double *largest = target->editor->on.meters->report.largest;
  largest[MEASURE_DATA] = fmax(largest[MEASURE_DATA], target->findings[DEPTH]);
  largest[MEASURE_ADVECTION] = fmax(largest[MEASURE_ADVECTION], target->findings[RATE]);
  return comm_agree(target->editor->domain->comm, status);
}

Action target_action(Target *target) {
  return (Action){.phase = PHASE_EDIT,
                  .context = target,
                  .start = after_step,
                  .after_step = after_step,
                  .after_substep = after_substep};
}

/* Whether the target covers a cell outside the front that is frozen, or far enough out to be next.
 */
static bool covers_frozen_ground(const Target *target) {
  const Space *space = target->nodal->space;
  const LaneSet *live = operator_active_blocks(target->editor->op).live;
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++) {
    if (target->lowest[cell] >= 0) continue;
    const double *modes = editor_state(target->editor) + space_index(space, cell, 0);
    const bool frozen = !(live[cell / space->lanes] >> cell % space->lanes & 1);
    if (modes[0] > (frozen ? 0 : 2 * mode_bounds_spread(&target->bounds, modes, space->lanes)))
      return true;
  }
  return false;
}

/* The samples ahead are mostly those that the next step needs. */
static Status look_out(void *context, StepEvent *event) {
  Target *target = context;
  if (!target->moves || !operator_freezes_cells(target->editor->op)) return STATUS_OK;
  const Progress *progress = event->progress;
  TRY(move_to(target, progress->time));
  bool appears = covers_frozen_ground(target);
  if (isfinite(progress->next_step))
    TRY(move_to(target, progress->time + event->stretch * progress->next_step));
  appears = appears || covers_frozen_ground(target);
  if (comm_any(target->editor->domain->comm, appears)) event->opens_band = true;
  return STATUS_OK;
}

Action target_lookout(Target *target) {
  return (Action){.phase = PHASE_PREPARE, .context = target, .after_step = look_out};
}
