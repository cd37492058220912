/* KML, and GML 2 and 3. They nest their polygons alike, so one walk serves both. */
#include <stdlib.h>
#include <string.h>

#include "api/map/vector/agopengps.h"
#include "api/map/vector/coordinates.h"
#include "api/map/vector/features.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/xml.h"
#include "api/text.h"

typedef enum {
    OTHER,
    FOLDER,
    MEMBERS,
    FEATURE,
    NETWORK_LINK,
    LINK,
    LINE,
    TRACK_POINT,
    POLYGON,
    OUTER,
    INNER,
    RING,
    TUPLES,
    NUMBERS,
    ENVELOPE,
    UNSUPPORTED
} element_kind;

enum { KEY_SIZE = 32, SRS_SIZE = 128 };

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
    const file_list *files;
    bool kml, has_outline, link_found;
    element open[MAX_NESTING + 1];
    verdict groups[MAX_NESTING]; /* to return to, after each open folder or feature */
    size_t depth;
    char marks[3]; /* a GML file's own decimal mark, and separators of numbers and of points */
    char default_srs[SRS_SIZE], line_srs[SRS_SIZE];
    agopengps_field field;
} markup_walk;

static element_kind kind_of(span name) {
    static const struct {
        const char *name;
        element_kind kind;
    } kinds[] = {
        {"Placemark", FEATURE},
        {"Folder", FOLDER},
        {"featureMember", MEMBERS},
        {"featureMembers", MEMBERS},
        {"member", MEMBERS},
        {"NetworkLink", NETWORK_LINK},
        {"Link", LINK},
        {"LineString", LINE},
        {"Curve", LINE},
        {"Track", LINE},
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

static bool read_attributes(markup_walk *walk, element *opened, const char **attributes) {
    static const char *const mark_names[] = {"decimal", "cs", "ts"};
    memcpy(walk->marks, "., ", sizeof walk->marks);
    for (; *attributes; attributes += 2) {
        span name = xml_local_name(attributes[0]);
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

/* A URN or an /def/crs/ URL promises the authority's axis order. The older forms have east first.
 */
static bool note_system(markup_walk *walk, const char *srs) {
    span name = text_span(srs[0] ? srs : walk->default_srs);
    if (name.size == 0) return true;
    bool official = (text_starts(name, "urn:") || text_contains(name, "/def/crs/")) &&
                    !text_contains(name, "CRS84");
    sketch *drawn = walk->drawn;
    if (drawn->source.crs[0] && official != drawn->source.official_order)
        return refuse(drawn->in, "mixes two orders of axes. Save it in one system.");
    drawn->source.official_order = official;
    return sketch_name_crs(drawn, name);
}

/* The system of lines and points matters only if they are of use. */
static bool end_feature(markup_walk *walk) {
    sketch *drawn = walk->drawn;
    size_t first = drawn->first_ring;
    if (walk->kml) agopengps_judge(&walk->field, drawn);
    if (!sketch_end_feature(drawn)) return false;
    bool lines =
        drawn->ring_count > first && sketch_rings(drawn)[drawn->ring_count - 1].kind >= RING_LINE;
    return !lines || note_system(walk, walk->line_srs);
}

static bool is_uploaded(const markup_walk *walk, span link) {
    for (size_t i = 0; i < walk->files->count; i++) {
        char name[MAP_NAME_SIZE];
        text_copy(name, sizeof name, path_base(text_span(walk->files->items[i].path)));
        if (name[0] && text_is(path_base(text_trim(link)), name)) return true;
    }
    return false;
}

static bool open_ring(markup_walk *walk, element *ring) {
    bool hole = ring->boundary == INNER;
    if (ring->boundary == OTHER || ring->in_ring || (hole && !walk->has_outline))
        return refuse(walk->drawn->in, "has a polygon whose rings are out of place. It needs an "
                                       "outer boundary, and then its inner ones.");
    ring->in_ring = walk->has_outline = true;
    return sketch_begin_ring(walk->drawn, hole ? RING_HOLE : RING_OUTLINE);
}

static bool open_geometry(markup_walk *walk, element *opened, span name) {
    element_kind kind = opened->kind;
    if (kind == POLYGON && !opened->in_ring) {
        opened->in_polygon = true;
        walk->has_outline = false;
    }
    if (!opened->in_polygon && !opened->in_ring && (kind == LINE || kind == RING)) {
        opened->in_ring = true;
        return sketch_begin_ring(walk->drawn, RING_LINE);
    }
    if (!opened->in_polygon) return true;
    if (kind == OUTER || kind == INNER) opened->boundary = kind;
    if (kind == UNSUPPORTED)
        return refuse(walk->drawn->in,
                      "has a polygon that uses <%.*s>. Export it as GeoJSON, with straight edges.",
                      text_quoted(name), name.data);
    return kind != RING || open_ring(walk, opened);
}

/* In GML a feature's element is named after its layer. In KML the outermost document is named
 * after the file, and so is no layer. */
static bool open_group(markup_walk *walk, element *opened, span name) {
    const element *parent = opened - 1;
    if (text_is(name, "Document") && walk->depth > 2) opened->kind = FOLDER;
    if (parent->kind == MEMBERS && opened->kind == OTHER) opened->kind = FEATURE;
    if (opened->kind != FEATURE && opened->kind != FOLDER) return true;
    if (opened->in_ring || opened->in_polygon)
        return refuse(walk->drawn->in, "has <%.*s> inside a line or a polygon.", text_quoted(name),
                      name.data);
    if (!end_feature(walk)) return false;
    walk->groups[walk->depth - 1] = walk->drawn->group;
    opened->in_feature = opened->kind == FEATURE;
    if (parent->kind == MEMBERS) sketch_enter_group(walk->drawn, BY_LAYER, name);
    return true;
}

static bool open_element(void *context, span name, const char **attributes) {
    markup_walk *walk = context;
    element *opened = &walk->open[walk->depth + 1];
    *opened = walk->open[walk->depth++];
    opened->kind = kind_of(name);
    if (!text_is(name, "value")) text_copy(opened->key, KEY_SIZE, name);
    if (text_is(name, "kml") || text_is(name, "Placemark")) walk->kml = true;
    if (text_is(name, "coord") && walk->kml && !opened->in_polygon) opened->kind = TRACK_POINT;
    if (opened->kind == NETWORK_LINK) walk->link_found = false;
    if (!read_attributes(walk, opened, attributes) || !open_group(walk, opened, name)) return false;
    if (opened->kind == ENVELOPE) opened->in_envelope = true;
    return opened->in_envelope || open_geometry(walk, opened, name);
}

static void use_usual_marks(const markup_walk *walk, span text) {
    if (memcmp(walk->marks, "., ", sizeof walk->marks) == 0) return;
    text = text_trim(text);
    for (char *c = (char *)text.data; c < text.data + text.size; c++) {
        const char *mark = memchr(walk->marks, *c, sizeof walk->marks);
        if (mark) *c = "., "[mark - walk->marks];
    }
}

static bool close_coordinates(markup_walk *walk, const element *closed, span text) {
    sketch *drawn = walk->drawn;
    if (closed->in_envelope || text.size == 0) return true;
    if (closed->in_polygon && !closed->in_ring)
        return refuse(drawn->in, "has a polygon with coordinates outside any LinearRing.");
    use_usual_marks(walk, text);
    buffer list = {0};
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
    if (!closed->in_polygon) memcpy(walk->line_srs, closed->srs, SRS_SIZE);
    return done && (!closed->in_polygon || note_system(walk, closed->srs));
}

static bool close_element(void *context, span name, span text) {
    markup_walk *walk = context;
    const element *closed = &walk->open[walk->depth--], *parent = closed - 1;
    if (closed->kind == TUPLES || closed->kind == NUMBERS || closed->kind == TRACK_POINT)
        return close_coordinates(walk, closed, text);
    if (closed->kind == FEATURE || closed->kind == FOLDER) {
        bool done = end_feature(walk);
        sketch_return_to_group(walk->drawn, &walk->groups[walk->depth]);
        return done;
    }
    if (parent->kind == LINK && text_is(name, "href")) walk->link_found = is_uploaded(walk, text);
    if (closed->kind == NETWORK_LINK && !walk->link_found)
        warn_of(walk->drawn->in, "file_ignored", NO_FACTS,
                "links to another document, which was not read.");
    if (parent->kind == FOLDER && text_is(name, "name"))
        sketch_enter_group(walk->drawn, BY_LAYER, text);
    else if (closed->in_feature)
        sketch_label(walk->drawn, text_span(closed->key), text);
    return true;
}

bool kml_or_gml_read(sketch *drawn, const file_list *files, span text) {
    markup_walk *walk = calloc(1, sizeof *walk);
    if (!walk) return problem_no_memory(drawn->in->fault);
    walk->drawn = drawn;
    walk->files = files;
    bool done = xml_parse(drawn->in, text, (xml_reader){walk, open_element, close_element}) &&
                end_feature(walk);
    bool kml = walk->kml;
    free(walk);
    set_format(drawn->in, kml ? "kml" : "gml");
    drawn->source.units = kml ? UNITS_DEGREES : UNITS_UNSTATED;
    if (done && !kml && drawn->ring_count == 0 && !drawn->has_points && !drawn->has_lines &&
        !drawn->levels)
        return refuse(drawn->in, "is XML with no KML or GML polygon. Export the area as one of "
                                 "those, or as GeoJSON.");
    return done;
}
