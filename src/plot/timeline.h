/* The times that a PVD file lists. */
#ifndef HJDG_PLOT_TIMELINE_H
#define HJDG_PLOT_TIMELINE_H

#include "output/series.h"

typedef struct {
  const char *folder;
  Series series;
  int64_t count; /* 0 if the folder has no such series */
  double *times;
} Timeline;

Status timeline_read(Pool *pool, const char *folder, Series series, Timeline *timeline);

static inline double timeline_last(const Timeline *timeline) {
  return timeline->times[timeline->count - 1];
}

/* Drops the entries after the one that is nearest to `time`. */
void timeline_end_at(Timeline *timeline, double time);

/* From 0, the entry to show after `entry`, or `count` after the last. Those shown are evenly
 * spaced, include the last, and are at most `most`, which is at least 2. */
int64_t timeline_next(const Timeline *timeline, int64_t entry, int most);

#endif
