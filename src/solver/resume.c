/* A job that continues from a checkpoint. */
#include "output/folder.h"
#include "parallel/agree.h"
#include "solver/fronts.h"
#include "solver/inputs.h"
#include "solver/job.h"
#include "solver/maps.h"
#include "solver/petsc_options.h"
#include "solver/recorder.h"
#include "solver/solver_paths.h"
#include "solver/stored_mesh.h"

#include <errno.h>
#include <fnmatch.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* An extended shell pattern, in which `?` stands for any way to join two words. New paths of the
 * mesh and the fields are held to the fingerprints. */
#define SETTINGS_FOR_RESUME                                                                        \
  "*( "                                                                                            \
  ")@(end?time|cfl|time?step|local?steps|mesh?(.raster|.polygon)|output.@(every|history?steps|"    \
  "solution|grid."                                                                                 \
  "like)|"                                                                                         \
  "@(checkpoint|stop)?(.*)|fields.*.@(raster|polygon|distance|table))*( )"

static Status check_settings(hjdg_settings settings) {
  SCRATCH(scratch);
  for (int i = 0; i < settings.count; i++) {
    const char *setting = settings.items[i];
    char *key;
    TRY(pool_format(&scratch, &key, "%.*s", (int)strcspn(setting, "="), setting));
    if (fnmatch(SETTINGS_FOR_RESUME, key, FNM_EXTMATCH | FNM_CASEFOLD) != 0)
      FAIL(
          STATUS_INPUT,
          "--set %s: a resumed run cannot change `%s`, only end_time, cfl, time_step, local_steps, "
          "output.every, output.history_steps, output.solution, checkpoint, stop, and the paths "
          "of the mesh and the fields; start a new run",
          setting, key);
  }
  return STATUS_OK;
}

static Status reclaim_folder(Solver *solver, const char *folder) {
  if (access(folder, F_OK) != 0)
    FAIL(STATUS_INPUT, "%s: cannot resume: %s; give the result folder of a run", folder,
         strerror(errno));
  return results_lock(&solver->pool, folder);
}

static Status read_stored_case(Solver *solver, const char *folder, hjdg_settings settings,
                               const CheckpointHeader *header) {
  Pool *pool = &solver->pool;
  char *name = NULL;
  TRY_ALL(solver->comm, pool_format(pool, &name, "%s/" CASE_FILE, folder));
  Bytes text = header->case_text;
  CaseSource source = {.name = name,
                       .folder = "/",
                       .bytes = text.data,
                       .size = text.size,
                       .setting_count = settings.count,
                       .settings = settings.items};
  TRY_ON_ROOT(solver->comm, inputs_follow(pool, source, header->folder.data, folder, &text));
  TRY(comm_share_bytes(pool, solver->comm, &text));
  source.bytes = text.data;
  source.size = text.size;
  TRY_ALL(solver->comm, case_parse(pool, source, &solver->problem));
  return inputs_settle(solver);
}

static Status check_end_time(const Case *problem, const CheckpointHeader *header) {
  const double reached = fmax(header->progress.time, header->ledger.output_time);
  if (problem->end_time < header->progress.time || time_is_later(reached, problem->end_time))
    FAIL(STATUS_INPUT, "%s: %g is before t = %g, which the run has reached; give a later time",
         case_place(problem, "end_time"), problem->end_time, reached);
  return STATUS_OK;
}

hjdg_status hjdg_resume(MPI_Comm comm, hjdg_settings settings, hjdg_run_options options,
                        hjdg_outcome *outcome) {
  SCRATCH(scratch);
  JobSpec spec;
  TRY(job_begin(&scratch, comm, options, &spec));
  Solver *solver = spec.solver;
  CheckpointHeader *header = &spec.header;
  TRY_ALL(solver->comm, check_settings(settings));
  TRY_ON_ROOT(solver->comm, reclaim_folder(solver, options.folder));
  TRY(checkpoint_read_header(&solver->pool, solver->comm, options.folder, header));
  TRY(read_stored_case(solver, options.folder, settings, header));
  TRY(check_end_time(&solver->problem, header));
  TRY_ALL(solver->comm, petsc_options_restore(header->petsc_options));
  TRY(solver_build(solver));
  TRY(inputs_compare(solver, header->fingerprints));
  TRY(solver_prepare_paths(solver));
  TRY(maps_prepare(solver));
  TRY(stored_mesh_restore(solver, options.folder, header));
  solver->probe_names = header->probe_names;
  TRY(solver_locate_probes(solver, (int)header->probe_count, header->probes));
  TRY(checkpoint_read_arrays(options.folder, header, &solver->cell_fields));
  TRY(stepper_restore(solver->stepper, &header->progress));
  TRY(fronts_restore(solver, header->front_state));
  TRY_ALL(solver->comm, petsc_options_check());
  if (!time_is_later(solver->problem.end_time, header->ledger.output_time))
    notice("the run had reached its end, t = %g; go further with --set end_time=TIME",
           solver->problem.end_time);
  TRY_ON_ROOT(solver->comm, results_clear_temporaries(options.folder));
  return job_run(spec, outcome);
}
