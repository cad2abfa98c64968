#include "solver/inputs.h"

#include "base/hash.h"
#include "parallel/distribute.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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
  return (Fingerprints){mesh, fields_fingerprint(solver)};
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
         "%s: their values have changed since the checkpoint; restore the files, or start a new "
         "run",
         case_place(problem, "fields"));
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

static Status follow_file(Move *move, const char *key, const char *file) {
  if (access(file, R_OK) == 0) return STATUS_OK;
  const int error = errno;
  char *moved, *setting, found[PATH_MAX];
  TRY(moved_path(move, file, &moved));
  if (access(moved, R_OK) != 0 || !realpath(moved, found))
    FAIL(STATUS_INPUT,
         "%s: cannot open this input of the run: %s; if it has moved, give --set %s=PATH", file,
         strerror(error), key);
  TRY(pool_format(move->pool, &setting, "%s=%s", key, found));
  move->settings[move->count++] = setting;
  return STATUS_OK;
}

static Status follow_files(const Case *problem, Move *move) {
  ALLOCATE(move->pool, move->settings, 1 + problem->field_count);
  if (problem->mesh.file) TRY(follow_file(move, "mesh", problem->mesh.file));
  for (int i = 0; i < problem->field_count; i++) {
    const CaseField *field = problem->fields + i;
    if (field->kind != FIELD_RASTER && field->kind != FIELD_POLYGON) continue;
    char *key;
    TRY(pool_format(move->pool, &key, "fields.%s.%s", field->name,
                    field->kind == FIELD_RASTER ? "raster" : "polygon"));
    TRY(follow_file(move, key, field->source));
  }
  return STATUS_OK;
}

Status inputs_follow(Pool *pool, CaseSource source, const char *old_folder, const char *folder,
                     Bytes *text) {
  SCRATCH(scratch);
  Move move = {.pool = &scratch, .old_folder = old_folder, .folder = folder};
  Case problem;
  TRY(case_parse(&scratch, source, &problem));
  TRY(follow_files(&problem, &move));
  source.setting_count = move.count;
  source.settings = move.settings;
  TRY(case_parse(&scratch, source, &problem));
  TRY(case_emit(pool, &problem, &text->data));
  text->size = strlen(text->data);
  return STATUS_OK;
}
