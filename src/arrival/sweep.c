/* A cell's result depends only on the cells that it waits for, so the order in which ready cells
 * are taken does not show in it. Rough data can close a ring of waiting cells. When all ranks have
 * come to a halt, which they do in the same state on any partition, the earliest such cells go
 * ahead without the others. */
#include "arrival/sweep.h"

#include "arrival/raise.h"
#include "parallel/agree.h"
#include "parallel/halo.h"

#include <string.h>

enum { CELLS_PER_ROUND = 256 }; /* between deliveries */

enum { KIND_RECORD = 3 }; /* the doubles that carry a CellKind */

/* Outflow is the sine of the angle at which rays leave by a face. A cell waits at a face if it has
 * less outflow there than the cell across, unless it has more than this: two fronts then meet. */
static const float PLAIN_OUTFLOW = 0.2F;
static const float START_OUTFLOW = 2; /* of a cell in which a front starts */

typedef struct {
  double time;              /* the mean at its nodes */
  float outflow[MAX_FACES]; /* NAN at a face that no front reaches */
  float span;               /* of the times at its nodes */
  bool clear;
} Survey;

enum { SURVEY_DOUBLES = sizeof(Survey) / sizeof(double) };

typedef enum { UNTOUCHED, WAITING, READY, DONE } Stage;

typedef struct {
  uint8_t stage;
  uint8_t upwind, done; /* a bit for each face: the cell across is waited for; it is done */
} Progress;

typedef struct {
  TimeField *field;
  const Domain *domain;
  Raiser raiser;
  Survey *surveys; /* of owned cells and ghosts */
  Progress *progress;
  LocalIndex *ready, taken, ready_count, *waiting, waiting_count;
  Post post; /* of faces, with the origin of the cell, its smoothness and its values */
} Sweep;

/* Beside a barrier no subcell at a face may have a gradient. */
static float outflow_by_order(const LatticeTables *tables, const double *times, int face,
                              double earliest) {
  double first = INFINITY;
  for (int i = 0; i < tables->face_nodes; i++) first = fmin(first, times[tables->on_face[face][i]]);
  return first == INFINITY ? NAN : first == earliest ? 0 : 1;
}

static void measure_outflow(const TimeField *field, LocalIndex cell, double earliest,
                            Survey *survey) {
  const Grid *grid = field->terrain->grid;
  const TimeCell own = time_field_cell(field, cell);
  Point directions[MAX_FACES] = {{0}};
  for (int i = 0; i < grid->tables.subcells; i++) {
    const int8_t *faces = grid->tables.subcell[i].face;
    const Metric metric = terrain_metric(field->terrain, cell, i);
    if ((faces[0] == NO_FACE && faces[1] == NO_FACE && faces[2] == NO_FACE) ||
        !metric_is_open(metric))
      continue;
    const Point velocity =
        metric_velocity(metric, subcell_gradient(&grid->tables, &own.map, i, own.values));
    const Point direction = point_scaled(velocity, 1 / point_length(velocity));
    for (int edge = 0; edge < grid->corners && isfinite(direction.x + direction.y); edge++)
      if (faces[edge] != NO_FACE)
        directions[faces[edge]] = point_sum(directions[faces[edge]], direction);
  }
  for (int face = 0; face < grid->domain->faces; face++) {
    const Point normal = grid_outward(grid, &own.map, face);
    const double length =
        sqrt(point_dot(directions[face], directions[face]) * point_dot(normal, normal));
    survey->outflow[face] = length > 0
                                ? (float)(point_dot(directions[face], normal) / length)
                                : outflow_by_order(&grid->tables, own.values, face, earliest);
  }
}

/* No front starts in a cell that another has reached before. */
static Survey survey_cell(TimeField *field, LocalIndex cell) {
  const int nodes = field->terrain->grid->tables.nodes;
  const double *times = field->values + (size_t)cell * nodes;
  double earliest = INFINITY, latest = -INFINITY, sum = 0;
  int reached = 0;
  for (int i = 0; i < nodes; i++) {
    if (times[i] == INFINITY) continue;
    if (times[i] < earliest) earliest = times[i];
    if (times[i] > latest) latest = times[i];
    sum += times[i];
    reached++;
  }
  Survey survey = {.time = reached ? sum / reached : INFINITY,
                   .span = (float)(latest - earliest),
                   .clear = terrain_is_clear(field->terrain, cell)};
  int32_t *origin = &field->kinds[cell].origin;
  if (*origin != NO_ORIGIN && earliest < field->origins[*origin].time) *origin = NO_ORIGIN;
  measure_outflow(field, cell, earliest, &survey);
  for (int face = 0; face < MAX_FACES && *origin != NO_ORIGIN; face++)
    if (!isnan(survey.outflow[face])) survey.outflow[face] = START_OUTFLOW;
  return survey;
}

static Status prepare(Pool *pool, const CellAddress *addresses, Sweep *sweep) {
  const Domain *domain = sweep->domain;
  const LocalIndex owned = domain->owned;
  Link *links;
  size_t count = 0;
  ALLOCATE(pool, sweep->surveys, owned + domain->ghosts);
  ALLOCATE(pool, sweep->progress, owned);
  ALLOCATE(pool, sweep->ready, owned);
  ALLOCATE(pool, sweep->waiting, owned);
  ALLOCATE(pool, links, (size_t)domain->ghosts * domain->faces);
  for (LocalIndex slot = 0; slot < owned * domain->faces; slot++) {
    if (domain->neighbour[slot] < owned) continue;
    const CellAddress address = addresses[domain->neighbour[slot] - owned];
    links[count++] =
        (Link){slot, address.cell * domain->faces + domain->neighbour_face[slot], address.rank};
  }
  for (LocalIndex cell = 0; cell < owned; cell++)
    sweep->surveys[cell] = survey_cell(sweep->field, cell);
  TRY(raiser_create(pool, sweep->field, &sweep->raiser));
  const int width = KIND_RECORD + sweep->field->terrain->grid->tables.nodes;
  return post_create(pool, domain->comm, width, count, links, &sweep->post);
}

static Status share_surveys(Sweep *sweep) {
  SCRATCH(scratch);
  const Domain *domain = sweep->domain;
  Halo halo;
  TRY(halo_create(&scratch, domain, SURVEY_DOUBLES, &halo));
  for (LocalIndex i = 0; i < halo.shared_count; i++)
    memcpy(halo.outgoing + (size_t)i * SURVEY_DOUBLES, sweep->surveys + halo.shared[i],
           sizeof(Survey));
  TRY(halo_begin(&halo));
  TRY(halo_end(&halo));
  memcpy(sweep->surveys + domain->owned, halo.ghost, domain->ghosts * sizeof(Survey));
  return STATUS_OK;
}

static void make_ready(Sweep *sweep, LocalIndex cell) {
  sweep->progress[cell].stage = READY;
  sweep->ready[sweep->ready_count++] = cell;
}

static void find_upwind(Sweep *sweep, LocalIndex cell) {
  const Domain *domain = sweep->domain;
  if (sweep->surveys[cell].time == INFINITY) sweep->progress[cell].stage = DONE;
  if (sweep->field->kinds[cell].origin != NO_ORIGIN) make_ready(sweep, cell);
  for (int face = 0; face < domain->faces; face++) {
    const LocalIndex slot = cell * domain->faces + face, other = domain->neighbour[slot];
    const float own = sweep->surveys[cell].outflow[face];
    if (other == NO_NEIGHBOUR || other == cell || own == START_OUTFLOW) continue;
    const float its = sweep->surveys[other].outflow[domain->neighbour_face[slot]];
    if (own < its && (own < PLAIN_OUTFLOW || its == START_OUTFLOW))
      sweep->progress[cell].upwind |= (uint8_t)(1 << face);
  }
}

/* Tells an owned cell that the one across a face is done. */
static void notify(Sweep *sweep, LocalIndex cell, int face) {
  Progress *own = sweep->progress + cell;
  if (own->stage >= READY) return;
  own->done |= (uint8_t)(1 << face);
  if (own->upwind && !(own->upwind & ~own->done)) {
    make_ready(sweep, cell);
  } else if (own->stage == UNTOUCHED) {
    own->stage = WAITING;
    sweep->waiting[sweep->waiting_count++] = cell;
  }
}

static void receive(void *context, LocalIndex slot, const double *record) {
  Sweep *sweep = context;
  const int nodes = sweep->field->terrain->grid->tables.nodes;
  const LocalIndex ghost = sweep->domain->neighbour[slot];
  sweep->field->kinds[ghost] = (CellKind){(int32_t)record[0], record[1] != 0, record[2] != 0};
  memcpy(sweep->field->values + (size_t)ghost * nodes, record + KIND_RECORD,
         nodes * sizeof *record);
  notify(sweep, slot / sweep->domain->faces, slot % sweep->domain->faces);
}

static void announce(Sweep *sweep, LocalIndex cell) {
  const Domain *domain = sweep->domain;
  const LocalIndex *neighbour = domain->neighbour + (size_t)cell * domain->faces;
  sweep->progress[cell].stage = DONE;
  const int nodes = sweep->field->terrain->grid->tables.nodes;
  for (int face = 0; face < domain->faces; face++) {
    const LocalIndex slot = cell * domain->faces + face;
    if (neighbour[face] == NO_NEIGHBOUR || isnan(sweep->surveys[cell].outflow[face])) continue;
    if (neighbour[face] < domain->owned) {
      notify(sweep, neighbour[face], domain->neighbour_face[slot]);
      continue;
    }
    double record[KIND_RECORD + MAX_LATTICE_NODES] = {sweep->field->kinds[cell].origin,
                                                      sweep->field->kinds[cell].smooth,
                                                      sweep->field->kinds[cell].tainted};
    memcpy(record + KIND_RECORD, sweep->field->values + (size_t)cell * nodes,
           nodes * sizeof *record);
    post_send(&sweep->post, slot, record);
  }
}

static void take_cells(Sweep *sweep) {
  const Domain *domain = sweep->domain;
  const LocalIndex *cells = sweep->ready + sweep->taken;
  Faces faces[CELLS_AT_ONCE];
  int count = 0;
  for (; count < CELLS_AT_ONCE && sweep->taken < sweep->ready_count; count++, sweep->taken++) {
    const LocalIndex *neighbour = domain->neighbour + (size_t)cells[count] * domain->faces;
    faces[count] = (Faces){.upwind = sweep->progress[cells[count]].upwind};
    for (int face = 0; face < domain->faces; face++)
      if (neighbour[face] == NO_NEIGHBOUR || !sweep->surveys[neighbour[face]].clear)
        faces[count].closed |= 1U << face;
  }
  raise_cells(&sweep->raiser, count, cells, faces);
  for (int i = 0; i < count; i++) announce(sweep, cells[i]);
}

static bool waits_for_earlier(const Sweep *sweep, LocalIndex cell) {
  const Progress own = sweep->progress[cell];
  const int faces = sweep->domain->faces;
  for (int face = 0; face < faces; face++)
    if ((own.upwind & ~own.done) >> face & 1 &&
        sweep->surveys[sweep->domain->neighbour[cell * faces + face]].time <
            sweep->surveys[cell].time)
      return true;
  return false;
}

/* Collective. Returns false if no cell waits. */
static bool release_earliest(Sweep *sweep) {
  double earliest = INFINITY;
  LocalIndex count = 0;
  for (LocalIndex i = 0; i < sweep->waiting_count; i++) {
    const LocalIndex cell = sweep->waiting[i];
    if (sweep->progress[cell].stage != WAITING) continue;
    sweep->waiting[count++] = cell;
    if (sweep->surveys[cell].time < earliest) earliest = sweep->surveys[cell].time;
  }
  sweep->waiting_count = count;
  MPI_Allreduce(MPI_IN_PLACE, &earliest, 1, MPI_DOUBLE, MPI_MIN, sweep->domain->comm);
  for (LocalIndex i = 0; i < count; i++) {
    const LocalIndex cell = sweep->waiting[i];
    const Survey *own = sweep->surveys + cell;
    if (own->time > earliest &&
        (own->time > earliest + own->span || waits_for_earlier(sweep, cell)))
      continue;
    sweep->progress[cell].upwind = sweep->progress[cell].done;
    make_ready(sweep, cell);
  }
  return earliest < INFINITY;
}

Status sweep_raise(TimeField *field) {
  SCRATCH(scratch);
  const Domain *domain = field->terrain->grid->domain;
  Sweep sweep = {.field = field, .domain = domain};
  CellAddress *addresses;
  TRY(ghost_addresses(&scratch, domain, &addresses));
  const Status prepared = prepare(&scratch, addresses, &sweep);
  TRY_ALL(domain->comm, prepared);
  TRY(prepared);
  TRY(share_surveys(&sweep));
  for (LocalIndex cell = 0; cell < domain->owned; cell++) find_upwind(&sweep, cell);
  do {
    for (int i = 0; i < CELLS_PER_ROUND && sweep.taken < sweep.ready_count; i += CELLS_AT_ONCE)
      take_cells(&sweep);
    post_deliver(&sweep.post, receive, &sweep);
  } while (comm_any(domain->comm, sweep.taken < sweep.ready_count) || release_earliest(&sweep));
  return STATUS_OK;
}
