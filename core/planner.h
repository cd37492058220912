/* From a floor and a request to a plan. Callers outside the core go through oarp.h. */
#ifndef OARP_CORE_PLANNER_H
#define OARP_CORE_PLANNER_H

#include "core/base/host.h"
#include "core/floor/raster.h"
#include "core/report/plan.h"
#include "core/request/request.h"

/* Part of every plan's cache key. Raise it when the same request may give another plan. */
enum { PLANNER_VERSION = 5 };

/* Returns NULL, and fills in `error`, if there is no plan. Release with oarp_plan_free. */
oarp_plan *plan_floor(const oarp_floor *floor, const plan_request *request, const plan_host *host,
                      oarp_error *error);

#endif
