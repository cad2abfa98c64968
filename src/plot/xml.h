/* Reads the tags of VTK's XML files, through Expat. */
#ifndef HJDG_PLOT_XML_H
#define HJDG_PLOT_XML_H

#include "base/file.h"

/* `attributes` holds names and values in turn, and ends with NULL. */
typedef Status XmlVisitor(void *context, const char *tag, const char **attributes);

/* Visits each opening tag, up to <AppendedData>, after which the file is no longer XML. `*end` is
 * the offset after that tag, or 0 if there is none. */
Status xml_read(const char *path, Bytes bytes, XmlVisitor *visit, void *context, size_t *end);

/* "" if it is absent. */
const char *xml_attribute(const char **attributes, const char *name);

/* NAN if it is absent, or no number. */
double xml_number(const char **attributes, const char *name);

#endif
