#ifndef HJDG_FRONT_STEP_H
#define HJDG_FRONT_STEP_H

#include "output/quantity.h"
#include "scheme/operator.h"

/* A step that has just been taken. `before` holds only for the cells that it may have changed. */
typedef struct {
  double start, end;
  CellArray before, after;
  BlockList changed;
} Step;

#endif
