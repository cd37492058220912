/* Some duties are taken out of the rota and put back where they cost least, again and again.
 *
 * The way between two zones counts from edge to edge, since a sweep can begin and end almost
 * anywhere at little cost. So a corridor comes when the robot has to go along it anyway. */
#include "core/zones/assignment.h"

#include "core/base/random.h"
#include "core/fleet/battery.h"

enum { MOST_TAKEN_OUT = 10, TRIES_PER_DUTY = 300, MOST_STEPS = 20000000 };
static const uint32_t NO_DUTY = UINT32_MAX;
/* A zone is too large for one robot if it is this many times a robot's fair share. */
static const double TOO_LARGE = 1.3;
/* The robots' times are added at this power, so that the busiest counts most and none dawdles. */
static const double BALANCING_POWER = 8;
/* At first a rota may get worse by about this share of the mean way between two zones. */
static const double HEAT = 0.5;

/* A zone, or one robot's part of it. */
typedef struct {
    uint32_t zone, region;
    double share;
} duty;

typedef struct {
    const fleet *robots;
    const zone_survey *zones;
    bool in_order;
    LIST(duty) duties;
    uint32_t *begun;           /* for each robot, the duty that it must finish first, or NO_DUTY */
    const surveyed_zone *home; /* stands in for the dock that the planner has yet to choose */
    generator random;
} drawing_up;

typedef struct {
    index_list *duties; /* of each robot */
    double *seconds;
} rota;

static double share_in_region(const roadmap *roads, const surveyed_zone *zone, uint32_t wanted) {
    double count = 0;
    for (size_t i = 0; i < zone->nodes.count; i++)
        count += roads->regions[zone->nodes.items[i]] == wanted;
    return count / (double)zone->nodes.count;
}

static void add_duties(drawing_up *work, const roadmap *roads, const berth *robot, size_t crew) {
    const surveyed_zone *zones = work->zones->items;
    double fair = 0;
    for (size_t z = 0; z < work->zones->count; z++)
        fair += share_in_region(roads, &zones[z], robot->region) *
                zone_seconds(&zones[z], &robot->robot) / (double)crew;
    for (uint32_t z = 0; z < work->zones->count; z++) {
        double share = share_in_region(roads, &zones[z], robot->region);
        if (share == 0) continue;
        double size = share * zone_seconds(&zones[z], &robot->robot) / fair;
        size_t parts = size > TOO_LARGE ? (size_t)lesser(ceil(size), (double)crew) : 1;
        for (size_t part = 0; part < parts; part++)
            PUSH(&work->duties, (duty){z, robot->region, share / (double)parts});
    }
}

static void list_duties(drawing_up *work, const roadmap *roads) {
    const berth *robots = work->robots->items;
    for (size_t r = 0; r < work->robots->count; r++) {
        size_t crew = 0;
        bool is_first = true;
        for (size_t other = 0; other < work->robots->count; other++) {
            crew += robots[other].region == robots[r].region;
            is_first &= other >= r || robots[other].region != robots[r].region;
        }
        if (is_first) add_duties(work, roads, &robots[r], crew);
    }
}

static const surveyed_zone *zone_of(const drawing_up *work, uint32_t index) {
    return &work->zones->items[work->duties.items[index].zone];
}

/* A zone that an earlier plan broke off in is finished first, by the robot that is nearest. */
static void find_begun(drawing_up *work) {
    for (size_t r = 0; r < work->robots->count; r++) work->begun[r] = NO_DUTY;
    for (size_t turn = 0; turn < work->robots->count && !work->in_order; turn++) {
        double least = INFINITY;
        size_t robot = 0;
        uint32_t chosen = NO_DUTY;
        for (uint32_t i = 0; i < work->duties.count; i++) {
            bool is_free = zone_of(work, i)->is_begun;
            for (size_t r = 0; is_free && r < work->robots->count; r++)
                is_free = work->begun[r] != i;
            for (size_t r = 0; is_free && r < work->robots->count; r++) {
                if (work->begun[r] != NO_DUTY || zone_of(work, i)->to_robots[r].start >= least ||
                    work->robots->items[r].region != work->duties.items[i].region)
                    continue;
                least = zone_of(work, i)->to_robots[r].start;
                robot = r;
                chosen = i;
            }
        }
        if (chosen == NO_DUTY) return;
        work->begun[robot] = chosen;
    }
}

/* Either duty may be none, which stands for the robot's start or its end. */
static double way_seconds(const drawing_up *work, size_t robot, uint32_t from, uint32_t to) {
    if (from == NO_DUTY && to == NO_DUTY) return 0;
    double metres;
    if (from != NO_DUTY && to != NO_DUTY)
        metres = zone_of(work, from)->gaps[work->duties.items[to].zone].metres;
    else if (work->home)
        metres = work->home->gaps[work->duties.items[from == NO_DUTY ? to : from].zone].metres;
    else if (from == NO_DUTY)
        metres = zone_of(work, to)->to_robots[robot].start;
    else
        metres = zone_of(work, from)->to_robots[robot].end;
    return isfinite(metres) ? metres / work->robots->items[robot].robot.max_speed : 0;
}

/* With the ways to the dock and back that it takes. */
static double duty_seconds(const drawing_up *work, size_t robot, uint32_t index) {
    const berth *own = &work->robots->items[robot];
    const surveyed_zone *zone = zone_of(work, index);
    return seconds_with_recharges(own,
                                  work->duties.items[index].share * zone_seconds(zone, &own->robot),
                                  zone->to_robots[robot].dock);
}

static double seconds_of(const drawing_up *work, size_t robot, const index_list *own) {
    double seconds = 0;
    uint32_t last = NO_DUTY;
    for (size_t i = 0; i < own->count; last = own->items[i++])
        seconds += way_seconds(work, robot, last, own->items[i]) +
                   duty_seconds(work, robot, own->items[i]);
    return seconds + way_seconds(work, robot, last, NO_DUTY);
}

typedef struct {
    size_t robot, position;
    double seconds; /* that it adds; INFINITY if the robot cannot take the duty */
} opening;

static opening best_opening(const drawing_up *work, const index_list *own, size_t robot,
                            uint32_t index) {
    opening best = {robot, 0, INFINITY};
    const duty *duties = work->duties.items;
    if (duties[index].region != work->robots->items[robot].region) return best;
    for (size_t i = work->begun[robot] != NO_DUTY; i <= own->count; i++) {
        uint32_t before = i > 0 ? own->items[i - 1] : NO_DUTY;
        uint32_t after = i < own->count ? own->items[i] : NO_DUTY;
        if (i > 0 && duties[before].zone == duties[index].zone)
            return (opening){robot, 0, INFINITY};
        if (work->in_order && ((i > 0 && before > index) || after < index)) continue;
        double seconds = way_seconds(work, robot, before, index) +
                         way_seconds(work, robot, index, after) -
                         way_seconds(work, robot, before, after);
        if (seconds < best.seconds) best = (opening){robot, i, seconds};
    }
    best.seconds += duty_seconds(work, robot, index);
    return best;
}

static void put_in(const drawing_up *work, rota *plan, uint32_t index) {
    opening best = {0};
    double least = INFINITY;
    for (size_t robot = 0; robot < work->robots->count; robot++) {
        opening own = best_opening(work, &plan->duties[robot], robot, index);
        double had = plan->seconds[robot];
        double cost = pow(had + own.seconds, BALANCING_POWER) - pow(had, BALANCING_POWER);
        if (cost < least) best = own;
        least = lesser(least, cost);
    }
    index_list *own = &plan->duties[best.robot];
    PUSH(own, index);
    for (size_t i = own->count - 1; i > best.position; i--) own->items[i] = own->items[i - 1];
    own->items[best.position] = index;
    plan->seconds[best.robot] += best.seconds;
}

/* Takes out a run of duties from the list of any robot, in proportion to its length. */
static void take_out_run(drawing_up *work, rota *plan, index_list *taken) {
    size_t robot = 0, first = random_below(&work->random, work->duties.count - taken->count);
    for (; first >= plan->duties[robot].count; robot++) first -= plan->duties[robot].count;
    index_list *own = &plan->duties[robot];
    size_t end = first + 1 + random_below(&work->random, MOST_TAKEN_OUT), kept = 0;
    for (size_t i = 0; i < own->count; i++) {
        if (i >= first && i < end && own->items[i] != work->begun[robot])
            PUSH(taken, own->items[i]);
        else
            own->items[kept++] = own->items[i];
    }
    own->count = kept;
    plan->seconds[robot] = seconds_of(work, robot, own);
}

static void shake(drawing_up *work, rota *plan, index_list *taken) {
    take_out_run(work, plan, taken);
    if (taken->count < work->duties.count) take_out_run(work, plan, taken);
    while (taken->count > 0) {
        uint32_t *next = &taken->items[random_below(&work->random, taken->count)];
        put_in(work, plan, *next);
        *next = taken->items[--taken->count];
    }
}

static rota rota_create(arena *memory, size_t robots) {
    rota plan = {NEW(memory, index_list, robots), NEW(memory, double, robots)};
    for (size_t r = 0; r < robots; r++) plan.duties[r].memory = memory;
    return plan;
}

static void rota_copy(const drawing_up *work, const rota *from, rota *to) {
    for (size_t r = 0; r < work->robots->count; r++) {
        to->seconds[r] = from->seconds[r];
        to->duties[r].count = 0;
        for (size_t i = 0; i < from->duties[r].count; i++)
            PUSH(&to->duties[r], from->duties[r].items[i]);
    }
}

static double rota_cost(const drawing_up *work, const rota *plan) {
    double sum = 0;
    for (size_t r = 0; r < work->robots->count; r++) sum += pow(plan->seconds[r], BALANCING_POWER);
    return pow(sum, 1 / BALANCING_POWER);
}

static rota first_rota(arena *memory, const drawing_up *work) {
    rota plan = rota_create(memory, work->robots->count);
    bool *placed = NEW(memory, bool, work->duties.count);
    for (size_t r = 0; r < work->robots->count; r++) {
        if (work->begun[r] == NO_DUTY) continue;
        PUSH(&plan.duties[r], work->begun[r]);
        plan.seconds[r] = seconds_of(work, r, &plan.duties[r]);
        placed[work->begun[r]] = true;
    }
    for (uint32_t i = 0; i < work->duties.count; i++)
        if (!placed[i]) put_in(work, &plan, i);
    return plan;
}

static double mean_way(const drawing_up *work, const rota *plan) {
    double seconds = 0;
    for (size_t r = 0; r < work->robots->count; r++) {
        seconds += plan->seconds[r];
        for (size_t i = 0; i < plan->duties[r].count; i++)
            seconds -= duty_seconds(work, r, plan->duties[r].items[i]);
    }
    return seconds / (double)work->duties.count;
}

static void improve_rota(arena *memory, drawing_up *work, rota *best) {
    size_t robots = work->robots->count, count = work->duties.count;
    if (count < 2 || (work->in_order && robots == 1)) return;
    rota current = rota_create(memory, robots), trial = rota_create(memory, robots);
    rota_copy(work, best, &current);
    index_list taken = {.memory = memory};
    double heat = HEAT * mean_way(work, best) / (double)robots;
    size_t tries = (size_t)lesser((double)(TRIES_PER_DUTY * count),
                                  MOST_STEPS / (double)(count + 20 * robots));
    for (size_t left = tries; left > 0; left--) {
        check_cancelled(memory);
        rota_copy(work, &current, &trial);
        shake(work, &trial, &taken);
        double cost = rota_cost(work, &trial);
        double leeway = -heat * (double)left / (double)tries * log(1 - random_share(&work->random));
        if (cost < rota_cost(work, &current) + leeway) rota_copy(work, &trial, &current);
        if (cost < rota_cost(work, best) - NEGLIGIBLE) rota_copy(work, &trial, best);
    }
}

/* A robot with no start makes a loop, which may as well be taken to begin in the smallest zone. */
static const surveyed_zone *home_of(const berth *robot, const zone_survey *zones) {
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
    drawing_up work = {robots,
                       zones,
                       problem->request->zones_in_order,
                       {.memory = scratch},
                       NEW(scratch, uint32_t, robots->count),
                       home_of(robots->items, zones),
                       {problem->request->seed}};
    RESERVE(&work.duties, zones->count + 1);
    list_duties(&work, problem->roads);
    find_begun(&work);
    rota best = first_rota(memory, &work);
    improve_rota(scratch, &work, &best);
    for (index_list *own = best.duties; own < best.duties + robots->count; own++) {
        for (size_t i = 0; i < own->count; i++)
            own->items[i] = work.duties.items[own->items[i]].zone;
        gather_zones(zones, own);
    }
    arena_close(scratch);
    return best.duties;
}
