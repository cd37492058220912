/* WKT and EWKT. GEOS's own reader refuses unclosed rings, and takes NaN and trailing junk. */
#include "api/map/vector/wkt.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/map/vector/formats.h"
#include "api/text.h"

typedef struct {
    sketch *drawn;
    span whole, rest;
    size_t ordinates; /* of each point of this geometry; 0 until that is known */
    size_t depth;
} wkt;

static void skip_spaces(wkt *text) {
    while (text->rest.size > 0 && text_is_space(text->rest.data[0]))
        text->rest = text_from(text->rest, 1);
}

static bool take(wkt *text, const char *word) {
    skip_spaces(text);
    if (!text_starts(text->rest, word)) return false;
    text->rest = text_from(text->rest, strlen(word));
    return true;
}

static bool refuse_here(wkt *text, const char *expected) {
    skip_spaces(text);
    if (text->rest.size == 0)
        return refuse(text->drawn->in, "is WKT that is cut short: %s should follow.", expected);
    return refuse(text->drawn->in, "is not valid WKT at byte %zu: expected %s, found \"%.*s\".",
                  text->whole.size - text->rest.size + 1, expected, text_quoted(text->rest),
                  text->rest.data);
}

/* All points must have as many numbers as the first, or a lost comma would drop a corner. */
static bool take_point(wkt *text, oarp_point *point) {
    double numbers[4];
    size_t count = 0;
    skip_spaces(text);
    span start = text->rest;
    while (count < 4 && text_take_number(&text->rest, &numbers[count])) {
        count++;
        if (text->rest.size == 0 || !text_is_space(text->rest.data[0])) break;
        skip_spaces(text);
    }
    if (text->ordinates == 0 && count >= 2) text->ordinates = count;
    if (count >= 2 && count == text->ordinates) {
        *point = (oarp_point){numbers[0], numbers[1]};
        return true;
    }
    text->rest = start;
    return refuse_here(text, text->ordinates > 2 ? "a point with as many numbers as the others"
                                                 : "a point of two numbers, such as 1.5 2");
}

typedef bool (*item_reader)(wkt *text, size_t index);

static bool take_list(wkt *text, item_reader take_item) {
    if (take(text, "EMPTY")) return true;
    if (!take(text, "(")) return refuse_here(text, "\"(\"");
    if (++text->depth > MAX_NESTING) return refuse_nesting(text->drawn->in);
    size_t index = 0;
    do {
        if (!take_item(text, index++)) return false;
    } while (take(text, ","));
    text->depth--;
    return take(text, ")") || refuse_here(text, "\",\" or \")\"");
}

static bool take_corner(wkt *text, size_t index) {
    (void)index;
    oarp_point point = {0, 0};
    return take_point(text, &point) && sketch_add_point(text->drawn, point);
}

static bool take_ring(wkt *text, size_t index) {
    return sketch_begin_ring(text->drawn, index > 0 ? RING_HOLE : RING_OUTLINE) &&
           take_list(text, take_corner);
}

static bool take_polygon(wkt *text, size_t index) {
    (void)index;
    return take_list(text, take_ring);
}

static bool take_line(wkt *text, size_t index) {
    (void)index;
    return sketch_begin_ring(text->drawn, RING_LINE) && take_list(text, take_corner);
}

static bool take_marks(wkt *text, size_t index) {
    (void)index;
    skip_spaces(text);
    if (text_starts(text->rest, "(") || text_starts(text->rest, "EMPTY"))
        return take_list(text, take_marks);
    oarp_point point = {0, 0};
    if (!take_point(text, &point)) return false;
    sketch_add_mark(text->drawn, point);
    return true;
}

static bool take_geometry(wkt *text, size_t index) {
    static const struct {
        const char *name;
        item_reader take_item;
    } types[] = {{"POLYGON", take_ring},
                 {"MULTIPOLYGON", take_polygon},
                 {"GEOMETRYCOLLECTION", take_geometry},
                 {"POINT", take_marks},
                 {"MULTIPOINT", take_marks},
                 {"LINESTRING", NULL},
                 {"MULTILINESTRING", take_line}};
    (void)index;
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        if (!take(text, types[i].name)) continue;
        text->ordinates = 0;
        if (take(text, "Z")) text->ordinates = 3;
        if (take(text, "M")) text->ordinates = text->ordinates ? 4 : 3;
        return types[i].take_item ? take_list(text, types[i].take_item) : take_line(text, 0);
    }
    return refuse_here(text, "POLYGON or MULTIPOLYGON (curves must be made into straight edges)");
}

static bool take_srid(wkt *text) {
    if (!take(text, "SRID")) return true;
    double code = 0;
    bool sound = take(text, "=");
    skip_spaces(text);
    if (!sound || !text_take_number(&text->rest, &code) || code != floor(code) || !take(text, ";"))
        return refuse_here(text, "a prefix like SRID=4326;");
    if (code <= 0) return true; /* PostGIS's "unknown" */
    char name[32];
    (void)snprintf(name, sizeof name, "EPSG:%.0f", code);
    return sketch_name_crs(text->drawn, text_span(name));
}

/* A file may hold several geometries, each maybe in quotes, as a database exports a column. */
bool wkt_draw(sketch *drawn, span whole) {
    wkt text = {.drawn = drawn, .whole = whole, .rest = whole};
    do {
        const char *quote = take(&text, "\"") ? "\"" : "";
        if (!*quote && take(&text, "'")) quote = "'";
        if (!take_srid(&text) || !take_geometry(&text, 0)) return false;
        if (!take(&text, quote)) return refuse_here(&text, "a closing quote");
        if (!take(&text, ";")) take(&text, ",");
        skip_spaces(&text);
    } while (text.rest.size > 0);
    return true;
}

bool wkt_read(sketch *drawn, span whole) {
    set_format(drawn->in, "wkt");
    drawn->source.units = UNITS_USUALLY_METRES;
    return wkt_draw(drawn, whole);
}
