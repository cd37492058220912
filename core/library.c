/* The installed interface, oarp.h, in terms of planner.h. */
#include <stdio.h>

#include "core/base/geometry.h"
#include "core/planner.h"

enum { MOST_CELLS = 1 << 24, MOST_PIXELS_ACROSS = 1 << 24 };

oarp_options oarp_default_options(double tool_width) {
    return (oarp_options){.robot = {.tool_width = tool_width,
                                    .clearance = tool_width / 2,
                                    .max_speed = 1,
                                    .acceleration = 0.5,
                                    .turn_rate = PI / 6},
                          .effort = OARP_EFFORT_NORMAL};
}

static bool within(oarp_error *error, oarp_status status, const char *field, double value,
                   double least, double most) {
    if (value >= least && value <= most) return true;
    error->status = status;
    (void)snprintf(error->detail, sizeof error->detail, "%s is %g; it must be from %g to %g", field,
                   value, least, most);
    return false;
}

static bool point_is_sound(oarp_error *error, oarp_status status, const char *field, point at) {
    return within(error, status, field, at.x, -1e9, 1e9) &&
           within(error, status, field, at.y, -1e9, 1e9);
}

static bool options_are_sound(const oarp_options *options, oarp_error *error) {
    const oarp_robot *robot = &options->robot;
    return within(error, OARP_BAD_FIELD, "robot.tool_width", robot->tool_width, 1e-3, 1e4) &&
           within(error, OARP_BAD_FIELD, "robot.clearance", robot->clearance, 0, 1e4) &&
           within(error, OARP_BAD_FIELD, "robot.max_speed", robot->max_speed, 1e-3, 1e3) &&
           within(error, OARP_BAD_FIELD, "robot.acceleration", robot->acceleration, 1e-3, 1e3) &&
           within(error, OARP_BAD_FIELD, "robot.turn_rate", robot->turn_rate, 1e-4, 1e3) &&
           within(error, OARP_BAD_FIELD, "coverage", options->coverage, 0, 1) &&
           within(error, OARP_BAD_FIELD, "effort", options->effort, OARP_EFFORT_FAST,
                  OARP_EFFORT_THOROUGH) &&
           (!options->start || point_is_sound(error, OARP_BAD_FIELD, "start", *options->start));
}

static bool floor_is_sound(const oarp_floor *floor, oarp_error *error) {
    const oarp_raster *raster = &floor->raster;
    if (raster->free)
        return within(error, OARP_BAD_MAP, "raster.resolution", raster->resolution, 1e-4, 1e4) &&
               within(error, OARP_BAD_MAP, "raster.columns", (double)raster->columns, 1,
                      MOST_PIXELS_ACROSS) &&
               within(error, OARP_BAD_MAP, "raster.rows", (double)raster->rows, 1,
                      MOST_PIXELS_ACROSS) &&
               within(error, OARP_BAD_MAP, "raster.yaw", raster->yaw, -1e3, 1e3) &&
               point_is_sound(error, OARP_BAD_MAP, "raster.origin", raster->origin);
    for (size_t r = 0; r < floor->shape.ring_count; r++)
        for (size_t i = 0; i < floor->shape.rings[r].point_count; i++)
            if (!point_is_sound(error, OARP_BAD_MAP, "a coordinate of the shape",
                                floor->shape.rings[r].points[i]))
                return false;
    return true;
}

oarp_plan *oarp_plan_floor(const oarp_floor *floor, const oarp_options *options,
                           oarp_error *error) {
    if (!options_are_sound(options, error) || !floor_is_sound(floor, error)) return NULL;
    fleet_robot robot = {.has_start = options->start != NULL,
                         .start = options->start ? *options->start : (point){0, 0},
                         .max_speed = options->robot.max_speed,
                         .battery_time = INFINITY,
                         .battery_left = INFINITY};
    plan_request request = {.robot = round_machine(options->robot),
                            .fleet = &robot,
                            .fleet_size = 1,
                            .coverage = options->coverage,
                            .effort = options->effort,
                            .seed = options->seed};
    return plan_floor(floor, &request, &(plan_host){.max_cells = MOST_CELLS}, error);
}

const oarp_summary *oarp_plan_summary(const oarp_plan *plan) { return &plan->summary; }

const oarp_route *oarp_plan_route(const oarp_plan *plan, size_t index) {
    return index < plan->route_count ? &plan->plain_routes[index] : NULL;
}
