/* GPX 1.0 and 1.1: each track and route is a line, and each waypoint a point. */
#include "api/map/vector/coordinates.h"
#include "api/map/vector/features.h"
#include "api/map/vector/fixes.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/xml.h"
#include "api/text.h"

enum { MOST_SEGMENTS = 1000 }; /* of one track, which is measured again for each */

typedef struct {
    sketch *drawn;
    bool in_feature, in_vertex, has_line;
    size_t segments;
    fix_list fixes;
} gpx_walk;

static bool is_feature(span name) {
    return text_is(name, "trk") || text_is(name, "rte") || text_is(name, "wpt");
}

static bool is_vertex(span name) { return text_is(name, "trkpt") || text_is(name, "rtept"); }

/* A logger starts a new segment after each pause, so a line that is still open goes on. */
static bool open_segment(gpx_walk *walk) {
    sketch *drawn = walk->drawn;
    if (++walk->segments > MOST_SEGMENTS)
        return refuse_size(drawn->in, MOST_SEGMENTS,
                           "has a track of too many segments; the limit is %d.", MOST_SEGMENTS);
    if (walk->has_line)
        walk->has_line = !line_is_closed(sketch_line_at(drawn, drawn->ring_count - 1), false);
    return walk->has_line || fixes_drop_poor(&walk->fixes, drawn);
}

static bool open_element(void *context, span name, const char **attributes) {
    gpx_walk *walk = context;
    sketch *drawn = walk->drawn;
    walk->in_feature |= is_feature(name);
    if (text_is(name, "trkseg") && !open_segment(walk)) return false;
    if (!is_vertex(name) && !text_is(name, "wpt")) return true;
    oarp_point at;
    if (!read_place(drawn->in, xml_attribute(attributes, "lat"), xml_attribute(attributes, "lon"),
                    &at))
        return false;
    walk->in_vertex = is_vertex(name);
    if (!walk->in_vertex) {
        sketch_add_mark(drawn, at);
        return true;
    }
    if (!walk->has_line && !sketch_begin_ring(drawn, RING_LINE)) return false;
    walk->has_line = true;
    return sketch_add_point(drawn, at);
}

static bool close_element(void *context, span name, span text) {
    gpx_walk *walk = context;
    if (is_feature(name)) {
        if (!fixes_drop_poor(&walk->fixes, walk->drawn)) return false;
        *walk = (gpx_walk){.drawn = walk->drawn};
        return sketch_end_feature(walk->drawn);
    }
    if (is_vertex(name)) walk->in_vertex = false;
    if (walk->in_vertex && walk->has_line) fixes_note(&walk->fixes, walk->drawn, name, text);
    if (walk->in_feature && !walk->in_vertex) sketch_label(walk->drawn, name, text);
    return true;
}

bool gpx_read(sketch *drawn, span text) {
    set_format(drawn->in, "gpx");
    drawn->source.units = UNITS_DEGREES;
    gpx_walk walk = {.drawn = drawn};
    bool done = xml_parse(drawn->in, text, (xml_reader){&walk, open_element, close_element});
    buffer_free(&walk.fixes.qualities);
    return done;
}
