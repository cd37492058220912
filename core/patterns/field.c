#include "core/patterns/field.h"

#include "core/floor/offset.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"
#include "core/floor/size.h"
#include "core/travel/network.h"

static const struct {
    size_t directions, kicks_per_stripe;
} LEVELS[] = {
    [OARP_EFFORT_FAST] = {1, 1}, [OARP_EFFORT_NORMAL] = {3, 8}, [OARP_EFFORT_THOROUGH] = {10, 40}};

enum { MOST_KICKS = 2000 };

/* In base prices: the price of floor when stripes are chosen, and when links are improved. */
static const double STRIPE_PRICE = 8, LINK_PRICE = 2;

/* A long bare strip shows however thin it is, so only this share of a stripe's length must pay. */
static const double LENGTH_COUNTED = 0.25;

/* In spacings. However slowly a machine turns, a stripe so long is worth its turn. */
static const double SHORTEST_STRIPE = 2;

/* Where stripes are this many spacings long, turns hardly count, and one direction is enough. */
static const double LONG_STRIPE = 300;

static void add_strips(const chain_set *loops, machine_tool tool, swept_list *legs) {
    for (const corner *end = loops->corners.items;
         end < loops->corners.items + loops->corners.count; end++)
        if (end->kind == LEG_EDGE)
            PUSH(legs, (swept_leg){end[-1].at, end->at, tool, .curvature = end->curvature});
}

static oarp_shape simple_outline(arena *memory, const region *set) {
    return shape_simplified(memory, region_outline(memory, set, SAME_AXES),
                            1.5 * set->lattice.pixel);
}

/* `wanted` leaves out what lies beyond the outermost loop, where no stripe could do better. */
static oarp_shape floor_left_bare(arena *memory, const workspace *space, const region *wanted,
                                  const edge_loops *loops) {
    /* In spacings: half the width of a sliver that is not worth a stripe. */
    static const double SLIVER = 0.04;
    const floor_model *floor = space->floor;
    swept_list legs = {.memory = memory};
    add_strips(&loops->outline, tool_narrowed(floor->robot.tool, floor->spacing), &legs);
    add_strips(&loops->obstacles, tool_narrowed(floor->robot.tool, floor->spacing), &legs);
    for (size_t i = 0; i < space->earlier.swept_count; i++) {
        swept_leg leg = space->earlier.swept[i];
        leg_shape shape = swept_shape(floor, &leg);
        double width = greater(leg.tool.width - space->task->sweep.overlap, floor->spacing / 2);
        PUSH(&legs, (swept_leg){shape.from, shape.to, tool_narrowed(leg.tool, width),
                                .curvature = leg.curvature});
    }
    if (legs.count == 0) return floor->target_outline;
    region swept = region_of_strips(memory, floor->target.lattice, legs.items, legs.count);
    double sliver = SLIVER * floor->spacing / swept.lattice.pixel;
    swept = region_outset(memory, &swept, sliver);
    region bare = region_difference(memory, wanted, &swept);
    bare = region_inset(memory, &bare, sliver);
    bare = region_outset(memory, &bare, 2 * sliver);
    return simple_outline(memory, &bare);
}

field *lay_field(workspace *space, size_t depth, size_t headland) {
    arena *memory = space->memory;
    const floor_model *floor = space->floor;
    begin_stage(&space->progress, "passes", 0.08);
    field *laid = NEW(memory, field, 1);
    *laid = (field){lay_asked_loops(memory, space, depth), space->task->sweep.edge_passes,
                    .core = floor->target_outline, .directions.memory = memory};
    region working = depth > 0 ? working_floor(memory, floor) : floor->target;
    region wanted = region_intersection(memory, &working, &floor->target);
    laid->bare = floor_left_bare(memory, space, &wanted, &laid->loops);
    double pixel = working.lattice.pixel, tool = floor->robot.tool.width / pixel,
           reach = laid->loops.reach / pixel;
    if (depth > 0) {
        region core = reach >= 0 ? region_inset(memory, &working, reach)
                                 : region_outset(memory, &working, -reach);
        if (core.runs.count > 0) laid->core = simple_outline(memory, &core);
    }
    if (headland == 0) return laid;
    laid->inner = region_inset(memory, &working, depth > 0 ? (double)depth * tool - 2 : tool / 4);
    if (space->task->work_area) {
        /* The way to one lawn keeps to the headland of the others. */
        region others = working_floor(memory, space->router.roads->floor);
        others = region_difference(memory, &others, &floor->area);
        others =
            region_inset(memory, &others, (double)(depth > headland ? depth : headland) * tool - 2);
        laid->inner = region_union(memory, &laid->inner, &others);
    }
    if (headland > depth) {
        region roomy = region_inset(memory, &floor->drivable, (double)headland * tool - 2);
        laid->inner = region_intersection(memory, &laid->inner, &roomy);
    }
    laid->inner_outline = simple_outline(memory, &laid->inner);
    return laid;
}

static void add_best_directions(const workspace *space, field *laid) {
    const floor_model *floor = space->floor;
    bool are_long =
        2 * enclosed_area(laid->core) > LONG_STRIPE * floor->spacing * shape_perimeter(laid->core);
    point_list best = stripe_directions(
        space->memory, shape_simplified(space->memory, laid->core, floor->spacing / 4),
        are_long ? 1 : LEVELS[space->request->effort].directions);
    /* An outline in pixels gives a wall's direction only roughly. */
    for (size_t i = 0; i < best.count; i++) {
        point wall = nearest_wall_direction(&space->style->penalties, best.items[i]);
        PUSH(&laid->directions,
             fabs(cross(wall, best.items[i])) < 2 * LEAST_TURN ? wall : best.items[i]);
    }
}

size_t choose_directions(const workspace *space, field *laid) {
    const sweep_settings *sweep = &space->task->sweep;
    point_list *directions = &laid->directions;
    axes frame = space->floor->frame;
    if (sweep->has_guide_line) {
        PUSH(directions, direction_to(into_axes(frame, sweep->guide_line.from),
                                      into_axes(frame, sweep->guide_line.to)));
        return 1;
    }
    if (!sweep->has_sweep_angle) add_best_directions(space, laid);
    /* A sliver has no edge left to go by. */
    if (directions->count == 0) PUSH(directions, sweep_direction(&space->style->walls.angles, 0));
    if (sweep->has_sweep_angle && sweep->pattern != PATTERN_STRIPES)
        PUSH(directions, sweep_direction(&space->style->walls.angles, 1));
    /* Stripes that are laid from the other side may be fewer, or end in a better place. */
    bool tries_both = !floor_is_vast(space->floor) && space->request->effort > OARP_EFFORT_FAST;
    for (size_t i = 0, count = directions->count; i < count && tries_both; i++) {
        point opposite = scaled(directions->items[i], -1);
        PUSH(directions, opposite);
    }
    return directions->count;
}

stripe_list stripes_that_pay(arena *memory, const floor_model *floor, const field *laid,
                             const inner_floor *inner, stripe_lines lines) {
    stripe_list all = stripes_across(memory, laid->bare, lines), kept = {.memory = memory};
    all = stripes_fitted(memory, floor, inner, &all);
    double price = greater(STRIPE_PRICE * base_price(floor), price_of_pass(floor, SHORTEST_STRIPE));
    /* On a small floor, one stripe may hold all the open floor that a plan may miss. */
    double needed = (1 - OPEN_COVERAGE) * region_area(&floor->target);
    for (const stripe *next = all.items; next < all.items + all.count; next++)
        if (next->area > needed ||
            next->area * price >= pass_overhead(&floor->robot) +
                                      LENGTH_COUNTED * distance(next->line.from, next->line.to) /
                                          floor->robot.max_speed)
            PUSH(&kept, *next);
    return kept;
}

proposal proposal_of_stripes(arena *memory, workspace *space, const field *laid,
                             const stripe_list *stripes, point direction) {
    proposal work = empty_proposal(memory);
    layout *drawn = layout_create(memory, direction, laid->edge_passes);
    for (size_t i = 0; i < stripes->count; i++) {
        check_cancelled(memory);
        segment line = stripes->items[i].line;
        if (trim_pass(&space->router, &line, stripes_alternate(space)) == NO_REGION) continue;
        chain_add_pass(&work.passes, line);
        LAST(&work.passes.corners).kind = LEG_STRIPE;
        layout_add_stripe(drawn, space->floor, line);
    }
    size_t kicks = LEVELS[space->request->effort].kicks_per_stripe * work.passes.starts.count;
    work.order =
        (tour_options){.kicks = kicks < MOST_KICKS ? kicks : MOST_KICKS, .likes_neighbours = true};
    work.loops = laid->loops;
    work.price.all = LINK_PRICE * base_price(space->floor);
    work.layout = drawn;
    return work;
}

/* Left is as seen along the guide line or the angle that was asked for, or else towards the map's
 * x. */
static point shift_of_stripes(const workspace *space, point direction) {
    const sweep_settings *sweep = &space->task->sweep;
    point in_map = rotated(direction, space->floor->frame.axis);
    point ahead = sweep->has_guide_line
                      ? in_map
                      : direction_at(sweep->has_sweep_angle ? sweep->sweep_angle : LEAST_TURN);
    return scaled(left_of(direction),
                  dot(in_map, ahead) < 0 ? -sweep->stripe_shift : sweep->stripe_shift);
}

/* 1 on every other line, and -1 on those between. */
static double sign_of_line(stripe_lines lines, point on_it) {
    return fmod(round(into_axes(lines.frame, on_it).y / lines.pitch), 2) == 0 ? 1 : -1;
}

/* A lawn that an earlier plan began goes on in its light and dark. */
static void alternate(const workspace *space, stripe_lines lines, stripe_list *stripes) {
    double agreement = 0;
    for (const swept_leg *leg = space->earlier.swept;
         leg < space->earlier.swept + space->earlier.swept_count; leg++) {
        leg_shape swept = swept_shape(space->floor, leg);
        point middle = tool_middle(&leg->tool, between(swept.from, swept.to, 0.5), swept.facing);
        if (swept.turn == 0 && fabs(cross(swept.facing, lines.frame.axis)) < LEAST_TURN &&
            region_holds(&space->floor->open, middle))
            agreement +=
                swept.length * dot(swept.facing, lines.frame.axis) * sign_of_line(lines, middle);
    }
    for (stripe *next = stripes->items; next < stripes->items + stripes->count; next++)
        if ((sign_of_line(lines, next->line.from) < 0) != (agreement < 0))
            next->line = (segment){next->line.to, next->line.from};
}

/* The first stripe abuts the loops on its right, unless a guide line says where. */
static stripe_lines lines_for(const workspace *space, const field *laid, point direction) {
    const floor_model *floor = space->floor;
    axes frame = {.axis = direction};
    frame.origin = space->task->sweep.has_guide_line
                       ? into_axes(floor->frame, space->task->sweep.guide_line.from)
                       : out_of_axes(frame, (point){0, shape_bounds(laid->core, frame).low.y +
                                                           floor->spacing / 2});
    if (space->task->sweep.pattern == PATTERN_STRIPES)
        frame.origin = plus(frame.origin, shift_of_stripes(space, direction));
    return (stripe_lines){frame, floor->spacing};
}

static const roadmap *roads_on_headland(arena *memory, workspace *space, const field *laid,
                                        const inner_floor *inner, stripe_lines lines) {
    stripe_list across = stripes_across(memory, laid->inner_outline, lines);
    segment_list crossings = {.memory = memory};
    for (const stripe *next = across.items; next < across.items + across.count; next++)
        PUSH(&crossings, (segment){gate_ahead(inner, next->line.from, scaled(lines.frame.axis, -1)),
                                   gate_ahead(inner, next->line.to, lines.frame.axis)});
    return network_on_headland(memory, &space->router, space->floor, inner, &crossings);
}

proposal propose_inside_loops(arena *memory, workspace *space, const void *shared, size_t variant) {
    const field *laid = shared;
    point direction = laid->directions.items[variant];
    const inner_floor *inner =
        laid->inner.runs.count
            ? inner_floor_create(memory, &laid->inner, direction, space->floor->spacing)
            : NULL;
    stripe_lines lines = lines_for(space, laid, direction);
    stripe_list stripes = stripes_that_pay(memory, space->floor, laid, inner, lines);
    if (stripes_alternate(space)) alternate(space, lines, &stripes);
    proposal work = proposal_of_stripes(memory, space, laid, &stripes, direction);
    if (inner) work.headland = roads_on_headland(memory, space, laid, inner, lines);
    return work;
}
