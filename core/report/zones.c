#include "core/report/zones.h"

#include <stdio.h>
#include <string.h>

#include "core/zones/view.h"

/* A plan has room for few warnings, and each for few words. */
enum { MOST_NAMED = 4, MOST_NAME_BYTES = 60 };

typedef struct {
    oarp_zone figures;
    double begins; /* by its first robot's clock; INFINITY if it is not driven */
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
    double clock = 0;
    for (size_t r = 0; r < plan->route_count; clock += plan->routes[r++].duration) {
        const oarp_route *own = &plan->routes[r];
        if (own->trip == 0) clock = 0;
        const oarp_leg *last = NULL;
        for (const oarp_leg *end = own->waypoints + 1; end < own->waypoints + own->waypoint_count;
             end++) {
            if (end->zone == 0) continue;
            zone_record *record = &records[end->zone - 1];
            if (!last || last->zone != end->zone) last = end - 1;
            record->begins = lesser(record->begins, clock + last->time);
            record->figures.duration += end->time - last->time;
            last = end;
        }
    }
}

static void measure_zone(arena *memory, const workspace *job, const oarp_plan *plan, size_t zone,
                         zone_record *record) {
    zone_view view = view_zone(memory, job, zone);
    record->is_off_floor = view.is_off_floor;
    if (view.is_off_floor) return;
    LIST(swept_leg) legs = {.memory = memory};
    for (size_t i = 0; i < view.request.earlier.swept_count; i++)
        PUSH(&legs, view.request.earlier.swept[i]);
    if (isinf(record->begins) && legs.count > 0) record->begins = -1;
    for (const oarp_route *own = plan->routes; own < plan->routes + plan->route_count; own++)
        for (size_t i = 1; i < own->waypoint_count; i++)
            if (own->waypoints[i].zone == zone + 1)
                PUSH(&legs, leg_swept_to(&own->waypoints[i], job->floor->robot.tool));
    view.request.earlier.swept = legs.items;
    view.request.earlier.swept_count = legs.count;
    record->missed = view_missed(memory, job, &view);
    record->is_short = falls_short(&view.request, record->missed);
    oarp_zone *figures = &record->figures;
    figures->coverage = 1 - record->missed.all;
    figures->reachable_area = region_area(&view.floor->target);
    figures->covered_area = figures->coverage * figures->reachable_area;
}

static void warn_of_off_floor(workspace *job, const zone_record *records) {
    size_t left = 0, named = 0;
    for (size_t z = 0; z < job->request->zone_count; z++) left += records[z].is_off_floor;
    for (size_t z = 0; z < job->request->zone_count && named < MOST_NAMED; z++) {
        if (!records[z].is_off_floor) continue;
        left--;
        size_t others = ++named == MOST_NAMED ? left : 0;
        zone_label label = label_of(job->request, z, others);
        add_warning(
            job->progress.notes, "zone_off_floor", FACTS(label.field, NULL, {"others", others}),
            "zone %s has no floor to sweep that the robot can reach, so it is skipped", label.text);
    }
}

/* Names the zone that misses most. */
static void warn_of_short_zones(workspace *job, const solution *found, const zone_record *records) {
    const plan_request *request = job->request;
    size_t count = 0, worst = 0;
    for (size_t z = 0; z < request->zone_count; z++) {
        if (!records[z].is_short) continue;
        if (count++ == 0 || records[z].missed.all > records[worst].missed.all) worst = z;
    }
    if (count == 0 || found->out_of_range) return;
    zone_label label = label_of(request, worst, count - 1);
    shares missed = records[worst].missed;
    add_warning(job->progress.notes, "coverage_short",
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

static void list_zones(arena *output, workspace *job, zone_record *records, oarp_plan *plan) {
    size_t count = job->request->zone_count, *numbers = NEW(job->memory, size_t, count + 1);
    oarp_zone *listed = NEW(output, oarp_zone, count);
    sort_items(records, count, sizeof *records, compare_begins);
    for (const zone_record *record = records; record < records + count; record++) {
        if (record->is_off_floor) continue;
        listed[plan->zone_count++] = record->figures;
        numbers[record->figures.index + 1] = plan->zone_count;
    }
    plan->zones = listed;
    for (const oarp_route *own = plan->routes; own < plan->routes + plan->route_count; own++) {
        oarp_leg *waypoints = (oarp_leg *)own->waypoints;
        for (size_t i = 0; i < own->waypoint_count; i++)
            waypoints[i].zone = numbers[waypoints[i].zone];
    }
}

void report_zones(arena *output, workspace *job, const solution *found, oarp_plan *plan) {
    const plan_request *request = job->request;
    zone_record *records = NEW(job->memory, zone_record, request->zone_count);
    for (size_t z = 0; z < request->zone_count; z++) {
        const plan_zone *own = &request->zones[z];
        records[z] = (zone_record){{.name = arena_copy(output, own->name, strlen(own->name) + 1, 1),
                                    .index = z,
                                    .max_speed = own->sweep.max_speed},
                                   .begins = INFINITY};
    }
    time_zones(plan, records);
    for (size_t z = 0; z < request->zone_count; z++) {
        arena *scratch = arena_open(job->memory);
        measure_zone(scratch, job, plan, z, &records[z]);
        arena_close(scratch);
    }
    warn_of_off_floor(job, records);
    warn_of_short_zones(job, found, records);
    list_zones(output, job, records, plan);
}
