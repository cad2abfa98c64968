#include "case/document.h"

#include "base/hash.h"
#include "base/text.h"
#include "base/types.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

Status document_keep(Document *document, const char *text, size_t size, char **copy) {
  /* Twice the limit of a file, which leaves room for the defaults and for absolute paths. */
  document->text_size += size;
  if (document->text_size > 2 * (size_t)DOCUMENT_SIZE_LIMIT)
    FAIL(STATUS_INPUT, "%s: expands past the limit on the size of a case; use fewer aliases",
         document->name);
  return pool_format(document->pool, copy, "%.*s", (int)size, text);
}

Status document_assign(Document *document, Value *value, const char *text) {
  char *copy;
  TRY(document_keep(document, text, strlen(text), &copy));
  value->kind = VALUE_TEXT;
  value->text = copy;
  return STATUS_OK;
}

static bool has_key(const Value *value, const char *key) {
  return value->key && !strcmp(value->key, key);
}

static int depth_of(const Value *value) {
  int depth = 0;
  for (; value->parent; value = value->parent) depth++;
  return depth;
}

static bool holds_groups(const Value *mapping) {
  if (depth_of(mapping) == 1) return has_key(mapping, "boundary");
  return depth_of(mapping) > 2 && (has_key(mapping, "regions") || has_key(mapping, "table"));
}

bool value_holds_names(const Value *mapping) {
  return holds_groups(mapping) ||
         (depth_of(mapping) == 1 && (has_key(mapping, "define") || has_key(mapping, "fields")));
}

/* Respells `key` in place, as document_add describes. */
static void respell(const Value *mapping, char *key) {
  if (value_holds_names(mapping) && (!holds_groups(mapping) || strcasecmp(key, "default") != 0))
    return;
  text_lower(key);
  for (char *gap = strpbrk(key, " -"); gap; gap = strpbrk(gap, " -")) *gap = '_';
  if (!strcmp(key, "stabilizer") || !strcmp(key, "reinitialize")) *strchr(key, 'z') = 's';
}

Status document_add(Document *document, Value *parent, const char *key, Origin origin, int line,
                    Value **value) {
  ALLOCATE(document->pool, *value, 1);
  **value = (Value){.origin = origin, .line = line, .parent = parent};
  if (++document->value_count > DOCUMENT_VALUE_LIMIT)
    REFUSE(document, *value, "more than the limit of %d values, aliases expanded; use fewer",
           DOCUMENT_VALUE_LIMIT);
  if (depth_of(*value) > DOCUMENT_DEPTH_LIMIT)
    REFUSE(document, *value, "nested more deeply than the limit of %d; check the brackets",
           DOCUMENT_DEPTH_LIMIT);
  if (key) {
    char *copy;
    TRY(document_keep(document, key, strlen(key), &copy));
    respell(parent, copy);
    (*value)->key = copy;
    (*value)->key_hash = hash_bytes(0, copy, strlen(copy));
  }
  Value **link = &parent->first;
  for (; *link; link = &(*link)->next) {
    if ((*link)->key_hash != (*value)->key_hash || !key || !has_key(*link, (*value)->key)) continue;
    if (origin != FROM_FILE) REFUSE(document, *value, "the key is repeated; keep one");
    REFUSE(document, *value, "the key is repeated from line %d; keep one", (*link)->line);
  }
  *link = *value;
  return STATUS_OK;
}

/* The length of the child's key if `dotted` starts with it, else 0. Group names may hold dots. */
static size_t matched_length(const Value *child, const char *dotted) {
  char start[MESSAGE_SIZE];
  const size_t length = child->key ? strlen(child->key) : 0;
  if (!length || length >= sizeof start || strnlen(dotted, length) < length ||
      (dotted[length] && dotted[length] != '.'))
    return 0;
  memcpy(start, dotted, length);
  start[length] = '\0';
  respell(child->parent, start);
  return has_key(child, start) ? length : 0;
}

Value *document_descend(Document *document, const char **key) {
  Value *value = &document->root;
  while (**key) {
    Value *best = NULL;
    size_t longest = 0;
    EACH (child, value) {
      const size_t length = matched_length(child, *key);
      if (length <= longest) continue;
      best = child;
      longest = length;
    }
    if (!best) break;
    value = best;
    *key += longest + ((*key)[longest] == '.');
  }
  return value;
}

const char *document_place(Document *document, const Value *value) {
  const char *keys[DOCUMENT_DEPTH_LIMIT + 1];
  int count = 0;
  for (const Value *step = value; step && count < COUNT_OF(keys); step = step->parent)
    if (step->key) keys[count++] = step->key;
  char *place = document->place;
  const size_t size = sizeof document->place;
  if (value->origin == FROM_SETTING)
    snprintf(place, size, "--set");
  else if (value->origin == FROM_FILE && value->parent)
    snprintf(place, size, "%s:%d", document->name, value->line);
  else
    snprintf(place, size, "%s", document->name);
  for (const char *joint = value->origin == FROM_SETTING ? " " : ": "; count--; joint = ".")
    snprintf(place + strlen(place), size - strlen(place), "%s%.*s", joint,
             text_excerpt(keys[count], strlen(keys[count])), keys[count]);
  return place;
}

Value *value_find(const Value *mapping, const char *key) {
  EACH (child, mapping)
    if (has_key(child, key)) return child;
  return NULL;
}

int value_count(const Value *value) {
  int count = 0;
  EACH (child, value) count++;
  return count;
}

void value_remove(Value *value) {
  Value **link = &value->parent->first;
  while (*link != value) link = &(*link)->next;
  *link = value->next;
}

void value_reset(Value *value, ValueKind kind) {
  value->kind = kind;
  value->origin = FROM_SETTING;
  value->text = NULL;
  value->first = NULL;
}
