/* Prints, as JSON, the peak arithmetic and memory bandwidth of one core, and a model of what one
 * stage of the Roe scheme needs of each on a smooth triangle, by degree. */
#include "base/clock.h"
#include "element/element.h"
#include "native_vector.h"

#include <math.h>
#include <stdio.h>

enum { REPEATS = 20, CHAINS = 12, ROUNDS = 1 << 20, STREAM_VECTORS = (1 << 28) / sizeof(Vector) };
enum { FLOPS_IN_H = 6 }; /* the surface's; as many again for its derivatives */

static volatile double sink;

static double peak_flops(void) {
  const double start = clock_seconds();
  const Vector factor = vector_splat(sink);
  Vector sums[CHAINS];
  for (int i = 0; i < CHAINS; i++) sums[i] = vector_splat(i);
  for (int round = 0; round < ROUNDS; round++) {
    _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) sums[i] =
        mul_add(sums[i], factor, factor);
  }
  for (int i = 0; i < CHAINS; i++) sink += sums[i][0];
  return 2.0 * LANES * CHAINS * ROUNDS / (clock_seconds() - start);
}

static double peak_bandwidth(Vector *stream) {
  const double start = clock_seconds();
  for (size_t i = 0; i < STREAM_VECTORS; i++) stream[i] += 1;
  sink += 0 * stream[0][0];
  return 2.0 * STREAM_VECTORS * sizeof(Vector) / (clock_seconds() - start);
}

static double product_flops(const Matrix *matrix, int rows, int columns) {
  int count = 0;
  for (int j = 0; j < columns; j++)
    for (int i = 0; i < rows; i++) count += matrix->entries[j * PADDED(matrix->rows) + i] != 0;
  return 2.0 * count;
}

/* At degree 2 a face takes H at one point if the speed along it is nearly constant. Every face
 * is counted as such, so that the count errs on the low side. */
static double face_flops(const Tables *t) {
  const int modes = t->face_modes;
  const double jumps = 10, speed = 2 * FLOPS_IN_H + 9, upwinding = 4;
  if (t->degree == 2) return (jumps + 2) * modes + speed + upwinding;
  return 5 * product_flops(t->face_to_points, modes, modes) + (jumps + speed + upwinding) * modes;
}

/* Follows kernel/simd/roe.h, without the stabiliser or the work that tiles repeat on their rims. */
static double stage_flops(const Tables *t) {
  const int on_face = t->face_modes;
  double gradient = 6.0 * t->slope_modes;
  for (int axis = 0; axis < 2; axis++)
    gradient += product_flops(&t->derivative[axis], t->slope_modes, t->modes);
  double cell = 2 * gradient + 2 * product_flops(t->to_points, t->points, t->slope_modes) +
                FLOPS_IN_H * t->points + product_flops(t->from_points, t->modes, t->points) +
                3.0 * t->modes;
  for (int face = 0; face < t->faces; face++)
    cell += 2 * product_flops(&t->trace[face], on_face, t->modes) + 3.0 * t->slope_modes +
            product_flops(&t->trace[face], t->face_slope_modes, t->slope_modes);
  return cell + t->faces * face_flops(t) / 2;
}

/* The state read, and written through the cache; then geometry and indices. */
static double stage_bytes(const Tables *t) {
  return sizeof(double) *
             (3.0 * t->modes + CELL_HEIGHTS + t->faces + t->faces * FACE_VALUES / 2.0) +
         2.0 * t->faces * sizeof(int32_t);
}

static Status report(void) {
  SCRATCH(pool);
  Vector *stream;
  ALLOCATE(&pool, stream, STREAM_VECTORS);
  double flops = 0, bandwidth = 0;
  for (int i = 0; i < REPEATS; i++) {
    sink = 0;
    flops = fmax(flops, peak_flops());
    bandwidth = fmax(bandwidth, peak_bandwidth(stream));
  }
  printf("{\"flops\": %g, \"bytes\": %g, \"per_unknown\": {", flops, bandwidth);
  for (int degree = 1; degree <= MAX_DEGREE; degree++) {
    Element element;
    TRY(element_create(&pool, basis_create(SHAPE_TRIANGLE, degree, false), &element));
    const Tables *tables = &element.tables;
    printf("\"%d\": {\"flops\": %g, \"bytes\": %g}%s", degree, stage_flops(tables) / tables->modes,
           stage_bytes(tables) / tables->modes, degree < MAX_DEGREE ? ", " : "}}\n");
  }
  return STATUS_OK;
}

int main(void) {
  const Status status = report();
  if (status != STATUS_OK) fprintf(stderr, "%s\n", status_message());
  return (int)status;
}
