#include "api/map/geometry.h"

#include "api/map/shape.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/placement.h"
#include "api/text.h"

static bool read_zone(reading *in, const json_t *geojson, sketch *drawn) {
    if (!geojson_read(drawn, geojson)) return false;
    /* A wall drawn as a line would keep nothing out. */
    if (drawn->mark_total > 0)
        return refuse(in, "has a point or a line, which has no area. Use polygons only.");
    return zone_from_sketch(drawn);
}

bool shape_from_geojson(const json_t *geojson, const map_frame *frame, const char *field,
                        oarp_shape *shape, problem *fault) {
    static const map_options no_options;
    map zone = {.frame = *frame, .warnings = json_array()};
    reading in = {.options = &no_options, .result = &zone, .fault = fault, .subject = field};
    sketch drawn = {.in = &in, .ignore_labels = true};
    bool done = read_zone(&in, geojson, &drawn);
    sketch_free(&drawn);
    json_decref(zone.warnings);
    if (!done) {
        shape_free(&zone.floor.shape);
        if (text_is(text_span(fault->code), "bad_map")) fault->code = "bad_field";
        text_copy(fault->field, sizeof fault->field, text_span(field));
    }
    *shape = zone.floor.shape;
    return done;
}
