/* A plan as a farmer's terminal sees it: fields, each with the lines to steer by. */
#ifndef OARP_API_PLAN_EXPORTS_FARM_FIELDS_H
#define OARP_API_PLAN_EXPORTS_FARM_FIELDS_H

#include "api/map/shape.h"
#include "api/plan/exports/writers.h"
#include "core/base/geometry.h"

/* One connected piece of the ground that is worked, within one zone. */
typedef struct {
    const char *name;      /* of its zone, or else of the map */
    oarp_shape boundary;   /* one outline, and its holes */
    oarp_shape obstacles;  /* an outline each */
    oarp_shape main_field; /* what lies within the headland; empty if there is none */
    double spacing;
    const segment *ab_lines;
    size_t ab_line_count;
    oarp_shape laps; /* open lines, in the order driven */
} farm_field;

/* Calls `take` for each field in which the plan works. It refuses a plan that is not in stripes. */
bool fields_visit(const export_content *content,
                  void (*take)(void *context, const farm_field *field), void *context,
                  problem *fault);

#endif
