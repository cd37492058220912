/* Where webhooks may go. A URL must name a listed host, and the address that it resolves to is
 * checked again when the connection is made. */
#ifndef OARP_SERVER_WORK_ALLOWED_HOSTS_H
#define OARP_SERVER_WORK_ALLOWED_HOSTS_H

#include "server/base/address.h"
#include "server/settings.h"

typedef struct {
    authority place; /* NO_PORT allows any */
    bool is_range;
    ip_address base;
    int bits;
} allowed_host;

typedef struct {
    allowed_host hosts[MAX_WORDS];
    size_t count;
} allowed_hosts;

bool allowed_hosts_read(const word_list *words, allowed_hosts *out, problem *fault);

/* Sets `target` to the URL's host and port. Looks nothing up. */
bool url_is_allowed(const allowed_hosts *self, const char *url, authority *target, problem *fault);

/* Whether an allowed target may be reached at this address. */
bool address_is_allowed(const allowed_hosts *self, const authority *target,
                        const ip_address *address);

#endif
