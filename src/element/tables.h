/* A reference cell as the numbers that the kernel needs. Shapes differ in nothing else. */
#ifndef HJDG_ELEMENT_TABLES_H
#define HJDG_ELEMENT_TABLES_H

#include "base/types.h"

/* Columns are padded with zeros to a whole number of these, so that loops need no remainder. */
#define ROW_GROUP 4
#define PADDED(count) (((count) + ROW_GROUP - 1) / ROW_GROUP * ROW_GROUP)

/* Stored by columns: entry (row, column) is entries[column * PADDED(rows) + row]. Entries that
 * vanish in exact arithmetic are exactly 0. */
typedef struct {
  int rows, columns;
  const double *entries;
} Matrix;

/* X(name). A function on a face is held as Legendre modes along it, which run with the face.
 * The slope counts are the leading modes that a derivative can have. */
#define TABLE_SIZES(X)                                                                             \
  X(dimension)                                                                                     \
  X(faces) X(degree) X(modes) X(slope_modes) X(points) X(face_modes) X(face_slope_modes)

/* X(name, copies). A face has as many Gauss points as modes. */
#define TABLE_MATRICES(X)                                                                          \
  X(derivative, 2)            /* modes to slope modes, along each reference axis */                \
  X(derivative_transposed, 2) /* slope modes to modes, for weak forms */                           \
  X(to_points, 1)             /* modes to values at the cell's points */                           \
  X(from_points, 1)           /* the L2 projection of such values */                               \
  X(trace, MAX_FACES)         /* modes to face modes */                                            \
  X(lift, MAX_FACES)          /* face modes to their mean over the face against each mode */       \
  X(face_to_points, 1)                                                                             \
  X(face_from_points, 1)                                                                           \
  X(face_derivative, 1) /* face modes to face modes, by the fraction along the face */

#define DECLARE_SIZE(name) int name;
#define DECLARE_MATRIX(name, copies) Matrix name[copies];

typedef struct {
  TABLE_SIZES(DECLARE_SIZE)
  TABLE_MATRICES(DECLARE_MATRIX)
  Point normal[MAX_FACES]; /* outward, of length |face| / |cell| */
  double measure;
} Tables;

#endif
