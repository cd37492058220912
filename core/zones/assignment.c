/* Some portions are taken out of the assignment and put back where they cost least, again and
 * again. The path between two zones counts from edge to edge, since a sweep can begin and end
 * almost anywhere at little cost. So a corridor comes when the robot has to go along it anyway. */
#include "core/zones/assignment.h"

#include <stdio.h>

#include "core/fleet/battery.h"

enum { MOST_TAKEN_OUT = 10, TRIES_PER_PORTION = 300, MOST_STEPS = 20000000 };
static const uint32_t NO_PORTION = UINT32_MAX;
/* A zone is too large for one robot if it is this many times a robot's fair share. */
static const double TOO_LARGE = 1.3;
/* The robots' times are added at this power, so that the busiest counts most and none dawdles. */
static const double BALANCING_POWER = 8;
/* At first an assignment may get worse by about this share of the mean gap between two zones. */
static const double HEAT = 0.5;

static const double FOR_FAST = 0.15; /* of the tries, as it does with the search's steps */

/* A zone, or one robot's part of it. */
typedef struct {
    uint32_t zone, region;
    double share;
    size_t robot; /* the one that must take it, from 1; 0 for any */
} portion;

typedef struct {
    const fleet *robots;
    const zone_survey *zones;
    const plan_request *request;
    LIST(portion) portions;
    uint32_t *begun;           /* for each robot, the portion to finish first, or NO_PORTION */
    const surveyed_zone *home; /* stands in for the dock that the planner has yet to choose */
    generator random;
    double patience; /* the share of the usual tries */
} assigning;

typedef struct {
    index_list *portions; /* of each robot */
    double *seconds;
} assignment;

static double share_in_region(const roadmap *roads, const surveyed_zone *zone, uint32_t wanted) {
    double count = 0;
    for (size_t i = 0; i < zone->nodes.count; i++)
        count += roads->regions[zone->nodes.items[i]] == wanted;
    return count / (double)zone->nodes.count;
}

static size_t robot_asked_for(const assigning *work, const surveyed_zone *zone) {
    return zone->task->zone ? work->request->zones[zone->task->zone - 1].robot : 0;
}

static void check_asked_robots(arena *memory, const assigning *work, const roadmap *roads) {
    for (const surveyed_zone *zone = work->zones->items;
         zone < work->zones->items + work->zones->count; zone++) {
        size_t robot = robot_asked_for(work, zone);
        if (robot == 0 || share_in_region(roads, zone, work->robots->items[robot - 1].region) > 0)
            continue;
        char field[48];
        (void)snprintf(field, sizeof field, "zones[%zu].robot", zone->task->zone - 1);
        fail(memory, OARP_NO_ROOM, FACTS(field, NULL, {"robot", robot - 1}),
             "%s names a robot that has no way to the zone; name another, or leave it out", field);
    }
}

static bool may_take(const assigning *work, size_t robot, uint32_t index) {
    const portion *part = &work->portions.items[index];
    return part->region == work->robots->items[robot].region &&
           (part->robot == 0 || part->robot == robot + 1);
}

static void add_portions(assigning *work, const roadmap *roads, const robot_state *robot,
                         size_t crew) {
    const surveyed_zone *zones = work->zones->items;
    double fair = 0;
    for (size_t z = 0; z < work->zones->count; z++)
        fair += share_in_region(roads, &zones[z], robot->region) *
                zone_seconds(&zones[z], &robot->robot) / (double)crew;
    for (uint32_t z = 0; z < work->zones->count; z++) {
        double share = share_in_region(roads, &zones[z], robot->region);
        size_t asked = robot_asked_for(work, &zones[z]);
        if (share == 0 || (asked && work->robots->items[asked - 1].region != robot->region))
            continue;
        double size = share * zone_seconds(&zones[z], &robot->robot) / fair;
        size_t parts = size > TOO_LARGE && !asked ? (size_t)lesser(ceil(size), (double)crew) : 1;
        for (size_t part = 0; part < parts; part++)
            PUSH(&work->portions, (portion){z, robot->region, share / (double)parts, asked});
    }
}

static void list_portions(assigning *work, const roadmap *roads) {
    const robot_state *robots = work->robots->items;
    for (size_t r = 0; r < work->robots->count; r++) {
        size_t crew = 0;
        bool is_first = true;
        for (size_t other = 0; other < work->robots->count; other++) {
            crew += robots[other].region == robots[r].region;
            is_first &= other >= r || robots[other].region != robots[r].region;
        }
        if (is_first) add_portions(work, roads, &robots[r], crew);
    }
}

static const surveyed_zone *zone_of(const assigning *work, uint32_t index) {
    return &work->zones->items[work->portions.items[index].zone];
}

/* A zone that an earlier plan broke off in is finished first, by the robot that is nearest. */
static void find_begun(assigning *work) {
    for (size_t r = 0; r < work->robots->count; r++) work->begun[r] = NO_PORTION;
    for (size_t turn = 0; turn < work->robots->count && !work->request->zones_in_order; turn++) {
        double least = INFINITY;
        size_t robot = 0;
        uint32_t chosen = NO_PORTION;
        for (uint32_t i = 0; i < work->portions.count; i++) {
            bool is_free = zone_of(work, i)->is_begun;
            for (size_t r = 0; is_free && r < work->robots->count; r++)
                is_free = work->begun[r] != i;
            for (size_t r = 0; is_free && r < work->robots->count; r++) {
                if (work->begun[r] != NO_PORTION || zone_of(work, i)->to_robots[r].start >= least ||
                    !may_take(work, r, i))
                    continue;
                least = zone_of(work, i)->to_robots[r].start;
                robot = r;
                chosen = i;
            }
        }
        if (chosen == NO_PORTION) return;
        work->begun[robot] = chosen;
    }
}

/* Either portion may be none, which stands for the robot's start or its end. */
static double transit_seconds(const assigning *work, size_t robot, uint32_t from, uint32_t to) {
    if (from == NO_PORTION && to == NO_PORTION) return 0;
    double metres;
    if (from != NO_PORTION && to != NO_PORTION)
        metres = zone_of(work, from)->gaps[work->portions.items[to].zone].metres;
    else if (work->home)
        metres = work->home->gaps[work->portions.items[from == NO_PORTION ? to : from].zone].metres;
    else if (from == NO_PORTION)
        metres = zone_of(work, to)->to_robots[robot].start;
    else
        metres = zone_of(work, from)->to_robots[robot].end;
    return isfinite(metres) ? metres / work->robots->items[robot].robot.max_speed : 0;
}

/* With the drives to the dock and back that it takes. */
static double portion_seconds(const assigning *work, size_t robot, uint32_t index) {
    const robot_state *state = &work->robots->items[robot];
    const surveyed_zone *zone = zone_of(work, index);
    return seconds_with_recharges(
        state, work->portions.items[index].share * zone_seconds(zone, &state->robot),
        zone->to_robots[robot].dock);
}

static double seconds_of(const assigning *work, size_t robot, const index_list *list) {
    double seconds = 0;
    uint32_t last = NO_PORTION;
    for (size_t i = 0; i < list->count; last = list->items[i++])
        seconds += transit_seconds(work, robot, last, list->items[i]) +
                   portion_seconds(work, robot, list->items[i]);
    return seconds + transit_seconds(work, robot, last, NO_PORTION);
}

typedef struct {
    size_t robot, position;
    double seconds; /* that it adds; INFINITY if the robot cannot take the portion */
} opening;

static opening best_opening(const assigning *work, const index_list *list, size_t robot,
                            uint32_t index) {
    opening best = {robot, 0, INFINITY};
    const portion *portions = work->portions.items;
    if (!may_take(work, robot, index)) return best;
    for (size_t i = work->begun[robot] != NO_PORTION; i <= list->count; i++) {
        uint32_t before = i > 0 ? list->items[i - 1] : NO_PORTION;
        uint32_t after = i < list->count ? list->items[i] : NO_PORTION;
        if (i > 0 && portions[before].zone == portions[index].zone)
            return (opening){robot, 0, INFINITY};
        if (work->request->zones_in_order && ((i > 0 && before > index) || after < index)) continue;
        double seconds = transit_seconds(work, robot, before, index) +
                         transit_seconds(work, robot, index, after) -
                         transit_seconds(work, robot, before, after);
        if (seconds < best.seconds) best = (opening){robot, i, seconds};
    }
    best.seconds += portion_seconds(work, robot, index);
    return best;
}

static double load_of(const assigning *work, size_t robot, double seconds) {
    return seconds > NEGLIGIBLE
               ? pow(seconds_with_stays(&work->robots->items[robot], seconds, 0), BALANCING_POWER)
               : 0;
}

static void put_in(const assigning *work, assignment *plan, uint32_t index) {
    opening best = {0};
    double least = INFINITY;
    for (size_t robot = 0; robot < work->robots->count; robot++) {
        opening option = best_opening(work, &plan->portions[robot], robot, index);
        double had = plan->seconds[robot];
        double cost = load_of(work, robot, had + option.seconds) - load_of(work, robot, had);
        if (cost < least) best = option;
        least = lesser(least, cost);
    }
    index_list *list = &plan->portions[best.robot];
    PUSH(list, index);
    for (size_t i = list->count - 1; i > best.position; i--) list->items[i] = list->items[i - 1];
    list->items[best.position] = index;
    plan->seconds[best.robot] += best.seconds;
}

/* Takes out a run of portions from the list of any robot, in proportion to its length. */
static void take_out_run(assigning *work, assignment *plan, index_list *taken) {
    size_t robot = 0, first = random_below(&work->random, work->portions.count - taken->count);
    for (; first >= plan->portions[robot].count; robot++) first -= plan->portions[robot].count;
    index_list *list = &plan->portions[robot];
    size_t end = first + 1 + random_below(&work->random, MOST_TAKEN_OUT), kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (i >= first && i < end && list->items[i] != work->begun[robot])
            PUSH(taken, list->items[i]);
        else
            list->items[kept++] = list->items[i];
    }
    list->count = kept;
    plan->seconds[robot] = seconds_of(work, robot, list);
}

static void shake(assigning *work, assignment *plan, index_list *taken) {
    take_out_run(work, plan, taken);
    if (taken->count < work->portions.count) take_out_run(work, plan, taken);
    while (taken->count > 0) {
        uint32_t *next = &taken->items[random_below(&work->random, taken->count)];
        put_in(work, plan, *next);
        *next = taken->items[--taken->count];
    }
}

static assignment assignment_create(arena *memory, size_t robots) {
    assignment plan = {NEW(memory, index_list, robots), NEW(memory, double, robots)};
    for (size_t r = 0; r < robots; r++) plan.portions[r].memory = memory;
    return plan;
}

static void assignment_copy(const assigning *work, const assignment *from, assignment *to) {
    for (size_t r = 0; r < work->robots->count; r++) {
        to->seconds[r] = from->seconds[r];
        to->portions[r].count = 0;
        for (size_t i = 0; i < from->portions[r].count; i++)
            PUSH(&to->portions[r], from->portions[r].items[i]);
    }
}

static double assignment_cost(const assigning *work, const assignment *plan) {
    double sum = 0;
    for (size_t r = 0; r < work->robots->count; r++) sum += load_of(work, r, plan->seconds[r]);
    return pow(sum, 1 / BALANCING_POWER);
}

static assignment first_assignment(arena *memory, const assigning *work) {
    assignment plan = assignment_create(memory, work->robots->count);
    bool *placed = NEW(memory, bool, work->portions.count);
    for (size_t r = 0; r < work->robots->count; r++) {
        if (work->begun[r] == NO_PORTION) continue;
        PUSH(&plan.portions[r], work->begun[r]);
        plan.seconds[r] = seconds_of(work, r, &plan.portions[r]);
        placed[work->begun[r]] = true;
    }
    for (uint32_t i = 0; i < work->portions.count; i++)
        if (!placed[i]) put_in(work, &plan, i);
    return plan;
}

static double mean_transit(const assigning *work, const assignment *plan) {
    double seconds = 0;
    for (size_t r = 0; r < work->robots->count; r++) {
        seconds += plan->seconds[r];
        for (size_t i = 0; i < plan->portions[r].count; i++)
            seconds -= portion_seconds(work, r, plan->portions[r].items[i]);
    }
    return seconds / (double)work->portions.count;
}

static void improve_assignment(arena *memory, assigning *work, assignment *best) {
    size_t robots = work->robots->count, count = work->portions.count;
    if (count < 2 || (work->request->zones_in_order && robots == 1)) return;
    assignment current = assignment_create(memory, robots),
               trial = assignment_create(memory, robots);
    assignment_copy(work, best, &current);
    index_list taken = {.memory = memory};
    double heat = HEAT * mean_transit(work, best) / (double)robots;
    size_t tries = (size_t)(work->patience * lesser((double)(TRIES_PER_PORTION * count),
                                                    MOST_STEPS / (double)(count + 20 * robots)));
    for (size_t left = tries; left > 0; left--) {
        check_cancelled(memory);
        assignment_copy(work, &current, &trial);
        shake(work, &trial, &taken);
        double cost = assignment_cost(work, &trial);
        double leeway = -heat * (double)left / (double)tries * log(1 - random_share(&work->random));
        if (cost < assignment_cost(work, &current) + leeway)
            assignment_copy(work, &trial, &current);
        if (cost < assignment_cost(work, best) - NEGLIGIBLE) assignment_copy(work, &trial, best);
    }
}

/* A robot with no start makes a loop, which may as well be taken to begin in the smallest zone. */
static const surveyed_zone *home_of(const robot_state *robot, const zone_survey *zones) {
    if (robot->has_start || robot->end_kind != END_AT_DOCK) return NULL;
    const surveyed_zone *smallest = zones->items;
    for (size_t z = 1; z < zones->count; z++)
        if (zones->items[z].metres < smallest->metres) smallest = &zones->items[z];
    return smallest;
}

/* A zone is swept in one visit, so its tasks follow the first of them. */
static void gather_zones(const zone_survey *zones, index_list *order) {
    uint32_t *items = order->items;
    for (size_t next = 1; next < order->count; next++) {
        size_t zone = zones->items[items[next - 1]].task->zone, found = next;
        while (found < order->count && zones->items[items[found]].task->zone != zone) found++;
        if (found == order->count) continue;
        uint32_t moved = items[found];
        for (; found > next; found--) items[found] = items[found - 1];
        items[next] = moved;
    }
}

index_list *assign_zones(arena *memory, const plan_problem *problem, const fleet *robots,
                         const zone_survey *zones) {
    arena *scratch = arena_open(memory);
    assigning work = {robots,
                      zones,
                      problem->request,
                      {.memory = scratch},
                      NEW(scratch, uint32_t, robots->count),
                      home_of(robots->items, zones),
                      {problem->request->seed},
                      problem->request->effort == OARP_EFFORT_FAST ? FOR_FAST : 1};
    RESERVE(&work.portions, zones->count + 1);
    check_asked_robots(memory, &work, problem->roads);
    list_portions(&work, problem->roads);
    find_begun(&work);
    assignment best = first_assignment(memory, &work);
    improve_assignment(scratch, &work, &best);
    for (index_list *list = best.portions; list < best.portions + robots->count; list++) {
        for (size_t i = 0; i < list->count; i++)
            list->items[i] = work.portions.items[list->items[i]].zone;
        gather_zones(zones, list);
    }
    arena_close(scratch);
    return best.portions;
}
