#include "scheme/interval/stencil.h"

#include "element/element.h"

/* A side is 0 for the limit from the left and 1 for that from the right, and so is a cell's end. */
enum { SIDES = 2, MIDDLE = STENCIL_REACH };

typedef struct {
  const Tables *tables;
  const bool *has_datum;
  const LocalIndex *cells;
  double length[STENCIL_CELLS];
  double phi[STENCIL_CELLS][LINE_MODES], data[ENDS];
  double slope[SIDES][STENCIL_CELLS][LINE_MODES];
} Window;

static int beside(int place, int end) { return place + 2 * end - 1; }

static double end_value(const Window *window, const double *modes, int end) {
  double value;
  matrix_apply(&window->tables->trace[end], modes, &value);
  return value;
}

static double side_limit(const Window *window, double (*function)[LINE_MODES], int place, int end,
                         int side) {
  return end == side ? end_value(window, function[beside(place, end)], 1 - end)
                     : end_value(window, function[place], end);
}

/* The weak derivative of a function that is given the values `at_ends`. */
static void differentiate(const Window *window, int place, const double *modes,
                          const double at_ends[ENDS], double *derivative) {
  const Tables *tables = window->tables;
  double inside[LINE_MODES], lifted[ENDS][LINE_MODES];
  matrix_apply(&tables->derivative_transposed[0], modes, inside);
  for (int end = 0; end < ENDS; end++) matrix_apply(&tables->lift[end], &at_ends[end], lifted[end]);
  for (int i = 0; i < tables->modes; i++)
    derivative[i] = (lifted[1][i] - lifted[0][i] - inside[i]) / window->length[place];
}

static void first_derivative(Window *window, int place, int side) {
  double at_ends[ENDS];
  for (int end = 0; end < ENDS; end++) {
    if (window->cells[beside(place, end)] != NO_NEIGHBOUR)
      at_ends[end] = side_limit(window, window->phi, place, end, side);
    else if (window->has_datum[end] && (window->tables->degree > 0 || end == side))
      at_ends[end] = window->data[end];
    else
      at_ends[end] = end_value(window, window->phi[place], end);
  }
  differentiate(window, place, window->phi[place], at_ends, window->slope[side][place]);
}

/* At degree 0 only one of the slopes has seen a wall's datum, and a mixed derivative takes that. */
static void second_derivative(Window *window, int first, int second, double *modes) {
  double at_ends[ENDS];
  for (int end = 0; end < ENDS; end++) {
    const int at_wall = window->tables->degree == 0 && end == second ? second : first;
    if (window->cells[beside(MIDDLE, end)] != NO_NEIGHBOUR)
      at_ends[end] = side_limit(window, window->slope[first], MIDDLE, end, second);
    else if (window->has_datum[end])
      at_ends[end] = end_value(window, window->slope[at_wall][MIDDLE], end);
    else
      at_ends[end] = 0;
  }
  differentiate(window, MIDDLE, window->slope[first][MIDDLE], at_ends, modes);
}

/* The middle cell's parts when `input`, a member of the window, is 1 and the others are 0. */
static Parts response(Window *window, double *input) {
  double pxx[SIDES][SIDES][LINE_MODES];
  *input = 1;
  for (int place = MIDDLE - 1; place <= MIDDLE + 1; place++)
    for (int side = 0; side < SIDES && window->cells[place] != NO_NEIGHBOUR; side++)
      first_derivative(window, place, side);
  for (int first = 0; first < SIDES; first++)
    for (int second = 0; second < SIDES; second++)
      second_derivative(window, first, second, pxx[first][second]);
  Parts parts = {0};
  for (int i = 0; i < window->tables->modes; i++) {
    const double mixed = pxx[0][1][i] + pxx[1][0][i];
    parts.modes[PART_PHI][i] = window->phi[MIDDLE][i];
    parts.modes[PART_SLOPE][i] = (window->slope[0][MIDDLE][i] + window->slope[1][MIDDLE][i]) / 2;
    parts.modes[PART_PXX][i] = mixed / 2;
    parts.modes[PART_MOMENT][i] = pxx[0][0][i] + pxx[1][1][i] - mixed;
  }
  *input = 0;
  return parts;
}

void stencil_create(const Domain *domain, const Tables *tables, const bool has_datum[ENDS],
                    LocalIndex cell, Stencil *stencil) {
  LocalIndex *cells = stencil->cells;
  cells[MIDDLE] = cell;
  for (int end = 0; end < ENDS; end++)
    for (int step = 0, place = MIDDLE; step < STENCIL_REACH; step++, place = beside(place, end))
      cells[beside(place, end)] = cells[place] == NO_NEIGHBOUR
                                      ? NO_NEIGHBOUR
                                      : domain->neighbour[cells[place] * ENDS + end];
  Window window = {.tables = tables, .has_datum = has_datum, .cells = cells};
  for (int place = 0; place < STENCIL_CELLS; place++)
    if (cells[place] != NO_NEIGHBOUR) window.length[place] = cell_map(domain, cells[place]).measure;
  for (int place = 0; place < STENCIL_CELLS; place++)
    for (int j = 0; j < tables->modes; j++)
      stencil->by_mode[place][j] = response(&window, &window.phi[place][j]);
  for (int end = 0; end < ENDS; end++)
    stencil->by_datum[end] = response(&window, &window.data[end]);
}

static void add_multiple(Parts *sum, double factor, const Parts *parts) {
  for (int part = 0; part < PARTS; part++)
    for (int i = 0; i < LINE_MODES; i++) sum->modes[part][i] += factor * parts->modes[part][i];
}

/* Constants have no derivatives, so the cell's mean is taken off first: that spares round-off. */
Parts stencil_apply(const Stencil *stencil, int modes, const double *state,
                    const double data[ENDS]) {
  const double level = state[(size_t)stencil->cells[MIDDLE] * modes];
  Parts sum = {.modes[PART_PHI][0] = level};
  for (int place = 0; place < STENCIL_CELLS; place++) {
    if (stencil->cells[place] == NO_NEIGHBOUR) continue;
    const double *phi = state + (size_t)stencil->cells[place] * modes;
    for (int j = 0; j < modes; j++)
      add_multiple(&sum, j == 0 ? phi[0] - level : phi[j], &stencil->by_mode[place][j]);
  }
  for (int end = 0; end < ENDS; end++)
    add_multiple(&sum, data[end] - level, &stencil->by_datum[end]);
  return sum;
}
