/* Keeps PETSc's options from being ignored, or lost in a resume. Not collective. */
#ifndef HJDG_SOLVER_PETSC_OPTIONS_H
#define HJDG_SOLVER_PETSC_OPTIONS_H

#include "base/file.h"

/* Fails for an option given to hjdg_initialize that should have been read by now and was not. */
Status petsc_options_check(void);

/* Tells of the options that are still unread once the steps have been taken. */
void petsc_options_report_unused(void);

/* The options that decide how steps are taken, as one line. */
Status petsc_options_for_steps(Pool *pool, Bytes *options);

/* Sets those of such a line that are not set already. */
Status petsc_options_restore(Bytes stored);

#endif
