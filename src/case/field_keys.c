/* The entries of `fields`. */
#include "base/text.h"
#include "case/keys.h"

#include <fnmatch.h>

/* What tells a file from the name of a curve. */
#define SHAPE_FILES                                                                                \
  "@(" ARRAY_PREFIX "*|*.@(csv|txt|npy|geojson|json|shp|gpkg|kml|gml|gpx|fgb|dxf))"

static const Choice SAMPLINGS[] = {{"bilinear", false}, {"linear", false}, {"nearest", true}, {0}};

static Status read_regions(CaseReader *reader, const Key *key, Value *value, void *target) {
  CaseField *field = target;
  TRY(value_expect(reader, value, VALUE_MAPPING, "numbers by region, as in {rock: 0.05, soil: 1}"));
  ALLOCATE(reader->pool, field->regions, value_count(value));
  EACH (entry, value) {
    CaseRegion *region = &field->regions[field->region_count++];
    region->group = entry->key;
    TRY(read_number(reader, key, entry, &region->value));
  }
  return STATUS_OK;
}

static Status read_distance(CaseReader *reader, const Key *key, Value *value, void *target) {
  CaseField *field = target;
  if (value->kind == VALUE_TEXT && !fnmatch(SHAPE_FILES, value->text, FNM_EXTMATCH | FNM_CASEFOLD))
    return read_path(reader, key, value, &field->data.file.path);
  return read_name(reader, key, value, &field->curve);
}

static Status read_code(CaseReader *reader, const Value *entry, double *code) {
  const char *digits = entry->key + (*entry->key == '-');
  if (!*digits || text_read_number(digits, ".", code) != strlen(digits) || *code != floor(*code))
    REFUSE(reader->document, entry, "is no class code; give a whole number, or default");
  if (digits != entry->key) *code = -*code;
  return STATUS_OK;
}

static Status read_table(CaseReader *reader, const Key *key, Value *value, void *target) {
  CaseField *field = target;
  CodeTable *table = &field->table;
  field->has_table = field->data.nearest = true;
  if (value->kind == VALUE_TEXT) return read_path(reader, key, value, &field->table_file);
  TRY(value_expect(reader, value, VALUE_MAPPING, "a file, or values by code as in {1: 0.5, 2: 0}"));
  ALLOCATE(reader->pool, table->entries, value_count(value));
  EACH (entry, value) {
    const bool is_default = !strcmp(entry->key, "default");
    CodeEntry *added = table->entries + table->count;
    TRY(read_number(reader, key, entry, is_default ? &table->default_value : &added->value));
    if (!is_default) TRY(read_code(reader, entry, &added->code));
    table->has_default |= is_default;
    table->count += !is_default;
  }
  TRY_AT(document_place(reader->document, value), code_table_finish(table));
  return STATUS_OK;
}

static Status read_sample(CaseReader *reader, const Key *key, Value *value, void *target) {
  int nearest;
  TRY(read_choice(reader, key, value, &nearest));
  *(bool *)target = nearest;
  return STATUS_OK;
}

static Status read_raster_box(CaseReader *reader, const Key *key, Value *value, void *target) {
  (void)key;
  RasterFile *raster = target;
  raster->has_box = true;
  return read_extent(reader, value, &raster->low, &raster->high);
}

#define AT(member) .offset = offsetof(CaseField, member)
enum { LAYER_KEY = FIELD_POLYGON + 1, RASTER_KEYS };
static const Key FIELD_KEYS[] = {
    [FIELD_RASTER] = {"raster", read_path, AT(data.file.path)},
    [FIELD_REGIONS] = {"regions", read_regions, ANY_NUMBER},
    [FIELD_DISTANCE] = {.name = "distance", read_distance},
    [FIELD_POLYGON] = {"polygon", read_path, AT(data.file.path)},
    [LAYER_KEY] = {"layer", read_name, AT(data.file.layer)},
    [RASTER_KEYS] = {"band", read_int, AT(data.band), .low = 1, .high = INT32_MAX},
    {"box", read_raster_box, AT(data)},
    {"table", read_table, ANY_NUMBER},
    {"column", read_name, AT(table_column)},
    {"sample", read_sample, AT(data.nearest), .choices = SAMPLINGS},
    {"no_data", read_number, AT(no_data), ANY_NUMBER},
    {0}};
#undef AT

static Status check_field(CaseReader *reader, const Value *entry, const CaseField *field) {
  for (const Key *key = FIELD_KEYS + LAYER_KEY; key->name; key++) {
    const Value *given = value_given(entry, key->name);
    const bool applies =
        key == FIELD_KEYS + LAYER_KEY ? field->data.file.path != NULL : field->kind == FIELD_RASTER;
    if (given && !applies)
      REFUSE(reader->document, given, "does not apply to this kind of field; remove it");
  }
  if (field->table_column && !field->table_file)
    REFUSE(reader->document, value_find(entry, "column"), "needs `table: FILE`; add that");
  return STATUS_OK;
}

Status read_fields(CaseReader *reader, const Key *key, Value *value, void *target) {
  static const char example[] =
      "one of {raster: FILE}, {regions: {NAME: NUMBER}}, {distance: CURVE} and {polygon: FILE}";
  (void)key;
  CaseField *field = ((Case *)target)->fields;
  EACH (entry, value) {
    TRY(value_expect(reader, entry, VALUE_MAPPING, example));
    field->data.file.context = reader->problem->inputs;
    field->no_data = NAN;
    TRY(read_mapping(reader, &(Key){.keys = FIELD_KEYS}, entry, field));
    int kinds = 0;
    for (FieldKind kind = FIELD_RASTER; kind <= FIELD_POLYGON; kind++) {
      if (!value_given(entry, FIELD_KEYS[kind].name)) continue;
      field->kind = kind;
      kinds++;
    }
    if (kinds != 1) REFUSE(reader->document, entry, "expected exactly %s", example);
    TRY(check_field(reader, entry, field++));
  }
  return STATUS_OK;
}
