/* Walkers go from fragment to fragment, on whichever rank owns the one that they are in. */
#ifndef HJDG_ARRIVAL_PATHS_WALK_H
#define HJDG_ARRIVAL_PATHS_WALK_H

#include "arrival/time_field.h"

typedef struct {
  int32_t number, moves;
  LocalIndex fragment;
  int32_t side;  /* of the fragment, by which it came in; NO_SIDE at first */
  double share;  /* of that side */
  Point at;      /* relative to the cell's first corner */
  double walked; /* the time that it has taken */

  /* On the way back to a source. */
  int32_t stalls;  /* moves in a row that have not brought it to an earlier time */
  double earliest; /* of the times that it has come to */
  double promised; /* the time on the side that it has just crossed */
  bool turned_back;

  /* For those who send it. */
  Point heading, mark;
  double goal_time, scale, least;
  bool lacks_time; /* at its goal, where a stepped run has left none */
} Walker;

/* Where a walker leaves its fragment. */
typedef struct {
  int side; /* NO_SIDE if it has finished */
  double share;
} Exit;

typedef Exit Stride(void *context, Walker *walker);

/* Collective. Takes the walkers that start on this rank to their ends. */
Status walkers_run(const Mosaic *mosaic, size_t count, const Walker *walkers, Stride *stride,
                   void *context);

/* A walker that stands at a point of an owned cell, or just inside the nearest fragment. Its
 * fragment is WALL if there is none. */
Walker walker_at(const TimeField *field, LocalIndex cell, Point point);

/* A leg, in the direction in which the front has taken it. */
typedef struct {
  Point start, step, bend;
  double time;
  double start_time;
  Point gradient; /* of the time, at its end */
  Exit exit;
  bool found, from_origin;
} Move;

/* The earliest leg that ends at a walker. It counts the walker's moves and stalls, and leaves the
 * field's wave loaded with the fragment. */
Move walk_back(const TimeField *field, Walker *walker);

/* How far a point lies inside the loaded fragment. */
double wave_depth(const Wave *wave, Point point);

/* Moves a point towards the centre of the loaded fragment until it is so deep inside, but at most
 * half way. */
Point wave_keep_inside(const Wave *wave, Point point, double depth);

/* The depth at which a point of the loaded fragment surely has the fragment's medium. */
double wave_clearance(const Wave *wave);

#endif
