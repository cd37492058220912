#include "api/plan/write.h"

#include "api/plan/print.h"
#include "api/plan/stored.h"
#include "core/base/geometry.h"

static void write_summary(const oarp_plan *plan, buffer *out) {
    const oarp_summary *summary = &plan->summary;
    print_number(out, "{\"duration\":", summary->duration, SECOND_PLACES);
    print_number(out, ",\"longest\":", summary->longest, SECOND_PLACES);
    print_number(out, ",\"finish\":", plan->finish, SECOND_PLACES);
    print_number(out, ",\"length\":", summary->length, METRE_PLACES);
    print_count(out, ",\"turns\":", summary->turns);
    print_number(out, ",\"coverage\":", summary->coverage, RATIO_PLACES);
    print_number(out, ",\"covered_area\":", summary->covered_area, METRE_PLACES);
    print_number(out, ",\"reachable_area\":", summary->reachable_area, METRE_PLACES);
    print_number(out, ",\"unreachable_area\":", summary->unreachable_area, METRE_PLACES);
    print_count(out, ",\"edge_passes\":", plan->edge_passes);
    buffer_text(out, "}");
}

json_t *summary_json(const oarp_plan *plan) {
    buffer text = {0};
    write_summary(plan, &text);
    json_t *json = text.failed ? NULL : json_loadb(text.data, text.size, 0, NULL);
    buffer_free(&text);
    return json;
}

static void write_rank(const plan_rank *rank, buffer *out) {
    buffer_text(out, rank->horizontal ? "{\"orientation\":\"horizontal\""
                                      : "{\"orientation\":\"vertical\"");
    for (size_t i = 0; i < 4; i++) {
        print_number(out, i == 0 ? ",\"corners\":[[" : "],[", rank->corners[i].x, METRE_PLACES);
        print_number(out, ",", rank->corners[i].y, METRE_PLACES);
    }
    buffer_text(out, "]]}");
}

static void write_partition(const oarp_plan *plan, buffer *out) {
    print_count(out, ",\"partition\":{\"cells\":", plan->cell_count);
    print_count(out, ",\"ranks\":", plan->rank_count);
    print_number(out, ",\"sweep_angle_deg\":", plan->sweep_angle * 180 / PI, RATIO_PLACES);
    buffer_text(out, ",\"rectangles\":[");
    for (size_t i = 0; i < plan->rank_count; i++) {
        if (i > 0) buffer_text(out, ",");
        write_rank(&plan->ranks[i], out);
    }
    buffer_text(out, "]}");
}

static void write_zones(const oarp_plan *plan, buffer *out) {
    for (size_t i = 0; i < plan->zone_count; i++) {
        const oarp_zone *zone = &plan->zones[i];
        print_string(out, i == 0 ? ",\"zones\":[{\"name\":" : ",{\"name\":", zone->name);
        print_count(out, ",\"index\":", zone->index);
        print_number(out, ",\"coverage\":", zone->coverage, RATIO_PLACES);
        print_number(out, ",\"covered_area\":", zone->covered_area, METRE_PLACES);
        print_number(out, ",\"reachable_area\":", zone->reachable_area, METRE_PLACES);
        print_number(out, ",\"duration\":", zone->duration, SECOND_PLACES);
        if (isfinite(zone->max_speed))
            print_number(out, ",\"max_speed\":", zone->max_speed, RATIO_PLACES);
        buffer_text(out, i + 1 == plan->zone_count ? "}]" : "}");
    }
}

static void write_robots(const oarp_plan *plan, buffer *out) {
    for (size_t i = 0; i < plan->robot_count; i++) {
        const oarp_shift *shift = &plan->shifts[i];
        print_count(out, i == 0 ? ",\"robots\":[{\"trips\":" : ",{\"trips\":", shift->trips);
        print_number(out, ",\"finish\":", shift->finish, SECOND_PLACES);
        print_number(out, ",\"driving\":", shift->driving, SECOND_PLACES);
        print_number(out, ",\"waiting\":", shift->waiting, SECOND_PLACES);
        print_number(out, ",\"charging\":", shift->charging, SECOND_PLACES);
        buffer_text(out, i + 1 == plan->robot_count ? "}]" : "}");
    }
}

static void write_timing(const oarp_timing *timing, buffer *out) {
    print_number(out, ",\"clock\":", timing->clock, SECOND_PLACES);
    if (isfinite(timing->max_speed)) buffer_format(out, ",\"max_speed\":%.15g", timing->max_speed);
    for (size_t i = 0; i < timing->after_count; i++) {
        print_count(out,
                    i == 0 ? ",\"after\":[{\"route\":" : ",{\"route\":", timing->after[i].route);
        print_count(out, ",\"waypoint\":", timing->after[i].waypoint);
        buffer_text(out, i + 1 == timing->after_count ? "}]" : "}");
    }
}

/* `earth` is NULL on a map with no place there. */
static bool write_waypoint(const oarp_leg *waypoint, const oarp_timing *timing, projection *earth,
                           buffer *out) {
    print_number(out, "{\"x\":", waypoint->x, METRE_PLACES);
    print_number(out, ",\"y\":", waypoint->y, METRE_PLACES);
    if (earth) {
        lonlat place;
        if (!projection_to_lonlat(earth, (oarp_point){waypoint->x, waypoint->y}, &place))
            return false;
        print_number(out, ",\"lon\":", place.lon, DEGREE_PLACES);
        print_number(out, ",\"lat\":", place.lat, DEGREE_PLACES);
    }
    print_yaw(out, ",\"yaw\":", waypoint->yaw);
    print_number(out, ",\"t\":", waypoint->time, SECOND_PLACES);
    if (timing) write_timing(timing, out);
    buffer_text(out, ",\"action\":\"");
    buffer_text(out, action_name(waypoint->action));
    buffer_text(out, "\"");
    if (waypoint->curvature != 0) buffer_format(out, ",\"curvature\":%.9g", waypoint->curvature);
    if (waypoint->reverse) buffer_text(out, ",\"reverse\":true");
    if (waypoint->edge) buffer_text(out, ",\"edge\":true");
    if (waypoint->zone) print_count(out, ",\"zone\":", waypoint->zone - 1);
    buffer_text(out, "}");
    return true;
}

bool route_write(const oarp_route *route, const oarp_timing *timings, projection *earth,
                 buffer *out) {
    print_count(out, "{\"robot\":", route->robot);
    print_count(out, ",\"trip\":", route->trip);
    print_number(out, ",\"duration\":", route->duration, SECOND_PLACES);
    print_number(out, ",\"length\":", route->length, METRE_PLACES);
    print_count(out, ",\"turns\":", route->turns);
    buffer_text(out, ",\"waypoints\":[");
    for (size_t i = 0; i < route->waypoint_count; i++) {
        if (i > 0) buffer_text(out, ",");
        if (!write_waypoint(&route->waypoints[i], timings ? &timings[i] : NULL, earth, out))
            return false;
    }
    buffer_text(out, "]}");
    return true;
}

static bool write_routes(const oarp_plan *plan, const map_frame *frame, buffer *out,
                         problem *fault) {
    projection *earth = NULL;
    if (frame_on_earth(frame)) {
        earth = projection_open(frame, fault);
        if (!earth) return false;
    }
    bool placed = true;
    buffer_text(out, ",\"routes\":[");
    for (size_t i = 0; placed && i < plan->route_count; i++) {
        if (i > 0) buffer_text(out, ",");
        placed = route_write(&plan->routes[i], plan->timings[i], earth, out);
    }
    buffer_text(out, "]");
    if (earth) projection_close(earth);
    return placed || problem_set(fault, 422, "bad_map",
                                 "The route leaves the part of the Earth that the map's frame can "
                                 "describe. Check the map's crs and datum.");
}

bool plan_write(const oarp_plan *plan, const map_frame *frame, const json_t *warnings, buffer *out,
                problem *fault) {
    buffer_text(out, "{\"summary\":");
    write_summary(plan, out);
    print_json(out, ",\"warnings\":", json_deep_copy(warnings));
    print_json(out, ",\"frame\":", frame_json(frame));
    write_zones(plan, out);
    write_robots(plan, out);
    if (!write_routes(plan, frame, out, fault)) return false;
    write_partition(plan, out); /* stored_parse_routes stops here */
    print_shape(out, ",\"missed\":", plan->missed, frame);
    print_shape(out, ",\"unreachable\":", plan->unreachable, frame);
    buffer_text(out, "}\n");
    return !out->failed || problem_no_memory(fault);
}
