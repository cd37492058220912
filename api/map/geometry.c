#include "api/map/geometry.h"

#include <math.h>

#include "api/map/shape.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/placement.h"
#include "api/text.h"

#define STEPS_PER_METRE 1e4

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

static json_t *position_json(oarp_point point, const map_frame *frame, projection *earth) {
    if (!earth)
        return json_pack("[f, f]", round(point.x * STEPS_PER_METRE) / STEPS_PER_METRE + 0.0,
                         round(point.y * STEPS_PER_METRE) / STEPS_PER_METRE + 0.0);
    lonlat place;
    if (!projection_to_lonlat(earth, point, &place)) return NULL;
    /* Longitudes run on past 180, or a ring across that meridian would wrap round the Earth. */
    return json_pack("[f, f]", longitude_near(place.lon, frame->datum.lon), place.lat);
}

static json_t *ring_json(oarp_ring ring, const map_frame *frame, projection *earth) {
    bool reversed = (ring_signed_area(ring) < 0) != ring.hole;
    json_t *positions = json_array();
    for (size_t i = 0; ring.point_count > 0 && i <= ring.point_count; i++) {
        oarp_point point = ring.points[(reversed ? ring.point_count - i : i) % ring.point_count];
        if (json_array_append_new(positions, position_json(point, frame, earth)) != 0) {
            json_decref(positions);
            return NULL;
        }
    }
    return positions;
}

json_t *shape_to_geojson(const oarp_shape *shape, const map_frame *frame) {
    problem fault;
    projection *earth = frame->lonlat_geometry ? projection_open(frame, &fault) : NULL;
    if (frame->lonlat_geometry && !earth) return NULL;
    json_t *polygons = json_array();
    bool done = true;
    for (size_t i = 0; done && i < shape->ring_count; i++) {
        done = shape->rings[i].hole || json_array_append_new(polygons, json_array()) == 0;
        json_t *polygon = json_array_get(polygons, json_array_size(polygons) - 1);
        done =
            done && json_array_append_new(polygon, ring_json(shape->rings[i], frame, earth)) == 0;
    }
    projection_close(earth);
    if (done) return json_pack("{s:s, s:o}", "type", "MultiPolygon", "coordinates", polygons);
    json_decref(polygons);
    return NULL;
}
