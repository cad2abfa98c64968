#include "space/segment_tree.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LEAF_SIZE = 8 };

typedef struct {
  Point from, to;
} Segment;

struct SegmentTree {
  size_t count;
  Segment *segments;
  Bounds *boxes; /* the root is 1, and the halves of i are 2 i and 2 i + 1 */
};

/* A node and its run of segments. Halving bounds every recursion here by log2(count). */
typedef struct {
  size_t node, first, count;
} Branch;

static Branch root_of(const SegmentTree *tree) { return (Branch){1, 0, tree->count}; }

static Branch half_of(Branch branch, bool upper) {
  const size_t lower = branch.count / 2;
  return upper ? (Branch){2 * branch.node + 1, branch.first + lower, branch.count - lower}
               : (Branch){2 * branch.node, branch.first, lower};
}

static int by_middle(const void *first, const void *second, void *along_x) {
  const Segment *a = first, *b = second;
  const double left = *(bool *)along_x ? a->from.x + a->to.x : a->from.y + a->to.y;
  const double right = *(bool *)along_x ? b->from.x + b->to.x : b->from.y + b->to.y;
  return (left > right) - (left < right);
}

static void build(SegmentTree *tree, Branch branch) {
  Segment *segments = tree->segments + branch.first;
  Bounds box = {segments[0].from, segments[0].from};
  for (size_t i = 0; i < branch.count; i++)
    box = bounds_union(box, bounds_of((Point[]){segments[i].from, segments[i].to}, 2));
  tree->boxes[branch.node] = box;
  if (branch.count <= LEAF_SIZE) return;
  bool along_x = box.high.x - box.low.x > box.high.y - box.low.y;
  qsort_r(segments, branch.count, sizeof *segments, by_middle, &along_x);
  build(tree, half_of(branch, false));
  build(tree, half_of(branch, true));
}

Status segment_tree_create(Pool *pool, size_t count, const Point *ends, SegmentTree **tree) {
  size_t leaves = 1;
  while (leaves * LEAF_SIZE < count) leaves *= 2;
  ALLOCATE(pool, *tree, 1);
  ALLOCATE(pool, (*tree)->segments, count);
  ALLOCATE(pool, (*tree)->boxes, 2 * leaves);
  (*tree)->count = count;
  memcpy((*tree)->segments, ends, count * sizeof(Segment));
  build(*tree, root_of(*tree));
  return STATUS_OK;
}

static double squared_to_box(Bounds box, Point point) {
  const double x = greater(greater(box.low.x - point.x, point.x - box.high.x), 0);
  const double y = greater(greater(box.low.y - point.y, point.y - box.high.y), 0);
  return x * x + y * y;
}

static double squared_to_segment(Segment segment, Point point) {
  const Point along = point_difference(segment.to, segment.from);
  const Point offset = point_difference(point, segment.from);
  const double dot = point_dot(along, offset);
  const double share = dot > 0 ? lesser(dot / point_dot(along, along), 1) : 0;
  const double x = offset.x - share * along.x, y = offset.y - share * along.y;
  return x * x + y * y;
}

/* The least of `best` and the squared distances to the branch's segments. */
static double nearest(const SegmentTree *tree, Branch branch, Point point, double best) {
  if (branch.count <= LEAF_SIZE) {
    for (size_t i = branch.first; i < branch.first + branch.count; i++)
      best = lesser(best, squared_to_segment(tree->segments[i], point));
    return best;
  }
  const double gaps[2] = {squared_to_box(tree->boxes[2 * branch.node], point),
                          squared_to_box(tree->boxes[2 * branch.node + 1], point)};
  const bool closer = gaps[1] < gaps[0];
  if (gaps[closer] < best) best = nearest(tree, half_of(branch, closer), point, best);
  if (gaps[!closer] < best) best = nearest(tree, half_of(branch, !closer), point, best);
  return best;
}

double segment_tree_distance(const SegmentTree *tree, Point point) {
  return sqrt(nearest(tree, root_of(tree), point, INFINITY));
}

/* Whether the ray from the point in the direction of x crosses the branch an odd number of times.
 */
static bool crosses_oddly(const SegmentTree *tree, Branch branch, Point point) {
  const Bounds box = tree->boxes[branch.node];
  if (point.y < box.low.y || point.y >= box.high.y || point.x > box.high.x) return false;
  if (branch.count > LEAF_SIZE)
    return crosses_oddly(tree, half_of(branch, false), point) !=
           crosses_oddly(tree, half_of(branch, true), point);
  bool odd = false;
  for (size_t i = branch.first; i < branch.first + branch.count; i++)
    odd ^= ray_crosses(point, tree->segments[i].from, tree->segments[i].to);
  return odd;
}

bool segment_tree_encloses(const SegmentTree *tree, Point point) {
  return crosses_oddly(tree, root_of(tree), point);
}

static bool find_in(const SegmentTree *tree, Branch branch, Bounds box, SegmentTest *accept,
                    void *context) {
  const Bounds own = tree->boxes[branch.node];
  if (own.low.x > box.high.x || own.high.x < box.low.x || own.low.y > box.high.y ||
      own.high.y < box.low.y)
    return false;
  if (branch.count > LEAF_SIZE)
    return find_in(tree, half_of(branch, false), box, accept, context) ||
           find_in(tree, half_of(branch, true), box, accept, context);
  for (size_t i = branch.first; i < branch.first + branch.count; i++)
    if (accept(context, tree->segments[i].from, tree->segments[i].to)) return true;
  return false;
}

bool segment_tree_find(const SegmentTree *tree, Bounds box, SegmentTest *accept, void *context) {
  return find_in(tree, root_of(tree), box, accept, context);
}
