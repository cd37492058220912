/* An oarp_request: what a caller has said, before any default is filled in. */
#ifndef OARP_CORE_GIVEN_H
#define OARP_CORE_GIVEN_H

#include "core/base/arena.h"
#include "core/planner.h"

enum {
    SETTING_COUNT = OARP_MAX_BYTES + 1,
    PLACE_COUNT = OARP_PLACE_END + 1,
    LAYER_COUNT = OARP_OBSTACLES + 1,
    CHOICES_PER_QUESTION = 0x10,
    QUESTION_COUNT = OARP_KEEP_OUTS_ADD / CHOICES_PER_QUESTION + 1
};

typedef enum { PART_WHOLE = 1, PART_ROBOT = 2, PART_ZONE = 4 } part_kind;

typedef struct {
    bool is_set;
    point at;
    double yaw; /* NAN for any */
} given_place;

/* An array on the heap. */
#define GROWING(type)                                                                              \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

typedef GROWING(oarp_request *) part_list;

/* What no robot or zone has of its own. */
typedef struct {
    oarp_error error; /* the first */
    double tool_width;
    point footprint[MOST_BODY_CORNERS];
    size_t corner_count;
    oarp_shape layers[LAYER_COUNT];
    bool has_layer[LAYER_COUNT];     /* it was set, even if to nothing */
    oarp_shape carried[LAYER_COUNT]; /* from resumed requests; these polygons may overlap */
    oarp_effort effort;
    uint64_t seed;
    unsigned skipped_stages;
    plan_host host;
    part_list robots, zones;
    GROWING(map_stripes) work_areas;
    GROWING(swept_leg) swept;    /* a tool of no width is the request's own */
    GROWING(oarp_leg) remaining; /* route after route */
    bool is_resumed, shapes_are_trusted;
} given_whole;

struct oarp_request {
    given_whole *whole;
    part_kind kind;
    size_t index;                        /* among the robots or the zones */
    double numbers[SETTING_COUNT];       /* NAN if not set */
    oarp_choice answers[QUESTION_COUNT]; /* 0 if not given */
    given_place places[PLACE_COUNT];
    bool has_guide_line;
    segment guide_line;
    char *name;      /* of a zone */
    oarp_shape area; /* of a zone */
};

#define NO_MEMORY_FOR_REQUEST                                                                      \
    ((oarp_error){.status = OARP_NO_MEMORY, .detail = "the request ran out of memory"})

/* Metres. Further out, a double no longer holds a waypoint's last digit with room to spare. */
#define FURTHEST_COORDINATE 1e9

static inline bool is_in_range(point at) {
    return fabs(at.x) <= FURTHEST_COORDINATE && fabs(at.y) <= FURTHEST_COORDINATE;
}

static inline size_t question_of(oarp_choice choice) { return choice / CHOICES_PER_QUESTION; }

static inline double setting_or(const oarp_request *part, oarp_setting setting, double fallback) {
    return isnan(part->numbers[setting]) ? fallback : part->numbers[setting];
}

static inline bool has(const oarp_request *part, oarp_setting setting) {
    return !isnan(part->numbers[setting]);
}

static inline bool chose(const oarp_request *part, oarp_choice choice) {
    return part->answers[question_of(choice)] == choice;
}

/* Records that a field is bad, unless an earlier one was. Returns false. */
bool refuse_field(oarp_request *part, const char *field, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Whether there is a request, with no error, and a part of this kind takes the field. */
static inline bool accepts(oarp_request *part, unsigned kinds, const char *field) {
    if (!part || part->whole->error.status != OARP_OK) return false;
    return (part->kind & kinds) ||
           refuse_field(part, field, "is not for a %s; give it to the request",
                        part->kind == PART_ROBOT ? "robot" : "zone");
}

bool accepts_number(oarp_request *part, const char *field, double value, double least, double most);
bool accepts_point(oarp_request *part, const char *field, point at);

/* `items` with room for one more than `count`. Without memory, the request fails. */
void *with_room(oarp_request *part, void *items, size_t count, size_t *capacity, size_t size);

/* Does nothing if the request has failed, or fails now. */
#define APPEND(part, list, ...)                                                                    \
    ((list)->items = with_room(part, (list)->items, (list)->count, &(list)->capacity,              \
                               sizeof *(list)->items) /* NOLINT(bugprone-sizeof-expression) */,    \
     (void)((part)->whole->error.status == OARP_OK &&                                              \
            ((list)->items[(list)->count++] = __VA_ARGS__, true)))

/* Runs a step that takes scratch memory. If it fails, so does the request. */
void run_for_request(oarp_request *part, void (*step)(arena *memory, void *argument),
                     void *argument);

/* Replaces a shape that the request owns with a copy of this one. */
void copy_shape(oarp_request *part, const char *field, oarp_shape *kept, oarp_shape shape);

/* The same for a shape whose polygons must not overlap. */
void keep_shape(oarp_request *part, const char *field, oarp_shape *kept, oarp_shape shape);

/* "fleet[1].", "zones[0]." or "", to go before the name of a field. */
typedef struct {
    char text[32];
} part_prefix;

part_prefix prefix_of(const oarp_request *part);

/* With the defaults for what is not set. */
machine_tool tool_of(const oarp_request *request);

#endif
