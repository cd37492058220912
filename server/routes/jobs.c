/* Submitting, cancelling and deleting jobs. */
#include <stdlib.h>
#include <string.h>

#include "api/json.h"
#include "api/request/request.h"
#include "api/site/site.h"
#include "api/text.h"
#include "server/routes/routes.h"

enum { MAX_IDEMPOTENCY_KEY = 255 };

/* Each API key has idempotency keys of its own. Spacing and the order of fields do not matter. */
static bool read_idempotency_key(const exchange *call, const json_t *given, new_job *job,
                                 problem *fault) {
    const char *key = exchange_header(call, "Idempotency-Key");
    if (!key) return true;
    if (!*key || strlen(key) > MAX_IDEMPOTENCY_KEY)
        return problem_set(fault, 400, "bad_request", "An Idempotency-Key has 1 to %d bytes.",
                           MAX_IDEMPOTENCY_KEY);
    char scoped[KEY_NAME_SIZE + MAX_IDEMPOTENCY_KEY + 1];
    snprintf(scoped, sizeof scoped, "%s\n%s", call->key.name, key);
    job->idempotency_key = identifier_of(text_span(scoped));
    char *body = json_dumps(given, JSON_COMPACT | JSON_SORT_KEYS);
    if (!body) return problem_no_memory(fault);
    job->body_digest = identifier_of(text_span(body));
    free(body);
    return true;
}

static bool check_resuming(const http_server *server, const json_t *given, const identifier *map_id,
                           const json_t *map_document, checked_request *checked, problem *fault) {
    identifier id;
    loaded_job earlier = {0};
    bool done = (read_reference(request_resumed_id(given), "resume.job_id", "job", &id, fault) &&
                 load_job(server, &id, request_resumes_tracks(given), &earlier, fault)) ||
                blame_field(fault, "resume.job_id");
    map *before = NULL, *now = NULL;
    if (done && !identifier_equal(map_id, &earlier.stored.map_id)) {
        before = store_load_map(server->store, &earlier.stored.map_id, fault);
        now = before ? store_load_map(server->store, map_id, fault) : NULL;
        done = now != NULL;
    }
    resumed_job resumed = {earlier.job, before ? &before->floor : NULL, now ? &now->floor : NULL};
    done = done && request_check(given, map_document, &resumed, checked, fault);
    map_free(before);
    map_free(now);
    return unload_job(&earlier, done, fault);
}

static bool check(const http_server *server, const json_t *given, identifier *map_id,
                  checked_request *checked, problem *fault) {
    const char *named = request_map_id(given, fault);
    if (!named || !read_reference(named, "map_id", "map", map_id, fault)) return false;
    json_t *map_document = load_map_json(server->store, map_id, fault);
    if (!map_document) return blame_field(fault, "map_id");
    bool done = request_resumed_id(given)
                    ? check_resuming(server, given, map_id, map_document, checked, fault)
                    : request_check(given, map_document, NULL, checked, fault);
    json_decref(map_document);
    return done;
}

/* The request as it would be without a site. */
static json_t *resolve(store *database, json_t *given, identifier *site_id, problem *fault) {
    const char *named = request_site_id(given);
    if (!named) return json_incref(given);
    if (!read_reference(named, "site_id", "site", site_id, fault)) return NULL;
    json_t *site = load_site_json(database, site_id, fault);
    if (!site) blame_field(fault, "site_id");
    json_t *resolved = site ? site_resolve(site, given, fault) : NULL;
    json_decref(site);
    return resolved;
}

static bool enqueue(const http_server *server, const checked_request *checked, new_job job,
                    job_view *view, problem *fault) {
    job.priority = json_number_value(json_object_get(checked->json, "priority"));
    job.webhook = json_string_value(json_object_get(checked->json, "webhook"));
    job.label = json_string_value(json_object_get(checked->json, "label"));
    if (job.webhook && !webhooks_allow(server->webhooks, job.webhook, fault)) return false;

    buffer key = {0}, request = {0}, metadata = {0};
    request_key(checked, &key);
    bool done = (!key.failed && json_write(&request, checked->json) &&
                 json_write(&metadata, json_object_get(checked->json, "metadata"))) ||
                problem_no_memory(fault);
    job.cache_key = identifier_of(buffer_span(&key));
    job.request = buffer_span(&request);
    job.metadata = buffer_span(&metadata);
    job.resume_state = buffer_span(&checked->resume_state);
    done = done && store_add_job(server->store, &job, server->flags->max_queue, view, fault);
    buffer_free(&key);
    buffer_free(&request);
    buffer_free(&metadata);
    return done;
}

static bool submit(const exchange *call, json_t *given, job_view *view, problem *fault) {
    store *database = call->server->store;
    new_job job = {0};
    /* A repeat is found before the checks: the job that it resumed may have gone since. */
    if (!read_idempotency_key(call, given, &job, fault) ||
        !store_find_repeat(database, &job, view, fault))
        return false;
    if (*view->id.text) return true;

    checked_request checked = {0};
    json_t *resolved = resolve(database, given, &job.site_id, fault);
    bool done = resolved && check(call->server, resolved, &job.map_id, &checked, fault) &&
                enqueue(call->server, &checked, job, view, fault);
    json_decref(resolved);
    checked_request_free(&checked);
    return done;
}

bool post_job(exchange *call, problem *fault) {
    json_t *given = request_parse(buffer_span(&call->body), fault);
    job_view job = {0};
    bool done = given && submit(call, given, &job, fault) && reply_submitted(call, &job, fault);
    json_decref(given);
    buffer_free(&job.document);
    return done;
}

bool cancel_job(exchange *call, problem *fault) {
    job_view job = {0};
    bool done = store_cancel_job(call->server->store, &call->id, &job, fault) &&
                reply_json(call, MHD_HTTP_OK, &job.document, fault);
    buffer_free(&job.document);
    return done;
}

bool delete_job(exchange *call, problem *fault) {
    return store_delete_job(call->server->store, &call->id, fault) && reply_empty(call, fault);
}
