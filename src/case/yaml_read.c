/* Builds the tree from libyaml's events, so that a limit stops the reading at once. */
#include "base/text.h"
#include "case/yaml.h"
#include "case/yaml_tidy.h"

#include <yaml.h>

typedef struct Anchor {
  const char *name;
  const Value *value;
  struct Anchor *older;
} Anchor;

typedef struct {
  Document *document;
  const char *text;
  const Value *top;
  yaml_parser_t parser;
  yaml_event_t event;
  Anchor *anchors;
} Reader;

static void release_reader(void *resource) {
  Reader *reader = resource;
  yaml_event_delete(&reader->event);
  yaml_parser_delete(&reader->parser);
}

static Status refuse_at(const Reader *reader, size_t line, const char *problem,
                        const char *remedy) {
  if (reader->top->parent) REFUSE(reader->document, reader->top, "%s; %s", problem, remedy);
  FAIL(STATUS_INPUT, "%s:%zu: %s; %s", reader->document->name, line + 1, problem, remedy);
}

/* `line` runs on to the end of the file. */
static const char *syntax_remedy(const char *problem, const char *line) {
  const char *start = line + strspn(line, " "), *colon = start + strcspn(start, ":\n");
  if (*start == '\t') return "indent with spaces, not tabs";
  if (strstr(problem, "control")) return "retype the line, which holds an invisible character";
  if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
    return "write a path with / instead of \\";
  if (strstr(problem, "expected ','") || strstr(problem, "end of stream"))
    return "close each bracket and quotation, and put a formula inside {...} in quotes";
  if (*colon != ':') return "write 'key: value', and indent a line that continues a formula";
  if (!strchr(" \t\n", colon[1])) return "put a space after the colon";
  const char *value = colon + 1 + strspn(colon + 1, " \t");
  if ((*value && strchr("|[*&%@`", *value)) || value[strcspn(value, ":\n")] == ':')
    return "put the value in quotes";
  return "indent the keys of one mapping alike, and start a title above them with #";
}

static Status refuse_syntax(const Reader *reader) {
  const yaml_parser_t *parser = &reader->parser;
  if (parser->error == YAML_MEMORY_ERROR) FAIL(STATUS_SYSTEM, "out of memory reading the case");
  /* A missing colon or quote shows only further on; the context says where it began. */
  const bool began_earlier = strstr(parser->problem, "expected ':'") ||
                             strstr(parser->problem, "end of stream") ||
                             strstr(parser->problem, "expected ','");
  size_t line = began_earlier ? parser->context_mark.line : parser->problem_mark.line;
  if (parser->error == YAML_READER_ERROR)
    for (size_t i = 0; i < parser->problem_offset && reader->text[i]; i++)
      line += reader->text[i] == '\n';
  TextLine faulty = {reader->text, 1};
  while ((size_t)faulty.number <= line) faulty = text_next_line(faulty);
  const char *shown = faulty.text + strspn(faulty.text, " \t");
  char problem[MESSAGE_SIZE / 2];
  snprintf(problem, sizeof problem, "not valid YAML (%s) in '%.*s'", parser->problem,
           text_excerpt(shown, strcspn(shown, "\n")), shown);
  return refuse_at(reader, line, problem, syntax_remedy(parser->problem, faulty.text));
}

static Status next_event(Reader *reader) {
  yaml_event_delete(&reader->event);
  return yaml_parser_parse(&reader->parser, &reader->event) ? STATUS_OK : refuse_syntax(reader);
}

static Status check_scalar(const Reader *reader) {
  const yaml_event_t *event = &reader->event;
  if (event->type != YAML_SCALAR_EVENT)
    return refuse_at(reader, event->start_mark.line, "a key must be plain text",
                     "write 'key: value'");
  if (memchr(event->data.scalar.value, 0, event->data.scalar.length))
    return refuse_at(reader, event->start_mark.line, "a text holds a zero character",
                     "write a path with / instead of \\");
  return STATUS_OK;
}

static Status read_scalar(Reader *reader, Value *value, bool in_brackets) {
  TRY(check_scalar(reader));
  const bool plain = reader->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
  const char *text = (const char *)reader->event.data.scalar.value;
  const char *tag = (const char *)reader->event.data.scalar.tag;
  if (tag && !strstr(tag, "yaml.org"))
    REFUSE(reader->document, value, "YAML takes a leading ! for a tag; put the value in quotes");
  if (plain && in_brackets && plain_text_is_cut(text))
    REFUSE(reader->document, value,
           "'%.*s' is cut short, because a comma ends a value inside {...} or [...]; put the "
           "formula in quotes",
           text_excerpt(text, strlen(text)), text);
  if (plain && plain_text_is_null(text)) return STATUS_OK;
  return document_assign(reader->document, value, text);
}

/* document_add bounds the depth of this recursion and of read_value's. */
static Status copy_value(Document *document, const Value *source, Value *copy) {
  if (source->kind == VALUE_TEXT) return document_assign(document, copy, source->text);
  copy->kind = source->kind;
  EACH (child, source) {
    Value *added;
    TRY(document_add(document, copy, child->key, copy->origin, copy->line, &added));
    TRY(copy_value(document, child, added));
  }
  return STATUS_OK;
}

static Status read_alias(const Reader *reader, Value *value) {
  const char *name = (const char *)reader->event.data.alias.anchor;
  for (const Anchor *anchor = reader->anchors; anchor; anchor = anchor->older)
    if (!strcmp(anchor->name, name)) return copy_value(reader->document, anchor->value, value);
  REFUSE(reader->document, value, "the alias *%.*s names no finished value; put &NAME before one",
         text_excerpt(name, strlen(name)), name);
}

static Status read_value(Reader *reader, Value *value, bool in_brackets);

static Status read_children(Reader *reader, Value *value, ValueKind kind, bool in_brackets) {
  const yaml_event_t *event = &reader->event;
  value->kind = kind;
  TRY(next_event(reader));
  while (event->type != YAML_MAPPING_END_EVENT && event->type != YAML_SEQUENCE_END_EVENT) {
    if (kind == VALUE_MAPPING) TRY(check_scalar(reader));
    const char *key = kind == VALUE_MAPPING ? (const char *)event->data.scalar.value : NULL;
    Value *child;
    TRY(document_add(reader->document, value, key, value->origin, (int)event->start_mark.line + 1,
                     &child));
    if (key) TRY(next_event(reader));
    TRY(read_value(reader, child, in_brackets));
    TRY(next_event(reader));
  }
  return STATUS_OK;
}

/* An anchor counts only once its value is complete, so no value can hold itself. */
static Status read_value(Reader *reader, Value *value, bool in_brackets) {
  const yaml_event_t *event = &reader->event;
  if (event->type == YAML_ALIAS_EVENT) return read_alias(reader, value);
  const bool scalar = event->type == YAML_SCALAR_EVENT;
  const bool list = event->type == YAML_SEQUENCE_START_EVENT;
  const char *label = (const char *)(scalar ? event->data.scalar.anchor
                                     : list ? event->data.sequence_start.anchor
                                            : event->data.mapping_start.anchor);
  char *name = NULL;
  if (label) TRY(document_keep(reader->document, label, strlen(label), &name));
  if (scalar)
    TRY(read_scalar(reader, value, in_brackets));
  else if (list)
    TRY(read_children(reader, value, VALUE_LIST,
                      event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE));
  else
    TRY(read_children(reader, value, VALUE_MAPPING,
                      event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE));
  if (!name) return STATUS_OK;
  Anchor *anchor;
  ALLOCATE(reader->document->pool, anchor, 1);
  *anchor = (Anchor){name, value, reader->anchors};
  reader->anchors = anchor;
  return STATUS_OK;
}

Status document_read(Document *document, const char *text, Value *value) {
  Reader reader = {.document = document, .top = value};
  SCRATCH(scratch);
  char *tidy;
  TRY(pool_format(&scratch, &tidy, "%s", text));
  yaml_tidy(tidy);
  reader.text = tidy;
  if (!yaml_parser_initialize(&reader.parser))
    FAIL(STATUS_SYSTEM, "out of memory reading the case");
  TRY(pool_defer(&scratch, release_reader, &reader));
  yaml_parser_set_input_string(&reader.parser, (const unsigned char *)reader.text,
                               strlen(reader.text));
  const yaml_event_t *event = &reader.event;
  while (event->type != YAML_STREAM_END_EVENT) {
    const bool starts = event->type == YAML_DOCUMENT_START_EVENT;
    TRY(next_event(&reader));
    if (!starts || (event->type == YAML_SCALAR_EVENT && !event->data.scalar.length)) continue;
    if (value->kind != VALUE_NULL)
      return refuse_at(&reader, event->start_mark.line, "a second YAML document starts here",
                       "remove the line '---' before it");
    TRY(read_value(&reader, value, false));
  }
  return STATUS_OK;
}
