/* Fills in a request's defaults, and checks what no one setting can tell. */
#include "core/library/resolved.h"

#include "core/base/arena.h"
#include "core/floor/outline.h"
#include "core/library/far.h"
#include "core/library/given.h"
#include "core/library/overlap.h"

enum { MOST_PIXELS_ACROSS = 1 << 24 };

static void check_range(arena *memory, const char *field, double value, double least, double most) {
    if (!(value >= least && value <= most))
        fail(memory, OARP_BAD_MAP, NO_FACTS, "%s is %g; it must be from %g to %g", field, value,
             least, most);
}

static void check_point(arena *memory, const char *field, point at) {
    check_range(memory, field, at.x, -FURTHEST_COORDINATE, FURTHEST_COORDINATE);
    check_range(memory, field, at.y, -FURTHEST_COORDINATE, FURTHEST_COORDINATE);
}

static void check_floor(arena *memory, const oarp_floor *floor) {
    const oarp_raster *raster = &floor->raster;
    if (raster->free) {
        check_range(memory, "raster.resolution", raster->resolution, 1e-4, 1e4);
        check_range(memory, "raster.columns", (double)raster->columns, 1, MOST_PIXELS_ACROSS);
        check_range(memory, "raster.rows", (double)raster->rows, 1, MOST_PIXELS_ACROSS);
        check_range(memory, "raster.yaw", raster->yaw, -1e3, 1e3);
        check_point(memory, "raster.origin", raster->origin);
        return;
    }
    for (size_t r = 0; r < floor->shape.ring_count; r++)
        for (size_t i = 0; i < floor->shape.rings[r].point_count; i++)
            check_point(memory, "a coordinate of the shape", floor->shape.rings[r].points[i]);
}

machine_tool tool_of(const oarp_request *request) {
    double width = request->whole->tool_width;
    return (machine_tool){.width = width,
                          .length = setting_or(request, OARP_TOOL_LENGTH, width),
                          .offset = setting_or(request, OARP_TOOL_OFFSET, 0),
                          .is_round = chose(request, OARP_TOOL_ROUND),
                          .overhang = setting_or(request, OARP_TOOL_OVERHANG, 0)};
}

static machine_body body_of(const oarp_request *request) {
    const given_whole *whole = request->whole;
    if (whole->corner_count == 0)
        return round_body(setting_or(request, OARP_CLEARANCE, whole->tool_width / 2));
    return body_around(whole->footprint, whole->corner_count,
                       setting_or(request, OARP_CLEARANCE, USUAL_FOOTPRINT_CLEARANCE));
}

static machine machine_of(arena *memory, const oarp_request *request) {
    double radius = setting_or(request, OARP_TURNING_RADIUS, 0);
    machine_tool tool = tool_of(request);
    if (radius > 0 && chose(request, OARP_TURNING_SPOT))
        fail(memory, OARP_BAD_FIELD, NO_FACTS,
             "turning_radius is above 0, so the robot cannot turn on the spot; leave one out");
    if (tool.is_round && tool.length != tool.width)
        fail(memory, OARP_BAD_FIELD, NO_FACTS,
             "tool_length is for a rectangle, but the tool is round; leave one out");
    if (tool.overhang > most_overhang(tool.width))
        fail(memory, OARP_BAD_FIELD, NO_FACTS,
             "robot.tool_overhang is %g; the most is half the tool, %g", tool.overhang,
             tool.width / 2);
    tool.overhang = lesser(tool.overhang, tool.width / 2);
    machine_body body = body_of(request);
    return (machine){.body = body,
                     .tool_bar = tool_bar_of(&body, &tool),
                     .tool = tool,
                     .max_speed = setting_or(request, OARP_MAX_SPEED, USUAL_SPEED),
                     .acceleration = setting_or(request, OARP_ACCELERATION, USUAL_ACCELERATION),
                     .turn_rate =
                         setting_or(request, OARP_TURN_RATE, USUAL_TURN_RATE_DEG / 180 * PI),
                     .rolls = radius > 0 || chose(request, OARP_TURNING_ROLLING),
                     .turning_radius = radius,
                     .reverse_speed = setting_or(request, OARP_REVERSE_SPEED, 0)};
}

static given_place place_of(const oarp_request *part, const oarp_request *request,
                            oarp_place place) {
    given_place own = part->places[place].is_set ? part->places[place] : request->places[place];
    return own.is_set ? own : (given_place){.yaw = NAN};
}

static double or_zero(double yaw) { return isnan(yaw) ? 0 : yaw; }

static void set_places(fleet_robot *robot, const oarp_request *part, const oarp_request *request) {
    bool has_own_end =
        part->places[OARP_PLACE_END].is_set || part->answers[question_of(OARP_END_DOCK)];
    const oarp_request *ender = has_own_end ? part : request;
    given_place start = place_of(part, request, OARP_PLACE_START);
    given_place dock = place_of(part, request, OARP_PLACE_DOCK);
    given_place end = place_of(ender, ender, OARP_PLACE_END);
    if (!dock.is_set) dock = (given_place){start.is_set, start.at, NAN};
    *robot = (fleet_robot){.has_start = start.is_set,
                           .start = start.at,
                           .has_yaw = !isnan(start.yaw),
                           .yaw = or_zero(start.yaw),
                           .has_dock = dock.is_set,
                           .dock = dock.at,
                           .has_dock_yaw = !isnan(dock.yaw),
                           .dock_yaw = or_zero(dock.yaw),
                           .end = end.is_set                        ? END_AT_POINT
                                  : chose(ender, OARP_END_ANYWHERE) ? END_ANYWHERE
                                                                    : END_AT_DOCK,
                           .end_point = end.at,
                           .has_end_yaw = !isnan(end.yaw),
                           .end_yaw = or_zero(end.yaw)};
}

/* A charge that is handed down is no more than this robot's battery holds. */
static void set_battery(arena *memory, fleet_robot *robot, const oarp_request *part,
                        const oarp_request *request) {
    double full =
        setting_or(part, OARP_BATTERY_TIME, setting_or(request, OARP_BATTERY_TIME, INFINITY));
    double left = setting_or(part, OARP_BATTERY_LEFT,
                             lesser(full, setting_or(request, OARP_BATTERY_LEFT, INFINITY)));
    if (isinf(full) && isfinite(left))
        fail(memory, OARP_BAD_FIELD, NO_FACTS, "%sbattery_left needs battery_time",
             prefix_of(part).text);
    if (left > full)
        fail(memory, OARP_BAD_FIELD, NO_FACTS,
             "%sbattery_left is %g s, more than the %g s of a full charge", prefix_of(part).text,
             left, full);
    robot->battery_time = full;
    robot->battery_left = left;
    robot->battery_reserve = setting_or(request, OARP_BATTERY_RESERVE, USUAL_BATTERY_RESERVE);
}

static void set_fleet(arena *memory, const oarp_request *request, plan_request *out) {
    const part_list *robots = &request->whole->robots;
    out->fleet_size = robots->count ? robots->count : 1;
    fleet_robot *fleet = NEW(memory, fleet_robot, out->fleet_size);
    for (size_t i = 0; i < out->fleet_size; i++) {
        const oarp_request *part = robots->count ? robots->items[i] : request;
        set_places(&fleet[i], part, request);
        set_battery(memory, &fleet[i], part, request);
        fleet[i].max_speed = setting_or(part, OARP_MAX_SPEED, out->robot.max_speed);
    }
    out->fleet = fleet;
}

static plan_pattern pattern_of(const oarp_request *part, plan_pattern fallback) {
    return chose(part, OARP_PATTERN_STRIPES)    ? PATTERN_STRIPES
           : chose(part, OARP_PATTERN_QUICKEST) ? PATTERN_QUICKEST
           : chose(part, OARP_PATTERN_TIDY)     ? PATTERN_TIDY
                                                : fallback;
}

static double overlap_of(arena *memory, const oarp_request *part, double fallback) {
    double overlap = setting_or(part, OARP_OVERLAP, fallback);
    double most = MOST_OVERLAP * part->whole->tool_width;
    if (overlap > most)
        fail(memory, OARP_BAD_FIELD, NO_FACTS, "%soverlap is %g; with this tool the most is %g",
             prefix_of(part).text, overlap, most);
    return overlap;
}

/* A zone's own direction, of either kind, replaces the request's. */
static sweep_settings settings_of(arena *memory, const oarp_request *part, sweep_settings sweep) {
    sweep.pattern = pattern_of(part, sweep.pattern);
    if (part->has_guide_line || has(part, OARP_SWEEP_ANGLE)) {
        sweep.has_guide_line = part->has_guide_line;
        sweep.guide_line = part->guide_line;
        sweep.has_sweep_angle = has(part, OARP_SWEEP_ANGLE);
        sweep.sweep_angle = setting_or(part, OARP_SWEEP_ANGLE, 0);
    }
    sweep.coverage = setting_or(part, OARP_COVERAGE, sweep.coverage);
    sweep.edge_passes = (size_t)setting_or(part, OARP_EDGE_PASSES, (double)sweep.edge_passes);
    sweep.overlap = overlap_of(memory, part, sweep.overlap);
    return sweep;
}

static plan_zone zone_of(arena *memory, const oarp_request *part, const plan_request *request) {
    plan_zone zone = {part->name, part->area, settings_of(memory, part, request->sweep)};
    zone.sweep.max_speed = setting_or(part, OARP_MAX_SPEED, INFINITY);
    return zone;
}

static void set_zones(arena *memory, const oarp_request *request, plan_request *out) {
    const part_list *parts = &request->whole->zones;
    plan_zone *zones = NEW(memory, plan_zone, parts->count);
    for (size_t i = 0; i < parts->count; i++) zones[i] = zone_of(memory, parts->items[i], out);
    out->zones = zones;
    out->zone_count = parts->count;
    out->zones_in_order = chose(request, OARP_ZONE_ORDER_GIVEN);
}

static void set_pattern(arena *memory, const oarp_request *request, plan_request *out) {
    out->sweep = settings_of(memory, request, (sweep_settings){.max_speed = INFINITY});
    out->edge_order = chose(request, OARP_EDGE_ORDER_ANY)     ? EDGES_ANYTIME
                      : chose(request, OARP_EDGE_ORDER_FIRST) ? EDGES_FIRST
                      : chose(request, OARP_EDGE_ORDER_LAST)  ? EDGES_LAST
                                                              : EDGES_UNSAID;
    out->edge_direction = chose(request, OARP_EDGE_CLOCKWISE)       ? EDGES_CLOCKWISE
                          : chose(request, OARP_EDGE_ANTICLOCKWISE) ? EDGES_ANTICLOCKWISE
                                                                    : EDGES_EITHER_WAY;
}

static void set_earlier_work(arena *memory, const given_whole *whole, plan_request *out) {
    swept_leg *swept = arena_copy(memory, whole->swept.items, whole->swept.count, sizeof *swept);
    for (size_t i = 0; i < whole->swept.count; i++)
        if (swept[i].tool.width == 0) swept[i].tool = out->robot.tool;
    out->earlier.swept = swept;
    out->earlier.swept_count = whole->swept.count;
    LIST(oarp_route) routes = {.memory = memory};
    for (size_t i = 0; i < whole->remaining.count; i++) {
        const oarp_leg *waypoint = &whole->remaining.items[i];
        if (i == 0 || waypoint->action == OARP_START)
            PUSH(&routes, (oarp_route){.waypoints = waypoint});
        LAST(&routes).waypoint_count++;
    }
    out->earlier.remaining = routes.items;
    out->earlier.remaining_count = routes.count;
}

static box bounds_of_floor(const oarp_floor *floor) {
    const oarp_raster *raster = &floor->raster;
    if (!raster->free) return shape_bounds(floor->shape, SAME_AXES);
    axes frame = {raster->origin, direction_at(raster->yaw)};
    point size = scaled((point){(double)raster->columns, (double)raster->rows}, raster->resolution);
    const point corners[] = {{0, 0}, {size.x, 0}, size, {0, size.y}};
    box bounds = empty_box();
    for (size_t i = 0; i < 4; i++) bounds = box_with(bounds, out_of_axes(frame, corners[i]));
    return bounds;
}

/* The request's own, and those that it carries over. */
static oarp_shape keep_outs_of(arena *memory, const oarp_floor *floor, const given_whole *whole,
                               oarp_layer layer, const char *field) {
    oarp_shape given = whole->layers[layer];
    double metres;
    if (!whole->shapes_are_trusted && polygon_lies_far(given, bounds_of_floor(floor), &metres))
        fail(memory, OARP_BAD_FIELD, NO_FACTS, "%s " FAR_FROM_MAP, field, metres);
    if (whole->carried[layer].ring_count == 0) return given;
    return shape_merged(memory, shapes_joined(memory, given, whole->carried[layer]));
}

/* SIZE_MAX as a double is one too large to convert back. */
static size_t limit_of(const oarp_request *request, oarp_setting setting) {
    return (size_t)lesser(ceil(setting_or(request, setting, 0)), (double)(SIZE_MAX / 2));
}

static plan_request plain_settings(const oarp_request *request) {
    const given_whole *whole = request->whole;
    return (plan_request){.method = chose(request, OARP_METHOD_OARP) ? METHOD_OARP : METHOD_REFINED,
                          .solver =
                              chose(request, OARP_SOLVER_GLPK) ? SOLVER_GLPK : SOLVER_MATCHING,
                          .effort = whole->effort,
                          .seed = whole->seed,
                          .drives_outside = chose(request, OARP_OUTSIDE_DRIVE),
                          .area = whole->layers[OARP_AREA],
                          .drive_only = whole->layers[OARP_DRIVE_ONLY],
                          .obstacles = whole->layers[OARP_OBSTACLES],
                          .stripes = whole->work_areas.items,
                          .stripes_count = whole->work_areas.count,
                          .skipped_stages = whole->skipped_stages};
}

typedef struct {
    const oarp_floor *floor;
    const oarp_request *given;
    resolved_request *resolved;
} resolve_call;

static void resolve(arena *memory, void *argument) {
    const resolve_call *call = argument;
    const oarp_request *given = call->given;
    if (given->kind != PART_WHOLE)
        fail(memory, OARP_BAD_FIELD, NO_FACTS,
             "a robot or a zone cannot be planned; plan its request");
    check_floor(memory, call->floor);
    plan_request request = plain_settings(given);
    if (request.drives_outside && call->floor->raster.free)
        fail(memory, OARP_BAD_FIELD, NO_FACTS,
             "outside is for a floor of polygons; in a raster, all that is not free may be a wall");
    request.keep_out = keep_outs_of(memory, call->floor, given->whole, OARP_KEEP_OUT, "keep_out");
    request.tool_off = keep_outs_of(memory, call->floor, given->whole, OARP_TOOL_OFF, "tool_off");
    request.robot = machine_of(memory, given);
    set_fleet(memory, given, &request);
    set_pattern(memory, given, &request);
    set_zones(memory, given, &request);
    set_earlier_work(memory, given->whole, &request);
    plan_host host = given->whole->host;
    host.max_cells = limit_of(given, OARP_MAX_CELLS);
    host.max_bytes = limit_of(given, OARP_MAX_BYTES);
    *call->resolved = (resolved_request){request, host, arena_detach(memory)};
}

bool request_resolve(const oarp_floor *floor, const oarp_request *given, resolved_request *resolved,
                     oarp_error *error) {
    *error = given ? given->whole->error : NO_MEMORY_FOR_REQUEST;
    if (!given || error->status != OARP_OK) return false;
    ledger account = {.host = &(plan_host){0}};
    arena root = {.ledger = &account};
    bool done = arena_guard(&root, resolve, &(resolve_call){floor, given, resolved}, error);
    arena_close(&root);
    return done;
}

void resolved_request_free(resolved_request *resolved) { blocks_free(resolved->blocks); }
