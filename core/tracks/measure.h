/* How much of a request's floor some driven work has swept. */
#ifndef OARP_CORE_MEASURE_H
#define OARP_CORE_MEASURE_H

#include "core/tracks/driven.h"

typedef struct {
    double coverage, reachable_area, unreachable_area;
    double seconds; /* of a zone: spent sweeping in it */
} swept_figures;

typedef struct {
    swept_figures whole;
    swept_figures *zones; /* one for each of the request's */
    oarp_shape missed;
} measured_work;

/* On the same floor and samples as the request's plan. Assumed legs do not count, and nor does the
 * request's own `swept`. */
measured_work measure_work(arena *memory, const oarp_floor *map, const plan_request *request,
                           const driven_work *work);

#endif
