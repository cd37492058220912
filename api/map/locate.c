#include "api/map/locate.h"

/* Seven places of a degree are about a centimetre. */
#define WITH_DEGREES "%s; (%.3f, %.3f) is at lon %.7f, lat %.7f"

oarp_point place_from_json(const json_t *at) {
    return (oarp_point){json_number_value(json_object_get(at, "x")),
                        json_number_value(json_object_get(at, "y"))};
}

/* A place that the projection does not reach keeps its x and y alone. */
static bool locate_warning(json_t *warning, projection *earth, detail_wording wording) {
    json_t *at = json_object_get(warning, "at");
    oarp_point xy = place_from_json(at);
    lonlat place;
    if (!projection_to_lonlat(earth, xy, &place)) return true;
    int failed =
        json_object_update_new(at, json_pack("{s:f, s:f}", "lon", place.lon, "lat", place.lat));
    if (wording == DETAIL_UNCHANGED) return !failed;
    const char *detail = json_string_value(json_object_get(warning, "detail"));
    json_t *reworded = json_sprintf(WITH_DEGREES, detail, xy.x, xy.y, place.lon, place.lat);
    return json_object_set_new(warning, "detail", reworded) == 0 && !failed;
}

bool locate_warnings(json_t *warnings, const map_frame *frame, detail_wording wording,
                     problem *fault) {
    projection *earth = NULL; /* slow to open, so only for a warning that needs it */
    bool done = true;
    for (size_t i = 0; done && frame_on_earth(frame) && i < json_array_size(warnings); i++) {
        json_t *warning = json_array_get(warnings, i);
        if (!json_object_get(warning, "at")) continue;
        if (!earth) earth = projection_open(frame, fault);
        done = earth && (locate_warning(warning, earth, wording) || problem_no_memory(fault));
    }
    if (earth) projection_close(earth);
    return done;
}

void locate_problem(problem *fault, const map_frame *frame) {
    if (!fault->facts.has_at || !frame_on_earth(frame)) return;
    problem ignored; /* the first fault is the one to report */
    projection *earth = projection_open(frame, &ignored);
    if (!earth) return;
    oarp_point xy = fault->facts.at;
    lonlat place;
    fault->has_lonlat = projection_to_lonlat(earth, xy, &place);
    projection_close(earth);
    if (!fault->has_lonlat) return;
    fault->lon = place.lon;
    fault->lat = place.lat;
    problem_reword(fault, WITH_DEGREES, fault->detail, xy.x, xy.y, place.lon, place.lat);
}
