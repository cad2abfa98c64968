/* What the march has found in a cell, for the pass that raises it. */
#ifndef HJDG_ARRIVAL_CELL_SURVEY_H
#define HJDG_ARRIVAL_CELL_SURVEY_H

#include "arrival/time_field.h"

typedef struct {
  int origin;          /* of all its rays, or NO_ORIGIN */
  bool starts, direct; /* a front starts in it; some rays come straight from an origin */
  bool mixed;          /* `origin` is only that of the cell upwind */
  bool intricate;      /* some side has several pieces, whose detail the nodes may miss */
  unsigned in_region;  /* a bit for each face that the region reaches, where the march is flat */
  unsigned entered;    /* a bit for each face by which any ray enters */
  double balance[MAX_FACES]; /* the length of a face by which rays enter, less that of the rest */
  double first_key, last_key, step;
} Survey;

Survey survey_cell(const TimeField *field, LocalIndex cell, const CellMap *map);

/* How far the cell's times, less `offset`, are from the march's in the middle of any piece that
 * comes in. */
double survey_largest_miss(const TimeField *field, LocalIndex cell, const CellMap *map,
                           double offset);

#endif
