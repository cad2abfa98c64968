#include "edit/sources/nearby.h"

enum { GROUP_CELLS = 64 };

static LocalIndex group_end(const Domain *domain, LocalIndex first) {
  return domain->owned - first < GROUP_CELLS ? domain->owned : first + GROUP_CELLS;
}

static Bounds bounds_of_cells(const Domain *domain, LocalIndex first, LocalIndex end) {
  return bounds_of(domain->corner + (size_t)first * domain->faces,
                   (int64_t)(end - first) * domain->faces);
}

Status nearby_create(Pool *pool, const Domain *domain, const Images *images, Nearby *nearby) {
  *nearby = (Nearby){.domain = domain, .images = images};
  ALLOCATE(pool, nearby->groups, domain->owned / GROUP_CELLS + 1);
  for (LocalIndex first = 0; first < domain->owned; first += GROUP_CELLS)
    nearby->groups[first / GROUP_CELLS] = bounds_of_cells(domain, first, group_end(domain, first));
  return STATUS_OK;
}

static bool comes_within(Bounds bounds, Point point, double radius) {
  return point.x >= bounds.low.x - radius && point.x <= bounds.high.x + radius &&
         point.y >= bounds.low.y - radius && point.y <= bounds.high.y + radius;
}

void nearby_visit(const Nearby *nearby, Point point, double radius, CellVisitor *visit,
                  void *context) {
  const Domain *domain = nearby->domain;
  for (int image = 0; image < nearby->images->count; image++) {
    const Point centre = point_sum(point, nearby->images->shift[image]);
    if (!comes_within((Bounds){domain->low, domain->high}, centre, radius)) continue;
    for (LocalIndex first = 0; first < domain->owned; first += GROUP_CELLS) {
      if (!comes_within(nearby->groups[first / GROUP_CELLS], centre, radius)) continue;
      for (LocalIndex cell = first; cell < group_end(domain, first); cell++)
        if (comes_within(bounds_of_cells(domain, cell, cell + 1), centre, radius))
          visit(context, cell, centre);
    }
  }
}
