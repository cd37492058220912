/* The last check of a fleet's order. It uses no times, so what it passes is safe however late any
 * robot runs. It shares no code with the schedule. */
#ifndef OARP_CORE_CHECK_ORDER_H
#define OARP_CORE_CHECK_ORDER_H

#include "core/report/plan.h"
#include "core/request/request.h"

/* Fails with OARP_INTERNAL if robots that obey `after` could wait for ever, or come too near. */
void check_order(arena *memory, const plan_request *request, const oarp_plan *plan);

#endif
