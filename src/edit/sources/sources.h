/* Fronts that start at their own times, in a run that steps in time. At its time each lowers phi to
 * the signed distance from it. Nothing is remembered from step to step. */
#ifndef HJDG_SOURCES_SOURCES_H
#define HJDG_SOURCES_SOURCES_H

#include "edit/editor.h"
#include "parallel/source_points.h"
#include "stepper/actions.h"

typedef struct Sources Sources;

typedef struct {
  const Editor *editor;
  SourcePoints points;
  int entry_count;
  const FrontSource *entries; /* of which the regions count */
} SourcesSpec;

/* Collective. A source that can start no front is STATUS_INPUT. What `spec` points to must outlive
 * the result. */
Status sources_create(Pool *pool, SourcesSpec spec, Sources **created);

/* Collective. */
Status sources_attach(Pool *mesh_pool, Sources *sources);

/* Without initial data, it starts phi at a level above every distance. */
Action sources_action(Sources *sources);

#endif
