/* Mappings and lists. */
#include "case/keys.h"

#include "base/suggestion.h"
#include "base/text.h"
#include "case/yaml.h"

#include <stdio.h>

Status value_expect(CaseReader *reader, const Value *value, ValueKind kind, const char *example) {
  if (value->kind == kind) return STATUS_OK;
  if (value->kind == VALUE_TEXT)
    REFUSE(reader->document, value, "expected %s, not '%.*s'", example,
           text_excerpt(value->text, strlen(value->text)), value->text);
  if (value->kind == VALUE_NULL && value->key && text_is_digit(value->key[0]))
    REFUSE(reader->document, value,
           "has no value; inside {...} write decimals with a point, as a comma ends a value");
  const char *found = value->kind == VALUE_LIST ? "a list" : "a mapping";
  REFUSE(reader->document, value, "expected %s, but found %s", example,
         value->kind == VALUE_NULL ? "nothing" : found);
}

Value *value_given(const Value *mapping, const char *key) {
  Value *value = value_find(mapping, key);
  return value && value->kind != VALUE_NULL && value->origin != FROM_DEFAULT ? value : NULL;
}

static const Key *find_key(const Key *keys, const char *name) {
  for (const Key *key = keys; key && key->name; key++)
    if (!strcmp(key->name, name)) return key;
  return NULL;
}

/* The key for a word that other programs use for it, or else the word itself. */
static const char *usual_key(const char *word) {
  static const struct {
    const char *other, *usual;
  } synonyms[] = {{"h", "hamiltonian"},
                  {"phi0", "initial"},
                  {"order", "degree"},
                  {"dt", "time_step"},
                  {"t", "end_time"},
                  {"t_end", "end_time"},
                  {"tend", "end_time"},
                  {"tmax", "end_time"},
                  {"t_max", "end_time"},
                  {"t_final", "end_time"},
                  {"final_time", "end_time"},
                  {"bc", "boundary"},
                  {"limiter", "stabiliser"},
                  {"parameters", "define"},
                  {"constants", "define"},
                  {"dirichlet", "value"},
                  {"interval", "every"},
                  {"srs", "crs"},
                  {"epsg", "crs"}};
  for (int i = 0; i < COUNT_OF(synonyms); i++)
    if (!strcmp(synonyms[i].other, word)) return synonyms[i].usual;
  return word;
}

static Status refuse_unknown(CaseReader *reader, const Key *keys, const Value *value) {
  Document *document = reader->document;
  if (value->kind == VALUE_NULL && strchr(value->key, ':'))
    REFUSE(document, value, "unknown key; put a space after the colon");
  if (value->kind == VALUE_NULL && text_is_digit(value->key[0]))
    return value_expect(reader, value, VALUE_TEXT, "a value");
  const char *last_dot = strrchr(value->key, '.'), *name = last_dot ? last_dot + 1 : value->key;
  Suggestion suggestion = {.word = usual_key(value->key)};
  char known[MESSAGE_SIZE / 2] = "";
  for (const Key *key = keys; key->name; key++) {
    if (find_key(key->keys, name) && value->origin == FROM_SETTING)
      REFUSE(document, value, "unknown key; did you mean '%s.%s'?", key->name, name);
    if (find_key(key->keys, name))
      REFUSE(document, value, "unknown key; put '%s' under '%s', indented", name, key->name);
    suggestion_offer(&suggestion, key->name);
    snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s",
             key == keys ? "the keys here are " : ", ", key->name);
  }
  REFUSE(document, value, "unknown key; %s", suggestion.text[0] ? suggestion.text : known);
}

static bool is_switched_off(const Value *value) {
  bool on = true;
  return value_is_word(value, "none") || (value_is_flag(value, &on) && !on);
}

Status admit_keys(CaseReader *reader, const Key *keys, Value *mapping) {
  TRY(value_expect(reader, mapping, VALUE_MAPPING, "'key: value' pairs"));
  EACH (child, mapping) {
    const Key *key = find_key(keys, child->key);
    if (!key) return refuse_unknown(reader, keys, child);
    if (!key->fallback && is_switched_off(child)) child->kind = VALUE_NULL;
  }
  return STATUS_OK;
}

Status read_mapping(CaseReader *reader, const Key *key, Value *value, void *target) {
  TRY(admit_keys(reader, key->keys, value));
  for (const Key *entry = key->keys; entry->name; entry++) {
    Value *child = value_find(value, entry->name);
    if (!child || child->kind == VALUE_NULL) {
      if (!entry->fallback) continue;
      if (child) value_remove(child);
      TRY(document_add(reader->document, value, entry->name, FROM_DEFAULT, 0, &child));
      TRY(document_read(reader->document, entry->fallback, child));
    }
    if (entry->read) TRY(entry->read(reader, entry, child, (char *)target + entry->offset));
  }
  return STATUS_OK;
}

/* Such as `64, 64` or `(0, 1)`, but not `max(a, b)`. */
static bool lacks_brackets(const char *text) { return strchr(text, ',') && !strchr(text + 1, '('); }

Status read_items(CaseReader *reader, const Key *key, Value *list, int most, size_t item_size,
                  void *items, int *count) {
  *count = 1;
  if (list->kind == VALUE_TEXT) {
    const Status status = key->read(reader, key, list, items);
    if (status == STATUS_OK || !lacks_brackets(list->text)) return status;
  }
  TRY(value_expect(reader, list, VALUE_LIST, "a list in [...]"));
  if (value_count(list) > most)
    REFUSE(reader->document, list, "has %d entries; give at most %d, with a point for decimals",
           value_count(list), most);
  *count = 0;
  EACH (item, list) TRY(key->read(reader, key, item, (char *)items + item_size * (*count)++));
  return STATUS_OK;
}
