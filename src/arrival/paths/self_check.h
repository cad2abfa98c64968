/* Checks a sample of the times without knowing the answer. A time is early if walking its path
 * takes longer, and late if that path or a straight short cut is quicker. Both are walked through
 * the formulas themselves, so they also test what the fragments have made of those. */
#ifndef HJDG_ARRIVAL_PATHS_SELF_CHECK_H
#define HJDG_ARRIVAL_PATHS_SELF_CHECK_H

#include "arrival/time_field.h"

typedef struct {
  double share; /* of the time since the first start, plus that of crossing two cells; at most 1 */
  Point at;
} Discrepancy;

typedef struct {
  Discrepancy early, late; /* the largest */
  double mean;             /* as a time, of what exceeds the tolerance of the walk itself */
} SelfCheck;

/* Collective. Of the times up to `horizon`. */
Status self_check(const TimeField *field, double horizon, SelfCheck *result);

#endif
