/* The figures and warnings of a plan's zones. */
#include "core/report/parts.h"

#include <stdio.h>
#include <string.h>

/* A plan has room for few warnings, and each for few words. */
enum { MOST_NAMED = 4, MOST_NAME_BYTES = 60 };

typedef struct {
    oarp_zone figures;
    double begins; /* by the clock; INFINITY if it is not driven */
    shares missed;
    bool is_off_floor, is_short;
} zone_record;

typedef struct {
    char text[MOST_NAME_BYTES + 48], field[32];
} zone_label;

/* A long name is cut between two characters. */
static zone_label label_of(const plan_request *request, size_t zone, size_t others) {
    const char *name = request->zones[zone].name;
    size_t size = strlen(name) < MOST_NAME_BYTES ? strlen(name) : MOST_NAME_BYTES;
    while (size > 0 && ((unsigned char)name[size] & 0xC0) == 0x80) size--;
    zone_label label;
    snprintf(label.field, sizeof label.field, "zones[%zu]", zone);
    int used = snprintf(label.text, sizeof label.text, "\"%.*s%s\"", (int)size, name,
                        name[size] ? "..." : "");
    if (others > 0)
        snprintf(label.text + used, sizeof label.text - (size_t)used, ", like %zu more,", others);
    return label;
}

/* A zone's time runs from its first sweep to its last, on each trip. */
static void time_zones(const oarp_plan *plan, zone_record *records) {
    for (size_t r = 0; r < plan->route_count; r++) {
        const oarp_route *trip = &plan->routes[r];
        const oarp_leg *last = NULL;
        for (const oarp_leg *end = trip->waypoints + 1;
             end < trip->waypoints + trip->waypoint_count; end++) {
            if (end->zone == 0) continue;
            zone_record *record = &records[end->zone - 1];
            if (!last || last->zone != end->zone) last = end - 1;
            record->begins = lesser(record->begins, plan->timings[r][last - trip->waypoints].clock);
            record->figures.duration += end->time - last->time;
            last = end;
        }
    }
}

static void measure_zone(arena *memory, const plan_problem *problem, const oarp_plan *plan,
                         const resumed_work *earlier, size_t zone, zone_record *record) {
    sweep_task task = zone_task(problem->request, zone);
    task_floor part = floor_of_task(memory, problem, &task, earlier);
    record->is_off_floor = part.is_off_floor;
    if (part.is_off_floor) return;
    LIST(swept_leg) legs = {.memory = memory};
    for (size_t i = 0; i < part.earlier.swept_count; i++) PUSH(&legs, part.earlier.swept[i]);
    if (isinf(record->begins) && legs.count > 0) record->begins = -1;
    for (const oarp_route *trip = plan->routes; trip < plan->routes + plan->route_count; trip++)
        for (size_t i = 1; i < trip->waypoint_count; i++)
            if (trip->waypoints[i].zone == task.zone)
                PUSH(&legs, leg_swept_to(&trip->waypoints[i], part.floor->robot.tool));
    part.earlier = (resumed_work){legs.items, .swept_count = legs.count};
    record->missed = still_missed(memory, problem, &part);
    record->is_short = falls_short(problem->request, part.floor, &task.sweep, record->missed);
    oarp_zone *figures = &record->figures;
    figures->coverage = 1 - record->missed.all;
    figures->reachable_area = region_area(&part.floor->target);
    figures->covered_area = figures->coverage * figures->reachable_area;
}

static void warn_of_off_floor(const plan_problem *problem, const zone_record *records,
                              plan_notes *notes) {
    size_t left = 0, named = 0;
    for (size_t z = 0; z < problem->request->zone_count; z++) left += records[z].is_off_floor;
    for (size_t z = 0; z < problem->request->zone_count && named < MOST_NAMED; z++) {
        if (!records[z].is_off_floor) continue;
        left--;
        size_t others = ++named == MOST_NAMED ? left : 0;
        zone_label label = label_of(problem->request, z, others);
        add_warning(notes, "zone_off_floor", FACTS(label.field, NULL, {"others", others}),
                    "zone %s has no floor to sweep that the robot can reach, so it is skipped",
                    label.text);
    }
}

/* Names the zone that misses most. */
static void warn_of_short_zones(const plan_problem *problem, const solution *found,
                                const zone_record *records, plan_notes *notes) {
    const plan_request *request = problem->request;
    size_t count = 0, worst = 0;
    for (size_t z = 0; z < request->zone_count; z++) {
        if (!records[z].is_short) continue;
        if (count++ == 0 || records[z].missed.all > records[worst].missed.all) worst = z;
    }
    if (count == 0 || found->out_of_range || found->out_of_time) return;
    zone_label label = label_of(request, worst, count - 1);
    shares missed = records[worst].missed;
    add_warning(notes, "coverage_short",
                FACTS(label.field, NULL, {"coverage", 1 - missed.all},
                      {"open_coverage", 1 - missed.open}, {"others", count - 1}),
                "zone %s falls short: the plan sweeps %.4f of its reachable floor and %.4f of its "
                "open floor; the plan's \"missed\" shows the rest",
                label.text, 1 - missed.all, 1 - missed.open);
}

static int compare_begins(const void *a, const void *b) {
    const zone_record *first = a, *second = b;
    if (first->begins != second->begins) return first->begins < second->begins ? -1 : 1;
    return first->figures.index < second->figures.index ? -1 : 1;
}

static void list_zones(arena *output, arena *scratch, const plan_problem *problem,
                       zone_record *records, oarp_plan *plan) {
    size_t count = problem->request->zone_count, *numbers = NEW(scratch, size_t, count + 1);
    oarp_zone *listed = NEW(output, oarp_zone, count);
    sort_items(records, count, sizeof *records, compare_begins);
    for (const zone_record *record = records; record < records + count; record++) {
        if (record->is_off_floor) continue;
        listed[plan->zone_count++] = record->figures;
        numbers[record->figures.index + 1] = plan->zone_count;
    }
    plan->zones = listed;
    for (const oarp_route *trip = plan->routes; trip < plan->routes + plan->route_count; trip++) {
        oarp_leg *waypoints = (oarp_leg *)trip->waypoints;
        for (size_t i = 0; i < trip->waypoint_count; i++)
            waypoints[i].zone = numbers[waypoints[i].zone];
    }
}

void report_zones(arena *output, arena *scratch, const plan_problem *problem, const solution *found,
                  oarp_plan *plan) {
    const plan_request *request = problem->request;
    zone_record *records = NEW(scratch, zone_record, request->zone_count);
    for (size_t z = 0; z < request->zone_count; z++) {
        const plan_zone *zone = &request->zones[z];
        records[z] =
            (zone_record){{.name = arena_copy(output, zone->name, strlen(zone->name) + 1, 1),
                           .index = z,
                           .max_speed = zone->sweep.max_speed},
                          .begins = INFINITY};
    }
    time_zones(plan, records);
    resumed_work earlier =
        without_assumed(scratch, request->earlier.swept, request->earlier.swept_count);
    for (size_t z = 0; z < request->zone_count; z++) {
        arena *memory = arena_open(scratch);
        measure_zone(memory, problem, plan, &earlier, z, &records[z]);
        arena_close(memory);
    }
    warn_of_off_floor(problem, records, &plan->notes);
    warn_of_short_zones(problem, found, records, &plan->notes);
    list_zones(output, scratch, problem, records, plan);
}
