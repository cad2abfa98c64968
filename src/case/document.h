/* A case file as a tree of text, before any value has a meaning. */
#ifndef HJDG_CASE_DOCUMENT_H
#define HJDG_CASE_DOCUMENT_H

#include "base/pool.h"

#include <stdbool.h>
#include <stdint.h>

enum { DOCUMENT_DEPTH_LIMIT = 16, DOCUMENT_VALUE_LIMIT = 10000, DOCUMENT_SIZE_LIMIT = 1 << 20 };

typedef enum { VALUE_NULL, VALUE_TEXT, VALUE_LIST, VALUE_MAPPING } ValueKind;
typedef enum { FROM_FILE, FROM_SETTING, FROM_DEFAULT } Origin;

typedef struct Value {
  ValueKind kind;
  Origin origin;
  int line;
  const char *key;   /* NULL for the root and in a list */
  uint64_t key_hash; /* keeps the search for a repeated key quick */
  const char *text;  /* of VALUE_TEXT */
  struct Value *parent, *first, *next;
} Value;

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `child` is a name to declare */
#define EACH(child, value) for (Value *child = (value)->first; child; child = child->next)

typedef struct CaseDocument {
  Pool *pool;
  const char *name;
  Value root;
  int value_count;
  size_t text_size;
  char place[MESSAGE_SIZE / 2];
} Document;

/* Counts `size` bytes of text against the limit, and copies them to the document's pool. */
Status document_keep(Document *document, const char *text, size_t size, char **copy);

/* Makes `value` a copy of `text`. */
Status document_assign(Document *document, Value *value, const char *text);

/* Appends a null value to a list or mapping. A key of the program's own is brought to its usual
 * spelling; one that names something of the user's is not. A repeated key is an error. */
Status document_add(Document *document, Value *parent, const char *key, Origin origin, int line,
                    Value **value);

/* Follows a dotted key as far as it leads, and leaves the rest of it in `*key`. */
Value *document_descend(Document *document, const char **key);

/* As case_place. */
const char *document_place(Document *document, const Value *value);

/* Whether the keys of `mapping` are the user's names for formulas, fields or groups. */
bool value_holds_names(const Value *mapping);

Value *value_find(const Value *mapping, const char *key);
int value_count(const Value *value);
void value_remove(Value *value);

/* Empties a value and keeps its key, for a setting to fill. */
void value_reset(Value *value, ValueKind kind);

/* As FAIL, with the place of `value` before the message. */
#define REFUSE(document, value, ...)                                                               \
  return (status_set_message(__VA_ARGS__),                                                         \
          status_set_message("%s: %s", document_place((document), (value)), status_message()),     \
          STATUS_INPUT)

#endif
