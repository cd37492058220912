/* An order as the library takes it. The service plans through oarp.h alone, so that the library can
 * do all that the service can. */
#ifndef OARP_API_PLAN_ORDER_H
#define OARP_API_PLAN_ORDER_H

#include "api/plan/plan.h"
#include "core/library/given.h"

/* NULL, with the fault, on failure. Release with oarp_request_free. Those of the resume state are
 * added to `warnings`. */
oarp_request *order_request(const plan_order *order, const plan_host *host, json_t *warnings,
                            problem *fault);

/* Adds the station of a map's dock, unless the request has its own there. Returns that of the two,
 * which the request owns, or NULL for none. */
const dock_station *order_add_station(oarp_request *request, const map_dock *dock);

#endif
