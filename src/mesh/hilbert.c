#include "mesh/hilbert.h"

enum { LEVELS = HILBERT_BITS / 2, DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

typedef struct {
  uint64_t key;
  LocalIndex index;
} Keyed;

/* The distance along the curve through a grid of 2^LEVELS by 2^LEVELS. */
static uint64_t curve_distance(uint32_t x, uint32_t y) {
  /* [turn][2 * right + upper]: when the curve visits that quadrant, and how it is turned there. */
  static const uint8_t visit[4][4] = {{0, 1, 3, 2}, {0, 3, 1, 2}, {2, 3, 1, 0}, {2, 1, 3, 0}};
  static const uint8_t next_turn[4][4] = {{1, 0, 3, 0}, {0, 2, 1, 1}, {2, 1, 2, 3}, {3, 3, 0, 2}};
  uint64_t distance = 0;
  unsigned turn = 0;
  for (int level = LEVELS - 1; level >= 0; level--) {
    const unsigned quadrant = 2 * (x >> level & 1) + (y >> level & 1);
    distance = 4 * distance + visit[turn][quadrant];
    turn = next_turn[turn][quadrant];
  }
  return distance;
}

uint64_t hilbert_distance(Bounds bounds, Point point) {
  const Point sides = point_difference(bounds.high, bounds.low);
  const Point offset = point_difference(point, bounds.low);
  const double longer = sides.x > sides.y ? sides.x : sides.y, last = (1 << LEVELS) - 1;
  const double side = longer > DBL_MIN ? longer : DBL_MIN;
  return curve_distance((uint32_t)(offset.x / side * last), (uint32_t)(offset.y / side * last));
}

/* One stable pass of a radix sort, which takes a fifth of the time of qsort. */
static void sort_by_digit(const Keyed *from, LocalIndex count, int shift, Keyed *to) {
  LocalIndex start[DIGITS + 1] = {0};
  for (LocalIndex i = 0; i < count; i++) start[(from[i].key >> shift) % DIGITS + 1]++;
  for (int digit = 0; digit < DIGITS; digit++) start[digit + 1] += start[digit];
  for (LocalIndex i = 0; i < count; i++) to[start[(from[i].key >> shift) % DIGITS]++] = from[i];
}

Status hilbert_order(Pool *pool, const Point *points, LocalIndex count, LocalIndex **order) {
  SCRATCH(scratch);
  Keyed *items, *spare;
  ALLOCATE(&scratch, items, count);
  ALLOCATE(&scratch, spare, count);
  const Bounds bounds = bounds_of(points, count);
  for (LocalIndex i = 0; i < count; i++) items[i] = (Keyed){hilbert_distance(bounds, points[i]), i};
  for (int shift = 0; shift < 2 * LEVELS; shift += 2 * DIGIT_BITS) {
    sort_by_digit(items, count, shift, spare);
    sort_by_digit(spare, count, shift + DIGIT_BITS, items);
  }
  ALLOCATE(pool, *order, count);
  for (LocalIndex i = 0; i < count; i++) (*order)[i] = items[i].index;
  return STATUS_OK;
}

Status hilbert_order_cells(Pool *pool, const Mesh *mesh, LocalIndex **order) {
  SCRATCH(scratch);
  Point *centres;
  ALLOCATE(&scratch, centres, mesh->cells);
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) centres[cell] = mesh_centre(mesh, cell);
  return hilbert_order(pool, centres, mesh->cells, order);
}
