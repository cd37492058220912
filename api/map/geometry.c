#include "api/map/geometry.h"

#include "api/map/vector/features.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/placement.h"
#include "api/text.h"

static bool read_zone(reading *in, const json_t *geojson, bool blocks) {
    sketch drawn = {.in = in, .overrules.options = in->options, .is_zone = true};
    sketch_return_to_group(&drawn, &(verdict){.ruling = {.role = blocks ? ROLE_OBSTACLE : ROLE_WORK,
                                                         .sense.thin = true}});
    bool done = geojson_read(&drawn, geojson) && sketch_end_source(&drawn);
    if (done && (drawn.has_points || (drawn.has_lines && !blocks)))
        done = blocks ? refuse(in, "has a point, which has no area. Use polygons and lines only.")
                      : refuse(in, "has a point or a line, which has no area. Use polygons only.");
    done = done && zone_from_sketch(&drawn);
    sketch_free(&drawn);
    return done;
}

bool shape_from_geojson(const json_t *geojson, const map_frame *frame, const char *field,
                        oarp_shape *shape, problem *fault) {
    static const map_options no_options;
    map zone = {.frame = *frame, .warnings = json_array()};
    reading in = {.options = &no_options, .result = &zone, .fault = fault, .subject = field};
    bool blocks = text_contains(text_span(field), "keep_out");
    bool done = read_zone(&in, geojson, blocks);
    json_decref(zone.warnings);
    *shape = blocks ? zone.obstacles : zone.floor.shape;
    shape_free(blocks ? &zone.floor.shape : &zone.obstacles);
    if (!done) {
        shape_free(shape);
        if (text_is(text_span(fault->code), "bad_map")) fault->code = "bad_field";
        problem_about(fault, field);
    }
    return done;
}
