#include "edit/distance/images.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"
#include "parallel/gather.h"
#include "space/cell_map.h"

/* Of the mesh's extent: shifts that differ by less are one. */
static const double SAME_SHIFT = 1e-7;

static double tolerance_of(const Domain *domain) {
  return SAME_SHIFT * point_distance(domain->low, domain->high) + point_round_off(domain->high);
}

static Status list_seams(Pool *pool, const Domain *domain, ItemList *list) {
  const double tolerance = tolerance_of(domain);
  Point *shifts = NULL;
  size_t room = 0;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    for (int face = 0; face < domain->faces; face++) {
      const size_t slot = (size_t)cell * domain->faces + face;
      if (domain->neighbour[slot] == NO_NEIGHBOUR) continue;
      const Side other = {domain->neighbour[slot], domain->neighbour_face[slot]};
      const Point here = face_point(domain, (Side){cell, face}, 0),
                  there = face_point(domain, other, 1);
      if (point_distance(here, there) <= tolerance) continue;
      RESERVE(pool, shifts, room, list->count + 1);
      shifts[list->count++] = point_difference(here, there);
    }
  list->items = shifts;
  return STATUS_OK;
}

static Status add_shift(Pool *pool, double tolerance, Point shift, Images *images) {
  for (int i = 0; i < images->count; i++)
    if (point_distance(images->shift[i], shift) <= tolerance) return STATUS_OK;
  RESIZE(pool, images->shift, images->count + 1);
  images->shift[images->count++] = shift;
  return STATUS_OK;
}

/* Those across the seams, and then those across two seams, at the corners. */
static Status combine(Pool *pool, double tolerance, ItemList seams, Images *images) {
  *images = (Images){0};
  TRY(add_shift(pool, tolerance, (Point){0, 0}, images));
  for (size_t i = 0; i < seams.count; i++)
    TRY(add_shift(pool, tolerance, ((const Point *)seams.items)[i], images));
  const int sides = images->count;
  for (int i = 1; i < sides; i++)
    for (int j = 1; j < i; j++)
      TRY(add_shift(pool, tolerance, point_sum(images->shift[i], images->shift[j]), images));
  return STATUS_OK;
}

Status images_find(Pool *pool, const Domain *domain, Images *images) {
  SCRATCH(scratch);
  ItemList own = {.item_size = sizeof(Point)}, all;
  TRY_ALL(domain->comm, list_seams(&scratch, domain, &own));
  TRY(comm_gather_sorted(&scratch, domain->comm, own, &all));
  return comm_agree(domain->comm, combine(pool, tolerance_of(domain), all, images));
}
