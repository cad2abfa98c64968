/* Writes the tree with libyaml, which quotes whatever needs it. */
#include "case/yaml.h"
#include "case/yaml_tidy.h"

#include <yaml.h>

static bool write_text(yaml_emitter_t *emitter, const char *text) {
  /* Readers of older YAML take 01:00:00 for a number. */
  const bool quoted = plain_text_is_null(text) || plain_text_is_cut(text) || strchr(text, ':');
  yaml_event_t event;
  return yaml_scalar_event_initialize(
             &event, NULL, NULL, (const yaml_char_t *)text, (int)strlen(text), true, true,
             quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_ANY_SCALAR_STYLE) &&
         yaml_emitter_emit(emitter, &event);
}

static bool write_value(yaml_emitter_t *emitter, const Value *value) {
  if (value->kind == VALUE_TEXT) return write_text(emitter, value->text);
  const bool list = value->kind == VALUE_LIST;
  yaml_event_t event;
  if (list)
    yaml_sequence_start_event_initialize(&event, NULL, NULL, true, YAML_FLOW_SEQUENCE_STYLE);
  else
    yaml_mapping_start_event_initialize(&event, NULL, NULL, true, YAML_BLOCK_MAPPING_STYLE);
  if (!yaml_emitter_emit(emitter, &event)) return false;
  EACH (child, value) {
    if (child->kind == VALUE_NULL) continue;
    if ((child->key && !write_text(emitter, child->key)) || !write_value(emitter, child))
      return false;
  }
  if (list)
    yaml_sequence_end_event_initialize(&event);
  else
    yaml_mapping_end_event_initialize(&event);
  return yaml_emitter_emit(emitter, &event);
}

static bool write_stream(yaml_emitter_t *emitter, const Value *root) {
  yaml_event_t event;
  return yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
         yaml_emitter_emit(emitter, &event) &&
         yaml_document_start_event_initialize(&event, NULL, NULL, NULL, true) &&
         yaml_emitter_emit(emitter, &event) && write_value(emitter, root) &&
         yaml_document_end_event_initialize(&event, true) && yaml_emitter_emit(emitter, &event) &&
         yaml_emitter_flush(emitter);
}

static Status write_document(Pool *pool, const Document *document, bool unicode, char **text) {
  enum { LONGEST_ESCAPE = 4, MARKUP_PER_VALUE = 64 };
  const size_t room =
      LONGEST_ESCAPE * document->text_size + MARKUP_PER_VALUE * (size_t)(document->value_count + 1);
  ALLOCATE(pool, *text, room + 1);
  yaml_emitter_t emitter;
  if (!yaml_emitter_initialize(&emitter)) FAIL(STATUS_SYSTEM, "out of memory writing the case");
  size_t size;
  yaml_emitter_set_output_string(&emitter, (unsigned char *)*text, room, &size);
  yaml_emitter_set_unicode(&emitter, unicode);
  yaml_emitter_set_width(&emitter, -1);
  const bool written = write_stream(&emitter, &document->root);
  yaml_emitter_delete(&emitter);
  if (!written)
    FAIL(STATUS_INPUT, "%s: cannot be written as YAML; use paths whose names are UTF-8",
         document->name);
  return STATUS_OK;
}

Status document_write(Pool *pool, const Document *document, char **text) {
  TRY(write_document(pool, document, true, text));
  /* Only an escape brings a no-break space through document_read. */
  return strstr(*text, NO_BREAK_SPACE) ? write_document(pool, document, false, text) : STATUS_OK;
}
