#include "parallel/migrate.h"

#include "parallel/agree.h"
#include "parallel/ghosts.h"
#include "parallel/halo_pattern.h"

typedef struct {
  int rank;
  LocalIndex place;
} Address;

/* By rank: how many cells go there or come from there, and where they begin. */
typedef struct {
  int *count, *first;
} Runs;

typedef struct {
  const Domain *domain;
  Runs sent, received;
  int *landing;       /* [rank]: where this rank's cells begin in its new share */
  Address *addresses; /* the new ones, over owned cells and ghosts */
  Mesh parcels;       /* the owned cells in order of their new ranks */
} Migration;

static Mesh empty_share(const Domain *domain, LocalIndex cells) {
  return (Mesh){.shape = domain->shape,
                .faces = domain->faces,
                .cells = cells,
                .bounds = {domain->low, domain->high},
                .labels = domain->labels};
}

static Status allocate(Pool *pool, Migration *move) {
  const Domain *domain = move->domain;
  const int ranks = comm_size(domain->comm);
  ALLOCATE(pool, move->sent.count, ranks);
  ALLOCATE(pool, move->sent.first, ranks + 1);
  ALLOCATE(pool, move->received.count, ranks);
  ALLOCATE(pool, move->received.first, ranks + 1);
  ALLOCATE(pool, move->landing, ranks);
  ALLOCATE(pool, move->addresses, (size_t)domain->owned + domain->ghosts);
  move->parcels = empty_share(domain, domain->owned);
  return mesh_allocate(pool, &move->parcels, SHARE_COLUMNS);
}

/* Collective. */
static Status find_addresses(Migration *move, const int *owner) {
  const Domain *domain = move->domain;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    move->addresses[cell] = (Address){owner[cell], move->sent.count[owner[cell]]++};
  MPI_Alltoall(move->sent.count, 1, MPI_INT, move->received.count, 1, MPI_INT, domain->comm);
  for (int rank = 0; rank < comm_size(domain->comm); rank++) {
    move->sent.first[rank + 1] = move->sent.first[rank] + move->sent.count[rank];
    move->received.first[rank + 1] = move->received.first[rank] + move->received.count[rank];
  }
  MPI_Alltoall(move->received.first, 1, MPI_INT, move->landing, 1, MPI_INT, domain->comm);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    move->addresses[cell].place += move->landing[owner[cell]];
  return halo_pattern_mirror(domain, move->addresses, sizeof *move->addresses);
}

static void pack_cell(Migration *move, LocalIndex cell) {
  const Domain *domain = move->domain;
  const Address address = move->addresses[cell];
  const LocalIndex parcel =
      move->sent.first[address.rank] + address.place - move->landing[address.rank];
  Mesh *parcels = &move->parcels;
  parcels->id[parcel] = domain->id[cell];
  parcels->region[parcel] = domain->region[cell];
  for (int face = 0; face < domain->faces; face++) {
    const LocalIndex from = cell * domain->faces + face, to = parcel * domain->faces + face;
    const LocalIndex other = domain->neighbour[from];
    const Address across =
        other == NO_NEIGHBOUR ? (Address){0, NO_NEIGHBOUR} : move->addresses[other];
    parcels->corner[to] = domain->corner[from];
    parcels->neighbour[to] = across.place;
    parcels->neighbour_share[to] = across.rank;
    parcels->neighbour_face[to] = domain->neighbour_face[from];
    parcels->face_label[to] = domain->face_label[from];
  }
}

static void send_column(const Migration *move, MeshColumn from, MeshColumn to) {
  MPI_Datatype cell;
  MPI_Type_contiguous((int)from.cell_size, MPI_BYTE, &cell);
  MPI_Type_commit(&cell);
  MPI_Alltoallv(mesh_column_data(from), move->sent.count, move->sent.first, cell,
                mesh_column_data(to), move->received.count, move->received.first, cell,
                move->domain->comm);
  MPI_Type_free(&cell);
}

Status domain_migrate(Pool *pool, const Domain *domain, const int *owner, Domain *moved) {
  SCRATCH(scratch);
  Migration move = {.domain = domain};
  const Status allocated = allocate(&scratch, &move);
  TRY_ALL(domain->comm, allocated);
  TRY(allocated);
  TRY(find_addresses(&move, owner));
  for (LocalIndex cell = 0; cell < domain->owned; cell++) pack_cell(&move, cell);
  Mesh share = empty_share(domain, move.received.first[comm_size(domain->comm)]);
  TRY_ALL(domain->comm, mesh_allocate(pool, &share, SHARE_COLUMNS));
  for (int i = 0; i < SHARE_COLUMNS; i++)
    send_column(&move, mesh_column(&move.parcels, i), mesh_column(&share, i));
  pool_clear(&scratch);
  return domain_from_share(pool, domain->comm, &share, domain->global_cells, moved);
}
