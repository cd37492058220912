#include <string.h>

#include "api/json.h"
#include "api/request/reader.h"
#include "api/request/request.h"
#include "api/request/shapes.h"
#include "api/request/zones.h"
#include "api/site/site.h"
#include "api/text.h"

/* A copy of `defaults` with the members of `overrides`. A null replaces no default, but is kept
 * where there is none, since it clears what a resumed job would take over. */
static json_t *overlaid(const json_t *defaults, const json_t *overrides) {
    json_t *both = json_copy((json_t *)defaults), *value;
    const char *name;
    int failed = 0;
    json_object_foreach((json_t *)overrides, name, value) {
        if (!json_is_null(value) || !json_object_get(both, name))
            failed |= json_object_set(both, name, value);
    }
    if (!failed) return both;
    json_decref(both);
    return NULL;
}

/* Returns nonzero on failure, as jansson does. */
static int add_features(json_t *features, json_t *geojson) {
    json_t *listed = json_object_get(geojson, "features");
    if (json_is_array(listed)) return json_array_extend(features, listed);
    if (json_object_get(geojson, "geometry")) return json_array_append(features, geojson);
    return json_array_append_new(features, json_pack("{s:s, s:n, s:O}", "type", "Feature",
                                                     "properties", "geometry", geojson));
}

static json_t *joined_geojson(const json_t *first, const json_t *second) {
    json_t *features = json_array();
    if (add_features(features, (json_t *)first) || add_features(features, (json_t *)second)) {
        json_decref(features);
        return NULL;
    }
    return json_pack("{s:s, s:o}", "type", "FeatureCollection", "features", features);
}

/* A job's value that is not an object stands, and fails the check of the request. */
static bool combine(const fields *job, const json_t *defaults, const char *name,
                    json_t *(*combined)(const json_t *, const json_t *)) {
    const json_t *of_site = json_object_get(defaults, name), *of_job = field_get(job, name);
    if (!json_is_object(of_site) || !json_is_object(of_job) || json_equal(of_site, of_job))
        return true;
    return field_put(job, name, combined(of_site, of_job));
}

/* The job's come first, so that an error counts them as the job does. */
static bool add_site_limits(const fields *job, const json_t *defaults) {
    const json_t *of_site = json_object_get(defaults, "speed_limits"),
                 *of_job = field_get(job, "speed_limits");
    if (!json_is_array(of_site) || !json_is_array(of_job) ||
        json_array_size(of_job) > MAX_SPEED_LIMITS)
        return true;
    return field_put(job, "speed_limits", lists_joined(of_job, of_site));
}

static bool refuse_name(const json_t *site_zones, size_t index, const json_t *name,
                        problem *fault) {
    problem_field(fault, zone_path(index, NULL).text, "is \"%.*s\", which is no zone of the site.",
                  text_quoted(json_span(name)), json_string_value(name));
    for (size_t i = 0; i < json_array_size(site_zones); i++)
        problem_add_choice(
            fault, json_string_value(json_object_get(json_array_get(site_zones, i), "name")));
    return false;
}

/* A name, or a zone with a name and no area, stands for that zone of the site. */
static bool resolve_zone(const json_t *site_zones, json_t *zones, size_t index, problem *fault) {
    fields zone = {.given = json_array_get(zones, index)};
    const json_t *name = json_is_string(zone.given) ? zone.given : field_get(&zone, "name");
    if (!json_is_string(name) || field_get(&zone, "area")) return true;
    const json_t *saved = json_array_get(site_zones, zone_named(site_zones, name));
    if (!saved) return refuse_name(site_zones, index, name, fault);
    return json_array_set_new(zones, index, overlaid(saved, zone.given)) == 0 ||
           problem_no_memory(fault);
}

static bool resolve_zones(const fields *job, const json_t *site_zones) {
    const json_t *given = field_get(job, "zones");
    if (!json_is_array(given) || json_array_size(given) > MAX_ZONES) return true;
    json_t *zones = json_copy((json_t *)given);
    if (!field_put(job, "zones", zones)) return false;
    for (size_t i = 0; i < json_array_size(zones); i++)
        if (!resolve_zone(site_zones, zones, i, job->fault)) return false;
    return true;
}

static bool resolve_map(const fields *job, const json_t *site) {
    json_t *map_id = json_object_get(site, "map_id");
    if (field_get(job, "map_id") && !json_equal(field_get(job, "map_id"), map_id))
        return problem_field(job->fault, "map_id",
                             "is not the map of that site. Leave it out, or give the site the new "
                             "map first.");
    json_object_del(job->canonical, "site_id");
    return field_put(job, "map_id", json_incref(map_id));
}

static void forget_outset(json_t *robot) {
    json_object_del(robot, "start");
    json_object_del(robot, "battery_left");
    json_object_del(robot, "tank_left");
}

/* The site's request, to be released. A robot that resumes is where it stopped, with the charge
 * and the water that it had left, and not as the site's jobs begin. */
static json_t *defaults_for(const json_t *site, const json_t *given) {
    json_t *defaults = json_object_get(site, "request");
    if (!request_resumed_id(given)) return json_incref(defaults);
    defaults = json_deep_copy(defaults);
    const json_t *fleet = json_object_get(defaults, "fleet");
    forget_outset(defaults);
    forget_outset(json_object_get(defaults, "robot"));
    for (size_t i = 0; i < json_array_size(fleet); i++) forget_outset(json_array_get(fleet, i));
    return defaults;
}

json_t *site_resolve(const json_t *site, const json_t *given, problem *fault) {
    json_t *defaults = defaults_for(site, given);
    fields job = {.given = given, .canonical = overlaid(defaults, given), .fault = fault};
    bool resolved = resolve_map(&job, site) && combine(&job, defaults, "robot", overlaid) &&
                    combine(&job, defaults, "keep_out", joined_geojson) &&
                    combine(&job, defaults, "tool_off", joined_geojson) &&
                    add_site_limits(&job, defaults) &&
                    resolve_zones(&job, json_object_get(site, "zones"));
    json_decref(defaults);
    if (resolved) return job.canonical;
    json_decref(job.canonical);
    return NULL;
}
