#include "api/map/vector/xml.h"

#include <expat.h>
#include <string.h>

#include "api/text.h"

typedef struct {
    reading *in;
    xml_reader reader;
    XML_Parser parser;
    bool failed;
    size_t depth;
    buffer text;
} xml_walk;

span xml_local_name(const char *name) {
    const char *colon = strrchr(name, ':');
    return text_span(colon ? colon + 1 : name);
}

span xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (text_is(text_span(attributes[0]), name)) return text_trim(text_span(attributes[1]));
    return text_span("");
}

span xml_root(span text) {
    for (text_take_until(&text, "<"); text_starts(text, "?") || text_starts(text, "!");
         text_take_until(&text, "<"))
        if (text_starts(text, "!--"))
            while (text.size > 0 && !text_starts(text, "-->")) text = text_from(text, 1);
    span name = text_take_until(&text, " \t\r\n/>");
    span prefix = text_take_until(&name, ":");
    return name.size > 0 ? name : prefix;
}

static void stop(xml_walk *walk) {
    walk->failed = true;
    XML_StopParser(walk->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes) {
    xml_walk *walk = context;
    if (walk->failed) return;
    walk->text.size = 0;
    if (walk->depth++ == MAX_NESTING
            ? !refuse_nesting(walk->in)
            : !walk->reader.open(walk->reader.context, xml_local_name(name), attributes))
        stop(walk);
}

static void on_end(void *context, const char *name) {
    xml_walk *walk = context;
    if (walk->failed) return;
    walk->depth--;
    span text = walk->text.size > 0 ? buffer_span(&walk->text) : text_span("");
    if (walk->text.failed ? !problem_no_memory(walk->in->fault)
                          : !walk->reader.close(walk->reader.context, xml_local_name(name), text))
        stop(walk);
    walk->text.size = 0;
}

static void on_text(void *context, const char *text, int size) {
    buffer_append(&((xml_walk *)context)->text, text, (size_t)size);
}

/* Entities can blow a small file up, and no map needs them. */
static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int has_declarations) {
    (void)name;
    (void)system;
    (void)public;
    xml_walk *walk = context;
    if (!has_declarations) return;
    refuse(walk->in, "has a DOCTYPE with declarations of its own. Remove it.");
    stop(walk);
}

bool xml_parse(reading *in, span text, xml_reader reader) {
    text = text_trim(text);
    if (text.size > MAX_UNPACKED_BYTES)
        return refuse_size(in, MAX_UNPACKED_BYTES, "is over the limit of %d MiB.",
                           MAX_UNPACKED_BYTES >> 20);
    /* The text is UTF-8 by now, whatever its declaration says. */
    xml_walk walk = {.in = in, .reader = reader, .parser = XML_ParserCreate("UTF-8")};
    if (!walk.parser) return problem_no_memory(in->fault);
    XML_SetUserData(walk.parser, &walk);
    XML_SetElementHandler(walk.parser, on_start, on_end);
    XML_SetCharacterDataHandler(walk.parser, on_text);
    XML_SetStartDoctypeDeclHandler(walk.parser, on_doctype);
    bool done = XML_Parse(walk.parser, text.data, (int)text.size, XML_TRUE) == XML_STATUS_OK;
    if (!done && !walk.failed)
        refuse(in, "is not well-formed XML at line %lu: %s.", XML_GetCurrentLineNumber(walk.parser),
               XML_ErrorString(XML_GetErrorCode(walk.parser)));
    XML_ParserFree(walk.parser);
    buffer_free(&walk.text);
    return done;
}
