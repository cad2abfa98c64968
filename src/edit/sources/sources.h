/* Fronts that start at their own times, in a run that steps in time. At its time each lowers phi to
 * the signed distance from it. Nothing is remembered from step to step. */
#ifndef HJDG_SOURCES_SOURCES_H
#define HJDG_SOURCES_SOURCES_H

#include "edit/sources/point_source.h"
#include "parallel/source_points.h"
#include "stepper/actions.h"

typedef struct Sources Sources;

typedef struct {
  const Editor *editor;
  SourcePoints points;
  int entry_count;
  const FrontSource *entries; /* of which the regions count */
  SourceAccuracy accuracy;
} SourcesSpec;

/* Collective. A source that can start no front is STATUS_INPUT. What `spec` points to must outlive
 * the result. */
Status sources_create(Pool *pool, SourcesSpec spec, Sources **created);

/* Collective. */
Status sources_attach(Pool *mesh_pool, Sources *sources);

/* Without initial data, it starts phi at a level above every distance. */
Action sources_action(Sources *sources);

/* For a mesh that adapts. Whether the step from `time` is the instant in which a source starts. */
bool sources_are_imminent(const Sources *sources, double time);

/* Collective. Lowers phi as the regions that start next will. */
Status sources_preview(const Sources *sources, double time);

/* Gives the cells around young and imminent points the size that these need. The other `sizes` must
 * be 0, and stay so. */
void sources_pin(const Sources *sources, double time, float *sizes);

#endif
