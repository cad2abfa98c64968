#include "arrival/newton_step.h"

/* Both versions give the same bits. */
#if defined(__x86_64__) && !defined(__clang__)
#define WIDE __attribute__((target_clones("avx2", "default")))
#else
#define WIDE
#endif

#define EACH_LANE(lane) for (int(lane) = 0; (lane) < CELLS_AT_ONCE; (lane)++)

static void trace_anisotropic(const Medium *medium, const Lanes gradient[2], SampleState *sample) {
  EACH_LANE(lane) {
    const Point slope = {gradient[0][lane], gradient[1][lane]};
    const Point velocity =
        point_scaled(anisotropic_velocity((Metric){medium, sample->coefficients[lane]}, slope),
                     sample->speed[lane]);
    const double pace = sample->pace[lane] = 1 / point_length(velocity);
    sample->direction[0][lane] = velocity.x * pace;
    sample->direction[1][lane] = velocity.y * pace;
    sample->residual[lane] = point_dot(velocity, slope) - 1;
  }
}

WIDE void iterate_trace(Iterate *iterate, int first, int end) {
  const SampleTables *tables = iterate->tables;
  Lanes turn = {0};
  for (int i = first; i < end; i++) {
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
    if (iterate->medium->form == FORM_ISOTROPIC) {
      Lanes length = x * x + y * y;
      EACH_LANE(lane) length[lane] = sqrt(length[lane]);
      const Lanes hamiltonian = length * sample->speed, inverse = 1 / hamiltonian;
      sample->direction[0] = x * (inverse * sample->speed);
      sample->direction[1] = y * (inverse * sample->speed);
      sample->pace = length * inverse;
      sample->residual = hamiltonian - 1;
    } else {
      trace_anisotropic(iterate->medium, (Lanes[]){x, y}, sample);
    }
    if (i >= tables->inner) continue;
    turn_x -= sample->direction[0];
    turn_y -= sample->direction[1];
    const Lanes square = turn_x * turn_x + turn_y * turn_y;
    const __typeof__(square > turn) more = square > turn;
    turn = (Lanes)(((__typeof__(more))square & more) | ((__typeof__(more))turn & ~more));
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
    const __typeof__(flow < 0) enters = flow < 0;
    const Lanes weight = (Lanes)((__typeof__(enters))flow & enters) *
                         iterate->given[tables->face[i]] * -tables->weights[i];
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
