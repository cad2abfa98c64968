/* Travel times from a point, by Dijkstra's method on a fine grid. The path to each goal is then
   shortened by dynamic programming in a narrowing tube. A time is always that of a polyline walked
   through the medium, so it is never early. graph_search.py describes the medium. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define TINY 1e-9      /* a point this near to a line lies on it */
#define ROUGH 1e-2     /* tolerances of quadrature: in the graph, */
#define FAIR 3e-4      /* in shortening a path, */
#define EXACT 1e-8     /* and for a result */
#define DETOUR 1.002   /* the most that the stencil adds in a uniform medium */
#define LONGEST 36     /* edge, in steps of the grid */
#define MOST_EDGES 999 /* of a node */
#define MOST_VERTICES 4000
#define CLOSE 0.3       /* to the corner of a wall, so that a vertex is tried there */
#define MOST_CHOICES 12 /* of places for a vertex */

typedef struct {
  double x, y;
} Point;

typedef struct {
  double speed, u, v;
} Pixel;

/* Convex and anticlockwise. Its border is open to travel. */
typedef struct {
  Point low, high, corners[4];
} Wall;

typedef struct {
  int nx, ny, wraps_x, wraps_y, blended, drift_varies, wall_count;
  double ratio, cosine, sine, turn_x, turn_y;
  const Pixel *pixels;
  const Wall *walls;
} Medium;

typedef struct {
  int count;
  Point at[MOST_VERTICES];
} Path;

double walk_segment(const Medium *m, Point a, Point b);
double walk_near(const Medium *m, const Point *points, int count, double slack);
void search(const Medium *m, int fine, Point source, const Point *goals, int count, double *times);

/* ---- The time along a segment ---- */

static Point plus(Point a, double s, Point d) { return (Point){a.x + s * d.x, a.y + s * d.y}; }
static Point minus(Point a, Point b) { return plus(a, -1, b); }
static double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
static double length(Point d) { return sqrt(d.x * d.x + d.y * d.y); }
static double least(double a, double b) { return a < b ? a : b; }
static double most(double a, double b) { return a > b ? a : b; }
static bool is_whole(double x) { return fabs(x - rint(x)) < TINY; }
static bool turns(const Medium *m) { return m->turn_x != 0 || m->turn_y != 0; }

static int fold(int i, int n, bool wraps) {
  if (i >= 0 && i < n) return i;
  if (wraps) return (i % n + n) % n;
  return i < 0 ? 0 : n - 1;
}

static const Pixel *pixel(const Medium *m, double x, double y) {
  return m->pixels + fold((int)floor(x), m->nx, m->wraps_x) * m->ny +
         fold((int)floor(y), m->ny, m->wraps_y);
}

/* The whole periods by which a point lies outside. */
static Point periods(const Medium *m, Point a) {
  return (Point){m->wraps_x ? m->nx * floor(a.x / m->nx) : 0,
                 m->wraps_y ? m->ny * floor(a.y / m->ny) : 0};
}

/* Where the medium is smooth: a pixel, or the square between four centres. */
typedef struct {
  const Pixel *corners[4];
  Point origin;
} Patch;

static Patch patch_at(const Medium *m, Point a) {
  if (!m->blended) return (Patch){{pixel(m, a.x, a.y)}, a};
  Point o = {floor(a.x - 0.5) + 0.5, floor(a.y - 0.5) + 0.5};
  return (Patch){{pixel(m, o.x, o.y), pixel(m, o.x + 1, o.y), pixel(m, o.x, o.y + 1),
                  pixel(m, o.x + 1, o.y + 1)},
                 o};
}

static inline Pixel sample(const Medium *m, const Patch *patch, Point a) {
  if (!m->blended) return *patch->corners[0];
  Point s = minus(a, patch->origin);
  double weights[] = {(1 - s.x) * (1 - s.y), s.x * (1 - s.y), (1 - s.x) * s.y, s.x * s.y};
  Pixel sum = {0, 0, 0};
  for (int k = 0; k < 4; k++) {
    sum.speed += weights[k] * patch->corners[k]->speed;
    sum.u += weights[k] * patch->corners[k]->u;
    sum.v += weights[k] * patch->corners[k]->v;
  }
  return sum;
}

/* The time to move by d at speed 1, if all were as it is at `a`. */
static inline double gauge(const Medium *m, Pixel here, Point a, Point d) {
  if (turns(m)) {
    double angle = m->turn_x * a.x + m->turn_y * a.y, c = cos(angle), s = sin(angle);
    d = (Point){c * d.x + s * d.y, c * d.y - s * d.x};
  }
  double along = m->cosine * d.x + m->sine * d.y;
  double across = m->ratio * (m->cosine * d.y - m->sine * d.x);
  double with = here.u * along + here.v * across, rest = 1 - here.u * here.u - here.v * here.v;
  return (sqrt(with * with + rest * (along * along + across * across)) - with) / rest;
}

static double pace(const Medium *m, const Patch *patch, Point a, Point d) {
  Pixel here = sample(m, patch, a);
  return here.speed > TINY ? gauge(m, here, a, d) / here.speed : INFINITY;
}

/* Adaptive Simpson over a + s d, for s from 0 to `width`, given the pace at its ends and middle. */
static double simpson(const Medium *m, const Patch *patch, Point a, Point d, double width,
                      const double f[3], double tolerance) {
  double coarse = (f[0] + 4 * f[1] + f[2]) / 6;
  if (isinf(coarse) || fabs(coarse - f[1]) < tolerance / 3 * coarse) return width * coarse;
  double left[] = {f[0], pace(m, patch, plus(a, width / 4, d), d), f[1]};
  double right[] = {f[1], pace(m, patch, plus(a, 3 * width / 4, d), d), f[2]};
  double fine = (f[0] + 4 * left[1] + 2 * f[1] + 4 * right[1] + f[2]) / 12;
  if (isinf(fine)) return fine;
  if (fabs(fine - coarse) < tolerance * fine || width < 1e-4)
    return width * (fine + (fine - coarse) / 15);
  return simpson(m, patch, a, d, width / 2, left, tolerance) +
         simpson(m, patch, plus(a, width / 2, d), d, width / 2, right, tolerance);
}

/* The mean of 1 / f, for the parabola f with these values at its ends and middle. */
static double mean_inverse(double first, double middle, double last) {
  if (least(first, last) <= TINY) return INFINITY;
  double b = 2 * middle - (first + last) / 2, square = b * b - first * last;
  if (fabs(square) < 1e-2 * b * b) {
    double z = square / (b * b);
    return (1 + z * (1. / 3 + z * (1. / 5 + z * (1. / 7 + z / 9)))) / b;
  }
  double root = sqrt(fabs(square));
  return (square > 0 ? log((b + root) / sqrt(first * last)) : atan2(root, b)) / root;
}

/* From a to a + d, in the patch that holds `inside`. */
static double piece_time(const Medium *m, Point inside, Point a, Point d, double tolerance) {
  Patch patch = patch_at(m, inside);
  Point middle = plus(a, 0.5, d), b = plus(a, 1, d);
  if (turns(m) || (m->blended && m->drift_varies)) {
    double f[] = {pace(m, &patch, a, d), pace(m, &patch, middle, d), pace(m, &patch, b, d)};
    return simpson(m, &patch, a, d, 1, f, tolerance);
  }
  if (!m->blended) return pace(m, &patch, a, d);
  return gauge(m, *patch.corners[0], a, d) * mean_inverse(sample(m, &patch, a).speed,
                                                          sample(m, &patch, middle).speed,
                                                          sample(m, &patch, b).speed);
}

/* Pixels of speed 0 that touch at a corner leave no gap. */
static bool is_pinch(const Medium *m, Point a) {
  if (m->blended || !is_whole(a.x) || !is_whole(a.y)) return false;
  for (int side = -1; side <= 1; side += 2)
    if (pixel(m, a.x - 0.5, a.y - 0.5 * side)->speed == 0 &&
        pixel(m, a.x + 0.5, a.y + 0.5 * side)->speed == 0)
      return true;
  return false;
}

static bool enters(const Wall *wall, Point a, Point b) {
  if (most(a.x, b.x) < wall->low.x || least(a.x, b.x) > wall->high.x ||
      most(a.y, b.y) < wall->low.y || least(a.y, b.y) > wall->high.y)
    return false;
  double in = 0, out = 1;
  for (int k = 0; k < 4; k++) {
    Point corner = wall->corners[k], side = minus(wall->corners[(k + 1) % 4], corner);
    double from = cross(side, minus(a, corner)) - TINY, to = cross(side, minus(b, corner)) - TINY;
    if (from <= 0 && to <= 0) return false;
    if (from <= 0) in = most(in, from / (from - to));
    if (to <= 0) out = least(out, from / (from - to));
  }
  return in < out;
}

static bool is_outside(const Medium *m, Point a) {
  return (!m->wraps_x && (a.x < -TINY || a.x > m->nx + TINY)) ||
         (!m->wraps_y && (a.y < -TINY || a.y > m->ny + TINY));
}

static bool is_barred(const Medium *m, Point a, Point b) {
  if (is_outside(m, a) || is_outside(m, b) || is_pinch(m, a)) return true;
  if (!m->wall_count) return false;
  Point first = periods(m, (Point){least(a.x, b.x), least(a.y, b.y)});
  for (Point shift = first; shift.x == first.x || shift.x < most(a.x, b.x); shift.x += m->nx)
    for (shift.y = first.y; shift.y == first.y || shift.y < most(a.y, b.y); shift.y += m->ny)
      for (int k = 0; k < m->wall_count; k++)
        if (enters(m->walls + k, minus(a, shift), minus(b, shift))) return true;
  return false;
}

/* The s after `from` at which x + s dx is next whole. */
static double next_line(double x, double dx, double from) {
  if (fabs(dx) < TINY) return INFINITY;
  x += from * dx;
  return from + ((dx > 0 ? floor(x + TINY) + 1 : ceil(x - TINY) - 1) - x) / dx;
}

/* The s after `from` at which a + s d leaves its patch, or 1. */
static double next_border(const Medium *m, Point a, Point d, double from) {
  double shift = m->blended ? 0.5 : 0;
  double to = least(next_line(a.x - shift, d.x, from), next_line(a.y - shift, d.y, from));
  return (1 - to) * (fabs(d.x) + fabs(d.y)) > TINY ? to : 1;
}

static double segment_time(const Medium *m, Point a, Point b, double tolerance) {
  if (is_barred(m, a, b)) return INFINITY;
  Point d = minus(b, a);
  if (fabs(d.x) + fabs(d.y) < TINY) return 0;
  /* Along the border of two pixels, the faster counts. */
  Point aside = {fabs(d.x) < TINY && is_whole(a.x), fabs(d.y) < TINY && is_whole(a.y)};
  bool on_border = !m->blended && aside.x + aside.y > 0;
  double time = 0, from = 0;
  while (from < 1 && time < INFINITY) {
    double to = next_border(m, a, d, from);
    Point start = plus(a, from, d), piece = {(to - from) * d.x, (to - from) * d.y};
    Point middle = plus(start, 0.5, piece);
    if (is_pinch(m, plus(a, to, d))) return INFINITY;
    time += on_border ? least(piece_time(m, plus(middle, 0.5, aside), start, piece, tolerance),
                              piece_time(m, plus(middle, -0.5, aside), start, piece, tolerance))
                      : piece_time(m, middle, start, piece, tolerance);
    from = to;
  }
  return time;
}

double walk_segment(const Medium *m, Point a, Point b) { return segment_time(m, a, b, EXACT); }

/* ---- Shortening a path ---- */

typedef struct {
  int count, from[MOST_CHOICES];
  Point at[MOST_CHOICES];
  double time[MOST_CHOICES];
} Choices;

static void offer(Choices *choices, Point a) { choices->at[choices->count++] = a; }

/* The quickest chain with one choice from each set. The last set has but one. */
static double quickest_chain(const Medium *m, Choices *sets, int count, double tolerance) {
  memset(sets->time, 0, sizeof sets->time);
  for (Choices *own = sets + 1; own < sets + count; own++)
    for (int k = 0; k < own->count; k++) {
      const Choices *last = own - 1;
      own->time[k] = INFINITY;
      own->from[k] = 0;
      for (int j = 0; j < last->count; j++) {
        if (last->time[j] >= own->time[k]) continue;
        double time = last->time[j] + segment_time(m, last->at[j], own->at[k], tolerance);
        if (time >= own->time[k] * (1 - 1e-13)) continue;
        own->time[k] = time;
        own->from[k] = j;
      }
    }
  return sets[count - 1].time[0];
}

/* The least time along a polyline whose inner vertices may each move by `slack`. */
double walk_near(const Medium *m, const Point *points, int count, double slack) {
  Choices *sets = calloc(count, sizeof *sets);
  if (!sets) abort();
  for (int i = 0; i < count; i++) {
    offer(sets + i, points[i]);
    for (int k = 0; k < 8 && slack > 0 && i > 0 && i < count - 1; k++)
      offer(sets + i, plus(points[i], slack, (Point){cos(k * atan(1)), sin(k * atan(1))}));
  }
  double time = quickest_chain(m, sets, count, EXACT);
  free(sets);
  return time;
}

static Point wall_corner(const Medium *m, int k, Point near) {
  return plus(m->walls[k / 4].corners[k % 4], 1, periods(m, near));
}

static void offer_wall_corners(const Medium *m, Choices *choices, Point a) {
  for (int k = 0; k < 4 * m->wall_count && choices->count < MOST_CHOICES; k++) {
    double distance = length(minus(wall_corner(m, k, a), a));
    if (distance > TINY && distance < CLOSE) offer(choices, wall_corner(m, k, a));
  }
}

/* The s after `from` at which a + s d next passes close by the corner of a wall, or 1. */
static double next_wall_corner(const Medium *m, Point a, Point d, double from) {
  double to = 1, size = length(d);
  for (int k = 0; k < 4 * m->wall_count && size > TINY; k++) {
    Point away = minus(wall_corner(m, k, plus(a, from, d)), a);
    double s = (away.x * d.x + away.y * d.y) / (size * size);
    if (fabs(cross(d, away)) < CLOSE * size && least(s - from, to - s) * size > 1e-6) to = s;
  }
  return to;
}

/* A vertex moves across the path, or along the border of a patch, or onto a border or a corner. */
static void offer_moves(const Medium *m, Choices *choices, const Point *vertex, double step) {
  double shift = m->blended ? 0.5 : 0;
  Point a = *vertex, lines = {rint(a.x - shift) + shift, rint(a.y - shift) + shift};
  Point gap = {fabs(lines.x - a.x), fabs(lines.y - a.y)}, d = minus(vertex[1], vertex[-1]);
  for (int side = -1; side <= 1; side += 2)
    if (!m->blended && least(gap.x, gap.y) < TINY) {
      offer(choices, (Point){a.x + side * step, a.y});
      offer(choices, (Point){a.x, a.y + side * step});
    } else {
      offer(choices, plus(a, side * step / (length(d) + TINY), (Point){-d.y, d.x}));
    }
  if (gap.x > TINY && gap.x < step) offer(choices, (Point){lines.x, a.y});
  if (gap.y > TINY && gap.y < step) offer(choices, (Point){a.x, lines.y});
  if (least(gap.x, gap.y) > TINY && length(gap) < 3 * step) offer(choices, lines);
  if (step > 0.05) offer_wall_corners(m, choices, a);
}

static double move_vertices(const Medium *m, Path *path, double step) {
  static Choices sets[MOST_VERTICES];
  for (int i = 0; i < path->count; i++) {
    sets[i].count = 0;
    offer(sets + i, path->at[i]);
    if (i > 0 && i < path->count - 1) offer_moves(m, sets + i, path->at + i, step);
  }
  double time = quickest_chain(m, sets, path->count, FAIR);
  for (int i = path->count - 1, k = 0; i > 0; k = sets[i--].from[k]) path->at[i] = sets[i].at[k];
  return time;
}

/* Drops each vertex that saves less than `worth`, and returns the time of what is left. */
static double drop_vertices(const Medium *m, Path *path, double worth) {
  Point *at = path->at;
  int kept = 0;
  double time = 0, leg = segment_time(m, at[0], at[1], FAIR);
  for (int i = 1; i < path->count - 1; i++) {
    double next = segment_time(m, at[i], at[i + 1], FAIR);
    double direct = segment_time(m, at[kept], at[i + 1], FAIR);
    if (direct <= leg + next + worth) {
      leg = direct;
      continue;
    }
    at[++kept] = at[i];
    time += leg;
    leg = next;
  }
  at[++kept] = at[path->count - 1];
  path->count = kept + 1;
  return time + leg;
}

static void append(Path *path, Point a) {
  if (path->count == MOST_VERTICES) abort();
  path->at[path->count++] = a;
}

/* Appends b, after vertices that make `parts` or more parts no longer than `longest`. */
static void append_parts(Path *path, Point b, int parts, double longest) {
  Point a = path->at[path->count - 1], d = minus(b, a);
  parts = length(d) < 0.01 ? 1 : (int)most(parts, ceil(length(d) / longest));
  for (int k = 1; k < parts; k++) append(path, plus(a, (double)k / parts, d));
  append(path, b);
}

static bool is_jump(const Medium *m, Point a) {
  const Pixel *first = pixel(m, a.x - 1e-6, a.y - 1e-6);
  for (int k = 1; k < 4 && !m->blended; k++) {
    const Pixel *other = pixel(m, a.x + (k & 1 ? 1e-6 : -1e-6), a.y + (k & 2 ? 1e-6 : -1e-6));
    if (other->speed != first->speed || other->u != first->u || other->v != first->v) return true;
  }
  return false;
}

/* Puts a vertex on each jump and by each wall's corner, and two on a corner of pixels. */
static void add_vertices(const Medium *m, Path *path, int parts, double longest) {
  static Path old;
  old = *path;
  path->count = 1;
  for (int i = 1; i < old.count; i++) {
    Point a = old.at[i - 1], d = minus(old.at[i], a);
    for (double s = 0; s < 1;) {
      double corner = next_wall_corner(m, a, d, s);
      s = least(corner, next_border(m, a, d, s));
      Point b = s < 1 ? plus(a, s, d) : old.at[i];
      bool jump = is_jump(m, b);
      if (s == corner || jump) append_parts(path, b, parts, longest);
      if (jump && is_whole(b.x) && is_whole(b.y)) append(path, b);
    }
  }
}

static double shorten(const Medium *m, Path *path) {
  bool curved = m->blended || turns(m);
  double time = drop_vertices(m, path, 1e-12), best = INFINITY;
  for (int round = 0, idle = 0; round < 12 && idle < (curved ? 1 : 2); round++) {
    double before = time;
    if (curved) add_vertices(m, path, round ? 2 : 1, 2);
    if (!curved) add_vertices(m, path, 1, round % 2 ? 0.7 : INFINITY);
    for (int level = 0; level < (curved ? 5 : 6); level++)
      for (int repeat = 0; repeat < 12; repeat++) {
        double last = time;
        time = move_vertices(m, path, 0.15 / pow(3, level));
        if (time > last * (1 - 2e-5)) break;
      }
    best = least(best, walk_near(m, path->at, path->count, 0));
    time = drop_vertices(m, path, curved ? 3e-6 * time : 1e-12);
    idle = round && time > before * (1 - (curved ? 2e-4 : 2e-5)) ? idle + 1 : 0;
  }
  return least(best, walk_near(m, path->at, path->count, 0));
}

/* ---- The graph ---- */

typedef struct {
  int i, j;
} Step;

typedef struct {
  double time;
  Point shift, leg;  /* from its place on the grid, and from its parent */
  int parent, place; /* -1 for the source; in the heap, from 1 */
  bool settled;
} Node;

typedef struct {
  const Medium *m;
  int fine, ni, nj, waiting, *heap;
  Node *nodes;
} Graph;

static Node *node_at(const Graph *g, int i, int j) {
  if (g->m->wraps_x) i = fold(i, g->ni, true);
  if (g->m->wraps_y) j = fold(j, g->nj, true);
  return i < 0 || j < 0 || i >= g->ni || j >= g->nj ? NULL : g->nodes + i * g->nj + j;
}

static Point place_of(const Graph *g, const Node *node, int i, int j) {
  return plus((Point){(double)i / g->fine, (double)j / g->fine}, 1, node->shift);
}

static Step step_near(const Graph *g, Point a) {
  return (Step){(int)rint(a.x * g->fine), (int)rint(a.y * g->fine)};
}

static void put(Graph *g, int place, int node) {
  g->heap[place] = node;
  g->nodes[node].place = place;
}

static void rise(Graph *g, int place, int node) {
  for (; place > 1 && g->nodes[g->heap[place / 2]].time > g->nodes[node].time; place /= 2)
    put(g, place, g->heap[place / 2]);
  put(g, place, node);
}

static int take_earliest(Graph *g) {
  int first = g->heap[1], last = g->heap[g->waiting--], place = 1;
  for (int child = 2; child <= g->waiting; place = child, child *= 2) {
    child +=
        child < g->waiting && g->nodes[g->heap[child + 1]].time < g->nodes[g->heap[child]].time;
    put(g, place, g->heap[child]);
  }
  if (g->waiting) rise(g, place, last);
  return first;
}

static void relax(Graph *g, int parent, Point from, int i, int j) {
  Node *node = node_at(g, i, j);
  if (!node || node->settled) return;
  Point to = place_of(g, node, i, j);
  double time = (parent < 0 ? 0 : g->nodes[parent].time) + segment_time(g->m, from, to, ROUGH);
  if (time >= node->time) return;
  node->time = time;
  node->leg = minus(to, from);
  node->parent = parent;
  rise(g, node->place ? node->place : ++g->waiting, (int)(node - g->nodes));
}

typedef struct {
  const Medium *m;
  Pixel here;
  Point at;
  int count;
  Step steps[MOST_EDGES];
} Stencil;

/* Adds the short edges between a and b, and longer ones while going by these two is a detour. */
static void fill(Stencil *s, Step a, double a_time, Step b, double b_time) {
  Step sum = {a.i + b.i, a.j + b.j};
  int square = sum.i * sum.i + sum.j * sum.j;
  double time = gauge(s->m, s->here, s->at, (Point){sum.i, sum.j});
  if (square > LONGEST * LONGEST || s->count == MOST_EDGES) return;
  if (square > 26 && a_time + b_time < DETOUR * time) return;
  s->steps[s->count++] = sum;
  fill(s, a, a_time, sum, time);
  fill(s, sum, time, b, b_time);
}

static void make_stencil(Stencil *s, Point at) {
  static const Step axes[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
  Patch patch = patch_at(s->m, at);
  Pixel here = sample(s->m, &patch, at);
  if (s->count && !turns(s->m) && fabs(here.u - s->here.u) + fabs(here.v - s->here.v) < TINY)
    return;
  s->here = here;
  s->at = at;
  s->count = 4;
  memcpy(s->steps, axes, sizeof axes);
  for (int k = 0; k < 4; k++) {
    Step a = axes[k], b = axes[(k + 1) % 4];
    fill(s, a, gauge(s->m, here, at, (Point){a.i, a.j}), b,
         gauge(s->m, here, at, (Point){b.i, b.j}));
  }
}

/* Moves a node onto each corner of a wall. */
static void fit_corners(Graph *g) {
  for (int k = 0; k < 4 * g->m->wall_count; k++) {
    Point corner = g->m->walls[k / 4].corners[k % 4];
    Step near = step_near(g, corner);
    for (int i = near.i; i <= near.i + 1; i++) {
      Node *node = node_at(g, i, near.j);
      if (!node || length(node->shift) > 0) continue;
      node->shift = minus(corner, place_of(g, node, i, near.j));
      break;
    }
  }
}

static void settle_all(Graph *g, Point source) {
  Stencil stencil = {.m = g->m};
  Step near = step_near(g, source);
  for (int i = -4 * g->fine; i <= 4 * g->fine; i++)
    for (int j = -4 * g->fine; j <= 4 * g->fine; j++) relax(g, -1, source, near.i + i, near.j + j);
  while (g->waiting) {
    int own = take_earliest(g), i = own / g->nj, j = own % g->nj;
    Point at = place_of(g, g->nodes + own, i, j);
    g->nodes[own].settled = true;
    make_stencil(&stencil, at);
    for (int k = 0; k < stencil.count; k++)
      relax(g, own, at, i + stencil.steps[k].i, j + stencil.steps[k].j);
  }
}

/* The graph's path, with a last straight leg from a node within `reach` steps, and its time. */
static double path_to(const Graph *g, Point goal, int reach, Path *path) {
  Step near = step_near(g, goal);
  const Node *best = NULL;
  Point at = goal;
  double earliest = INFINITY;
  for (int i = near.i - reach; i <= near.i + reach; i++)
    for (int j = near.j - reach; j <= near.j + reach; j++) {
      const Node *node = node_at(g, i, j);
      if (!node || node->time >= earliest) continue;
      double time = node->time + segment_time(g->m, place_of(g, node, i, j), goal, ROUGH);
      if (time >= earliest) continue;
      earliest = time;
      best = node;
      at = place_of(g, node, i, j);
    }
  path->count = 0;
  append(path, goal);
  for (; best; best = best->parent < 0 ? NULL : g->nodes + best->parent) {
    append(path, at);
    at = minus(at, best->leg);
  }
  append(path, at);
  for (int i = 0, j = path->count - 1; i < j; i++, j--) {
    Point first = path->at[i];
    path->at[i] = path->at[j];
    path->at[j] = first;
  }
  return earliest;
}

/* Lowers `times` to those from the source, on a grid of `fine` steps to a pixel. */
void search(const Medium *m, int fine, Point source, const Point *goals, int count, double *times) {
  static Path path;
  Graph g = {m, fine, m->nx * fine + !m->wraps_x, m->ny * fine + !m->wraps_y, 0, NULL, NULL};
  g.nodes = calloc((size_t)g.ni * g.nj, sizeof *g.nodes);
  g.heap = calloc((size_t)g.ni * g.nj + 1, sizeof *g.heap);
  if (!g.nodes || !g.heap) abort();
  for (int k = 0; k < g.ni * g.nj; k++) g.nodes[k].time = INFINITY;
  fit_corners(&g);
  settle_all(&g, source);
  for (int k = 0; k < count; k++) {
    double time = path_to(&g, goals[k], 3 * fine / 2, &path);
    if (isinf(time)) time = path_to(&g, goals[k], 6 * fine, &path); /* out of a narrow wedge */
    if (0.9 * time < times[k]) times[k] = least(times[k], shorten(m, &path));
  }
  free(g.nodes);
  free(g.heap);
}
