/* Where a plan is not quite what its request asked for. */
#include "core/report/parts.h"

static void warn_of_settings(const plan_request *request, const sweep_settings *sweep,
                             plan_notes *notes) {
    bool paper = request->method == METHOD_OARP;
    const char *paper_only = "method \"oarp\" drives the grid's ranks and nothing else. Use "
                             "\"refined\".";
    bool has_loops = !paper && !sweep->has_no_edges &&
                     (sweep->edge_passes > 0 || sweep->pattern == PATTERN_STRIPES);
    const char *no_loops = "the plan has no edge passes. Set edge_passes.";
    const struct {
        bool ignored;
        const char *field, *reason;
    } options[] = {
        {paper && sweep->coverage > 0, "coverage", paper_only},
        {paper && sweep->edge_passes > 0, "edge_passes", paper_only},
        {paper && sweep->pattern == PATTERN_STRIPES, "pattern", paper_only},
        {sweep->has_guide_line && sweep->pattern != PATTERN_STRIPES, "guide_line",
         "only stripes follow one. Set pattern to \"stripes\"."},
        {sweep->stripe_shift != 0 && sweep->pattern != PATTERN_STRIPES, "stripe_shift",
         "only stripes are shifted. Set pattern to \"stripes\"."},
        {!has_loops && (request->edge_order == EDGES_FIRST || request->edge_order == EDGES_LAST),
         "edge_order", no_loops},
        {!has_loops && request->edge_direction != EDGES_EITHER_WAY, "edge_direction", no_loops}};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (options[i].ignored)
            add_warning(notes, "option_ignored", FIELD(options[i].field), "%s was ignored: %s",
                        options[i].field, options[i].reason);
}

static void warn_of_shortfall(const plan_problem *problem, const solution *found, shares missed,
                              plan_notes *notes) {
    double asked = required_coverage(&problem->request->sweep);
    bool is_short = problem->request->zone_count == 0 &&
                    falls_short(problem->request, problem->floor, &problem->request->sweep, missed);
    if (found->out_of_time)
        add_warning(notes, "out_of_time", FACTS("deadline", NULL, {"coverage", 1 - missed.all}),
                    "not all of the work fits before the deadline, so the plan sweeps %.4f of the "
                    "reachable floor; "
                    "resume it to plan the rest",
                    1 - missed.all);
    if (found->out_of_range)
        add_warning(notes, "coverage_short",
                    FACTS("robot.battery_time", NULL, {"coverage", 1 - missed.all}),
                    "some floor is too far from a dock for the battery, so the plan sweeps %.4f of "
                    "the reachable floor; its \"missed\" shows the rest",
                    1 - missed.all);
    else if (is_short && !found->out_of_time)
        add_warning(notes, "coverage_short",
                    FACTS("coverage", NULL, {"coverage", 1 - missed.all},
                          {"open_coverage", 1 - missed.open}, {"wanted", asked},
                          {"open_wanted", OPEN_COVERAGE}),
                    "the plan sweeps %.4f of the reachable floor and %.4f of the open floor, where "
                    "%g and %g were wanted; its \"missed\" shows the rest",
                    1 - missed.all, 1 - missed.open, asked, OPEN_COVERAGE);
}

static void warn_of_docks(const plan_problem *problem, plan_notes *notes) {
    for (const robot_state *robot = problem->robots.items;
         robot < problem->robots.items + problem->robots.count; robot++) {
        const place *near = robot->start.near_wall  ? &robot->start
                            : robot->dock.near_wall ? &robot->dock
                                                    : &robot->end;
        if (!near->near_wall) continue;
        point at = out_of_axes(problem->floor->frame, near->at);
        add_warning(
            notes, "near_wall",
            FACTS("robot.clearance", &at, {"clearance", problem->floor->robot.body.clearance}),
            "(%.3f, %.3f) is nearer a wall than the clearance of %g m; the short leg that "
            "joins it stays on free floor, but does not keep the clearance",
            at.x, at.y, problem->floor->robot.body.clearance);
        return;
    }
}

static void warn_of_yaws(const plan_problem *problem, plan_notes *notes) {
    bool at_dock = false, at_end = false;
    for (size_t i = 0; i < problem->robots.count; i++) {
        at_dock |= problem->robots.items[i].misses_dock_yaw;
        at_end |= problem->robots.items[i].misses_end_yaw;
    }
    static const char *const fields[] = {"dock.yaw", "end.yaw"};
    for (int end = 0; end < 2; end++)
        if (end ? at_end : at_dock)
            add_warning(notes, "option_ignored", FIELD(fields[end]),
                        "%s was ignored: the robot has no room to arrive facing that way, so "
                        "it arrives as it can",
                        fields[end]);
}

static void warn_of_axes(const plan_problem *problem, oarp_plan *plan) {
    const plan_request *request = problem->request;
    if (!request->sweep.has_sweep_angle || request->sweep.pattern == PATTERN_STRIPES ||
        request->zone_count > 0)
        return;
    axes asked = {.axis = direction_at(request->sweep.sweep_angle)};
    double along = 0, across = 0;
    for (const oarp_route *trip = plan->routes; trip < plan->routes + plan->route_count; trip++) {
        for (const oarp_leg *end = trip->waypoints + 1;
             end < trip->waypoints + trip->waypoint_count; end++) {
            point leg = into_axes(asked, (point){end->x - end[-1].x, end->y - end[-1].y});
            along += end->action == OARP_COVER ? fabs(leg.x) : 0;
            across += end->action == OARP_COVER ? fabs(leg.y) : 0;
        }
    }
    if (across > along)
        add_warning(&plan->notes, "angle_is_axes", FIELD("sweep_angle_deg"),
                    "sweep_angle_deg fixes two axes, and most passes run across it, as that is "
                    "quicker; for passes in that one direction, set pattern to \"stripes\"");
}

/* Most likely it is in other units or another frame, and the place that was meant is unguarded. */
static void warn_of_stray_zone(const plan_problem *problem, const char *name, oarp_shape zone,
                               plan_notes *notes) {
    const floor_model *floor = problem->floor;
    if (zone.ring_count == 0) return;
    box bounds = empty_box();
    for (size_t i = 0; i < floor->map_edge_count; i++)
        bounds = box_with(bounds, floor->wall_edges.items[i].from);
    if (boxes_meet(box_grown(bounds, floor->robot.tool.width), shape_bounds(zone, floor->frame)))
        return;
    add_warning(notes, "zone_off_floor", FIELD(name),
                "%s lies outside the robot's floor, and changes nothing; check that it is in the "
                "map's units and frame",
                name);
}

void warn_of_plan(const plan_problem *problem, const solution *found, shares missed,
                  oarp_plan *plan) {
    const plan_request *request = problem->request;
    plan_notes *notes = &plan->notes;
    warn_of_docks(problem, notes);
    warn_of_axes(problem, plan);
    warn_of_yaws(problem, notes);
    warn_of_stray_zone(problem, "keep_out", request->keep_out, notes);
    warn_of_stray_zone(problem, "tool_off", request->tool_off, notes);
    warn_of_shortfall(problem, found, missed, notes);
    if (request->zone_count == 0) warn_of_settings(request, &request->sweep, notes);
    for (size_t i = 0; i < request->zone_count; i++)
        warn_of_settings(request, &request->zones[i].sweep, notes);
}
