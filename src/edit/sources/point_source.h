/* A point from which a front starts: where it lies, and for how long and how far out the front that
 * leaves it is known without the scheme. */
#ifndef HJDG_SOURCES_POINT_SOURCE_H
#define HJDG_SOURCES_POINT_SOURCE_H

#include "edit/editor.h"
#include "edit/sources/nearby.h"
#include "edit/sources/spread.h"

/* In sizes of the source's cell: so far ahead of a young front, phi is known too. */
static const double YOUNG_MARGIN = 1.5;

/* So far may H differ from that at the source, as a part of its largest value there. */
static const double MOST_SPEED_CHANGE = 0.1;

enum { COARSE_DIRECTIONS = 32 };

/* Of a mesh that adapts; else zeroed. */
typedef struct {
  double tolerance;
  int most_halvings;
} SourceAccuracy;

typedef struct {
  Point point;
  double time;
  const char *place; /* for messages */

  /* From point_source_plan. They stay those of the first mesh. */
  double size;   /* of its cell, or of a part of that if the mesh adapts */
  double finest; /* the size that such a mesh is to have around it */
  double grown;  /* the time at which the scheme takes over */
  double widest; /* the radius if nothing is in the way */
  double speeds[COARSE_DIRECTIONS];

  /* From point_source_survey. */
  double radius; /* within which there is no wall, no obstacle, and no large change of H */

  /* From point_source_locate. */
  bool located;
  LocalIndex cell; /* the fastest that holds the point; negative on other ranks */
} PointSource;

typedef struct {
  const Editor *editor;
  const Nodal *nodal;
  const Domain *domain;
  Compass fine, coarse;
  SourceAccuracy accuracy;
  Nearby nearby; /* on the present mesh */
} Surroundings;

/* H must be of first order and free of phi. */
Status surroundings_create(Pool *pool, const Editor *editor, Surroundings *around);
Status surroundings_attach(Pool *mesh_pool, Surroundings *around);

/* All three are collective. A source outside the mesh or inside the obstacle is STATUS_INPUT. */
Status point_source_locate(const Surroundings *around, PointSource *source);
Status point_source_plan(const Surroundings *around, PointSource *source);
void point_source_survey(const Surroundings *around, PointSource *source);

Point cell_middle(const Domain *domain, LocalIndex cell);
bool cell_holds(const Domain *domain, LocalIndex cell, Point point);

/* A point of a cell, moved off its faces, on which H may jump. */
Site site_in_cell(const Domain *domain, LocalIndex cell, Point point);

/* Collective. One rank has the doubles and the others zero bits, so this copies them exactly. */
void share_from_owner(const Domain *domain, void *doubles, size_t bytes);

#endif
