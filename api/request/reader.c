#include "api/request/reader.h"

#include <limits.h>
#include <stdio.h>

#include "api/json.h"
#include "api/request/robots.h"
#include "api/request/shapes.h"
#include "api/request/zones.h"
#include "api/spelling.h"
#include "core/machine/machine.h"

enum { MAX_FLEET = 64, MAX_NAME_BYTES = 200, PHRASE_SIZE = 160 };

static const char *const NAME[] = {"name", NULL}, *const ZONE_NAMES[] = {"name", "id", "robot",
                                                                         NULL};
static const char *const LIMIT_FIELDS[] = {"area", "max_speed", NULL};
static const char *const AREA_EXAMPLE = "{\"type\": \"Polygon\", \"coordinates\": [...]}";

field_names names_in(field_scope scope, const char *const *others) {
    field_names names = {0};
    size_t count = 0;
    while (others && *others) names.items[count++] = *others++;
    for (size_t i = 0; i < FIELD_COUNT; i++)
        if (FIELD_TABLE[i].scopes & scope) names.items[count++] = FIELD_TABLE[i].name;
    return names;
}

bool has_no_robot_fields(const fields *object, field_scope scope) {
    for (const field_spec *field = FIELD_TABLE; field < FIELD_TABLE + FIELD_COUNT; field++)
        if ((field->scopes & (IN_ROBOT | scope)) == IN_ROBOT &&
            json_object_get(object->given, field->name))
            return problem_field(object->fault, field_path_of(object, field->name).text,
                                 "is not a known field. The nearest is robot.%s%s.", field->name,
                                 scope == IN_MEMBER ? ", which the whole fleet shares" : "");
    return true;
}

/* The word stands for 0, so 0 itself is more likely a slip. */
static bool read_number_or_word(const fields *object, const field_spec *field) {
    const json_t *given = field_get(object, field->name);
    if (is_word(given, field->words[0]))
        return field_put(object, field->name, json_string(field->words[0]));
    double value;
    if (json_read_number(given, &value) && value > 0 && value <= field->most)
        return field_put(object, field->name, canonical_number(value));
    char expected[PHRASE_SIZE];
    snprintf(expected, sizeof expected, "\"%s\" or a %s above 0 and at most %g", field->words[0],
             field->unit, field->most);
    return field_out_of_range(object, field->name, expected, 0, field->most);
}

/* For a field that has `other` values too. */
static bool read_word(const fields *object, const field_spec *field, const char *other) {
    const json_t *given = field_get(object, field->name);
    if (spelling_choice(json_is_string(given) ? json_string_value(given) : "", field->words) >= 0)
        return field_choice(object, field->name, field->words);
    char words[PHRASE_SIZE], expected[2 * PHRASE_SIZE];
    spelling_list(words, sizeof words, field->words);
    snprintf(expected, sizeof expected, "%s, or %s", other, words);
    return field_must_be(object, field->name, expected);
}

static bool read_count_or_word(const fields *object, const field_spec *field) {
    if (field_whole(object, field->name, (json_int_t)field->most)) return true;
    char count[PHRASE_SIZE];
    snprintf(count, sizeof count, "a whole number from 0 to %g", field->most);
    oarp_facts range = object->fault->facts;
    if (read_word(object, field, count)) return true;
    object->fault->facts = range;
    return false;
}

static bool read_number(const fields *object, const field_spec *field) {
    if (field->words[0] && !field->first_choice) return read_number_or_word(object, field);
    if (field->words[0]) return read_count_or_word(object, field);
    if (field->is_whole)
        return field_whole(object, field->name,
                           field->most < (double)LLONG_MAX ? (json_int_t)field->most : LLONG_MAX);
    char unit[PHRASE_SIZE];
    snprintf(unit, sizeof unit, " (%s)", field->unit);
    return field_number(object, field->name, (field_range){field->least, field->most, unit}, NAN);
}

static bool read_place(const fields *object, const field_spec *field, map_places *where) {
    const json_t *given = field_get(object, field->name);
    if (field->words[0] && !json_is_object(given)) return read_word(object, field, "a point");
    return field_stop(object, field->name, where);
}

/* The list may be in a string, as Nav2's parameters have it. */
static bool read_footprint(const fields *object, const field_spec *field) {
    const json_t *given = field_get(object, field->name);
    problem ignored;
    json_t *in_text = json_is_string(given)
                          ? json_parse(json_span(given), "", 4 * MOST_BODY_CORNERS, &ignored)
                          : NULL;
    point corners[MOST_BODY_CORNERS];
    size_t count = footprint_corners(in_text ? in_text : given, corners);
    json_decref(in_text);
    if (count == 0 || !is_footprint(corners, count))
        return problem_field(
            object->fault, field_path_of(object, field->name).text,
            "must be a polygon of 3 to %d corners, in metres from the turning centre, as in "
            "[[0.6, 0.3], [-0.3, 0.3], [-0.3, -0.3], [0.6, -0.3]].",
            MOST_BODY_CORNERS);
    json_t *list = json_array();
    int failed = 0;
    for (size_t i = 0; i < count; i++)
        failed |= json_array_append_new(list, json_pack("[oo]", canonical_number(corners[i].x),
                                                        canonical_number(corners[i].y)));
    return field_put(object, field->name, list) && (!failed || problem_no_memory(object->fault));
}

static bool read_speed_limits(const fields *object, const char *name, map_places *where) {
    bool read = field_list(object, name, 0, MAX_SPEED_LIMITS);
    for (size_t i = 0; read && i < json_array_size(field_get(object, name)); i++) {
        fields limit;
        read = field_enter_item(object, name, i, LIMIT_FIELDS, &limit) &&
               field_require(&limit, "area", AREA_EXAMPLE) &&
               field_require(&limit, "max_speed", "0.3") &&
               field_shape(&limit, "area", where, true) &&
               read_number(&limit, field_with_id(FIELD_NUMBER, OARP_MAX_SPEED));
    }
    return read;
}

static bool read_value(const fields *object, const field_spec *field, map_places *where) {
    switch (field->type) {
    case FIELD_NUMBER: return read_number(object, field);
    case FIELD_CHOICE: return field_choice(object, field->name, field->words);
    case FIELD_PLACE: return read_place(object, field, where);
    case FIELD_LINE: return field_line(object, field->name, where);
    case FIELD_FOOTPRINT: return read_footprint(object, field);
    /* A shape that guards the robot guards nothing if it is in other units or another frame. */
    case FIELD_SHAPE: return field_shape(object, field->name, where, field->carry == CARRY_ADDED);
    case FIELD_SPEED_LIMITS: return read_speed_limits(object, field->name, where);
    case FIELD_ZONES: return field_list(object, field->name, 1, MAX_ZONES);
    }
    return true;
}

bool read_fields(const fields *object, field_scope scope, map_places *where) {
    for (const field_spec *field = FIELD_TABLE; field < FIELD_TABLE + FIELD_COUNT; field++) {
        const json_t *given = json_object_get(object->given, field->name);
        /* A canonical zone has only the settings in which it differs from its request. */
        if (!(field->scopes & scope) || !given || (json_is_null(given) && scope == IN_ZONE))
            continue;
        if (json_is_null(given) ? !field_put(object, field->name, json_null())
                                : !read_value(object, field, where))
            return false;
    }
    return true;
}

static bool read_robot(const fields *request, map_places *where) {
    if (!field_get(request, "robot"))
        return problem_field(request->fault, "robot.tool_width",
                             "is required, as in \"robot\": {\"tool_width\": 0.8}.");
    fields robot;
    return field_enter(request, "robot", names_in(IN_ROBOT, NULL).items, &robot) &&
           field_require(&robot, "tool_width", "0.8") && read_fields(&robot, IN_ROBOT, where);
}

static bool read_member(const fields *request, size_t index, map_places *where) {
    fields member = {json_array_get(field_get(request, "fleet"), index), .fault = request->fault};
    snprintf(member.path.text, sizeof member.path.text, "fleet[%zu]", index);
    return has_no_robot_fields(&member, IN_MEMBER) &&
           field_enter_item(request, "fleet", index, names_in(IN_MEMBER, NAME).items, &member) &&
           field_text(&member, "name", MAX_NAME_BYTES) && read_fields(&member, IN_MEMBER, where);
}

static bool read_zone(const fields *request, size_t index, map_places *where) {
    if (json_is_string(json_array_get(field_get(request, "zones"), index)))
        return problem_field(request->fault, zone_path(index, NULL).text,
                             "is only a name, which needs a job with a site_id. Give it as "
                             "{\"name\", \"area\"}.");
    fields zone;
    return field_enter_item(request, "zones", index, names_in(IN_ZONE, ZONE_NAMES).items, &zone) &&
           field_name(&zone, "name", MAX_NAME_BYTES) &&
           (!field_get(&zone, "id") || field_name(&zone, "id", MAX_NAME_BYTES)) &&
           (!field_get(&zone, "robot") || field_text(&zone, "robot", MAX_NAME_BYTES)) &&
           field_require(&zone, "area", AREA_EXAMPLE) && read_fields(&zone, IN_ZONE, where);
}

static bool check_corners(const fields *request, const char *name) {
    const json_t *list = field_get(request, name);
    size_t corners = 0;
    for (size_t i = 0; i < json_array_size(list) && corners <= MAX_LISTED_CORNERS; i++)
        corners += geojson_corner_count(json_array_get(list, i));
    return corners <= MAX_LISTED_CORNERS ||
           problem_set(request->fault, 422, "too_large",
                       "The %s have too many corners; the limit is %d in all. Simplify them.", name,
                       MAX_LISTED_CORNERS) ||
           problem_about(request->fault, name) ||
           problem_value(request->fault, "limit", MAX_LISTED_CORNERS);
}

bool read_request_fields(const fields *request, map_places *where) {
    const json_t *fleet = field_get(request, "fleet"), *zones = field_get(request, "zones");
    bool read = read_robot(request, where) && check_corners(request, "speed_limits") &&
                read_fields(request, IN_REQUEST, where) && check_corners(request, "zones") &&
                (fleet ? field_list(request, "fleet", 1, MAX_FLEET)
                       : field_put(request, "fleet", json_null()));
    for (size_t i = 0; read && i < json_array_size(zones); i++) read = read_zone(request, i, where);
    for (size_t i = 0; read && i < json_array_size(fleet); i++)
        read = read_member(request, i, where);
    return read;
}
