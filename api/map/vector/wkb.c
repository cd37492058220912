/* ISO and extended WKB. GEOS's own reader refuses unclosed rings, and has no bound on nesting. */
#include <math.h>
#include <string.h>

#include "api/map/vector/wkt.h"
#include "api/text.h"

enum { POINT = 1, LINE, POLYGON, COLLECTION = 7, ISO_STEP = 1000 };

#define HAS_Z 0x80000000U
#define HAS_M 0x40000000U
#define TYPE_BITS 0x3FFFFFFFU

typedef struct {
    sketch *drawn;
    span rest;
    bool big_endian;
    size_t ordinates;
} wkb;

static bool take_bytes(wkb *from, size_t size, uint64_t *value) {
    *value = 0;
    if (from->rest.size < size)
        return refuse(from->drawn->in, "has a geometry that is cut short. Export it again.");
    for (size_t i = 0; i < size; i++)
        *value = *value << 8 | (uint8_t)from->rest.data[from->big_endian ? i : size - 1 - i];
    from->rest = text_from(from->rest, size);
    return true;
}

static bool take_point(wkb *from, oarp_point *point) {
    uint64_t bits[4] = {0};
    for (size_t i = 0; i < from->ordinates; i++)
        if (!take_bytes(from, sizeof *bits, &bits[i])) return false;
    memcpy(point, bits, sizeof *point);
    return true;
}

static bool take_ring(wkb *from, ring_kind kind) {
    uint64_t count;
    bool done = take_bytes(from, 4, &count) && sketch_begin_ring(from->drawn, kind);
    for (oarp_point point; done && count > 0; count--)
        done = take_point(from, &point) && sketch_add_point(from->drawn, point);
    return done;
}

static bool take_mark(wkb *from) {
    oarp_point point;
    if (!take_point(from, &point)) return false;
    if (!isnan(point.x)) sketch_add_mark(from->drawn, point); /* that is the empty point */
    return true;
}

static bool take_type(wkb *from, uint64_t *type) {
    uint64_t order;
    if (!take_bytes(from, 1, &order)) return false;
    from->big_endian = order == 0;
    if (!take_bytes(from, 4, type)) return false;
    uint64_t thousands = (*type & TYPE_BITS) / ISO_STEP;
    bool z = (*type & HAS_Z) || thousands % 2 == 1, m = (*type & HAS_M) || thousands >= 2;
    from->ordinates = 2 + (size_t)z + (size_t)m;
    *type = (*type & TYPE_BITS) % ISO_STEP;
    return (thousands <= 3 && *type >= POINT && *type <= COLLECTION) ||
           refuse(from->drawn->in,
                  "has a geometry of type %u, which is no point, line or polygon. Make curves into "
                  "straight edges, as with ogr2ogr -nlt CONVERT_TO_LINEAR.",
                  (unsigned)*type);
}

static bool take_geometry(wkb *from, size_t depth) {
    if (depth == MAX_NESTING) return refuse_nesting(from->drawn->in);
    uint64_t type, count;
    if (!take_type(from, &type)) return false;
    if (type == POINT) return take_mark(from);
    if (type == LINE) return take_ring(from, RING_LINE);
    bool done = take_bytes(from, 4, &count);
    for (uint64_t i = 0; done && i < count; i++)
        done = type == POLYGON ? take_ring(from, i > 0 ? RING_HOLE : RING_OUTLINE)
                               : take_geometry(from, depth + 1);
    return done;
}

bool wkb_draw(sketch *drawn, span bytes) {
    return take_geometry(&(wkb){.drawn = drawn, .rest = bytes}, 0);
}
