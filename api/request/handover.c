#include "api/request/handover.h"

#include "api/map/geometry.h"
#include "api/map/shape.h"
#include "api/request/robots.h"
#include "api/spelling.h"

static void set_place(oarp_request *part, oarp_place place, const json_t *json) {
    oarp_set_place(part, place, point_from_json(json), number_or(json, "yaw", NAN));
    if (part && json_object_get(json, "length"))
        oarp_add_station(part->whole->request, point_from_json(json), number_or(json, "yaw", NAN),
                         number_or(json, "length", 0), number_or(json, "width", 0));
}

void hand_over_place(oarp_request *part, oarp_place place, const json_t *json) {
    set_place(part, place, json);
    GIVEN(part, field_with_id(FIELD_PLACE, place))->source = json;
}

static void set_value(oarp_request *part, const field_spec *field, const json_t *json) {
    int word = spelling_index(json_string_value(json), field->words);
    oarp_point corners[MOST_BODY_CORNERS];
    if (word >= 0 && field->first_choice)
        oarp_choose(part, field->first_choice + (unsigned)word);
    else if (field->type == FIELD_NUMBER) /* jansson reads a word as 0, which is its meaning */
        oarp_set(part, field->id, in_library_unit(field, json_number_value(json)));
    else if (field->type == FIELD_PLACE)
        set_place(part, field->id, json);
    else if (field->type == FIELD_FOOTPRINT)
        oarp_set_footprint(part, corners, footprint_corners(json, corners));
    else if (field->type == FIELD_LINE)
        oarp_set_guide_line(part, point_from_json(json_array_get(json, 0)),
                            point_from_json(json_array_get(json, 1)));
    GIVEN(part, field)->is_set = true;
    GIVEN(part, field)->source = json;
}

typedef struct {
    const map_frame *frame; /* NULL leaves the shapes empty */
    problem *fault;
} handover;

static bool set_shape(const handover *self, oarp_request *part, const field_spec *field,
                      const json_t *object) {
    oarp_shape shape;
    if (!request_zone(object, field->name, self->frame, &shape, self->fault)) return false;
    oarp_set_layer(part, field->id, shape);
    shape_free(&shape);
    return true;
}

static bool set_speed_limits(const handover *self, oarp_request *request, const json_t *limits) {
    for (size_t i = 0; i < json_array_size(limits); i++) {
        const json_t *limit = json_array_get(limits, i);
        oarp_shape area;
        if (!request_zone(limit, "area", self->frame, &area, self->fault)) return false;
        oarp_add_speed_limit(request, area, number_or(limit, "max_speed", 0));
        shape_free(&area);
    }
    return true;
}

/* A `part` of NULL means that the request has failed, and knows why. */
static bool set_fields(const handover *self, oarp_request *part, field_scope scope,
                       const json_t *object) {
    for (const field_spec *field = FIELD_TABLE; part && field < FIELD_TABLE + FIELD_COUNT;
         field++) {
        const json_t *json = field->scopes & scope ? json_object_get(object, field->name) : NULL;
        if (json_is_null(json)) GIVEN(part, field)->is_cleared = true;
        if (!json || json_is_null(json)) continue;
        set_value(part, field, json);
        if (field->type == FIELD_SHAPE && self->frame && !set_shape(self, part, field, object))
            return false;
        if (field->type == FIELD_SPEED_LIMITS && self->frame && !set_speed_limits(self, part, json))
            return false;
    }
    return true;
}

static const char *name_of(const json_t *object) {
    return json_string_value(json_object_get(object, "name"));
}

static bool set_parts(const handover *self, oarp_request *request, const json_t *json) {
    const json_t *fleet = json_object_get(json, "fleet"), *zones = json_object_get(json, "zones");
    bool done = set_fields(self, request, IN_ROBOT, json_object_get(json, "robot")) &&
                set_fields(self, request, IN_RESUME, json_object_get(json, "resume")) &&
                set_fields(self, request, IN_REQUEST, json);
    for (size_t i = 0; done && i < json_array_size(fleet); i++) {
        oarp_request *robot = oarp_add_robot(request);
        oarp_set_name(robot, name_of(json_array_get(fleet, i)));
        done = set_fields(self, robot, IN_MEMBER, json_array_get(fleet, i));
    }
    for (size_t i = 0; done && i < json_array_size(zones); i++) {
        const json_t *zone = json_array_get(zones, i);
        oarp_request *part = oarp_add_zone(request, name_of(zone), (oarp_shape){0});
        oarp_set_zone_robot(part, json_string_value(json_object_get(zone, "robot")));
        done = set_fields(self, part, IN_ZONE, zone);
    }
    return done;
}

static oarp_request *hand_over(const json_t *json, const map_frame *frame, problem *fault) {
    oarp_request *request = oarp_request_new(request_robot_number(json, "tool_width"));
    if (!request) {
        problem_no_memory(fault);
        return NULL;
    }
    request->whole->shapes_are_trusted = true;
    if (set_parts(&(handover){frame, fault}, request, json) &&
        (request->whole->error.status == OARP_OK ||
         problem_from_core(fault, &request->whole->error)))
        return request;
    oarp_request_free(request);
    return NULL;
}

oarp_request *hand_over_read(const json_t *json, problem *fault) {
    return hand_over(json, NULL, fault);
}

oarp_request *hand_over_stored(const json_t *json, const map_frame *frame, problem *fault) {
    oarp_request *request = hand_over(json, frame, fault);
    /* A canonical member is complete: with no battery or no tank it has none, whatever `robot` has.
     */
    for (size_t i = 0; request && i < request->whole->robots.count; i++) {
        if (!request_robot_field(json, i, "battery_time"))
            oarp_set(robot_at(request, i), OARP_BATTERY_TIME, INFINITY);
        if (!request_robot_field(json, i, "tank_area"))
            oarp_set(robot_at(request, i), OARP_TANK_AREA, INFINITY);
    }
    return request;
}

machine request_machine(arena *memory, const json_t *json) {
    problem fault;
    oarp_request *request = hand_over_stored(json, NULL, &fault);
    if (!request) fail(memory, OARP_INTERNAL, fault.facts, "%s", fault.detail);
    machine robot = machine_of(request);
    oarp_request_free(request);
    return robot;
}

/* JSON has null for none, and for no limit. */
static json_t *value_json(const field_spec *field, field_value value) {
    if (!value.is_set || isinf(value.number)) return json_null();
    if (value.choice) return json_string(field->words[value.choice - field->first_choice]);
    if (value.source) {
        json_t *json = json_deep_copy(value.source);
        /* A dock that is the start may be entered any way, unless it has a station. */
        if (field->type == FIELD_PLACE && isnan(value.place.heading) &&
            !json_object_get(json, "length"))
            json_object_del(json, "yaw");
        return json;
    }
    if (field->type == FIELD_PLACE)
        return json_pack("{s:o, s:o, s:o*}", "x", canonical_number(value.place.at.x), "y",
                         canonical_number(value.place.at.y), "yaw",
                         isnan(value.place.heading) ? NULL : canonical_number(value.place.heading));
    if (value.number == 0 && field->words[0] && !field->first_choice)
        return json_string(field->words[0]);
    return canonical_number(in_json_unit(field, value.number));
}

/* Each field moves to the end, so that they come in the table's order. What was given stays the
 * same node, as other parts may have it as their source. */
static bool write_fields(const oarp_request *part, field_scope scope, json_t *object) {
    int failed = 0;
    for (const field_spec *field = FIELD_TABLE; object && field < FIELD_TABLE + FIELD_COUNT;
         field++) {
        if (!(field->scopes & scope)) continue;
        json_t *json = json_incref(json_object_get(object, field->name));
        if (!json || json_is_null(json)) json = value_json(field, value_of(part, field));
        json_object_del(object, field->name);
        failed |= json_object_set_new(object, field->name, json);
        if (failed) return false;
    }
    return true;
}

bool write_back(const oarp_request *request, json_t *json, problem *fault) {
    json_t *resume = json_object_get(json, "resume"), *fleet = json_object_get(json, "fleet");
    bool done = write_fields(request, IN_ROBOT, json_object_get(json, "robot")) &&
                write_fields(request, IN_RESUME, json_is_null(resume) ? NULL : resume) &&
                write_fields(request, IN_REQUEST, json);
    for (size_t i = 0; done && i < json_array_size(fleet); i++)
        done = write_fields(robot_at(request, i), IN_MEMBER, json_array_get(fleet, i));
    return done || problem_no_memory(fault);
}
