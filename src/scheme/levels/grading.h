/* Gives each cell a level: level l takes 2^l steps to one of level 0.
 *
 * A level also steps a margin of the cells around its own, and those must be stable at its step. So
 * a cell's level is the finest that is demanded within a margin of it. A level may be empty. */
#ifndef HJDG_SCHEME_LEVELS_GRADING_H
#define HJDG_SCHEME_LEVELS_GRADING_H

#include "scheme/levels/demands.h"

typedef uint16_t LevelSet; /* a bit for each */

static inline int finest_level(LevelSet set) { return 31 - __builtin_clz(set); }

/* The same on every rank. A gain is in cell updates, over one step for all. */
typedef struct {
  int levels;         /* 1: all cells take one step */
  double stretch;     /* the step of level 0, over that one step */
  double gain;        /* of these levels, with their margins */
  double ideal_gain;  /* if each cell took just the steps that it demands */
  CellPlace shortest; /* the cell that needs the shortest step */
} LevelForecast;

typedef struct {
  LevelForecast forecast;
  LevelSet *own;              /* [owned cell]: its level */
  LevelSet *takers;           /* [owned cell or ghost]: the levels that step it */
  int64_t cells[MOST_LEVELS]; /* that each level steps, on all ranks */
} Grading;

typedef struct {
  bool forced; /* otherwise levels are made only where they clearly pay */
  bool banded; /* there is a narrow band */
  double most_stretch;
  double finer; /* 1, or for a forecast: the cells of its mesh are so many times shorter */
} GradingSpec;

/* Collective. With one level it leaves the arrays out. */
Status grading_create(Pool *pool, struct Tiled *engine, GradingSpec spec, Grading *grading);

#endif
