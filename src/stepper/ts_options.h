/* Sets the type of a TS from the case and from PETSc's options. */
#ifndef HJDG_STEPPER_TS_OPTIONS_H
#define HJDG_STEPPER_TS_OPTIONS_H

#include "stepper/control.h"

#include <petscts.h>

typedef struct {
  bool stock; /* one of PETSc's own types steps, through the right-hand side function */
  char name[64];
} TsChoice;

/* Gives the options that PETSc has renamed the names that this PETSc reads, so that a command line
 * or a checkpoint means the same with every version. Not collective. */
Status ts_respell_options(void);

/* Collective. Updates the method and the fixed step of `settings` to what the options ask for. */
Status ts_configure(TS ts, StepSettings *settings, TsChoice *choice);

#endif
