/* The table and the picture of a convergence study. Not collective. */
#ifndef HJDG_SOLVER_STUDY_FILES_H
#define HJDG_SOLVER_STUDY_FILES_H

#include "base/status.h"
#include "hjdg.h"

/* Draws only if `study->drawn`. */
Status study_write(const hjdg_study *study, const char *folder);

#endif
