/* The depth that each cell should have until the mesh is next adapted. */
#ifndef HJDG_ADAPT_GOALS_H
#define HJDG_ADAPT_GOALS_H

#include "adapt/budget.h"

typedef struct {
  const Domain *domain;
  const Indicator *indicators;
  const Budget *budget;
  double tolerance, fan_tolerance;
  int shallowest, deepest; /* the depths that every cell must and may have */
  double steps, step;      /* the mesh must serve for so many, now of this length... */
  double longest_service;  /* ...but for no longer than this */

  /* A kink swallows its past errors, so it needs fine cells only shortly before it is looked at. */
  double time_to_look; /* 0 to refine all kinks now */
  const bool *watched; /* by cell: those that are looked at all the time; or NULL */

  bool stepless;       /* no step will be taken, so thin cells cost no more than others */
  const float *pinned; /* by cell: the size that it must have, or 0 if its error decides; or NULL */
  const uint8_t *held; /* by cell: not 0 if it must not be coarsened; or NULL */
  double margin; /* in cells: how far around a cell its depth is kept, beyond where it may move */
} GoalSpec;

typedef struct {
  uint8_t *depth; /* by cell */

  /* The same on every rank. */
  bool deferred;       /* a kink waits for its finer cells */
  bool capped;         /* a cell that counts would go beyond the deepest */
  bool too_few;        /* a cell has less than the shallowest, so the estimate says little */
  double least_height; /* that conformity may bring about */
  double shrinkage;    /* the smallest size at the goals, over the smallest now */
} Goals;

/* Collective. No cell is to gain more than one level at a time. */
Status goals_choose(Pool *pool, GoalSpec spec, Goals *goals);

#endif
