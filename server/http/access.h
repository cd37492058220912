/* Who may call: keys, origins, host names and request rates. */
#ifndef OARP_SERVER_HTTP_ACCESS_H
#define OARP_SERVER_HTTP_ACCESS_H

#include "server/http/exchange.h"

/* Refuses an --allow-origin that no browser would ever send. */
bool access_check_flags(const settings *flags, problem *fault);

/* For a routed request that is not open to all. Fills in its `key`. */
bool access_check(exchange *call, problem *fault);

bool access_is_preflight(const exchange *call);
bool access_answer_preflight(exchange *call, problem *fault);

/* Lets the page that made the request read the reply, if its origin is allowed. */
void access_add_headers(exchange *call);

#endif
