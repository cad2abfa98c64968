#include "case/setting.h"

#include "base/text.h"
#include "case/yaml.h"

/* Finds the value of a dotted key, adding what is missing. A value on the way becomes a mapping. */
static Status reach(Document *document, const char *key, Value **value) {
  *value = document_descend(document, &key);
  while (*key) {
    if ((*value)->kind != VALUE_MAPPING) value_reset(*value, VALUE_MAPPING);
    const size_t length = strcspn(key, ".");
    char *name;
    TRY(document_keep(document, key, length, &name));
    TRY(document_add(document, *value, name, FROM_SETTING, 0, value));
    key += length + (key[length] == '.');
  }
  return STATUS_OK;
}

Status document_set(Document *document, const char *setting) {
  char *decoded;
  TRY(text_decode(document->pool, "--set", setting, strlen(setting), &decoded));
  char *equals = strchr(decoded, '=');
  if (equals) *equals = '\0';
  const char *key = text_trim(decoded), *text = equals ? text_trim(equals + 1) : "";
  if (!*key || !*text)
    FAIL(STATUS_INPUT, "--set %.*s: expected KEY=VALUE, as in --set degree=3; null removes a key",
         text_excerpt(setting, strlen(setting)), setting);
  const char *rest = key;
  Value *value = document_descend(document, &rest);
  if (plain_text_is_null(text)) {
    if (!*rest) value_remove(value);
    /* A key of the program's own that is not there stays as a null, so that a typo is reported. */
    if (!*rest || value->kind != VALUE_MAPPING || strchr(rest, '.') || value_holds_names(value))
      return STATUS_OK;
  }
  TRY(reach(document, key, &value));
  value_reset(value, VALUE_NULL);
  if (strchr("[{\"'", *text)) return document_read(document, text, value);
  if (plain_text_is_null(text)) return STATUS_OK;
  return document_assign(document, value, text);
}
