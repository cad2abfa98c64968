/* The cells that a step changes, and their values before and after it. */
#ifndef HJDG_SPACE_STEP_H
#define HJDG_SPACE_STEP_H

#include "kernel/job.h"
#include "space/cell_fields.h"

typedef struct {
  LocalIndex count;
  const LocalIndex *items; /* in increasing order */
  const LaneSet *live;     /* [block of the state]: its cells that may change */
} BlockList;

/* A step that has just been taken. `before` holds only for the cells that it may have changed. */
typedef struct {
  double start, end;
  CellArray before, after;
  BlockList changed;
} Step;

#endif
