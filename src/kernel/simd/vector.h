/* SIMD vectors of doubles. Everything that depends on the instruction set is here.
 *
 * The kernel is built without contraction and asks for each fused multiply-add, so that a lane's
 * result never depends on which path the rest of its block took. */
#ifndef HJDG_KERNEL_SIMD_VECTOR_H
#define HJDG_KERNEL_SIMD_VECTOR_H

#include "kernel/job.h"

/* The width is that of the set that SET names, for which the data are laid out. The compiler's own
 * macros may promise more, since its wrapper or the user can add flags. */
#define LANES_avx512 8
#define LANES_avx2 4
#define LANES_plain 2
#define LANES_OF_NAME(set) LANES_##set
#define LANES_OF(set) LANES_OF_NAME(set)
#define LANES LANES_OF(SET)

#if LANES > 2
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))
#define RARE static __attribute__((noinline))

typedef double Vector __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t Mask __attribute__((vector_size(LANES * sizeof(double)))); /* lanes are 0 or -1 */
enum { ALL_LANES = (1 << LANES) - 1 };

INLINE Vector vector_splat(double value) { return value - (Vector){0}; }

#if LANES == 8
INLINE Vector vector_sqrt(Vector a) { return _mm512_sqrt_pd(a); }
INLINE Vector vector_min(Vector a, Vector b) { return _mm512_min_pd(a, b); }
INLINE Vector vector_max(Vector a, Vector b) { return _mm512_max_pd(a, b); }
INLINE Vector vector_floor(Vector a) { return _mm512_floor_pd(a); }
INLINE Vector mul_add(Vector a, Vector b, Vector c) { return _mm512_fmadd_pd(a, b, c); }
INLINE LaneSet lanes_above(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ); }

INLINE Vector if_above(Vector a, Vector b, Vector yes, Vector no) {
  return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_GT_OQ), no, yes);
}

INLINE Vector if_equal(Vector a, Vector b, Vector yes, Vector no) {
  return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ), no, yes);
}

INLINE Vector if_lane(LaneSet lanes, Vector yes, Vector no) {
  return _mm512_mask_blend_pd(lanes, no, yes);
}

#else
INLINE Vector blend(Mask mask, Vector yes, Vector no) {
  return (Vector)((mask & (Mask)yes) | (~mask & (Mask)no));
}

INLINE Vector if_above(Vector a, Vector b, Vector yes, Vector no) {
  return blend((Mask)(a > b), yes, no);
}
INLINE Vector if_equal(Vector a, Vector b, Vector yes, Vector no) {
  return blend((Mask)(a == b), yes, no);
}

INLINE Vector if_lane(LaneSet lanes, Vector yes, Vector no) {
  Mask mask;
  for (int lane = 0; lane < LANES; lane++) mask[lane] = -(lanes >> lane & 1);
  return blend(mask, yes, no);
}
#endif

#if LANES == 4
INLINE Vector vector_sqrt(Vector a) { return _mm256_sqrt_pd(a); }
INLINE Vector vector_min(Vector a, Vector b) { return _mm256_min_pd(a, b); }
INLINE Vector vector_max(Vector a, Vector b) { return _mm256_max_pd(a, b); }
INLINE Vector vector_floor(Vector a) { return _mm256_floor_pd(a); }
INLINE Vector mul_add(Vector a, Vector b, Vector c) { return _mm256_fmadd_pd(a, b, c); }
INLINE LaneSet lanes_above(Vector a, Vector b) {
  return (LaneSet)_mm256_movemask_pd((Vector)(a > b));
}

#elif LANES == 2
INLINE Vector vector_sqrt(Vector a) { return (Vector){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])}; }
INLINE Vector vector_min(Vector a, Vector b) { return if_above(b, a, a, b); }
INLINE Vector vector_max(Vector a, Vector b) { return if_above(a, b, a, b); }
INLINE Vector vector_floor(Vector a) {
  return (Vector){__builtin_floor(a[0]), __builtin_floor(a[1])};
}
INLINE LaneSet lanes_above(Vector a, Vector b) {
  return (LaneSet)((a[0] > b[0]) | (a[1] > b[1]) << 1);
}

INLINE Vector mul_add(Vector a, Vector b, Vector c) {
#if defined(__FP_FAST_FMA) && !defined(__x86_64__) /* where it would depend on the flags */
  return (Vector){__builtin_fma(a[0], b[0], c[0]), __builtin_fma(a[1], b[1], c[1])};
#else
  return a * b + c;
#endif
}
#endif

INLINE bool any_above(Vector a, Vector b) { return lanes_above(a, b) != 0; }
INLINE Vector vector_abs(Vector a) { return (Vector)((Mask)a & INT64_MAX); }
INLINE Vector positive_part(Vector a) { return vector_max(a, vector_splat(0)); }
INLINE Vector dot(const Vector a[2], const Vector b[2]) { return mul_add(a[0], b[0], a[1] * b[1]); }

/* chunk_store writes four vectors as [lane][4]. chunk_gather reads four values for each lane from
 * `base + offset[lane]`. Both are transpositions, far cheaper than moving lane by lane. */
#if LANES == 8
INLINE Vector pick(Vector a, Vector b, Mask from) {
  return _mm512_permutex2var_pd(a, (__m512i)from, b);
}

INLINE void chunk_store(const Vector values[RECORD_CHUNK], double *chunk) {
  const Mask low = {0, 8, 1, 9, 2, 10, 3, 11}, high = low + 4;
  const Mask first = {0, 1, 8, 9, 2, 3, 10, 11}, second = first + 4;
  const Vector ab_low = pick(values[0], values[1], low), cd_low = pick(values[2], values[3], low);
  const Vector ab_high = pick(values[0], values[1], high),
               cd_high = pick(values[2], values[3], high);
  Vector *out = (Vector *)chunk;
  out[0] = pick(ab_low, cd_low, first);
  out[1] = pick(ab_low, cd_low, second);
  out[2] = pick(ab_high, cd_high, first);
  out[3] = pick(ab_high, cd_high, second);
}

INLINE Vector load_pair(const double *base, int32_t low, int32_t high) {
  return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_load_pd(base + low)),
                            _mm256_load_pd(base + high), 1);
}

INLINE void chunk_gather(const double *base, const int32_t *offset, Vector values[RECORD_CHUNK]) {
  const Vector a = load_pair(base, offset[0], offset[2]), b = load_pair(base, offset[1], offset[3]);
  const Vector c = load_pair(base, offset[4], offset[6]), d = load_pair(base, offset[5], offset[7]);
  const Vector even_low = _mm512_unpacklo_pd(a, b), even_high = _mm512_unpacklo_pd(c, d);
  const Vector odd_low = _mm512_unpackhi_pd(a, b), odd_high = _mm512_unpackhi_pd(c, d);
  values[0] = _mm512_shuffle_f64x2(even_low, even_high, _MM_SHUFFLE(2, 0, 2, 0));
  values[1] = _mm512_shuffle_f64x2(odd_low, odd_high, _MM_SHUFFLE(2, 0, 2, 0));
  values[2] = _mm512_shuffle_f64x2(even_low, even_high, _MM_SHUFFLE(3, 1, 3, 1));
  values[3] = _mm512_shuffle_f64x2(odd_low, odd_high, _MM_SHUFFLE(3, 1, 3, 1));
}

#elif LANES == 4
INLINE void transpose(const Vector in[4], Vector out[4]) {
  const Vector even_low = _mm256_unpacklo_pd(in[0], in[1]),
               even_high = _mm256_unpacklo_pd(in[2], in[3]);
  const Vector odd_low = _mm256_unpackhi_pd(in[0], in[1]),
               odd_high = _mm256_unpackhi_pd(in[2], in[3]);
  out[0] = _mm256_permute2f128_pd(even_low, even_high, 0x20);
  out[1] = _mm256_permute2f128_pd(odd_low, odd_high, 0x20);
  out[2] = _mm256_permute2f128_pd(even_low, even_high, 0x31);
  out[3] = _mm256_permute2f128_pd(odd_low, odd_high, 0x31);
}

INLINE void chunk_store(const Vector values[RECORD_CHUNK], double *chunk) {
  transpose(values, (Vector *)chunk);
}

INLINE void chunk_gather(const double *base, const int32_t *offset, Vector values[RECORD_CHUNK]) {
  const Vector rows[4] = {_mm256_load_pd(base + offset[0]), _mm256_load_pd(base + offset[1]),
                          _mm256_load_pd(base + offset[2]), _mm256_load_pd(base + offset[3])};
  transpose(rows, values);
}

#else
INLINE void chunk_store(const Vector values[RECORD_CHUNK], double *chunk) {
  Vector *out = (Vector *)chunk;
  out[0] = (Vector){values[0][0], values[1][0]};
  out[1] = (Vector){values[2][0], values[3][0]};
  out[2] = (Vector){values[0][1], values[1][1]};
  out[3] = (Vector){values[2][1], values[3][1]};
}

INLINE void chunk_gather(const double *base, const int32_t *offset, Vector values[RECORD_CHUNK]) {
  const double *a = base + offset[0], *b = base + offset[1];
  values[0] = (Vector){a[0], b[0]};
  values[1] = (Vector){a[1], b[1]};
  values[2] = (Vector){a[2], b[2]};
  values[3] = (Vector){a[3], b[3]};
}
#endif

#endif
