/* A document from and to YAML. */
#ifndef HJDG_CASE_YAML_H
#define HJDG_CASE_YAML_H

#include "case/document.h"

#include <string.h>
#include <strings.h>

static inline bool plain_text_is_null(const char *text) {
  return !*text || !strcmp(text, "~") || !strcasecmp(text, "null");
}

/* Whether it leaves a round bracket open, as a formula does that a comma has cut. */
static inline bool plain_text_is_cut(const char *text) {
  int open = 0;
  for (; *text; text++) open += (*text == '(') - (*text == ')');
  return open > 0;
}

/* Reads decoded text into `value`, a null value whose origin its contents inherit. */
Status document_read(Document *document, const char *text, Value *value);

Status document_write(Pool *pool, const Document *document, char **text);

#endif
