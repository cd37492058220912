#include "api/request/changes.h"

#include "api/map/shape.h"
#include "api/plan/drawing/outline.h"
#include "api/request/places.h"

/* Metres. A keep-out that is sent again may be rounded by this much. */
static const double ROUNDING = 0.01;

map_difference describe_difference(const floor_change *change) {
    map_difference words;
    double shift = hypot(change->shift.x, change->shift.y);
    if (shift > 0)
        snprintf(words.text, sizeof words.text, "has its walls shifted by %.2f m from", shift);
    else
        snprintf(words.text, sizeof words.text, "has only %.0f%% of its walls in common with",
                 100 * change->kept_walls);
    return words;
}

oarp_facts facts_of_difference(const floor_change *change) {
    return FACTS("map_id", NULL, {"distance", hypot(change->shift.x, change->shift.y)},
                 {"kept_walls", change->kept_walls});
}

bool warn_of_new_map(const floor_change *change, json_t *warnings, problem *fault) {
    bool warned = true;
    if (change->is_elsewhere)
        warned =
            warning_add(warnings, "map_changed", facts_of_difference(change),
                        "this map %s the resumed job's, so it is taken for another place: nothing "
                        "counts as done, and "
                        "the robots do not start where they stopped. Check map_id",
                        describe_difference(change).text);
    else if (change->gained > 0 || change->lost > 0)
        warned = warning_add(
            warnings, "map_changed",
            FACTS("map_id", NULL, {"area_gained", change->gained}, {"area_lost", change->lost}),
            "this map has %.1f square metres of floor that the resumed job's had "
            "not, and lacks %.1f; only floor that is in both counts as done",
            change->gained, change->lost);
    return warned || problem_no_memory(fault);
}

static bool warn_of_open_part(const oarp_shape *before, const oarp_shape *now, json_t *warnings) {
    geos engine = GEOS_init_r();
    if (!engine) return false;
    GEOSGeometry *kept = outline_polygons(engine, now);
    GEOSGeometry *open = polygons_minus(engine, outline_polygons(engine, before),
                                        kept ? GEOSBuffer_r(engine, kept, ROUNDING, 2) : NULL);
    GEOSGeometry *inside = open ? GEOSPointOnSurface_r(engine, open) : NULL;
    point at;
    bool done = inside != NULL;
    if (done && GEOSisEmpty_r(engine, inside) == 0)
        done = GEOSGeomGetX_r(engine, inside, &at.x) == 1 &&
               GEOSGeomGetY_r(engine, inside, &at.y) == 1 &&
               warning_add(warnings, "keep_out_dropped",
                           FACTS("keep_out", &at, {"area", polygons_area(engine, open)}),
                           "%.2f square metres of the resumed job's keep_out, as at x = %.3f, y = "
                           "%.3f, were replaced, so the robot may drive there",
                           polygons_area(engine, open), at.x, at.y);
    polygons_free(engine, inside);
    polygons_free(engine, open);
    polygons_free(engine, kept);
    GEOS_finish_r(engine);
    return done;
}

bool warn_of_dropped_keep_out(const json_t *earlier, const json_t *request, const map_frame *frame,
                              json_t *warnings, problem *fault) {
    oarp_shape before, now = {0};
    bool done = request_zone(earlier, "keep_out", frame, &before, fault) &&
                (before.ring_count == 0 ||
                 (request_zone(request, "keep_out", frame, &now, fault) &&
                  (warn_of_open_part(&before, &now, warnings) || problem_no_memory(fault))));
    shape_free(&before);
    shape_free(&now);
    return done;
}
