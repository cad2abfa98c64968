#include "mesh/box.h"

#include "base/hash.h"

const char *const BOX_SIDES[2][2] = {{"left", "right"}, {"bottom", "top"}};

Status box_count_cells(const CaseMesh *box, GlobalId *cells) {
  const int64_t rows = box->shape == SHAPE_SEGMENT ? 1 : box->cells[1];
  if (box->cells[0] < 1 || rows < 1)
    FAIL(STATUS_INPUT, "mesh.cells: the box is empty; give at least one cell each way");
  if (__builtin_mul_overflow(box->cells[0], rows, cells) ||
      __builtin_mul_overflow(*cells, box->shape == SHAPE_TRIANGLE ? 2 : 1, cells))
    FAIL(STATUS_INPUT, "mesh.cells: more cells than 64 bits can count; use fewer");
  return STATUS_OK;
}

static double grid_line(double low, double high, double position, LocalIndex count) {
  return position == count ? high : low + (high - low) * position / count;
}

/* Uniform in [-1, 1), and the same on every machine. */
static double random_offset(int64_t seed, LocalIndex node) {
  const uint64_t bits = hash_word(hash_word(0, seed), node) >> (64 - DBL_MANT_DIG);
  return ldexp((double)bits, 1 - DBL_MANT_DIG) - 1;
}

/* Names a side and lays `count` faces along it, from node `first` in steps of `stride`. */
static Status add_side(RawMesh *raw, int axis, int end, LocalIndex first, LocalIndex stride,
                       LocalIndex count) {
  const int number = 1 + 2 * axis + end;
  Label label = 0;
  TRY(label_builder_name(&raw->groups, GROUP_OF_FACES, number, BOX_SIDES[axis][end]));
  TRY(label_builder_add(&raw->groups, GROUP_OF_FACES, number, &label));
  for (LocalIndex i = 0; i < count; i++)
    TRY(raw_mesh_add_line(raw, first + i * stride, first + (i + 1) * stride, label));
  return STATUS_OK;
}

static Status add_cell(RawMesh *raw, LocalIndex a, LocalIndex b, LocalIndex c, LocalIndex d) {
  return raw_mesh_add_cell(raw, (RawCell){.tag = raw->cell_count, .node = {a, b, c, d}});
}

static Status raw_interval(const CaseMesh *box, RawMesh *raw) {
  const LocalIndex count = (LocalIndex)box->cells[0];
  for (LocalIndex i = 0; i <= count; i++) {
    const double moved = i > 0 && i < count ? box->perturb * random_offset(box->seed, i) : 0;
    TRY(raw_mesh_add_node(raw, (Point){grid_line(box->low.x, box->high.x, i + moved, count), 0}));
  }
  for (LocalIndex i = 0; i < count; i++) TRY(add_cell(raw, i, i + 1, 0, 0));
  for (int end = 0; end < 2; end++) TRY(add_side(raw, 0, end, end * count, 0, 1));
  return STATUS_OK;
}

static Status add_tile(RawMesh *raw, LocalIndex below, LocalIndex above) {
  if (raw->shape == SHAPE_RECTANGLE) return add_cell(raw, below, below + 1, above + 1, above);
  TRY(add_cell(raw, below, below + 1, above + 1, 0));
  return add_cell(raw, below, above + 1, above, 0);
}

static Status raw_plane(const CaseMesh *box, RawMesh *raw) {
  const LocalIndex columns = (LocalIndex)box->cells[0], rows = (LocalIndex)box->cells[1];
  const LocalIndex stride = columns + 1;
  TRY(raw_mesh_reserve(raw, (int64_t)stride * (rows + 1), 0));
  for (LocalIndex row = 0; row <= rows; row++)
    for (LocalIndex column = 0; column <= columns; column++)
      TRY(raw_mesh_add_node(raw, (Point){grid_line(box->low.x, box->high.x, column, columns),
                                         grid_line(box->low.y, box->high.y, row, rows)}));
  for (LocalIndex row = 0; row < rows; row++)
    for (LocalIndex column = 0; column < columns; column++)
      TRY(add_tile(raw, row * stride + column, (row + 1) * stride + column));
  for (int end = 0; end < 2; end++) TRY(add_side(raw, 0, end, end * columns, stride, rows));
  for (int end = 0; end < 2; end++) TRY(add_side(raw, 1, end, end * rows * stride, 1, columns));
  return STATUS_OK;
}

Status box_raw_mesh(const CaseMesh *box, RawMesh *raw) {
  GlobalId cells;
  TRY(box_count_cells(box, &cells));
  raw->shape = box->shape;
  TRY(raw_mesh_reserve(raw, 0, cells));
  return box->shape == SHAPE_SEGMENT ? raw_interval(box, raw) : raw_plane(box, raw);
}
