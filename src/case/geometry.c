/* The keys that describe the domain: `mesh`, `periodic` and `boundary`. */
#include "case/keys.h"

#include <fnmatch.h>

static const Choice SHAPES[] = {{"triangle", SHAPE_TRIANGLE},
                                {"triangles", SHAPE_TRIANGLE},
                                {"rectangle", SHAPE_RECTANGLE},
                                {"rectangles", SHAPE_RECTANGLE},
                                {"segment", SHAPE_SEGMENT},
                                {"interval", SHAPE_SEGMENT},
                                {0}};
static const Choice AXES[] = {{"x", 0}, {"y", 1}, {0}};

Status read_extent(CaseReader *reader, Value *value, Point *low, Point *high) {
  double ends[4] = {0};
  int count;
  TRY(read_items(reader, &(Key){.read = read_number, ANY_NUMBER}, value, COUNT_OF(ends),
                 sizeof *ends, ends, &count));
  if (count != 2 && count != 4)
    REFUSE(reader->document, value, "has %d entries; give [x0, x1] or [x0, x1, y0, y1]", count);
  for (int i = 0; i < count; i += 2)
    if (ends[i] >= ends[i + 1] || !isfinite(ends[i + 1] - ends[i]))
      REFUSE(reader->document, value,
             "%c runs from %g to %g; give [x0, x1, y0, y1] with x0 < x1 and y0 < y1", i ? 'y' : 'x',
             ends[i], ends[i + 1]);
  *low = (Point){ends[0], ends[2]};
  *high = (Point){ends[1], ends[3]};
  return STATUS_OK;
}

static int box_dimension(const CaseMesh *mesh) {
  return mesh->high.y > mesh->low.y || mesh->raster.file.path ? 2 : 1;
}

static Status read_box(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  CaseMesh *mesh = target;
  TRY(read_extent(reader, value, &mesh->low, &mesh->high));
  const bool flat = mesh->high.y == mesh->low.y;
  mesh->raster.has_box = true;
  if (mesh->raster.file.path && flat)
    REFUSE(reader->document, value, "a raster needs [x0, x1, y0, y1]; add y");
  if (mesh->raster.file.path) return STATUS_OK;
  mesh->shape = flat ? SHAPE_SEGMENT : SHAPE_TRIANGLE;
  if (value_given(value->parent, "shape")) return STATUS_OK;
  Value *shape = value_find(value->parent, "shape");
  if (!shape) TRY(document_add(reader->document, value->parent, "shape", FROM_DEFAULT, 0, &shape));
  return document_assign(reader->document, shape, flat ? "segment" : "triangle");
}

static Status read_cells(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  CaseMesh *mesh = target;
  int count;
  TRY(read_items(reader, &(Key){.read = read_count, .low = 1, .high = INT32_MAX}, value,
                 COUNT_OF(mesh->cells), sizeof *mesh->cells, mesh->cells, &count));
  if (value->kind == VALUE_LIST && count != box_dimension(mesh))
    REFUSE(reader->document, value, "does not fit a box in %dD; give %s", box_dimension(mesh),
           box_dimension(mesh) == 1 ? "[n]" : "[nx, ny]");
  if (count == 1) mesh->cells[1] = box_dimension(mesh) == 1 ? 1 : mesh->cells[0];
  return STATUS_OK;
}

static Status read_axes(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  CaseMesh *mesh = target;
  int axes[2] = {0, 1}, count = box_dimension(mesh);
  bool periodic = true;
  if (!value_is_flag(value, &periodic))
    TRY(read_items(reader, &(Key){.read = read_choice, .choices = AXES}, value, COUNT_OF(axes),
                   sizeof *axes, axes, &count));
  for (int i = 0; i < count; i++) {
    if (axes[i] >= box_dimension(mesh))
      REFUSE(reader->document, value, "an interval has no y; give [x]");
    if (mesh->periodic[axes[i]]) REFUSE(reader->document, value, "repeats an axis; give [x, y]");
    mesh->periodic[axes[i]] = periodic;
  }
  return STATUS_OK;
}

#define AT(member) .offset = offsetof(CaseMesh, member)
static const Key OUTLINE_KEYS[] = {{"polygon", read_path, AT(outline.path)},
                                   {"size", read_number, AT(size), POSITIVE},
                                   {"layer", read_name, AT(outline.layer)},
                                   {0}};

const Key BOX_KEYS[] = {
    {"raster", read_path, AT(raster.file.path)},
    {"layer", read_name, AT(raster.file.layer)},
    {.name = "polygon"}, /* with OUTLINE_KEYS */
    {.name = "box", read_box},
    {.name = "cells", read_cells},
    {"shape", read_choice, offsetof(CaseMesh, shape), .choices = SHAPES},
    {"periodic", read_axes, .fallback = "[]"},
    {"perturb", read_number, offsetof(CaseMesh, perturb), "0", .low = 0, .high = 0.49},
    {"seed", read_count, offsetof(CaseMesh, seed), "1", .low = 0, .high = 1e15},
    {0}};
#undef AT

static Status read_outline(CaseReader *reader, Value *value, CaseMesh *mesh) {
  TRY(read_mapping(reader, &(Key){.keys = OUTLINE_KEYS}, value, mesh));
  if (!mesh->outline.path || mesh->size == 0)
    REFUSE(reader->document, value,
           "an outline needs the size of its cells, as in {polygon: lake.geojson, size: 100}");
  mesh->file = mesh->outline.path;
  return STATUS_OK;
}

static Status read_mesh_file(CaseReader *reader, const Key *key, Value *value, CaseMesh *mesh) {
  const int flags = FNM_EXTMATCH | FNM_CASEFOLD;
  TRY(read_path(reader, key, value, &mesh->file));
  if (!fnmatch("*.@(tif|tiff|asc|npy|geojson|shp|gpkg)", mesh->file, flags))
    REFUSE(reader->document, value,
           "is no Gmsh file; write {raster: FILE}, or {polygon: FILE, size: LENGTH}");
  return STATUS_OK;
}

Status read_mesh(CaseReader *reader, const Key *key, Value *value, void *target) {
  Document *document = reader->document;
  CaseMesh *mesh = &((Case *)target)->mesh;
  mesh->shape = SHAPE_TRIANGLE;
  mesh->outline.context = mesh->raster.file.context = reader->problem->inputs;
  if (value->kind != VALUE_MAPPING) return read_mesh_file(reader, key, value, mesh);
  if (value_given(value, "polygon")) return read_outline(reader, value, mesh);
  TRY(admit_keys(reader, key->keys, value));
  if (value_given(value, "raster"))
    mesh->shape = SHAPE_RECTANGLE;
  else if (!value_given(value, "box") || !value_given(value, "cells") ||
           value_given(value, "layer"))
    REFUSE(document, value,
           "the built-in mesh needs 'box' and 'cells', as in {box: [0, 1, 0, 1], cells: [64, 64]}; "
           "for a file write 'mesh: FILE', and make it finer with 'refine'");
  TRY(read_mapping(reader, key, value, mesh));
  if (shape_dimension(mesh->shape) != box_dimension(mesh))
    REFUSE(document, value_find(value, "shape"), "does not fit a box in %dD; remove the key",
           box_dimension(mesh));
  if (mesh->perturb > 0 && mesh->shape != SHAPE_SEGMENT)
    REFUSE(document, value_find(value, "perturb"), "works on an interval only; remove the key");
  return STATUS_OK;
}

Status read_periodic(CaseReader *reader, const Key *key, Value *value, void *target) {
  static const char example[] = "pairs of boundary groups, as in [[left, right]] (the axes of a "
                                "box go under 'mesh')";
  Case *problem = target;
  TRY(value_expect(reader, value, VALUE_LIST, example));
  ALLOCATE(reader->pool, problem->periodic, value_count(value));
  EACH (pair, value) {
    TRY(value_expect(reader, pair, VALUE_LIST, example));
    if (value_count(pair) != 2) REFUSE(reader->document, pair, "expected %s", example);
    const char **groups = problem->periodic[problem->periodic_count++];
    TRY(read_name(reader, key, pair->first, &groups[0]));
    TRY(read_name(reader, key, pair->first->next, &groups[1]));
  }
  return STATUS_OK;
}

Status read_point(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  const int dimension = shape_dimension(reader->problem->mesh.shape);
  double place[2] = {0};
  int count;
  TRY(read_items(reader, &(Key){.read = read_number, ANY_NUMBER}, value, COUNT_OF(place),
                 sizeof *place, place, &count));
  if (count < dimension || (dimension == 1 && place[1] != 0))
    REFUSE(reader->document, value, "expected a point, %s", dimension == 1 ? "[x]" : "[x, y]");
  *(Point *)target = (Point){place[0], place[1]};
  return STATUS_OK;
}

static const Key CONDITION_KEYS[] = {
    {"value", read_formula, offsetof(CaseBoundary, value), OF_PLACE_AND_TIME}, {0}};

Status read_boundary(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  Case *problem = target;
  TRY(value_expect(reader, value, VALUE_MAPPING, "conditions by group, as in {default: outflow}"));
  ALLOCATE(reader->pool, problem->boundaries, value_count(value));
  EACH (entry, value) {
    CaseBoundary *boundary = &problem->boundaries[problem->boundary_count++];
    *boundary = (CaseBoundary){entry->key, EXPR_NONE};
    if (value_is_word(entry, "outflow")) continue;
    if (value_is_word(entry, "periodic"))
      REFUSE(reader->document, entry,
             "periodic is no condition; join the sides with 'periodic: [[left, right]]'");
    TRY(value_expect(reader, entry, VALUE_MAPPING, "outflow or {value: FORMULA}"));
    TRY(read_mapping(reader, &(Key){.keys = CONDITION_KEYS}, entry, boundary));
    if (boundary->value == EXPR_NONE)
      REFUSE(reader->document, entry, "has no value; write outflow or {value: FORMULA}");
  }
  return STATUS_OK;
}
