/* A plan's work as the lines that a driver follows, in the order driven. */
#ifndef OARP_API_PLAN_EXPORTS_PASSES_H
#define OARP_API_PLAN_EXPORTS_PASSES_H

#include "api/plan/exports/writers.h"

typedef enum { PASS_STRAIGHT, PASS_TURN, PASS_EDGE } pass_kind;

/* One straight line, one turn, or an edge loop for as long as the tool stays on. */
typedef struct {
    const course *route;
    size_t last; /* the route's point at its end */
    pass_kind kind;
    int zone; /* its place in the plan's zones */
    /* The route, moved sideways to where the tool is. */
    const oarp_point *points;
    size_t point_count;
    buffer storage;
} pass_line;

/* `line` starts as {0}. At the end this frees it, and returns false. It marks `out` as failed if it
 * runs out of memory. */
bool pass_next(const export_content *content, pass_line *line, buffer *out);

/* One of the plan's zones, as the request has it. NULL for NO_ZONE. */
const json_t *zone_as_asked(const export_content *content, int zone);

/* The zone's own, or else the request's. */
const json_t *zone_setting(const export_content *content, int zone, const char *name);

bool zone_is_striped(const export_content *content, int zone);

#endif
