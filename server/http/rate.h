/* A request rate for each client, in fixed memory. */
#ifndef OARP_SERVER_HTTP_RATE_H
#define OARP_SERVER_HTTP_RATE_H

#include <pthread.h>
#include <sodium.h>

#include "api/buffer.h"

enum { RATE_SLOTS = 65536 };

/* Clients that hash to the same slot share its allowance. The hash has a secret key, so none can
 * choose whom to share with. */
typedef struct {
    double per_second;
    unsigned char hash_key[crypto_shorthash_KEYBYTES];
    pthread_mutex_t mutex;
    double busy_until[RATE_SLOTS];
} rate_limit;

/* `self` starts as zeros. A rate of 0 allows everything. */
void rate_init(rate_limit *self, double per_second);

/* Counts a request, unless it is too soon. A second's worth may come at once. */
bool rate_allows(rate_limit *self, span client);

#endif
