#include "arrival/newton_step.h"

WIDE void iterate_factor(Iterate *iterate, const Cones *cones) {
  const Lanes(*along)[2] = cones->along, curved = 1 - cones->flat;
  for (int i = 0; i < iterate->tables->count; i++) {
    const Point at = iterate->tables->points[i];
    const Lanes x = cones->offset[0] + (along[0][0] * at.x + along[1][0] * at.y);
    const Lanes y = cones->offset[1] + (along[0][1] * at.x + along[1][1] * at.y);
    /* At the apex, the slope of any ray will do. */
    const Lanes to_x = (Lanes)((LaneMask)x | ((LaneMask)along[0][0] & (x == 0) & (y == 0)));
    const Lanes to_y = (Lanes)((LaneMask)y | ((LaneMask)along[0][1] & (x == 0) & (y == 0)));
    const Lanes image_x = cones->xx * to_x + cones->xy * to_y;
    const Lanes image_y = cones->xy * to_x + cones->yy * to_y;
    Lanes scale = image_x * to_x + image_y * to_y;
    take_roots(&scale);
    scale = curved / scale;
    const Lanes px = image_x * scale + cones->drift[0], py = image_y * scale + cones->drift[1];
    Lanes *factor = iterate->samples[i].factor;
    factor[VALUE] = px * x + py * y + cones->flat;
    factor[BY_X] = px * along[0][0] + py * along[0][1];
    factor[BY_Y] = px * along[1][0] + py * along[1][1];
  }
}

static void general_velocities(const Medium *medium, const Lanes *coefficients,
                               const Lanes gradient[2], Lanes velocity[2]) {
  EACH_LANE(lane) {
    double own[MAX_COEFFICIENTS];
    for (int i = 0; i < medium->width; i++) own[i] = coefficients[i][lane];
    const Point found = general_velocity(&(Metric){medium, .coefficients = own},
                                         (Point){gradient[0][lane], gradient[1][lane]});
    velocity[0][lane] = found.x;
    velocity[1][lane] = found.y;
  }
}

INLINED void trace_sample(const Medium *medium, const Lanes *own, const Lanes gradient[2],
                          SampleState *sample) {
  const Lanes x = gradient[0], y = gradient[1];
  if (medium->form == FORM_ISOTROPIC) {
    Lanes length = x * x + y * y;
    take_roots(&length);
    const Lanes hamiltonian = length * own[0], inverse = 1 / hamiltonian;
    sample->direction[0] = x * (inverse * own[0]);
    sample->direction[1] = y * (inverse * own[0]);
    sample->pace = length * inverse;
    sample->residual = hamiltonian - 1;
    return;
  }
  Lanes velocity[2];
  if (medium->form == FORM_ELLIPTIC) {
    const Lanes a = own[S_XX] * x + own[S_XY] * y, b = own[S_XY] * x + own[S_YY] * y;
    Lanes inverse = a * a + b * b;
    take_roots(&inverse);
    inverse = 1 / inverse;
    velocity[0] = (own[S_XX] * a + own[S_XY] * b) * inverse + own[WIND_X];
    velocity[1] = (own[S_XY] * a + own[S_YY] * b) * inverse + own[WIND_Y];
  } else {
    general_velocities(medium, own, gradient, velocity);
  }
  Lanes speed = velocity[0] * velocity[0] + velocity[1] * velocity[1];
  take_roots(&speed);
  sample->pace = 1 / speed;
  sample->direction[0] = velocity[0] * sample->pace;
  sample->direction[1] = velocity[1] * sample->pace;
  sample->residual = velocity[0] * x + velocity[1] * y - 1;
}

WIDE void iterate_trace(Iterate *iterate) {
  const SampleTables *tables = iterate->tables;
  Lanes turn = {0};
  for (int i = 0; i < tables->weighted; i++) {
    SampleState *sample = iterate->samples + i;
    Lanes u = {0}, by_x = {0}, by_y = {0};
    for (int mode = 0; mode < tables->modes; mode++) {
      u += iterate->u[mode] * tables->basis[i][mode][VALUE];
      by_x += iterate->u[mode] * tables->basis[i][mode][BY_X];
      by_y += iterate->u[mode] * tables->basis[i][mode][BY_Y];
    }
    sample->time = sample->factor[VALUE] * u;
    by_x = sample->factor[VALUE] * by_x + u * sample->factor[BY_X];
    by_y = sample->factor[VALUE] * by_y + u * sample->factor[BY_Y];
    const Lanes x = iterate->gradient[0][0] * by_x + iterate->gradient[1][0] * by_y;
    const Lanes y = iterate->gradient[0][1] * by_x + iterate->gradient[1][1] * by_y;
    Lanes turn_x = sample->direction[0], turn_y = sample->direction[1];
    trace_sample(iterate->medium, iterate->coefficients[tables->medium[i]], (Lanes[]){x, y},
                 sample);
    if (i >= tables->inner) continue;
    turn_x -= sample->direction[0];
    turn_y -= sample->direction[1];
    const Lanes square = turn_x * turn_x + turn_y * turn_y;
    const LaneMask more = square > turn;
    turn = (Lanes)(((LaneMask)square & more) | ((LaneMask)turn & ~more));
  }
  iterate->turn = turn;
}

/* Each sample gives an equation in the changes of the modes. */
WIDE static void write_rows(Iterate *iterate) {
  const SampleTables *tables = iterate->tables;
  const int modes = tables->modes;
  for (int i = 0; i < tables->inner; i++) {
    const SampleState *sample = iterate->samples + i;
    Lanes along[2];
    for (int axis = 0; axis < 2; axis++)
      along[axis] = tables->weights[i] * (iterate->gradient[axis][0] * sample->direction[0] +
                                          iterate->gradient[axis][1] * sample->direction[1]);
    const Lanes growth = along[0] * sample->factor[BY_X] + along[1] * sample->factor[BY_Y];
    const Lanes x = sample->factor[VALUE] * along[0], y = sample->factor[VALUE] * along[1];
    for (int j = 0; j < modes; j++)
      iterate->rows[i][j] = x * tables->basis[i][j][BY_X] + y * tables->basis[i][j][BY_Y] +
                            growth * tables->basis[i][j][VALUE];
    iterate->rows[i][modes] = -tables->weights[i] * sample->residual * sample->pace;
  }
  for (int i = tables->inner; i < tables->weighted; i++) {
    const SampleState *sample = iterate->samples + i;
    const Lanes *outward = iterate->outward[tables->face[i]];
    const Lanes flow = sample->direction[0] * outward[0] + sample->direction[1] * outward[1];
    const Lanes weight = (Lanes)((LaneMask)flow & (flow < 0)) * iterate->given[tables->face[i]] *
                         -tables->weights[i];
    const Lanes scale = weight * sample->factor[VALUE];
    for (int j = 0; j < modes; j++) iterate->rows[i][j] = scale * tables->basis[i][j][VALUE];
    iterate->rows[i][modes] = weight * (sample->inflow - sample->time);
  }
}

WIDE static void test_rows(Iterate *iterate) {
  const SampleTables *tables = iterate->tables;
  for (int mode = 0; mode < tables->modes; mode++)
    for (int first = 0; first <= tables->modes; first += ROW_GROUP) {
      Lanes sums[ROW_GROUP] = {0};
      for (int i = 0; i < tables->weighted; i++)
        for (int j = 0; j < ROW_GROUP; j++)
          sums[j] += tables->basis[i][mode][VALUE] * iterate->rows[i][first + j];
      for (int j = 0; j < ROW_GROUP; j++) iterate->matrix[mode][first + j] = sums[j];
    }
}

/* With data wherever rays enter, the symmetric part of the matrix is positive, so it needs no
 * pivoting. Leaves the solution in the place of the right side. */
WIDE static void eliminate(int modes, Lanes (*matrix)[ROW]) {
  for (int pivot = 0; pivot < modes; pivot++) {
    const Lanes inverse = matrix[pivot][pivot] = 1 / matrix[pivot][pivot];
    for (int i = pivot + 1; i < modes; i++) {
      const Lanes multiple = matrix[i][pivot] * inverse;
      for (int j = pivot + 1; j <= modes; j++) matrix[i][j] -= multiple * matrix[pivot][j];
    }
  }
  for (int i = modes - 1; i >= 0; i--) {
    Lanes rest = matrix[i][modes];
    for (int j = i + 1; j < modes; j++) rest -= matrix[i][j] * matrix[j][modes];
    matrix[i][modes] = rest * matrix[i][i];
  }
}

void iterate_step(Iterate *iterate, unsigned active) {
  const int modes = iterate->tables->modes;
  write_rows(iterate);
  test_rows(iterate);
  eliminate(modes, iterate->matrix);
  EACH_LANE(lane) {
    for (int i = 0; i < modes && active >> lane & 1; i++)
      iterate->u[i][lane] += iterate->matrix[i][modes][lane];
  }
}
