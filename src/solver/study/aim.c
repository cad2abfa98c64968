#include "solver/study/aim.h"

#include <math.h>

/* Of the extent. The error in phi is of the order of its square. */
static const double LARGEST_MISS = 1e-8;
enum { MOST_ATTEMPTS = 60 };

static void launch_beside(const Tracer *tracer, int count, const Point *feet, Rays beside[2]) {
  const double offset = tracer_offset(tracer);
  Point moved[RAY_BATCH] = {0};
  for (int axis = 0; axis < 2; axis++) {
    for (int i = 0; i < count; i++)
      moved[i] = (Point){feet[i].x + (axis == 0) * offset, feet[i].y + (axis == 1) * offset};
    rays_launch(tracer, count, moved, &beside[axis]);
  }
}

void rays_launch_bundle(const Tracer *tracer, int count, const Point *feet, Rays bundle[3]) {
  rays_launch(tracer, count, feet, bundle);
  launch_beside(tracer, count, feet, bundle + 1);
}

Jacobian bundle_jacobian(const Tracer *tracer, const Rays bundle[3], int ray) {
  const double offset = tracer_offset(tracer);
  const Point middle = ray_place(bundle, ray);
  Jacobian jacobian;
  for (int axis = 0; axis < 2; axis++) {
    const Point beside = ray_place(&bundle[1 + axis], ray);
    jacobian.by[axis] = (Point){(beside.x - middle.x) / offset, (beside.y - middle.y) / offset};
  }
  return jacobian;
}

Point jacobian_solve(Jacobian jacobian, Point image) {
  const Point a = jacobian.by[0], b = jacobian.by[1];
  const double determinant = a.x * b.y - a.y * b.x;
  return (Point){(image.x * b.y - image.y * b.x) / determinant,
                 (a.x * image.y - a.y * image.x) / determinant};
}

static Point miss_of(const Rays *rays, int ray, Point target) {
  const Point place = ray_place(rays, ray);
  return (Point){target.x - place.x, target.y - place.y};
}

/* The best foot so far, and the move from it that is being tried. */
typedef struct {
  Point foot, move;
  double miss;
} Search;

/* A move that did no good is halved. Returns the next foot to try. */
static Point search_further(Search *search, Point tried, Point miss, Jacobian jacobian) {
  const double size = hypot(miss.x, miss.y);
  if (size < search->miss)
    *search = (Search){tried, jacobian_solve(jacobian, miss), size};
  else
    search->move = (Point){search->move.x / 2, search->move.y / 2};
  return (Point){search->foot.x + search->move.x, search->foot.y + search->move.y};
}

static bool hits(const Tracer *tracer, Point miss) {
  return fabs(miss.x) + fabs(miss.y) <= LARGEST_MISS * tracer->extent;
}

bool rays_aim(const Tracer *tracer, double time, int count, const Point *targets, Point *feet,
              Rays *rays) {
  Search searches[RAY_BATCH];
  Rays bundle[3];
  for (int i = 0; i < count; i++) searches[i] = (Search){.foot = feet[i], .miss = INFINITY};
  for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    rays_launch(tracer, count, feet, bundle);
    rays_trace(tracer, 0, time, bundle);
    *rays = bundle[0];
    int hit = 0;
    for (int i = 0; i < count; i++) {
      const Point miss = miss_of(bundle, i, targets[i]);
      hit += hits(tracer, miss);
      rays->value[RAY_PHI][i] += rays->value[RAY_PX][i] * miss.x + rays->value[RAY_PY][i] * miss.y;
    }
    if (hit == count) return true;
    launch_beside(tracer, count, feet, bundle + 1);
    for (int axis = 0; axis < 2; axis++) rays_trace(tracer, 0, time, &bundle[1 + axis]);
    for (int i = 0; i < count; i++) {
      const Point miss = miss_of(bundle, i, targets[i]);
      if (!hits(tracer, miss))
        feet[i] = search_further(&searches[i], feet[i], miss, bundle_jacobian(tracer, bundle, i));
    }
  }
  return false;
}
