/* A request's parts, its memory and its first error. */
#include "core/library/given.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/library/overlap.h"

enum { USUAL_MAX_CELLS = 1 << 24 };

part_prefix prefix_of(const oarp_request *part) {
    part_prefix prefix = {""};
    if (part->kind != PART_WHOLE)
        (void)snprintf(prefix.text, sizeof prefix.text, "%s[%zu].",
                       part->kind == PART_ROBOT ? "fleet" : "zones", part->index);
    return prefix;
}

bool refuse_field(oarp_request *part, const char *field, const char *format, ...) {
    oarp_error *error = &part->whole->error;
    if (error->status != OARP_OK) return false;
    error->status = OARP_BAD_FIELD;
    size_t used =
        (size_t)snprintf(error->detail, sizeof error->detail, "%s%s ", prefix_of(part).text, field);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->detail + used, sizeof error->detail - used, format, arguments);
    va_end(arguments);
    return false;
}

bool accepts_number(oarp_request *part, const char *field, double value, double least,
                    double most) {
    return (value >= least && value <= most) ||
           refuse_field(part, field, "is %g; it must be from %g to %g", value, least, most);
}

bool accepts_point(oarp_request *part, const char *field, point at) {
    return is_in_range(at) || refuse_field(part, field, "has the point (%g, %g); the limit is %g m",
                                           at.x, at.y, FURTHEST_COORDINATE);
}

static void *noting_failure(oarp_request *part, void *memory) {
    if (!memory) part->whole->error = NO_MEMORY_FOR_REQUEST;
    return memory;
}

void *with_room(oarp_request *part, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity) return items;
    void *grown = noting_failure(part, realloc(items, (2 * count + 16) * size));
    if (!grown) return items;
    *capacity = 2 * count + 16;
    return grown;
}

typedef struct {
    oarp_shape shape;
    bool overlaps;
    point where;
} overlap_call;

static void find_overlap(arena *memory, void *argument) {
    overlap_call *call = argument;
    call->overlaps = polygons_overlap(memory, call->shape, &call->where);
}

void run_for_request(oarp_request *part, void (*step)(arena *memory, void *argument),
                     void *argument) {
    if (part->whole->error.status != OARP_OK) return;
    ledger account = {.host = &(plan_host){0}};
    arena root = {.ledger = &account};
    oarp_error error;
    if (!arena_guard(&root, step, argument, &error)) part->whole->error = error;
    arena_close(&root);
}

/* The rings and then their points, in one block. */
void copy_shape(oarp_request *part, const char *field, oarp_shape *kept, oarp_shape shape) {
    size_t point_count = 0;
    for (size_t r = 0; r < shape.ring_count; r++) point_count += shape.rings[r].point_count;
    oarp_ring *rings = noting_failure(
        part, malloc((shape.ring_count + 1) * sizeof *rings + point_count * sizeof(point)));
    if (!rings) return;
    point *next = (point *)(rings + shape.ring_count);
    for (size_t r = 0; r < shape.ring_count; r++) {
        const oarp_ring *ring = &shape.rings[r];
        if (ring->point_count < 3)
            refuse_field(part, field, "has a ring of %zu points; the least is 3",
                         ring->point_count);
        rings[r] = (oarp_ring){next, ring->point_count, ring->hole};
        for (size_t i = 0; i < ring->point_count; i++)
            accepts_point(part, field, *next++ = ring->points[i]);
    }
    free((void *)kept->rings);
    *kept = (oarp_shape){rings, shape.ring_count};
}

void keep_shape(oarp_request *part, const char *field, oarp_shape *kept, oarp_shape shape) {
    copy_shape(part, field, kept, shape);
    overlap_call call = {.shape = shape};
    if (!part->whole->shapes_are_trusted) run_for_request(part, find_overlap, &call);
    if (call.overlaps)
        refuse_field(part, field, "has polygons that overlap near (%.3f, %.3f); merge them",
                     call.where.x, call.where.y);
}

static oarp_request *part_new(given_whole *whole, part_kind kind, size_t index) {
    oarp_request *part = malloc(sizeof *part);
    if (!part) return NULL;
    *part = (oarp_request){.whole = whole, .kind = kind, .index = index};
    for (size_t i = 0; i < SETTING_COUNT; i++) part->numbers[i] = NAN;
    return part;
}

static void part_free(oarp_request *part) {
    free(part->name);
    free((void *)part->area.rings);
    free(part);
}

oarp_request *oarp_request_new(double tool_width) {
    given_whole *whole = malloc(sizeof *whole);
    oarp_request *request = whole ? part_new(whole, PART_WHOLE, 0) : NULL;
    if (!request) {
        free(whole);
        return NULL;
    }
    *whole = (given_whole){.tool_width = tool_width, .effort = OARP_EFFORT_NORMAL};
    request->numbers[OARP_MAX_CELLS] = USUAL_MAX_CELLS;
    accepts_number(request, "robot.tool_width", tool_width, 1e-3, 1e4);
    return request;
}

void oarp_request_free(oarp_request *request) {
    if (!request || request->kind != PART_WHOLE) return;
    given_whole *whole = request->whole;
    for (size_t i = 0; i < whole->robots.count; i++) part_free(whole->robots.items[i]);
    for (size_t i = 0; i < whole->zones.count; i++) part_free(whole->zones.items[i]);
    for (size_t i = 0; i < LAYER_COUNT; i++) {
        free((void *)whole->layers[i].rings);
        free((void *)whole->carried[i].rings);
    }
    free((void *)whole->robots.items);
    free((void *)whole->zones.items);
    for (size_t i = 0; i < whole->work_areas.count; i++)
        free((void *)whole->work_areas.items[i].area.rings);
    free(whole->work_areas.items);
    free(whole->swept.items);
    free(whole->remaining.items);
    free(whole);
    part_free(request);
}

static oarp_request *add_part(oarp_request *request, part_kind kind, const char *field) {
    if (!accepts(request, PART_WHOLE, field)) return NULL;
    given_whole *whole = request->whole;
    if (whole->is_resumed)
        refuse_field(request, field, "must be whole before oarp_resume is called");
    part_list *parts = kind == PART_ROBOT ? &whole->robots : &whole->zones;
    oarp_request *part = noting_failure(request, part_new(whole, kind, parts->count));
    APPEND(request, parts, part);
    if (whole->error.status == OARP_OK) return part;
    free(part);
    return NULL;
}

oarp_request *oarp_add_robot(oarp_request *request) {
    return add_part(request, PART_ROBOT, "fleet");
}

oarp_request *oarp_add_zone(oarp_request *request, const char *name, oarp_shape area) {
    oarp_request *zone = add_part(request, PART_ZONE, "zones");
    if (!zone) return NULL;
    if (!name) refuse_field(zone, "name", "is required");
    if (area.ring_count == 0) refuse_field(zone, "area", "is empty");
    zone->name = noting_failure(zone, strdup(name ? name : ""));
    keep_shape(zone, "area", &zone->area, area);
    return zone;
}
