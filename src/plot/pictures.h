/* All the pictures of a result folder. Not collective. */
#ifndef HJDG_PLOT_PICTURES_H
#define HJDG_PLOT_PICTURES_H

#include "base/status.h"

#include <stdbool.h>

typedef struct {
  const char *folder, *destination;
  const char *format; /* "png" or "svg" */
  double time;        /* the output nearest to it is shown */
  bool y_down;
  void (*drawn)(const char *path, void *context); /* may be NULL */
  void *context;
} PictureSpec;

Status pictures_draw(PictureSpec spec);

#endif
