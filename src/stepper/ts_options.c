#include "stepper/ts_options.h"

#include "parallel/agree.h"
#include "stepper/fused_ts.h"

#include <string.h>

/* An option that PETSc 3.25 renamed, as this PETSc spells it and as others do. */
typedef struct {
  const char *native, *foreign;
} Spelling;

#if PETSC_VERSION_GE(3, 25, 0)
#define RENAMED(old, new)                                                                          \
  { new, old }
#else
#define RENAMED(old, new)                                                                          \
  { old, new }
#endif

enum { STEP_OPTION };
static const Spelling SPELLINGS[] = {[STEP_OPTION] = RENAMED("-ts_dt", "-ts_time_step"),
                                     RENAMED("-ts_max_reject", "-ts_max_step_rejections"),
                                     RENAMED("-ts_ssp_nstages", "-ts_ssp_num_stages")};

Status ts_respell_options(void) {
  for (int i = 0; i < COUNT_OF(SPELLINGS); i++) {
    const char *value;
    PetscBool given;
    TRY_FROM_PETSC(PetscOptionsFindPair(NULL, NULL, SPELLINGS[i].foreign, &value, &given));
    if (!given) continue;
    TRY_FROM_PETSC(PetscOptionsSetValue(NULL, SPELLINGS[i].native, value));
    TRY_FROM_PETSC(PetscOptionsClearValue(NULL, SPELLINGS[i].foreign));
  }
  return STATUS_OK;
}

/* The stepper decides where a run starts and ends. */
static Status refuse_own_options(void) {
  static const char *const options[] = {"-ts_max_time",         "-ts_max_steps", "-ts_init_time",
                                        "-ts_exact_final_time", "-ts_time_span", "-ts_final_time",
                                        "-ts_run_steps",        "-ts_eval_times"};
  for (int i = 0; i < COUNT_OF(options); i++) {
    PetscBool given;
    TRY_FROM_PETSC(PetscOptionsHasName(NULL, NULL, options[i], &given));
    if (given)
      FAIL(STATUS_INPUT, "%s: hjdg sets this itself; use end_time and output.every", options[i]);
  }
  return STATUS_OK;
}

static Status set_defaults(TS ts, const Method *method) {
  TSAdapt adapt;
  TRY_FROM_PETSC(fused_ts_register());
  TRY_FROM_PETSC(TSSetType(ts, method->stage_count > 0 ? FUSED_TS_TYPE : method->stock_type));
  if (method->stage_count == 0 && *method->stock_variant)
    TRY_FROM_PETSC(TSRKSetType(ts, method->stock_variant));
  TRY_FROM_PETSC(TSGetAdapt(ts, &adapt));
  TRY_FROM_PETSC(TSAdaptSetType(adapt, TSADAPTNONE));
  TRY_FROM_PETSC(TSAdaptSetStepLimits(adapt, 0, PETSC_MAX_REAL));
  TRY_FROM_PETSC(TSSetMaxTime(ts, PETSC_MAX_REAL / 2)); /* the largest number means "unset" */
  TRY_FROM_PETSC(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_STEPOVER));
  return STATUS_OK;
}

static Status identify_stock(TS ts, const char *type, StepSettings *settings, TsChoice *choice) {
  const char *variant = "";
  PetscInt stages = 0;
  if (strcmp(type, TSSSP) == 0) {
    TRY_FROM_PETSC(TSSSPGetType(ts, &variant));
    if (strcmp(variant, TSSSPRK104) != 0) TRY_FROM_PETSC(TSSSPGetNumStages(ts, &stages));
  } else if (strcmp(type, TSRK) == 0) {
    TRY_FROM_PETSC(TSRKGetType(ts, &variant));
  } else if (strcmp(type, TSEULER) != 0 && !settings->implicit) {
    SNES snes; /* an implicit type, which gets its Jacobian's action by differences */
    TRY_FROM_PETSC(TSGetSNES(ts, &snes));
    TRY_FROM_PETSC(SNESSetUseMatrixFree(snes, PETSC_FALSE, PETSC_TRUE));
  }
  settings->method = method_matching(type, variant, (int)stages);
  snprintf(choice->name, sizeof choice->name, "%s%s%s", type, *variant ? " " : "", variant);
  return STATUS_OK;
}

Status ts_configure(TS ts, StepSettings *settings, TsChoice *choice) {
  TRY(refuse_own_options());
  TRY(ts_respell_options());
  TRY(set_defaults(ts, settings->method));
  TRY_FROM_PETSC(TSSetFromOptions(ts));
  PetscBool given;
  const char *step_option = SPELLINGS[STEP_OPTION].native;
  TRY_FROM_PETSC(PetscOptionsGetReal(NULL, NULL, step_option, &settings->fixed_step, &given));
  if (given && !(settings->fixed_step > 0))
    FAIL(STATUS_INPUT, "%s: %g is no step; give a positive number", step_option,
         settings->fixed_step);
  const char *type;
  TRY_FROM_PETSC(TSGetType(ts, &type));
  choice->stock = strcmp(type, FUSED_TS_TYPE) != 0;
  if (settings->implicit && strcmp(type, TSCN) != 0)
    FAIL(STATUS_INPUT, "-ts_type %s: time_method is trapezoidal; remove one of the two", type);
  if (choice->stock) return identify_stock(ts, type, settings, choice);
  if (settings->method->stage_count == 0)
    FAIL(STATUS_INPUT, "-ts_type %s: that type has no method %s; remove the option", type,
         settings->method->name);
  snprintf(choice->name, sizeof choice->name, "%s", settings->method->name);
  return STATUS_OK;
}
