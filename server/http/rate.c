#include "server/http/rate.h"

#include <math.h>

#include "server/base/clock.h"

static const double burst_seconds = 1;

void rate_init(rate_limit *self, double per_second) {
    self->per_second = per_second;
    crypto_shorthash_keygen(self->hash_key);
    pthread_mutex_init(&self->mutex, NULL);
}

bool rate_allows(rate_limit *self, span client) {
    if (self->per_second == 0) return true;
    uint64_t hash = 0;
    crypto_shorthash((unsigned char *)&hash, (const unsigned char *)client.data, client.size,
                     self->hash_key);
    double *busy_until = &self->busy_until[hash % RATE_SLOTS], now = clock_steady();
    pthread_mutex_lock(&self->mutex);
    bool allowed = *busy_until <= now + burst_seconds - 1 / self->per_second;
    if (allowed) *busy_until = fmax(*busy_until, now) + 1 / self->per_second;
    pthread_mutex_unlock(&self->mutex);
    return allowed;
}
