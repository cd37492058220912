/* What load balancers and Prometheus ask. */
#include "api/text.h"
#include "server/base/metrics.h"
#include "server/routes/routes.h"
#include "server/store/queue.h"

bool get_health(exchange *call, problem *fault) {
    return reply_constant(call, "application/json", text_span("{\"status\":\"ok\"}"), NULL, fault);
}

bool get_readiness(exchange *call, problem *fault) {
    return exchange_check_open(call, fault) && store_check(call->server->store, fault) &&
           get_health(call, fault);
}

bool get_metrics(exchange *call, problem *fault) {
    store *database = call->server->store;
    int64_t queued = 0;
    if (store_count_queued(database, &queued, fault))
        metric_set(METRIC_QUEUE_DEPTH, (double)queued);
    metric_set(METRIC_STORAGE_UP, store_check(database, fault));
    buffer text = {0};
    metrics_write(&text);
    return reply_buffer(call, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &text,
                        fault);
}
