#include "space/raster_tiles.h"

#include "mesh/index_map.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

#include <limits.h>
#include <sys/param.h>

/* Of a cell's size: how far outside it a point may be sampled. */
static const double REACH = 0.01;

enum { TAG = 0 };

Footprint footprint_of(const Raster *raster, const Domain *domain, LocalIndex cell) {
  Footprint print;
  for (int i = 0; i < domain->faces; i++)
    print.corners[i] = in_pixels(raster, domain->corner[(size_t)cell * domain->faces + i]);
  const Bounds bounds = bounds_of(print.corners, domain->faces);
  print.low = bounds.low;
  print.high = bounds.high;
  return print;
}

/* The numbers of the tiles that a rank asks for, rising. */
typedef struct {
  int count;
  int *tiles;
} Request;

/* The margin of a pixel holds the neighbours that a value is interpolated from. */
static void mark_tiles(const RasterTiles *tiles, Footprint print, bool *needed) {
  const Raster *grid = &tiles->grid;
  const double margin = 1 + REACH * fmax(print.high.x - print.low.x, print.high.y - print.low.y);
  const int64_t top = (int64_t)clamp_to_pixels(print.low.y - margin, grid->rows) / TILE_SIDE;
  const int64_t bottom = (int64_t)clamp_to_pixels(print.high.y + margin, grid->rows) / TILE_SIDE;
  const int64_t left = (int64_t)clamp_to_pixels(print.low.x - margin, grid->columns) / TILE_SIDE;
  const int64_t right = (int64_t)clamp_to_pixels(print.high.x + margin, grid->columns) / TILE_SIDE;
  for (int64_t row = top; row <= bottom; row++)
    for (int64_t column = left; column <= right; column++)
      needed[row * tiles->across + column] = true;
}

static int64_t count_tiles(const RasterTiles *tiles) {
  return tiles->across * howmany(tiles->grid.rows, TILE_SIDE);
}

static Status list_tiles(Pool *scratch, const Domain *domain, const RasterTiles *tiles,
                         Request *request) {
  const int64_t count = count_tiles(tiles);
  bool *needed;
  ALLOCATE(scratch, needed, count);
  ALLOCATE(scratch, request->tiles, count);
  for (LocalIndex cell = 0; cell < domain->owned + domain->ghosts; cell++)
    mark_tiles(tiles, footprint_of(&tiles->grid, domain, cell), needed);
  for (int tile = 0; tile < count; tile++)
    if (needed[tile]) request->tiles[request->count++] = tile;
  return STATUS_OK;
}

static Status choose_tiles(Pool *pool, Pool *scratch, const Domain *domain, RasterTiles *tiles,
                           Request *request) {
  tiles->size = MIN(tiles->grid.rows, TILE_SIDE) * TILE_SIDE;
  tiles->across = howmany(tiles->grid.columns, TILE_SIDE);
  const int64_t count = count_tiles(tiles);
  if (count > INT_MAX || tiles->across * tiles->size > INT_MAX)
    FAIL(STATUS_INPUT, "the raster has too many pixels; crop it with gdal_translate");
  TRY(list_tiles(scratch, domain, tiles, request));
  tiles->value_count = request->count * tiles->size;
  ALLOCATE(pool, tiles->values, tiles->value_count);
  ALLOCATE(pool, tiles->tiles, count);
  for (int i = 0; i < request->count; i++)
    tiles->tiles[request->tiles[i]] = tiles->values + i * tiles->size;
  return STATUS_OK;
}

/* How many of the first tiles of a request lie in a row of tiles. */
static int count_in_row(const RasterTiles *tiles, Request request, int64_t row) {
  int count = 0;
  while (count < request.count && request.tiles[count] / tiles->across == row) count++;
  return count;
}

static Request drop_first(Request request, int count) {
  return (Request){request.count - count, request.tiles + count};
}

/* On rank 0. */
typedef struct {
  MPI_Comm comm;
  RasterTiles *tiles;
  int *counts, *starts, *all; /* the requests, end to end */
  Request *requests;          /* what each rank still waits for */
  double *strip, *message;
} Dealer;

static Status allocate_dealer(Pool *pool, Dealer *dealer, int64_t asked) {
  const int ranks = comm_size(dealer->comm);
  if (asked > INT_MAX) FAIL(STATUS_INPUT, "the raster has too many pixels; crop or coarsen it");
  ALLOCATE(pool, dealer->counts, ranks);
  ALLOCATE(pool, dealer->starts, ranks + 1);
  ALLOCATE(pool, dealer->all, asked);
  ALLOCATE(pool, dealer->requests, ranks);
  ALLOCATE(pool, dealer->strip, dealer->tiles->across * dealer->tiles->size);
  ALLOCATE(pool, dealer->message, dealer->tiles->across * dealer->tiles->size);
  return STATUS_OK;
}

static Status gather_requests(Pool *pool, Dealer *dealer, Request own) {
  MPI_Comm comm = dealer->comm;
  int64_t asked = own.count;
  MPI_Allreduce(MPI_IN_PLACE, &asked, 1, MPI_INT64_T, MPI_SUM, comm);
  TRY_ON_ROOT(comm, allocate_dealer(pool, dealer, asked));
  MPI_Gather(&own.count, 1, MPI_INT, dealer->counts, 1, MPI_INT, 0, comm);
  for (int rank = 0; dealer->requests && rank < comm_size(comm); rank++) {
    dealer->starts[rank + 1] = dealer->starts[rank] + dealer->counts[rank];
    dealer->requests[rank] = (Request){dealer->counts[rank], dealer->all + dealer->starts[rank]};
  }
  MPI_Gatherv(own.tiles, own.count, MPI_INT, dealer->all, dealer->counts, dealer->starts, MPI_INT,
              0, comm);
  return STATUS_OK;
}

/* The pixels of a row of tiles, from the first that some rank asks for to the last. */
static Window window_of_row(const Dealer *dealer, int64_t row) {
  const RasterTiles *tiles = dealer->tiles;
  int64_t left = tiles->across, right = 0;
  for (int rank = 0; rank < comm_size(dealer->comm); rank++) {
    const Request request = dealer->requests[rank];
    const int count = count_in_row(tiles, request, row);
    if (count == 0) continue;
    left = MIN(left, request.tiles[0] % tiles->across);
    right = MAX(right, request.tiles[count - 1] % tiles->across + 1);
  }
  return (Window){row * TILE_SIDE, left * TILE_SIDE,
                  MIN(TILE_SIDE, tiles->grid.rows - row * TILE_SIDE),
                  MIN(right * TILE_SIDE, tiles->grid.columns) - left * TILE_SIDE};
}

/* Past the raster's edge, a tile holds NAN. */
static void cut_tile(const Dealer *dealer, Window window, int tile, double *values) {
  const int64_t left = tile % dealer->tiles->across * TILE_SIDE - window.column;
  for (int64_t row = 0; row < dealer->tiles->size / TILE_SIDE; row++)
    for (int64_t column = left; column < left + TILE_SIDE; column++)
      *values++ = row < window.rows && column < window.columns
                      ? dealer->strip[row * window.columns + column]
                      : NAN;
}

static void send_row(Dealer *dealer, int64_t row, Window window) {
  const RasterTiles *tiles = dealer->tiles;
  for (int rank = 0; rank < comm_size(dealer->comm); rank++) {
    const Request request = dealer->requests[rank];
    const int count = count_in_row(tiles, request, row);
    if (count == 0) continue;
    double *values = rank == 0 ? tiles->tiles[request.tiles[0]] : dealer->message;
    for (int i = 0; i < count; i++)
      cut_tile(dealer, window, request.tiles[i], values + i * tiles->size);
    if (rank > 0) MPI_Send(values, (int)(count * tiles->size), MPI_DOUBLE, rank, TAG, dealer->comm);
    dealer->requests[rank] = drop_first(request, count);
  }
}

/* After a fault it goes on sending, so that no rank is left waiting. */
static Status send_tiles(Dealer *dealer, const RasterSource *source) {
  Status status = STATUS_OK;
  for (int64_t row = 0; row * TILE_SIDE < dealer->tiles->grid.rows; row++) {
    const Window window = window_of_row(dealer, row);
    if (window.columns <= 0) continue;
    if (status == STATUS_OK) status = raster_source_read(source, window, dealer->strip);
    send_row(dealer, row, window);
  }
  return status;
}

static Status receive_tiles(MPI_Comm comm, RasterTiles *tiles, Request request) {
  while (request.count > 0) {
    const int count = count_in_row(tiles, request, request.tiles[0] / tiles->across);
    MPI_Recv(tiles->tiles[request.tiles[0]], (int)(count * tiles->size), MPI_DOUBLE, 0, TAG, comm,
             MPI_STATUS_IGNORE);
    request = drop_first(request, count);
  }
  return STATUS_OK;
}

Status raster_tiles_deal(Pool *pool, const RasterSource *source, const Domain *domain,
                         RasterTiles *tiles) {
  SCRATCH(scratch);
  MPI_Comm comm = domain->comm;
  Request request = {0};
  Dealer dealer = {.comm = comm, .tiles = tiles};
  TRY_ALL(comm, choose_tiles(pool, &scratch, domain, tiles, &request));
  TRY(gather_requests(&scratch, &dealer, request));
  return comm_agree(comm, dealer.requests ? send_tiles(&dealer, source)
                                          : receive_tiles(comm, tiles, request));
}

typedef struct {
  uint64_t *holders; /* [tile]: a rank that was dealt it and its place there, as a pair */
  Request lacking;
  PetscSFNode *lenders;
  double *values;
} Loan;

/* Forgets the last loan, whose memory has gone with its mesh. */
static Status plan_loan(Pool *mesh_pool, Pool *scratch, const Domain *domain, RasterTiles *tiles,
                        Loan *loan) {
  ALLOCATE(scratch, loan->holders, count_tiles(tiles));
  const int rank = comm_rank(domain->comm);
  const uint64_t bytes = tiles->size * sizeof(double), dealt = tiles->value_count / tiles->size;
  for (int tile = 0; tile < count_tiles(tiles); tile++) {
    const uint64_t place = ((uintptr_t)tiles->tiles[tile] - (uintptr_t)tiles->values) / bytes;
    if (place < dealt)
      loan->holders[tile] = key_of_pair(rank, (int32_t)place);
    else
      tiles->tiles[tile] = NULL;
  }
  Request needed = {0}, *lacking = &loan->lacking;
  TRY(list_tiles(scratch, domain, tiles, &needed));
  lacking->tiles = needed.tiles;
  for (int i = 0; i < needed.count; i++)
    if (!tiles->tiles[needed.tiles[i]]) lacking->tiles[lacking->count++] = needed.tiles[i];
  ALLOCATE(mesh_pool, loan->values, lacking->count * tiles->size);
  ALLOCATE(scratch, loan->lenders, lacking->count);
  return STATUS_OK;
}

Status raster_tiles_borrow(Pool *mesh_pool, const Domain *domain, RasterTiles *tiles) {
  SCRATCH(scratch);
  if (comm_size(domain->comm) == 1) return STATUS_OK;
  Loan loan = {0};
  const Status planned = plan_loan(mesh_pool, &scratch, domain, tiles, &loan);
  TRY_ALL(domain->comm, planned);
  TRY(planned);
  MPI_Allreduce(MPI_IN_PLACE, loan.holders, (int)count_tiles(tiles), MPI_UINT64_T, MPI_MAX,
                domain->comm);
  for (int i = 0; i < loan.lacking.count; i++) {
    const int tile = loan.lacking.tiles[i];
    tiles->tiles[tile] = loan.values + i * tiles->size;
    loan.lenders[i] =
        (PetscSFNode){.rank = key_high(loan.holders[tile]), .index = key_low(loan.holders[tile])};
  }
  const Domain dealt = {.comm = domain->comm,
                        .owned = (LocalIndex)(tiles->value_count / tiles->size)};
  return halo_pattern_fetch(&dealt, loan.lacking.count, loan.lenders, tiles->size * sizeof(double),
                            tiles->values, loan.values);
}
