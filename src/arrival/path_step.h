/* One move of a path, backwards in time. Where the time is smooth it follows the ray, by the
 * midpoint rule. Elsewhere it is the best straight step across a subcell, which also leads along
 * walls and round barriers. The time falls at every move, so a path cannot circle.
 *
 * All ranks make every move, and the owner of each cell on the way broadcasts it. */
#ifndef HJDG_ARRIVAL_PATH_STEP_H
#define HJDG_ARRIVAL_PATH_STEP_H

#include "arrival/time_field.h"

typedef struct {
  CellAddress cell;
  Point reference;
} Position;

typedef struct {
  Position position;   /* where it ends */
  Point from, to;      /* in the plane of the cell that it crosses */
  double time, travel; /* at its end; that it takes, if it is straight */
  Point gradient;
  double cell_size;
  bool ends; /* on an origin */
} Move;

typedef struct PathStepper PathStepper;

/* Collective. */
Status path_stepper_create(Pool *pool, const TimeField *field, PathStepper **created);

typedef struct {
  Position position;
  double time;    /* at which the medium is taken */
  double ceiling; /* the move must end earlier than this */
  bool straight;  /* follow no ray */
} MoveRequest;

/* Collective. Returns false if there is no such move, as at a local minimum of the time. */
bool path_step(PathStepper *stepper, MoveRequest request, Move *move);

/* Keeps a share of a move, as the last of its path. */
void move_cut_short(Move *move, double share);

#endif
