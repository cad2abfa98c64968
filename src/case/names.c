/* The names that `define` and `fields` give to formulas. */
#include "base/suggestion.h"
#include "case/keys.h"

enum { FIELD_LIMIT = VARIABLE_LIMIT - VARIABLE_FIELD };

static Status add_defines(CaseReader *reader, const Value *defines) {
  TRY(value_expect(reader, defines, VALUE_MAPPING, "'name: formula' pairs"));
  EACH (entry, defines) {
    TRY(value_expect(reader, entry, VALUE_TEXT, "a formula"));
    reader->scope.definitions[reader->scope.count++] =
        (Definition){.name = entry->key, .text = entry->text};
  }
  return STATUS_OK;
}

static Status add_fields(CaseReader *reader, const Value *fields) {
  Case *problem = reader->problem;
  TRY(value_expect(reader, fields, VALUE_MAPPING, "fields by name, as in {F: {raster: FILE}}"));
  if (value_count(fields) > FIELD_LIMIT)
    REFUSE(reader->document, fields, "more than the limit of %d fields; use fewer", FIELD_LIMIT);
  ALLOCATE(reader->pool, problem->fields, value_count(fields));
  EACH (entry, fields) {
    const Expr variable = expr_variable(problem->graph, VARIABLE_FIELD + problem->field_count);
    if (variable == EXPR_NONE) return STATUS_SYSTEM;
    problem->fields[problem->field_count++].name = entry->key;
    reader->scope.definitions[reader->scope.count++] =
        (Definition){.name = entry->key, .value = variable};
  }
  return STATUS_OK;
}

Status read_names(CaseReader *reader) {
  Document *document = reader->document;
  const Value *defines = value_given(&document->root, "define");
  const Value *fields = value_given(&document->root, "fields");
  ALLOCATE(reader->pool, reader->scope.definitions, document->value_count);
  if (defines) TRY(add_defines(reader, defines));
  if (fields) TRY(add_fields(reader, fields));
  const char *name;
  const Status status = scope_resolve(&reader->scope, &name);
  if (status == STATUS_OK) return STATUS_OK;
  const Value *culprit = defines ? value_find(defines, name) : NULL;
  if (!culprit && fields) culprit = value_find(fields, name);
  FAIL(status, "%s: %s", document_place(document, culprit ? culprit : &document->root),
       status_message());
}

void report_idle_settings(CaseReader *reader) {
  const Value *defines = value_given(&reader->document->root, "define");
  if (!defines) return;
  EACH (entry, defines) {
    if (entry->origin != FROM_SETTING || scope_find(&reader->scope, entry->key)->used) continue;
    Suggestion suggestion = {.word = entry->key};
    EACH (other, defines)
      if (other->origin == FROM_FILE) suggestion_offer(&suggestion, other->key);
    notice("%s: no formula uses this name, so it changes nothing; %s",
           document_place(reader->document, entry),
           suggestion.text[0] ? suggestion.text : "check its spelling");
  }
}
