#include "api/request/request.h"
#include "api/request/zones.h"
#include "api/site/off_floor.h"
#include "api/site/site.h"
#include "api/text.h"
#include "core/library/field_table.h"

enum { MAX_NAME_BYTES = 200 };

/* Those after `request` are the service's own. They are let through, so that a site can be sent
 * back as it was got. */
static const char *const SITE_FIELDS[] = {"name",     "map_id",   "zones",      "request",    "id",
                                          "revision", "warnings", "created_at", "updated_at", NULL};
static const char *const JOB_ONLY[] = {"map_id", "site_id", "zones", "resume", NULL};

const char *site_map_id(const json_t *given, problem *fault) {
    fields site = {.given = given, .fault = fault};
    return fields_are_known(&site, SITE_FIELDS) ? request_read_map_id(&site) : NULL;
}

json_t *site_kept(const json_t *given, const json_t *earlier) {
    static const char *const NAMES[] = {"name", "map_id", "zones", "request", NULL};
    json_t *kept = json_object();
    int failed = 0;
    for (const char *const *name = NAMES; earlier && *name; name++)
        if (!field_get(&(fields){.given = given}, *name))
            failed |= json_object_set(kept, *name, json_object_get(earlier, *name));
    if (!failed) return kept;
    json_decref(kept);
    return NULL;
}

/* Takes a field of the site as it is. */
static bool keep(const fields *site, const char *name, json_t *empty) {
    const json_t *value = field_get(site, name);
    bool suits = !value || json_typeof(value) == json_typeof(empty);
    const char *expected = json_is_array(empty) ? "a list" : "an object";
    if (!value) return field_put(site, name, empty);
    json_decref(empty);
    return suits ? field_put(site, name, json_incref((json_t *)value))
                 : field_must_be(site, name, expected);
}

static bool leaves_to_jobs(const json_t *defaults, problem *fault) {
    fields request = {.given = defaults, .path = {"request"}, .fault = fault};
    for (const char *const *name = JOB_ONLY; *name; name++)
        if (field_get(&request, *name))
            return problem_field(fault, field_path_of(&request, *name).text,
                                 "is for a job to give, and cannot be a site's default.");
    return true;
}

/* With no fleet, it is for a job to have the robots that the zones name. A `robot` that could be no
 * robot's name stays, and fails the check. */
static json_t *zones_for_any_robot(const json_t *zones) {
    json_t *copy = json_deep_copy(zones);
    for (size_t i = 0; i < json_array_size(copy); i++) {
        const json_t *robot = json_object_get(json_array_get(copy, i), "robot");
        if (json_is_string(robot) && json_string_length(robot) <= MAX_NAME_BYTES)
            json_object_del(json_array_get(copy, i), "robot");
    }
    return copy;
}

/* The request of a job that sweeps all of the site's zones. */
static json_t *trial_request(const json_t *site) {
    json_t *trial = json_copy(json_object_get(site, "request"));
    json_t *zones = json_object_get(site, "zones"), *robot = json_object_get(trial, "robot");
    bool has_fleet = field_get(&(fields){.given = trial}, "fleet") != NULL;
    int failed = json_array_size(zones) > 0 &&
                 json_object_set_new(trial, "zones",
                                     has_fleet ? json_incref(zones) : zones_for_any_robot(zones));
    fields of_robot = {.given = robot};
    if (!robot || json_is_null(robot) ||
        (json_is_object(robot) && !field_get(&of_robot, "tool_width"))) {
        robot = json_is_object(robot) ? json_copy(robot) : json_object();
        /* A site with no tool is checked with the widest, so that any overlap passes. */
        double widest = field_with_id(FIELD_NUMBER, OARP_TOOL_WIDTH)->most;
        failed |= json_object_set_new(robot, "tool_width", json_real(widest));
        failed |= json_object_set_new(trial, "robot", robot);
    }
    if (!failed) return trial;
    json_decref(trial);
    return NULL;
}

/* A job's `dock` is a site's `request.dock`. The detail of a bad_field opens with that name. */
static bool blame_request(problem *fault) {
    span field = text_span(fault->facts.field);
    if (field.size == 0 || text_starts(field, "zones")) return false;
    fields request = {.path = {"request"}};
    field_path path = field_path_of(&request, fault->facts.field);
    if (text_is(text_span(fault->code), "bad_field"))
        problem_reword(fault, "request.%s", fault->detail);
    return problem_about(fault, path.text);
}

static bool names_differ(const json_t *zones, problem *fault) {
    for (size_t i = 1; i < json_array_size(zones); i++) {
        size_t first = zone_named(zones, json_object_get(json_array_get(zones, i), "name"));
        if (first < i)
            return problem_field(fault, zone_path(i, "name").text,
                                 "is also the name of zones[%zu]. Give each zone its own.", first);
    }
    return true;
}

static bool check_as_job(json_t *site, const map *floor, problem *fault) {
    json_t *trial = trial_request(site), *described = map_json(floor), *warnings = json_array();
    checked_request checked = {0};
    bool made = json_object_set_new(site, "warnings", warnings) == 0 && trial && described;
    bool done = (made || problem_no_memory(fault)) &&
                (request_check(trial, described, NULL, &checked, fault) || blame_request(fault)) &&
                names_differ(json_object_get(site, "zones"), fault) &&
                warn_off_floor(trial, checked.json, floor, warnings, fault);
    checked_request_free(&checked);
    json_decref(described);
    json_decref(trial);
    return done;
}

json_t *site_check(const json_t *given, const map *floor, problem *fault) {
    fields site = {.given = given, .canonical = json_object(), .fault = fault};
    if (field_name(&site, "name", MAX_NAME_BYTES) && keep(&site, "zones", json_array()) &&
        keep(&site, "request", json_object()) &&
        leaves_to_jobs(json_object_get(site.canonical, "request"), fault) &&
        check_as_job(site.canonical, floor, fault))
        return site.canonical;
    json_decref(site.canonical);
    return NULL;
}
