#include "case/polygon.h"

#include <math.h>

/* Of the outline's size: a computed ring, such as a circle, returns to its start only so nearly. */
static const double CLOSING_GAP = 1e-9;

static double separation(Point a, Point b) { return fabs(a.x - b.x) + fabs(a.y - b.y); }

/* Adds the ring that starts at point `*next`, and moves that past its end. Says whether the ring
 * has a point off the line of its first edge. */
static bool add_ring(const PointList *list, int *next, Polygon *polygon) {
  const Point start = list->points[*next];
  const int first_edge = polygon->count;
  Point from = start;
  double size = 0;
  bool has_area = false, closed = false;
  for (; *next <= list->count; ++*next) {
    Point to = *next < list->count ? list->points[*next] : start;
    if (separation(start, to) <= CLOSING_GAP * size) to = start;
    if (separation(from, to) == 0) continue;
    if (closed) break;
    polygon->edges[polygon->count][0] = from;
    polygon->edges[polygon->count++][1] = from = to;
    const Point second = polygon->edges[first_edge][1];
    has_area |= (second.x - start.x) * (to.y - start.y) != (second.y - start.y) * (to.x - start.x);
    size = fmax(size, separation(start, to));
    closed = separation(to, start) == 0;
  }
  return has_area;
}

Status polygon_from_points(Pool *pool, const char *name, const PointList *list, Polygon *polygon) {
  *polygon = (Polygon){0};
  ALLOCATE(pool, polygon->edges, list->count);
  for (int next = 0; next < list->count;) {
    const int line = list->lines[next];
    if (!add_ring(list, &next, polygon))
      FAIL(STATUS_INPUT,
           "%s:%d: the outline that starts here encloses nothing; give at least three corners that "
           "are not on one line",
           name, line);
  }
  return STATUS_OK;
}
