/* The last few values of phi at a point, and the time at which they passed through zero. */
#ifndef HJDG_FRONT_TIME_HISTORY_H
#define HJDG_FRONT_TIME_HISTORY_H

enum { HISTORY_LENGTH = 4 };

/* Newest first. Entries that are not there yet have the time NAN. */
typedef struct {
  double time[HISTORY_LENGTH], value[HISTORY_LENGTH];
} TimeHistory;

TimeHistory time_history_empty(void);
void time_history_push(TimeHistory *history, double time, double value);

/* For a history whose newest value is at most 0: a time between its two newest entries. */
double time_history_crossing(const TimeHistory *history);

#endif
