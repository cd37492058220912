#include "api/map/raster/description.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

#include "api/text.h"

#define NO_BREAK_SPACE "\xC2\xA0" /* as pasted from a web page */

typedef enum { IMAGE, RESOLUTION, ORIGIN, NEGATE, FREE, OCCUPIED, MODE, KEY_COUNT } key;

static const char *const key_names[KEY_COUNT] = {
    "image", "resolution", "origin", "negate", "free_thresh", "occupied_thresh", "mode"};

typedef struct {
    reading *in;
    description *read;
    size_t depth;
    bool in_value; /* of an entry at the top level */
    key current;   /* KEY_COUNT for a key that means nothing to us */
    bool seen[KEY_COUNT];
    size_t origin_count;
} yaml_walk;

static bool refuse_value(yaml_walk *walk, span value, const char *expected) {
    return refuse(walk->in, "gives \"%.*s\" as %s; that must be %s.", text_quoted(value),
                  value.data, key_names[walk->current], expected);
}

static bool refuse_origin(yaml_walk *walk) {
    return refuse(walk->in, "must give origin as three numbers, [x, y, yaw], with a dot as the "
                            "decimal mark.");
}

static bool read_origin_item(yaml_walk *walk, span value) {
    description *read = walk->read;
    double *items[] = {&read->origin.x, &read->origin.y, &read->yaw};
    if (walk->origin_count == 3) return refuse_origin(walk);
    double *item = items[walk->origin_count++];
    /* ROS 1's saver writes this for a map whose orientation was never set. */
    if (item == &read->yaw && (text_is(value, "nan") || text_is(value, "-nan"))) {
        warn_of(walk->in, "assumed_defaults", NO_FACTS,
                "gives nan as the yaw of its origin; 0 was taken.");
        return true;
    }
    return text_number(value, item) || refuse_value(walk, value, "a list of numbers");
}

static bool read_threshold(yaml_walk *walk, span value, double *threshold) {
    return (text_number(value, threshold) && *threshold >= 0 && *threshold <= 1) ||
           refuse_value(walk, value, "a number from 0 to 1, such as 0.65");
}

static bool read_negate(yaml_walk *walk, span value) {
    double number = -1;
    if (text_is(value, "true") || text_is(value, "yes") || text_is(value, "on")) number = 1;
    if (text_is(value, "false") || text_is(value, "no") || text_is(value, "off")) number = 0;
    text_number(value, &number);
    walk->read->negate = number == 1;
    return number == 0 || number == 1 || refuse_value(walk, value, "0, 1, true or false");
}

static bool read_mode(yaml_walk *walk, span value) {
    if (text_is(value, "scale")) walk->read->mode = MODE_SCALE;
    if (text_is(value, "raw")) walk->read->mode = MODE_RAW;
    return walk->read->mode != MODE_TRINARY || text_is(value, "trinary") ||
           refuse_value(walk, value, "trinary, scale or raw");
}

static bool read_value(yaml_walk *walk, span value) {
    description *read = walk->read;
    switch (walk->current) {
    case IMAGE: text_copy(read->image, sizeof read->image, path_base(value)); return true;
    case RESOLUTION:
        return (text_number(value, &read->resolution) && read->resolution > 0) ||
               refuse_value(walk, value, "the metres that a pixel spans, such as 0.05");
    case ORIGIN: return refuse_origin(walk);
    case NEGATE: return read_negate(walk, value);
    case FREE: return read_threshold(walk, value, &read->free_threshold);
    case OCCUPIED: return read_threshold(walk, value, &read->occupied_threshold);
    case MODE: return read_mode(walk, value);
    default: return true;
    }
}

static bool read_key(yaml_walk *walk, span name) {
    key found = IMAGE;
    while (found < KEY_COUNT && !text_is(name, key_names[found])) found++;
    walk->current = found;
    if (found == KEY_COUNT) return true;
    if (walk->seen[found]) return refuse(walk->in, "gives %s twice. Keep one.", key_names[found]);
    walk->seen[found] = true;
    return true;
}

static bool on_scalar(yaml_walk *walk, span value) {
    if (walk->depth == 0) return true;
    if (walk->depth > 1) return walk->current != ORIGIN || read_origin_item(walk, value);
    walk->in_value = !walk->in_value;
    return walk->in_value ? read_key(walk, value) : read_value(walk, value);
}

static bool on_opening(yaml_walk *walk, bool mapping) {
    if (++walk->depth > MAX_NESTING) return refuse_nesting(walk->in);
    if (walk->depth == 1 && mapping) return true;
    if (!walk->in_value) return refuse(walk->in, "must be lines of the form key: value.");
    if (walk->current == ORIGIN) return (walk->depth == 2 && !mapping) || refuse_origin(walk);
    return walk->current == KEY_COUNT ||
           refuse(walk->in, "must give %s as one value, not a list.", key_names[walk->current]);
}

static bool on_event(yaml_walk *walk, const yaml_event_t *event) {
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return on_scalar(walk, text_trim((span){(const char *)event->data.scalar.value,
                                                event->data.scalar.length}));
    case YAML_MAPPING_START_EVENT: return on_opening(walk, true);
    case YAML_SEQUENCE_START_EVENT: return on_opening(walk, false);
    case YAML_MAPPING_END_EVENT:
    case YAML_SEQUENCE_END_EVENT:
        if (--walk->depth == 1) walk->in_value = false;
        return true;
    case YAML_ALIAS_EVENT: return refuse(walk->in, "uses a YAML alias. Write the value out.");
    default: return true;
    }
}

static bool refuse_syntax(reading *in, const yaml_parser_t *parser, span yaml) {
    if (parser->error == YAML_MEMORY_ERROR) return problem_no_memory(in->fault);
    bool one_line = !text_contains(yaml, "\n") && !text_contains(yaml, "\r");
    return refuse(in, "is not valid YAML at line %zu: %s.%s", parser->problem_mark.line + 1,
                  parser->problem,
                  one_line ? " It has no line breaks; with curl, use -F, not -d." : "");
}

static bool walk_events(yaml_walk *walk, span yaml) {
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) return problem_no_memory(walk->in->fault);
    yaml_parser_set_input_string(&parser, (const unsigned char *)yaml.data, yaml.size);
    bool done = true;
    for (bool ended = false; done && !ended;) {
        yaml_event_t event;
        done = yaml_parser_parse(&parser, &event) ? on_event(walk, &event)
                                                  : refuse_syntax(walk->in, &parser, yaml);
        ended = event.type == YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    return done;
}

/* Whether the text after a backslash is \xE9 or \u00E9, as YAML writers spell letters. */
static bool escapes_letter(span text) {
    if (text.size == 0 || (text.data[0] != 'x' && text.data[0] != 'u')) return false;
    size_t end = text.data[0] == 'x' ? 3 : 5;
    for (size_t i = 1; i < end; i++)
        if (i >= text.size || !isxdigit((unsigned char)text.data[i])) return false;
    return true;
}

/* YAML forbids tabs as indentation, and reads a quoted Windows path as escapes. */
static void tidy(span yaml, buffer *out) {
    buffer_append(out, yaml.data, yaml.size);
    for (size_t i = 0; i < out->size; i++) {
        if (yaml.data[i] == '\t') out->data[i] = ' ';
        if (text_starts(text_from(yaml, i), NO_BREAK_SPACE)) memset(out->data + i, ' ', 2);
        if (yaml.data[i] == '\\' && !escapes_letter(text_from(yaml, i + 1))) out->data[i] = '/';
    }
    if (out->size > 0 && text_starts(yaml, "%YAML:")) out->data[0] = '#'; /* OpenCV's first line */
}

static bool check_whole(yaml_walk *walk) {
    description *read = walk->read;
    read->has_origin = walk->seen[ORIGIN];
    if (!read->image[0]) return refuse(walk->in, "names no image. Add a line like image: map.pgm.");
    if (read->has_origin && walk->origin_count < 2) return refuse_origin(walk);
    if (read->mode == MODE_RAW) {
        if (read->negate)
            warn_of(walk->in, "negate_ignored", NO_FACTS,
                    "sets negate in raw mode. ROS 1 obeys that; Nav2 does not, nor was it here.");
        return true;
    }
    if (read->free_threshold > read->occupied_threshold)
        return refuse(walk->in, "has free_thresh %g above occupied_thresh %g. Swap them.",
                      read->free_threshold, read->occupied_threshold);
    if (!walk->seen[FREE] || !walk->seen[OCCUPIED])
        warn_of(walk->in, "assumed_defaults",
                FACTS(NULL, NULL, {"free_thresh", read->free_threshold},
                      {"occupied_thresh", read->occupied_threshold}),
                "lacks a threshold; free_thresh was taken as %g and occupied_thresh as %g.",
                read->free_threshold, read->occupied_threshold);
    return true;
}

bool description_read(reading *in, span yaml, description *read) {
    if (yaml.size > MAX_YAML_BYTES)
        return refuse_size(in, MAX_YAML_BYTES,
                           "has %zu bytes; the limit for a map's YAML file is %d.", yaml.size,
                           MAX_YAML_BYTES);
    *read = description_default();
    yaml_walk walk = {.in = in, .read = read, .current = KEY_COUNT};
    buffer text = {0};
    tidy(yaml, &text);
    bool done = text.failed ? problem_no_memory(in->fault) : walk_events(&walk, buffer_span(&text));
    buffer_free(&text);
    return done && check_whole(&walk);
}
