#include "plot/xml.h"

#include "plot/damage.h"

#include <expat.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { CHUNK_BYTES = 4096 };

typedef struct {
  XML_Parser parser;
  XmlVisitor *visit;
  void *context;
  Status status;
  size_t end;
} Reader;

static void open_tag(void *context, const char *tag, const char **attributes) {
  Reader *reader = context;
  if (strcmp(tag, "AppendedData") == 0)
    reader->end = XML_GetCurrentByteIndex(reader->parser) + XML_GetCurrentByteCount(reader->parser);
  else
    reader->status = reader->visit(reader->context, tag, attributes);
  if (reader->end > 0 || reader->status != STATUS_OK) XML_StopParser(reader->parser, XML_FALSE);
}

static void free_parser(void *parser) { XML_ParserFree(parser); }

Status xml_read(const char *path, Bytes bytes, XmlVisitor *visit, void *context, size_t *end) {
  SCRATCH(scratch);
  Reader reader = {.parser = XML_ParserCreate(NULL), .visit = visit, .context = context};
  if (!reader.parser) FAIL(STATUS_SYSTEM, "%s: out of memory", path);
  TRY(pool_defer(&scratch, free_parser, reader.parser));
  XML_SetUserData(reader.parser, &reader);
  XML_SetStartElementHandler(reader.parser, open_tag);
  bool parsed = true, last = false;
  for (size_t done = 0; parsed && !last; done += CHUNK_BYTES) {
    last = bytes.size - done <= CHUNK_BYTES;
    parsed = XML_Parse(reader.parser, bytes.data + done,
                       last ? (int)(bytes.size - done) : CHUNK_BYTES, last) == XML_STATUS_OK;
  }
  TRY(reader.status);
  if (!parsed && reader.end == 0)
    DAMAGED(path, "%s in line %lu", XML_ErrorString(XML_GetErrorCode(reader.parser)),
            (unsigned long)XML_GetCurrentLineNumber(reader.parser));
  *end = reader.end;
  return STATUS_OK;
}

const char *xml_attribute(const char **attributes, const char *name) {
  for (; *attributes; attributes += 2)
    if (strcmp(attributes[0], name) == 0) return attributes[1];
  return "";
}

double xml_number(const char **attributes, const char *name) {
  const char *text = xml_attribute(attributes, name);
  char *end;
  const double value = strtod(text, &end);
  return end == text || *end ? NAN : value;
}
