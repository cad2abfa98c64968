#include "space/raster_field.h"

#include "parallel/agree.h"

/* In pixels. Headers give rounded numbers, so a mesh may overstep an edge by this much. */
static const double SLACK = 1e-3;

enum { LISTED_CODES = 30 };

static bool covers(const Raster *raster, Point at) {
  return at.x >= -SLACK && at.x <= (double)raster->columns + SLACK && at.y >= -SLACK &&
         at.y <= (double)raster->rows + SLACK;
}

static double blend(const RasterTiles *tiles, Point at) {
  const double x = clamp_to_pixels(at.x - 0.5, tiles->grid.columns);
  const double y = clamp_to_pixels(at.y - 0.5, tiles->grid.rows);
  const int64_t column = (int64_t)x, row = (int64_t)y;
  const double across = x - (double)column, down = y - (double)row;
  const double *first = raster_tiles_square(tiles, row, column);
  if (first) { /* the sums of the loop below, in their order, if there is no gap */
    const double weights[] = {(1 - across) * (1 - down), across * (1 - down), (1 - across) * down,
                              across * down};
    const double whole = weights[0] * first[0] + weights[1] * first[1] +
                         weights[2] * first[TILE_SIDE] + weights[3] * first[TILE_SIDE + 1];
    if (!isnan(whole)) return whole / (weights[0] + weights[1] + weights[2] + weights[3]);
  }
  double sum = 0, total_weight = 0;
  for (int j = 0; j < 2; j++)
    for (int i = 0; i < 2; i++) {
      const double weight = (i ? across : 1 - across) * (j ? down : 1 - down);
      if (weight == 0) continue; /* also past the last row and column */
      const double value = raster_tiles_pixel(tiles, row + j, column + i);
      if (isnan(value)) continue;
      sum += weight * value;
      total_weight += weight;
    }
  return sum / total_weight;
}

bool raster_is_beyond(const RasterField *field, Point point) {
  return !isnan(field->beyond) && !covers(&field->tiles.grid, in_pixels(&field->tiles.grid, point));
}

double raster_value(const RasterField *field, Point point) {
  const Raster *raster = &field->tiles.grid;
  const Point at = in_pixels(raster, point);
  if (raster_is_beyond(field, point)) return field->beyond;
  if (!field->nearest) return blend(&field->tiles, at);
  const double value =
      raster_tiles_pixel(&field->tiles, (int64_t)clamp_to_pixels(at.y, raster->rows),
                         (int64_t)clamp_to_pixels(at.x, raster->columns));
  /* On the edge of the mesh, the pixel may be a gap beside it. */
  return isnan(value) ? blend(&field->tiles, at) : value;
}

static Status check_extent(const CaseField *source, const Domain *domain, RasterField *field) {
  const Raster *raster = &field->tiles.grid;
  const char *path = source->data.file.path;
  const Point low = in_pixels(raster, domain->low), high = in_pixels(raster, domain->high);
  const double columns = (double)raster->columns, rows = (double)raster->rows;
  if (covers(raster, low) && covers(raster, high)) return STATUS_OK;
  const bool overlaps = low.x < columns && high.x > 0 && high.y < rows && low.y > 0;
  if (overlaps && !isnan(source->no_data)) {
    notice("%s: covers only part of the mesh; the rest counts as no data", path);
    field->beyond = source->no_data;
    return STATUS_OK;
  }
  FAIL(STATUS_INPUT,
       "%s: covers x from %.10g to %.10g and y from %.10g to %.10g, but the mesh has x from %.10g "
       "to %.10g and y from %.10g to %.10g; %s, or check its corner and units",
       path, raster->low.x, raster->low.x + columns * raster->pixel.x, raster->low.y,
       raster->low.y + rows * raster->pixel.y, domain->low.x, domain->high.x, domain->low.y,
       domain->high.y, overlaps ? "extend the raster, give `no_data`" : "extend the raster");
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

/* What is wrong with the pixels under the mesh. */
typedef struct {
  const CodeTable *table; /* or NULL */
  bool takes_gaps;
  int64_t first_gap;              /* the number of a pixel without data, or INT64_MAX */
  double codes[LISTED_CODES + 1]; /* the least that the table lacks, rising; then INFINITY */
} Faults;

static void note_code(Faults *faults, double code) {
  for (int i = 0; i < COUNT_OF(faults->codes) && faults->codes[i] != code; i++) {
    const double other = faults->codes[i];
    faults->codes[i] = fmin(code, other);
    code = fmax(code, other);
  }
}

static void inspect_cell(const RasterTiles *tiles, const Domain *domain, LocalIndex cell,
                         Faults *faults) {
  const Raster *raster = &tiles->grid;
  const Footprint print = footprint_of(raster, domain, cell);
  const Point low = {print.low.x + SLACK, print.low.y + SLACK};
  const Point high = {print.high.x - SLACK, print.high.y - SLACK};
  const bool flat = domain->shape == SHAPE_SEGMENT;
  const int64_t last_row = (int64_t)clamp_to_pixels(flat ? low.y : high.y, raster->rows);
  const int64_t first_column = (int64_t)clamp_to_pixels(low.x, raster->columns);
  const int64_t last_column = (int64_t)clamp_to_pixels(high.x, raster->columns);
  for (int64_t row = (int64_t)clamp_to_pixels(low.y, raster->rows); row <= last_row; row++)
    for (int64_t column = first_column; column <= last_column; column++) {
      const double value = raster_tiles_pixel(tiles, row, column);
      const bool faulty = isnan(value)
                              ? !faults->takes_gaps
                              : faults->table && isnan(code_table_value(faults->table, value));
      const Point centre = {(double)column + 0.5, (double)row + 0.5};
      if (!faulty || !(flat || reaches_pixel(print.corners, domain->faces, centre))) continue;
      const int64_t number = row * raster->columns + column;
      if (!isnan(value)) note_code(faults, value);
      if (isnan(value) && number < faults->first_gap) faults->first_gap = number;
    }
}

static Status check_codes(const CaseField *source, MPI_Comm comm, const Faults *faults) {
  char list[MESSAGE_SIZE / 2] = "";
  for (int count = 0, next = 0; count <= LISTED_CODES; count++) {
    double code = faults->codes[next];
    MPI_Allreduce(MPI_IN_PLACE, &code, 1, MPI_DOUBLE, MPI_MIN, comm);
    if (code == INFINITY) break;
    next += code == faults->codes[next];
    snprintf(list + strlen(list), sizeof list - strlen(list),
             count == LISTED_CODES ? "%s..." : "%s%.15g", count ? ", " : "", code);
  }
  if (!*list) return STATUS_OK;
  FAIL(STATUS_INPUT, "%s: has the %s %s under the mesh, which %s lacks; add %s, or a `default`",
       source->data.file.path, strchr(list, ',') ? "codes" : "code", list,
       source->table_file ? source->table_file : "the table", strchr(list, ',') ? "them" : "it");
}

static Status check_pixels(const CaseField *source, const CodeTable *table, const Domain *domain,
                           const RasterTiles *tiles) {
  const Raster *raster = &tiles->grid;
  Faults faults = {table, !isnan(source->no_data), INT64_MAX, {0}};
  for (int i = 0; i < COUNT_OF(faults.codes); i++) faults.codes[i] = INFINITY;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    inspect_cell(tiles, domain, cell, &faults);
  TRY(check_codes(source, domain->comm, &faults));
  MPI_Allreduce(MPI_IN_PLACE, &faults.first_gap, 1, MPI_INT64_T, MPI_MIN, domain->comm);
  if (faults.first_gap == INT64_MAX) return STATUS_OK;
  const int64_t row = faults.first_gap / raster->columns,
                column = faults.first_gap % raster->columns;
  FAIL(STATUS_INPUT,
       "%s: no data in row %lld, column %lld, around (%.10g, %.10g), which lies under the mesh; "
       "give the value there with `no_data` (a speed of 0 is a barrier), or cut it out of the mesh",
       source->data.file.path, (long long)row + 1, (long long)column + 1,
       raster->low.x + ((double)column + 0.5) * raster->pixel.x,
       raster->low.y + ((double)(raster->rows - row) - 0.5) * raster->pixel.y);
}

static Status open_raster(Pool *pool, const CaseField *field, const Domain *domain,
                          RasterSource *source) {
  const char *path = field->data.file.path;
  TRY(raster_source_open(pool, &field->data, source));
  if (!source->placed) raster_place(&source->grid, domain->low, domain->high);
  if (!source->placed && source->block_bytes > 0)
    notice("%s: does not tell where it lies, so it is stretched over the mesh; `box` places it",
           path);
  if (source->bands > 1 && field->data.band == 0)
    notice("%s: has %d bands, of which the first is read; `band` chooses one", path, source->bands);
  return STATUS_OK;
}

static Status read_table(Pool *pool, const CaseField *source, MPI_Comm comm, CodeTable *table) {
  Bytes bytes;
  *table = source->table;
  if (!source->table_file) return STATUS_OK;
  TRY(comm_read_file(pool, comm, source->table_file, CODE_TABLE_SIZE_LIMIT, &bytes));
  return comm_agree(comm,
                    code_table_parse(pool, source->table_file, bytes, source->table_column, table));
}

Status raster_load(Pool *pool, const CaseField *source, const Domain *domain, RasterField *field) {
  SCRATCH(scratch);
  RasterSource file = {0};
  CodeTable table;
  TRY(read_table(&scratch, source, domain->comm, &table));
  TRY_ON_ROOT(domain->comm, open_raster(&scratch, source, domain, &file));
  *field = (RasterField){.tiles.grid = file.grid, .nearest = source->data.nearest, .beyond = NAN};
  RasterTiles *tiles = &field->tiles;
  MPI_Bcast(&tiles->grid, sizeof tiles->grid, MPI_BYTE, 0, domain->comm);
  TRY(check_extent(source, domain, field));
  TRY(raster_tiles_deal(pool, &file, domain, tiles));
  TRY(check_pixels(source, source->has_table ? &table : NULL, domain, tiles));
  for (double *value = tiles->values; value < tiles->values + tiles->value_count; value++)
    if (isnan(*value) || source->has_table)
      *value = isnan(*value) ? source->no_data : code_table_value(&table, *value);
  return STATUS_OK;
}
