#ifndef HJDG_PLOT_DAMAGE_H
#define HJDG_PLOT_DAMAGE_H

#include "base/status.h"

/* Returns from the calling function. `fault` is a format, for the arguments that follow it. */
#define DAMAGED(path, fault, ...)                                                                  \
  FAIL(STATUS_INPUT,                                                                               \
       "%s: damaged, or not written by hjdg: " fault "; restore it, or run the case again",        \
       (path), __VA_ARGS__)

#endif
