#include "parallel/scatter.h"

#include "parallel/agree.h"
#include "parallel/partition.h"
#include "parallel/trim.h"

#include <stdalign.h>
#include <string.h>

/* Lays arrays end to end in one buffer, or only measures them while it has none. */
typedef struct {
  char *buffer;
  size_t size;
} Parcel;

static void *parcel_next(Parcel *parcel, size_t size) {
  void *place = parcel->buffer ? parcel->buffer + parcel->size : NULL;
  parcel->size += (size + alignof(Group) - 1) / alignof(Group) * alignof(Group);
  return place;
}

static void parcel_put(Parcel *parcel, const void *data, size_t size) {
  void *place = parcel_next(parcel, size);
  if (place) memcpy(place, data, size);
}

static void put_labels(Parcel *parcel, const Labels *labels) {
  parcel_put(parcel, labels->groups, labels->group_count * sizeof(Group));
  parcel_put(parcel, labels->first_member, (labels->label_count + 1) * sizeof(int));
  parcel_put(parcel, labels->members, labels->first_member[labels->label_count] * sizeof(int));
  for (int i = 0; i < labels->group_count; i++) {
    const Group *group = &labels->groups[i];
    parcel_put(parcel, group->name, strlen(group->name) + 1);
    if (group->kind == GROUP_OF_FACES)
      parcel_put(parcel, group->segments, group->size * sizeof *group->segments);
  }
}

/* Points the labels, whose counts are set, into the parcel. */
static void take_labels(Parcel *parcel, Labels *labels) {
  labels->groups = parcel_next(parcel, labels->group_count * sizeof(Group));
  labels->first_member = parcel_next(parcel, (labels->label_count + 1) * sizeof(int));
  labels->members = parcel_next(parcel, labels->first_member[labels->label_count] * sizeof(int));
  for (int i = 0; i < labels->group_count; i++) {
    Group *group = &labels->groups[i];
    group->name = parcel_next(parcel, strlen(parcel->buffer + parcel->size) + 1);
    if (group->kind == GROUP_OF_FACES)
      group->segments = parcel_next(parcel, group->size * sizeof *group->segments);
  }
}

static Status pack_labels(Pool *pool, const Labels *labels, Bytes *bytes) {
  Parcel measured = {0};
  put_labels(&measured, labels);
  bytes->size = measured.size;
  ALLOCATE(pool, bytes->data, bytes->size);
  put_labels(&(Parcel){.buffer = bytes->data}, labels);
  return STATUS_OK;
}

Status labels_copy(Pool *pool, Labels *labels) {
  Bytes bytes = {0};
  TRY(pack_labels(pool, labels, &bytes));
  take_labels(&(Parcel){.buffer = bytes.data}, labels);
  return STATUS_OK;
}

static Status share_labels(Pool *pool, MPI_Comm comm, Labels *labels) {
  Bytes bytes = {0};
  TRY_ON_ROOT(comm, pack_labels(pool, labels, &bytes));
  TRY(comm_share_bytes(pool, comm, &bytes));
  if (comm_rank(comm) == 0)
    pool_release(pool, bytes.data);
  else
    take_labels(&(Parcel){.buffer = bytes.data}, labels);
  return STATUS_OK;
}

/* Where each rank's cells lie in rank 0's sorted mesh. */
typedef struct {
  int *count, *first;
} Layout;

/* Gives the whole mesh its ids, and restates each link as a rank and a place on that rank. */
static Status address_links(Pool *pool, const int *owner, const LocalIndex *place, Mesh *mesh) {
  ALLOCATE(pool, mesh->id, mesh->cells);
  ALLOCATE(pool, mesh->neighbour_share, mesh->cells * mesh->faces);
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) mesh->id[cell] = cell;
  for (LocalIndex slot = 0; slot < mesh->cells * mesh->faces; slot++) {
    const LocalIndex neighbour = mesh->neighbour[slot];
    if (neighbour == NO_NEIGHBOUR) continue;
    mesh->neighbour_share[slot] = owner[neighbour];
    mesh->neighbour[slot] = place[neighbour];
  }
  return STATUS_OK;
}

static Status sort_by_owner(Pool *pool, int parts, int ranks, Mesh *mesh, Layout *layout) {
  SCRATCH(scratch);
  int *owner;
  LocalIndex *place, *order;
  ALLOCATE(pool, layout->count, ranks);
  ALLOCATE(pool, layout->first, ranks);
  ALLOCATE(&scratch, owner, mesh->cells);
  TRY(mesh_partition(mesh, parts, owner));
  trim_heap();
  ALLOCATE(&scratch, place, mesh->cells);
  ALLOCATE(&scratch, order, mesh->cells);
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) {
    owner[cell] %= ranks;
    place[cell] = layout->count[owner[cell]]++;
  }
  for (int rank = 1; rank < ranks; rank++)
    layout->first[rank] = layout->first[rank - 1] + layout->count[rank - 1];
  for (LocalIndex cell = 0; cell < mesh->cells; cell++)
    order[layout->first[owner[cell]] + place[cell]] = cell;
  TRY(address_links(pool, owner, place, mesh));
  return parts == 1 ? STATUS_OK : mesh_permute(pool, mesh, order);
}

/* Rank 0's own cells come first, and stay where they are. Counts are of cells, not bytes, so they
 * fit an int. */
static void scatter_column(MPI_Comm comm, Layout layout, MeshColumn column, LocalIndex cells) {
  MPI_Datatype cell;
  MPI_Type_contiguous((int)column.cell_size, MPI_BYTE, &cell);
  MPI_Type_commit(&cell);
  char *data = mesh_column_data(column);
  const bool root = comm_rank(comm) == 0;
  MPI_Scatterv(root ? data : NULL, layout.count, layout.first, cell, root ? MPI_IN_PLACE : data,
               cells, cell, 0, comm);
  MPI_Type_free(&cell);
}

Status mesh_scatter(Pool *pool, MPI_Comm comm, int parts, Mesh *mesh) {
  Layout layout = {0};
  TRY_ON_ROOT(comm, sort_by_owner(pool, parts, comm_size(comm), mesh, &layout));
  /* This brings the counts and bounds. The pointers that come with them are all replaced. */
  MPI_Bcast(mesh, sizeof *mesh, MPI_BYTE, 0, comm);
  TRY(share_labels(pool, comm, &mesh->labels));
  MPI_Scatter(layout.count, 1, MPI_INT, &mesh->cells, 1, MPI_INT, 0, comm);
  TRY_ALL(comm, comm_rank(comm) == 0 ? STATUS_OK : mesh_allocate(pool, mesh, SHARE_COLUMNS));
  for (int i = 0; i < SHARE_COLUMNS; i++)
    scatter_column(comm, layout, mesh_column(mesh, i), mesh->cells);
  pool_release(pool, layout.count);
  pool_release(pool, layout.first);
  return STATUS_OK;
}
