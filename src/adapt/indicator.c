#include "adapt/indicator.h"

#include "adapt/kinks.h"
#include "mesh/geometry.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

enum { BATCH = 128, RESULTS = 3 };

struct Sensing {
  TraceTable table;
  Sampler *hamiltonian; /* H, dH/dpx and dH/dpy */
  HamiltonianKind kind;
  bool uniform; /* H does not depend on the place */
};

/* What a cell tells its neighbours. */
typedef struct {
  Traces traces;
  Flow flow; /* at its centre and mean gradient */
  bool live;
} Sample;

typedef struct {
  Sensing *sensing;
  Observed observed;
  const Domain *domain;
  Sample *samples;
  Indicator *indicators;
  LocalIndex *cells, count; /* those that are not frozen */
} Survey;

Status sensing_create(Pool *pool, const Fields *fields, Expr hamiltonian, HamiltonianKind kind,
                      const Basis *basis, Sensing **created) {
  ExprGraph *graph = fields_graph(fields);
  ALLOCATE(pool, *created, 1);
  Sensing *sensing = *created;
  const Expr h = expr_without(graph, hamiltonian, USES_HESSIAN | USES(VARIABLE_GRADIENT_FLOOR));
  const Expr results[RESULTS] = {h, expr_derivative(graph, h, VARIABLE_PX),
                                 expr_derivative(graph, h, VARIABLE_PY)};
  if (results[1] == EXPR_NONE || results[2] == EXPR_NONE) return STATUS_INPUT;
  sensing->kind = kind;
  sensing->uniform = !(expr_variables(graph, h) & (USES_PLACE | USES(VARIABLE_PHI)));
  TRY(trace_table_create(basis, &sensing->table));
  return sampler_create(pool, fields, (ExprList){RESULTS, results}, &sensing->hamiltonian);
}

static Point centre_of(const Domain *domain, LocalIndex cell) {
  return point_mean(domain->corner + (size_t)cell * domain->faces, domain->faces);
}

/* Completes each of at most BATCH flows from its gradient, at the centre of its cell. */
static void evaluate_flows(const Survey *survey, int count, const LocalIndex *cells, Flow *flows) {
  Point centres[BATCH] = {0};
  Label regions[BATCH] = {0};
  double px[BATCH] = {0}, py[BATCH] = {0}, phi[BATCH] = {0}, results[RESULTS * BATCH];
  for (int i = 0; i < count; i++) {
    px[i] = flows[i].gradient.x;
    py[i] = flows[i].gradient.y;
    if (survey->sensing->uniform) continue;
    centres[i] = centre_of(survey->domain, cells[i]);
    regions[i] = survey->domain->region[cells[i]];
    phi[i] = survey->observed.state[space_index(survey->observed.space, cells[i], 0)];
  }
  const SolutionValues solution = {{[VARIABLE_PX] = px, [VARIABLE_PY] = py, [VARIABLE_PHI] = phi}};
  sampler_run_on_solution(survey->sensing->hamiltonian, survey->observed.time, count, centres,
                          regions, solution, results);
  for (int i = 0; i < count; i++) {
    const Point velocity = {results[count + i], results[2 * count + i]};
    if (!isfinite(results[i] + velocity.x + velocity.y)) continue;
    flows[i].h = results[i];
    flows[i].velocity = velocity;
  }
}

static void sample_batch(const Survey *survey, const LocalIndex *cells, int count) {
  Flow flows[BATCH];
  const Observed *observed = &survey->observed;
  for (int i = 0; i < count; i++) {
    Traces *traces = &survey->samples[cells[i]].traces;
    flows[i] = (Flow){
        .gradient = observed->function.at
                        ? traces_of_function(observed->function, survey->domain, cells[i], traces)
                        : traces_in_cell(&survey->sensing->table, observed->space, observed->state,
                                         cells[i], traces)};
  }
  evaluate_flows(survey, count, cells, flows);
  for (int i = 0; i < count; i++) survey->samples[cells[i]].flow = flows[i];
}

/* From the centre of a cell to the middle of a face; this also serves across a periodic seam. */
static Point way_to_face(const Domain *domain, LocalIndex cell, int face) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  if (domain->shape == SHAPE_SEGMENT) return (Point){(face - 0.5) * (corner[1].x - corner[0].x), 0};
  const Point from = corner[face], to = corner[face == 2 ? 0 : face + 1],
              opposite = corner[face == 0 ? 2 : face - 1];
  return (Point){(from.x + to.x - 2 * opposite.x) * (1.0 / 6),
                 (from.y + to.y - 2 * opposite.y) * (1.0 / 6)};
}

/* `face` is -1 for the cell itself. */
static Point way_across(const Domain *domain, LocalIndex cell, int face) {
  if (face < 0) return (Point){0, 0};
  const size_t slot = (size_t)cell * domain->faces + face;
  return point_difference(
      way_to_face(domain, cell, face),
      way_to_face(domain, domain->neighbour[slot], domain->neighbour_face[slot]));
}

/* Where characteristics would enter through a wall without data, a fan opens as if the wall were a
 * mirror. Returns the speed at which they enter, and adds to the error. */
static double look_at_wall(const Survey *survey, Side wall, double *error) {
  const Sample *own = survey->samples + wall.cell;
  if (survey->observed.has_data && survey->observed.has_data(survey->observed.walls, wall))
    return 0;
  const double entering = -point_dot(own->flow.velocity, face_shape(survey->domain, wall).normal);
  if (!(entering > 0)) return 0;
  Traces mirrored = own->traces;
  for (int point = 0; point < TRACE_POINTS; point++) {
    mirrored.value[wall.face][point] = own->traces.value[wall.face][TRACE_POINTS - 1 - point];
    mirrored.slope[wall.face][point] = own->traces.slope[wall.face][TRACE_POINTS - 1 - point];
  }
  *error += entering / sqrt(point_dot(own->flow.velocity, own->flow.velocity)) *
            error_at_face(&survey->sensing->table, &own->traces, wall.face, &mirrored, wall.face,
                          survey->indicators[wall.cell].size);
  return entering;
}

static bool changes_sign(const Survey *survey, LocalIndex cell) {
  const Domain *domain = survey->domain;
  const Traces *own = &survey->samples[cell].traces;
  const bool positive = own->value[0][0] > 0;
  for (int face = 0; face < domain->faces; face++) {
    const size_t slot = (size_t)cell * domain->faces + face;
    const Sample *other =
        domain->neighbour[slot] == NO_NEIGHBOUR ? NULL : survey->samples + domain->neighbour[slot];
    for (int point = 0; point < TRACE_POINTS; point++)
      if ((own->value[face][point] > 0) != positive ||
          (other && other->live &&
           (other->traces.value[domain->neighbour_face[slot]][point] > 0) != positive))
        return true;
  }
  return false;
}

/* Also notes the cell's error. */
static Pair compare_with_neighbours(const Survey *survey, LocalIndex cell) {
  const Domain *domain = survey->domain;
  const Sample *own = survey->samples + cell;
  Indicator *indicator = survey->indicators + cell;
  const Flow *flows[1 + TRACE_FACES] = {&own->flow};
  int faces[1 + TRACE_FACES] = {-1}, count = 1, first = 0, second = 0;
  double error = 0, widest = 0;
  for (int face = 0; face < domain->faces; face++) {
    const size_t slot = (size_t)cell * domain->faces + face;
    if (domain->neighbour[slot] == NO_NEIGHBOUR) {
      indicator->opening += (float)look_at_wall(survey, (Side){cell, face}, &error);
      continue;
    }
    const Sample *other = survey->samples + domain->neighbour[slot];
    if (!other->live) continue;
    error += error_at_face(&survey->sensing->table, &own->traces, face, &other->traces,
                           domain->neighbour_face[slot], indicator->size);
    for (int i = 0; i < count; i++) {
      const Point change = point_difference(other->flow.gradient, flows[i]->gradient);
      if (point_dot(change, change) <= widest) continue;
      widest = point_dot(change, change);
      first = i;
      second = count;
    }
    flows[count] = &other->flow;
    faces[count++] = face;
  }
  indicator->error = (float)(count > 1 ? error / (count - 1) : 0);
  return (Pair){{flows[first], flows[second]},
                .way = point_difference(way_across(domain, cell, faces[second]),
                                        way_across(domain, cell, faces[first]))};
}

static void judge_batch(const Survey *survey, const LocalIndex *cells, int count) {
  const Sensing *sensing = survey->sensing;
  const double *troubled = survey->observed.troubled;
  Pair pairs[BATCH];
  Flow frozen[2][BATCH];
  for (int i = 0; i < count; i++) {
    pairs[i] = compare_with_neighbours(survey, cells[i]);
    survey->indicators[cells[i]].crossed = changes_sign(survey, cells[i]);
    for (int side = 0; side < 2; side++) frozen[side][i] = *pairs[i].flow[side];
  }
  for (int side = 0; side < 2 && !sensing->uniform; side++)
    evaluate_flows(survey, count, cells, frozen[side]);
  for (int i = 0; i < count; i++) {
    for (int side = 0; side < 2; side++) pairs[i].frozen[side] = frozen[side] + i;
    judge_flow(pairs + i, sensing->table.degree, sensing->kind, troubled && troubled[cells[i]] != 0,
               survey->indicators + cells[i]);
    if (survey->observed.cut && survey->observed.cut[cells[i]])
      judge_cut(&survey->samples[cells[i]].flow, sensing->table.degree,
                survey->indicators + cells[i]);
  }
}

static Indicator measure_cell(const Domain *domain, LocalIndex cell) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  if (domain->shape == SHAPE_SEGMENT) {
    const float length = (float)(corner[1].x - corner[0].x);
    return (Indicator){.size = length, .height = {log2f(length)}, .life = INFINITY};
  }
  const double area = twice_area(corner[0], corner[1], corner[2]);
  const double cut = squared_distance(corner[0], corner[1]);
  const double kept =
      larger(squared_distance(corner[1], corner[2]), squared_distance(corner[2], corner[0]));
  const double made =
      larger(cut / 4, squared_distance(corner[2], point_middle(corner[0], corner[1])));
  return (Indicator){.size = (float)sqrt(area),
                     .height = {log2f((float)(area / sqrt(larger(cut, kept)))),
                                log2f((float)(area / 2 / sqrt(larger(kept, made))))},
                     .life = INFINITY};
}

static Status prepare(Pool *pool, Survey *survey) {
  const Domain *domain = survey->domain;
  ALLOCATE(pool, survey->samples, domain->owned + domain->ghosts);
  ALLOCATE(pool, survey->cells, domain->owned);
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    survey->indicators[cell] = measure_cell(domain, cell);
    survey->samples[cell].live = is_live(survey->observed, cell);
    if (survey->samples[cell].live) survey->cells[survey->count++] = cell;
  }
  return STATUS_OK;
}

static void in_batches(const Survey *survey,
                       void (*work)(const Survey *, const LocalIndex *, int)) {
  for (LocalIndex done = 0; done < survey->count; done += BATCH)
    work(survey, survey->cells + done, survey->count - done < BATCH ? survey->count - done : BATCH);
}

Status sense_cells(Sensing *sensing, Observed observed, Indicator *indicators) {
  SCRATCH(scratch);
  const Domain *domain = observed.space->domain;
  Survey survey = {sensing, observed, domain, .indicators = indicators};
  TRY_ALL(domain->comm, prepare(&scratch, &survey));
  in_batches(&survey, sample_batch);
  TRY(halo_pattern_mirror(domain, survey.samples, sizeof(Sample)));
  in_batches(&survey, judge_batch);
  pool_clear(&scratch);
  return spread_kinks(domain, indicators);
}
