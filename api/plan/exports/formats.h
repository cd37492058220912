/* The export formats, and the parameters that each takes. */
#ifndef OARP_API_PLAN_EXPORTS_FORMATS_H
#define OARP_API_PLAN_EXPORTS_FORMATS_H

#include "api/plan/exports/writers.h"

enum {
    ONE_ROUTE = 1,
    NEEDS_EARTH = 2,
    NEEDS_FLOOR = 4,
    HAS_FENCE = 8,
    KEEPS_ARCS = 16,
    WHOLE_PLAN = 32
};

struct export_format {
    const char *name, *media_type, *extension;
    export_writer *write; /* NULL for the plan as it is stored */
    unsigned parameters, traits;
    double spacing; /* by default */
};

/* In the order of vda_version, and then NULL. */
extern const char *const VDA_VERSIONS[];

const export_format *export_format_of(const export_options *options);

/* Refuses a `part` that is not among so many. */
bool export_part_exists(const export_options *options, size_t part_count, problem *fault);

#endif
