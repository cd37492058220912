/* The last check of a plan's clock and supplies. */
#ifndef OARP_CORE_CHECK_SHIFT_H
#define OARP_CORE_CHECK_SHIFT_H

#include "core/report/plan.h"
#include "core/request/request.h"

/* Fails with OARP_INTERNAL if, with the stays that the clock gives, a trip outlasts its charge,
 * works into the reserve or runs dry; if a robot is late; or if check_order fails. */
void check_shift(arena *memory, const plan_request *request, const oarp_plan *plan);

#endif
