/* Watches the means of the cells through windows of steps, to tell how far phi is from rest.
 *
 * At a kink the safeguard may switch on and off for ever, so that phi flickers about its steady
 * state. A drift, however slow, shows in the average over a window, and a flicker does not. */
#ifndef HJDG_STEPPER_UNREST_H
#define HJDG_STEPPER_UNREST_H

#include "space/cell_fields.h"

/* What a window finds in each cell. */
enum {
  UNREST_RANGE,     /* of the mean */
  UNREST_DRIFT,     /* of its average, since the window before */
  UNREST_RISE,      /* from the first sample to the last */
  UNREST_FALL,      /* minus that */
  UNREST_VARIATION, /* of phi within the cell */
  UNREST_SIZE,
  UNREST_FINDINGS
};

/* The same on every rank. */
typedef struct {
  double sum[UNREST_FINDINGS], largest[UNREST_FINDINGS]; /* over the cells */
  double duration;
} Window;

typedef struct Unrest Unrest;

Status unrest_create(Pool *pool, const CellArray *phi, Unrest **created);

/* A window is opened, sampled at least once, and closed, which is collective. */
void unrest_open(Unrest *unrest, double time);
void unrest_sample(Unrest *unrest);
Window unrest_close(Unrest *unrest, double time);

/* Collective. A corner of the cell with the largest range in the window that was closed last. */
Point unrest_place(const Unrest *unrest, const Window *window);

#endif
