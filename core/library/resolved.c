#include "core/library/resolved.h"

#include "core/floor/outline.h"
#include "core/library/defaults.h"
#include "core/library/shapes.h"

enum { MOST_PIXELS_ACROSS = 1 << 24 };

static void check_range(arena *memory, const char *field, double value, double least, double most) {
    if (!(value >= least && value <= most))
        fail(memory, OARP_BAD_MAP,
             FACTS(field, NULL, {"value", value}, {"least", least}, {"most", most}),
             "%s is %g; it must be from %g to %g", field, value, least, most);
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
            check_point(memory, "shape", floor->shape.rings[r].points[i]);
}

/* A zone's angle or guide line replaces both of the request's. Its speed is a limit of the place,
 * so it does not inherit the robot's. */
static sweep_settings sweep_of(const oarp_request *part) {
    const field_spec *angle = field_with_id(FIELD_NUMBER, OARP_SWEEP_ANGLE);
    const field_spec *line = field_with_id(FIELD_LINE, 0);
    const field_value *speed = GIVEN(part, field_with_id(FIELD_NUMBER, OARP_MAX_SPEED));
    const oarp_request *directed =
        GIVEN(part, angle)->is_set || GIVEN(part, line)->is_set ? part : part->whole->request;
    return (sweep_settings){.max_speed =
                                part->kind == PART_ZONE && speed->is_set ? speed->number : INFINITY,
                            .pattern = chose(part, OARP_PATTERN_STRIPES)    ? PATTERN_STRIPES
                                       : chose(part, OARP_PATTERN_QUICKEST) ? PATTERN_QUICKEST
                                                                            : PATTERN_TIDY,
                            .has_sweep_angle = GIVEN(directed, angle)->is_set,
                            .sweep_angle = GIVEN(directed, angle)->number,
                            .has_guide_line = GIVEN(directed, line)->is_set,
                            .guide_line = GIVEN(directed, line)->line,
                            .edge_passes = (size_t)number_of(part, OARP_EDGE_PASSES),
                            .has_no_edges = chose(part, OARP_EDGE_PASSES_NONE),
                            .alternates = chose(part, OARP_STRIPES_ALTERNATE),
                            .stripe_shift = number_of(part, OARP_STRIPE_SHIFT),
                            .overlap = number_of(part, OARP_OVERLAP),
                            .coverage = number_of(part, OARP_COVERAGE)};
}

static oarp_shape layer_of(const oarp_request *part, oarp_layer layer) {
    return GIVEN(part, field_with_id(FIELD_SHAPE, layer))->shape;
}

static oarp_shape shape_of_stations(arena *memory, const given_whole *whole) {
    oarp_ring *rings = NEW(memory, oarp_ring, whole->stations.count);
    for (size_t i = 0; i < whole->stations.count; i++) {
        const dock_station *next = &whole->stations.items[i];
        point *corners = NEW(memory, point, 4), side = {1, 1};
        for (size_t k = 0; k < 4; k++, side = left_of(side))
            corners[k] = out_of_axes((axes){next->centre.at, direction_at(next->centre.heading)},
                                     (point){side.x * next->length / 2, side.y * next->width / 2});
        rings[i] = (oarp_ring){corners, 4, false};
    }
    return (oarp_shape){rings, whole->stations.count};
}

static void stand_in_stations(const given_whole *whole, oarp_shape stations, fleet_robot *robot) {
    for (size_t i = 0; i < stations.ring_count; i++) {
        oarp_shape one = {&stations.rings[i], 1};
        double yaw = whole->stations.items[i].centre.heading;
        if (robot->has_start && isnan(robot->yaw) && shape_holds(one, robot->start))
            robot->yaw = yaw;
        if (robot->has_dock && isnan(robot->dock_yaw) && shape_holds(one, robot->dock))
            robot->dock_yaw = yaw;
        if (robot->end == END_AT_POINT && isnan(robot->end_yaw) &&
            shape_holds(one, robot->end_point))
            robot->end_yaw = yaw;
    }
}

static void set_fleet_and_zones(arena *memory, const oarp_request *request, plan_request *out) {
    const part_list *parts = &request->whole->zones;
    fleet_robot *fleet = NEW(memory, fleet_robot, robot_count(request));
    plan_zone *zones = NEW(memory, plan_zone, parts->count);
    out->stations = shape_of_stations(memory, request->whole);
    for (size_t i = 0; i < robot_count(request); i++) {
        fleet[i] = robot_of(robot_at(request, i));
        stand_in_stations(request->whole, out->stations, &fleet[i]);
    }
    for (size_t i = 0; i < parts->count; i++) {
        const oarp_request *zone = parts->items[i];
        full_name area = name_in(zone, "area");
        const oarp_request *robot = robot_named(request, zone->robot);
        zones[i] = (plan_zone){zone->name, layer_of(zone, OARP_AREA), sweep_of(zone),
                               robot ? robot->index + 1 : 0, number_of(zone, OARP_PRIORITY)};
        if (zones[i].area.ring_count == 0)
            fail(memory, OARP_BAD_FIELD, FIELD(area.text), "%s is empty", area.text);
    }
    out->fleet = fleet;
    out->fleet_size = robot_count(request);
    out->zones = zones;
    out->zone_count = parts->count;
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

static void check_near_floor(arena *memory, const oarp_floor *floor, const given_whole *whole,
                             const char *name, oarp_shape shape) {
    double metres;
    if (!whole->shapes_are_trusted && polygon_lies_far(shape, bounds_of_floor(floor), &metres))
        fail(memory, OARP_BAD_FIELD, FACTS(name, NULL, {"distance", metres}), "%s " FAR_FROM_MAP,
             name, metres);
}

/* The request's shapes, and those that it carries over. */
static oarp_shape keep_outs_of(arena *memory, const oarp_floor *floor, const oarp_request *request,
                               oarp_layer layer) {
    const field_spec *field = field_with_id(FIELD_SHAPE, layer);
    const field_value *given = GIVEN(request, field);
    check_near_floor(memory, floor, request->whole, field->name, given->shape);
    return shapes_joined(memory, given->shape, given->carried);
}

static void set_speed_limits(arena *memory, const oarp_floor *floor, const given_whole *whole,
                             plan_request *out) {
    LIST(speed_limit) limits = {.memory = memory};
    for (size_t i = 0; i < whole->speed_limits.count; i++) {
        check_near_floor(memory, floor, whole, "speed_limits", whole->speed_limits.items[i].area);
        PUSH(&limits, whole->speed_limits.items[i]);
    }
    for (const plan_zone *zone = out->zones; zone < out->zones + out->zone_count; zone++)
        if (isfinite(zone->sweep.max_speed))
            PUSH(&limits, (speed_limit){zone->area, zone->sweep.max_speed});
    out->speed_limits = limits.items;
    out->speed_limit_count = limits.count;
}

/* SIZE_MAX as a double is one too large to convert back. */
static size_t limit_of(const oarp_request *request, oarp_setting setting) {
    return (size_t)lesser(ceil(number_of(request, setting)), (double)(SIZE_MAX / 2));
}

static plan_request settings_of(const oarp_request *request) {
    const given_whole *whole = request->whole;
    return (plan_request){
        .robot = machine_of(request),
        .method = chose(request, OARP_METHOD_OARP) ? METHOD_OARP : METHOD_REFINED,
        .solver = chose(request, OARP_SOLVER_GLPK) ? SOLVER_GLPK : SOLVER_MATCHING,
        .effort = effort_of(request),
        .seed = whole->seed,
        .separation = number_of(request, OARP_SEPARATION),
        .deadline = number_of(request, OARP_DEADLINE),
        .sweep = sweep_of(request),
        .edge_order = chose(request, OARP_EDGE_ORDER_ANY)     ? EDGES_ANYTIME
                      : chose(request, OARP_EDGE_ORDER_FIRST) ? EDGES_FIRST
                      : chose(request, OARP_EDGE_ORDER_LAST)  ? EDGES_LAST
                                                              : EDGES_UNSAID,
        .edge_direction = chose(request, OARP_EDGE_CLOCKWISE)       ? EDGES_CLOCKWISE
                          : chose(request, OARP_EDGE_ANTICLOCKWISE) ? EDGES_ANTICLOCKWISE
                                                                    : EDGES_EITHER_WAY,
        .drives_outside = chose(request, OARP_OUTSIDE_DRIVE),
        .area = layer_of(request, OARP_AREA),
        .drive_only = layer_of(request, OARP_DRIVE_ONLY),
        .obstacles = layer_of(request, OARP_OBSTACLES),
        .stripes = whole->work_areas.items,
        .stripes_count = whole->work_areas.count,
        .zones_in_order = chose(request, OARP_ZONE_ORDER_GIVEN),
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
    check_floor(memory, call->floor);
    plan_request request = settings_of(given);
    if (request.drives_outside && call->floor->raster.free)
        fail(memory, OARP_BAD_FIELD, FIELD("outside"),
             "outside is for a floor of polygons; in a raster, all that is not free may be a wall");
    request.keep_out = keep_outs_of(memory, call->floor, given, OARP_KEEP_OUT);
    request.tool_off = keep_outs_of(memory, call->floor, given, OARP_TOOL_OFF);
    set_fleet_and_zones(memory, given, &request);
    set_speed_limits(memory, call->floor, given->whole, &request);
    set_earlier_work(memory, given->whole, &request);
    plan_host host = given->whole->host;
    host.max_cells = limit_of(given, OARP_MAX_CELLS);
    host.max_bytes = limit_of(given, OARP_MAX_BYTES);
    *call->resolved = (resolved_request){request, host, arena_detach(memory)};
}

bool request_resolve(const oarp_floor *floor, const oarp_request *given, resolved_request *resolved,
                     oarp_error *error) {
    return fields_agree(given, error) &&
           run_step(resolve, &(resolve_call){floor, given, resolved}, error);
}

void resolved_request_free(resolved_request *resolved) { blocks_free(resolved->blocks); }
