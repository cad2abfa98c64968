#include "arrival/paths/stepped_times.h"

typedef struct {
  TimeField *field;
  CellMap map;
  double horizon;
  double times[MAX_LATTICE_NODES], modes[MAX_MODES];
  bool smooth; /* the front has crossed all of it since the start */
  int region;  /* that is the first to start a front in it, or NO_ORIGIN */
} SteppedCell;

/* A node in a barrier is made later than any other of its cell, and one that the front has yet to
 * reach far later than the horizon. */
static void read_cell(LocalIndex cell, const CellPoints *nodes, Quantity arrival,
                      SteppedCell *own) {
  TimeField *field = own->field;
  double values[MAX_LATTICE_NODES], earliest = INFINITY, latest = -INFINITY;
  arrival.evaluate(arrival.context, cell, nodes, values);
  own->map = cell_map(field->domain, cell);
  own->smooth = field->mosaic->plain[cell];
  for (int i = 0; i < nodes->count; i++) {
    earliest = fmin(earliest, values[i]);
    latest = fmax(latest, values[i]);
    own->smooth &= !isnan(values[i]);
  }
  own->region = time_field_region(field, cell);
  if (own->region != NO_ORIGIN && earliest < (1 - 1e-9) * field->origins[own->region].time)
    own->region = NO_ORIGIN;
  own->smooth &= earliest > 0 || own->region != NO_ORIGIN;
  double *times = field->values + (size_t)cell * field->tables.nodes;
  for (int i = 0; i < nodes->count; i++) {
    const Point at = cell_map_offset(&own->map, nodes->reference[i]);
    const bool barred = isnan(values[i]) && earliest < latest &&
                        mosaic_nearest(field->mosaic, cell, at).distance > 0;
    times[lattice_node_at(&field->tables, nodes->reference[i])] = barred ? latest
                                                                  : isnan(values[i])
                                                                      ? 1e6 * own->horizon + 1
                                                                      : values[i];
  }
  field->kinds[cell].origin = own->region;
  time_field_extended(field, cell, own->times);
  lattice_fit(&field->tables, own->times, own->modes);
}

static double time_at(const SteppedCell *own, Point at) {
  const Point reference = cell_map_within(&own->map, at);
  if (!own->smooth) return lattice_interpolate(&own->field->tables, own->times, reference);
  double basis[MAX_MODES], time = 0;
  basis_evaluate(&own->field->basis, reference, basis, NULL);
  for (int i = 0; i < own->field->basis.modes; i++) time += own->modes[i] * basis[i];
  return time;
}

/* A parabola for each step of the lattice. */
static Status take_side(TimeField *field, const SteppedCell *own, LocalIndex side) {
  const Mosaic *mosaic = field->mosaic;
  const Point from = mosaic->sides[side].start, to = mosaic_side_end(mosaic, side);
  const double order = field->tables.order;
  Piece found[MAX_LATTICE_ORDER], *pieces;
  int count = 0;
  for (int i = 0; i < field->tables.order; i++) {
    double times[3];
    for (int j = 0; j < 3; j++)
      times[j] = time_at(own, point_between(from, to, (i + j / 2.) / order));
    if (fmax(fmax(times[0], times[1]), times[2]) > 1.001 * own->horizon) continue;
    const double square = 2 * (times[0] + times[2]) - 4 * times[1];
    found[count++] = (Piece){i / order,
                             (i + 1) / order,
                             times[0],
                             {times[2] - times[0] - square, square, 0},
                             .origin = NO_ORIGIN};
  }
  TRY(inflows_renew(&field->inflows, side, count, &pieces));
  for (int i = 0; i < count; i++) pieces[i] = found[i];
  return STATUS_OK;
}

Status stepped_times_take(TimeField *field, const Basis *basis, Quantity arrival, double horizon) {
  SCRATCH(scratch);
  const Mosaic *mosaic = field->mosaic;
  SteppedCell own = {field, .horizon = horizon};
  CellPoints nodes;
  TRY(cell_points_lattice(&scratch, basis, field->tables.order, &nodes));
  for (LocalIndex cell = 0; cell < field->domain->owned; cell++) {
    read_cell(cell, &nodes, arrival, &own);
    for (LocalIndex side = mosaic->fragments[mosaic->first_fragment[cell]].first_side;
         side < mosaic->fragments[mosaic->first_fragment[cell + 1]].first_side; side++)
      if (mosaic->sides[side].twin != WALL &&
          (own.region == NO_ORIGIN ||
           mosaic->fragments[mosaic->sides[side].fragment].region != own.region))
        TRY(take_side(field, &own, side));
  }
  return STATUS_OK;
}
