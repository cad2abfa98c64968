#include "front/polylines.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"

#include <inttypes.h>
#include <stdlib.h>

/* Half a gigabyte. A front across a mesh of 10^10 cells has fewer. */
enum { MOST_ARCS = 1 << 23, NO_ARC = -1 };

typedef struct {
  int count;
  Arc *arcs;
  int *bytes, *starts; /* [rank] */
} Gathered;

static Status make_room(Pool *pool, int ranks, Gathered *all) {
  ALLOCATE(pool, all->arcs, all->count);
  ALLOCATE(pool, all->bytes, ranks);
  ALLOCATE(pool, all->starts, ranks);
  return STATUS_OK;
}

static Status gather(Pool *pool, MPI_Comm comm, const Contour *contour, Gathered *all) {
  const int bytes = (int)(contour->arc_count * sizeof(Arc)), ranks = comm_size(comm);
  TRY_ON_ROOT(comm, make_room(pool, ranks, all));
  MPI_Gather(&bytes, 1, MPI_INT, all->bytes, 1, MPI_INT, 0, comm);
  for (int rank = 1; all->starts && rank < ranks; rank++)
    all->starts[rank] = all->starts[rank - 1] + all->bytes[rank - 1];
  MPI_Gatherv(contour->arcs, bytes, MPI_BYTE, all->arcs, all->bytes, all->starts, MPI_BYTE, 0,
              comm);
  return STATUS_OK;
}

static int compare_starts(const void *a, const void *b) {
  const int64_t left = ((const Arc *)a)->from, right = ((const Arc *)b)->from;
  return (left > right) - (left < right);
}

typedef struct {
  int next;
  bool follows, taken;
} Link;

static void link_arcs(const Gathered *all, Link *links) {
  qsort(all->arcs, all->count, sizeof(Arc), compare_starts);
  for (int i = 0; i < all->count; i++) {
    const Arc wanted = {.from = all->arcs[i].to};
    const Arc *next = bsearch(&wanted, all->arcs, all->count, sizeof(Arc), compare_starts);
    links[i].next = next ? (int)(next - all->arcs) : NO_ARC;
    if (next) links[links[i].next].follows = true;
  }
}

/* Arcs that pass through a vertex of the lattice have no length, and add no point. */
static void add_line(const Gathered *all, Link *links, int first, int least_points,
                     Polylines *lines) {
  Point *points = lines->points + lines->point_count;
  int count = 0, arc = first;
  points[count++] = all->arcs[first].points[0];
  for (; arc != NO_ARC && !links[arc].taken; arc = links[arc].next) {
    const Point *own = all->arcs[arc].points;
    links[arc].taken = true;
    if (point_distance(own[0], own[2]) <= point_round_off(own[0])) continue;
    points[count++] = own[1];
    points[count++] = own[2];
  }
  if (count < least_points) return;
  if (arc == first) points[count - 1] = points[0];
  lines->point_count += count;
  lines->ends[lines->line_count++] = lines->point_count;
}

static Status join(Pool *pool, const Gathered *all, int least_points, Polylines *lines) {
  SCRATCH(scratch);
  Link *links;
  ALLOCATE(&scratch, links, all->count);
  ALLOCATE(pool, lines->ends, all->count);
  ALLOCATE(pool, lines->points, COUNT_OF(all->arcs->points) * all->count);
  link_arcs(all, links);
  for (int i = 0; i < all->count; i++)
    if (!links[i].follows) add_line(all, links, i, least_points, lines);
  for (int i = 0; i < all->count; i++) /* the closed lines remain */
    if (!links[i].taken) add_line(all, links, i, least_points, lines);
  return STATUS_OK;
}

Status polylines_join(Pool *pool, const Domain *domain, const Contour *contour, Polylines *lines) {
  SCRATCH(scratch);
  *lines = (Polylines){0};
  int64_t count = (int64_t)contour->arc_count;
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT64_T, MPI_SUM, domain->comm);
  if (count > MOST_ARCS) {
    notice("the front has %" PRId64 " pieces, too many to write, so its files stay empty; phi is "
           "probably noise about 0 over a wide region",
           count);
    return STATUS_OK;
  }
  Gathered all = {.count = (int)count};
  TRY(gather(&scratch, domain->comm, contour, &all));
  return comm_agree(domain->comm,
                    all.arcs ? join(pool, &all, shape_dimension(domain->shape), lines) : STATUS_OK);
}
