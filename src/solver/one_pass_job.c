#include "solver/one_pass_job.h"

#include "arrival/isochrones.h"
#include "base/clock.h"
#include "front/front_files.h"
#include "output/folder.h"
#include "output/table.h"
#include "output/vtu.h"
#include "parallel/agree.h"
#include "solver/json.h"
#include "solver/maps.h"
#include "solver/one_pass.h"
#include "solver/recorder.h"
#include "solver/solver_paths.h"

#include <inttypes.h>
#include <string.h>
#include <sys/resource.h>

/* Without `end_time`, one very slow patch could ask for any number. */
enum { MOST_FRONTS = 10000 };

typedef struct {
  Pool *pool;
  const Solver *solver;
  const OnePass *pass;
  const char *folder;
  int64_t time_count;
  double *times;       /* of the fronts */
  Table history;       /* on rank 0 */
  double length, area; /* of the last front */
} Writer;

static Status list_times(Writer *writer) {
  const Case *problem = &writer->solver->problem;
  const double every = problem->output.front ? problem->output.every : 0,
               end = writer->pass->horizon;
  const double multiples = every > 0 ? floor(end / every) : 0;
  if (multiples > MOST_FRONTS && !problem->has_end_time)
    FAIL(STATUS_INPUT,
         "%s: %g would give %.3g fronts up to the latest arrival, at t = %g; raise it, or give "
         "`end_time`",
         case_place(problem, "output.every"), every, multiples, end);
  ALLOCATE(writer->pool, writer->times, fmin(multiples, INT32_MAX) + 2);
  for (int64_t i = 0; (double)i <= multiples && time_is_later(end, (double)i * every); i++)
    writer->times[writer->time_count++] = (double)i * every;
  writer->times[writer->time_count++] = end;
  return STATUS_OK;
}

static Status store(const Writer *writer, const char *name, const char *text) {
  char *path;
  TRY(pool_format(writer->pool, &path, "%s/%s", writer->folder, name));
  return file_replace(path, text, strlen(text));
}

static Status open_table(const Writer *writer, const char *name, Table *table) {
  char *path;
  TRY(pool_format(writer->pool, &path, "%s/%s", writer->folder, name));
  return table_open(writer->pool, path, 0, table);
}

static Status begin_folder(Writer *writer) {
  char *text;
  TRY(case_emit(writer->pool, &writer->solver->problem, &text));
  TRY(results_clear(writer->folder));
  TRY(store(writer, CASE_FILE, text));
  return open_table(writer, HISTORY_FILE, &writer->history);
}

static Status print_probes(const Writer *writer, const Probes *probes, const double *values) {
  const Quantities *quantities = &writer->pass->quantities;
  Table table;
  TRY(open_table(writer, PROBES_FILE, &table));
  return table_add_probes(&table, &(ProbeRows){writer->pass->horizon, probes,
                                               writer->solver->probe_names, quantities, values});
}

static Status allocate_values(Pool *pool, size_t count, double **values) {
  ALLOCATE(pool, *values, count);
  return STATUS_OK;
}

static Status write_probes(const Writer *writer, const Probes *probes) {
  const Quantities *quantities = &writer->pass->quantities;
  double *values = NULL;
  TRY_ALL(writer->solver->comm,
          allocate_values(writer->pool, (size_t)probes->count * quantities->count, &values));
  for (int j = 0; j < quantities->count; j++)
    probes_evaluate(probes, quantities->items[j], values + (size_t)j * probes->count);
  TRY_ON_ROOT(writer->solver->comm, print_probes(writer, probes, values));
  return STATUS_OK;
}

static Status write_snapshot(const Writer *writer) {
  const OnePass *pass = writer->pass;
  char *path = NULL;
  TRY_ALL(writer->solver->comm,
          series_path(writer->pool, writer->folder, solution_series, 0, &path));
  TRY(vtu_write(path, &pass->space, &pass->quantities, pass->horizon));
  TRY_ON_ROOT(writer->solver->comm,
              series_publish(writer->folder, solution_series, 1, &pass->horizon));
  return STATUS_OK;
}

static Status write_front(Writer *writer, const Isochrones *isochrones, int64_t index) {
  SCRATCH(scratch);
  const Domain *domain = writer->pass->space.domain;
  Contour contour;
  Polylines lines;
  TRY(isochrones_trace(&scratch, isochrones, writer->times[index], &contour));
  TRY(polylines_join(&scratch, domain, &contour, &lines));
  TRY_ON_ROOT(domain->comm, front_files_write(writer->folder, index, writer->times[index],
                                              domain->shape, &lines));
  writer->length = contour.length;
  writer->area = contour.area;
  return STATUS_OK;
}

/* A row of the history for each time, and with `output.front` the front. */
static Status write_times(Writer *writer) {
  SCRATCH(scratch);
  MPI_Comm comm = writer->solver->comm;
  const bool fronts = writer->solver->problem.output.front;
  Isochrones isochrones;
  if (fronts)
    TRY(isochrones_create(&scratch, &writer->pass->scene.field, &writer->pass->space, &isochrones));
  for (int64_t i = 0; i < writer->time_count; i++) {
    Measures row = {0};
    measures_add(&row, "t", writer->times[i]);
    if (fronts) {
      TRY(write_front(writer, &isochrones, i));
      measures_add(&row, "front_length", writer->length);
      measures_add(&row, "front_area", writer->area);
    }
    TRY_ON_ROOT(comm, table_add_row(&writer->history, &row));
  }
  TRY_ON_ROOT(comm, table_flush(&writer->history, false));
  if (fronts)
    TRY_ON_ROOT(comm, front_files_publish(writer->folder, writer->time_count, writer->times));
  return STATUS_OK;
}

static Status store_summary(const Writer *writer, const hjdg_outcome *outcome, Seconds seconds,
                            double megabytes) {
  const hjdg_info *info = &outcome->info;
  const hjdg_norms *errors = &outcome->errors;
  const hjdg_ending *ending = &outcome->ending;
  json_t *summary = json_pack(
      "{ss sb ss si sI sI si si sf sf s{sf sf sf} sf so so* so* so*}", "version", hjdg_version(),
      "finished", true, "solve", "arrival", "degree", info->degree, "cells",
      (json_int_t)info->cells, "dofs", (json_int_t)info->dofs, "ranks", info->ranks, "steps", 0,
      "time", info->time, "troubled_share", writer->pass->troubled_share, "seconds", "setup",
      seconds.setup, "stepping", seconds.stepping, "output", seconds.output, "peak_memory_mb",
      megabytes, "checksum", json_sprintf("%016" PRIx64, outcome->checksum), "error",
      info->has_exact ? json_pack("{so so so}", "l1", json_finite(errors->l1), "l2",
                                  json_finite(errors->l2), "linf", json_finite(errors->linf))
                      : NULL,
      "front",
      writer->solver->problem.output.front
          ? json_pack("{so so}", "length", json_finite(writer->length), "area",
                      json_finite(writer->area))
          : NULL,
      "stop",
      ending->reason ? json_pack("{ss sf}", "reason", ending->reason, "time", ending->time) : NULL);
  const SelfCheck *checked = &writer->pass->checked;
  json_object_set_new(
      summary, "checked_error",
      json_pack("{sf sf}", "early", checked->early.share, "late", checked->late.share));
  json_object_set_new(json_object_get(summary, "seconds"), "checking",
                      json_real(writer->pass->check_seconds));
  if (writer->solver->problem.adapt.tolerance > 0) {
    json_object_set_new(summary, "most_cells", json_integer(info->cells));
    json_object_set_new(summary, "estimated_error", json_finite(writer->pass->estimated_error));
  }
  char *text;
  TRY(json_print(writer->pool, summary, &text));
  return store(writer, SUMMARY_FILE, text);
}

static Status summarise(const Writer *writer, const JobSpec *spec, double solved,
                        hjdg_outcome *outcome) {
  const OnePass *pass = writer->pass;
  MPI_Comm comm = writer->solver->comm;
  const CellArray values = {.space = &pass->space, .values = pass->scene.field.values};
  *outcome = (hjdg_outcome){.info = hjdg_solver_info(spec->solver),
                            .checksum = cell_array_checksum(&values),
                            .ending = pass->ending};
  if (outcome->info.has_exact) {
    TRY((Status)hjdg_solver_errors(spec->solver, &outcome->errors));
    norms_explain_gap(spec->solver->errors);
  }
  struct rusage usage = {0};
  getrusage(RUSAGE_SELF, &usage);
  double megabytes = (double)usage.ru_maxrss * 1024 / 1e6;
  MPI_Allreduce(MPI_IN_PLACE, &megabytes, 1, MPI_DOUBLE, MPI_MAX, comm);
  const Seconds seconds = {.setup = solved - spec->started - pass->seconds,
                           .stepping = pass->seconds,
                           .output = clock_seconds() - solved};
  outcome->seconds = seconds.setup + seconds.stepping + seconds.output;
  MPI_Bcast(&outcome->seconds, 1, MPI_DOUBLE, 0, comm);
  TRY_ON_ROOT(comm, store_summary(writer, outcome, seconds, megabytes));
  return STATUS_OK;
}

Status one_pass_job_run(const JobSpec *spec, hjdg_outcome *outcome) {
  SCRATCH(scratch);
  const double solved = clock_seconds();
  const Solver *solver = spec->solver;
  Writer writer = {&scratch, solver, solver->one_pass, .folder = spec->options.folder};
  TRY_ALL(solver->comm, list_times(&writer));
  TRY_ON_ROOT(solver->comm, begin_folder(&writer));
  if (solver->probes.count > 0) TRY(write_probes(&writer, &solver->probes));
  if (solver->problem.output.solution) TRY(write_snapshot(&writer));
  TRY(write_times(&writer));
  TRY(maps_finish(solver, writer.folder, writer.time_count));
  TRY(solver_write_paths(spec->solver, writer.folder));
  hjdg_outcome unwanted;
  return summarise(&writer, spec, solved, outcome ? outcome : &unwanted);
}
