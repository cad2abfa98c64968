#include "arrival/mosaic/convex.h"

static void add_corner(Convex *shape, Point corner, int32_t line) {
  shape->corner[shape->count] = corner;
  shape->line[shape->count++] = line;
}

bool convex_split(const Convex *shape, CutLine line, int32_t number, double snap, Convex parts[2]) {
  const int count = shape->count;
  double heights[MOST_CORNERS];
  int signs[MOST_CORNERS], changes = 0;
  bool has[2] = {false, false};
  for (int i = 0; i < count; i++) {
    heights[i] = point_dot(point_difference(shape->corner[i], line.point), line.normal);
    signs[i] = (heights[i] > snap) - (heights[i] < -snap);
    if (signs[i]) has[signs[i] > 0] = true;
  }
  if (!has[0] || !has[1] || count == MOST_CORNERS) return false;
  /* Of several corners in a row on the line, all but the last go with the corner before them. */
  int first = 0;
  while (!signs[first]) first++;
  for (int step = 1; step < count; step++) {
    const int i = (first + step) % count, before = signs[(i + count - 1) % count];
    if (!signs[i] && signs[(i + 1) % count] != -before) signs[i] = before;
  }
  parts[0].count = parts[1].count = 0;
  for (int i = 0; i < count; i++) changes += !signs[i] || signs[i] == -signs[(i + 1) % count];
  if (changes != 2) return false;
  for (int i = 0; i < count; i++) {
    const int next = (i + 1) % count;
    Point on_line = shape->corner[i];
    if (signs[i]) add_corner(parts + (signs[i] > 0), shape->corner[i], shape->line[i]);
    if (signs[i] && signs[next] != -signs[i]) continue;
    if (signs[i])
      on_line =
          point_between(on_line, shape->corner[next], heights[i] / (heights[i] - heights[next]));
    add_corner(parts + (signs[next] < 0), on_line, number);
    add_corner(parts + (signs[next] > 0), on_line, shape->line[i]);
  }
  return true;
}

CutLine convex_bisector(const Convex *shape) {
  Point from = shape->corner[0], to = from;
  for (int i = 0; i < shape->count; i++)
    for (int j = 0; j < i; j++)
      if (squared_distance(shape->corner[i], shape->corner[j]) > squared_distance(from, to))
        from = shape->corner[i], to = shape->corner[j];
  /* A rectangle is halved across its longer sides. */
  const Point first = point_difference(shape->corner[1], shape->corner[0]);
  const Point second = point_difference(shape->corner[2], shape->corner[1]);
  const Point longer = point_dot(first, first) > point_dot(second, second) ? first : second;
  const bool square_corner = shape->count == 4 && point_dot(first, second) == 0;
  return line_through(point_middle(from, to), square_corner ? longer : point_difference(to, from));
}

void clip_to_left(Point edge_from, Point edge_to, double depth, const Point ends[2],
                  double shares[2]) {
  const Point edge = point_difference(edge_to, edge_from);
  const double least = depth * point_length(edge);
  const double first = point_cross(edge, point_difference(ends[0], edge_from)) - least;
  const double second = point_cross(edge, point_difference(ends[1], edge_from)) - least;
  if (first < 0 && second < 0)
    shares[0] = INFINITY;
  else if (first < 0)
    shares[0] = fmax(shares[0], first / (first - second));
  else if (second < 0)
    shares[1] = fmin(shares[1], first / (first - second));
}

bool convex_holds(const Convex *shape, Point point, double slack) {
  for (int i = 0; i < shape->count; i++) {
    const Point from = shape->corner[i], to = convex_next(shape, i);
    if (!(twice_area(from, to, point) >= -slack * point_distance(from, to))) return false;
  }
  return true;
}
