/* The functions that fill in a request. Each checks its value against the table of fields. */
#include "core/library/defaults.h"

/* Radians. An angle past this is likely to be a slip, and has lost digits. */
#define WIDEST_ANGLE 1e3

oarp_request *oarp_request_new(double tool_width) {
    oarp_request *request = request_new();
    oarp_set(request, OARP_TOOL_WIDTH, tool_width);
    return request;
}

oarp_request *oarp_add_robot(oarp_request *request) { return add_part(request, PART_ROBOT); }

oarp_request *oarp_add_zone(oarp_request *request, const char *name, oarp_shape area) {
    oarp_request *zone = add_part(request, PART_ZONE);
    if (zone && !name) refuse_field(zone, FIELD(name_in(zone, "name").text), "is required");
    oarp_set_name(zone, name);
    oarp_set_layer(zone, OARP_AREA, area);
    return zone;
}

/* `field` is NULL for an id from a later header than this library's. */
static const field_spec *known(oarp_request *part, const field_spec *field, const char *type,
                               unsigned id) {
    if (part && !field)
        refuse_field(part, FACTS(type, NULL, {"value", id}),
                     "%u is not one that this library knows", id);
    return field;
}

static bool is_in_range(oarp_request *part, const field_spec *field, double value) {
    double least = value > 0 && field->least_above_zero ? field->least_above_zero : field->least;
    if (field->is_whole && value != floor(value))
        return refuse_field(part, FACTS(field_name_in(part, field).text, NULL, {"value", value}),
                            "is %g; it must be a whole number", value);
    return (value >= in_library_unit(field, least) &&
            value <= in_library_unit(field, field->most)) ||
           accepts_number(part, field_name_in(part, field).text, in_json_unit(field, value), least,
                          field->most);
}

static void check_footprint(oarp_request *part, const field_spec *field, const char *name,
                            const oarp_ring *body) {
    if (body->point_count > MOST_BODY_CORNERS)
        refuse_field(part,
                     FACTS(name, NULL, {"value", body->point_count}, {"most", MOST_BODY_CORNERS}),
                     "has %zu corners; the most is %d", body->point_count, MOST_BODY_CORNERS);
    if (part->whole->error.status != OARP_OK) return;
    for (const point *at = body->points; at < body->points + body->point_count; at++)
        if (!is_in_range(part, field, at->x) || !is_in_range(part, field, at->y)) return;
    if (!is_footprint(body->points, body->point_count))
        refuse_field(part, FIELD(name), "has no area");
}

static void set_field(oarp_request *part, const field_spec *field, field_value value) {
    if (!field || !accepts(part, field->scopes, field->name)) return;
    full_name name = field_name_in(part, field);
    value.is_set = true;
    put_value(part, field, value);
    if (field->type == FIELD_NUMBER) is_in_range(part, field, value.number);

    if (field->type == FIELD_FOOTPRINT && value.shape.rings)
        check_footprint(part, field, name.text, value.shape.rings);
    if (field->type == FIELD_PLACE && accepts_point(part, name.text, value.place.at) &&
        !isnan(value.place.heading))
        accepts_number(part, "yaw", value.place.heading, -WIDEST_ANGLE, WIDEST_ANGLE);
    if (field->type == FIELD_LINE && accepts_point(part, name.text, value.line.from) &&
        accepts_point(part, name.text, value.line.to) && !is_guide_line(value.line))
        refuse_field(part, FACTS(name.text, &value.line.from, {0}),
                     "has both points in one place, so it has no direction");
}

void oarp_set(oarp_request *request, oarp_setting setting, double value) {
    set_field(request,
              known(request, field_with_id(FIELD_NUMBER, setting), "oarp_setting", setting),
              (field_value){.number = value});
}

void oarp_choose(oarp_request *request, oarp_choice choice) {
    set_field(request, known(request, field_with_choice(choice), "oarp_choice", choice),
              (field_value){.choice = choice});
}

void oarp_set_place(oarp_request *request, oarp_place place, oarp_point at, double yaw) {
    set_field(request, known(request, field_with_id(FIELD_PLACE, place), "oarp_place", place),
              (field_value){.place = {at, yaw}});
}

void oarp_set_layer(oarp_request *request, oarp_layer layer, oarp_shape shape) {
    set_field(request, known(request, field_with_id(FIELD_SHAPE, layer), "oarp_layer", layer),
              (field_value){.shape = shape});
}

void oarp_set_footprint(oarp_request *request, const oarp_point *corners, size_t count) {
    set_field(request, field_with_id(FIELD_FOOTPRINT, 0),
              (field_value){.shape = {&(oarp_ring){corners, count, false}, 1}});
}

void oarp_set_guide_line(oarp_request *request, oarp_point from, oarp_point to) {
    set_field(request, field_with_id(FIELD_LINE, 0), (field_value){.line = {from, to}});
}

void oarp_add_work_area(oarp_request *request, oarp_shape area, double angle, size_t edge_passes) {
    if (!accepts(request, PART_WHOLE, "work_area") ||
        !(isnan(angle) || accepts_number(request, "angle", angle, -WIDEST_ANGLE, WIDEST_ANGLE)) ||
        !is_in_range(request, field_with_id(FIELD_NUMBER, OARP_EDGE_PASSES), (double)edge_passes))
        return;
    given_whole *whole = request->whole;
    APPEND(request, &whole->work_areas,
           (map_stripes){.has_angle = !isnan(angle),
                         .has_edge_passes = edge_passes > 0,
                         .angle = isnan(angle) ? 0 : angle,
                         .edge_passes = edge_passes});
    if (whole->error.status != OARP_OK) return;
    copy_shape(request, "work_area", &LAST(&whole->work_areas).area, area);
}

void oarp_add_speed_limit(oarp_request *request, oarp_shape area, double max_speed) {
    const field_spec *speed = field_with_id(FIELD_NUMBER, OARP_MAX_SPEED);
    if (!accepts(request, PART_WHOLE, "speed_limits") ||
        !accepts_number(request, "speed_limits", max_speed, speed->least, speed->most))
        return;
    given_whole *whole = request->whole;
    APPEND(request, &whole->speed_limits, (speed_limit){.max_speed = max_speed});
    if (whole->error.status == OARP_OK)
        copy_shape(request, "speed_limits", &LAST(&whole->speed_limits).area, area);
}

void oarp_add_station(oarp_request *request, oarp_point centre, double yaw, double length,
                      double width) {
    if (!accepts(request, PART_WHOLE, "station") || !accepts_point(request, "dock", centre) ||
        !accepts_number(request, "dock.yaw", yaw, -WIDEST_ANGLE, WIDEST_ANGLE) ||
        !accepts_number(request, "dock.length", length, SHORTEST_LEG, LONGEST) ||
        !accepts_number(request, "dock.width", width, SHORTEST_LEG, LONGEST))
        return;
    given_whole *whole = request->whole;
    for (const dock_station *known = whole->stations.items;
         known < whole->stations.items + whole->stations.count; known++)
        if (same_point(known->centre.at, centre) && known->centre.heading == yaw &&
            known->length == length && known->width == width)
            return;
    APPEND(request, &whole->stations, (dock_station){{centre, yaw}, length, width});
}

void oarp_set_search(oarp_request *request, oarp_effort effort, uint64_t seed) {
    if (!accepts(request, PART_WHOLE, "effort") ||
        !accepts_number(request, "effort", effort, OARP_EFFORT_FAST, OARP_EFFORT_THOROUGH))
        return;
    oarp_choose(request, EFFORT_CHOICES + effort);
    request->whole->seed = seed;
}

void oarp_set_callbacks(oarp_request *request, void *context, oarp_progress *progress,
                        oarp_cancelled *cancelled, oarp_run_tasks *runner) {
    if (!accepts(request, PART_WHOLE, "callbacks")) return;
    request->whole->host = (plan_host){
        .context = context, .progress = progress, .cancelled = cancelled, .run_tasks = runner};
}

/* As legs count zones: from 1, with 0 for none. */
static size_t zone_number(const oarp_request *part) {
    return part->kind == PART_ZONE ? part->index + 1 : 0;
}

static void add_leg(oarp_request *part, swept_leg leg, const oarp_request *by) {
    if (!accepts(part, PART_WHOLE | PART_ZONE, "swept") ||
        !accepts_point(part, "swept", leg.from) || !accepts_point(part, "swept", leg.to) ||
        (by && !accepts_request(part, "by", by)))
        return;
    if (!(fabs(leg.curvature) * (distance(leg.from, leg.to) - SHORTEST_LEG) <= 2) ||
        isinf(leg.curvature))
        refuse_field(part, FACTS("swept", &leg.from, {"value", leg.curvature}),
                     "has a curvature of %g, which no arc between its ends has", leg.curvature);
    if (by) leg.tool = tool_of(by);
    leg.zone = zone_number(part);
    APPEND(part, &part->whole->swept, leg);
}

void oarp_add_swept(oarp_request *request, oarp_point from, oarp_point to, double curvature,
                    const oarp_request *by) {
    add_leg(request, (swept_leg){from, to, .curvature = curvature}, by);
}

void oarp_add_followed(oarp_request *request, oarp_point from, oarp_point to, double curvature,
                       const oarp_request *by) {
    add_leg(request, (swept_leg){from, to, .curvature = curvature, .is_assumed = true}, by);
}

void oarp_add_remaining(oarp_request *request, oarp_point to, oarp_action action) {
    if (accepts(request, PART_WHOLE | PART_ZONE, "remaining") &&
        accepts_point(request, "remaining", to) &&
        accepts_number(request, "action", action, OARP_START, OARP_TRANSIT))
        APPEND(request, &request->whole->remaining,
               (oarp_leg){.x = to.x, .y = to.y, .action = action, .zone = zone_number(request)});
}
