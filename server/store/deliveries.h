/* The webhook calls that are yet to be made. */
#ifndef OARP_SERVER_STORE_DELIVERIES_H
#define OARP_SERVER_STORE_DELIVERIES_H

#include "server/store/store.h"

typedef struct {
    identifier job_id; /* empty if another daemon was first */
    int64_t attempt;   /* from 1 */
    buffer url, body;
} delivery;

/* A place in the line of deliveries that are due. All zeros is before the first. */
typedef struct {
    int64_t due_at;
    identifier job_id;
} delivery_place;

typedef struct {
    bool (*wants)(void *context, span url);
    void *context;
} delivery_filter;

/* Moves `place` on to the next that the filter wants. False at the line's end, and in an outage. */
bool store_find_delivery(store *self, delivery_place *place, delivery_filter filter);

/* Keeps a delivery from others for `seconds`, if it is still due. */
bool store_claim_delivery(store *self, const identifier *job_id, double seconds, delivery *call,
                          problem *fault);
bool store_delay_delivery(store *self, const delivery *call, double seconds, problem *fault);
bool store_delete_delivery(store *self, const delivery *call, problem *fault);

#endif
