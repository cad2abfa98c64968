#include "scheme/convexity.h"

#include "base/hash.h"
#include "parallel/agree.h"

#include <math.h>

/* The units of the gradient are unknown, so chords of H are tried at every size. */
enum {
  PLACES = 32,
  DECADES = 32,
  CHORDS = 16 * DECADES,
  PER_CHORD = 3,
  SAMPLES = PER_CHORD * CHORDS
};
static const double LEAST_BEND = 1e-6; /* of the change of H along the chord */
static const double ROUND_OFF = 1e-13; /* of H itself */

static void lay_chords(int dimension, double *const gradient[2]) {
  for (int chord = 0; chord < CHORDS; chord++) {
    const double size = pow(10, DECADES * ((chord + 0.5) / CHORDS - 0.5));
    for (int axis = 0; axis < dimension; axis++) {
      double *ends = gradient[axis] + PER_CHORD * chord;
      ends[0] = size * hash_scatter(chord, axis);
      ends[1] = size * hash_scatter(chord, 2 + axis);
      ends[2] = (ends[0] + ends[1]) / 2;
    }
  }
}

static void note_bends(const double *values, Bends *bends) {
  for (const double *h = values; h < values + SAMPLES; h += PER_CHORD) {
    const double bend = h[0] + h[1] - 2 * h[2];
    const double noise = LEAST_BEND * fabs(h[0] - h[1]) + ROUND_OFF * (fabs(h[0]) + fabs(h[1]));
    bends->up |= bend > noise;
    bends->down |= bend < -noise;
  }
}

Status probe_convexity(Kernel *kernel, Coefficients *coefficients, double end_time, Bends *bends) {
  SCRATCH(scratch);
  const Domain *domain = coefficients->domain;
  const Program *program = &kernel->interpreter.up_to[RESULT_H].program;
  const int points = coefficients->element->cell_rule.count;
  double **inputs, *values, *tabulated;
  ALLOCATE(&scratch, inputs, program->input_count);
  for (int i = 0; i < program->input_count; i++) ALLOCATE(&scratch, inputs[i], SAMPLES);
  ALLOCATE(&scratch, values, SAMPLES);
  ALLOCATE(&scratch, tabulated, coefficients->count * points);
  lay_chords(shape_dimension(domain->shape), inputs + ARGUMENT_PX);

  const GlobalId spacing = domain->global_cells / PLACES + 1;
  *bends = (Bends){0};
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const GlobalId id = domain->id[cell];
    if (id % spacing != 0) continue;
    coefficients_in_cell(coefficients, cell, tabulated, 1);
    for (int s = 0; s < SAMPLES; s++) {
      inputs[ARGUMENT_PHI][s] = hash_scatter(id, 4);
      for (int i = 0; i < coefficients->count; i++)
        inputs[ARGUMENT_COEFFICIENTS + i][s] = tabulated[i * points];
    }
    KernelJob job = {.stage.time = end_time * fabs(hash_scatter(id, 5))};
    kernel_prepare(kernel, &job);
    program_run(program, SAMPLES, (const double *const *)inputs, job.uniforms, &values);
    note_bends(values, bends);
  }
  return STATUS_OK;
}

void bends_gather(MPI_Comm comm, Bends *bends) {
  bends->up = comm_any(comm, bends->up);
  bends->down = comm_any(comm, bends->down);
}
