/* An oarp_request: what a caller has said, before any default is filled in. Its parts are the whole
 * request, the members of its fleet and its zones. Each part has a value for each field. */
#ifndef OARP_CORE_GIVEN_H
#define OARP_CORE_GIVEN_H

#include "core/base/arena.h"
#include "core/library/field_table.h"
#include "core/machine/leg.h"
#include "core/request/request.h"

/* The scopes of the fields that a part takes. */
typedef enum {
    PART_WHOLE = IN_REQUEST | IN_ROBOT | IN_RESUME | IN_LIBRARY,
    PART_ROBOT = IN_MEMBER,
    PART_ZONE = IN_ZONE
} part_kind;

typedef struct {
    bool is_set;
    bool is_cleared; /* not set, and not to be carried over from a resumed request */
    unsigned choice; /* an oarp_choice, or 0 */
    double number;
    pose place; /* a heading of NAN is any */
    segment line;
    oarp_shape shape;
    oarp_shape carried; /* CARRY_ADDED: from resumed requests; these polygons may overlap */
    /* The service's JSON for the value, and for `carried`. They travel with the value, so that the
     * service can write what was inherited or carried over as the client gave it. */
    const void *source, *carried_source;
} field_value;

/* An array on the heap. */
#define GROWING(type)                                                                              \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

typedef GROWING(oarp_request *) part_list;

typedef struct {
    pose centre;
    double length, width;
} dock_station;

/* What the parts of a request share. */
typedef struct {
    oarp_request *request;
    oarp_error error; /* the first */
    uint64_t seed;    /* a double would round it */
    unsigned skipped_stages;
    plan_host host;
    part_list robots, zones;
    GROWING(map_stripes) work_areas;
    GROWING(speed_limit) speed_limits;
    GROWING(dock_station) stations;
    GROWING(swept_leg) swept;    /* a tool of no width stands for the request's tool */
    GROWING(oarp_leg) remaining; /* route after route */
    bool is_resumed;
    bool shapes_are_trusted; /* checked before: no search for far polygons */
} given_whole;

struct oarp_request {
    given_whole *whole;
    part_kind kind;
    size_t index;         /* among the robots or the zones */
    char *name;           /* may be NULL for a robot */
    char *robot;          /* the name of the one that must sweep a zone, or NULL */
    field_value values[]; /* in the order of FIELD_TABLE */
};

#define NO_MEMORY_FOR_REQUEST                                                                      \
    ((oarp_error){.status = OARP_NO_MEMORY, .detail = "the request ran out of memory"})

/* Metres. Further out, a double no longer holds a waypoint's last digit with room to spare. */
#define FURTHEST_COORDINATE 1e9

/* Both start with no field set, and are NULL on failure. */
oarp_request *request_new(void);
oarp_request *add_part(oarp_request *request, part_kind kind);

/* What this part itself says of a field. */
#define GIVEN(part, field) (&(part)->values[(field)-FIELD_TABLE])

/* With no fleet, the whole request describes the one robot. */
static inline size_t robot_count(const oarp_request *request) {
    return request->whole->robots.count ? request->whole->robots.count : 1;
}

static inline oarp_request *robot_at(const oarp_request *request, size_t index) {
    const given_whole *whole = request->whole;
    return whole->robots.count ? whole->robots.items[index] : whole->request;
}

/* The robot of this name, or NULL. */
const oarp_request *robot_named(const oarp_request *request, const char *name);

/* A field's name as a client knows it: "robot.max_speed" or "fleet[1].max_speed". */
typedef struct {
    char text[64];
} full_name;

full_name name_in(const oarp_request *part, const char *name);
full_name field_name_in(const oarp_request *part, const field_spec *field);

/* Records that the field in `facts` is bad, unless an earlier one was. The detail opens with its
 * name. Returns false. */
bool refuse_field(oarp_request *part, oarp_facts facts, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Whether there is a request, with no error, and this part has one of the scopes. */
static inline bool accepts(oarp_request *part, unsigned scopes, const char *name) {
    if (!part || part->whole->error.status != OARP_OK) return false;
    return (part->kind & scopes) ||
           refuse_field(part, FIELD(name_in(part, name).text), "is not for a %s",
                        part->kind == PART_WHOLE   ? "whole request"
                        : part->kind == PART_ROBOT ? "robot"
                                                   : "zone");
}

/* These take a full name. */
bool accepts_number(oarp_request *part, const char *name, double value, double least, double most);
bool accepts_point(oarp_request *part, const char *name, point at);

static inline bool accepts_request(oarp_request *part, const char *name,
                                   const oarp_request *other) {
    return (other && other->kind == PART_WHOLE && other->whole->error.status == OARP_OK) ||
           refuse_field(part, FIELD(name), "must be a whole request that has no error");
}

/* `items` with room for one more than `count`. Without memory, the request fails. */
void *with_room(oarp_request *part, void *items, size_t count, size_t *capacity, size_t size);

/* Does nothing if the request has failed, or fails now. */
#define APPEND(part, list, ...)                                                                    \
    ((list)->items = with_room(part, (list)->items, (list)->count, &(list)->capacity,              \
                               sizeof *(list)->items) /* NOLINT(bugprone-sizeof-expression) */,    \
     (void)((part)->whole->error.status == OARP_OK &&                                              \
            ((list)->items[(list)->count++] = __VA_ARGS__, true)))

/* Runs a step with scratch memory, unless `error` is set already. Returns whether all is well. */
bool run_step(void (*step)(arena *memory, void *argument), void *argument, oarp_error *error);

/* Replaces a shape that the request owns with a copy of this one. */
void copy_shape(oarp_request *part, const char *name, oarp_shape *kept, oarp_shape shape);

/* The part keeps a copy of the value's shape. */
void put_value(oarp_request *part, const field_spec *field, field_value value);

#endif
