/* The one list of what a run keeps for each cell from step to step: phi, and then whatever else the
 * next step or the results depend on. A checkpoint stores this list, and a rebuild carries it to
 * the new mesh. Anything else that a part holds by cell, it must be able to derive from these. */
#ifndef HJDG_SPACE_CELL_FIELDS_H
#define HJDG_SPACE_CELL_FIELDS_H

#include "space/space.h"

/* Coefficients laid out as `space` says, and the name that files give them. */
typedef struct {
  const char *name;
  const Space *space;
  double *values;
  const TroubledCells *troubled; /* or NULL */
} CellArray;

typedef struct {
  const char *name; /* of its array in a checkpoint */
  Space layout;
  int first_format; /* checkpoints of an earlier format lack it, and it then starts from zeros */
  double *values;
} CellField;

enum { MAX_CELL_FIELDS = 8 };

/* Zeroed, it is empty. */
typedef struct {
  int count;
  CellField items[MAX_CELL_FIELDS];
} CellFields;

/* Appends `field`, with zeros from `pool` as its values, and points `*values` at them. */
Status cell_fields_add(Pool *pool, CellFields *fields, CellField field, double **values);

/* A cell migrates as one row of doubles: its values in each field in turn. */
int cell_fields_width(const CellFields *fields);
void cell_fields_read(const CellFields *fields, LocalIndex cell, double *row);
void cell_fields_write(const CellFields *fields, LocalIndex cell, const double *row);

/* Over all ranks. */
int64_t cell_fields_bytes(const CellFields *fields);

static inline CellArray cell_field_array(const CellField *field) {
  return (CellArray){field->name, &field->layout, field->values, NULL};
}

#endif
