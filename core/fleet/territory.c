#include "core/fleet/territory.h"

/* A pass is cut into pieces if it is more than about this share of one robot's work. */
static const double LONGEST_SHARE = 0.06;

static double work_of(const machine *robot, const work_leg *leg) {
    if (leg->end.kind == LEG_TRANSIT) return 0;
    return leg_time(robot, chord_length(leg)) + PI / 2 / robot->turn_rate;
}

territories territories_create(arena *memory, const split_terms *terms, const leg_list *legs) {
    const roadmap *roads = terms->router->roads;
    const fleet *robots = terms->robots;
    territories division = {.legs.memory = memory,
                            .robots = robots,
                            .searches = terms->searches,
                            .router = router_create(memory, roads),
                            .robot_order = NEW(memory, uint32_t, robots->count),
                            .positions = NEW(memory, float *, robots->count)};
    double longest = 0;
    for (size_t i = 0; i < legs->count; i++)
        longest +=
            work_of(&robots->items->robot, &legs->items[i]) * LONGEST_SHARE / (double)robots->count;
    longest = greater(longest * robots->items[0].robot.max_speed, 8 * roads->floor->spacing);
    for (size_t i = 0; i < legs->count; i++) {
        work_leg leg = legs->items[i];
        size_t pieces = (size_t)ceil(chord_length(&leg) / longest);
        for (size_t piece = 0; piece < pieces; piece++)
            PUSH(&division.legs, leg_part(leg, (double)piece / (double)pieces,
                                          (double)(piece + 1) / (double)pieces));
    }
    division.owners = NEW(memory, uint32_t, division.legs.count);
    division.nodes = NEW(memory, uint32_t, division.legs.count);
    for (size_t i = 0; i < division.legs.count; i++) {
        const work_leg *leg = &division.legs.items[i];
        division.nodes[i] = node_near(&division.router, between(leg->from, leg->end.at, 0.5));
    }
    heap by_region = {.memory = memory};
    for (uint32_t robot = 0; robot < robots->count; robot++)
        heap_push(&by_region, robots->items[robot].region, robot);
    for (size_t i = 0; i < robots->count; i++) division.robot_order[i] = heap_pop(&by_region).value;
    return division;
}

/* Some robots, and the legs that they are to share. */
typedef struct {
    uint32_t *robots, *legs;
    size_t robot_count, leg_count;
} group;

static point start_of(const territories *division, uint32_t robot) {
    return division->robots->items[robot].start.out.clear.at;
}

/* A search is dear, and the one that is wanted has often been made. */
static pose_router *search_from(territories *division, point from) {
    for (size_t robot = 0; robot < division->robots->count; robot++)
        if (same_point(start_of(division, (uint32_t)robot), from))
            return division->searches[robot].start;
    if (division->router.search == 0 || !same_point(division->router.source, from))
        router_spread(&division->router, from);
    return &division->router;
}

static point furthest_leg(territories *division, group all, point from) {
    pose_router *search = search_from(division, from);
    point furthest = from;
    double most = 0;
    for (size_t i = 0; i < all.leg_count; i++) {
        uint32_t node = division->nodes[all.legs[i]];
        double metres = distance_from_source(search, node);
        if (metres <= most || !isfinite(metres)) continue;
        most = metres;
        furthest = division->router.roads->nodes.points[node];
    }
    return furthest;
}

/* The two starts furthest apart, or if all are close together, the two ends of the floor. */
static segment choose_poles(territories *division, group all) {
    segment starts = {start_of(division, all.robots[0]), start_of(division, all.robots[0])};
    for (size_t i = 0; i < all.robot_count; i++) {
        for (size_t k = 0; k < i; k++) {
            segment pair = {start_of(division, all.robots[i]), start_of(division, all.robots[k])};
            if (distance(pair.from, pair.to) > distance(starts.from, starts.to)) starts = pair;
        }
    }
    segment ends = {.from = furthest_leg(division, all, starts.from)};
    ends.to = furthest_leg(division, all, ends.from);
    return distance(starts.from, starts.to) > distance(ends.from, ends.to) / 2 ? starts : ends;
}

static void sort_by_position(arena *memory, uint32_t *items, size_t count, const float *positions) {
    heap order = {.memory = memory};
    for (size_t i = 0; i < count; i++) heap_push(&order, positions[items[i]], items[i]);
    for (size_t i = 0; i < count; i++) items[i] = heap_pop(&order).value;
}

/* Returns each leg's position between new poles, from 0 to 1, and sorts the robots likewise. */
static float *line_up(arena *scratch, territories *division, group all) {
    segment poles = choose_poles(division, all);
    size_t leg_count = division->legs.count;
    float *positions = NEW(division->legs.memory, float, leg_count);
    float *starts = NEW(scratch, float, division->robots->count);
    for (int pole = 0; pole < 2; pole++) {
        pose_router *search = search_from(division, pole ? poles.to : poles.from);
        for (size_t i = 0; i < leg_count + all.robot_count; i++) {
            bool is_leg = i < leg_count;
            uint32_t robot = is_leg ? 0 : all.robots[i - leg_count];
            uint32_t node = is_leg ? division->nodes[i]
                                   : node_near(&division->router, start_of(division, robot));
            float *position = is_leg ? &positions[i] : &starts[robot];
            double metres = lesser(distance_from_source(search, node), NO_PATH) + SHORTEST_LEG;
            *position = (float)(pole ? *position / (*position + metres) : metres);
        }
    }
    sort_by_position(scratch, all.robots, all.robot_count, starts);
    return positions;
}

static void halve(arena *scratch, territories *division, group all, const double *weights) {
    if (all.robot_count == 1) {
        for (size_t i = 0; i < all.leg_count; i++) division->owners[all.legs[i]] = all.robots[0];
        return;
    }
    group first = {all.robots, all.legs, all.robot_count / 2, 0};
    float **positions =
        &division->positions[all.robots + first.robot_count - division->robot_order];
    if (!*positions) *positions = line_up(scratch, division, all);
    sort_by_position(scratch, all.legs, all.leg_count, *positions);

    double weight = 0, first_weight = 0, work = 0;
    for (size_t i = 0; i < all.robot_count; i++) {
        weight += weights[all.robots[i]];
        if (i < first.robot_count) first_weight = weight;
    }
    for (size_t i = 0; i < all.leg_count; i++)
        work += work_of(&division->robots->items->robot, &division->legs.items[all.legs[i]]);
    for (work *= first_weight / weight; work > 0 && first.leg_count < all.leg_count;)
        work -= work_of(&division->robots->items->robot,
                        &division->legs.items[all.legs[first.leg_count++]]);
    halve(scratch, division, first, weights);
    halve(scratch, division,
          (group){all.robots + first.robot_count, all.legs + first.leg_count,
                  all.robot_count - first.robot_count, all.leg_count - first.leg_count},
          weights);
}

void territories_divide(arena *memory, territories *division, const double *weights) {
    const fleet *robots = division->robots;
    arena *scratch = arena_open(memory);
    for (size_t first = 0; first < robots->count;) {
        group all = {division->robot_order + first, NEW(scratch, uint32_t, division->legs.count), 0,
                     0};
        uint32_t region_number = robots->items[all.robots[0]].region;
        for (; first < robots->count &&
               robots->items[division->robot_order[first]].region == region_number;
             first++)
            all.robot_count++;
        for (uint32_t i = 0; i < division->legs.count; i++)
            if (division->legs.items[i].region == region_number) all.legs[all.leg_count++] = i;
        halve(scratch, division, all, weights);
    }
    arena_close(scratch);
}

territory_estimate *estimate_territories(arena *memory, const territories *division) {
    const fleet *robots = division->robots;
    territory_estimate *estimates = NEW(memory, territory_estimate, robots->count);
    for (size_t i = 0; i < division->legs.count; i++) {
        const work_leg *leg = &division->legs.items[i];
        if (leg->end.kind == LEG_TRANSIT) continue;
        const robot_searches *from = &division->searches[division->owners[i]];
        const machine *robot = &robots->items[division->owners[i]].robot;
        double metres = distance_from_source(from->start, division->nodes[i]) +
                        (from->end ? distance_from_source(from->end, division->nodes[i]) : 0);
        territory_estimate *estimate = &estimates[division->owners[i]];
        double seconds = lesser(metres, NO_PATH) / robot->max_speed;
        estimate->commuting = estimate->work > 0 ? lesser(estimate->commuting, seconds) : seconds;
        estimate->work += work_of(robot, leg);
    }
    return estimates;
}

/* A robot's passes, with the legs that join them directly. Pieces of one leg become one again. */
static chain_set chains_of_robot(arena *memory, const territories *division, uint32_t robot) {
    chain_set chains = chains_create(memory);
    const work_leg *legs = division->legs.items;
    for (size_t i = 0; i < division->legs.count; i++) {
        if (division->owners[i] != robot || legs[i].end.kind == LEG_TRANSIT) continue;
        corner_list *corners = &chains.corners;
        segment line = {legs[i].from, legs[i].end.at};
        if (corners->count == 0 || distance(LAST(corners).at, line.from) > SAME_PLACE ||
            division->owners[i - 1] != robot || legs[i - 1].end.kind == LEG_TRANSIT)
            chain_begin(&chains, line.from);
        else if (legs[i].end.curvature == 0 && LAST(corners).curvature == 0 &&
                 distance(
                     nearest_on_segment((segment){(&LAST(corners))[-1].at, line.to}, line.from),
                     line.from) < NEGLIGIBLE)
            corners->count--;
        PUSH(corners, (corner){line.to, legs[i].end.kind, .curvature = legs[i].end.curvature});
    }
    return chains;
}

work_split split_by_territory(arena *memory, split_terms terms, const territories *division) {
    /* A robot's tour leaves out what it has no path to, and that is left over too. */
    work_split all = {{.memory = memory}, swept_length(&division->legs)};
    terms.turns = 1;
    for (uint32_t robot = 0; robot < terms.robots->count; robot++) {
        chain_set chains = chains_of_robot(memory, division, robot);

        tour_options options = {.kicks = chains.starts.count,
                                .one_way = terms.one_way,
                                .from_start = terms.searches[robot].start,
                                .from_end = terms.searches[robot].end};
        route tour =
            tour_for_robot(memory, terms.router, terms.robots, robot, false, &chains, options);
        leg_list legs =
            legs_of(memory, terms.router, terms.robots, &(route_list){.items = &tour, .count = 1});
        terms.order = &robot;
        work_split trips = cut_trips(memory, &terms, &legs);
        all.left_over += trips.left_over - swept_length(&legs);
        for (size_t r = 0; r < trips.routes.count; r++) PUSH(&all.routes, trips.routes.items[r]);
    }
    if (all.left_over < SHORTEST_LEG) all.left_over = 0;
    return all;
}
