/* Convex polygons, and their cuts by straight lines. */
#ifndef HJDG_ARRIVAL_MOSAIC_CONVEX_H
#define HJDG_ARRIVAL_MOSAIC_CONVEX_H

#include "mesh/geometry.h"

enum { MOST_CORNERS = 14 };

/* Anticlockwise. Edge i runs from corner i to the next, on the line with the number `line[i]`. */
typedef struct {
  int count;
  Point corner[MOST_CORNERS];
  int32_t line[MOST_CORNERS];
} Convex;

typedef struct {
  Point point, normal; /* the second has length 1 */
} CutLine;

static inline CutLine line_through(Point point, Point normal) {
  return (CutLine){point, point_scaled(normal, 1 / point_length(normal))};
}

static inline Point convex_next(const Convex *shape, int corner) {
  return shape->corner[corner + 1 < shape->count ? corner + 1 : 0];
}

static inline Point convex_centre(const Convex *shape) {
  return point_mean(shape->corner, shape->count);
}

/* Gives the parts behind the line and ahead of it. A corner within `snap` lies on it. Returns false
 * if one part would be empty, or could have too many corners. */
bool convex_split(const Convex *shape, CutLine line, int32_t number, double snap, Convex parts[2]);

/* Whether a point lies inside, or at most about `slack` outside. */
bool convex_holds(const Convex *shape, Point point, double slack);

/* Across the middle of its longest chord. */
CutLine convex_bisector(const Convex *shape);

/* Keeps the shares of a segment that lie at least `depth` to the left of an edge. It is gone if
 * `shares[0] > shares[1]`. */
void clip_to_left(Point edge_from, Point edge_to, double depth, const Point ends[2],
                  double shares[2]);

#endif
