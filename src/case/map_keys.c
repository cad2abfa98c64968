/* The keys `crs` and `output.grid`. */
#include "case/keys.h"

#include <strings.h>

enum { MOST_PIXELS_ACROSS = 1000000 };

Status read_crs(CaseReader *reader, const Key *key, Value *value, void *target) {
  Case *problem = target;
  bool wanted = true;
  value_is_flag(value, &wanted);
  problem->inputs->ignores_crs = !wanted || value_is_word(value, "none");
  if (problem->inputs->ignores_crs || value_is_word(value, "auto")) return STATUS_OK;
  TRY(read_name(reader, key, value, &problem->crs));
  /* GDAL would take other text for a file or an address. */
  const char *text = value->text;
  const size_t word = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_");
  if (!text[strspn(text, "0123456789")]) {
    char *code;
    TRY(pool_format(reader->pool, &code, "EPSG:%s", text));
    problem->crs = code;
  } else if (*text != '+' && (!word || !strspn(text + word, ":[") || text[word + 1] == '/')) {
    REFUSE(reader->document, value,
           "expected a code such as EPSG:32610, a PROJ string, WKT, auto or none");
  }
  return STATUS_OK;
}

static const Choice GRID_FORMATS[] = {{"auto", GRID_AUTO},
                                      {"tif", GRID_TIF},
                                      {"tiff", GRID_TIF},
                                      {"geotiff", GRID_TIF},
                                      {"asc", GRID_ASC},
                                      {"npy", GRID_NPY},
                                      {0}};

static Status read_pixels(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  int64_t *cells = target;
  int count;
  TRY(read_items(reader, &(Key){.read = read_count, .low = 1, .high = MOST_PIXELS_ACROSS}, value, 2,
                 sizeof *cells, cells, &count));
  if (count == 0) REFUSE(reader->document, value, "is empty; give [nx, ny]");
  if (count == 1) cells[1] = cells[0];
  if (reader->problem->mesh.shape == SHAPE_SEGMENT) cells[1] = 1;
  return STATUS_OK;
}

static Status read_grid_box(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  CaseGrid *grid = target;
  grid->has_box = true;
  return read_extent(reader, value, &grid->low, &grid->high);
}

const Key GRID_KEYS[] = {
    {"like", read_path, .offset = offsetof(CaseGrid, like.path)},
    {"layer", read_name, .offset = offsetof(CaseGrid, like.layer)},
    {"cells", read_pixels, .offset = offsetof(CaseGrid, cells)},
    {.name = "box", read_grid_box},
    {"format", read_choice, offsetof(CaseGrid, format), "auto", .choices = GRID_FORMATS},
    {0}};

Status read_grid(CaseReader *reader, const Key *key, Value *value, void *target) {
  CaseGrid *grid = target;
  *grid = (CaseGrid){.like.context = reader->problem->inputs};
  if (value_is_flag(value, &grid->wanted)) value->kind = VALUE_MAPPING;
  grid->wanted = true;
  TRY(value_expect(reader, value, VALUE_MAPPING, "{like: FILE} or {cells: [nx, ny]}"));
  TRY(read_mapping(reader, key, value, grid));
  const bool counted = grid->cells[0] > 0;
  if (grid->like.path
          ? counted || grid->has_box
          : grid->like.layer || (!counted && (grid->has_box || reader->problem->mesh.file)))
    REFUSE(reader->document, value,
           "give either {like: FILE}, or {cells: [nx, ny]} and perhaps a `box`");
  return STATUS_OK;
}
