/* The kernel's sizes, and small matrices applied to vectors.
 *
 * The file that includes the kernel defines SIZE(name), FORM(name) and TABLES: as constants when
 * it is compiled for one problem, or as members of `job`. ROOM(name) bounds SIZE(name). */
#ifndef HJDG_KERNEL_SIMD_ALGEBRA_H
#define HJDG_KERNEL_SIMD_ALGEBRA_H

#include "kernel/simd/operations.h"

#define DIMENSION SIZE(dimension)
#define FACES SIZE(faces)
#define MODES SIZE(modes)
#define SLOPE_MODES SIZE(slope_modes)
#define POINTS SIZE(points)
#define FACE_MODES SIZE(face_modes)
#define FACE_SLOPE_MODES SIZE(face_slope_modes)
#define TRACE_VALUES (FACE_MODES + FACE_SLOPE_MODES)

#define MODE_ROOM PADDED(ROOM(modes))
#define POINT_ROOM PADDED(ROOM(points))
#define FACE_ROOM PADDED(ROOM(face_modes))

/* Every function of the kernel takes the job, which a compiled kernel often has no need of. */
#define JOB const KernelJob *job __attribute__((unused))

/* NOLINTBEGIN(bugprone-macro-parentheses): `index` is a name to declare */
#if SIZES_ARE_CONSTANT
#define EACH(index, count) _Pragma("GCC unroll 64") for (int index = 0; index < (count); index++)
#else
#define EACH(index, count) for (int index = 0; index < (count); index++)
#endif
/* NOLINTEND(bugprone-macro-parentheses) */

/* Unrolling a dense matrix with more entries than this costs compile time and gains no speed. */
enum { MOST_UNROLLED_ENTRIES = 160 };

INLINE void multiply_unrolled(const Matrix *matrix, int rows, int columns, const Vector *in,
                              bool add, Vector *out) {
  EACH (row, rows) {
    bool started = add;
    Vector sum = add ? out[row] : vector_splat(0);
    EACH (column, columns) {
      const double entry = matrix->entries[column * PADDED(matrix->rows) + row];
      if (TABLES_ARE_CONSTANT && entry == 0) continue;
      if (TABLES_ARE_CONSTANT && entry == 1)
        sum = started ? sum + in[column] : in[column];
      else
        sum = started ? mul_add(vector_splat(entry), in[column], sum) : entry * in[column];
      started = true;
    }
    out[row] = sum;
  }
}

/* `height` rows at a time, to keep that many independent sums in registers. */
INLINE void multiply_rows(const double *entries, int stride, int height, int columns,
                          const Vector *in, bool add, Vector *out) {
  Vector sum[3 * ROW_GROUP];
  _Pragma("GCC unroll 12") for (int row = 0; row < height; row++) sum[row] =
      add ? out[row] : vector_splat(0);
  _Pragma("GCC unroll 1") for (int column = 0; column < columns; column++, entries += stride) {
    _Pragma("GCC unroll 12") for (int row = 0; row < height; row++) sum[row] =
        mul_add(vector_splat(entries[row]), in[column], sum[row]);
  }
  _Pragma("GCC unroll 12") for (int row = 0; row < height; row++) out[row] = sum[row];
}

/* Writes the padding of `out` as well. */
static __attribute__((noinline, unused)) void multiply_looped(const Matrix *matrix, int rows,
                                                              int columns, const Vector *in,
                                                              bool add, Vector *out) {
  const int stride = PADDED(matrix->rows);
  int row = 0;
  for (; PADDED(rows) - row > 3 * ROW_GROUP; row += 2 * ROW_GROUP)
    multiply_rows(matrix->entries + row, stride, 2 * ROW_GROUP, columns, in, add, out + row);
  if (rows - row > 2 * ROW_GROUP)
    multiply_rows(matrix->entries + row, stride, 3 * ROW_GROUP, columns, in, add, out + row);
  else if (rows - row > ROW_GROUP)
    multiply_rows(matrix->entries + row, stride, 2 * ROW_GROUP, columns, in, add, out + row);
  else
    multiply_rows(matrix->entries + row, stride, ROW_GROUP, columns, in, add, out + row);
}

/* out = matrix * in, over the leading rows and columns. `out` has padded room. */
INLINE void multiply(const Matrix *matrix, int rows, int columns, const Vector *in, Vector *out) {
  if (SIZES_ARE_CONSTANT)
    multiply_unrolled(matrix, rows, columns, in, false, out);
  else
    multiply_looped(matrix, rows, columns, in, false, out);
}

/* out += matrix * in */
INLINE void multiply_add(const Matrix *matrix, int rows, int columns, const Vector *in,
                         Vector *out) {
  if (SIZES_ARE_CONSTANT)
    multiply_unrolled(matrix, rows, columns, in, true, out);
  else
    multiply_looped(matrix, rows, columns, in, true, out);
}

/* As multiply, for a matrix with few zeros. */
INLINE void multiply_dense(const Matrix *matrix, int rows, int columns, const Vector *in,
                           Vector *out) {
  if (rows * columns <= MOST_UNROLLED_ENTRIES)
    multiply(matrix, rows, columns, in, out);
  else
    multiply_looped(matrix, rows, columns, in, false, out);
}

/* The first `count` values become a block of records; `values` has padded room. */
INLINE void records_store(int count, Vector *values, double *block) {
  EACH (spare, PADDED(count) - count) values[count + spare] = values[count - 1];
  EACH (chunk, PADDED(count) / RECORD_CHUNK)
    chunk_store(values + chunk * RECORD_CHUNK, block + chunk * RECORD_CHUNK * LANES);
}

INLINE void records_gather(int count, const double *work, const int32_t *offsets, Vector *values) {
  EACH (chunk, PADDED(count) / RECORD_CHUNK)
    chunk_gather(work + chunk * RECORD_CHUNK * LANES, offsets, values + chunk * RECORD_CHUNK);
}

_Static_assert(RECORD_CHUNK == ROW_GROUP, "one padding serves matrices and records");

INLINE const Vector *block_values(const double *array, LocalIndex block, int values) {
  return (const Vector *)array + (int64_t)block * values;
}

#endif
