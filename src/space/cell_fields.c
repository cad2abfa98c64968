#include "space/cell_fields.h"

Status cell_fields_add(Pool *pool, CellFields *fields, CellField field, double **values) {
  if (fields->count == MAX_CELL_FIELDS)
    FAIL(STATUS_SYSTEM, "no room for the cell field %s; raise MAX_CELL_FIELDS", field.name);
  ALLOCATE(pool, field.values, field.layout.size);
  fields->items[fields->count++] = field;
  *values = field.values;
  return STATUS_OK;
}

int cell_fields_width(const CellFields *fields) {
  int width = 0;
  for (int i = 0; i < fields->count; i++) width += fields->items[i].layout.width;
  return width;
}

void cell_fields_read(const CellFields *fields, LocalIndex cell, double *row) {
  for (const CellField *field = fields->items; field < fields->items + fields->count; field++) {
    space_read(&field->layout, field->values, cell, row);
    row += field->layout.width;
  }
}

void cell_fields_write(const CellFields *fields, LocalIndex cell, const double *row) {
  for (const CellField *field = fields->items; field < fields->items + fields->count; field++) {
    space_write(&field->layout, field->values, cell, row);
    row += field->layout.width;
  }
}

int64_t cell_fields_bytes(const CellFields *fields) {
  if (fields->count == 0) return 0;
  return fields->items->layout.domain->global_cells * cell_fields_width(fields) *
         (int64_t)sizeof(double);
}
