/* The parser has bounded the depth of each recursion here. */
#include "api/request/shapes.h"

#include <stdlib.h>

#include "api/request/fields.h"

typedef struct {
    json_t *features;
    json_t *seen; /* the text of each geometry, as a key */
    bool failed;
} joining;

/* Takes over `geometry`. */
static void add_once(joining *work, json_t *geometry, json_t *properties) {
    char *text = json_dumps(geometry, JSON_COMPACT | JSON_SORT_KEYS);
    if (!text || !json_object_get(work->seen, text))
        work->failed |=
            json_object_set(work->seen, text, json_true()) != 0 ||
            json_array_append_new(work->features,
                                  json_pack("{s:s, s:O?, s:O}", "type", "Feature", "properties",
                                            properties, "geometry", geometry)) != 0;
    free(text);
    json_decref(geometry);
}

// NOLINTNEXTLINE(misc-no-recursion)
static void add_parts(joining *work, json_t *geojson, json_t *properties) {
    json_t *type = json_object_get(geojson, "type");
    json_t *coordinates = json_object_get(geojson, "coordinates");
    json_t *members = is_word(type, "FeatureCollection")    ? json_object_get(geojson, "features")
                      : is_word(type, "GeometryCollection") ? json_object_get(geojson, "geometries")
                                                            : NULL;
    const char *single = is_word(type, "MultiPolygon")      ? "Polygon"
                         : is_word(type, "MultiLineString") ? "LineString"
                                                            : NULL;
    if (is_word(type, "Feature"))
        add_parts(work, json_object_get(geojson, "geometry"),
                  json_object_get(geojson, "properties"));
    else if (members)
        for (size_t i = 0; i < json_array_size(members); i++)
            add_parts(work, json_array_get(members, i), properties);
    else if (single)
        for (size_t i = 0; i < json_array_size(coordinates); i++)
            add_once(work,
                     json_pack("{s:s, s:O}", "type", single, "coordinates",
                               json_array_get(coordinates, i)),
                     properties);
    else if (json_is_object(geojson))
        add_once(work, json_incref(geojson), properties);
}

json_t *geojson_joined(const json_t *first, const json_t *second) {
    joining work = {json_array(), json_object(), false};
    add_parts(&work, (json_t *)first, NULL);
    add_parts(&work, (json_t *)second, NULL);
    json_t *joined = work.failed ? NULL
                                 : json_pack("{s:s, s:O}", "type", "FeatureCollection", "features",
                                             work.features);
    json_decref(work.features);
    json_decref(work.seen);
    return joined;
}

json_t *canonical_copy(const json_t *value) { // NOLINT(misc-no-recursion)
    if (json_is_number(value)) return canonical_number(json_number_value(value));
    if (!json_is_array(value) && !json_is_object(value)) return json_deep_copy(value);
    json_t *copy = json_is_array(value) ? json_array() : json_object();
    int failed = 0;
    for (size_t i = 0; i < json_array_size(value); i++)
        failed |= json_array_append_new(copy, canonical_copy(json_array_get(value, i)));
    const char *name;
    json_t *member;
    json_object_foreach((json_t *)value, name, member) {
        failed |= json_object_set_new(copy, name, canonical_copy(member));
    }
    if (!failed) return copy;
    json_decref(copy);
    return NULL;
}

static bool list_has(const json_t *list, const json_t *item) {
    for (size_t i = 0; i < json_array_size(list); i++)
        if (json_equal(json_array_get(list, i), item)) return true;
    return false;
}

json_t *lists_joined(const json_t *first, const json_t *second) {
    json_t *joined = canonical_copy(first), *others = canonical_copy(second);
    int failed = !others;
    for (size_t i = 0; i < json_array_size(others); i++)
        if (!list_has(joined, json_array_get(others, i)))
            failed |= json_array_append(joined, json_array_get(others, i));
    json_decref(others);
    if (!failed) return joined;
    json_decref(joined);
    return NULL;
}

size_t geojson_corner_count(const json_t *value) { // NOLINT(misc-no-recursion)
    if (json_is_number(json_array_get(value, 0))) return 1;
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(value); i++)
        count += geojson_corner_count(json_array_get(value, i));
    const char *name;
    json_t *member;
    json_object_foreach((json_t *)value, name, member) { count += geojson_corner_count(member); }
    return count;
}
