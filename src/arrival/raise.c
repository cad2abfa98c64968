#include "arrival/raise.h"

#include "arrival/cell_survey.h"
#include "arrival/galerkin.h"
#include "arrival/march/agenda.h"
#include "parallel/agree.h"

#include <stddef.h>
#include <string.h>

/* A polynomial may depart from the march by so many of the march's tolerances, and by more if its
 * own residual is below that tolerance, for the fault is then the march's. One of degree 1 is that
 * close only on fine meshes, and may depart by the second share of a crossing. */
static const double AGREEMENT = 2, AGREEMENT_IF_RESOLVED = 8, AGREEMENT_OF_LINEAR = 0.03;

/* A cell is solved again, up to so many times, for a change of this share of its own error. */
enum { MOST_SOLVES = 8 };
static const double LEAST_CHANGE = 1e-3;

/* A cell waits for those upwind until so many steps after the last of its inflow. */
static const double PATIENCE = 16;

/* Where the march has seen a corner or a second front, a polynomial must also have a residual that
 * is at most so many times that of the last few cells upwind. */
static const double RESIDUAL_GROWTH = 4, RESIDUAL_MEMORY = 0.9, ROUND_OFF = 1e-9;

typedef struct {
  float entry[MAX_FACES];
  float least_change, upwind_residual;
  int32_t upwind_origin; /* these two come with the apex */
  uint8_t heard, traced; /* a bit for each face: the cell across is done; it has sent its times */
  uint8_t apex_face;     /* 1 + the face that the apex came by, or 0 */
  uint8_t solves;
  bool invited, waited;
} Progress;

/* From a cell that is done, to the one across a face. */
typedef struct {
  LocalIndex slot;
  bool smooth, upwind; /* it has a polynomial; most rays leave it by this face */
  bool invites;        /* the time may be smooth further on */
  int32_t origin;
  float step, residual;
  double key;
  Point apex, corner; /* the end of the face, by which the apex is moved across a periodic side */
  double times[MAX_LATTICE_ORDER + 1];
} Trace;

typedef struct {
  TimeField *field;
  const Domain *domain;
  Galerkin *galerkin;
  Agenda agenda;
  Post post;
  int per_face;
  double to_face_points[MAX_LATTICE_ORDER + 1][MAX_LATTICE_ORDER + 1]; /* from its nodes */
  Progress *progress;
  double *inflow; /* [cell][face][point] */

  int count; /* of the cells in hand */
  CellProblem problems[LANES];
  Survey surveys[LANES];
} Raiser;

static Status prepare(Pool *pool, Raiser *self) {
  const Mosaic *mosaic = self->field->mosaic;
  const Domain *domain = self->domain;
  ALLOCATE(pool, self->progress, domain->owned);
  ALLOCATE(pool, self->inflow, (size_t)domain->owned * domain->faces * self->per_face);
  TRY(galerkin_create(pool, self->field, &self->galerkin));
  for (int i = 0; i < self->per_face; i++)
    for (int j = 0; j < self->per_face; j++) {
      const double steps = galerkin_face_points(self->galerkin)[i].x * (self->per_face - 1);
      self->to_face_points[i][j] = 1;
      for (int other = 0; other < self->per_face; other++)
        if (other != j) self->to_face_points[i][j] *= (steps - other) / (j - other);
    }
  TRY(post_create(pool, &mosaic->peers, offsetof(Trace, times) + self->per_face * sizeof(double),
                  &self->post));
  TRY(agenda_create(pool, domain->comm, domain->owned, &self->agenda));
  const Origin *origins = self->field->origins;
  for (const Seed *seed = mosaic->seeds; seed != mosaic->seeds + mosaic->seed_count; seed++)
    agenda_add(&self->agenda, mosaic->fragments[seed->fragment].cell, origins[seed->origin].time,
               0);
  for (LocalIndex i = 0; mosaic->origins->regions > 0 && i < mosaic->fragment_count; i++)
    if (mosaic->fragments[i].region != NO_ORIGIN)
      agenda_add(&self->agenda, mosaic->fragments[i].cell,
                 origins[mosaic->fragments[i].region].time, 0);
  return STATUS_OK;
}

static void receive(void *context, int peer, const void *record) {
  (void)peer;
  Raiser *self = context;
  const Trace *trace = record;
  const LocalIndex cell = trace->slot / self->domain->faces;
  const int face = trace->slot % self->domain->faces;
  Progress *own = self->progress + cell;
  double *inflow = self->inflow + (size_t)trace->slot * self->per_face, change = 0;
  own->heard |= (uint8_t)(1 << face);
  for (int i = 0; i < self->per_face && trace->smooth; i++) {
    const double step = fabs(trace->times[i] - inflow[i]);
    change = step > change ? step : change;
    inflow[i] = trace->times[i];
  }
  own->traced |= (uint8_t)(trace->smooth << face);
  if (own->solves > 0) {
    if (change * own->entry[face] > own->least_change && own->solves < MOST_SOLVES)
      agenda_add(&self->agenda, cell, trace->key, trace->step);
    return;
  }
  if (trace->smooth && trace->upwind && (!own->apex_face || face < own->apex_face)) {
    own->apex_face = (uint8_t)(face + 1);
    own->upwind_origin = trace->origin;
    own->upwind_residual = trace->residual;
    self->field->kinds[cell].apex =
        point_sum(trace->apex, point_difference(self->domain->corner[trace->slot], trace->corner));
  }
  own->waited = false;
  own->invited |= trace->invites;
  if (trace->upwind) agenda_add(&self->agenda, cell, trace->key, trace->step);
}

/* `problem` is NULL if the cell keeps the march's times. */
static void announce(Raiser *self, LocalIndex cell, const Survey *survey,
                     const CellProblem *problem) {
  const Domain *domain = self->domain;
  for (int face = 0; face < domain->faces; face++) {
    const size_t first = (size_t)cell * domain->faces, slot = first + face;
    const bool upwind = survey->balance[face] < 0;
    if (domain->neighbour[slot] == NO_NEIGHBOUR || (!problem && !upwind)) continue;
    const Address to = peers_cell(&self->field->mosaic->peers, domain->neighbour[slot]);
    Trace trace = {
        to.index * domain->faces + domain->neighbour_face[slot],
        problem != NULL,
        upwind,
        upwind && (problem || survey->direct) && self->field->mosaic->plain[cell],
        survey->origin,
        (float)survey->step,
        problem
            ? (float)fmax(problem->residual, RESIDUAL_MEMORY * self->progress[cell].upwind_residual)
            : 0,
        survey->first_key,
        self->field->kinds[cell].apex,
        .corner = domain->corner[domain->faces == 2 ? slot : first + (face + 1) % domain->faces]};
    for (int i = 0; i < self->per_face && problem; i++)
      trace.times[i] = problem->traces[(face + 1) * self->per_face - 1 - i];
    post_send(&self->post, to.peer, &trace);
  }
}

/* The difference may drift by the march's own error, but must be even across the cell. */
static bool agrees(const TimeField *field, const CellProblem *problem, const Survey *survey,
                   double crossing) {
  const double tolerance = field->mosaic->tolerance, start = field->origins[survey->origin].time;
  const double share =
      tolerance * (problem->residual < tolerance ? AGREEMENT_IF_RESOLVED : AGREEMENT);
  const double allowed = crossing * (field->basis.degree == 1 ? AGREEMENT_OF_LINEAR : share) +
                         1e4 * DBL_EPSILON * problem->guess[0];
  double least = INFINITY, greatest = -INFINITY;
  for (int i = 0; i < field->tables.nodes; i++) {
    const double miss = (problem->times[i] < start ? start : problem->times[i]) - problem->guess[i];
    if (!(fabs(miss) <= allowed + tolerance * (problem->guess[i] - start))) return false;
    least = miss < least ? miss : least;
    greatest = miss > greatest ? miss : greatest;
  }
  return greatest - least <= allowed &&
         (!survey->intricate || survey_largest_miss(field, problem->cell, &problem->map,
                                                    (least + greatest) / 2) <= allowed);
}

static void conclude(Raiser *self, const CellProblem *problem, const Survey *survey) {
  TimeField *field = self->field;
  const LocalIndex cell = problem->cell;
  Progress *own = self->progress + cell;
  CellKind *kind = field->kinds + cell;
  *kind = problem->kind;
  kind->smooth =
      problem->solved &&
      (!survey->mixed || problem->residual <= RESIDUAL_GROWTH * own->upwind_residual + ROUND_OFF);
  if (kind->smooth) {
    const double crossing = problem->pace * cell_longest_face(self->domain, cell);
    own->least_change =
        (float)(LEAST_CHANGE * problem->residual * crossing + 16 * DBL_EPSILON * problem->guess[0]);
    memcpy(field->values + (size_t)cell * field->tables.nodes,
           time_field_is_point(field, kind->origin) ? problem->u : problem->times,
           field->tables.nodes * sizeof(double));
    kind->smooth = agrees(field, problem, survey, crossing);
  }
  for (int face = 0; face < self->domain->faces; face++)
    own->entry[face] = kind->smooth                ? (float)problem->entry[face]
                       : survey->balance[face] > 0 ? 1.F
                                                   : 0;
  announce(self, cell, survey, kind->smooth ? problem : NULL);
}

static void solve_in_hand(Raiser *self) {
  galerkin_solve(self->galerkin, self->count, self->problems);
  for (int i = 0; i < self->count; i++) conclude(self, self->problems + i, self->surveys + i);
  self->count = 0;
}

static void interpolate_face(const Raiser *self, const double *at_nodes, int face, double *times) {
  const uint8_t *node = self->field->tables.on_face[face];
  for (int i = 0; i < self->per_face; i++) {
    times[i] = 0;
    for (int j = 0; j < self->per_face; j++)
      times[i] += self->to_face_points[i][j] * at_nodes[node[j]];
  }
}

/* Returns whether a polynomial is worth trying. */
static bool pose(Raiser *self, const Survey *survey, CellProblem *problem) {
  const TimeField *field = self->field;
  const LocalIndex cell = problem->cell;
  if (!field->mosaic->plain[cell] || survey->origin == NO_ORIGIN) return false;
  const Origin *origin = field->origins + survey->origin;
  Point points[MAX_LATTICE_NODES];
  double latest = -INFINITY;
  for (int i = 0; i < field->tables.nodes; i++)
    points[i] = cell_map_offset(&problem->map, field->tables.point[i]);
  time_field_marched(field, cell, field->tables.nodes, points, problem->guess);
  for (int i = 0; i < field->tables.nodes; i++)
    latest = problem->guess[i] > latest ? problem->guess[i] : latest;
  if (latest == INFINITY || !(latest > origin->time + 1e-9 * survey->step)) return false;
  problem->kind = (CellKind){
      survey->starts || !self->progress[cell].apex_face ? origin->point : field->kinds[cell].apex,
      .origin = origin->region && !survey->starts ? NO_ORIGIN : survey->origin};
  double *inflow = self->inflow + (size_t)cell * self->domain->faces * self->per_face;
  problem->inflow = inflow;
  problem->given = ~survey->in_region;
  for (int face = 0; face < self->domain->faces; face++) {
    if (self->progress[cell].traced >> face & 1) continue;
    if (!(survey->entered >> face & 1) && !survey->starts) {
      interpolate_face(self, problem->guess, face, inflow + face * self->per_face);
      continue;
    }
    const Point *reference = galerkin_face_points(self->galerkin) + face * self->per_face;
    for (int i = 0; i < self->per_face; i++)
      points[i] = cell_map_offset(&problem->map, reference[i]);
    time_field_marched(field, cell, self->per_face, points, inflow + face * self->per_face);
  }
  return true;
}

static void visit(Raiser *self, LocalIndex cell) {
  Progress *own = self->progress + cell;
  CellProblem *problem = self->problems + self->count;
  Survey *survey = self->surveys + self->count;
  problem->cell = cell;
  problem->map = cell_map(self->domain, cell);
  *survey = survey_cell(self->field, cell, &problem->map);
  if (!survey->starts && !own->invited) return;
  for (int face = 0; face < self->domain->faces && !own->waited && !own->solves && !survey->starts;
       face++) {
    if (survey->balance[face] <= 0 || own->heard >> face & 1) continue;
    own->waited = true;
    agenda_add(&self->agenda, cell, survey->last_key + PATIENCE * survey->step, survey->step);
    return;
  }
  own->solves++;
  survey->mixed = survey->origin == NO_ORIGIN && own->apex_face && !survey->starts;
  if (survey->mixed) survey->origin = own->upwind_origin;
  if (!pose(self, survey, problem))
    announce(self, cell, survey, NULL);
  else if (++self->count == LANES)
    solve_in_hand(self);
}

static void fetch_ahead(const Raiser *self, LocalIndex cell) {
  const Mosaic *mosaic = self->field->mosaic;
  const Fragment *fragment = mosaic->fragments + mosaic->first_fragment[cell];
  for (LocalIndex side = fragment->first_side;
       side < fragment->first_side + 3 && side < mosaic->side_count; side++) {
    __builtin_prefetch(inflows_profile(&self->field->inflows, side).pieces);
    __builtin_prefetch(mosaic->sides + side);
  }
  __builtin_prefetch(mosaic->numbers + fragment->ground + FRAME_NUMBERS);
  __builtin_prefetch(self->domain->corner + (size_t)cell * self->domain->faces + 1);
  __builtin_prefetch(self->domain->neighbour + (size_t)cell * self->domain->faces);
  __builtin_prefetch(self->field->values + (size_t)cell * self->field->tables.nodes, 1);
}

Status raise_cells(TimeField *field) {
  SCRATCH(scratch);
  Raiser self = {field, field->domain, .per_face = field->tables.face_nodes};
  const Status prepared = prepare(&scratch, &self);
  TRY_ALL(field->domain->comm, prepared);
  TRY(prepared);
  while (agenda_next_round(&self.agenda, self.post.status)) {
    for (size_t i = 0; i < self.agenda.taken_count; i++)
      fetch_ahead(&self, self.agenda.taken[i].item);
    for (size_t i = 0; i < self.agenda.taken_count; i++) visit(&self, self.agenda.taken[i].item);
    solve_in_hand(&self);
    post_deliver(&self.post, receive, &self);
  }
  return self.agenda.status;
}
