#include "solver/inputs.h"

#include "base/hash.h"
#include "gis/map.h"
#include "output/folder.h"
#include "parallel/agree.h"
#include "parallel/distribute.h"
#include "parallel/shared_shapes.h"
#include "solver/edits.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

Status inputs_take_arrays(Solver *solver, hjdg_arrays arrays) {
  ALLOCATE(&solver->pool, solver->arrays, arrays.count);
  for (int i = 0; i < arrays.count; i++) {
    const hjdg_array *given = arrays.items + i;
    const bool lacks_values =
        comm_rank(solver->comm) == 0 && (!given->values || !given->rows || !given->columns);
    if (!given->name || lacks_values)
      FAIL(STATUS_INPUT, "array %d is empty or has no name; give it a name and values", i);
    char *name;
    TRY(pool_format(&solver->pool, &name, "%s", given->name));
    solver->arrays[solver->array_count++] =
        (NamedArray){name, (int64_t)given->rows, (int64_t)given->columns, given->values};
  }
  return STATUS_OK;
}

Status inputs_settle(Solver *solver) {
  MPI_Comm comm = solver->comm;
  Case *problem = &solver->problem;
  TRY_ON_ROOT(comm, map_settle(&solver->pool, problem));
  MPI_Bcast(problem->mesh.cells, 2, MPI_INT64_T, 0, comm);
  Point *const points[] = {&problem->mesh.low, &problem->mesh.high, &problem->stop.point};
  for (int i = 0; i < COUNT_OF(points); i++) MPI_Bcast(points[i], 2, MPI_DOUBLE, 0, comm);
  for (int i = 0; i < problem->source_count; i++)
    MPI_Bcast(&problem->sources[i].point, 2, MPI_DOUBLE, 0, comm);
  return STATUS_OK;
}

static Status read_points(Solver *solver, const char *key, const char *path, const char *noun,
                          PointList *list, Probes *probes) {
  const Domain *domain = &solver->domain;
  *probes = (Probes){0};
  *list = (PointList){0};
  if (!path) return STATUS_OK;
  TRY_AT(case_place(&solver->problem, key),
         shared_points_read(&solver->pool, solver->comm,
                            (DataFile){path, NULL, solver->problem.inputs}, WANT_POINTS,
                            shape_dimension(domain->shape), list));
  TRY(probes_locate(&solver->mesh_pool, solver_space(solver), list->count, list->points, probes));
  if (probes->first_outside == ALL_INSIDE) return STATUS_OK;
  const Point point = list->points[probes->first_outside];
  FAIL(STATUS_INPUT,
       "%s:%d: the %s (%.12g, %.12g) is outside the mesh, which lies within [%.12g, %.12g] x "
       "[%.12g, %.12g]; move or remove it",
       path, list->lines[probes->first_outside], noun, point.x, point.y, domain->low.x,
       domain->high.x, domain->low.y, domain->high.y);
}

static Status pack_names(Pool *pool, const PointList *list, Bytes *packed) {
  *packed = (Bytes){0};
  for (size_t i = 0, room = 0; list->names && i < (size_t)list->count; i++) {
    const char *name = list->names[i] ? list->names[i] : "";
    RESERVE(pool, packed->data, room, packed->size + strlen(name) + 1);
    packed->size = (size_t)(stpcpy(packed->data + packed->size, name) + 1 - packed->data);
  }
  return STATUS_OK;
}

Status solver_read_probes(Solver *solver) {
  PointList list;
  TRY(read_points(solver, "output.probes", solver->problem.output.probes, "probe", &list,
                  &solver->probes));
  return comm_agree(solver->comm, pack_names(&solver->pool, &list, &solver->probe_names));
}

Status solver_read_goals(Solver *solver, Probes *goals) {
  PointList list;
  return read_points(solver, "output.paths", solver->problem.output.paths, "goal", &list, goals);
}

typedef Status FileVisitor(void *context, const char *key, const char *path);

/* Those that a resumed run needs, and that a setting can name. Paths may be NULL. */
static Status visit_files(const Case *problem, FileVisitor *visit, void *context) {
  static const char *const kinds[] = {[FIELD_RASTER] = "raster",
                                      [FIELD_REGIONS] = "regions",
                                      [FIELD_DISTANCE] = "distance",
                                      [FIELD_POLYGON] = "polygon"};
  const CaseMesh *mesh = &problem->mesh;
  TRY(visit(context, mesh->outline.path ? "mesh.polygon" : "mesh", mesh->file));
  TRY(visit(context, "mesh.raster", mesh->raster.file.path));
  for (int i = 0; i < problem->field_count; i++) {
    const CaseField *field = problem->fields + i;
    char key[MESSAGE_SIZE];
    snprintf(key, sizeof key, "fields.%s.%s", field->name, kinds[field->kind]);
    TRY(visit(context, key, field->data.file.path));
    snprintf(key, sizeof key, "fields.%s.table", field->name);
    TRY(visit(context, key, field->table_file));
  }
  return visit(context, "output.grid.like", problem->output.grid.like.path);
}

static Status protect_file(void *folder, const char *key, const char *path) {
  (void)key;
  return results_protect(folder, path);
}

Status inputs_protect(const Case *problem, const char *folder) {
  TRY(results_protect(folder, problem->output.probes));
  TRY(results_protect(folder, problem->output.paths));
  for (int i = 0; i < problem->source_count; i++)
    TRY(results_protect(folder, problem->sources[i].file.path));
  return visit_files(problem, protect_file, (char *)folder);
}

/* A hash of the fields' values at the middle of each cell. */
static uint64_t fields_fingerprint(const Solver *solver) {
  const Domain *domain = &solver->domain;
  const double middle = domain->shape == SHAPE_TRIANGLE ? 1.0 / 3 : 0.5;
  const Point reference = {middle, domain->shape == SHAPE_SEGMENT ? 0 : middle};
  uint64_t sum = 0;
  for (int field = 0; field < solver->problem.field_count; field++)
    for (LocalIndex cell = 0; cell < domain->owned; cell++) {
      const CellMap map = cell_map(domain, cell);
      const Point point = cell_map_point(&map, reference);
      double value;
      fields_evaluate(solver->fields, field, 1, &point, domain->region + cell, &value);
      sum +=
          hash_bytes(hash_word((uint64_t)field, (uint64_t)domain->id[cell]), &value, sizeof value);
    }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, solver->comm);
  return sum;
}

Fingerprints inputs_fingerprints(const Solver *solver) {
  const uint64_t mesh = domain_fingerprint(&solver->domain);
  return (Fingerprints){mesh, fields_fingerprint(solver) + edits_fingerprint(solver)};
}

Status inputs_compare(const Solver *solver, Fingerprints stored) {
  const Case *problem = &solver->problem;
  const Fingerprints present = inputs_fingerprints(solver);
  if (present.mesh != stored.mesh)
    FAIL(STATUS_INPUT,
         "%s: the mesh has changed since the checkpoint; restore it, name the original with "
         "--set mesh=PATH, or start a new run",
         problem->mesh.file ? problem->mesh.file : case_place(problem, "mesh"));
  if (present.fields != stored.fields)
    FAIL(STATUS_INPUT,
         "%s: %s have changed since the checkpoint; restore the files, or start a new "
         "run",
         case_place(problem, problem->field_count ? "fields" : "sources"),
         problem->field_count && edits_fingerprint(solver) ? "their values or the sources"
                                                           : "their values");
  return STATUS_OK;
}

typedef struct {
  Pool *pool;
  const char *old_folder, *folder;
  int count;
  const char **settings; /* one for each file that has moved */
} Move;

/* The way from the old folder to `file`, both absolute, taken from the new folder. */
static Status moved_path(const Move *move, const char *file, char **path) {
  char *old;
  TRY(pool_format(move->pool, &old, "%s/", move->old_folder));
  size_t shared = 0;
  for (size_t i = 0; old[i] && old[i] == file[i]; i++)
    if (old[i] == '/') shared = i + 1;
  TRY(pool_format(move->pool, path, "%s", move->folder));
  for (const char *rest = old + shared; *rest; rest++)
    if (*rest == '/') TRY(pool_format(move->pool, path, "%s/..", *path));
  return pool_format(move->pool, path, "%s/%s", *path, file + shared);
}

static Status follow_file(void *context, const char *key, const char *file) {
  Move *move = context;
  if (!file || access(file, R_OK) == 0) return STATUS_OK;
  const int error = errno;
  char *moved, *setting, found[PATH_MAX];
  TRY(moved_path(move, file, &moved));
  if (access(moved, R_OK) != 0 || !realpath(moved, found))
    FAIL(STATUS_INPUT,
         "%s: cannot open this input of the run: %s; if it has moved, give --set %s=PATH", file,
         strerror(error), key);
  TRY(pool_format(move->pool, &setting, "%s=%s", key, found));
  RESIZE(move->pool, move->settings, move->count + 1);
  move->settings[move->count++] = setting;
  return STATUS_OK;
}

Status inputs_follow(Pool *pool, CaseSource source, const char *old_folder, const char *folder,
                     Bytes *text) {
  SCRATCH(scratch);
  Move move = {.pool = &scratch, .old_folder = old_folder, .folder = folder};
  Case problem;
  TRY(case_parse(&scratch, source, &problem));
  TRY(visit_files(&problem, follow_file, &move));
  source.setting_count = move.count;
  source.settings = move.settings;
  TRY(case_parse(&scratch, source, &problem));
  TRY(case_emit(pool, &problem, &text->data));
  text->size = strlen(text->data);
  return STATUS_OK;
}
