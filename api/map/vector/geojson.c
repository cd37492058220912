/* GeoJSON (RFC 7946), with the crs member of its 2008 form. json_parse bounds the recursion. */
#include <stdio.h>

#include "api/json.h"
#include "api/map/vector/features.h"
#include "api/map/vector/formats.h"
#include "api/text.h"

static bool refuse_coordinates(sketch *drawn, const char *type, const char *form) {
    return refuse(drawn->in, "has a %s whose coordinates are not of the form %s.", type, form);
}

static bool refuse_position(sketch *drawn, const json_t *position) {
    buffer text = {0};
    if (json_write(&text, position))
        refuse(drawn->in, "has the position %.*s; it must be two numbers, and maybe a height.",
               text_quoted(buffer_span(&text)), text.data);
    else
        problem_no_memory(drawn->in->fault);
    buffer_free(&text);
    return false;
}

static bool read_position(const json_t *position, oarp_point *point) {
    return json_array_size(position) <= 4 &&
           json_read_number(json_array_get(position, 0), &point->x) &&
           json_read_number(json_array_get(position, 1), &point->y);
}

static bool read_polygon(sketch *drawn, const json_t *rings, bool multiple) {
    bool sound = json_is_array(rings);
    for (size_t r = 0; sound && r < json_array_size(rings); r++) {
        const json_t *ring = json_array_get(rings, r);
        if (!sketch_begin_ring(drawn, r > 0 ? RING_HOLE : RING_OUTLINE)) return false;
        sound = json_is_array(ring);
        for (size_t i = 0; sound && i < json_array_size(ring); i++) {
            oarp_point point;
            const json_t *position = json_array_get(ring, i);
            sound = json_is_array(position) && !json_is_array(json_array_get(position, 0));
            if (!sound) break;
            if (!read_position(position, &point)) return refuse_position(drawn, position);
            if (!sketch_add_point(drawn, point)) return false;
        }
    }
    if (sound) return true;
    return multiple ? refuse_coordinates(drawn, "MultiPolygon", "[[[[x, y], [x, y], ...]]]")
                    : refuse_coordinates(drawn, "Polygon", "[[[x, y], [x, y], ...]]");
}

static bool read_polygons(sketch *drawn, const json_t *polygons) {
    if (!json_is_array(polygons)) return read_polygon(drawn, NULL, true);
    for (size_t i = 0; i < json_array_size(polygons); i++)
        if (!read_polygon(drawn, json_array_get(polygons, i), true)) return false;
    return true;
}

static void read_marks(sketch *drawn, const json_t *coordinates) {
    oarp_point point;
    if (read_position(coordinates, &point)) {
        sketch_add_mark(drawn, point);
        return;
    }
    for (size_t i = 0; i < json_array_size(coordinates); i++)
        read_marks(drawn, json_array_get(coordinates, i));
}

/* A line, or lists of them. */
static bool read_lines(sketch *drawn, const json_t *list) {
    bool nested = json_is_array(json_array_get(json_array_get(list, 0), 0)) ||
                  json_array_size(json_array_get(list, 0)) == 0;
    bool done = nested || sketch_begin_ring(drawn, RING_LINE);
    for (size_t i = 0; done && i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        oarp_point point = {0, 0};
        if (!json_is_array(item) || (!nested && !read_position(item, &point)))
            return refuse_position(drawn, item);
        done = nested ? read_lines(drawn, item) : sketch_add_point(drawn, point);
    }
    return done;
}

static bool read_crs(sketch *drawn, const json_t *crs) {
    if (!crs || json_is_null(crs)) return true;
    const json_t *properties = json_object_get(crs, "properties");
    double code = 0;
    if (!json_read_number(json_object_get(properties, "code"), &code))
        return sketch_name_crs(
            drawn, json_span(json_is_string(crs) ? crs : json_object_get(properties, "name")));
    char name[64];
    (void)snprintf(name, sizeof name, "%.8s:%.9g", json_span(json_object_get(crs, "type")).data,
                   code);
    return sketch_name_crs(drawn, text_span(name));
}

static bool read_object(sketch *drawn, const json_t *object);

static bool read_list(sketch *drawn, const json_t *list, const char *name) {
    if (!json_is_array(list))
        return refuse(drawn->in, "has a collection with no list of %s.", name);
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!read_object(drawn, json_array_get(list, i))) return false;
    return true;
}

static void read_value(sketch *drawn, const char *key, const json_t *value) {
    char number[32];
    span text = json_is_true(value) ? text_span("true") : json_span(value);
    if (json_is_number(value)) {
        (void)snprintf(number, sizeof number, "%.15g", json_number_value(value));
        text = text_span(number);
    }
    sketch_label(drawn, text_span(key), text);
}

/* A value may be a list, as of levels; names by language, as in IMDF; or OpenStreetMap's tags. */
static void read_properties(sketch *drawn, const json_t *properties, const char *owner) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)properties, key, value) {
        const char *name = owner ? owner : key;
        read_value(drawn, name, value);
        for (size_t i = 0; i < json_array_size(value); i++)
            read_value(drawn, name, json_array_get(value, i));
        read_properties(drawn, value, text_is(text_span(name), "tags") ? NULL : name);
    }
}

/* A geometry under a misspelt key may be an obstacle, so that is not taken for none. */
static bool has_stray_geometry(const json_t *feature) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)feature, key, value) {
        if (json_object_get(value, "coordinates")) return true;
    }
    return json_object_get(feature, "coordinates") != NULL;
}

static bool read_feature(sketch *drawn, const json_t *feature) {
    if (!sketch_end_feature(drawn)) return false; /* of bare geometries before it */
    read_properties(drawn, json_object_get(feature, "properties"), NULL);
    read_value(drawn, "feature_type", json_object_get(feature, "feature_type"));
    const json_t *geometry = json_object_get(feature, "geometry");
    if (!geometry && has_stray_geometry(feature))
        return refuse(drawn->in, "has a Feature whose coordinates are not in its \"geometry\".");
    bool empty = !geometry || json_is_null(geometry) ||
                 (json_is_object(geometry) && json_object_size(geometry) == 0);
    return (empty || read_object(drawn, geometry)) && sketch_end_feature(drawn);
}

static bool read_layer(sketch *drawn, const json_t *collection) {
    verdict outer = drawn->group;
    sketch_enter_group(drawn, BY_LAYER, json_span(json_object_get(collection, "name")));
    bool done = read_list(drawn, json_object_get(collection, "features"), "features") &&
                sketch_end_feature(drawn);
    sketch_return_to_group(drawn, &outer);
    return done;
}

static bool read_object(sketch *drawn, const json_t *object) {
    span type = text_trim(json_span(json_object_get(object, "type")));
    const json_t *coordinates = json_object_get(object, "coordinates");
    if (!read_crs(drawn, json_object_get(object, "crs"))) return false;
    if (text_is(type, "Polygon")) return read_polygon(drawn, coordinates, false);
    if (text_is(type, "MultiPolygon")) return read_polygons(drawn, coordinates);
    if (text_is(type, "Feature")) return read_feature(drawn, object);
    if (text_is(type, "FeatureCollection")) return read_layer(drawn, object);
    if (text_is(type, "GeometryCollection"))
        return read_list(drawn, json_object_get(object, "geometries"), "geometries");
    if (text_is(type, "LineString") || text_is(type, "MultiLineString"))
        return read_lines(drawn, coordinates);
    if (text_is(type, "Point") || text_is(type, "MultiPoint")) {
        read_marks(drawn, coordinates);
        return true;
    }
    if (type.size == 0)
        return refuse(drawn->in, "is not GeoJSON: a \"type\" is missing, as in {\"type\": "
                                 "\"Polygon\", \"coordinates\": [[[x, y], ...]]}.");
    return refuse(drawn->in,
                  "has the type \"%.*s\", which is not GeoJSON. Use Polygon, MultiPolygon, Feature "
                  "or FeatureCollection.",
                  text_quoted(type), type.data);
}

bool geojson_read(sketch *drawn, const json_t *json) {
    set_format(drawn->in, "geojson");
    drawn->source.units = UNITS_USUALLY_DEGREES;
    return json_is_array(json) ? read_list(drawn, json, "features") : read_object(drawn, json);
}
