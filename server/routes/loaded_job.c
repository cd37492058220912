/* A stored job, and the limits within which a request may work on it. */
#include "server/base/gzip.h"
#include "server/routes/routes.h"

/* Such work holds a lane, and a client that waits. */
static const double MOST_SECONDS = 60;

static bool must_stop(void *context) {
    const loaded_job *loaded = context;
    return loaded->server->stopping || clock_steady() > loaded->deadline;
}

bool load_job(const http_server *server, const identifier *id, bool with_batches,
              loaded_job *loaded, problem *fault) {
    stored_plan *stored = &loaded->stored;
    if (!store_get_plan(server->store, id, stored, fault) ||
        (with_batches && !store_get_batches(server->store, id, &loaded->batches, fault)))
        return false;
    loaded->request = json_loadb(stored->request.data, stored->request.size, JSON_ALLOW_NUL, NULL);
    if (!loaded->request || !gzip_unpack(buffer_span(&stored->packed), &loaded->plan))
        return problem_no_memory(fault);
    loaded->server = server;
    loaded->deadline = clock_steady() + MOST_SECONDS;
    loaded->host = (plan_host){.context = loaded,
                               .cancelled = must_stop,
                               .max_bytes = (size_t)server->flags->max_job_memory};
    loaded->job = (stored_job){loaded->request, buffer_span(&loaded->plan),
                               buffer_span(&stored->resume_state), buffer_span(&loaded->batches),
                               &loaded->host};
    return true;
}

bool unload_job(loaded_job *loaded, bool done, problem *fault) {
    if (!done && loaded->server && loaded->server->stopping)
        problem_set(fault, 503, "not_serving", "The daemon is stopping. Try again.");
    else if (!done && loaded->server && must_stop(loaded)) {
        problem_set(fault, 422, "too_large", "The job's tracks took more than %g s to measure.",
                    MOST_SECONDS);
        problem_value(fault, "limit", MOST_SECONDS);
    }
    stored_plan_free(&loaded->stored);
    buffer_free(&loaded->plan);
    buffer_free(&loaded->batches);
    json_decref(loaded->request);
    return done;
}
