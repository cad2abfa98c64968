#include "solver/summary.h"

#include "output/folder.h"
#include "parallel/agree.h"
#include "scheme/band/band.h"
#include "scheme/safeguard/safeguard.h"
#include "solver/adapting.h"
#include "solver/fronts.h"
#include "solver/json.h"

#include <inttypes.h>
#include <string.h>
#include <sys/resource.h>

enum { CELLS, FACES, HALO_WAIT, REDUCTIONS, OUTPUT, PHASES, MEMORY = PHASES, CELL_STEPS, FIGURES };

/* What differs between the ranks. */
typedef struct {
  double largest[FIGURES], total[FIGURES];
  double troubled_share;
} Spread;

static Spread gather_spread(const Solver *solver, SummarySpec spec) {
  const WorkTimes times = operator_discretisation(solver->op).meters->times;
  struct rusage usage = {0};
  getrusage(RUSAGE_SELF, &usage);
  const double own[FIGURES] = {[CELLS] = times.cells,
                               [FACES] = times.faces,
                               [HALO_WAIT] = times.halo_wait,
                               [REDUCTIONS] = times.reductions + spec.reductions,
                               [OUTPUT] = spec.output,
                               [MEMORY] = (double)usage.ru_maxrss * 1024 / 1e6,
                               [CELL_STEPS] = solver->adapting ? solver->adapting->own_cells : 0};
  const Safeguard *safeguard = operator_safeguard(solver->op);
  Spread spread = {.troubled_share = safeguard ? safeguard_troubled_share(safeguard) : 0};
  MPI_Reduce(own, spread.largest, FIGURES, MPI_DOUBLE, MPI_MAX, 0, solver->comm);
  MPI_Reduce(own, spread.total, FIGURES, MPI_DOUBLE, MPI_SUM, 0, solver->comm);
  return spread;
}

static json_t *describe_split(const Spread *spread, int ranks) {
  static const char *const names[PHASES] = {"cells", "faces", "halo_wait", "reductions", "output"};
  json_t *split = json_object();
  for (int i = 0; i < PHASES; i++)
    json_object_set_new(
        split, names[i],
        json_pack("{sf sf}", "max", spread->largest[i], "mean", spread->total[i] / ranks));
  return split;
}

static json_t *describe_band(const Band *band) {
  if (!band) return NULL;
  const BandLoad load = band_load(band);
  return json_pack("{sf sf}", "share", load.share, "imbalance", load.imbalance);
}

static json_t *describe_adapting(const Adapting *adapting, const Spread *spread, int ranks) {
  if (!adapting) return NULL;
  const double total = spread->total[CELL_STEPS];
  return json_pack("{sI sf sf}", "meshes", (json_int_t)adapting->adapter.record.meshes, "seconds",
                   adapting->seconds, "imbalance",
                   total > 0 ? spread->largest[CELL_STEPS] * ranks / total : 1);
}

static json_t *describe_levels(LevelForecast forecast) {
  if (forecast.levels < 2) return NULL;
  return json_pack("{si sf sf}", "levels", forecast.levels, "predicted_gain", forecast.gain,
                   "ideal_gain", forecast.ideal_gain);
}

static json_t *describe(const Solver *solver, SummarySpec spec, const Spread *spread,
                        const Contour *front, const hjdg_outcome *outcome) {
  const Progress *progress = stepper_progress(solver->stepper);
  const hjdg_info *info = &outcome->info;
  const Seconds *seconds = &spec.seconds;
  const hjdg_norms *errors = &outcome->errors;
  const hjdg_ending *ending = &outcome->ending;
  const AdaptRecord *record = solver->adapting ? &solver->adapting->adapter.record : NULL;
  const double updates = (record ? record->cell_stages * solver->needs.modes
                                 : (double)info->dofs * (double)progress->rhs_evaluations);
  const struct {
    const char *key;
    json_t *value; /* NULL to leave it out */
  } members[] = {
      {"version", json_string(hjdg_version())},
      {"finished", json_boolean(spec.finished)},
      {"scheme", json_string(solver->problem.scheme)},
      {"degree", json_integer(info->degree)},
      {"time_method", json_string(stepper_method(solver->stepper))},
      {"compiled", json_boolean(operator_is_compiled(solver->op))},
      {"cells", json_integer(info->cells)},
      {"dofs", json_integer(info->dofs)},
      {"most_cells", record ? json_integer((json_int_t)record->most_cells) : NULL},
      {"estimated_error", record ? json_finite(record->estimate) : NULL},
      {"ranks", json_integer(info->ranks)},
      {"steps", json_integer(info->steps)},
      {"rejected_steps", json_integer(progress->rejected_steps)},
      {"troubled_share", json_real(spread->troubled_share)},
      {"time", json_finite(info->time)},
      {"rhs_evaluations", json_integer(progress->rhs_evaluations)},
      {"seconds", json_pack("{sf sf sf}", "setup", seconds->setup, "stepping", seconds->stepping,
                            "output", seconds->output)},
      {"time_split", describe_split(spread, info->ranks)},
      {"adapt", describe_adapting(solver->adapting, spread, info->ranks)},
      {"narrow_band", describe_band(operator_band(solver->op))},
      {"local_steps", describe_levels(stepper_grading(solver->stepper)->forecast)},
      {"dof_updates_per_second",
       json_finite(seconds->stepping > 0 ? updates / seconds->stepping : 0)},
      {"peak_memory_mb", json_finite(spread->largest[MEMORY])},
      {"checksum", json_sprintf("%016" PRIx64, outcome->checksum)},
      {"error", info->has_exact
                    ? json_pack("{so so so}", "l1", json_finite(errors->l1), "l2",
                                json_finite(errors->l2), "linf", json_finite(errors->linf))
                    : NULL},
      {"front", front ? json_pack("{so so}", "length", json_finite(front->length), "area",
                                  json_finite(front->area))
                      : NULL},
      {"stop", ending->reason ? json_pack("{ss sf}", "reason", ending->reason, "time", ending->time)
                              : NULL},
  };
  json_t *summary = json_object();
  for (int i = 0; i < COUNT_OF(members); i++)
    if (members[i].value) json_object_set_new(summary, members[i].key, members[i].value);
  return summary;
}

static Status store(const char *folder, json_t *summary) {
  SCRATCH(scratch);
  char *text, *path;
  TRY(json_print(&scratch, summary, &text));
  TRY(pool_format(&scratch, &path, "%s/" SUMMARY_FILE, folder));
  return file_replace(path, text, strlen(text));
}

Status summary_write(Solver *solver, const char *folder, SummarySpec spec, hjdg_outcome *outcome) {
  *outcome =
      (hjdg_outcome){.info = hjdg_solver_info(solver),
                     .checksum = cell_array_checksum(solver_phi(solver)),
                     .ending = fronts_ending(solver),
                     .seconds = spec.seconds.setup + spec.seconds.stepping + spec.seconds.output};
  MPI_Bcast(&outcome->seconds, 1, MPI_DOUBLE, 0, solver->comm);
  if (solver->exact) {
    TRY((Status)hjdg_solver_errors(solver, &outcome->errors));
    norms_explain_gap(solver->errors);
  }
  if (solver->adapting) adapting_explain(&solver->problem, &solver->adapting->adapter.record);
  const Contour *front = NULL;
  if (solver->problem.output.front) TRY(fronts_contour(solver, &front));
  const Spread spread = gather_spread(solver, spec);
  TRY_ON_ROOT(solver->comm, store(folder, describe(solver, spec, &spread, front, outcome)));
  return STATUS_OK;
}
