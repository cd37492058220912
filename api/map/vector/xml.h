/* expat behind guards. Prefixes are dropped unread, as many files use ones that they never declare.
 */
#ifndef OARP_API_MAP_VECTOR_XML_H
#define OARP_API_MAP_VECTOR_XML_H

#include "api/map/reading.h"

/* Either stops the walk by refusing. At most MAX_NESTING elements are open. `text` is what follows
 * the element's last child, and may be changed in place. */
typedef struct {
    void *context;
    bool (*open)(void *context, span name, const char **attributes);
    bool (*close)(void *context, span name, span text);
} xml_reader;

bool xml_parse(reading *in, span text, xml_reader reader);

span xml_local_name(const char *name);

/* Empty if it is not there. */
span xml_attribute(const char **attributes, const char *name);

/* The name of the outermost element, found without parsing. */
span xml_root(span text);

#endif
