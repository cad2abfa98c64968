#include "edit/sources/point_source.h"

#include "parallel/agree.h"

#include <string.h>

/* In sizes of the source's cell. A front is grown when it is this wide, or has gone this far. */
static const double GROWN_WIDTH = 5, FARTHEST = 32;
static const double STRIDE = 0.25; /* in following it to where it is grown */

/* The error of a grown front, for an adapted mesh: in sizes if something was in its way; else in
 * extents, over the squared variation of H; and in sizes, that of a polynomial through it. */
static const double ERROR_IF_HINDERED = 0.02, ERROR_PER_VARIATION = 0.05, ERROR_OF_CONE = 0.1;

static const double INSET = 1e-7;    /* takes a source on a face into its cell */
static const double TOUCHING = 1e-9; /* of a cell: a point so far outside is still in it */
static const double FIRST_SPAN = 1e-9, LONGEST_SPAN = 1e15;
enum { MOST_SPANS = 2000 };

Status surroundings_create(Pool *pool, const Editor *editor, Surroundings *around) {
  const Shape shape = editor->domain->shape;
  Sampler *hamiltonian;
  TRY(sampler_create(pool, editor->on.fields, (ExprList){1, &editor->on.equation->hamiltonian},
                     &hamiltonian));
  *around = (Surroundings){.editor = editor,
                           .nodal = &editor->nodal,
                           .domain = editor->domain,
                           .fine = compass_create(hamiltonian, shape, MOST_DIRECTIONS),
                           .coarse = compass_create(hamiltonian, shape, COARSE_DIRECTIONS)};
  return STATUS_OK;
}

Status surroundings_attach(Pool *mesh_pool, Surroundings *around) {
  return nearby_create(mesh_pool, around->domain, &around->editor->distances.images,
                       &around->nearby);
}

Point cell_middle(const Domain *domain, LocalIndex cell) {
  return point_mean(domain->corner + (size_t)cell * domain->faces, domain->faces);
}

Site site_in_cell(const Domain *domain, LocalIndex cell, Point point) {
  return (Site){point_between(point, cell_middle(domain, cell), INSET), domain->region[cell]};
}

void share_from_owner(const Domain *domain, void *doubles, size_t bytes) {
  MPI_Allreduce(MPI_IN_PLACE, doubles, (int)(bytes / sizeof(double)), MPI_UINT64_T, MPI_BOR,
                domain->comm);
}

bool cell_holds(const Domain *domain, LocalIndex cell, Point point) {
  for (int face = 0; face < domain->faces; face++) {
    const FaceShape shape = face_shape(domain, (Side){cell, face});
    const Point offset = point_difference(point, face_point(domain, (Side){cell, face}, 0));
    if (point_dot(offset, shape.normal) > TOUCHING * shape.height + point_round_off(point))
      return false;
  }
  return true;
}

typedef struct {
  const Surroundings *around;
  PointSource *source;
  double speed; /* of source->cell, or negative */
} Claim;

static void claim_source(void *context, LocalIndex cell, Point centre) {
  Claim *claim = context;
  const Domain *domain = claim->around->domain;
  PointSource *source = claim->source;
  if (centre.x != source->point.x || centre.y != source->point.y ||
      !cell_holds(domain, cell, centre))
    return;
  double speeds[COARSE_DIRECTIONS];
  compass_speeds(&claim->around->coarse, site_in_cell(domain, cell, centre), source->time, speeds);
  const double speed = compass_largest(&claim->around->coarse, speeds);
  if (speed < claim->speed ||
      (speed == claim->speed && domain->id[cell] > domain->id[source->cell]))
    return;
  claim->speed = speed;
  source->cell = cell;
}

/* A point on the border of two media belongs to the faster. */
Status point_source_locate(const Surroundings *around, PointSource *source) {
  const Domain *domain = around->domain;
  Claim claim = {around, source, -1};
  source->cell = -1;
  source->located = true;
  const double slack =
      TOUCHING * point_distance(domain->low, domain->high) + point_round_off(source->point);
  nearby_visit(&around->nearby, source->point, slack, claim_source, &claim);
  double fastest;
  MPI_Allreduce(&claim.speed, &fastest, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  if (fastest < 0)
    FAIL(STATUS_INPUT,
         "%s: the source (%.12g, %.12g) is outside the mesh, which lies within [%.12g, %.12g] x "
         "[%.12g, %.12g]; move or remove it",
         source->place, source->point.x, source->point.y, domain->low.x, domain->high.x,
         domain->low.y, domain->high.y);
  GlobalId own = claim.speed == fastest ? domain->id[source->cell] : INT64_MAX, least;
  MPI_Allreduce(&own, &least, 1, MPI_INT64_T, MPI_MIN, domain->comm);
  if (own != least) source->cell = -1;
  return STATUS_OK;
}

/* What the rank of a source finds by following the front with the H of that point. */
typedef struct {
  double obstacle, size, grown, extent, width, variation;
  double speeds[COARSE_DIRECTIONS]; /* halfway to being grown */
} Forecast;

static void follow_front(const Compass *compass, Site site, double start, Forecast *forecast) {
  double reach[COARSE_DIRECTIONS] = {0}, more[COARSE_DIRECTIONS], travelled = 0;
  double span = FIRST_SPAN * fmax(start, 1), time = start;
  forecast->grown = start;
  for (int i = 0; i < MOST_SPANS && span < LONGEST_SPAN; i++) {
    compass_reach(compass, site, (double[]){time, time + span}, STRIDE * forecast->size, more);
    const double stride = compass_largest(compass, more) / forecast->size;
    if (stride > 2 * STRIDE) {
      span /= 2;
      continue;
    }
    for (int j = 0; j < compass->count; j++) reach[j] += more[j];
    time += span;
    travelled += stride;
    if (stride > 0) forecast->grown = time;
    forecast->extent = fmax(forecast->extent, compass_largest(compass, reach));
    forecast->width = compass_width(compass, reach);
    if (forecast->width >= GROWN_WIDTH * forecast->size || travelled >= FARTHEST) return;
    if (stride < STRIDE) span *= 2;
  }
}

/* The largest change of H on two rings around the source, as a part of its value there. */
static double variation_around(const Surroundings *around, Site site, double time,
                               const Forecast *forecast) {
  const Compass *compass = &around->coarse;
  double most = 0;
  for (int i = 0; i < 2 * compass->count; i++) {
    const double radius = forecast->extent / (1 + i % 2);
    const Point at = {site.point.x + radius * compass->px[i / 2],
                      site.point.y + radius * compass->py[i / 2]};
    const Domain *domain = around->domain;
    if (at.x < domain->low.x || at.x > domain->high.x || at.y < domain->low.y ||
        at.y > domain->high.y)
      continue;
    double change[COARSE_DIRECTIONS];
    compass_speeds(compass, (Site){at, site.region}, (time + forecast->grown) / 2, change);
    for (int j = 0; j < compass->count; j++) change[j] -= forecast->speeds[j];
    most = fmax(most, compass_largest(compass, change));
  }
  return most > 0 ? most / compass_largest(compass, forecast->speeds) : 0;
}

static Forecast make_forecast(const Surroundings *around, const PointSource *source, int halvings) {
  const Domain *domain = around->domain;
  const Site site = site_in_cell(domain, source->cell, source->point);
  Forecast forecast = {.size = ldexp(cell_size(domain, source->cell), -halvings)};
  if (around->nodal->obstacle)
    sampler_run(around->nodal->obstacle, source->time, 1, &source->point, &site.region,
                &forecast.obstacle);
  follow_front(&around->coarse, site, source->time, &forecast);
  compass_speeds(&around->coarse, site, (source->time + forecast.grown) / 2, forecast.speeds);
  if (around->accuracy.tolerance > 0)
    forecast.variation = variation_around(around, site, source->time, &forecast);
  return forecast;
}

typedef struct {
  const Surroundings *around;
  PointSource *source;
  const double *speeds;
} Survey;

/* A wall that has the source behind it hides what lies beyond. */
static double distance_to_hiding_wall(const Domain *domain, Side side, Point source) {
  if (domain->neighbour[(size_t)side.cell * domain->faces + side.face] != NO_NEIGHBOUR)
    return INFINITY;
  const FaceShape shape = face_shape(domain, side);
  const Point start = face_point(domain, side, 0), end = face_point(domain, side, 1);
  const Point offset = point_difference(source, start), along = point_difference(end, start);
  if (point_dot(offset, shape.normal) <= INSET * shape.height) return INFINITY;
  const double share_along = point_dot(offset, along) / (shape.length * shape.length);
  return point_distance(source, point_between(start, end, fmin(fmax(share_along, 0), 1)));
}

static bool differs_from_source(const Survey *survey, Site site) {
  const Compass *compass = &survey->around->coarse;
  double change[COARSE_DIRECTIONS];
  compass_speeds(compass, site, (survey->source->time + survey->source->grown) / 2, change);
  for (int i = 0; i < compass->count; i++) change[i] -= survey->speeds[i];
  return compass_largest(compass, change) >
         MOST_SPEED_CHANGE * compass_largest(compass, survey->speeds);
}

static void survey_cell(void *context, LocalIndex cell, Point centre) {
  const Survey *survey = context;
  const Nodal *nodal = survey->around->nodal;
  const Domain *domain = survey->around->domain;
  PointSource *source = survey->source;
  for (int face = 0; face < domain->faces; face++)
    source->radius =
        fmin(source->radius, distance_to_hiding_wall(domain, (Side){cell, face}, centre));
  Point points[MAX_LATTICE_NODES];
  double height[MAX_LATTICE_NODES] = {0};
  nodal_points(nodal, cell, points);
  nodal_clear_obstacle(nodal, source->time, cell, height);
  nodal_clear_obstacle(nodal, source->grown, cell, height);
  for (int node = 0; node < nodal->lattice.nodes; node++) {
    const double distance = point_distance(points[node], centre);
    if (distance < source->radius &&
        (height[node] > 0 || differs_from_source(survey, site_in_cell(domain, cell, points[node]))))
      source->radius = distance;
  }
}

void point_source_survey(const Surroundings *around, PointSource *source) {
  source->radius = source->widest;
  nearby_visit(&around->nearby, source->point, source->radius, survey_cell,
               &(Survey){around, source, source->speeds});
  MPI_Allreduce(MPI_IN_PLACE, &source->radius, 1, MPI_DOUBLE, MPI_MIN, around->domain->comm);
}

static Forecast plan_for_size(const Surroundings *around, int halvings, PointSource *source) {
  Forecast forecast = source->cell >= 0 ? make_forecast(around, source, halvings) : (Forecast){0};
  share_from_owner(around->domain, &forecast, sizeof forecast);
  source->size = forecast.size;
  source->grown = forecast.grown;
  source->widest = forecast.extent + 2 * YOUNG_MARGIN * forecast.size;
  memcpy(source->speeds, forecast.speeds, sizeof source->speeds);
  point_source_survey(around, source);
  return forecast;
}

static double error_of_youth(const PointSource *source, const Forecast *forecast) {
  return source->radius < source->widest
             ? ERROR_IF_HINDERED * forecast->size
             : ERROR_PER_VARIATION * forecast->extent * forecast->variation * forecast->variation;
}

/* Behind the front stays a kink at the distance that it had when it was grown, and no cell at the
 * front can be as large as that. So the youth is as long as the tolerance allows. */
Status point_source_plan(const Surroundings *around, PointSource *source) {
  const SourceAccuracy *accuracy = &around->accuracy;
  TRY(point_source_locate(around, source));
  Forecast forecast = plan_for_size(around, 0, source);
  if (forecast.obstacle > INSET * forecast.size)
    FAIL(STATUS_INPUT, "%s: the source (%.12g, %.12g) is inside the obstacle; move or remove it",
         source->place, source->point.x, source->point.y);
  if (!(forecast.width > 0))
    notice("warning: %s: no front grows from (%.12g, %.12g), since H gives it no speed there",
           source->place, source->point.x, source->point.y);
  if (accuracy->tolerance == 0) return STATUS_OK;
  for (int halvings = 1; halvings <= accuracy->most_halvings &&
                         error_of_youth(source, &forecast) > accuracy->tolerance;
       halvings++)
    forecast = plan_for_size(around, halvings, source);
  const double order = around->nodal->space->basis.degree + 1;
  source->finest =
      source->size * fmin(1, pow(accuracy->tolerance / (ERROR_OF_CONE * source->size), 1 / order));
  return STATUS_OK;
}
