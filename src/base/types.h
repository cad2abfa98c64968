/* The few types that every layer shares. */
#ifndef HJDG_BASE_TYPES_H
#define HJDG_BASE_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* NaN marks what is unset or has broken down, and results must not depend on the optimiser. */
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
#error "fast math is on; remove the flag that follows -fno-fast-math"
#endif

typedef int64_t GlobalId;   /* names a cell in the whole mesh, whatever the partition */
typedef int32_t LocalIndex; /* a position in one rank's arrays */

typedef struct {
  double x, y; /* y is 0 on an interval */
} Point;

/* Cells are affine images of a reference cell, with corners counted anticlockwise:
 *   segment (0) (1);   triangle (0,0) (1,0) (0,1);   rectangle (0,0) (1,0) (1,1) (0,1).
 * Face f runs from corner f to the next; on a segment it is corner f. Two cells therefore run
 * along the face they share in opposite directions. */
typedef enum { SHAPE_SEGMENT, SHAPE_TRIANGLE, SHAPE_RECTANGLE } Shape;

enum { MAX_FACES = 4 };

/* A cell has as many corners as faces. */
static inline int shape_faces(Shape shape) { return 2 + (int)shape; }
static inline int shape_dimension(Shape shape) { return shape == SHAPE_SEGMENT ? 1 : 2; }

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

#endif
