/* The key `sources`. */
#include "case/keys.h"

static const Key SOURCE_KEYS[] = {
    [SOURCE_AT] = {"at", read_point, .offset = offsetof(FrontSource, point)},
    [SOURCE_POINTS] = {"points", read_path, .offset = offsetof(FrontSource, file.path)},
    [SOURCE_INSIDE] = {"inside", read_formula, offsetof(FrontSource, inside),
                       .variables = USES_PLACE},
    {"time", read_number, offsetof(FrontSource, time), "0", NOT_NEGATIVE},
    {"layer", read_name, .offset = offsetof(FrontSource, file.layer)},
    {0}};

static Status read_source(CaseReader *reader, const Key *key, Value *value, void *target) {
  static const char example[] = "one of {at: [x, y]}, {points: FILE} and {inside: FORMULA}";
  (void)key;
  FrontSource *source = target;
  char *place;
  TRY(pool_format(reader->pool, &place, "%s", document_place(reader->document, value)));
  *source =
      (FrontSource){.file.context = reader->problem->inputs, .inside = EXPR_NONE, .place = place};
  TRY(value_expect(reader, value, VALUE_MAPPING, example));
  TRY(read_mapping(reader, &(Key){.keys = SOURCE_KEYS}, value, source));
  int kinds = 0;
  for (SourceKind kind = SOURCE_AT; kind <= SOURCE_INSIDE; kind++) {
    if (!value_given(value, SOURCE_KEYS[kind].name)) continue;
    source->kind = kind;
    kinds++;
  }
  if (kinds != 1) REFUSE(reader->document, value, "expected exactly %s", example);
  if (source->file.layer && !source->file.path)
    REFUSE(reader->document, value, "`layer` goes with `points`; remove it");
  return STATUS_OK;
}

Status read_sources(CaseReader *reader, const Key *key, Value *value, void *target) {
  Case *problem = target;
  ALLOCATE(reader->pool, problem->sources, value_count(value) + 1);
  if (value->kind == VALUE_MAPPING) /* a lone source counts as a list of one */
    return read_source(reader, key, value, &problem->sources[problem->source_count++]);
  TRY(value_expect(reader, value, VALUE_LIST, "a list such as [{at: [0.5, 0], time: 0.3}]"));
  EACH (entry, value)
    TRY(read_source(reader, key, entry, &problem->sources[problem->source_count++]));
  return STATUS_OK;
}
