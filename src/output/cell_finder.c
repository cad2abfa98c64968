#include "output/cell_finder.h"

/* How far outside a cell a point may lie: a share of the cell, plus the coordinates' round-off. */
#define CELL_TOLERANCE 1e-9
#define COORDINATE_TOLERANCE (8 * DBL_EPSILON)

/* A point that is so many tolerances deep in a cell touches no other, even a far larger one. */
#define SURE_DEPTH 1e4

/* Owned cells follow a space-filling curve, so that any run of them is compact. */
enum { CELLS_PER_LEAF = 4 };

static const Point *corners_of(const Domain *domain, LocalIndex cell) {
  return domain->corner + (size_t)cell * domain->faces;
}

static double tolerance_of(Bounds box) {
  const double reach = greater(greater(-box.low.x, box.high.x), greater(-box.low.y, box.high.y));
  return CELL_TOLERANCE * greater(box.high.x - box.low.x, box.high.y - box.low.y) +
         COORDINATE_TOLERANCE * reach;
}

static Bounds grown(Bounds box, double by) {
  return (Bounds){{box.low.x - by, box.low.y - by}, {box.high.x + by, box.high.y + by}};
}

static bool box_holds(Bounds box, Point point) {
  return point.x >= box.low.x && point.x <= box.high.x && point.y >= box.low.y &&
         point.y <= box.high.y;
}

/* Whether the point lies at least `depth` tolerances inside the cell. */
static bool cell_holds(const Domain *domain, LocalIndex cell, Point point, double depth) {
  const Point *corner = corners_of(domain, cell);
  const Bounds box = bounds_of(corner, domain->faces);
  const double margin = depth * tolerance_of(box);
  if (domain->shape == SHAPE_SEGMENT)
    return point.x >= box.low.x + margin && point.x <= box.high.x - margin;
  if (!box_holds(grown(box, -margin), point)) return false;
  for (int face = 0; face < domain->faces; face++) {
    const Point along = point_difference(corner[(face + 1) % domain->faces], corner[face]);
    const double inward = point_cross(along, point_difference(point, corner[face]));
    if (inward < margin * sqrt(point_dot(along, along))) return false;
  }
  return true;
}

Status cell_finder_create(Pool *pool, const Domain *domain, CellFinder *finder) {
  *finder = (CellFinder){.domain = domain, .leaves = 1, .last = NOT_HERE};
  while (finder->leaves * CELLS_PER_LEAF < (size_t)domain->owned) finder->leaves *= 2;
  ALLOCATE(pool, finder->boxes, 2 * finder->leaves);
  Bounds *boxes = finder->boxes, *leaf = boxes + finder->leaves;
  for (size_t i = 0; i < finder->leaves; i++) leaf[i] = bounds_of(NULL, 0);
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const Bounds box = bounds_of(corners_of(domain, cell), domain->faces);
    leaf[cell / CELLS_PER_LEAF] =
        bounds_union(leaf[cell / CELLS_PER_LEAF], grown(box, tolerance_of(box)));
  }
  for (size_t i = finder->leaves - 1; i > 0; i--)
    boxes[i] = bounds_union(boxes[2 * i], boxes[2 * i + 1]);
  return STATUS_OK;
}

static LocalIndex search(const CellFinder *finder, size_t node, Point point, LocalIndex best) {
  const Domain *domain = finder->domain;
  if (!box_holds(finder->boxes[node], point)) return best;
  if (node < finder->leaves)
    return search(finder, 2 * node + 1, point, search(finder, 2 * node, point, best));
  const LocalIndex first = (LocalIndex)(node - finder->leaves) * CELLS_PER_LEAF;
  for (LocalIndex cell = first; cell < first + CELLS_PER_LEAF && cell < domain->owned; cell++)
    if ((best == NOT_HERE || domain->id[cell] < domain->id[best]) &&
        cell_holds(domain, cell, point, -1))
      best = cell;
  return best;
}

LocalIndex cell_finder_find(CellFinder *finder, Point point) {
  if (finder->last == NOT_HERE || !cell_holds(finder->domain, finder->last, point, SURE_DEPTH))
    finder->last = search(finder, 1, point, NOT_HERE);
  return finder->last;
}

typedef struct {
  Point point;
  double reach;
  NearCellVisitor *visit;
  void *context;
} Visit;

static bool box_is_near(Bounds box, const Visit *visit) {
  const double size = (box.high.x - box.low.x) + (box.high.y - box.low.y);
  return size > 0 && box_holds(grown(box, visit->reach * size + tolerance_of(box)), visit->point);
}

static void visit_below(const CellFinder *finder, size_t node, const Visit *visit) {
  const Domain *domain = finder->domain;
  if (!box_is_near(finder->boxes[node], visit)) return;
  if (node < finder->leaves) {
    visit_below(finder, 2 * node, visit);
    visit_below(finder, 2 * node + 1, visit);
    return;
  }
  const LocalIndex first = (LocalIndex)(node - finder->leaves) * CELLS_PER_LEAF;
  for (LocalIndex cell = first; cell < first + CELLS_PER_LEAF && cell < domain->owned; cell++)
    if (box_is_near(bounds_of(corners_of(domain, cell), domain->faces), visit))
      visit->visit(visit->context, cell);
}

void cell_finder_visit(const CellFinder *finder, Point point, double reach, NearCellVisitor *visit,
                       void *context) {
  visit_below(finder, 1, &(Visit){point, reach, visit, context});
}
