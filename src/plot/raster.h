/* Paints the cells of a snapshot, pixel by pixel. */
#ifndef HJDG_PLOT_RASTER_H
#define HJDG_PLOT_RASTER_H

#include "plot/frame.h"
#include "plot/snapshot.h"

/* The colour at a place in a cell; places are as in Lagrange. */
typedef Colour Painter(const void *context, int64_t cell, Point place);

Status raster_paint(const Frame *frame, const Snapshot *snapshot, Painter *paint,
                    const void *context);

#endif
