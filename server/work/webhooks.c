#include "server/work/webhooks.h"

#include <curl/curl.h>
#include <math.h>
#include <sodium.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/text.h"
#include "server/base/clock.h"
#include "server/base/file.h"
#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/store/deliveries.h"
#include "server/work/allowed_hosts.h"

enum {
    MAX_CALLS = 128,       /* at once */
    MAX_CALLS_TO_ONE = 16, /* host and port */
    CALL_TIMEOUT_SECONDS = 15,
    CLAIM_SECONDS = CALL_TIMEOUT_SECONDS + 5,
    MAX_ATTEMPTS = 36, /* about a day */
    MAX_DELAY_SECONDS = 3600,
    POLL_MS = 500,
    MAX_SECRET_BYTES = 256,
    MAX_REPLY_BYTES = 65536,
    HTTP_GONE = 410
};

typedef struct {
    const webhooks *owner;
    delivery delivery;
    authority target;
    CURL *transfer; /* NULL while this place is free */
    struct curl_slist *headers;
    size_t reply_size;
    bool address_refused;
} webhook_call;

struct webhooks {
    store *store;
    allowed_hosts allowed;
    unsigned char secret[MAX_SECRET_BYTES];
    size_t secret_size;
    CURLM *transfers;
    ticker sender;
    atomic_bool woken;
    double next_poll;
    webhook_call calls[MAX_CALLS];
};

static bool read_secret(webhooks *self, const char *path, problem *fault) {
    buffer content = {0};
    bool read = file_read(path, &content, fault);
    span text = text_trim(buffer_span(&content));
    if (text_starts(text, "whsec_")) text = text_from(text, strlen("whsec_"));
    if (read && (text.size == 0 ||
                 sodium_base642bin(self->secret, sizeof self->secret, text.data, text.size, "\r\n",
                                   &self->secret_size, NULL, sodium_base64_VARIANT_ORIGINAL) != 0))
        read = problem_set(fault, 400, "bad_request",
                           "%s must hold whsec_ and then base64. Make one with: "
                           "echo whsec_$(openssl rand -base64 32)",
                           path);
    buffer_free(&content);
    return read;
}

static bool add_header(webhook_call *call, const char *name, const char *value) {
    char line[128];
    snprintf(line, sizeof line, "%s:%s%s", name, *value ? " " : "", value);
    struct curl_slist *longer = curl_slist_append(call->headers, line);
    if (longer) call->headers = longer;
    return longer;
}

/* The signature is of "ID.TIMESTAMP.BODY". */
static bool add_signature(webhook_call *call, const char *id, const char *sent_at) {
    crypto_auth_hmacsha256_state state;
    crypto_auth_hmacsha256_init(&state, call->owner->secret, call->owner->secret_size);
    const char *parts[] = {id, ".", sent_at, ".", call->delivery.body.data};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        crypto_auth_hmacsha256_update(&state, (const unsigned char *)parts[i], strlen(parts[i]));
    unsigned char digest[crypto_auth_hmacsha256_BYTES];
    crypto_auth_hmacsha256_final(&state, digest);

    char signature[64] = "v1,";
    size_t used = strlen(signature);
    sodium_bin2base64(signature + used, sizeof signature - used, digest, sizeof digest,
                      sodium_base64_VARIANT_ORIGINAL);
    return add_header(call, "webhook-signature", signature);
}

static bool add_headers(webhook_call *call) {
    char id[48], sent_at[24];
    snprintf(id, sizeof id, "msg_%s", call->delivery.job_id.text);
    snprintf(sent_at, sizeof sent_at, "%lld", (long long)(clock_unix_ms() / MS_PER_SECOND));
    return add_header(call, "Content-Type", "application/json") && add_header(call, "Expect", "") &&
           add_header(call, "webhook-id", id) && add_header(call, "webhook-timestamp", sent_at) &&
           (call->owner->secret_size == 0 || add_signature(call, id, sent_at));
}

static curl_socket_t open_socket(void *context, curlsocktype purpose, struct curl_sockaddr *peer) {
    (void)purpose;
    webhook_call *call = context;
    ip_address address = address_of_socket(&peer->addr);
    if (address_is_allowed(&call->owner->allowed, &call->target, &address))
        return socket(peer->family, peer->socktype, peer->protocol);
    call->address_refused = true;
    return CURL_SOCKET_BAD;
}

static size_t discard_reply(char *data, size_t size, size_t count, void *context) {
    (void)data;
    webhook_call *call = context;
    call->reply_size += size * count;
    return call->reply_size <= MAX_REPLY_BYTES ? size * count : 0;
}

static void set_newer_options(CURL *transfer) {
#if CURL_AT_LEAST_VERSION(7, 85, 0)
    curl_easy_setopt(transfer, CURLOPT_PROTOCOLS_STR, "http,https");
#else
    curl_easy_setopt(transfer, CURLOPT_PROTOCOLS, (long)(CURLPROTO_HTTP | CURLPROTO_HTTPS));
#endif
#if CURL_AT_LEAST_VERSION(7, 87, 0)
    /* Or a call that times out waits for its name look-up, and all other calls with it. */
    curl_easy_setopt(transfer, CURLOPT_QUICK_EXIT, 1L);
#endif
}

static bool begin_call(webhooks *self, webhook_call *call) {
    CURL *transfer = call->transfer = curl_easy_init();
    if (!transfer || !add_headers(call)) return false;
    curl_easy_setopt(transfer, CURLOPT_URL, call->delivery.url.data);
    curl_easy_setopt(transfer, CURLOPT_POSTFIELDS, call->delivery.body.data);
    curl_easy_setopt(transfer, CURLOPT_HTTPHEADER, call->headers);
    curl_easy_setopt(transfer, CURLOPT_USERAGENT, "oarpd/" OARP_VERSION);
    set_newer_options(transfer);
    curl_easy_setopt(transfer, CURLOPT_PROXY, ""); /* a proxy would hide the address */
    curl_easy_setopt(transfer, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(transfer, CURLOPT_TIMEOUT, (long)CALL_TIMEOUT_SECONDS);
    curl_easy_setopt(transfer, CURLOPT_OPENSOCKETFUNCTION, open_socket);
    curl_easy_setopt(transfer, CURLOPT_OPENSOCKETDATA, call);
    curl_easy_setopt(transfer, CURLOPT_WRITEFUNCTION, discard_reply);
    curl_easy_setopt(transfer, CURLOPT_WRITEDATA, call);
    curl_easy_setopt(transfer, CURLOPT_PRIVATE, call);
    return curl_multi_add_handle(self->transfers, transfer) == CURLM_OK;
}

static void release_call(webhooks *self, webhook_call *call) {
    if (call->transfer) curl_multi_remove_handle(self->transfers, call->transfer);
    curl_easy_cleanup(call->transfer);
    curl_slist_free_all(call->headers);
    buffer_free(&call->delivery.url);
    buffer_free(&call->delivery.body);
    *call = (webhook_call){0};
}

/* Up to a quarter sooner at random, so that calls that failed together do not return together. */
static double seconds_to_retry(const webhook_call *call) {
    double backoff = fmin(exp2((double)call->delivery.attempt - 1), MAX_DELAY_SECONDS);
    double jitter = 1 - (double)randombytes_random() / UINT32_MAX / 4;
    curl_off_t asked = 0;
    if (call->transfer) curl_easy_getinfo(call->transfer, CURLINFO_RETRY_AFTER, &asked);
    return fmax(backoff * jitter, fmin((double)asked, MAX_DELAY_SECONDS));
}

/* `status` is 0 if there was no answer. If the store fails here, the call is made again. */
static void end_call(webhooks *self, webhook_call *call, long status, const char *reason) {
    int attempt = (int)call->delivery.attempt;
    bool delivered = status / 100 == 2;
    bool again = !delivered && status != HTTP_GONE && attempt < MAX_ATTEMPTS;
    problem ignored;
    if (again)
        store_delay_delivery(self->store, &call->delivery, seconds_to_retry(call), &ignored);
    else
        store_delete_delivery(self->store, &call->delivery, &ignored);

    /* Not the URL, which may hold a token. */
    const char *outcome = delivered ? "delivered" : again ? "failed" : "given_up";
    metric_record(METRIC_WEBHOOK_ATTEMPTS, 1, "outcome=\"%s\"", outcome);
    log_event(delivered ? LEVEL_INFO : LEVEL_WARNING, "webhook", "{s:s, s:s, s:i, s:s, s:i, s:s*}",
              "job_id", call->delivery.job_id.text, "host", call->target.host, "attempt", attempt,
              "outcome", outcome, "status", (int)status, "detail", status ? NULL : reason);
    release_call(self, call);
    self->woken = true; /* others may have been waiting for this place */
}

static webhook_call *free_place(webhooks *self) {
    for (webhook_call *call = self->calls; call < self->calls + MAX_CALLS; call++)
        if (!call->transfer) return call;
    return NULL;
}

/* Half the places are kept for receivers with no call under way, so that even many that hang
 * delay no other. */
static bool has_room(const webhooks *self, const authority *target) {
    size_t all = 0, same = 0;
    for (const webhook_call *call = self->calls; call < self->calls + MAX_CALLS; call++) {
        if (!call->transfer) continue;
        all++;
        same += call->target.port == target->port && !strcasecmp(call->target.host, target->host);
    }
    return same == 0 || (same < MAX_CALLS_TO_ONE && all < MAX_CALLS / 2);
}

/* A URL that is not allowed is wanted too, for its attempt to fail. */
static bool can_call_now(void *context, span url) {
    const webhooks *self = context;
    buffer text = {0};
    buffer_format(&text, "%.*s", (int)url.size, url.data);
    authority target;
    problem ignored;
    bool can = !text.failed && (!url_is_allowed(&self->allowed, text.data, &target, &ignored) ||
                                has_room(self, &target));
    buffer_free(&text);
    return can;
}

/* Returns false if the store failed. */
static bool claim_and_call(webhooks *self, const identifier *job_id, webhook_call *call) {
    call->owner = self;
    problem fault;
    bool answered =
        store_claim_delivery(self->store, job_id, CLAIM_SECONDS, &call->delivery, &fault);
    if (!answered || !*call->delivery.job_id.text) release_call(self, call);
    /* The list may have changed since the job was submitted. */
    else if (!url_is_allowed(&self->allowed, call->delivery.url.data, &call->target, &fault))
        end_call(self, call, 0, "the host is not allowed");
    else if (!begin_call(self, call))
        end_call(self, call, 0, "out of memory");
    return answered;
}

/* A bounded number, so that the calls under way are not neglected. */
static void begin_due_calls(webhooks *self) {
    delivery_place place = {0};
    for (int begun = 0; begun < MAX_CALLS; begun++) {
        webhook_call *call = free_place(self);
        if (!call ||
            !store_find_delivery(self->store, &place, (delivery_filter){can_call_now, self}) ||
            !claim_and_call(self, &place.job_id, call))
            return;
    }
}

static void end_finished_calls(webhooks *self) {
    int left = 0;
    for (CURLMsg *message; (message = curl_multi_info_read(self->transfers, &left));) {
        char *context = NULL;
        long status = 0;
        curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &context);
        curl_easy_getinfo(message->easy_handle, CURLINFO_RESPONSE_CODE, &status);
        webhook_call *call = (webhook_call *)context;
        end_call(self, call, status,
                 call->address_refused ? "the host resolves to an address that is not allowed"
                                       : curl_easy_strerror(message->data.result));
    }
}

static void send_calls(void *context) {
    webhooks *self = context;
    if (atomic_exchange(&self->woken, false) || clock_steady() >= self->next_poll) {
        begin_due_calls(self);
        self->next_poll = clock_steady() + (double)POLL_MS / MS_PER_SECOND;
    }
    int running = 0;
    curl_multi_perform(self->transfers, &running);
    end_finished_calls(self);
    if (!self->woken) curl_multi_poll(self->transfers, NULL, 0, POLL_MS, NULL);
}

webhooks *webhooks_new(const settings *flags, store *database, problem *fault) {
    webhooks *self = calloc(1, sizeof *self);
    if (!self || curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        free(self);
        problem_no_memory(fault);
        return NULL;
    }
    self->store = database;
    self->transfers = curl_multi_init();
    const char *secret_file = flags->webhook_secret_file;
    if ((self->transfers || problem_no_memory(fault)) &&
        allowed_hosts_read(&flags->allow_webhook, &self->allowed, fault) &&
        (!secret_file || read_secret(self, secret_file, fault)))
        return self;
    webhooks_free(self);
    return NULL;
}

bool webhooks_start(webhooks *self) {
    if (self->allowed.count == 0) return true;
    curl_multi_setopt(self->transfers, CURLMOPT_MAXCONNECTS,
                      (long)MAX_CALLS_TO_ONE); /* idle ones */
    if (self->secret_size == 0)
        log_detail(LEVEL_WARNING, "webhooks_unsigned", "Give --webhook-secret-file to sign them.");
    return ticker_start(&self->sender, 0, send_calls, self);
}

bool webhooks_allow(const webhooks *self, const char *url, problem *fault) {
    authority target;
    return url_is_allowed(&self->allowed, url, &target, fault);
}

void webhooks_wake(webhooks *self) {
    self->woken = true;
    curl_multi_wakeup(self->transfers);
}

void webhooks_stop(webhooks *self) {
    if (!self) return;
    webhooks_wake(self);
    ticker_stop(&self->sender);
    for (webhook_call *call = self->calls; call < self->calls + MAX_CALLS; call++) {
        problem ignored;
        if (call->transfer) store_delay_delivery(self->store, &call->delivery, 0, &ignored);
        release_call(self, call);
    }
}

void webhooks_free(webhooks *self) {
    if (!self) return;
    curl_multi_cleanup(self->transfers);
    curl_global_cleanup();
    free(self);
}
