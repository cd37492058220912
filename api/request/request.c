#include "api/request/request.h"

#include <limits.h>
#include <math.h>

#include "api/json.h"
#include "api/request/carry.h"
#include "api/request/resume.h"
#include "api/request/robots.h"
#include "api/request/zones.h"
#include "api/text.h"
#include "core/planner.h"

enum {
    MAX_REQUEST_VALUES = 400000, /* outlines of about 130,000 corners */
    MAX_METADATA_BYTES = 4096,
    MAX_LABEL_BYTES = 1000,
    MAX_URL_BYTES = 2000
};

static const char *const REQUEST_FIELDS[] = {
    "map_id",  "robot",      "start",           "dock",           "end",
    "fleet",   "coverage",   "method",          "solver",         "effort",
    "seed",    "overlap",    "sweep_angle_deg", "area",           "edge_passes",
    "resume",  "keep_out",   "tool_off",        "label",          "priority",
    "webhook", "site_id",    "zones",           "zone_order",     "metadata",
    "pattern", "guide_line", "edge_order",      "edge_direction", "outside",
    NULL};
static const char *const METHODS[] = {"refined", "oarp", NULL};
static const char *const SOLVERS[] = {"matching", "glpk", NULL};
static const char *const EFFORTS[] = {"normal", "fast", "thorough", NULL};
static const char *const EDGE_ORDERS[] = {"any", "first", "last", NULL};
static const char *const EDGE_DIRECTIONS[] = {"any", "clockwise", "anticlockwise", NULL};
static const char *const OUTSIDES[] = {"blocked", "drive", NULL};

/* The resume state stands in for `resume`: it says what was swept, whichever job swept it. */
static const char *const NOT_IN_KEY[] = {"priority", "webhook", "label",
                                         "metadata", "resume",  NULL};

static const field_range PRIORITY = {-1e9, 1e9, ""};

json_t *request_parse(span body, problem *fault) {
    json_t *given = json_parse(body, "The request", MAX_REQUEST_VALUES, fault);
    if (!given || json_is_object(given)) return given;
    json_decref(given);
    problem_set(fault, 400, "bad_request",
                "The request must be a JSON object, such as "
                "{\"map_id\": \"...\", \"robot\": {\"tool_width\": 0.8}}.");
    return NULL;
}

/* Goes first, as a misspelt field is the likeliest cause of a missing one. */
static bool check_names(const fields *request) {
    for (const char *const *name = ROBOT_FIELDS; *name; name++)
        if (json_object_get(request->given, *name))
            return problem_field(request->fault, *name,
                                 "is not a known field. The nearest is robot.%s.", *name);
    if (field_get(request, "site_id"))
        return field_must_be(request, "site_id", "the id of a site that the service keeps");
    return fields_are_known(request, REQUEST_FIELDS);
}

const char *request_read_map_id(const fields *body) {
    if (!field_require(body, "map_id", "\"the id that POST /v1/maps gave\"")) return NULL;
    const char *id = json_string_value(field_get(body, "map_id"));
    if (!id) field_must_be(body, "map_id", "the text that POST /v1/maps gave as id");
    return id;
}

const char *request_map_id(const json_t *given, problem *fault) {
    fields request = {.given = given, .fault = fault};
    return check_names(&request) ? request_read_map_id(&request) : NULL;
}

const char *request_site_id(const json_t *given) {
    return json_string_value(json_object_get(given, "site_id"));
}

const char *request_resumed_id(const json_t *given) {
    return json_string_value(json_object_get(json_object_get(given, "resume"), "job_id"));
}

bool request_resumes_tracks(const json_t *given) {
    return !field_get(&(fields){.given = json_object_get(given, "resume")}, "progress");
}

static bool check_planning(const fields *request) {
    return field_coverage(request) && field_choice(request, "method", METHODS) &&
           field_choice(request, "solver", SOLVERS) && field_choice(request, "effort", EFFORTS) &&
           field_whole(request, "seed", LLONG_MAX) && field_sweep_angle(request) &&
           field_overlap(request, request->canonical) &&
           field_whole(request, "edge_passes", MOST_EDGE_PASSES);
}

static bool is_image(const json_t *map) {
    const json_t *format = json_object_get(map, "format");
    return is_word(format, "ros") || is_word(format, "image") ||
           is_word(format, "occupancy_grid") || is_word(format, "valetudo");
}

/* With no edge_order, each zone has that of its own pattern. */
static bool check_pattern(const fields *request, const json_t *map, map_places *where) {
    if (!field_pattern(request) || !field_guide_line(request, where) ||
        !field_choice(request, "edge_order", EDGE_ORDERS) ||
        !field_choice(request, "edge_direction", EDGE_DIRECTIONS) ||
        !field_choice(request, "outside", OUTSIDES))
        return false;
    if (is_word(field_get(request, "outside"), "drive") && is_image(map))
        return problem_field(request->fault, "outside",
                             "is \"drive\", but this map is an image, where all that is not free "
                             "floor may be a wall. It is for maps of polygons.");
    return field_get(request, "edge_order") || field_put(request, "edge_order", json_null());
}

static bool is_web_address(span url) {
    for (size_t i = 0; i < url.size; i++)
        if ((unsigned char)url.data[i] <= ' ') return false;
    return text_starts(url, "http://") || text_starts(url, "https://");
}

static bool check_metadata(const fields *request) {
    const json_t *given = field_get(request, "metadata");
    if (!given) return field_put(request, "metadata", json_null());
    if (!json_is_object(given)) return field_must_be(request, "metadata", "an object");
    buffer text = {0};
    bool written = json_write(&text, given);
    size_t size = text.size;
    buffer_free(&text);
    if (written && size > MAX_METADATA_BYTES)
        return problem_field(request->fault, "metadata", "has %zu bytes as JSON; the limit is %d.",
                             size, MAX_METADATA_BYTES);
    return field_put(request, "metadata", written ? json_deep_copy(given) : NULL);
}

static bool check_handling(const fields *request) {
    if (!field_number(request, "priority", PRIORITY, 0) || !check_metadata(request) ||
        !field_text(request, "label", MAX_LABEL_BYTES) ||
        !field_text(request, "webhook", MAX_URL_BYTES))
        return false;
    const json_t *webhook = field_get(request, "webhook");
    return !webhook || is_web_address(json_span(webhook)) ||
           field_must_be(request, "webhook", "an http or https URL");
}

/* Passed through the same check as a start, so that it has the same canonical form. */
static bool read_map_dock(const json_t *map, map_places *where, json_t *holder, problem *fault) {
    fields of_map = {.given = map, .canonical = holder, .fault = fault};
    return field_point(&of_map, "dock", where, NULL);
}

static bool check_fields(const fields *request, const json_t *map, const resumed_job *resumed,
                         buffer *resume_state) {
    const json_t *frame = json_object_get(map, "frame");
    map_places where = {0};
    if (!frame_from_json(frame, &where.frame))
        return problem_set(request->fault, 500, "internal", "The map's frame cannot be read.");
    json_t *earlier_robots = NULL, *of_map = json_object();
    bool checked =
        check_names(request) && field_text(request, "map_id", MAX_ID_BYTES) &&
        check_robot(request) && check_planning(request) && check_pattern(request, map, &where) &&
        field_zone(request, "area", &where) && field_keep_out(request, "keep_out", &where, map) &&
        field_keep_out(request, "tool_off", &where, map) && check_zones(request, &where) &&
        check_resume(request, &where.frame, resumed, resume_state, &earlier_robots) &&
        read_map_dock(map, &where, of_map, request->fault) &&
        check_fleet(request, &where, json_object_get(of_map, "dock"), earlier_robots) &&
        check_handling(request);
    json_decref(of_map);
    json_decref(earlier_robots);
    places_close(&where);
    return checked;
}

bool request_check(const json_t *given, const json_t *map, const resumed_job *resumed,
                   checked_request *checked, problem *fault) {
    *checked = (checked_request){.json = json_object()};
    json_t *whole = carry_machine(given, resumed ? resumed->job.request : NULL);
    fields request = {.given = whole, .canonical = checked->json, .fault = fault};
    bool done = whole ? check_fields(&request, map, resumed, &checked->resume_state)
                      : problem_no_memory(fault);
    json_decref(whole);
    if (!done) checked_request_free(checked);
    return done;
}

static int append_dumped(const char *text, size_t size, void *out) {
    buffer_append(out, text, size);
    return 0;
}

void request_key(const checked_request *checked, buffer *key) {
    json_t *deciding = json_copy(checked->json);
    for (const char *const *name = NOT_IN_KEY; *name; name++) json_object_del(deciding, *name);
    buffer_format(key, "planner %d\n", PLANNER_VERSION);
    if (json_dump_callback(deciding, append_dumped, key, JSON_COMPACT | JSON_SORT_KEYS) != 0)
        key->failed = true;
    buffer_append(key, checked->resume_state.data, checked->resume_state.size);
    json_decref(deciding);
}

void checked_request_free(checked_request *checked) {
    json_decref(checked->json);
    buffer_free(&checked->resume_state);
    checked->json = NULL;
}
