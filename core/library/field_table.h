/* The one table of a request's fields. The library's checks and defaults, resuming, the service's
 * JSON reader and the flags of `oarpd plan` are all driven from it. */
#ifndef OARP_CORE_FIELD_TABLE_H
#define OARP_CORE_FIELD_TABLE_H

#include "core/base/geometry.h"

typedef enum {
    FIELD_NUMBER,
    FIELD_CHOICE,
    FIELD_PLACE,
    FIELD_SHAPE,
    FIELD_LINE,
    FIELD_FOOTPRINT,
    FIELD_ZONES,
    FIELD_SPEED_LIMITS
} field_type;

/* The JSON objects in which a field may stand. A fleet's member or a zone that leaves a field out
 * has the request's value. */
typedef enum {
    IN_REQUEST = 1,
    IN_ROBOT = 2,
    IN_RESUME = 4,
    IN_LIBRARY = 8, /* in none: only oarp.h sets it */
    IN_MEMBER = 16,
    IN_ZONE = 32
} field_scope;

/* When a resumed request that leaves the field out takes the earlier request's value. */
typedef enum {
    CARRY_NEVER,
    CARRY_SAME_TOOL, /* another tool_width means another machine */
    CARRY_SAME_MAP,
    CARRY_PER_ROBOT, /* from the robot that it was, with any tool */
    CARRY_ADDED      /* a shape or a list, which is added to the request's */
} carry_rule;

/* Metres. No machine is larger. */
#define LONGEST 1e4

enum { MOST_FIELDS = 128, MOST_WORDS = 7 };

/* Ids for the rows that oarp_set_search fills in. */
enum { SEED_SETTING = 0x1000, EFFORT_CHOICES = 0x1000 };

/* Numbers are in the unit that JSON has. */
typedef struct {
    const char *name;
    field_type type;
    unsigned scopes;
    unsigned id; /* its oarp_setting, oarp_place or oarp_layer */
    const char *unit;
    double least, most;
    double usual; /* the default: a number, or an index into `words`; NAN for none */
    double usual_tools, most_tools;    /* if above 0: the default, and a limit, in tool widths */
    double least_above_zero;           /* where 0 switches something off */
    bool is_whole, is_degrees;         /* oarp.h takes radians */
    unsigned first_choice;             /* the oarp_choice of words[0]; the others follow it */
    const char *words[MOST_WORDS + 1]; /* with no choice, a number's one word stands for 0 */
    carry_rule carry;
} field_spec;

extern const field_spec FIELD_TABLE[];
extern const size_t FIELD_COUNT;

/* NULL if there is none. */
const field_spec *field_with_id(field_type type, unsigned id);
const field_spec *field_with_choice(unsigned choice);

static inline double in_library_unit(const field_spec *field, double number) {
    return field->is_degrees ? number / 180 * PI : number;
}

static inline double in_json_unit(const field_spec *field, double number) {
    return field->is_degrees ? number / PI * 180 : number;
}

#endif
