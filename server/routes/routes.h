/* The routes of openapi.yaml, and their handlers. */
#ifndef OARP_SERVER_ROUTES_ROUTES_H
#define OARP_SERVER_ROUTES_ROUTES_H

#include "api/plan/stored.h"
#include "server/base/embedded.h"
#include "server/http/exchange.h"

/* Sets the exchange's `route` and `id`, or fails with 404 or 405. */
bool route_find(exchange *call, problem *fault);

/* Fails if what stands for {id} is not one. */
bool route_check_id(const exchange *call, problem *fault);

void route_add_allow_header(exchange *call);

/* maps.c */
bool post_map(exchange *call, problem *fault);
bool get_map(exchange *call, problem *fault);
bool patch_map(exchange *call, problem *fault);
bool delete_map(exchange *call, problem *fault);
bool get_rooms(exchange *call, problem *fault);

/* sites.c */
bool post_site(exchange *call, problem *fault);
bool get_site(exchange *call, problem *fault);
bool put_site(exchange *call, problem *fault);
bool delete_site(exchange *call, problem *fault);

/* references.c */
/* The id in a body's field. `kind` is what it names: "map". */
bool read_reference(const char *text, const char *field, const char *kind, identifier *id,
                    problem *fault);
/* Puts a client's fault down to this field, and returns false. */
bool blame_field(problem *fault, const char *field);
json_t *load_map_json(store *database, const identifier *id, problem *fault);
json_t *load_site_json(store *database, const identifier *id, problem *fault);

/* loaded_job.c */
/* A succeeded job, read to be worked on. Starts as {0}, and is freed after a failure too. */
typedef struct {
    stored_job job; /* borrows all that follows */
    stored_plan stored;
    buffer plan, batches;
    json_t *request;
    plan_host host;
    const http_server *server;
    double deadline;
} loaded_job;

bool load_job(const http_server *server, const identifier *id, bool with_batches,
              loaded_job *loaded, problem *fault);
/* Returns `done`. If the work was cut short, the fault says why. */
bool unload_job(loaded_job *loaded, bool done, problem *fault);

/* tracks.c */
bool post_track(exchange *call, problem *fault);
bool get_tracks(exchange *call, problem *fault);
bool get_report(exchange *call, problem *fault);

/* jobs.c */
bool post_job(exchange *call, problem *fault);
bool cancel_job(exchange *call, problem *fault);
bool delete_job(exchange *call, problem *fault);

/* watch.c */
bool get_job(exchange *call, problem *fault);
bool get_job_events(exchange *call, problem *fault);
/* Answers a submission with its job, after any wait that the client prefers. */
bool reply_submitted(exchange *call, job_view *job, problem *fault);

/* lists.c */
bool list_maps(exchange *call, problem *fault);
bool list_sites(exchange *call, problem *fault);
bool list_jobs(exchange *call, problem *fault);

/* exports.c */
bool get_plan(exchange *call, problem *fault);
bool get_floor(exchange *call, problem *fault);
/* As gzip, if the client takes that. */
struct document;
bool reply_document(exchange *call, struct document *file, problem *fault);

/* health.c */
bool get_health(exchange *call, problem *fault);
bool get_readiness(exchange *call, problem *fault);
bool get_metrics(exchange *call, problem *fault);

/* files.c */
bool get_file(exchange *call, problem *fault);
bool get_reference_json(exchange *call, problem *fault);
/* The file that is served at a URL's path, or NULL. */
const embedded_file *file_at(const char *path);

#endif
