#include "scheme/safeguard/subcell_speeds.h"

#include "scheme/tuning.h"

#include <math.h>

/* A subcell is sampled at its centre, and at those of the SPLIT^2 parts that are similar to it. */
enum { SPLIT = 4, MOST_SAMPLES = 1 + SPLIT * SPLIT };

typedef struct {
  const NodeTable *table;
  const Program *program;
  const double *uniforms;
  int count;
  Point offset[MOST_SAMPLES]; /* from node 0, in steps of the lattice */
  double *sampled;            /* [coefficient][sample] */
  double **inputs;
} Chooser;

static void lay_samples(Chooser *chooser) {
  const bool plane = chooser->table->lattice->shape != SHAPE_SEGMENT;
  const double third = 1.0 / 3;
  chooser->offset[chooser->count++] = plane ? (Point){third, third} : (Point){0.5, 0};
  for (int i = 0; i < SPLIT; i++) {
    if (!plane) chooser->offset[chooser->count++] = (Point){(i + 0.5) / SPLIT, 0};
    for (int j = 0; plane && i + j < SPLIT; j++)
      for (int turned = 0; turned <= (i + j < SPLIT - 1); turned++)
        chooser->offset[chooser->count++] =
            (Point){(i + (1 + turned) * third) / SPLIT, (j + (1 + turned) * third) / SPLIT};
  }
}

static bool varies_much(const NodeTable *table, LocalIndex cell) {
  for (int term = 0; term < table->formulas; term++) {
    const double *values = table->values + (size_t)cell * table->width + term * table->points;
    double least = values[0], most = values[0];
    for (int i = 1; i < table->points; i++) {
      least = values[i] < least ? values[i] : least;
      most = values[i] > most ? values[i] : most;
    }
    if (most - least > 0.3 * fmax(most, -least)) return true;
  }
  return false;
}

/* The inverse of the speeds at two opposite gradients together, since H may ignore one of them. */
static void find_slownesses(const Chooser *chooser, double *slowness) {
  double results[RESULT_BY_PY + 1][MOST_SAMPLES], speed[MOST_SAMPLES] = {0};
  double *const outputs[] = {results[RESULT_H], results[RESULT_BY_PX], results[RESULT_BY_PY]};
  for (int sign = -1; sign <= 1; sign += 2) {
    for (int i = 0; i < chooser->count; i++) {
      chooser->inputs[ARGUMENT_PX][i] = 0.8 * sign;
      chooser->inputs[ARGUMENT_PY][i] = 0.6 * sign;
    }
    program_run(chooser->program, chooser->count, (const double *const *)chooser->inputs,
                chooser->uniforms, outputs);
    for (int i = 0; i < chooser->count; i++)
      speed[i] += fabs(results[RESULT_BY_PX][i]) + fabs(results[RESULT_BY_PY][i]);
  }
  for (int i = 0; i < chooser->count; i++) slowness[i] = 1 / speed[i];
}

/* The centre, unless it is off by more than a tenth. */
static int nearest_to_mean(int count, const double *slowness) {
  double mean = 0;
  for (int i = 0; i < count; i++) {
    if (isinf(slowness[i])) return i;
    if (i > 0) mean += slowness[i] / (count - 1);
  }
  if (!(fabs(slowness[0] - mean) > mean / 10)) return 0;
  int nearest = 0;
  for (int i = 1; i < count; i++)
    if (fabs(slowness[i] - mean) < fabs(slowness[nearest] - mean)) nearest = i;
  return nearest;
}

static void choose_in_subcell(const Chooser *chooser, LocalIndex cell, int index) {
  const NodeTable *table = chooser->table;
  const LatticeTables *lattice = table->lattice;
  const Subcell subcell = lattice->subcell[index];
  const Point base = lattice->point[subcell.node[0]];
  const double step = (double)subcell.sense / lattice->order;
  Point points[MOST_SAMPLES];
  double slowness[MOST_SAMPLES];
  for (int i = 0; i < chooser->count; i++)
    points[i] = (Point){base.x + step * chooser->offset[i].x, base.y + step * chooser->offset[i].y};
  sampler_run_in_cell(table->sampler, 0, table->domain, cell, chooser->count, points,
                      chooser->sampled);
  find_slownesses(chooser, slowness);
  const int chosen = nearest_to_mean(chooser->count, slowness);
  double *centre = table->values + (size_t)cell * table->width + lattice->nodes + index;
  for (int term = 0; term < table->formulas; term++)
    centre[term * table->points] = chooser->sampled[term * chooser->count + chosen];
}

Status choose_subcell_speeds(Kernel *kernel, const NodeTable *coefficients) {
  SCRATCH(scratch);
  KernelJob job = {0};
  kernel_prepare(kernel, &job);
  Chooser chooser = {.table = coefficients,
                     .program = &kernel->interpreter.up_to[RESULT_BY_PY].program,
                     .uniforms = job.uniforms};
  lay_samples(&chooser);
  ALLOCATE(&scratch, chooser.sampled, coefficients->formulas * chooser.count);
  ALLOCATE(&scratch, chooser.inputs, chooser.program->input_count);
  for (int i = 0; i < ARGUMENT_COEFFICIENTS; i++)
    ALLOCATE(&scratch, chooser.inputs[i], MOST_SAMPLES);
  for (int term = 0; term < coefficients->formulas; term++)
    chooser.inputs[ARGUMENT_COEFFICIENTS + term] = chooser.sampled + term * chooser.count;
  for (LocalIndex cell = 0; cell < coefficients->domain->owned; cell++)
    if (varies_much(coefficients, cell))
      for (int i = 0; i < coefficients->lattice->subcells; i++)
        choose_in_subcell(&chooser, cell, i);
  return STATUS_OK;
}
