#include "server/base/metrics.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { COUNTER, GAUGE, HISTOGRAM } metric_type;

static const char *const type_names[] = {"counter", "gauge", "histogram"};

static const struct {
    const char *name;
    metric_type type;
    bool labelled;
    const char *help;
} families[METRIC_COUNT] = {
    [METRIC_REQUESTS] = {"http_requests_total", COUNTER, true, "Requests answered."},
    [METRIC_REQUEST_SECONDS] = {"http_request_duration_seconds", HISTOGRAM, true,
                                "Time from a request's first line to its answer."},
    [METRIC_CONNECTIONS] = {"http_connections", GAUGE, false, "Open connections."},
    [METRIC_WAITING_CLIENTS] = {"waiting_clients", GAUGE, false, "Long polls and event streams."},
    [METRIC_QUEUE_DEPTH] = {"queue_depth", GAUGE, false, "Queued jobs in the database."},
    [METRIC_QUEUE_WAIT_SECONDS] = {"queue_wait_seconds", HISTOGRAM, false,
                                   "Time from a job's submission to its start."},
    [METRIC_WORKERS] = {"workers", GAUGE, false, "Planning threads."},
    [METRIC_BUSY_WORKERS] = {"busy_workers", GAUGE, false, "Workers that hold a job."},
    [METRIC_JOBS_RUN] = {"jobs_run_total", COUNTER, true, "Jobs that workers ran, by outcome."},
    [METRIC_JOBS_RECOVERED] = {"jobs_recovered_total", COUNTER, false,
                               "Running jobs taken from a daemon that died or froze."},
    [METRIC_STAGE_SECONDS] = {"stage_duration_seconds", HISTOGRAM, true,
                              "Time in each planning stage."},
    [METRIC_CACHE_HITS] = {"cache_hits_total", COUNTER, false,
                           "Jobs answered with another job's plan."},
    [METRIC_CACHE_MISSES] = {"cache_misses_total", COUNTER, false, "Jobs that had to be planned."},
    [METRIC_WEBHOOK_ATTEMPTS] = {"webhook_attempts_total", COUNTER, true,
                                 "Webhook calls, by outcome."},
    [METRIC_STORAGE_UP] = {"storage_up", GAUGE, false, "1 while the database takes writes."},
};

static const double bounds[] = {0.001, 0.005, 0.02, 0.1, 0.5, 2, 10, 60, 300};
enum { BOUND_COUNT = sizeof bounds / sizeof *bounds, LABELS_SIZE = 96 };

typedef struct series {
    struct series *next;
    char labels[LABELS_SIZE];
    double sum, count, at_most[BOUND_COUNT];
} series;

/* The first of each list has no labels. */
static series lists[METRIC_COUNT];
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static series *series_for(metric which, const char *labels) {
    series *line = &lists[which];
    while (line && strcmp(line->labels, labels) != 0) {
        if (!line->next && (line->next = calloc(1, sizeof *line)))
            snprintf(line->next->labels, LABELS_SIZE, "%s", labels);
        line = line->next;
    }
    return line;
}

static void record(metric which, const char *labels, double value) {
    pthread_mutex_lock(&mutex);
    series *line = series_for(which, labels);
    if (line) {
        line->sum += value;
        line->count++;
        for (size_t i = 0; i < BOUND_COUNT; i++) line->at_most[i] += value <= bounds[i];
    }
    pthread_mutex_unlock(&mutex);
}

void metric_add(metric which, double amount) { record(which, "", amount); }

void metric_set(metric which, double value) {
    pthread_mutex_lock(&mutex);
    lists[which].sum = value;
    pthread_mutex_unlock(&mutex);
}

void metric_record(metric which, double value, const char *labels, ...) {
    char text[LABELS_SIZE];
    va_list arguments;
    va_start(arguments, labels);
    vsnprintf(text, sizeof text, labels, arguments);
    va_end(arguments);
    record(which, text, value);
}

static void write_sample(buffer *out, const char *name, const char *suffix, const char *labels,
                         double value) {
    buffer_format(out, "oarp_%s%s", name, suffix);
    if (*labels) buffer_format(out, "{%s}", labels);
    buffer_format(out, " %.15g\n", value);
}

static void write_histogram(buffer *out, const char *name, const series *line) {
    const char *comma = *line->labels ? "," : "";
    for (size_t i = 0; i < BOUND_COUNT; i++)
        buffer_format(out, "oarp_%s_bucket{%s%sle=\"%g\"} %.15g\n", name, line->labels, comma,
                      bounds[i], line->at_most[i]);
    buffer_format(out, "oarp_%s_bucket{%s%sle=\"+Inf\"} %.15g\n", name, line->labels, comma,
                  line->count);
    write_sample(out, name, "_sum", line->labels, line->sum);
    write_sample(out, name, "_count", line->labels, line->count);
}

void metrics_write(buffer *out) {
    pthread_mutex_lock(&mutex);
    for (metric which = 0; which < METRIC_COUNT; which++) {
        const char *name = families[which].name;
        buffer_format(out, "# HELP oarp_%s %s\n# TYPE oarp_%s %s\n", name, families[which].help,
                      name, type_names[families[which].type]);
        const series *line = families[which].labelled ? lists[which].next : &lists[which];
        for (; line; line = line->next) {
            if (families[which].type == HISTOGRAM)
                write_histogram(out, name, line);
            else
                write_sample(out, name, "", line->labels, line->sum);
        }
    }
    pthread_mutex_unlock(&mutex);
}
