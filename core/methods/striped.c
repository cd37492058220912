#include "core/methods/striped.h"

#include "core/coverage/audit.h"
#include "core/fleet/battery.h"
#include "core/fleet/share.h"
#include "core/floor/build.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"
#include "core/machine/words.h"
#include "core/methods/drafts.h"
#include "core/passes/ranks.h"
#include "core/passes/stripes.h"
#include "core/search/round.h"
#include "core/travel/ways.h"

static const struct {
    size_t directions, kicks_per_stripe, link_rounds, sharing_tries;
} LEVELS[] = {
    [OARP_EFFORT_FAST] = {1, 1, 2, 4},
    [OARP_EFFORT_NORMAL] = {3, 8, 6, 12},
    [OARP_EFFORT_THOROUGH] = {10, 40, 20, 24},
};
enum { MOST_KICKS = 2000, OPEN_SLACK = 3 };

/* In plain prices: a stripe is driven if it pays at the first, and a link bends for the second. */
static const double STRIPE_PRICE = 8, LINK_PRICE = 2;
/* In spacings. However slowly a machine turns, a stripe so long is worth its turn. */
static const double SHORTEST_STRIPE = 2;
/* Where stripes are this many spacings long, turns hardly count, and one direction is enough. */
static const double LONG_STRIPE = 300;

/* What the stripes of all directions share. */
typedef struct {
    workspace *job;
    edge_loops loops;
    oarp_shape bare; /* what is left for the stripes */
    oarp_shape core; /* the same on a floor that nothing has swept, and without the nooks */
    region inner;    /* it has no runs if ways are free to go anywhere */
    double slack;    /* the share of its breadth that a pattern with no loops may leave */
    bool in_order;   /* the stripes are driven from one side to the other, with no search */
} field;

typedef struct {
    draft tours;
    workspace job; /* whose ways the tours keep to */
    stripe_list stripes;
    point direction;
} striping;

/* A turn needs a whole circle beyond the end of a stripe, as the wall may lie at any angle. */
static size_t passes_for_turns(const workspace *job) {
    static const double SPARE = 1.1;
    const machine *robot = &job->floor->robot;
    if (machine_turns_freely(robot)) return 1;
    double room = 2 * SPARE * robot->turning_radius + swing_out(robot, robot->turning_radius) +
                  fabs(robot->tool.offset);
    return (size_t)greater(ceil(room / job->floor->spacing), 1);
}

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
static oarp_shape floor_left_bare(arena *memory, const workspace *job, const region *wanted,
                                  const edge_loops *loops) {
    /* In spacings: half the width of a sliver that is not worth a stripe. */
    static const double SLIVER = 0.04;
    const floor_model *floor = job->floor;
    swept_list legs = {.memory = memory};
    add_strips(&loops->outline, tool_narrowed(floor->robot.tool, floor->spacing), &legs);
    add_strips(&loops->obstacles, tool_narrowed(floor->robot.tool, floor->spacing), &legs);
    for (size_t i = 0; i < job->request->earlier.swept_count; i++) {
        swept_leg leg = job->request->earlier.swept[i];
        leg_shape shape = swept_shape(floor, &leg);
        PUSH(&legs, (swept_leg){shape.from, shape.to,
                                tool_narrowed(leg.tool,
                                              greater(leg.tool.width - job->request->sweep.overlap,
                                                      floor->spacing / 2)),
                                .curvature = leg.curvature});
    }
    if (legs.count == 0) return floor->target_outline;
    region swept = region_of_strips(memory, floor->target.lattice, legs.items, legs.count);
    swept = region_grown(memory, &swept, SLIVER * floor->spacing / swept.lattice.pixel);
    region bare = region_difference(memory, wanted, &swept);
    bare = region_shrunk(memory, &bare, SLIVER * floor->spacing / swept.lattice.pixel);
    bare = region_grown(memory, &bare, 2 * SLIVER * floor->spacing / swept.lattice.pixel);
    return simple_outline(memory, &bare);
}

/* The inner floor lies beyond the loops, and `headland` tools from any wall. With 0, there is none.
 */
static field field_of(workspace *job, size_t depth, size_t headland) {
    arena *memory = job->memory;
    const floor_model *floor = job->floor;
    begin_stage(&job->progress, "passes", 0.08);
    coverage_clear(&job->swept);
    field own = {job, lay_edge_loops(memory, &job->way, &job->swept, edges_asked(job, depth)),
                 .core = floor->target_outline};
    region working = depth > 0 ? working_floor(memory, floor) : floor->target;
    region wanted = region_intersection(memory, &working, &floor->target);
    own.bare = floor_left_bare(memory, job, &wanted, &own.loops);
    if (depth == 0) return own;
    double pixel = working.lattice.pixel;
    region core = region_shrunk(memory, &working, own.loops.reach / pixel);
    if (core.runs.count > 0) own.core = simple_outline(memory, &core);
    if (headland == 0) return own;
    double tool = floor->robot.tool.width / pixel;
    own.inner = region_shrunk(memory, &working, (double)depth * tool - 2);
    if (headland <= depth) return own;
    region roomy = region_shrunk(memory, &floor->drivable, (double)headland * tool - 2);
    own.inner = region_intersection(memory, &own.inner, &roomy);
    return own;
}

static bool comes_home_once(const workspace *job) {
    return job->robots.items->end_kind == END_AT_DOCK && !fleet_shares(&job->robots);
}

/* An even number of stripes ends on the side where it began, for no more than the way back costs. A
 * plain robot that may start anywhere does better to come back along its first stripe. */
static bool wants_even_stripes(const workspace *job) {
    const berth *own = job->robots.items;
    return comes_home_once(job) && (own->has_start || !drives_polylines(&own->robot));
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

/* With no loops, the outer stripes run along the walls, and the rest are spread evenly. */
static stripe_lines lines_from_wall_to_wall(const field *own, point direction) {
    const floor_model *floor = own->job->floor;
    axes frame = {.axis = direction};
    box target = shape_bounds(own->core, frame);
    interval room = room_across(own->job->memory, floor, frame);
    double low = greater(target.low.y + floor->robot.tool.width / 2, room.from);
    double high = lesser(target.high.y - floor->robot.tool.width / 2, room.to);
    double slack = clamp(own->slack * (target.high.y - target.low.y), 0, 0.9 * floor->spacing);
    double gaps = greater(ceil((high - low - slack) / floor->spacing), 0);
    if (gaps > 0 && fmod(gaps, 2) == 0 && wants_even_stripes(own->job)) gaps++;
    double pitch = gaps > 0 ? lesser((high - low) / gaps, floor->spacing) : floor->spacing;
    return (stripe_lines){
        {out_of_axes(frame, (point){0, (low + high - gaps * pitch) / 2}), direction}, pitch};
}

static double stripe_time(const floor_model *floor, const stripe *own) {
    return pass_overhead(&floor->robot) +
           distance(own->line.from, own->line.to) / floor->robot.max_speed;
}

/* The first stripe abuts the loops on its right, unless a guide line says where. */
static stripe_lines lines_for(const field *own, point direction) {
    const floor_model *floor = own->job->floor;
    const plan_request *request = own->job->request;
    if (request->sweep.has_guide_line)
        return (stripe_lines){{into_axes(floor->frame, request->sweep.guide_line.from), direction},
                              floor->spacing};
    if (own->loops.reach == 0) return lines_from_wall_to_wall(own, direction);
    axes frame = {.axis = direction};
    box bounds = shape_bounds(own->core, frame);
    return (stripe_lines){
        {out_of_axes(frame, (point){0, bounds.low.y + floor->spacing / 2}), direction},
        floor->spacing};
}

/* How far the quickest turn onto the next stripe runs on beyond the end of one. */
static double room_to_turn(const machine *robot, double pitch) {
    static const double SPARE = 1.02; /* arcs are tested a little wider than they are */
    word_list words;
    list_words(robot, (pose){{0, 0}, 0}, (pose){{0, pitch}, PI}, &words);
    double curvature = 0;
    for (size_t i = 0; words.count > 0 && i < WORD_LETTERS; i++)
        curvature = greater(curvature, fabs(words.items[0].letters[i].curvature));
    return curvature > 0 ? SPARE / curvature + 2 * WAYPOINT_STEP : 0;
}

/* With no loops to turn on, a machine that rolls stops short of the wall by its turn. */
static point short_of_wall(const floor_model *floor, point end, point outwards, double room,
                           interval_list *parts) {
    floor_drivable_parts(
        floor, (segment){stepped(end, outwards, -room), stepped(end, outwards, room)}, parts);
    return parts->count ? stepped(end, outwards, parts->items[0].to - 2 * room) : end;
}

static segment with_room_to_turn(const floor_model *floor, segment line, double room,
                                 interval_list *parts) {
    if (room == 0 || distance(line.from, line.to) < 4 * room) return line;
    point ahead = direction_to(line.from, line.to);
    return (segment){short_of_wall(floor, line.from, scaled(ahead, -1), room, parts),
                     short_of_wall(floor, line.to, ahead, room, parts)};
}

static stripe_list stripes_that_pay(arena *memory, const field *own, const inner_floor *inner,
                                    stripe_lines lines) {
    const floor_model *floor = own->job->floor;
    stripe_list all = stripes_across(memory, own->bare, lines);
    all = stripes_fitted(memory, floor, inner, &all);
    stripe_list kept = {.memory = memory};
    interval_list parts = {.memory = memory};
    double price =
        greater(STRIPE_PRICE * plain_price(floor), price_of_pass(floor, SHORTEST_STRIPE));
    double room = own->loops.reach == 0 ? room_to_turn(&floor->robot, lines.pitch) : 0;
    for (stripe *next = all.items; next < all.items + all.count; next++) {
        check_cancelled(memory);
        if (next->area * price < stripe_time(floor, next)) continue;
        point at_wall = next->line.from;
        next->line = with_room_to_turn(floor, next->line, room, &parts);
        /* The way home runs between these two ends, and sweeps what the turns leave by the wall. */
        if (own->in_order && all.count % 2 == 0 && (next == all.items || next == &LAST(&all)))
            next->line.from = at_wall;
        if (pass_make_way(&own->job->way, &next->line) != NO_REGION) PUSH(&kept, *next);
    }
    return kept;
}

static workspace workspace_for(arena *memory, const field *own, const inner_floor *inner,
                               stripe_lines lines) {
    if (!inner) return workspace_borrowed(memory, own->job);
    stripe_list across = stripes_across(memory, simple_outline(memory, &own->inner), lines);
    segment_list crossings = {.memory = memory};
    for (const stripe *next = across.items; next < across.items + across.count; next++)
        PUSH(&crossings, (segment){gate_ahead(inner, next->line.from, scaled(lines.frame.axis, -1)),
                                   gate_ahead(inner, next->line.to, lines.frame.axis)});
    return workspace_on_headland(memory, own->job, inner, &crossings);
}

/* Stripes and loops stay as they are, so this only smooths what joins them. */
static void polish_links(arena *memory, workspace *job, draft *own, size_t rounds) {
    enum { STEPS_PER_CORNER = 3000 };
    static const goal ANY = {{1, 1}, LINK_PRICE};
    double corners = 0;
    for (size_t r = 0; r < own->routes.count; r++)
        corners += (double)own->routes.items[r].corners.count;
    draft_measure(memory, job, &ANY, own);
    for (size_t round = 0; round < rounds && job->floor->robot.rolls; round++) {
        round_settings settings = {{LINK_PRICE * plain_price(job->floor), 0},
                                   .steps = STEPS_PER_CORNER * corners,
                                   .seed = job->request->seed + round};
        improve_once(memory, job, &job->swept, &settings, &own->routes);
        draft_measure(memory, job, &ANY, own);
    }
}

static striping stripe_field(arena *memory, const field *own, point direction) {
    const plan_request *request = own->job->request;
    const inner_floor *inner =
        own->inner.runs.count
            ? inner_floor_create(memory, &own->inner, direction, own->job->floor->spacing)
            : NULL;
    stripe_lines lines = lines_for(own, direction);
    striping made = {.stripes = stripes_that_pay(memory, own, inner, lines),
                     .job = workspace_for(memory, own, inner, lines),
                     .direction = direction};
    chain_set chains = chains_create(memory);
    for (size_t i = 0; i < made.stripes.count; i++) {
        segment line = made.stripes.items[i].line;
        chain_add_pass(&chains, own->in_order && i % 2 ? (segment){line.to, line.from} : line);
        LAST(&chains.corners).kind = LEG_STRIPE;
    }
    /* After an odd number, the way home runs along the far wall and back down the first stripe. */
    if (own->in_order && made.stripes.count % 2 == 1 && comes_home_once(own->job))
        chain_add_pass(&chains,
                       (segment){made.stripes.items->line.to, made.stripes.items->line.from});
    if (request->earlier.swept_count + own->loops.outline.starts.count == 0)
        add_pass_if_none(memory, own->job->roads, &own->job->swept, &chains);

    size_t kicks = LEVELS[request->effort].kicks_per_stripe * made.stripes.count;
    tour_options options = {.kicks = kicks < MOST_KICKS ? kicks : MOST_KICKS,
                            .seed = request->seed,
                            .edges_one_way = request->edge_direction != EDGES_EITHER_WAY,
                            .keep_order = own->in_order,
                            .likes_neighbours = true};
    made.tours.routes = tour_with_loops(memory, &made.job.way, &made.job.robots, &chains,
                                        &own->loops, edge_order_of(request), options);
    route *first = made.tours.routes.items;
    if (first->is_loop && first->corners.count > 2) start_loop_well(memory, made.job.floor, first);
    polish_links(memory, &made.job, &made.tours, 0);
    return made;
}

static point_list directions_to_try(arena *memory, const field *own) {
    const workspace *job = own->job;
    const plan_request *request = job->request;
    point_list directions = {.memory = memory};
    if (request->sweep.has_guide_line) {
        axes frame = job->floor->frame;
        PUSH(&directions, direction_to(into_axes(frame, request->sweep.guide_line.from),
                                       into_axes(frame, request->sweep.guide_line.to)));
    } else if (request->sweep.has_sweep_angle || own->loops.reach == 0) {
        PUSH(&directions, sweep_direction(&job->walls.angles, 0));
        if (request->sweep.pattern != PATTERN_STRIPES)
            PUSH(&directions, sweep_direction(&job->walls.angles, 1));
    } else {
        bool are_long = 2 * enclosed_area(own->core) >
                        LONG_STRIPE * job->floor->spacing * shape_perimeter(own->core);
        directions =
            stripe_directions(memory, shape_simplified(memory, own->core, job->floor->spacing / 4),
                              are_long ? 1 : LEVELS[request->effort].directions);
        /* An outline in pixels gives a wall's direction only roughly. */
        for (point *next = directions.items; next < directions.items + directions.count; next++) {
            point wall = nearest_wall_direction(job->looks, *next);
            if (fabs(cross(wall, *next)) < 2 * LEAST_TURN) *next = wall;
        }
    }
    /* A sliver has no edge left to go by. */
    if (directions.count == 0) PUSH(&directions, sweep_direction(&job->walls.angles, 0));
    /* Stripes that are laid from the other side may be fewer, or end in a better place. */
    for (size_t i = 0, count = directions.count; i < count && !request->sweep.has_guide_line &&
                                                 own->loops.reach > 0 && !floor_is_vast(job->floor);
         i++) {
        point opposite = scaled(directions.items[i], -1);
        PUSH(&directions, opposite);
    }
    return directions;
}

static striping best_striping(const field *own, const goal *aim) {
    workspace *job = own->job;
    begin_stage(&job->progress, "tour", 0.2);
    point_list directions = directions_to_try(job->memory, own);
    /* What one direction leaves in the corners is priced, and no reason to take a slow one. */
    goal enough = {{aim->allowed.all, OPEN_SLACK * aim->allowed.open}, 0};
    striping best = {.job = *job};
    arena *best_memory = NULL;
    for (size_t i = 0; i < directions.count; i++) {
        arena *memory = arena_open(job->memory);
        striping other = stripe_field(memory, own, directions.items[i]);
        bool is_better = !best_memory || draft_is_better(&other.tours, &best.tours, &enough);
        if (best_memory) arena_close(is_better ? best_memory : memory);
        if (is_better) best = other;
        if (is_better) best_memory = memory;
        report_progress(&job->progress, 0.2 + 0.6 * (double)(i + 1) / (double)directions.count);
    }
    /* With no loops, every turn is already the quickest, and they look best all alike. */
    if (own->loops.reach > 0)
        polish_links(best_memory, &best.job, &best.tours, LEVELS[job->request->effort].link_rounds);
    return best;
}

static solution finish(workspace *whole, striping *best, size_t depth) {
    workspace *job = &best->job;
    const plan_request *request = job->request;
    solution found = {best->tours.routes, .stripes.memory = job->memory,
                      .direction = best->direction, .edge_passes = depth};
    for (size_t i = 0; i < best->stripes.count; i++)
        PUSH(&found.stripes, best->stripes.items[i].line);
    bool spares_tool = request->sweep.pattern == PATTERN_STRIPES;
    label_legs(job->memory, &job->audit, &found.routes, spares_tool);
    if (!fleet_shares(&job->robots)) return found;

    begin_stage(&whole->progress, "share", 0.85);
    deal dealt = share_tours(job->memory, &job->way, &job->robots, &found.routes,
                             sharing_for(job, LEVELS[request->effort].sharing_tries, depth));
    found.routes = dealt.routes;
    found.out_of_range = dealt.left_over > 0;
    return found;
}

solution plan_stripes(workspace *job) {
    size_t headland = passes_for_turns(job), needed = job->request->drives_outside ? 1 : headland;
    size_t depth = job->request->sweep.edge_passes ? job->request->sweep.edge_passes : needed;
    if (depth < needed)
        add_warning(job->progress.notes, "headland_narrow",
                    FACTS("edge_passes", NULL, {"needed", needed}, {"given", depth}),
                    "the robot needs %zu edge passes to turn on, and has %zu, so its turns cross "
                    "the ends of the stripes; raise edge_passes, or set it to 0",
                    needed, depth);
    field own = field_of(job, depth, headland);
    goal aim = goal_of(job, job->request->sweep.coverage);
    striping best = best_striping(&own, &aim);
    return finish(job, &best, depth);
}

static bool is_rectangle(const workspace *job) {
    /* A round robot leaves the corners, which are a few per cent of a floor three tools wide. */
    static const double FILLED = 0.96;
    const floor_model *floor = job->floor;
    box bounds =
        shape_bounds(floor->target_outline, (axes){.axis = sweep_direction(&job->walls.angles, 0)});
    point size = minus(bounds.high, bounds.low);
    double corners = pow(floor->robot.tool.width + 2 * floor->clearance, 2) / 4,
           area = size.x * size.y;
    /* A thin wall takes no area, but shows in the outline's length. */
    bool has_wall =
        shape_perimeter(floor->target_outline) > 2 * (size.x + size.y) + floor->robot.tool.width;
    return floor->target_outline.ring_count == 1 && !has_wall &&
           region_area(&floor->target) > greater(FILLED * area, 0.995 * area - corners);
}

bool plan_plainly(workspace *job, const goal *aim, solution *found) {
    const plan_request *request = job->request;
    bool is_vast = floor_is_vast(job->floor);
    if (!is_vast && (request->sweep.pattern != PATTERN_TIDY || request->earlier.swept_count > 0 ||
                     !is_rectangle(job)))
        return false;
    size_t least = request->sweep.edge_passes                 ? request->sweep.edge_passes
                   : machine_turns_freely(&job->floor->robot) ? 0
                                                              : passes_for_turns(job);
    /* If the stripes alone leave too much at their ends, a loop goes round those. */
    for (size_t depth = least; depth <= (least ? least : 1); depth++) {
        field own = field_of(job, depth, 0);
        own.in_order = depth == 0 && is_rectangle(job) && !job->robots.items[0].has_start &&
                       job->robots.items[0].end_kind != END_AT_POINT;
        own.slack = request->sweep.coverage > 0 ? aim->allowed.all / 2 : WHOLE / 2;
        striping best = best_striping(&own, aim);
        if (!meets_goal(best.tours.missed, aim) && !(is_vast && depth > 0)) continue;
        *found = finish(job, &best, depth);
        found->edge_passes = request->sweep.edge_passes;
        return true;
    }
    return false;
}
