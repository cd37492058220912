#include "api/map/frame.h"

#include <string.h>

#include "api/map/crs.h"
#include "api/text.h"

json_t *frame_json(const map_frame *frame) {
    json_t *datum = frame->has_datum
                        ? json_pack("{s:f, s:f}", "lon", frame->datum.lon, "lat", frame->datum.lat)
                        : json_null();
    return json_pack("{s:s, s:o, s:s, s:s*}", "crs", frame->crs, "datum", datum, "geometry",
                     frame->lonlat_geometry ? "lonlat" : "xy", "grid",
                     frame->utm_grid ? "utm" : NULL);
}

bool frame_from_json(const json_t *json, map_frame *frame) {
    const char *crs = json_string_value(json_object_get(json, "crs"));
    const char *geometry = json_string_value(json_object_get(json, "geometry"));
    if (!crs || !geometry) return false;
    const json_t *datum = json_object_get(json, "datum");
    *frame = (map_frame){.has_datum = json_is_object(datum),
                         .datum = {json_number_value(json_object_get(datum, "lon")),
                                   json_number_value(json_object_get(datum, "lat"))},
                         .utm_grid = json_object_get(json, "grid") != NULL,
                         .lonlat_geometry = strcmp(geometry, "lonlat") == 0};
    text_copy(frame->crs, sizeof frame->crs, text_span(crs));
    return true;
}

bool frame_on_earth(const map_frame *frame) {
    return frame->has_datum || strcmp(frame->crs, CRS_LOCAL) != 0;
}
