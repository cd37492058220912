/* Where the robots really drove, and the report on it. */
#include <string.h>

#include "api/plan/corridors.h"
#include "api/plan/stored.h"
#include "api/request/request.h"
#include "api/text.h"
#include "api/track/batch.h"
#include "api/track/report.h"
#include "server/routes/routes.h"

/* Only a job's first batch needs this. */
static bool count_routes(const exchange *call, int64_t *count, problem *fault) {
    loaded_job loaded = {0};
    json_t *plan = load_job(call->server, &call->id, false, &loaded, fault)
                       ? stored_parse_routes(loaded.job.plan, fault)
                       : NULL;
    bool done = plan != NULL;
    *count = (int64_t)json_array_size(json_object_get(plan, "routes"));
    json_decref(plan);
    return unload_job(&loaded, done, fault);
}

static bool check(const exchange *call, const track_totals *totals, checked_batch *batch,
                  problem *fault) {
    json_t *map_document = load_map_json(call->server->store, &totals->map_id, fault);
    json_t *given = map_document ? request_parse(buffer_span(&call->body), fault) : NULL;
    bool done =
        given && batch_check(given, map_document, (size_t)totals->route_count, batch, fault);
    json_decref(given);
    json_decref(map_document);
    return done;
}

bool post_track(exchange *call, problem *fault) {
    store *database = call->server->store;
    track_totals totals;
    checked_batch batch = {0};
    bool done = store_get_totals(database, &call->id, &totals, fault) &&
                (totals.route_count > 0 || count_routes(call, &totals.route_count, fault)) &&
                check(call, &totals, &batch, fault) &&
                store_add_batch(database, &call->id,
                                &(new_batch){buffer_span(&batch.content), (int64_t)batch.pose_count,
                                             totals.route_count},
                                &totals.pose_count, fault);
    buffer_free(&batch.content);
    if (!done) return false;
    buffer receipt = {0};
    buffer_format(&receipt, "{\"route\":%zu,\"received\":%zu,\"stored\":%lld}", batch.route,
                  batch.given_count, (long long)totals.pose_count);
    return reply_json(call, MHD_HTTP_OK, &receipt, fault);
}

static bool queue_by_size(exchange *call, handler step, problem *fault) {
    size_t size;
    return store_get_report_size(call->server->store, &call->id, &size, fault) &&
           exchange_then_in(call, lane_for_size(size), step);
}

static bool reply_tracks(exchange *call, problem *fault) {
    loaded_job loaded = {0};
    document file = {0};
    bool done = load_job(call->server, &call->id, true, &loaded, fault) &&
                tracks_write(&loaded.job, &file, fault) && reply_document(call, &file, fault);
    buffer_free(&file.bytes);
    return unload_job(&loaded, done, fault);
}

bool get_tracks(exchange *call, problem *fault) { return queue_by_size(call, reply_tracks, fault); }

static bool take_report_parameter(void *as_page, const char *name, const char *value,
                                  problem *fault) {
    if (strcmp(name, "format") != 0)
        return problem_field(fault, name,
                             "is not a parameter of a report, which takes only format.");
    span format = text_span(value);
    *(bool *)as_page = text_is(format, "html");
    return text_is(format, "html") || text_is(format, "json") ||
           problem_field(fault, name, "must be json or html, not \"%.*s\".", text_quoted(format),
                         value);
}

static bool write_page(const exchange *call, const loaded_job *loaded, const map *floor,
                       document *file, problem *fault) {
    store *database = call->server->store;
    track_totals totals;
    if (!store_get_totals(database, &call->id, &totals, fault)) return false;
    const identifier *site_id = &loaded->stored.site_id;
    json_t *site = *site_id->text ? load_site_json(database, site_id, fault) : NULL;
    if (*site_id->text && !site && fault->status != MHD_HTTP_NOT_FOUND) return false;
    json_t *map_document = load_map_json(database, &totals.map_id, fault);
    timestamp heard_at = clock_format(totals.updated_at);
    page_heading heading = {json_string_value(json_object_get(site ? site : map_document, "name")),
                            call->id.text, totals.pose_count > 0 ? heard_at.text : NULL};
    bool done =
        map_document && report_page(&loaded->job, floor, map_document, &heading, file, fault);
    json_decref(map_document);
    json_decref(site);
    return done;
}

static bool reply_report(exchange *call, problem *fault) {
    bool as_page = false;
    loaded_job loaded = {0};
    document file = {0};
    map *floor = exchange_parameters(call, take_report_parameter, &as_page, fault) &&
                         load_job(call->server, &call->id, true, &loaded, fault)
                     ? store_load_map(call->server->store, &loaded.stored.map_id, fault)
                     : NULL;
    bool done = floor && corridors_add(floor, loaded.job.request, fault) &&
                (as_page ? write_page(call, &loaded, floor, &file, fault)
                         : report_json(&loaded.job, floor, &file, fault)) &&
                reply_document(call, &file, fault);
    buffer_free(&file.bytes);
    map_free(floor);
    return unload_job(&loaded, done, fault);
}

bool get_report(exchange *call, problem *fault) { return queue_by_size(call, reply_report, fault); }
