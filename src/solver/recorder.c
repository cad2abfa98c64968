#include "solver/recorder.h"

#include "front/front_files.h"
#include "output/folder.h"
#include "output/series.h"
#include "output/vtu.h"
#include "parallel/agree.h"
#include "solver/adapting.h"
#include "solver/fronts.h"
#include "solver/maps.h"

static Status open_table(Recorder *recorder, const char *name, int64_t size, Table *table) {
  Pool *pool = recorder->pool;
  char *path;
  TRY(pool_format(pool, &path, "%s/%s", recorder->folder, name));
  return table_open(pool, path, size, table);
}

static Status publish_snapshots(const Recorder *recorder) {
  const Numbers *times = &recorder->ledger.snapshot_times;
  return series_publish(recorder->folder, solution_series, times->count, times->items);
}

static Status publish_fronts(const Recorder *recorder) {
  const Numbers *times = &recorder->ledger.front_times;
  return front_files_publish(recorder->folder, times->count, times->items);
}

static Status open_here(Recorder *recorder) {
  Solver *solver = recorder->solver;
  recorder->snapshot_room = recorder->ledger.snapshot_times.count;
  recorder->front_room = recorder->ledger.front_times.count;
  ALLOCATE(&solver->pool, recorder->probe_values,
           (size_t)recorder->solver->probes.count * solver->quantities.count);
  if (comm_rank(solver->comm) != 0) return STATUS_OK;
  TRY(open_table(recorder, HISTORY_FILE, recorder->ledger.history_size, &recorder->history));
  if (recorder->solver->probes.count > 0)
    TRY(open_table(recorder, PROBES_FILE, recorder->ledger.probes_size, &recorder->probe_table));
  TRY(publish_fronts(recorder));
  TRY(maps_truncate(solver, recorder->folder, recorder->ledger.grid_count));
  return publish_snapshots(recorder);
}

Status recorder_open(Recorder *recorder) {
  return comm_agree(recorder->solver->comm, open_here(recorder));
}

/* The columns of the history. */
static Status measure(Solver *solver, Measures *row) {
  const Progress *progress = stepper_progress(solver->stepper);
  double least, greatest;
  TRY(quantity_range(solver_space(solver), solver->quantities.items[0], &least, &greatest));
  measures_add(row, "t", progress->time);
  measures_add(row, "step", (double)progress->steps);
  measures_add(row, "dt", progress->last_step);
  measures_add(row, "min", least);
  measures_add(row, "max", greatest);
  if (solver->exact) {
    Norms errors;
    TRY(solver_errors(solver, &errors));
    measures_add(row, "l1", errors.l1);
    measures_add(row, "l2", errors.l2);
    measures_add(row, "linf", errors.linf);
  }
  if (solver->problem.output.front) {
    const Contour *contour;
    TRY(fronts_contour(solver, &contour));
    measures_add(row, "front_length", contour->length);
    measures_add(row, "front_area", contour->area);
  }
  return STATUS_OK;
}

static Status append_history(Recorder *recorder, const Measures *row) {
  TRY(table_add_row(&recorder->history, row));
  recorder->ledger.history_size = recorder->history.size;
  return table_flush(&recorder->history, false);
}

Status recorder_write_history(Recorder *recorder) {
  Solver *solver = recorder->solver;
  if (!time_is_later(solver_time(solver), recorder->ledger.history_time)) return STATUS_OK;
  Measures row = {0};
  TRY(measure(solver, &row));
  TRY_ON_ROOT(solver->comm, append_history(recorder, &row));
  recorder->ledger.history_time = solver_time(solver);
  return STATUS_OK;
}

static Status append_probes(Recorder *recorder) {
  const Solver *solver = recorder->solver;
  TRY(table_add_probes(&recorder->probe_table,
                       &(ProbeRows){solver_time(solver), &solver->probes, solver->probe_names,
                                    &solver->quantities, recorder->probe_values}));
  recorder->ledger.probes_size = recorder->probe_table.size;
  return STATUS_OK;
}

static Status write_probes(Recorder *recorder) {
  const Solver *solver = recorder->solver;
  for (int j = 0; j < solver->quantities.count; j++)
    probes_evaluate(&recorder->solver->probes, solver->quantities.items[j],
                    recorder->probe_values + j * recorder->solver->probes.count);
  TRY_ON_ROOT(solver->comm, append_probes(recorder));
  return STATUS_OK;
}

static Status enter_time(Solver *solver, Numbers *times, size_t *room) {
  RESERVE(&solver->pool, times->items, *room, times->count + 1);
  times->items[times->count++] = solver_time(solver);
  return STATUS_OK;
}

static Status enter_snapshot(Pool *scratch, Recorder *recorder, char **path) {
  Numbers *times = &recorder->ledger.snapshot_times;
  TRY(enter_time(recorder->solver, times, &recorder->snapshot_room));
  return series_path(scratch, recorder->folder, solution_series, times->count - 1, path);
}

static Status write_snapshot(Recorder *recorder) {
  SCRATCH(scratch);
  const Solver *solver = recorder->solver;
  char *path = NULL;
  TRY_ALL(solver->comm, enter_snapshot(&scratch, recorder, &path));
  TRY(vtu_write(path, solver_space(solver), &solver->quantities, solver_time(solver)));
  TRY_ON_ROOT(solver->comm, publish_snapshots(recorder));
  return STATUS_OK;
}

static Status write_front(Recorder *recorder) {
  SCRATCH(scratch);
  Solver *solver = recorder->solver;
  Numbers *times = &recorder->ledger.front_times;
  const Contour *contour;
  Polylines lines;
  TRY(fronts_contour(solver, &contour));
  TRY(polylines_join(&scratch, &solver->domain, contour, &lines));
  TRY_ON_ROOT(solver->comm, front_files_write(recorder->folder, times->count, solver_time(solver),
                                              solver->domain.shape, &lines));
  TRY_ALL(solver->comm, enter_time(solver, times, &recorder->front_room));
  TRY_ON_ROOT(solver->comm, publish_fronts(recorder));
  return STATUS_OK;
}

Status recorder_write_outputs(Recorder *recorder) {
  const double time = solver_time(recorder->solver);
  if (!time_is_later(time, recorder->ledger.output_time)) return STATUS_OK;
  TRY(recorder_write_history(recorder));
  TRY(adapting_find_probes(recorder->solver));
  if (recorder->solver->probes.count > 0) TRY(write_probes(recorder));
  if (recorder->solver->problem.output.solution) TRY(write_snapshot(recorder));
  if (recorder->solver->problem.output.front) TRY(write_front(recorder));
  TRY(maps_write_phi(recorder->solver, recorder->folder, &recorder->ledger.grid_count));
  recorder->ledger.output_time = time;
  return STATUS_OK;
}

Status recorder_sync(Recorder *recorder) {
  TRY_ALL(recorder->solver->comm, table_flush(&recorder->history, true));
  TRY_ALL(recorder->solver->comm, table_flush(&recorder->probe_table, true));
  return STATUS_OK;
}
