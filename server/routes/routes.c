#include "server/routes/routes.h"

#include <string.h>

#include "api/text.h"

static const char id_mark[] = "{id}";
static const char any_file[] = "/{file}";

static const route routes[] = {
    {"GET", "/v1/jobs/{id}", get_job, .lane = AT_ONCE, .poll = true},
    {"DELETE", "/v1/jobs/{id}", delete_job, .lane = LANE_WRITES},
    {"GET", "/v1/jobs/{id}/events", get_job_events, .lane = AT_ONCE},
    {"GET", "/v1/jobs/{id}/plan", get_plan, .lane = LANE_EXPORTS},
    {"POST", "/v1/jobs/{id}/track", post_track, .lane = LANE_WRITES},
    {"GET", "/v1/jobs/{id}/track", get_tracks, .lane = AT_ONCE},
    {"GET", "/v1/jobs/{id}/report", get_report, .lane = AT_ONCE},
    {"POST", "/v1/jobs/{id}/cancel", cancel_job, .lane = LANE_WRITES, .no_body = true},
    {"GET", "/v1/jobs", list_jobs, .lane = LANE_EXPORTS},
    {"POST", "/v1/jobs", post_job, .lane = LANE_WRITES},
    {"GET", "/v1/maps", list_maps, .lane = LANE_EXPORTS},
    {"POST", "/v1/maps", post_map, .lane = LANE_MAPS, .upload = true},
    {"GET", "/v1/maps/{id}", get_map, .lane = AT_ONCE},
    {"PATCH", "/v1/maps/{id}", patch_map, .lane = LANE_WRITES},
    {"DELETE", "/v1/maps/{id}", delete_map, .lane = LANE_WRITES},
    {"GET", "/v1/maps/{id}/floor", get_floor, .lane = LANE_MAPS},
    {"GET", "/v1/maps/{id}/rooms", get_rooms, .lane = LANE_MAPS},
    {"GET", "/v1/sites", list_sites, .lane = LANE_EXPORTS},
    {"POST", "/v1/sites", post_site, .lane = LANE_MAPS},
    {"GET", "/v1/sites/{id}", get_site, .lane = LANE_EXPORTS},
    {"PUT", "/v1/sites/{id}", put_site, .lane = LANE_MAPS},
    {"DELETE", "/v1/sites/{id}", delete_site, .lane = LANE_WRITES},
    {"GET", "/healthz", get_health, .lane = AT_ONCE, .open = true},
    {"GET", "/readyz", get_readiness, .lane = LANE_WRITES, .open = true},
    {"GET", "/metrics", get_metrics, .lane = LANE_WRITES, .monitor = true},
    {"GET", "/openapi.json", get_reference_json, .lane = LANE_EXPORTS, .open = true},
    {"GET", any_file, get_file, .lane = AT_ONCE, .open = true},
};

static const route *const routes_end = routes + sizeof routes / sizeof *routes;

/* Sets `id` to what stands in the place of {id}. */
static bool matches(const route *candidate, const char *path, span *id) {
    if (candidate->path == any_file) return file_at(path);
    const char *mark = strstr(candidate->path, id_mark);
    if (!mark) return strcmp(candidate->path, path) == 0;
    size_t before = (size_t)(mark - candidate->path);
    if (strncmp(candidate->path, path, before) != 0) return false;
    *id = (span){path + before, strcspn(path + before, "/")};
    return id->size > 0 && strcmp(mark + strlen(id_mark), id->data + id->size) == 0;
}

static buffer methods_at(const char *path) {
    buffer methods = {0};
    span id;
    for (const route *each = routes; each < routes_end; each++)
        if (matches(each, path, &id))
            buffer_format(&methods, "%s%s%s", methods.size ? ", " : "", each->method,
                          strcmp(each->method, "GET") == 0 ? ", HEAD" : "");
    return methods;
}

bool route_find(exchange *call, problem *fault) {
    const char *method = strcmp(call->method, "HEAD") == 0 ? "GET" : call->method;
    for (const route *each = routes; each < routes_end; each++) {
        span id = {0};
        if (strcmp(each->method, method) != 0 || !matches(each, call->path, &id)) continue;
        call->route = each;
        call->id = identifier_from(id);
        return true;
    }
    buffer methods = methods_at(call->path);
    if (methods.size > 0)
        problem_set(fault, 405, "method_not_allowed", "%s takes %s, and not %.16s.",
                    call->logged_path, methods.data, method);
    else
        problem_set(fault, 404, "not_found",
                    "There is nothing at %s. /openapi.yaml lists the routes.", call->logged_path);
    buffer_free(&methods);
    return false;
}

bool route_check_id(const exchange *call, problem *fault) {
    span id = {0};
    if (*call->id.text || !matches(call->route, call->path, &id) || id.size == 0) return true;
    return problem_set(fault, 404, "not_found",
                       "%.*s is not an id: those are %d hexadecimal digits.", text_quoted(id),
                       id.data, IDENTIFIER_LENGTH);
}

void route_add_allow_header(exchange *call) {
    buffer methods = methods_at(call->path);
    if (methods.data) reply_header(call, MHD_HTTP_HEADER_ALLOW, "%s", methods.data);
    buffer_free(&methods);
}
