/* A request's body: its limits, and what is kept of it. */
#ifndef OARP_SERVER_HTTP_BODY_H
#define OARP_SERVER_HTTP_BODY_H

#include "server/http/exchange.h"

/* Refuses a request whose body a proxy in front might end elsewhere than we do. */
bool body_check_framing(const exchange *call, problem *fault);

/* For a routed request. */
bool body_check_size(const exchange *call, double size, problem *fault);

/* Keeps the piece, if the route takes a body. `received` counts it already. */
bool body_take(exchange *call, span piece, problem *fault);

void body_drop(exchange *call);

#endif
