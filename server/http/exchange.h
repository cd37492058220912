/* One request and its reply, as handlers see them. */
#ifndef OARP_SERVER_HTTP_EXCHANGE_H
#define OARP_SERVER_HTTP_EXCHANGE_H

#include "server/base/clock.h"
#include "server/http/http.h"
#include "server/http/lane.h"
#include "server/http/linger.h"
#include "server/http/peers.h"
#include "server/http/rate.h"
#include "server/http/waiters.h"
#include "server/store/keys.h"

typedef struct exchange exchange;

/* Makes the reply, or calls exchange_then or exchange_wait, or fails with the problem to send. */
typedef bool (*handler)(exchange *call, problem *fault);

typedef enum {
    LANE_WRITES,  /* wait for the disk */
    LANE_MAPS,    /* read or decode a map */
    LANE_LARGE,   /* the same on a large input, so that no small one waits for it */
    LANE_EXPORTS, /* make a large answer */
    LANE_READS,   /* quick ones, where the database is a server and so may keep us waiting */
    LANE_COUNT,
    AT_ONCE = LANE_COUNT /* on the HTTP thread, or with the reads if the route needs a key */
} lane_kind;

typedef struct {
    const char *method, *path; /* {id} stands for one segment */
    handler handle;
    lane_kind lane;
    bool open;    /* needs no key */
    bool upload;  /* its body may be as large as a map */
    bool poll;    /* its job is read along with the key, and its handler leaves the store alone */
    bool no_body; /* takes none, though it is no GET or DELETE */
    bool monitor; /* answers while the database is away */
} route;

struct http_server {
    const settings *flags;
    store *store;
    const webhooks *webhooks;
    struct MHD_Daemon *daemon;
    buffer certificate, private_key;
    atomic_bool open, stopping;
    atomic_llong body_bytes, answering; /* over all requests */
    peer_table peers;
    linger_table lingering;
    waiting_room waiters;
    lane lanes[LANE_COUNT];
    ticker watchman;
    rate_limit rate;
};

enum { LOGGED_METHOD_SIZE = 16, LOGGED_PATH_SIZE = 128, HOST_SIZE = 264 };

struct exchange {
    http_server *server;
    struct MHD_Connection *connection;
    peer *peer;
    double began;
    char request_id[REQUEST_ID_SIZE];
    char logged_method[LOGGED_METHOD_SIZE], logged_path[LOGGED_PATH_SIZE];
    char target_host[HOST_SIZE]; /* if the target is a whole URL */
    bool bad_target;             /* its escapes would change its meaning */

    const char *method, *path; /* NULL until the headers have come */
    const route *route;
    identifier id; /* in the path; for a submission, the job that it made */
    key_check key;
    job_view polled; /* empty if it was not found */

    double body_began; /* 0 until the request is let in or refused */
    buffer body;
    size_t received, discarded; /* the first counts the second */
    size_t unpacked;            /* from the body's zip files */
    bool may_time_out;          /* a body is to come, so the peer knows our id */
    problem refusal;            /* made before the body's end, if it has a status */
    double refused_at;
    bool lingers;  /* it was answered before its end */
    bool complete; /* the whole request has come */

    handler next_step;
    lane_kind next_lane;
    bool waits; /* for news, before that step */
    errand errand;
    lane_kind lane;
    double queued_at;
    waiter waiter;
    double wait_until;

    unsigned status;
    struct MHD_Response *response;
    size_t response_size;
    bool endless; /* the reply is a stream */
};

/* Fails while the daemon is starting or stopping. */
bool exchange_check_open(const exchange *call, problem *fault);

/* Has `run` called in a lane, and returns true: the connection is suspended until then. Or calls it
 * here. Only for libmicrohttpd's access handler and content reader. */
bool exchange_run(exchange *call, lane_kind kind, void (*run)(void *), void *context);

/* The lane for work on a map, with an input of this many bytes. */
lane_kind lane_for_size(size_t size);

/* For such a `run`. Fails if it should do nothing: the daemon is stopping, or the wait for the lane
 * was so long that the database must be stuck. */
bool exchange_check_turn(const exchange *call, problem *fault);

/* NULL if absent. */
const char *exchange_header(const exchange *call, const char *name);

/* Gives each query parameter to `take`, and stops at the first that it refuses. */
typedef bool (*parameter_taker)(void *context, const char *name, const char *value, problem *fault);
bool exchange_parameters(const exchange *call, parameter_taker take, void *context, problem *fault);

/* Whether a header such as Prefer or Accept-Encoding lists `word`, on any of its lines. Sets
 * `rest` to what follows it in the first such item. */
bool exchange_header_lists(const exchange *call, const char *name, const char *word, span *rest);

/* Whether If-None-Match names the content with this digest. */
bool exchange_has_seen(const exchange *call, const identifier *digest);

/* Joins the waiting room, for the job in `id`. */
bool exchange_join(exchange *call, bool wants_progress, problem *fault);

/* Has `step` run next, where it may read the store. It may replace the reply. */
bool exchange_then(exchange *call, handler step);

/* The same, in another lane. */
bool exchange_then_in(exchange *call, lane_kind kind, handler step);

/* As exchange_then, when there is news of the job, or at `wait_until`. */
bool exchange_wait(exchange *call, handler step);

/* Whether a body of `size` bytes, of which `growth` are not counted yet, fits --max-body-memory. */
bool exchange_check_memory(const exchange *call, size_t size, size_t growth, problem *fault);

/* Counts what a zip in the body unpacks to against that limit, for as long as the body is. */
bool exchange_claim_memory(exchange *call, size_t size, problem *fault);

/* Frees the reply, if there is one. */
void reply_discard(exchange *call);

/* The replies fail only for want of memory. */

/* Takes over the body. A 200 to a GET gets an ETag, and may become a 304. */
bool reply_buffer(exchange *call, unsigned status, const char *type, buffer *body, problem *fault);
bool reply_json(exchange *call, unsigned status, buffer *body, problem *fault);

/* For bytes that outlive the reply. `digest` may be NULL for no ETag. */
bool reply_constant(exchange *call, const char *type, span body, const char *digest,
                    problem *fault);

bool reply_empty(exchange *call, problem *fault);
void reply_problem(exchange *call, const problem *fault);

/* After the reply is made. */
void reply_header(exchange *call, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
