/* The last few values of phi at a point, and the time at which they passed through zero. */
#ifndef HJDG_FRONT_TRAIL_H
#define HJDG_FRONT_TRAIL_H

enum { TRAIL_LENGTH = 4 };

/* Newest first. Entries that are not there yet have the time NAN. */
typedef struct {
  double time[TRAIL_LENGTH], value[TRAIL_LENGTH];
} Trail;

Trail trail_empty(void);
void trail_push(Trail *trail, double time, double value);

/* For a trail whose newest value is at most 0: a time between its two newest entries. */
double trail_crossing(const Trail *trail);

#endif
