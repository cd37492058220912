/* What a person would draw on a rectangle, or on a floor so vast that a search has nothing to gain:
 * passes back and forth, with a loop round their ends if they leave too much there. */
#include "core/patterns/field.h"

#include "core/floor/size.h"

static bool is_rectangle(const workspace *space) {
    /* A round robot leaves the corners, which are a few per cent of a floor three tools wide. */
    static const double FILLED = 0.96;
    const floor_model *floor = space->floor;
    box bounds = shape_bounds(floor->target_outline,
                              (axes){.axis = sweep_direction(&space->style->walls.angles, 0)});
    point size = minus(bounds.high, bounds.low);
    double corners = pow(floor->robot.tool.width + 2 * floor->clearance, 2) / 4,
           area = size.x * size.y;
    /* A thin wall takes no area, but shows in the outline's length. */
    bool has_wall =
        shape_perimeter(floor->target_outline) > 2 * (size.x + size.y) + floor->robot.tool.width;
    return floor->target_outline.ring_count == 1 && !has_wall &&
           region_area(&floor->target) > greater(FILLED * area, 0.995 * area - corners);
}

static bool suits(const workspace *space) {
    return floor_is_vast(space->floor) || (space->task->sweep.pattern == PATTERN_TIDY &&
                                           space->earlier.swept_count == 0 && is_rectangle(space));
}

/* A tool to one side gets to both walls only on a loop. */
static size_t loops_needed(const workspace *space) {
    const sweep_settings *sweep = &space->task->sweep;
    if (sweep->edge_passes > 0 || sweep->has_no_edges) return sweep->edge_passes;
    size_t loops = loops_for_turns(space->floor);
    return loops == 0 && space->floor->robot.tool.side_offset != 0 ? 1 : loops;
}

static bool comes_home_once(const workspace *space) {
    return space->robots.items->end_kind == END_AT_DOCK && !work_is_split(&space->robots);
}

/* An even number of stripes ends on the side where it began, for no more than the return costs. A
 * robot that may start anywhere, and turns onto a line at once, does better to come back along its
 * first stripe. */
static bool wants_even_stripes(const workspace *space) {
    return comes_home_once(space) &&
           (space->robots.items->has_start || !space->floor->traits.heading_is_implied);
}

/* The rim is made of pixels. A straight wall lets a stripe come a little nearer than that. */
static interval room_across(arena *memory, const floor_model *floor, axes frame) {
    box rim = shape_bounds(floor->drivable_rim, frame);
    double middle = (rim.low.x + rim.high.x) / 2, beyond = rim.low.y - floor->spacing;
    interval_list parts = {.memory = memory};
    floor_drivable_parts(
        floor,
        (segment){out_of_axes(frame, (point){middle, beyond}),
                  out_of_axes(frame, (point){middle, rim.high.y + floor->spacing})},
        &parts);
    double sides[2] = {rim.low.y, rim.high.y};
    for (int side = 0; side < 2 && parts.count == 1; side++) {
        double y =
            beyond + (side ? parts.items->to - SHORTEST_LEG : parts.items->from + SHORTEST_LEG);
        if (floor_clear(floor, out_of_axes(frame, (point){rim.low.x, y}),
                        out_of_axes(frame, (point){rim.high.x, y})))
            sides[side] = y;
    }
    return (interval){sides[0] + floor->standoff, sides[1] - floor->standoff};
}

/* The outer stripes run along the walls, and the rest are spread evenly. */
static stripe_lines lines_from_wall_to_wall(arena *memory, const workspace *space,
                                            point direction) {
    const floor_model *floor = space->floor;
    axes frame = {.axis = direction};
    box target = shape_bounds(floor->target_outline, frame);
    interval room = room_across(memory, floor, frame);
    double low = greater(target.low.y + floor->robot.tool.width / 2, room.from);
    double high = lesser(target.high.y - floor->robot.tool.width / 2, room.to);
    /* To save a stripe it leaves up to half of what may be missed, or by default, half of this
     * share, which no one would see. */
    static const double SLIVER = 0.002;
    double may_miss = space->task->sweep.coverage > 0 ? space->aim.allowed.all : SLIVER;
    double slack = clamp(may_miss / 2 * (target.high.y - target.low.y), 0, 0.9 * floor->spacing);
    double gaps = greater(ceil((high - low - slack) / floor->spacing), 0);
    if (gaps > 0 && fmod(gaps, 2) == 0 && wants_even_stripes(space)) gaps++;
    double pitch = gaps > 0 ? lesser((high - low) / gaps, floor->spacing) : floor->spacing;
    return (stripe_lines){
        {out_of_axes(frame, (point){0, (low + high - gaps * pitch) / 2}), direction}, pitch};
}

/* How far the quickest turn onto the next stripe runs on beyond the end of one. */
static double room_to_turn(const machine *robot, double pitch) {
    static const double SPARE = 1.02; /* arcs are tested a little wider than they are */
    dubins_list paths;
    list_dubins_paths(robot, (pose){{0, 0}, 0}, (pose){{0, pitch}, PI}, 1, INFINITY, &paths);
    double curvature = 0;
    for (size_t i = 0; paths.count > 0 && i < DUBINS_SEGMENTS; i++)
        curvature = greater(curvature, fabs(paths.items[0].segments[i].curvature));
    return curvature > 0 ? SPARE / curvature + 2 * WAYPOINT_STEP : 0;
}

/* With no loops to turn on, a stripe stops short of the wall by its turn. */
static point short_of_wall(const floor_model *floor, point end, point outwards, double room,
                           interval_list *parts) {
    floor_drivable_parts(
        floor, (segment){stepped(end, outwards, -room), stepped(end, outwards, room)}, parts);
    return parts->count ? stepped(end, outwards, parts->items[0].to - 2 * room) : end;
}

/* With `in_order`, every other stripe is turned round. The path home then runs between the ends of
 * the outer two, and sweeps what the turns leave by that wall. */
static void make_room_to_turn(const floor_model *floor, double pitch, bool in_order,
                              stripe_list *stripes) {
    double room = room_to_turn(&floor->robot, pitch);
    interval_list parts = {.memory = stripes->memory};
    for (size_t i = 0; i < stripes->count; i++) {
        segment *line = &stripes->items[i].line;
        point ahead = direction_to(line->from, line->to);
        bool is_outer = in_order && stripes->count % 2 == 0 && (i == 0 || i + 1 == stripes->count);
        if (room > 0 && distance(line->from, line->to) >= 4 * room)
            *line = (segment){
                is_outer ? line->from
                         : short_of_wall(floor, line->from, scaled(ahead, -1), room, &parts),
                short_of_wall(floor, line->to, ahead, room, &parts)};
        if (in_order && i % 2) *line = (segment){line->to, line->from};
    }
}

static size_t prepare_without_loops(workspace *space, const void **shared) {
    if (loops_needed(space) > 0 || !suits(space)) return 0;
    *shared = lay_field(space, 0, 0);
    return 2;
}

static proposal propose_without_loops(arena *memory, workspace *space, const void *shared,
                                      size_t variant) {
    const robot_state *robot = space->robots.items;
    point direction = sweep_direction(&space->style->walls.angles, variant);
    stripe_lines lines = lines_from_wall_to_wall(memory, space, direction);
    stripe_list stripes = stripes_that_pay(memory, space->floor, shared, NULL, lines);
    bool in_order = is_rectangle(space) && !robot->has_start && robot->end_kind != END_AT_POINT;
    make_room_to_turn(space->floor, lines.pitch, in_order, &stripes);
    proposal work = proposal_of_stripes(memory, space, shared, &stripes, direction);
    work.order.keep_order = in_order;
    /* After an odd number, the path home runs along the far wall and back down the first stripe. */
    if (in_order && work.passes.starts.count % 2 == 1 && comes_home_once(space))
        chain_add_pass(&work.passes,
                       (segment){work.passes.corners.items[1].at, work.passes.corners.items[0].at});
    return work;
}

static size_t prepare_with_loops(workspace *space, const void **shared) {
    if (space->task->sweep.has_no_edges || !suits(space)) return 0;
    field *laid = lay_field(space, (size_t)greater((double)loops_needed(space), 1), 0);
    *shared = laid;
    return choose_directions(space, laid);
}

/* With no loops, every turn is already the quickest, and they look best all alike. */
const pattern BACK_AND_FORTH = {prepare_without_loops, propose_without_loops, MOVE_NOTHING,
                                TOOL_ON_NEW_FLOOR, false};
const pattern FRAMED = {prepare_with_loops, propose_inside_loops, MOVE_LINKS, TOOL_ON_NEW_FLOOR,
                        false};
