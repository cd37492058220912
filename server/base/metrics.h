/* The process's figures, in the Prometheus text format. */
#ifndef OARP_SERVER_BASE_METRICS_H
#define OARP_SERVER_BASE_METRICS_H

#include "api/buffer.h"

typedef enum {
    METRIC_REQUESTS,
    METRIC_REQUEST_SECONDS,
    METRIC_CONNECTIONS,
    METRIC_WAITING_CLIENTS,
    METRIC_QUEUE_DEPTH,
    METRIC_QUEUE_WAIT_SECONDS,
    METRIC_WORKERS,
    METRIC_BUSY_WORKERS,
    METRIC_JOBS_RUN,
    METRIC_JOBS_RECOVERED,
    METRIC_STAGE_SECONDS,
    METRIC_CACHE_HITS,
    METRIC_CACHE_MISSES,
    METRIC_WEBHOOK_ATTEMPTS,
    METRIC_STORAGE_UP,
    METRIC_COUNT
} metric;

/* Adds to a counter or a gauge. */
void metric_add(metric which, double amount);
void metric_set(metric which, double value);

/* Adds to a counter, or observes in a histogram, under labels such as `stage="tour"`. Labels never
 * come from clients. */
void metric_record(metric which, double value, const char *labels, ...)
    __attribute__((format(printf, 3, 4)));

void metrics_write(buffer *out);

#endif
