#include "scheme/safeguard/subcell_speeds.h"

#include <math.h>

/* A subcell is sampled at its centre, and at those of the SPLIT^2 parts that are similar to it. */
enum { SPLIT = 4, MOST_SAMPLES = 1 + SPLIT * SPLIT };

/* Of a coefficient's size. Where it varies less over a cell, the centres are good enough. */
static const double VARIES_MUCH = 0.3;

typedef struct {
  const NodeTable *table;
  const Slowness *slowness;
  int count;
  Point offset[MOST_SAMPLES]; /* from node 0, in steps of the lattice */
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
    if (most - least > VARIES_MUCH * fmax(most, -least)) return true;
  }
  return false;
}

static bool is_close(double slowness, double mean) { return !(fabs(slowness - mean) > mean / 10); }

/* The samples on either side of the mean slowness; the same one twice if that will do. */
typedef struct {
  int fast, slow;
  double mean;
} Bracket;

static Bracket bracket_mean(int count, const double *slowness) {
  double mean = 0;
  for (int i = 0; i < count; i++) {
    if (isinf(slowness[i])) return (Bracket){i, i, INFINITY};
    if (i > 0) mean += slowness[i] / (count - 1);
  }
  Bracket bracket = {0, 0, mean};
  for (int i = 0; i < count; i++) {
    if (is_close(slowness[i], mean)) return (Bracket){i, i, mean};
    int *side = slowness[i] < mean ? &bracket.fast : &bracket.slow;
    const bool same_side = (slowness[*side] < mean) == (slowness[i] < mean);
    if (!same_side || fabs(slowness[i] - mean) < fabs(slowness[*side] - mean)) *side = i;
  }
  return bracket;
}

/* Where the speed jumps, no sample has the mean slowness, but a blend of two has. `fast` becomes
 * it; both hold a value for each coefficient, `stride` apart. */
static void blend_to_mean(const Slowness *slowness, double mean, double *fast, int stride,
                          const double *slow) {
  enum { PARTS = 16, ROUNDS = 4 };
  double from = 0, width = 1, values[PARTS];
  for (int round = 0; round < ROUNDS; round++) {
    width /= PARTS;
    for (int term = 0; term < slowness->terms; term++)
      for (int i = 0; i < PARTS; i++)
        slowness->coefficients[term * PARTS + i] =
            fast[term * stride] + (from + (i + 1) * width) * (slow[term] - fast[term * stride]);
    slowness_of_coefficients(slowness, PARTS, values);
    int passed = 0;
    while (passed < PARTS - 1 && values[passed] < mean) passed++;
    if (is_close(values[passed], mean) || round == ROUNDS - 1) {
      for (int term = 0; term < slowness->terms; term++)
        fast[term * stride] = slowness->coefficients[term * PARTS + passed];
      return;
    }
    from += passed * width;
  }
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
  slowness_sample(chooser->slowness, cell, chooser->count, points, slowness);
  const Bracket bracket = bracket_mean(chooser->count, slowness);
  double *centre = table->values + (size_t)cell * table->width + lattice->nodes + index;
  for (int term = 0; term < table->formulas; term++) {
    const double *sampled = chooser->slowness->coefficients + term * chooser->count;
    centre[term * table->points] = sampled[bracket.fast];
    chooser->slowness->spare[term] = sampled[bracket.slow];
  }
  if (bracket.fast != bracket.slow)
    blend_to_mean(chooser->slowness, bracket.mean, centre, table->points, chooser->slowness->spare);
}

void choose_subcell_speeds(const Slowness *slowness, const NodeTable *coefficients) {
  Chooser chooser = {.table = coefficients, .slowness = slowness};
  lay_samples(&chooser);
  for (LocalIndex cell = 0; cell < coefficients->domain->owned; cell++)
    if (varies_much(coefficients, cell))
      for (int i = 0; i < coefficients->lattice->subcells; i++)
        choose_in_subcell(&chooser, cell, i);
}
