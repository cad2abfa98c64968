#include "scheme/space/raster_field.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"

#include <math.h>

/* In pixels. Headers give rounded numbers, so a mesh may overstep an edge by this much. */
static const double SLACK = 1e-3;

/* Pixel (column, row) covers the unit square whose least corner is (column, row). */
static Point in_pixels(const Raster *raster, Point point) {
  return (Point){(point.x - raster->low.x) / raster->pixel.x,
                 (double)raster->rows - (point.y - raster->low.y) / raster->pixel.y};
}

static double clamp(double position, int64_t count) {
  return fmin(fmax(position, 0), (double)(count - 1));
}

double raster_value(const Raster *raster, Point point) {
  const Point at = in_pixels(raster, point);
  const double x = clamp(at.x - 0.5, raster->columns), y = clamp(at.y - 0.5, raster->rows);
  const int64_t column = (int64_t)x, row = (int64_t)y;
  const double across = x - (double)column, down = y - (double)row;
  double sum = 0, total_weight = 0;
  for (int j = 0; j < 2; j++)
    for (int i = 0; i < 2; i++) {
      const double weight = (i ? across : 1 - across) * (j ? down : 1 - down);
      if (weight == 0) continue; /* also past the last row and column */
      const double value = raster->values[(row + j) * raster->columns + column + i];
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

/* The first pixel without data that lies under the cell, or INT64_MAX. */
static int64_t first_gap(const Raster *raster, const Domain *domain, LocalIndex cell) {
  Point corners[MAX_FACES], low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
  for (int i = 0; i < domain->faces; i++) {
    corners[i] = in_pixels(raster, domain->corner[(size_t)cell * domain->faces + i]);
    low = (Point){fmin(low.x, corners[i].x + SLACK), fmin(low.y, corners[i].y + SLACK)};
    high = (Point){fmax(high.x, corners[i].x - SLACK), fmax(high.y, corners[i].y - SLACK)};
  }
  const bool flat = domain->shape == SHAPE_SEGMENT;
  const int64_t last_row = (int64_t)clamp(flat ? low.y : high.y, raster->rows);
  const int64_t last_column = (int64_t)clamp(high.x, raster->columns);
  for (int64_t row = (int64_t)clamp(low.y, raster->rows); row <= last_row; row++)
    for (int64_t column = (int64_t)clamp(low.x, raster->columns); column <= last_column; column++) {
      const Point centre = {(double)column + 0.5, (double)row + 0.5};
      if (isnan(raster->values[row * raster->columns + column]) &&
          (flat || reaches_pixel(corners, domain->faces, centre)))
        return row * raster->columns + column;
    }
  return INT64_MAX;
}

static Status check_data(const Raster *raster, const char *path, const Domain *domain) {
  int64_t gap = INT64_MAX;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const int64_t under_cell = first_gap(raster, domain, cell);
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

Status raster_load(Pool *pool, const char *path, const Domain *domain, Raster *raster) {
  *raster = (Raster){0};
  TRY_ON_ROOT(domain->comm, read_raster(pool, path, raster));
  Bytes values = {(char *)raster->values, raster->rows * raster->columns * sizeof(double)};
  MPI_Bcast(raster, sizeof *raster, MPI_BYTE, 0, domain->comm);
  TRY(check_extent(raster, path, domain));
  TRY(comm_share_bytes(pool, domain->comm, &values));
  raster->values = (double *)values.data;
  return check_data(raster, path, domain);
}
