#include "space/raster_field.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

/* In pixels. Headers give rounded numbers, so a mesh may overstep an edge by this much. */
static const double SLACK = 1e-3;

/* Of a cell's size: how far outside it a point may be sampled. */
static const double REACH = 0.01;

enum { TILE_SIDE = 32, TAG = 0 };

/* Pixel (column, row) covers the unit square whose least corner is (column, row). */
static Point in_pixels(const Raster *raster, Point point) {
  return (Point){(point.x - raster->low.x) / raster->pixel.x,
                 (double)raster->rows - (point.y - raster->low.y) / raster->pixel.y};
}

static double clamp(double position, int64_t count) {
  return fmin(fmax(position, 0), (double)(count - 1));
}

static double pixel_value(const RasterField *field, int64_t row, int64_t column) {
  const double *tile = field->tiles[row / TILE_SIDE * field->tiles_across + column / TILE_SIDE];
  return tile ? tile[row % TILE_SIDE * TILE_SIDE + column % TILE_SIDE] : NAN;
}

double raster_value(const RasterField *field, Point point) {
  const Raster *raster = &field->grid;
  const Point at = in_pixels(raster, point);
  const double x = clamp(at.x - 0.5, raster->columns), y = clamp(at.y - 0.5, raster->rows);
  const int64_t column = (int64_t)x, row = (int64_t)y;
  const double across = x - (double)column, down = y - (double)row;
  double sum = 0, total_weight = 0;
  for (int j = 0; j < 2; j++)
    for (int i = 0; i < 2; i++) {
      const double weight = (i ? across : 1 - across) * (j ? down : 1 - down);
      if (weight == 0) continue; /* also past the last row and column */
      const double value = pixel_value(field, row + j, column + i);
      if (isnan(value)) continue;
      sum += weight * value;
      total_weight += weight;
    }
  return sum / total_weight;
}

static Status check_extent(const Raster *raster, const char *path, const Domain *domain) {
  const Point low = in_pixels(raster, domain->low), high = in_pixels(raster, domain->high);
  const double columns = (double)raster->columns, rows = (double)raster->rows;
  if (low.x >= -SLACK && high.x <= columns + SLACK && high.y >= -SLACK && low.y <= rows + SLACK)
    return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s: covers x from %.10g to %.10g and y from %.10g to %.10g, but the mesh has x from %.10g "
       "to %.10g and y from %.10g to %.10g; extend the raster, or check its corner and units",
       path, raster->low.x, raster->low.x + columns * raster->pixel.x, raster->low.y,
       raster->low.y + rows * raster->pixel.y, domain->low.x, domain->high.x, domain->low.y,
       domain->high.y);
}

/* Whether no edge of the cell has the pixel wholly outside it. In pixels, cells run clockwise. */
static bool reaches_pixel(const Point *corners, int count, Point centre) {
  for (int i = 0; i < count; i++) {
    const Point from = corners[i], to = corners[(i + 1) % count];
    const Point outward = {from.y - to.y, to.x - from.x};
    const double reach = (0.5 - SLACK) * (fabs(outward.x) + fabs(outward.y));
    if (point_dot(outward, point_difference(centre, from)) > reach) return false;
  }
  return true;
}

/* A cell in pixels, and its bounding box. */
typedef struct {
  Point corners[MAX_FACES], low, high;
} Footprint;

static Footprint footprint_of(const Raster *raster, const Domain *domain, LocalIndex cell) {
  Footprint print = {.low = {INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY}};
  for (int i = 0; i < domain->faces; i++) {
    const Point at = in_pixels(raster, domain->corner[(size_t)cell * domain->faces + i]);
    print.corners[i] = at;
    print.low = (Point){fmin(print.low.x, at.x), fmin(print.low.y, at.y)};
    print.high = (Point){fmax(print.high.x, at.x), fmax(print.high.y, at.y)};
  }
  return print;
}

/* The first pixel without data that lies under the cell, or INT64_MAX. */
static int64_t first_gap(const RasterField *field, const Domain *domain, LocalIndex cell) {
  const Raster *raster = &field->grid;
  const Footprint print = footprint_of(raster, domain, cell);
  const Point low = {print.low.x + SLACK, print.low.y + SLACK};
  const Point high = {print.high.x - SLACK, print.high.y - SLACK};
  const bool flat = domain->shape == SHAPE_SEGMENT;
  const int64_t last_row = (int64_t)clamp(flat ? low.y : high.y, raster->rows);
  const int64_t last_column = (int64_t)clamp(high.x, raster->columns);
  for (int64_t row = (int64_t)clamp(low.y, raster->rows); row <= last_row; row++)
    for (int64_t column = (int64_t)clamp(low.x, raster->columns); column <= last_column; column++) {
      const Point centre = {(double)column + 0.5, (double)row + 0.5};
      if (isnan(pixel_value(field, row, column)) &&
          (flat || reaches_pixel(print.corners, domain->faces, centre)))
        return row * raster->columns + column;
    }
  return INT64_MAX;
}

static Status check_data(const RasterField *field, const char *path, const Domain *domain) {
  const Raster *raster = &field->grid;
  int64_t gap = INT64_MAX;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const int64_t under_cell = first_gap(field, domain, cell);
    if (under_cell < gap) gap = under_cell;
  }
  MPI_Allreduce(MPI_IN_PLACE, &gap, 1, MPI_INT64_T, MPI_MIN, domain->comm);
  if (gap == INT64_MAX) return STATUS_OK;
  const int64_t row = gap / raster->columns, column = gap % raster->columns;
  FAIL(STATUS_INPUT,
       "%s: no data in row %lld, column %lld, around (%.10g, %.10g), which lies under the mesh; "
       "fill the gap, or cut it out of the mesh",
       path, (long long)row + 1, (long long)column + 1,
       raster->low.x + ((double)column + 0.5) * raster->pixel.x,
       raster->low.y + ((double)(raster->rows - row) - 0.5) * raster->pixel.y);
}

static Status read_raster(Pool *pool, const char *path, Raster *raster) {
  SCRATCH(scratch);
  Bytes bytes;
  TRY(file_read(&scratch, path, RASTER_SIZE_LIMIT, &bytes));
  return raster_parse(pool, path, bytes, raster);
}

/* The tiles that a rank asks for. */
typedef struct {
  int count;
  int *tiles;
} Request;

/* The margin of a pixel holds the neighbours that a value is interpolated from. */
static void mark_tiles(const RasterField *field, Footprint print, bool *needed) {
  const Raster *raster = &field->grid;
  const double margin = 1 + REACH * fmax(print.high.x - print.low.x, print.high.y - print.low.y);
  const int64_t top = (int64_t)clamp(print.low.y - margin, raster->rows) / TILE_SIDE;
  const int64_t bottom = (int64_t)clamp(print.high.y + margin, raster->rows) / TILE_SIDE;
  const int64_t left = (int64_t)clamp(print.low.x - margin, raster->columns) / TILE_SIDE;
  const int64_t right = (int64_t)clamp(print.high.x + margin, raster->columns) / TILE_SIDE;
  for (int64_t row = top; row <= bottom; row++)
    for (int64_t column = left; column <= right; column++)
      needed[row * field->tiles_across + column] = true;
}

/* Gives `field` room for the tiles under this rank's cells, and `request` room for any request. */
static Status choose_tiles(Pool *pool, Pool *scratch, const Domain *domain, RasterField *field,
                           Request *request) {
  field->tile_size = MIN(field->grid.rows, TILE_SIDE) * TILE_SIDE;
  field->tiles_across = howmany(field->grid.columns, TILE_SIDE);
  field->tile_count = field->tiles_across * howmany(field->grid.rows, TILE_SIDE);
  bool *needed;
  ALLOCATE(scratch, needed, field->tile_count);
  ALLOCATE(scratch, request->tiles, field->tile_count);
  for (LocalIndex cell = 0; cell < domain->owned + domain->ghosts; cell++)
    mark_tiles(field, footprint_of(&field->grid, domain, cell), needed);
  for (int tile = 0; tile < field->tile_count; tile++)
    if (needed[tile]) request->tiles[request->count++] = tile;
  double *values;
  ALLOCATE(pool, values, request->count * field->tile_size);
  ALLOCATE(pool, field->tiles, field->tile_count);
  for (int i = 0; i < request->count; i++)
    field->tiles[request->tiles[i]] = values + i * field->tile_size;
  return STATUS_OK;
}

static void cut_tile(const Raster *whole, const RasterField *field, int tile, double *values) {
  const int64_t top = tile / field->tiles_across * TILE_SIDE;
  const int64_t left = tile % field->tiles_across * TILE_SIDE;
  for (int64_t row = top; row < MIN(top + TILE_SIDE, whole->rows); row++)
    memcpy(values + (row - top) * TILE_SIDE, whole->values + row * whole->columns + left,
           sizeof(double) * (size_t)MIN(TILE_SIDE, whole->columns - left));
}

static void deal_tiles(MPI_Comm comm, const Raster *whole, RasterField *field, Request request) {
  for (int i = 0; i < request.count; i++)
    cut_tile(whole, field, request.tiles[i], field->tiles[request.tiles[i]]);
  double values[TILE_SIDE * TILE_SIDE] = {0};
  for (int rank = 1; rank < comm_size(comm); rank++) {
    MPI_Status received;
    MPI_Recv(request.tiles, (int)field->tile_count, MPI_INT, rank, TAG, comm, &received);
    MPI_Get_count(&received, MPI_INT, &request.count);
    for (int i = 0; i < request.count; i++) {
      cut_tile(whole, field, request.tiles[i], values);
      MPI_Send(values, (int)field->tile_size, MPI_DOUBLE, rank, TAG, comm);
    }
  }
}

static void fetch_tiles(MPI_Comm comm, RasterField *field, Request request) {
  MPI_Send(request.tiles, request.count, MPI_INT, 0, TAG, comm);
  for (int i = 0; i < request.count; i++)
    MPI_Recv(field->tiles[request.tiles[i]], (int)field->tile_size, MPI_DOUBLE, 0, TAG, comm,
             MPI_STATUS_IGNORE);
}

Status raster_load(Pool *pool, const char *path, const Domain *domain, RasterField *field) {
  SCRATCH(scratch);
  Raster whole = {0};
  TRY_ON_ROOT(domain->comm, read_raster(&scratch, path, &whole));
  *field = (RasterField){.grid = whole};
  field->grid.values = NULL;
  MPI_Bcast(&field->grid, sizeof field->grid, MPI_BYTE, 0, domain->comm);
  TRY(check_extent(&field->grid, path, domain));
  Request request = {0};
  TRY_ALL(domain->comm, choose_tiles(pool, &scratch, domain, field, &request));
  if (whole.values)
    deal_tiles(domain->comm, &whole, field, request);
  else
    fetch_tiles(domain->comm, field, request);
  return check_data(field, path, domain);
}
