/* KML, and GML 2 and 3, through expat. They nest their polygons alike, so one walk serves both.
 * Prefixes are dropped unread, as many files use ones that they never declare. */
#include <expat.h>
#include <string.h>

#include "api/map/vector/coordinates.h"
#include "api/map/vector/formats.h"
#include "api/text.h"

typedef enum {
    OTHER,
    FEATURE,
    POLYGON,
    OUTER,
    INNER,
    RING,
    TUPLES,
    NUMBERS,
    ENVELOPE,
    UNSUPPORTED
} element_kind;

enum { KEY_SIZE = 16, SRS_SIZE = 128 };

/* All but the kind is handed down from the parent, unless the element sets it. */
typedef struct {
    element_kind kind, boundary;
    bool in_feature, in_polygon, in_ring, in_envelope;
    size_t dimension;
    char key[KEY_SIZE]; /* of the property that its text would be */
    char srs[SRS_SIZE];
} element;

typedef struct {
    sketch *drawn;
    XML_Parser parser;
    bool failed, kml, has_outline;
    element open[MAX_NESTING + 1];
    size_t depth;
    char marks[3]; /* a GML file's own decimal mark, and separators of numbers and of points */
    char default_srs[SRS_SIZE];
    buffer text;
} xml_walk;

static span local_name(const char *name) {
    const char *colon = strrchr(name, ':');
    return text_span(colon ? colon + 1 : name);
}

static element_kind kind_of(span name) {
    static const struct {
        const char *name;
        element_kind kind;
    } kinds[] = {
        {"Placemark", FEATURE},
        {"featureMember", FEATURE},
        {"member", FEATURE},
        {"Polygon", POLYGON},
        {"PolygonPatch", POLYGON},
        {"outerBoundaryIs", OUTER},
        {"exterior", OUTER},
        {"innerBoundaryIs", INNER},
        {"interior", INNER},
        {"LinearRing", RING},
        {"Ring", RING},
        {"coordinates", TUPLES},
        {"posList", NUMBERS},
        {"pos", NUMBERS},
        {"boundedBy", ENVELOPE},
        {"Arc", UNSUPPORTED},
        {"ArcString", UNSUPPORTED},
        {"ArcByCenterPoint", UNSUPPORTED},
        {"Circle", UNSUPPORTED},
        {"coord", UNSUPPORTED},
        {"CircleByCenterPoint", UNSUPPORTED},
        {"CubicSpline", UNSUPPORTED},
        {"OrientableCurve", UNSUPPORTED},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (text_is(name, kinds[i].name)) return kinds[i].kind;
    return OTHER;
}

static bool read_attributes(xml_walk *walk, element *opened, const char **attributes) {
    static const char *const mark_names[] = {"decimal", "cs", "ts"};
    memcpy(walk->marks, "., ", sizeof walk->marks);
    for (; *attributes; attributes += 2) {
        span name = local_name(attributes[0]);
        span value = text_span(attributes[1]);
        if (text_is(name, "srsName")) text_copy(opened->srs, SRS_SIZE, value);
        if (text_is(name, "name")) text_copy(opened->key, KEY_SIZE, value);
        if (text_is(name, "srsDimension") && (text_is(value, "2") || text_is(value, "3")))
            opened->dimension = (size_t)(value.data[0] - '0');
        for (size_t i = 0; i < 3; i++)
            if (text_is(name, mark_names[i]) && value.size == 1) walk->marks[i] = value.data[0];
        if (text_is(name, "href") && opened->in_polygon)
            return refuse(walk->drawn->in, "has a polygon with a part by reference. Resolve the "
                                           "links, or export it as GeoJSON.");
    }
    if (opened->in_envelope && !opened->in_feature)
        memcpy(walk->default_srs, opened->srs, SRS_SIZE);
    return true;
}

static bool open_ring(xml_walk *walk, element *ring) {
    bool hole = ring->boundary == INNER;
    if (ring->boundary == OTHER || ring->in_ring || (hole && !walk->has_outline))
        return refuse(walk->drawn->in, "has a polygon whose rings are out of place. It needs an "
                                       "outer boundary, and then its inner ones.");
    ring->in_ring = walk->has_outline = true;
    return sketch_begin_ring(walk->drawn, hole);
}

static bool open_element(xml_walk *walk, span name, const char **attributes) {
    reading *in = walk->drawn->in;
    if (walk->depth == MAX_NESTING)
        return refuse_size(in, "is nested too deeply; the limit is %d levels.", MAX_NESTING);
    element *opened = &walk->open[walk->depth + 1];
    *opened = walk->open[walk->depth++];
    opened->kind = kind_of(name);
    if (!text_is(name, "value")) text_copy(opened->key, KEY_SIZE, name);
    if (text_is(name, "kml") || text_is(name, "Placemark")) walk->kml = true;
    if (text_is(name, "NetworkLink"))
        warn_of(in, "file_ignored", "links to another document, which was not read.");
    walk->text.size = 0;
    if (!read_attributes(walk, opened, attributes)) return false;

    if (opened->kind == FEATURE) {
        opened->in_feature = true;
        sketch_begin_feature(walk->drawn, ROLE_WORK);
    }
    if (opened->kind == ENVELOPE) opened->in_envelope = true;
    if (opened->kind == POLYGON && !opened->in_envelope) {
        opened->in_polygon = true;
        walk->has_outline = false;
    }
    if (!opened->in_polygon) return true;
    if (opened->kind == OUTER || opened->kind == INNER) opened->boundary = opened->kind;
    if (opened->kind == UNSUPPORTED)
        return refuse(in,
                      "has a polygon that uses <%.*s>. Export it as GeoJSON, with straight edges.",
                      text_quoted(name), name.data);
    return opened->kind != RING || open_ring(walk, opened);
}

/* A URN or an /def/crs/ URL promises the authority's axis order. The older forms have east first.
 */
static bool note_system(xml_walk *walk, const element *closed) {
    span name = text_span(closed->srs[0] ? closed->srs : walk->default_srs);
    if (name.size == 0) return true;
    bool official = (text_starts(name, "urn:") || text_contains(name, "/def/crs/")) &&
                    !text_contains(name, "CRS84");
    sketch *drawn = walk->drawn;
    if (drawn->crs[0] && official != drawn->official_order)
        return refuse(drawn->in, "mixes two orders of axes. Save it in one system.");
    drawn->official_order = official;
    return sketch_name_crs(drawn, name);
}

static void use_usual_marks(xml_walk *walk) {
    if (memcmp(walk->marks, "., ", sizeof walk->marks) == 0) return;
    span text = text_trim(buffer_span(&walk->text));
    for (char *c = (char *)text.data; c < text.data + text.size; c++) {
        const char *mark = memchr(walk->marks, *c, sizeof walk->marks);
        if (mark) *c = "., "[mark - walk->marks];
    }
}

static bool close_coordinates(xml_walk *walk, const element *closed) {
    sketch *drawn = walk->drawn;
    if (closed->in_envelope || walk->text.size == 0) return true;
    if (closed->in_polygon && !closed->in_ring)
        return refuse(drawn->in, "has a polygon with coordinates outside any LinearRing.");
    use_usual_marks(walk);
    buffer list = {0};
    span text = buffer_span(&walk->text);
    bool done = closed->kind == TUPLES
                    ? read_tuples(drawn->in, text, &list)
                    : read_number_list(drawn->in, text, closed->dimension, &list);
    const oarp_point *points = (const void *)list.data;
    for (size_t i = 0; done && i < list.size / sizeof *points; i++) {
        if (closed->in_ring)
            done = sketch_add_point(drawn, points[i]);
        else
            sketch_add_mark(drawn, points[i]);
    }
    buffer_free(&list);
    return done && (!closed->in_ring || note_system(walk, closed));
}

static bool close_element(xml_walk *walk) {
    const element *closed = &walk->open[walk->depth--];
    bool done = !walk->text.failed || problem_no_memory(walk->drawn->in->fault);
    if (done && (closed->kind == TUPLES || closed->kind == NUMBERS))
        done = close_coordinates(walk, closed);
    else if (closed->kind == FEATURE)
        sketch_end_feature(walk->drawn);
    else if (closed->in_feature && walk->text.size > 0)
        sketch_label(walk->drawn, text_span(closed->key), buffer_span(&walk->text));
    walk->text.size = 0;
    return done;
}

static void stop(xml_walk *walk) {
    walk->failed = true;
    XML_StopParser(walk->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes) {
    xml_walk *walk = context;
    if (!walk->failed && !open_element(walk, local_name(name), attributes)) stop(walk);
}

static void on_end(void *context, const char *name) {
    (void)name;
    xml_walk *walk = context;
    if (!walk->failed && !close_element(walk)) stop(walk);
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
    refuse(walk->drawn->in, "has a DOCTYPE with declarations of its own. Remove it.");
    stop(walk);
}

static bool parse(xml_walk *walk, span text) {
    XML_SetUserData(walk->parser, walk);
    XML_SetElementHandler(walk->parser, on_start, on_end);
    XML_SetCharacterDataHandler(walk->parser, on_text);
    XML_SetStartDoctypeDeclHandler(walk->parser, on_doctype);
    if (text.size > MAX_UNPACKED_BYTES)
        return refuse_size(walk->drawn->in, "is over the limit of %d MiB.",
                           MAX_UNPACKED_BYTES >> 20);
    if (XML_Parse(walk->parser, text.data, (int)text.size, XML_TRUE) == XML_STATUS_OK) return true;
    return !walk->failed && refuse(walk->drawn->in, "is not well-formed XML at line %lu: %s.",
                                   XML_GetCurrentLineNumber(walk->parser),
                                   XML_ErrorString(XML_GetErrorCode(walk->parser)));
}

bool xml_read(sketch *drawn, span text) {
    /* The text is UTF-8 by now, whatever its declaration says. */
    xml_walk walk = {.drawn = drawn, .parser = XML_ParserCreate("UTF-8")};
    if (!walk.parser) return problem_no_memory(drawn->in->fault);
    bool done = parse(&walk, text_trim(text));
    XML_ParserFree(walk.parser);
    buffer_free(&walk.text);
    set_format(drawn->in, walk.kml ? "kml" : "gml");
    drawn->units = walk.kml ? UNITS_DEGREES : UNITS_UNSTATED;
    if (done && !walk.kml && drawn->ring_count == 0 && drawn->mark_total == 0)
        return refuse(drawn->in, "is XML with no KML or GML polygon. Export the area as one of "
                                 "those, or as GeoJSON.");
    return done;
}
