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
static Status add_side(Draft *draft, int axis, int end, LocalIndex first, LocalIndex stride,
                       LocalIndex count) {
  const int number = 1 + 2 * axis + end;
  Label label = 0;
  TRY(label_builder_name(&draft->groups, GROUP_OF_FACES, number, BOX_SIDES[axis][end]));
  TRY(label_builder_add(&draft->groups, GROUP_OF_FACES, number, &label));
  for (LocalIndex i = 0; i < count; i++)
    TRY(draft_add_line(draft, first + i * stride, first + (i + 1) * stride, label));
  return STATUS_OK;
}

static Status add_cell(Draft *draft, LocalIndex a, LocalIndex b, LocalIndex c, LocalIndex d) {
  return draft_add_cell(draft, (DraftCell){.tag = draft->cell_count, .node = {a, b, c, d}});
}

static Status draft_interval(const CaseMesh *box, Draft *draft) {
  const LocalIndex count = (LocalIndex)box->cells[0];
  for (LocalIndex i = 0; i <= count; i++) {
    const double moved = i > 0 && i < count ? box->perturb * random_offset(box->seed, i) : 0;
    TRY(draft_add_node(draft, (Point){grid_line(box->low.x, box->high.x, i + moved, count), 0}));
  }
  for (LocalIndex i = 0; i < count; i++) TRY(add_cell(draft, i, i + 1, 0, 0));
  for (int end = 0; end < 2; end++) TRY(add_side(draft, 0, end, end * count, 0, 1));
  return STATUS_OK;
}

static Status add_tile(Draft *draft, LocalIndex below, LocalIndex above) {
  if (draft->shape == SHAPE_RECTANGLE) return add_cell(draft, below, below + 1, above + 1, above);
  TRY(add_cell(draft, below, below + 1, above + 1, 0));
  return add_cell(draft, below, above + 1, above, 0);
}

static Status draft_plane(const CaseMesh *box, Draft *draft) {
  const LocalIndex columns = (LocalIndex)box->cells[0], rows = (LocalIndex)box->cells[1];
  const LocalIndex stride = columns + 1;
  TRY(draft_reserve(draft, (int64_t)stride * (rows + 1), 0));
  for (LocalIndex row = 0; row <= rows; row++)
    for (LocalIndex column = 0; column <= columns; column++)
      TRY(draft_add_node(draft, (Point){grid_line(box->low.x, box->high.x, column, columns),
                                        grid_line(box->low.y, box->high.y, row, rows)}));
  for (LocalIndex row = 0; row < rows; row++)
    for (LocalIndex column = 0; column < columns; column++)
      TRY(add_tile(draft, row * stride + column, (row + 1) * stride + column));
  for (int end = 0; end < 2; end++) TRY(add_side(draft, 0, end, end * columns, stride, rows));
  for (int end = 0; end < 2; end++) TRY(add_side(draft, 1, end, end * rows * stride, 1, columns));
  return STATUS_OK;
}

Status box_draft(const CaseMesh *box, Draft *draft) {
  GlobalId cells;
  TRY(box_count_cells(box, &cells));
  draft->shape = box->shape;
  TRY(draft_reserve(draft, 0, cells));
  return box->shape == SHAPE_SEGMENT ? draft_interval(box, draft) : draft_plane(box, draft);
}
