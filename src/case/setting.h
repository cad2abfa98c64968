/* Changes to a case from the command line. */
#ifndef HJDG_CASE_SETTING_H
#define HJDG_CASE_SETTING_H

#include "case/document.h"

/* Applies KEY=VALUE. The value is YAML if it starts with a bracket or a quote, and else plain text;
 * `null` removes the key. */
Status document_set(Document *document, const char *setting);

#endif
