#include "gis/map.h"

#include "gis/gdal.h"
#include "gis/raster_box.h"
#include "gis/raster_source.h"
#include "gis/shapes.h"

#include <math.h>

/* How far lengths on the map may differ from those on the ground before that is said. */
static const double TOLERATED_DISTORTION = 0.01;

typedef struct {
  const char *path;
  Crs crs;
} Witness;

/* Of all the files that have a system: the mesh's, and the first of each kind. */
typedef struct {
  Pool *pool;
  Witness mesh, projected, in_degrees;
} Survey;

static void enter(Survey *survey, Witness witness) {
  Witness *first = witness.crs.in_degrees ? &survey->in_degrees : &survey->projected;
  const bool surer = witness.crs.in_degrees && first->crs.doubtful && !witness.crs.doubtful;
  if (witness.crs.wkt && (!first->path || surer)) *first = witness;
}

static Status survey_raster(Survey *survey, RasterFile raster) {
  SCRATCH(scratch);
  RasterSource source;
  char *wkt = NULL;
  if (!raster.file.path) return STATUS_OK;
  TRY(raster_source_peek(&scratch, &raster, &source));
  if (source.crs.wkt) TRY(pool_format(survey->pool, &wkt, "%s", source.crs.wkt));
  source.crs.wkt = wkt;
  enter(survey, (Witness){raster.file.path, source.crs});
  return STATUS_OK;
}

static Status survey_shapes(Survey *survey, DataFile file, Wanted wanted) {
  Witness witness = {.path = file.path};
  if (file.path) TRY(shapes_read_crs(survey->pool, file, wanted, &witness.crs));
  enter(survey, witness);
  return STATUS_OK;
}

static Status survey_field(Survey *survey, const Case *problem, const CaseField *field) {
  char key[MESSAGE_SIZE];
  snprintf(key, sizeof key, "fields.%s", field->name);
  TRY_AT(case_place(problem, key),
         field->kind == FIELD_RASTER
             ? survey_raster(survey, field->data)
             : survey_shapes(survey, field->data.file,
                             field->kind == FIELD_POLYGON ? WANT_AREA : WANT_EDGES));
  return STATUS_OK;
}

static Status survey_mesh(Survey *survey, const CaseMesh *mesh) {
  TRY(survey_raster(survey, (RasterFile){.file = mesh->raster.file}));
  TRY(survey_shapes(survey, mesh->outline, WANT_AREA));
  survey->mesh = survey->projected.path ? survey->projected : survey->in_degrees;
  return STATUS_OK;
}

/* Rasters come first, since they alone lose something by being transformed. */
static Status survey_inputs(Survey *survey, const Case *problem) {
  const CaseOutput *output = &problem->output;
  TRY_AT(case_place(problem, "mesh"), survey_mesh(survey, &problem->mesh));
  for (int rasters = 1; rasters >= 0; rasters--)
    for (int i = 0; i < problem->field_count; i++)
      if ((problem->fields[i].kind == FIELD_RASTER) == rasters)
        TRY(survey_field(survey, problem, problem->fields + i));
  TRY_AT(case_place(problem, "output.grid"),
         survey_raster(survey, (RasterFile){.file = output->grid.like}));
  for (int i = 0; i < problem->source_count; i++)
    TRY_AT(problem->sources[i].place, survey_shapes(survey, problem->sources[i].file, WANT_POINTS));
  TRY(survey_shapes(survey, (DataFile){output->probes, NULL, problem->inputs}, WANT_POINTS));
  return survey_shapes(survey, (DataFile){output->paths, NULL, problem->inputs}, WANT_POINTS);
}

/* Gives the mesh its box: the true one, or the one around an outline. */
static Status bound_mesh(CaseMesh *mesh) {
  SCRATCH(scratch);
  if (mesh->raster.file.path) return raster_box(mesh);
  if (!mesh->outline.path) return STATUS_OK;
  Polygon polygon;
  TRY(shapes_read_edges(&scratch, mesh->outline, WANT_AREA, 0, &polygon));
  mesh->low = mesh->high = polygon.edges[0][0];
  for (int i = 0; i < polygon.count; i++) {
    const Point at = polygon.edges[i][0];
    mesh->low = (Point){fmin(mesh->low.x, at.x), fmin(mesh->low.y, at.y)};
    mesh->high = (Point){fmax(mesh->high.x, at.x), fmax(mesh->high.y, at.y)};
  }
  return STATUS_OK;
}

/* For a mesh in degrees, while the case has no system yet. */
static Status choose_projection(Pool *pool, CaseMesh mesh, Witness witness, Crs *crs) {
  const char *code;
  mesh.raster.has_box = false;
  if (!gdal_is_available())
    FAIL(STATUS_INPUT, "%s: is in degrees, which are no lengths; to project it, " GDAL_REMEDY,
         witness.path);
  TRY(bound_mesh(&mesh));
  const Point centre = {(mesh.low.x + mesh.high.x) / 2, (mesh.low.y + mesh.high.y) / 2};
  TRY(crs_suiting(pool, witness.crs.wkt, centre, &code));
  return crs_parse(pool, code, crs);
}

static Status refuse_degrees(Witness witness) {
  status_set_message(
      "%s: is in degrees of longitude and latitude, which %s; name the system that "
      "the mesh is in, as in `crs: EPSG:32610`, or take the mesh from a raster or an "
      "outline; if these numbers are no degrees, give `crs: none`",
      witness.path, witness.crs.doubtful ? "are taken as lengths here" : "are no lengths");
  if (!witness.crs.doubtful) return STATUS_INPUT;
  notice("%s", status_message());
  return STATUS_OK;
}

static Status read_given_system(Pool *pool, const char *text, Crs *crs) {
  TRY(crs_parse(pool, text, crs));
  if (crs->wkt && !crs->in_degrees) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "this system does not measure lengths on a map; give a projected one such as EPSG:32610, or "
       "remove the key");
}

static Status choose_system(Pool *pool, Case *problem) {
  Survey survey = {.pool = pool};
  TRY(survey_inputs(&survey, problem));
  Crs crs = survey.projected.crs;
  if (problem->crs)
    TRY_AT(case_place(problem, "crs"), read_given_system(pool, problem->crs, &crs));
  else if (survey.mesh.crs.in_degrees && !crs.wkt)
    TRY(choose_projection(pool, problem->mesh, survey.mesh, &crs));
  if (!crs.wkt && survey.in_degrees.path) return refuse_degrees(survey.in_degrees);
  problem->inputs->crs = crs.wkt;
  if (!survey.mesh.crs.in_degrees) return STATUS_OK;
  problem->inputs->typed_crs = survey.mesh.crs.wkt;
  if (!problem->crs)
    notice("%s: is in degrees, so the case is solved in %s, whose x and y the formulas use; `crs` "
           "chooses another system",
           survey.mesh.path, crs_name(crs.wkt).text);
  return STATUS_OK;
}

static void report_distortion(const char *crs, const CaseMesh *mesh) {
  const Point corners[] = {
      mesh->low, mesh->high, {mesh->low.x, mesh->high.y}, {mesh->high.x, mesh->low.y}};
  double worst = 1;
  for (int i = 0; i < COUNT_OF(corners); i++) {
    double scale;
    if (crs_scale(crs, corners[i], &scale) == STATUS_OK && fabs(scale - 1) > fabs(worst - 1))
      worst = scale;
  }
  if (fabs(worst - 1) > TOLERATED_DISTORTION)
    notice("in %s, lengths on this mesh are up to %.3g times those on the ground, and travel times "
           "with them; choose a system that suits the place with `crs`",
           crs_name(crs).text, worst);
}

Status map_settle(Pool *pool, Case *problem) {
  const InputContext *inputs = problem->inputs;
  CaseMesh *mesh = &problem->mesh;
  if (!inputs->ignores_crs) TRY(choose_system(pool, problem));
  TRY_AT(case_place(problem, "mesh"), bound_mesh(mesh));
  if (inputs->crs && gdal_is_loaded() && mesh->high.x > mesh->low.x)
    report_distortion(inputs->crs, mesh);
  for (int i = 0; i < problem->source_count; i++) {
    FrontSource *source = problem->sources + i;
    if (source->kind == SOURCE_AT)
      TRY(shapes_adopt_typed(source->place, inputs, 1, &source->point));
  }
  if (!problem->stop.at_point) return STATUS_OK;
  return shapes_adopt_typed(case_place(problem, "stop.at"), inputs, 1, &problem->stop.point);
}
