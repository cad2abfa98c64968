#include "output/grid.h"

#include "gis/gdal.h"
#include "output/probes.h"
#include "parallel/agree.h"

#include <sys/param.h>

enum { PIXELS_PER_BATCH = 1 << 16 };

static Status copy_layout(Pool *pool, const CaseGrid *keys, const Domain *domain,
                          OutputGrid *grid) {
  SCRATCH(scratch);
  /* Without the case's system, so that it is seen as it is. */
  InputContext plain = *keys->like.context;
  plain.crs = NULL;
  RasterSource source;
  TRY(raster_source_open(
      &scratch, &(RasterFile){.file = {keys->like.path, keys->like.layer, &plain}}, &source));
  if (!source.placed) raster_place(&source.grid, domain->low, domain->high);
  grid->layout.frame = source.placed ? source.frame : frame_of(&source.grid);
  if (!source.crs.wkt) return STATUS_OK;
  char *crs;
  TRY(pool_format(pool, &crs, "%s", source.crs.wkt));
  grid->layout.crs = crs;
  TRY_AT(keys->like.path, crs_differs(source.crs, keys->like.context, &grid->transformed));
  if (!grid->transformed) return STATUS_OK;
  return transform_create(pool, crs, keys->like.context->crs, &grid->transform);
}

static PixelFrame span_cells(const Case *problem, const Domain *domain) {
  const CaseGrid *keys = &problem->output.grid;
  const int64_t *cells = keys->cells[0] ? keys->cells : problem->mesh.cells;
  Raster pixels = {.columns = cells[0], .rows = cells[1]};
  raster_place(&pixels, keys->has_box ? keys->low : domain->low,
               keys->has_box ? keys->high : domain->high);
  return frame_of(&pixels);
}

static Status choose_format(GridLayout *layout) {
  const PixelFrame *frame = &layout->frame;
  if (layout->format == GRID_AUTO) layout->format = gdal_is_available() ? GRID_TIF : GRID_ASC;
  if (layout->format == GRID_TIF && !gdal_is_available())
    FAIL(STATUS_INPUT,
         "writing a GeoTIFF needs GDAL; " GDAL_REMEDY ", or give `format: asc` or `npy`");
  const bool north_up =
      frame->across.x > 0 && frame->down.y < 0 && frame->across.y == 0 && frame->down.x == 0;
  if (layout->format == GRID_ASC && !north_up)
    FAIL(STATUS_INPUT,
         "an .asc file cannot hold a raster that is turned or flipped; give `format: tif`");
  return STATUS_OK;
}

static Status lay_out(Pool *pool, const Case *problem, const Domain *domain, OutputGrid *grid) {
  const CaseGrid *keys = &problem->output.grid;
  grid->layout = (GridLayout){.format = keys->format, .crs = problem->inputs->crs};
  if (keys->like.path)
    TRY(copy_layout(pool, keys, domain, grid));
  else
    grid->layout.frame = span_cells(problem, domain);
  return choose_format(&grid->layout);
}

Status output_grid_create(Pool *pool, const Case *problem, const Domain *domain, OutputGrid *grid) {
  MPI_Comm comm = domain->comm;
  *grid = (OutputGrid){.comm = comm};
  TRY_AT(case_place(problem, "output.grid"),
         comm_agree(comm, comm_rank(comm) == 0 ? lay_out(pool, problem, domain, grid) : STATUS_OK));
  MPI_Bcast(&grid->layout.frame, sizeof grid->layout.frame, MPI_BYTE, 0, comm);
  MPI_Bcast(&grid->transformed, 1, MPI_C_BOOL, 0, comm);
  return STATUS_OK;
}

typedef struct {
  const OutputGrid *grid;
  const Space *space;
  Quantity quantity;
  int64_t rows; /* in a batch */
  CellFinder finder;
  Point *points;
  double *values;
  GridFile *file; /* on rank 0 */
} Writer;

static Status allocate_batch(Pool *pool, Writer *writer) {
  const int64_t columns = writer->grid->layout.frame.columns;
  writer->rows = MAX(1, PIXELS_PER_BATCH / columns);
  ALLOCATE(pool, writer->points, writer->rows * columns);
  ALLOCATE(pool, writer->values, writer->rows * columns);
  return cell_finder_create(pool, writer->space->domain, &writer->finder);
}

static Status write_batch(Writer *writer, int64_t top) {
  SCRATCH(scratch);
  const OutputGrid *grid = writer->grid;
  const PixelFrame *frame = &grid->layout.frame;
  const int64_t rows = MIN(writer->rows, frame->rows - top);
  int count = 0;
  for (int64_t row = top; row < top + rows; row++)
    for (int64_t column = 0; column < frame->columns; column++)
      writer->points[count++] = frame_point(frame, (double)column + 0.5, (double)row + 0.5);
  if (grid->transformed) {
    TRY_ON_ROOT(grid->comm, transform_apply(grid->transform, (size_t)count, writer->points));
    MPI_Bcast(writer->points, 2 * count, MPI_DOUBLE, 0, grid->comm);
  }
  Probes probes = {.space = writer->space, .count = count, .points = writer->points, .exact = true};
  TRY(probes_find(&scratch, &writer->finder, &probes));
  probes_evaluate(&probes, writer->quantity, writer->values);
  TRY_ON_ROOT(grid->comm, grid_file_add(writer->file, rows, writer->values));
  return STATUS_OK;
}

Status output_grid_write(const OutputGrid *grid, const char *stem, const Space *space,
                         Quantity quantity, double time) {
  SCRATCH(scratch);
  Writer writer = {.grid = grid, .space = space, .quantity = quantity};
  writer.quantity.at_probes = NULL;
  const Status allocated = allocate_batch(&scratch, &writer);
  TRY_ALL(grid->comm, allocated);
  TRY(allocated);
  TRY_ON_ROOT(grid->comm, grid_file_begin(&scratch, stem, &grid->layout, time, &writer.file));
  for (int64_t top = 0; top < grid->layout.frame.rows; top += writer.rows)
    TRY(write_batch(&writer, top));
  TRY_ON_ROOT(grid->comm, grid_file_finish(writer.file));
  return STATUS_OK;
}
