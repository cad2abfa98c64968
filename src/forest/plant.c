/* From the given mesh to the roots of a forest. */
#include "forest/border.h"
#include "mesh/hilbert.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

#include <stdlib.h>

/* A cell on its way to the rank that numbers its part of the curve. */
typedef struct {
  uint64_t distance; /* along the curve */
  GlobalId id;
  LocalIndex place; /* before the last sort */
} Ticket;

typedef struct {
  const Domain *given;
  Shuffle shuffle;
  Ticket *own, *taken;
  LocalIndex taken_count;
  uint64_t *cuts; /* [rank]: where its part of the curve ends */
  int64_t *below;
  GlobalId *numbers, *answers; /* the new ids of the cells taken and, in order, of the own ones */

  /* Over the owned cells and ghosts of the given mesh. */
  GlobalId *new_id;
  uint8_t *turn; /* the face that becomes face 0 */

  Leaf *outgoing, *incoming;
} Planting;

static int compare_tickets(const void *a, const void *b) {
  const Ticket *left = a, *right = b;
  if (left->distance != right->distance) return left->distance < right->distance ? -1 : 1;
  return (left->id > right->id) - (left->id < right->id);
}

static double edge_length(const Domain *domain, LocalIndex cell, int face) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  return point_distance(corner[face], corner[(face + 1) % domain->faces]);
}

/* Both cells of an edge give it the same length and name, so all edges are in one strict order.
 * Without that, triangles could wait for each other in a ring, and never coarsen again. */
static uint8_t longest_face(const Domain *domain, LocalIndex cell) {
  double longest = 0;
  GlobalId winner = 0;
  uint8_t found = 0;
  for (int face = 0; face < domain->faces && domain->shape == SHAPE_TRIANGLE; face++) {
    const LocalIndex slot = cell * domain->faces + face, across = domain->neighbour[slot];
    double length = edge_length(domain, cell, face);
    GlobalId name = domain->id[cell] * domain->faces + face;
    if (across != NO_NEIGHBOUR) {
      const GlobalId other_name = domain->id[across] * domain->faces + domain->neighbour_face[slot];
      length = fmax(length, edge_length(domain, across, domain->neighbour_face[slot]));
      name = other_name < name ? other_name : name;
    }
    if (length < longest || (length == longest && name > winner)) continue;
    longest = length;
    winner = name;
    found = (uint8_t)face;
  }
  return found;
}

static Status issue_tickets(Pool *pool, Planting *planting) {
  const Domain *given = planting->given;
  TRY(shuffle_create(pool, given->comm, &planting->shuffle));
  ALLOCATE(pool, planting->cuts, planting->shuffle.ranks);
  ALLOCATE(pool, planting->below, planting->shuffle.ranks);
  ALLOCATE(pool, planting->own, given->owned);
  ALLOCATE(pool, planting->answers, given->owned);
  ALLOCATE(pool, planting->outgoing, given->owned);
  ALLOCATE(pool, planting->new_id, given->owned + given->ghosts);
  ALLOCATE(pool, planting->turn, given->owned + given->ghosts);
  for (LocalIndex cell = 0; cell < given->owned; cell++) {
    const Point centre = point_mean(given->corner + (size_t)cell * given->faces, given->faces);
    const uint64_t distance = hilbert_distance((Bounds){given->low, given->high}, centre);
    planting->own[cell] = (Ticket){distance, given->id[cell], cell};
    planting->turn[cell] = longest_face(given, cell);
  }
  qsort(planting->own, given->owned, sizeof(Ticket), compare_tickets);
  return STATUS_OK;
}

static LocalIndex count_before(const Planting *planting, uint64_t distance) {
  LocalIndex low = 0, high = planting->given->owned;
  while (low < high) {
    const LocalIndex middle = low + (high - low) / 2;
    if (planting->own[middle].distance < distance)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Finds the ends of all parts at once, bit by bit. */
static void cut_curve(Planting *planting) {
  const Shuffle *shuffle = &planting->shuffle;
  const double part = (double)planting->given->global_cells / shuffle->ranks;
  for (uint64_t bit = (uint64_t)1 << HILBERT_BITS; bit; bit >>= 1) {
    for (int rank = 0; rank < shuffle->ranks; rank++)
      planting->below[rank] = count_before(planting, planting->cuts[rank] | bit);
    MPI_Allreduce(MPI_IN_PLACE, planting->below, shuffle->ranks, MPI_INT64_T, MPI_SUM,
                  shuffle->comm);
    for (int rank = 0; rank < shuffle->ranks; rank++)
      if ((double)planting->below[rank] <= part * (rank + 1) + 0.5) planting->cuts[rank] |= bit;
  }
  for (int rank = 0, done = 0; rank < shuffle->ranks; done += shuffle->sent[rank++])
    shuffle->sent[rank] = count_before(planting, planting->cuts[rank]) - done;
  MPI_Alltoall(shuffle->sent, 1, MPI_INT32_T, shuffle->received, 1, MPI_INT32_T, shuffle->comm);
  for (int rank = 0; rank < shuffle->ranks; rank++)
    planting->taken_count += shuffle->received[rank];
}

static Status make_room(Pool *pool, Planting *planting) {
  ALLOCATE(pool, planting->taken, planting->taken_count);
  ALLOCATE(pool, planting->numbers, planting->taken_count);
  ALLOCATE(pool, planting->incoming, planting->taken_count);
  return STATUS_OK;
}

static void number_cells(Planting *planting, GlobalId first) {
  shuffle_run(&planting->shuffle, sizeof(Ticket), planting->own, planting->taken);
  for (LocalIndex i = 0; i < planting->taken_count; i++) planting->taken[i].place = i;
  qsort(planting->taken, planting->taken_count, sizeof(Ticket), compare_tickets);
  for (LocalIndex i = 0; i < planting->taken_count; i++)
    planting->numbers[planting->taken[i].place] = first + i;
  const Shuffle back = shuffle_reversed(&planting->shuffle);
  shuffle_run(&back, sizeof(GlobalId), planting->numbers, planting->answers);
  for (LocalIndex i = 0; i < planting->given->owned; i++)
    planting->new_id[planting->own[i].place] = planting->answers[i];
}

static void make_root(const Planting *planting, LocalIndex cell, Leaf *root) {
  const Domain *given = planting->given;
  const int faces = given->faces;
  root->key = (CellKey){.root = planting->new_id[cell], .path = 1};
  root->region = given->region[cell];
  for (int face = 0; face < faces; face++) {
    const LocalIndex slot = cell * faces + (face + planting->turn[cell]) % faces;
    const LocalIndex across = given->neighbour[slot];
    root->corner[face] = given->corner[slot];
    root->face_label[face] = given->face_label[slot];
    root->neighbour[face] = across == NO_NEIGHBOUR ? NO_NEIGHBOUR : planting->new_id[across];
    if (across != NO_NEIGHBOUR)
      root->neighbour_face[face] =
          (uint8_t)((given->neighbour_face[slot] + faces - planting->turn[across]) % faces);
  }
}

Status forest_plant(Pool *pool, const Domain *given, Forest *forest) {
  SCRATCH(scratch);
  Planting planting = {.given = given};
  TRY_ALL(given->comm, issue_tickets(&scratch, &planting));
  cut_curve(&planting);
  TRY_ALL(given->comm, make_room(&scratch, &planting));
  TRY(forest_allocate(pool, given, planting.taken_count, 0, forest));
  number_cells(&planting, forest->first[forest->rank]);
  TRY(halo_pattern_mirror(given, planting.new_id, sizeof *planting.new_id));
  TRY(halo_pattern_mirror(given, planting.turn, sizeof *planting.turn));
  for (LocalIndex i = 0; i < given->owned; i++)
    make_root(&planting, planting.own[i].place, planting.outgoing + i);
  shuffle_run(&planting.shuffle, sizeof(Leaf), planting.outgoing, planting.incoming);
  for (LocalIndex i = 0; i < forest->count; i++)
    forest->leaves[i] = planting.incoming[planting.taken[i].place];
  return STATUS_OK;
}
