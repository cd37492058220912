/* A request's parts, its memory and its first error. */
#include "core/library/given.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

full_name name_in(const oarp_request *part, const char *name) {
    full_name full;
    if (part->kind == PART_WHOLE)
        (void)snprintf(full.text, sizeof full.text, "%s", name);
    else
        (void)snprintf(full.text, sizeof full.text, "%s[%zu].%s",
                       part->kind == PART_ROBOT ? "fleet" : "zones", part->index, name);
    return full;
}

full_name field_name_in(const oarp_request *part, const field_spec *field) {
    unsigned scope = field->scopes & part->kind;
    if (scope != IN_ROBOT && scope != IN_RESUME) return name_in(part, field->name);
    full_name full;
    (void)snprintf(full.text, sizeof full.text, "%s.%s", scope == IN_ROBOT ? "robot" : "resume",
                   field->name);
    return full;
}

bool refuse_field(oarp_request *part, oarp_facts facts, const char *format, ...) {
    oarp_error *error = &part->whole->error;
    if (error->status != OARP_OK) return false;
    *error = (oarp_error){.status = OARP_BAD_FIELD, .facts = facts};
    size_t used = (size_t)snprintf(error->detail, sizeof error->detail, "%s ", facts.field);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->detail + used, sizeof error->detail - used, format, arguments);
    va_end(arguments);
    return false;
}

bool accepts_number(oarp_request *part, const char *name, double value, double least, double most) {
    return (value >= least && value <= most) ||
           refuse_field(part, FACTS(name, NULL, {"value", value}, {"least", least}, {"most", most}),
                        "is %g; it must be from %g to %g", value, least, most);
}

bool accepts_point(oarp_request *part, const char *name, point at) {
    return (fabs(at.x) <= FURTHEST_COORDINATE && fabs(at.y) <= FURTHEST_COORDINATE) ||
           refuse_field(part, FACTS(name, &at, {"most", FURTHEST_COORDINATE}),
                        "has the point (%g, %g); the limit is %g m", at.x, at.y,
                        FURTHEST_COORDINATE);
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

bool run_step(void (*step)(arena *memory, void *argument), void *argument, oarp_error *error) {
    return error->status == OARP_OK && arena_run(NULL, step, argument, error);
}

/* The rings and then their points, in one block. */
void copy_shape(oarp_request *part, const char *name, oarp_shape *kept, oarp_shape shape) {
    size_t point_count = 0;
    for (size_t r = 0; r < shape.ring_count; r++) point_count += shape.rings[r].point_count;
    oarp_ring *rings = noting_failure(
        part, malloc((shape.ring_count + 1) * sizeof *rings + point_count * sizeof(point)));
    if (!rings) return;
    point *next = (point *)(rings + shape.ring_count);
    for (size_t r = 0; r < shape.ring_count; r++) {
        const oarp_ring *ring = &shape.rings[r];
        if (ring->point_count < 3)
            refuse_field(part, FACTS(name, NULL, {"value", ring->point_count}, {"least", 3}),
                         "has a ring of %zu points; the least is 3", ring->point_count);
        rings[r] = (oarp_ring){next, ring->point_count, ring->hole};
        for (size_t i = 0; i < ring->point_count; i++)
            accepts_point(part, name, *next++ = ring->points[i]);
    }
    free((void *)kept->rings);
    *kept = (oarp_shape){rings, shape.ring_count};
}

void put_value(oarp_request *part, const field_spec *field, field_value value) {
    field_value *kept = GIVEN(part, field);
    if (field->type == FIELD_SHAPE || value.shape.ring_count > 0)
        copy_shape(part, field_name_in(part, field).text, &kept->shape, value.shape);
    value.shape = kept->shape;
    value.carried = kept->carried;
    *kept = value;
}

static oarp_request *part_new(given_whole *whole, part_kind kind, size_t index) {
    oarp_request *part = calloc(1, sizeof *part + FIELD_COUNT * sizeof *part->values);
    if (part) *part = (oarp_request){.whole = whole, .kind = kind, .index = index};
    return part;
}

static void part_free(oarp_request *part) {
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        free((void *)part->values[i].shape.rings);
        free((void *)part->values[i].carried.rings);
    }
    free(part->name);
    free(part->robot);
    free(part);
}

oarp_request *request_new(void) {
    given_whole *whole = calloc(1, sizeof *whole);
    oarp_request *request = whole ? part_new(whole, PART_WHOLE, 0) : NULL;
    if (request)
        whole->request = request;
    else
        free(whole);
    return request;
}

void oarp_request_free(oarp_request *request) {
    if (!request || request->kind != PART_WHOLE) return;
    given_whole *whole = request->whole;
    for (size_t i = 0; i < whole->robots.count; i++) part_free(whole->robots.items[i]);
    for (size_t i = 0; i < whole->zones.count; i++) part_free(whole->zones.items[i]);
    free((void *)whole->robots.items);
    free((void *)whole->zones.items);
    for (size_t i = 0; i < whole->work_areas.count; i++)
        free((void *)whole->work_areas.items[i].area.rings);
    free(whole->work_areas.items);
    for (size_t i = 0; i < whole->speed_limits.count; i++)
        free((void *)whole->speed_limits.items[i].area.rings);
    free(whole->speed_limits.items);
    free(whole->stations.items);
    free(whole->swept.items);
    free(whole->remaining.items);
    free(whole);
    part_free(request);
}

oarp_request *add_part(oarp_request *request, part_kind kind) {
    const char *name = kind == PART_ROBOT ? "fleet" : "zones";
    if (!accepts(request, PART_WHOLE, name)) return NULL;
    given_whole *whole = request->whole;
    if (whole->is_resumed)
        refuse_field(request, FIELD(name), "must be whole before oarp_resume is called");
    part_list *parts = kind == PART_ROBOT ? &whole->robots : &whole->zones;
    oarp_request *part = noting_failure(request, part_new(whole, kind, parts->count));
    APPEND(request, parts, part);
    if (whole->error.status == OARP_OK) return part;
    free(part);
    return NULL;
}

static void replace_text(oarp_request *part, char **kept, const char *text) {
    char *copy = noting_failure(part, strdup(text));
    free(*kept);
    *kept = copy;
}

void oarp_set_name(oarp_request *request, const char *name) {
    if (name && accepts(request, PART_ROBOT | PART_ZONE, "name"))
        replace_text(request, &request->name, name);
}

void oarp_set_zone_robot(oarp_request *zone, const char *name) {
    if (name && accepts(zone, PART_ZONE, "robot")) replace_text(zone, &zone->robot, name);
}

const oarp_request *robot_named(const oarp_request *request, const char *name) {
    for (size_t i = 0; name && i < robot_count(request); i++)
        if (robot_at(request, i)->name && strcmp(robot_at(request, i)->name, name) == 0)
            return robot_at(request, i);
    return NULL;
}
