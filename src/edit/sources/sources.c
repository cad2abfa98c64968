/* A source starts at the end of a step of almost no length, so that an arrival time, which is
 * interpolated within a step, sees the jump where it is. */
#include "edit/sources/sources.h"

#include "edit/sources/young_front.h"
#include "parallel/agree.h"
#include "scheme/initial_slope.h"

#include <stdlib.h>

static const double INSTANT = 1e-12; /* of a source's time */

/* So far around a young point, the tip of its cone would be taken for an error. */
static const double PINNED_CELLS = 2;

typedef struct {
  CellFunction inside;
  double time;
  const char *place; /* for messages */
} RegionSource;

struct Sources {
  const Editor *editor;
  const Nodal *nodal;
  const Domain *domain;
  double slope; /* of the distances that it writes */

  int region_count, point_count;
  RegionSource *regions;
  PointSource *points; /* in order of time */
  double longest_youth;
  Surroundings around;
  YoungFronts young;
  Point *batch;
  LocalIndex *young_cells;
};

static int by_time_and_place(const void *first, const void *second) {
  const PointSource *a = first, *b = second;
  const double keys[][2] = {{a->time, b->time}, {a->point.x, b->point.x}, {a->point.y, b->point.y}};
  for (int i = 0; i < COUNT_OF(keys); i++)
    if (keys[i][0] != keys[i][1]) return keys[i][0] < keys[i][1] ? -1 : 1;
  return 0;
}

static Status list_points(Pool *pool, SourcePoints given, Sources *sources) {
  sources->point_count = given.count;
  if (given.count == 0) return STATUS_OK;
  ALLOCATE(pool, sources->points, given.count);
  ALLOCATE(pool, sources->batch, given.count);
  ALLOCATE(pool, sources->young_cells, given.count);
  for (int i = 0; i < given.count; i++)
    sources->points[i] = (PointSource){.point = given.points[i], given.times[i], given.places[i]};
  qsort(sources->points, given.count, sizeof *sources->points, by_time_and_place);
  return surroundings_create(pool, sources->editor, &sources->around);
}

static Status create_locally(Pool *pool, SourcesSpec spec, Sources **created) {
  ALLOCATE(pool, *created, 1);
  Sources *sources = *created;
  *sources =
      (Sources){.editor = spec.editor, .nodal = &spec.editor->nodal, .domain = spec.editor->domain};
  ALLOCATE(pool, sources->regions, spec.entry_count);
  for (const FrontSource *entry = spec.entries; entry < spec.entries + spec.entry_count; entry++) {
    if (entry->kind != SOURCE_INSIDE) continue;
    RegionSource *region = sources->regions + sources->region_count++;
    *region = (RegionSource){.time = entry->time, .place = entry->place};
    TRY(cell_function_of_formula(pool, spec.editor->on, entry->inside, &region->inside));
  }
  TRY(list_points(pool, spec.points, sources));
  sources->around.accuracy = spec.accuracy;
  return STATUS_OK;
}

static Status check_region(const Sources *sources, const RegionSource *region) {
  const Nodal *nodal = sources->nodal;
  const CellFunction *formula = &region->inside;
  bool inside = false, clear = false;
  for (LocalIndex cell = 0; cell < sources->domain->owned && !clear; cell++) {
    double values[MAX_LATTICE_NODES], height[MAX_LATTICE_NODES] = {0};
    formula->select(formula->context, cell);
    formula->evaluate(formula->context, nodal->lattice.nodes, nodal->lattice.point, values);
    nodal_clear_obstacle(nodal, region->time, cell, height);
    for (int node = 0; node < nodal->lattice.nodes; node++) {
      inside |= values[node] <= 0;
      clear |= values[node] <= 0 && height[node] == 0;
    }
  }
  if (!comm_any(sources->domain->comm, inside))
    FAIL(STATUS_INPUT,
         "%s: the formula is above 0 at every node, so the region is outside the mesh or smaller "
         "than a cell; move it, or give a point with `at`",
         region->place);
  if (!comm_any(sources->domain->comm, clear))
    FAIL(STATUS_INPUT, "%s: the region is inside the obstacle; move or remove it", region->place);
  return STATUS_OK;
}

static Status plan_points(Sources *sources) {
  SCRATCH(scratch);
  TRY_ALL(sources->domain->comm, surroundings_attach(&scratch, &sources->around));
  for (int i = 0; i < sources->point_count; i++) {
    PointSource *source = sources->points + i;
    TRY(point_source_plan(&sources->around, source));
    sources->longest_youth = fmax(sources->longest_youth, source->grown - source->time);
  }
  return STATUS_OK;
}

/* The slope is about that of the initial front, and exactly 1 if that is a distance. */
Status sources_create(Pool *pool, SourcesSpec spec, Sources **created) {
  const Status made = create_locally(pool, spec, created);
  TRY_ALL(spec.editor->domain->comm, made);
  TRY(made);
  Sources *sources = *created;
  TRY(find_initial_slope(spec.editor->on, &sources->slope));
  sources->slope = exp2(round(log2(sources->slope)));
  for (int i = 0; i < sources->region_count; i++) TRY(check_region(sources, sources->regions + i));
  return sources->point_count ? plan_points(sources) : STATUS_OK;
}

Status sources_attach(Pool *mesh_pool, Sources *sources) {
  if (sources->point_count == 0) return STATUS_OK;
  for (int i = 0; i < sources->point_count; i++) sources->points[i].located = false;
  TRY_ALL(sources->domain->comm, surroundings_attach(mesh_pool, &sources->around));
  return comm_agree(sources->domain->comm,
                    young_fronts_create(mesh_pool, &sources->around, &sources->young));
}

static int first_point_after(const Sources *sources, double time) {
  int low = 0, high = sources->point_count;
  while (low < high) {
    const int middle = low + (high - low) / 2;
    if (sources->points[middle].time > time)
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

static double next_start(const Sources *sources, double time) {
  const int point = first_point_after(sources, time);
  double next = point < sources->point_count ? sources->points[point].time : INFINITY;
  for (int i = 0; i < sources->region_count; i++)
    if (sources->regions[i].time > time) next = fmin(next, sources->regions[i].time);
  return next;
}

bool sources_are_imminent(const Sources *sources, double time) {
  return time >= next_start(sources, time) * (1 - 2 * INSTANT);
}

static double next_stop(void *sources, double time) {
  return next_start(sources, time) * (sources_are_imminent(sources, time) ? 1 : 1 - INSTANT);
}

static void lower_to(const Sources *sources, const DistanceField *field, double time) {
  for (LocalIndex cell = 0; cell < sources->domain->owned; cell++) {
    double values[MAX_LATTICE_NODES];
    distance_at_nodes(field, cell, values);
    for (int node = 0; node < sources->nodal->lattice.nodes; node++) values[node] *= sources->slope;
    nodal_clear_obstacle(sources->nodal, time, cell, values);
    nodal_lower(sources->nodal, editor_state(sources->editor), cell, values);
  }
}

static Status start_region(const Sources *sources, const RegionSource *region) {
  SCRATCH(scratch);
  DistanceField field;
  TRY_AT(region->place, distance_to_zero_set(&scratch, &sources->editor->distances, region->inside,
                                             every_cell(sources->domain), &field));
  lower_to(sources, &field, region->time);
  return STATUS_OK;
}

Status sources_preview(const Sources *sources, double time) {
  const double next = next_start(sources, time);
  for (int i = 0; i < sources->region_count; i++)
    if (sources->regions[i].time == next) TRY(start_region(sources, sources->regions + i));
  return STATUS_OK;
}

typedef struct {
  float size, *sizes;
} Pin;

static void pin_cell(void *context, LocalIndex cell, Point centre) {
  (void)centre;
  const Pin *pin = context;
  if (pin->sizes[cell] == 0 || pin->size < pin->sizes[cell]) pin->sizes[cell] = pin->size;
}

void sources_pin(const Sources *sources, double time, float *sizes) {
  const double until = sources_are_imminent(sources, time) ? next_start(sources, time) : time;
  const int first = first_point_after(sources, time - 2 * sources->longest_youth);
  for (int i = first; i < first_point_after(sources, until); i++) {
    const PointSource *source = sources->points + i;
    if (time < source->grown)
      nearby_visit(&sources->around.nearby, source->point, PINNED_CELLS * source->finest, pin_cell,
                   &(Pin){(float)source->finest, sizes});
  }
}

static Status start_points(const Sources *sources, int first, int count, double time) {
  SCRATCH(scratch);
  DistanceField field;
  for (int i = 0; i < count; i++) sources->batch[i] = sources->points[first + i].point;
  TRY(distance_to_points(&scratch, &sources->editor->distances, count, sources->batch, &field));
  lower_to(sources, &field, time);
  return STATUS_OK;
}

/* Collective. Locates those of the points that are young after `start`, and lists their cells. */
static Status hold_young(Sources *sources, int first, int last, double start, CellList *held) {
  *held = (CellList){.items = sources->young_cells};
  for (PointSource *source = sources->points + first; source < sources->points + last; source++) {
    if (start >= source->grown) continue;
    if (!source->located) {
      TRY(point_source_locate(&sources->around, source));
      point_source_survey(&sources->around, source);
    }
    if (source->cell >= 0) sources->young_cells[held->count++] = source->cell;
  }
  return STATUS_OK;
}

static Status apply_points(Sources *sources, double start, StepEvent *event) {
  const double end = event->step.end;
  const int recent = first_point_after(sources, start - 2 * sources->longest_youth),
            first = first_point_after(sources, start), last = first_point_after(sources, end);
  if (first < last) TRY_ALL(sources->domain->comm, start_points(sources, first, last - first, end));
  if (recent == last) return STATUS_OK;
  TRY(hold_young(sources, recent, last, start, &event->held));
  if (event->in_substeps) return STATUS_OK;
  return young_fronts_impose(&sources->young, first - recent, sources->points + recent,
                             (double[]){start, end}, sources->slope, editor_state(sources->editor));
}

static Status apply_since(Sources *sources, double start, StepEvent *event) {
  const double end = event->step.end, highest = sources->slope * editor_diameter(sources->editor);
  event->progress->bound = fmax(event->progress->bound, highest);
  event->opens_band |= sources_are_imminent(sources, end);
  for (int i = 0; i < sources->region_count; i++)
    if (start < sources->regions[i].time && sources->regions[i].time <= end)
      TRY(start_region(sources, sources->regions + i));
  return apply_points(sources, start, event);
}

static Status start(void *context, StepEvent *event) {
  Sources *sources = context;
  const Editor *editor = sources->editor;
  const double level[MAX_MODES] = {sources->slope * editor_diameter(editor)};
  if (editor->on.equation->initial == EXPR_NONE)
    for (LocalIndex cell = 0; cell < sources->domain->owned; cell++)
      space_write(editor->on.space, editor_state(editor), cell, level);
  event->replaces_start = true;
  return apply_since(sources, -1, event);
}

static Status after_step(void *sources, StepEvent *event) {
  return apply_since(sources, event->step.start, event);
}

/* A step that starts a source is so short that it has no substeps. */
static Status after_substep(void *context, const Step *substep) {
  Sources *sources = context;
  sources->young.level = operator_active_blocks(sources->editor->op).live;
  const Status status = apply_points(sources, substep->start, &(StepEvent){.step = *substep});
  sources->young.level = NULL;
  return status;
}

Action sources_action(Sources *sources) {
  return (Action){.phase = PHASE_EDIT,
                  .context = sources,
                  .start = start,
                  .after_step = after_step,
                  .after_substep = after_substep,
                  .next_stop = next_stop};
}
