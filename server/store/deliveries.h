/* The webhook calls that are yet to be made. */
#ifndef OARP_SERVER_STORE_DELIVERIES_H
#define OARP_SERVER_STORE_DELIVERIES_H

#include "server/store/store.h"

typedef struct {
    identifier job_id; /* empty if none was due */
    int64_t attempt;   /* from 1 */
    buffer url, body;
} delivery;

/* Takes a delivery that is due, and keeps it from others for `seconds`. */
bool store_claim_delivery(store *self, double seconds, delivery *call, problem *fault);
bool store_delay_delivery(store *self, const delivery *call, double seconds, problem *fault);
bool store_delete_delivery(store *self, const delivery *call, problem *fault);

#endif
