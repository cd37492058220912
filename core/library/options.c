/* The short cut for one round robot, as a request. */
#include "core/base/geometry.h"

oarp_options oarp_default_options(double tool_width) {
    return (oarp_options){.robot = {.tool_width = tool_width,
                                    .clearance = tool_width / 2,
                                    .max_speed = 1,
                                    .acceleration = 0.5,
                                    .turn_rate = PI / 6},
                          .effort = OARP_EFFORT_NORMAL};
}

oarp_plan *oarp_plan_floor(const oarp_floor *floor, const oarp_options *options,
                           oarp_error *error) {
    oarp_request *request = oarp_request_new(options->robot.tool_width);
    oarp_set(request, OARP_CLEARANCE, options->robot.clearance);
    oarp_set(request, OARP_MAX_SPEED, options->robot.max_speed);
    oarp_set(request, OARP_ACCELERATION, options->robot.acceleration);
    oarp_set(request, OARP_TURN_RATE, options->robot.turn_rate);
    oarp_set(request, OARP_COVERAGE, options->coverage);
    oarp_set_search(request, options->effort, options->seed);
    if (options->start) oarp_set_place(request, OARP_PLACE_START, *options->start, NAN);
    oarp_plan *plan = oarp_plan_request(floor, request, error);
    oarp_request_free(request);
    return plan;
}
