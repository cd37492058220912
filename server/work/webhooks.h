/* Makes the webhook calls that the store holds, as Standard Webhooks describes them. */
#ifndef OARP_SERVER_WORK_WEBHOOKS_H
#define OARP_SERVER_WORK_WEBHOOKS_H

#include "server/settings.h"
#include "server/store/store.h"

typedef struct webhooks webhooks;

webhooks *webhooks_new(const settings *flags, store *database, problem *fault);
bool webhooks_start(webhooks *self);

/* Whether a job may ask for this URL. */
bool webhooks_allow(const webhooks *self, const char *url, problem *fault);

void webhooks_wake(webhooks *self);

/* Calls that are under way are made again later. */
void webhooks_stop(webhooks *self);
void webhooks_free(webhooks *self);

#endif
