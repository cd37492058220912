#include "api/request/request.h"

#include "api/json.h"
#include "api/map/locate.h"
#include "api/request/handover.h"
#include "api/request/reader.h"
#include "api/text.h"
#include "core/planner.h"

enum {
    MAX_REQUEST_VALUES = 400000, /* outlines of about 130,000 corners */
    MAX_METADATA_BYTES = 4096,
    MAX_LABEL_BYTES = 1000,
    MAX_URL_BYTES = 2000
};

/* The fields that are not in the library's table. */
static const char *const SERVICE_FIELDS[] = {"map_id", "site_id",  "robot",   "fleet",    "resume",
                                             "label",  "priority", "webhook", "metadata", NULL};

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
    if (!has_no_robot_fields(request, IN_REQUEST)) return false;
    if (field_get(request, "site_id"))
        return field_must_be(request, "site_id", "the id of a site that the service keeps");
    return fields_are_known(request, names_in(IN_REQUEST, SERVICE_FIELDS).items);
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

static bool is_image(const json_t *map) {
    const json_t *format = json_object_get(map, "format");
    return is_word(format, "ros") || is_word(format, "image") ||
           is_word(format, "occupancy_grid") || is_word(format, "valetudo");
}

static bool check_outside(const fields *request, const json_t *map) {
    return !is_word(field_get(request, "outside"), "drive") || !is_image(map) ||
           problem_field(request->fault, "outside",
                         "is \"drive\", but this map is an image, where all that is not free floor "
                         "may be a wall. It is for maps of polygons.");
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
                             size, MAX_METADATA_BYTES) ||
               problem_value(request->fault, "value", (double)size) ||
               problem_value(request->fault, "most", MAX_METADATA_BYTES);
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

/* A robot that still has no start is at the map's dock. That goes through the same check as a
 * start, so that it has the same canonical form. `holder` keeps it for `settings` to borrow. */
static bool start_at_map_dock(oarp_request *settings, map_places *where, json_t *holder,
                              problem *fault) {
    if (!field_stop(&(fields){where->map, holder, .fault = fault}, "dock", where)) return false;
    const json_t *dock = json_object_get(holder, "dock");
    for (size_t i = 0; json_is_object(dock) && i < robot_count(settings); i++)
        if (!place_of(robot_at(settings, i), OARP_PLACE_START).is_set)
            hand_over_place(robot_at(settings, i), OARP_PLACE_START, dock);
    return true;
}

/* The library fills in what the client left out, and checks that the fields agree. */
static bool complete(const fields *request, map_places *where, const resumed_job *resumed,
                     buffer *resume_state) {
    problem *fault = request->fault;
    oarp_request *settings = hand_over_read(request->canonical, fault);
    json_t *of_map = json_object();
    oarp_error error;
    bool done = settings &&
                (!field_get(request, "resume") ||
                 take_over(request, settings, &where->frame, resumed, resume_state)) &&
                start_at_map_dock(settings, where, of_map, fault) &&
                (fields_agree(settings, &error) || problem_from_core(fault, &error)) &&
                write_back(settings, request->canonical, fault);
    json_decref(of_map);
    oarp_request_free(settings);
    return done;
}

bool request_check(const json_t *given, const json_t *map, const resumed_job *resumed,
                   checked_request *checked, problem *fault) {
    *checked = (checked_request){.json = json_object()};
    fields request = {.given = given, .canonical = checked->json, .fault = fault};
    map_places where = {.map = map};
    bool done = (frame_from_json(json_object_get(map, "frame"), &where.frame) ||
                 problem_set(fault, 500, "internal", "The map's frame cannot be read.")) &&
                check_names(&request) && field_text(&request, "map_id", MAX_ID_BYTES) &&
                read_request_fields(&request, &where) && check_outside(&request, map) &&
                read_resume(&request, &where, resumed) &&
                complete(&request, &where, resumed, &checked->resume_state) &&
                check_handling(&request);
    places_close(&where);
    if (done) return true;
    locate_problem(fault, &where.frame);
    checked_request_free(checked);
    return false;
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
