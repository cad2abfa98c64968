#include "scheme/interval/central_rate.h"

#include "scheme/interval/stage.h"

#include <math.h>

/* The arguments of H at a window's points, and its results. */
typedef struct {
  double slope[WINDOW_ROOM], phi[WINDOW_ROOM];
  double result[RESULT_BY_PHI + 1][WINDOW_ROOM];
} Evaluation;

static void evaluate(const CentralJob *job, const Overlap *overlap, Evaluation *at) {
  double *outputs[RESULT_BY_PHI + 1];
  for (int i = 0; i <= RESULT_BY_PHI; i++) outputs[i] = at->result[i];
  job->inputs[ARGUMENT_PX] = at->slope;
  job->inputs[ARGUMENT_PHI] = at->phi;
  for (int i = ARGUMENT_COEFFICIENTS; i < job->hamiltonian->input_count; i++)
    job->inputs[i] = overlap->coefficients + (i - ARGUMENT_COEFFICIENTS) * job->mesh->points;
  program_run(job->hamiltonian, job->mesh->points, job->inputs, job->uniforms, outputs);
}

static double largest_size(const CentralJob *job, const double *values) {
  double largest = 0;
  for (int i = 0; i < job->mesh->points; i++) largest = fmax(largest, fabs(values[i]));
  return largest;
}

/* H takes the other layer at the Gauss points, and the own one at the ends of the halves. */
static void evaluate_layers(const CentralJob *job, const Overlap *overlap, Evaluation *at) {
  const Staggered *mesh = job->mesh;
  for (int side = 0, i = 0; side < HALVES; side++)
    for (int q = 0; q < mesh->half_points; q++, i++) {
      const Jet jet =
          polynomial_at(mesh, q < FIRST_GAUSS_POINT ? &overlap->own : &overlap->other[side],
                        mesh->fraction[q] * overlap->window.half[side].reach);
      at->phi[i] = jet.value;
      at->slope[i] = jet.slope;
    }
  evaluate(job, overlap, at);
}

static void add_volume_terms(const CentralJob *job, const Overlap *overlap, const Evaluation *at,
                             double viscosity, Polynomial *load) {
  const Staggered *mesh = job->mesh;
  for (int side = 0; side < HALVES; side++) {
    const double reach = overlap->window.half[side].reach;
    const double relaxation = job->speed / (job->courant * 2 * fabs(reach));
    for (int q = FIRST_GAUSS_POINT; q < mesh->half_points; q++) {
      const int i = side * mesh->half_points + q;
      const double place = mesh->fraction[q] * reach, weight = mesh->weight[q] * fabs(reach);
      const Jet own = polynomial_at(mesh, &overlap->own, place);
      const double source = relaxation * (at->phi[i] - own.value) - at->result[RESULT_H][i];
      load_add(mesh, load, place, (Jet){weight * source, -weight * viscosity * own.slope});
    }
  }
}

/* As at the walls of the other schemes: where characteristics enter, phi is drawn to the datum or
 * to the cell's mean. A datum implies a steeper slope, which may enter where the own would not. */
static void add_wall_term(const CentralJob *job, const Overlap *overlap, const Evaluation *at,
                          int side, Polynomial *load) {
  const double closest = 1e-8, outward = side ? 1 : -1, length = overlap->window.length;
  const int end = side * job->mesh->half_points + AT_END;
  const double gap = (overlap->datum[side] ? *overlap->datum[side] : overlap->mean) - at->phi[end];
  const double step = outward * gap / length;
  double speed = at->result[RESULT_BY_PX][end];
  if (overlap->datum[side] && fabs(step) > closest * fabs(at->slope[end])) {
    Evaluation steeper = *at;
    steeper.slope[end] += step;
    evaluate(job, overlap, &steeper);
    speed = (steeper.result[RESULT_H][end] - at->result[RESULT_H][end]) / step;
  }
  const double inflow = fmax(-outward * speed, 0);
  load_add(job->mesh, load, overlap->window.half[side].reach, (Jet){inflow * gap, 0});
  if (job->measure) note_measure(job->largest, MEASURE_ADVECTION, inflow / length);
}

/* The stabiliser of the other schemes, which here senses the other layer's jump. */
static double find_viscosity(const CentralJob *job, const Overlap *overlap, const Evaluation *at,
                             Jet jump) {
  const double length = overlap->window.length;
  const double excess =
      fabs(jump.slope) + fabs(jump.value) / length - job->sensor.threshold * length;
  if (!job->viscous || !(excess > 0)) return 0;
  const int count = job->mesh->points;
  double low = INFINITY, high = -INFINITY, slowest = INFINITY, fastest = -INFINITY;
  for (int i = 0; i < count; i++) {
    low = fmin(low, at->slope[i]);
    high = fmax(high, at->slope[i]);
  }
  Evaluation between = *at;
  for (int i = 0; i < count; i++) between.slope[i] = low + (high - low) * i / (count - 1);
  evaluate(job, overlap, &between);
  for (int i = 0; i < count; i++) {
    slowest = fmin(slowest, between.result[RESULT_BY_PX][i]);
    fastest = fmax(fastest, between.result[RESULT_BY_PX][i]);
  }
  const double strength =
      fmin(job->viscosity.gain * excess / fmax(fabs(low), fabs(high)), job->viscosity.cap);
  const double speed = strength * (fastest - slowest) / 2;
  note_measure(job->largest, MEASURE_VISCOSITY, speed / length);
  if (job->measure) note_measure(job->largest, MEASURE_SPEED_X, fmax(fastest, -slowest));
  return speed * length;
}

static void measure(const CentralJob *job, const Overlap *overlap, Evaluation *at) {
  const double speed = largest_size(job, at->result[RESULT_BY_PX]);
  note_measure(job->largest, MEASURE_SPEED_X, speed);
  note_measure(job->largest, MEASURE_ADVECTION, fmax(speed, job->speed) / overlap->window.length);
  note_measure(job->largest, MEASURE_REACTION, largest_size(job, at->result[RESULT_BY_PHI]));
  note_measure(job->largest, MEASURE_GRADIENT, largest_size(job, at->slope));
  note_measure(job->largest, MEASURE_AMPLITUDE, largest_size(job, at->phi));
  for (int i = 0; i < job->mesh->points; i++) at->slope[i] = 0;
  evaluate(job, overlap, at);
  note_measure(job->largest, MEASURE_SOURCE, largest_size(job, at->result[RESULT_H]));
}

void central_rate(const CentralJob *job, const Overlap *overlap, double *rate) {
  const Staggered *mesh = job->mesh;
  Evaluation at = {0};
  evaluate_layers(job, overlap, &at);
  const Jet before = polynomial_at(mesh, &overlap->other[0], 0),
            after = polynomial_at(mesh, &overlap->other[1], 0);
  const Jet jump = {after.value - before.value, after.slope - before.slope};
  const double viscosity = find_viscosity(job, overlap, &at, jump);
  const double *speed = at.result[RESULT_BY_PX] + AT_MIDDLE;

  Polynomial load = window_zero(&overlap->window);
  add_volume_terms(job, overlap, &at, viscosity, &load);
  load_add(mesh, &load, 0, (Jet){-(speed[0] + speed[mesh->half_points]) / 2 * jump.value, 0});
  const double mean_slope =
      (at.phi[mesh->half_points + AT_END] - at.phi[AT_END]) / overlap->window.length;
  for (int side = 0; side < HALVES; side++) {
    const Half *half = &overlap->window.half[side];
    const bool wall = half->other == NO_NEIGHBOUR;
    if (wall) add_wall_term(job, overlap, &at, side, &load);
    if (viscosity == 0) continue;
    const double slope =
        wall ? mean_slope : polynomial_at(mesh, &overlap->other[side], half->reach).slope;
    load_add(mesh, &load, half->reach, (Jet){(side ? viscosity : -viscosity) * slope, 0});
  }
  load_to_modes(mesh, &load, rate);
  if (!job->measure) return;
  measure(job, overlap, &at);
  note_measure(job->largest, MEASURE_NOT_FINITE, !isfinite(rate[0]));
}
