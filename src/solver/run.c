/* The two ways into a job: from the initial data, and from a checkpoint. */
#include "base/clock.h"
#include "base/hash.h"
#include "output/folder.h"
#include "parallel/agree.h"
#include "parallel/distribute.h"
#include "solver/fronts.h"
#include "solver/job.h"
#include "solver/petsc_options.h"
#include "solver/recorder.h"

#include <errno.h>
#include <fnmatch.h>
#include <math.h>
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

static Status begin_job(Pool *pool, MPI_Comm comm, hjdg_run_options options, JobSpec *spec) {
  *spec = (JobSpec){.options = options, .started = clock_seconds()};
  if (!options.folder || !*options.folder)
    FAIL(STATUS_INPUT, "the result folder has an empty name; give it one");
  return solver_for_one_call(pool, comm, &spec->solver);
}

static Status claim_folder(Solver *solver, const char *case_file, hjdg_run_options options) {
  const Case *problem = &solver->problem;
  TRY(results_lock(&solver->pool, options.folder));
  TRY(results_protect(options.folder, case_file));
  TRY(results_protect(options.folder, problem->output.probes));
  for (int i = 0; i < problem->field_count; i++)
    TRY(results_protect(options.folder, problem->fields[i].source));
  return options.force ? STATUS_OK : results_require_none(options.folder);
}

hjdg_status hjdg_run(MPI_Comm comm, hjdg_case source, hjdg_run_options options,
                     hjdg_outcome *outcome) {
  SCRATCH(scratch);
  JobSpec spec;
  TRY(begin_job(&scratch, comm, options, &spec));
  Solver *solver = spec.solver;
  TRY(solver_read_case(solver, source));
  TRY_ON_ROOT(solver->comm, claim_folder(solver, source.file, options));
  TRY(solver_build(solver));
  TRY(solver_read_probes(solver, &spec.probes));
  TRY(solver_start(solver));
  TRY(fronts_start(solver, spec.probes));
  spec.header = (CheckpointHeader){.mesh_fingerprint = domain_fingerprint(&solver->domain),
                                   .fields_fingerprint = fields_fingerprint(solver),
                                   .ledger = EMPTY_LEDGER,
                                   .probe_count = spec.probes.count,
                                   .probes = spec.probes.points};
  /* Only now, so that a faulty case costs no earlier results. */
  TRY_ON_ROOT(solver->comm, results_clear(options.folder));
  return job_run(spec, outcome);
}

/* An extended shell pattern. New paths of the mesh and the fields are held to the fingerprints. */
#define SETTINGS_FOR_RESUME                                                                        \
  "@(end_time|cfl|time_step|mesh|output.@(every|history_steps|solution)|checkpoint?(.*)|stop?(.*)" \
  "|"                                                                                              \
  "fields.*.@(raster|polygon))*( )=*"

static Status check_settings(hjdg_settings settings) {
  for (int i = 0; i < settings.count; i++)
    if (fnmatch(SETTINGS_FOR_RESUME, settings.items[i], FNM_EXTMATCH | FNM_CASEFOLD) != 0)
      FAIL(STATUS_INPUT,
           "--set %s: a resumed run cannot change `%.*s`, only end_time, cfl, time_step, "
           "output.every, output.history_steps, output.solution, checkpoint, stop, and the paths "
           "of the mesh "
           "and the fields; start a new run",
           settings.items[i], (int)strcspn(settings.items[i], "="), settings.items[i]);
  return STATUS_OK;
}

static Status reclaim_folder(Solver *solver, const char *folder) {
  if (access(folder, F_OK) != 0)
    FAIL(STATUS_INPUT, "%s: cannot resume: %s; give the result folder of a run", folder,
         strerror(errno));
  return results_lock(&solver->pool, folder);
}

static Status parse_stored_case(Solver *solver, const char *folder, hjdg_settings settings,
                                const CheckpointHeader *header) {
  char *name;
  TRY(pool_format(&solver->pool, &name, "%s/" CASE_FILE, folder));
  const CaseSource source = {.name = name,
                             .folder = "/",
                             .bytes = header->case_text.data,
                             .size = header->case_text.size,
                             .setting_count = settings.count,
                             .settings = settings.items};
  TRY(case_parse(&solver->pool, source, &solver->problem));
  const double reached = fmax(header->progress.time, header->ledger.output_time);
  if (solver->problem.end_time < header->progress.time ||
      time_is_later(reached, solver->problem.end_time))
    FAIL(STATUS_INPUT, "%s: %g is before t = %g, which the run has reached; give a later time",
         case_place(&solver->problem, "end_time"), solver->problem.end_time, reached);
  return STATUS_OK;
}

static Status require_mesh(const char *file) {
  if (!file || access(file, R_OK) == 0) return STATUS_OK;
  FAIL(STATUS_INPUT, "%s: cannot open the run's mesh: %s; if it has moved, give --set mesh=PATH",
       file, strerror(errno));
}

static Status rebuild(Solver *solver, const CheckpointHeader *header) {
  const char *file = solver->problem.mesh.file;
  TRY_ON_ROOT(solver->comm, require_mesh(file));
  TRY(solver_build(solver));
  if (domain_fingerprint(&solver->domain) != header->mesh_fingerprint)
    FAIL(STATUS_INPUT,
         "%s: the mesh has changed since the checkpoint; restore it, name the original with "
         "--set mesh=PATH, or start a new run",
         file ? file : case_place(&solver->problem, "mesh"));
  if (fields_fingerprint(solver) != header->fields_fingerprint)
    FAIL(STATUS_INPUT,
         "%s: their values have changed since the checkpoint; restore the files, or start a new "
         "run",
         case_place(&solver->problem, "fields"));
  return STATUS_OK;
}

hjdg_status hjdg_resume(MPI_Comm comm, hjdg_settings settings, hjdg_run_options options,
                        hjdg_outcome *outcome) {
  SCRATCH(scratch);
  JobSpec spec;
  TRY(begin_job(&scratch, comm, options, &spec));
  Solver *solver = spec.solver;
  CheckpointHeader *header = &spec.header;
  TRY(check_settings(settings));
  TRY_ON_ROOT(solver->comm, reclaim_folder(solver, options.folder));
  TRY(checkpoint_read_header(&solver->pool, solver->comm, options.folder, header));
  TRY_ALL(solver->comm, parse_stored_case(solver, options.folder, settings, header));
  TRY_ALL(solver->comm, petsc_options_restore(header->petsc_options));
  TRY(rebuild(solver, header));
  if (header->probe_count > 0)
    TRY(probes_locate(&solver->pool, solver_space(solver), (int)header->probe_count, header->probes,
                      &spec.probes));
  TRY(checkpoint_read_arrays(options.folder, header, &solver->stored));
  TRY(stepper_restore(solver->stepper, &header->progress));
  TRY(fronts_restore(solver, spec.probes, header->front_state));
  TRY_ALL(solver->comm, petsc_options_check());
  if (!time_is_later(solver->problem.end_time, header->ledger.output_time))
    notice("the run had reached its end, t = %g; go further with --set end_time=TIME",
           solver->problem.end_time);
  return job_run(spec, outcome);
}
