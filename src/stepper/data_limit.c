#include "stepper/data_limit.h"

#include "base/hash.h"
#include "scheme/constants.h"
#include "space/sampler.h"

#include <math.h>

/* In steps. A switch is crossed in the shortest span. */
static const double LONGEST_SPAN = 16, SHORTEST_SPAN = 1e-7;
static const double TIME_ROUND_OFF = 1e-14;

enum {
  DENSE_SAMPLES = 256, /* in a span, of a term in t alone */
  SPARSE_SAMPLES = 6,  /* of a formula at many places */
  PLACES = 256,
  SPARED_PLACES = 3, /* a jump or a kink that travels is always passing some place */
  BISECTIONS = 4,
  NEAREST_OCTAVE = -12, /* a formula's size is sought from 2^this steps away */
  FARTHEST_OCTAVE = 6
};

/* This rank's share of some points spread over the mesh. */
typedef struct {
  int count;
  Point points[PLACES];
  Label numbers[PLACES];
  GlobalId ids[PLACES];
  Fields *fields; /* at these points, by their numbers */
} Places;

typedef struct {
  Sampler *sampler;
  const Places *places;
  int samples, spared;
  double size; /* the largest that this search has seen */
} Signal;

struct DataLimit {
  ExprGraph *graph;
  MPI_Comm comm;
  double cfl;
  int spared_places;
  Places one_place, many_places;
  int count;
  size_t capacity;
  Signal *signals;
  double solution[VARIABLE_PHI + 1][PLACES]; /* made-up values of the right sizes */
  bool warned;
};

static Status choose_places(Pool *pool, Discretisation on, GlobalId most, Places *places) {
  const Domain *domain = on.space->domain;
  Label regions[PLACES] = {0};
  const GlobalId spacing = domain->global_cells / most + 1;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const GlobalId id = domain->id[cell];
    if (id % spacing != 0) continue;
    const CellMap map = cell_map(domain, cell);
    const Point inside = {fabs(hash_scatter(id, VARIABLE_X)) / 2,
                          shape_dimension(domain->shape) > 1 ? 1.0 / 3 : 0};
    places->points[places->count] = cell_map_point(&map, inside);
    regions[places->count] = domain->region[cell];
    places->numbers[places->count] = (Label)places->count;
    places->ids[places->count++] = id;
  }
  return fields_at_points(pool, on.fields, places->count, places->points, regions, &places->fields);
}

static Status add_signal(Pool *pool, DataLimit *limit, Expr formula) {
  const VariableSet used = expr_variables(limit->graph, formula);
  if (!(used & USES(VARIABLE_T))) return STATUS_OK;
  RESERVE(pool, limit->signals, limit->capacity, limit->count + 1);
  Signal *signal = &limit->signals[limit->count++];
  *signal = used == USES(VARIABLE_T)
                ? (Signal){.places = &limit->one_place, .samples = DENSE_SAMPLES}
                : (Signal){.places = &limit->many_places,
                           .samples = SPARSE_SAMPLES,
                           .spared = limit->spared_places};
  return sampler_create(pool, signal->places->fields, (ExprList){1, &formula}, &signal->sampler);
}

static Status add_terms_in_time(Pool *pool, DataLimit *limit, Expr formula) {
  if (formula == EXPR_NONE) return STATUS_OK;
  ExprList terms;
  TRY(expr_largest_parts(pool, limit->graph, (ExprList){1, &formula}, USES(VARIABLE_T), false,
                         &terms));
  for (int i = 0; i < terms.count; i++) TRY(add_signal(pool, limit, terms.items[i]));
  return STATUS_OK;
}

/* A wave that enters at a wall is no faster than the step, if the mesh can hold it. So of the walls
 * only the terms in t alone count. */
Status data_limit_create(Pool *pool, Discretisation on, double cfl, DataLimit **created) {
  const Equation *equation = on.equation;
  const Domain *domain = on.space->domain;
  DataLimit *limit;
  ALLOCATE(pool, limit, 1);
  *created = limit;
  *limit = (DataLimit){.graph = equation->graph,
                       .comm = domain->comm,
                       .cfl = cfl,
                       .spared_places = domain->global_cells > PLACES ? SPARED_PLACES : 1};
  TRY(choose_places(pool, on, 1, &limit->one_place));
  TRY(choose_places(pool, on, PLACES, &limit->many_places));
  TRY(add_terms_in_time(pool, limit, equation->hamiltonian));
  TRY(add_terms_in_time(pool, limit, equation->obstacle));
  TRY(add_terms_in_time(pool, limit, equation->target));
  for (int i = 0; i < equation->boundary_count; i++)
    TRY(add_terms_in_time(pool, limit, equation->boundaries[i].value));
  const Expr first_order = expr_without(equation->graph, equation->hamiltonian,
                                        USES_HESSIAN | USES(VARIABLE_GRADIENT_FLOOR));
  if (first_order == EXPR_NONE) return STATUS_INPUT;
  TRY(add_signal(pool, limit, first_order));
  if (equation->target != EXPR_NONE) TRY(add_signal(pool, limit, equation->target));
  return equation->obstacle == EXPR_NONE ? STATUS_OK : add_signal(pool, limit, equation->obstacle);
}

static void sample(const DataLimit *limit, Signal *signal, double time, double values[PLACES]) {
  const Places *places = signal->places;
  const SolutionValues solution = {{limit->solution[0], limit->solution[1], limit->solution[2]}};
  sampler_run_on_solution(signal->sampler, time, places->count, places->points, places->numbers,
                          solution, values);
  for (int i = 0; i < places->count; i++)
    if (isfinite(values[i])) signal->size = fmax(signal->size, fabs(values[i]));
}

/* Collective. The samples are irregular, so that no period can hide between them. A place at which
 * the formula is never a number has no say. */
static bool is_resolved(const DataLimit *limit, Signal *signal, double start, double span) {
  const int count = signal->places->count;
  double node[3][PLACES], values[PLACES], miss[PLACES] = {0};
  for (int i = 0; i < 3; i++) sample(limit, signal, start + span * i / 2, node[i]);
  for (int s = 0; s < signal->samples; s++) {
    const double at = (s + fabs(hash_scatter(s, VARIABLE_T))) / signal->samples;
    sample(limit, signal, start + span * at, values);
    for (int i = 0; i < count; i++) {
      const double parabola = (1 - at) * ((1 - 2 * at) * node[0][i] + 4 * at * node[1][i]) +
                              at * (2 * at - 1) * node[2][i];
      if (isfinite(values[i]))
        miss[i] = fmax(miss[i], isfinite(parabola) ? fabs(values[i] - parabola) : INFINITY);
    }
  }
  MPI_Comm comm = limit->comm;
  MPI_Allreduce(MPI_IN_PLACE, &signal->size, 1, MPI_DOUBLE, MPI_MAX, comm);
  const double allowed = DATA_TOLERANCE * pow(limit->cfl, 3) * signal->size;
  int missed = 0;
  for (int i = 0; i < count; i++) missed += miss[i] > allowed;
  MPI_Allreduce(MPI_IN_PLACE, &missed, 1, MPI_INT, MPI_SUM, comm);
  return missed <= signal->spared;
}

/* The tail of a pulse changes quickly, but is nothing beside the pulse. */
static void find_size_nearby(const DataLimit *limit, Signal *signal, Moment now) {
  double values[PLACES];
  for (int octave = NEAREST_OCTAVE; octave <= FARTHEST_OCTAVE; octave++) {
    sample(limit, signal, now.time + ldexp(now.step, octave), values);
    sample(limit, signal, fmax(0, now.time - ldexp(now.step, octave)), values);
  }
}

/* Collective. At most `span`; 0 if even the shortest is not resolved. */
static double resolved_span(const DataLimit *limit, Signal *signal, Moment now, double span,
                            double shortest) {
  signal->size = 0;
  if (is_resolved(limit, signal, now.time, span)) return span;
  find_size_nearby(limit, signal, now);
  do {
    span /= 2;
    if (span < shortest / 2) return 0;
  } while (!is_resolved(limit, signal, now.time, span));
  double more = span;
  for (int i = 0; i < BISECTIONS && span < now.step; i++) {
    more /= 2;
    if (is_resolved(limit, signal, now.time, span + more)) span += more;
  }
  return span;
}

double data_limit_horizon(DataLimit *limit, Moment now) {
  if (limit->count == 0 || !isfinite(now.step)) return INFINITY;
  for (int variable = 0; variable <= VARIABLE_PHI; variable++)
    for (int i = 0; i < limit->many_places.count; i++)
      limit->solution[variable][i] = hash_scatter(limit->many_places.ids[i], variable) *
                                     (variable == VARIABLE_PHI ? now.amplitude : now.gradient);
  const double shortest = fmax(SHORTEST_SPAN * now.step, TIME_ROUND_OFF * now.time);
  double span = LONGEST_SPAN * now.step;
  for (Signal *signal = limit->signals; signal < limit->signals + limit->count; signal++) {
    const double resolved = resolved_span(limit, signal, now, span, shortest);
    if (resolved > 0 || is_resolved(limit, signal, now.time + shortest, shortest)) {
      span = fmax(resolved, shortest);
    } else if (!limit->warned) {
      notice("near t = %g a formula changes with t faster than any step can follow", now.time);
      limit->warned = true;
    }
  }
  return now.time + span;
}
