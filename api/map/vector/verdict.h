/* What all the labels of one feature say together. Every reader of polygons goes by this. */
#ifndef OARP_API_MAP_VECTOR_VERDICT_H
#define OARP_API_MAP_VECTOR_VERDICT_H

#include "api/map/map.h"
#include "api/map/vector/label.h"

typedef enum {
    ROLE_WORK,
    ROLE_DRIVE_ONLY,
    ROLE_OBSTACLE,
    ROLE_FENCE, /* the floor lies inside every fence */
    ROLE_DOCK,
    ROLE_NONE,
    ROLE_SPARE, /* adds no floor, but is an obstacle if it lies inside a work area */
    /* Only lines have these: */
    ROLE_WALL,
    ROLE_PATH,   /* the robot drives along it, with the tool off */
    ROLE_LOOP,   /* a closed obstacle: filled, unless it goes round a work area */
    ROLE_OUTLINE /* closed, and the work area if no polygon is */
} area_role;

/* Where a label stood, the weakest first. */
typedef enum {
    BY_DEFAULT,
    BY_FILE,
    BY_LAYER,
    BY_NAME,
    BY_PLACE_PROPERTY, /* "type": "room" does not open a room that is named "No-go" */
    BY_BANNING_NAME,
    BY_PROPERTY, /* plus the place of its key among the known ones */
    BY_FORMAT = BY_PROPERTY + 32,
    BY_OPTION /* plus where the label that it names stood */
} label_weight;

typedef struct {
    area_role role;
    unsigned weight;
    label_sense sense; /* of the label that gave the role */
    bool warned_off;   /* some label, maybe overruled, says that it is an obstacle */
    bool unclear;
    bool is_path; /* some label says so; this matters only for a line */
    bool is_road; /* a closed line of this kind, such as a ring road, encloses no area */
} ruling;

/* Starts as {0}, or as a copy of that of its layer. */
typedef struct {
    ruling ruling;
    char label[MAP_NAME_SIZE]; /* that gave the role */
    char name[MAP_NAME_SIZE], layer[MAP_NAME_SIZE];
    char unknown_kind[MAP_NAME_SIZE];
    char level[MAP_NAME_SIZE]; /* one, or several as in "0;1"; empty for all */
    char layer_level[16];      /* stands in for it */
    bool has_blocking_tag;     /* of OpenStreetMap */
    double width;              /* as a property gives it; only with such a tag is it in metres */
} verdict;

/* The options `obstacles` and `floor`, and which bytes of each have matched a label. */
typedef struct {
    const map_options *options;
    bool matched[2][MAP_LABELS_SIZE];
} overrules;

void verdict_hear_property(verdict *self, overrules *given, span key, span value);

/* `weight` is BY_FILE or BY_LAYER. Of two layers, the later is the inner one. */
void verdict_hear_group(verdict *self, overrules *given, label_weight weight, span name);

/* The format itself says what the feature is. Only an option overrules that. */
void verdict_state(verdict *self, overrules *given, area_role role, span label);

/* Whether an open line with this ruling is a path. */
bool rules_path(const ruling *ruled);

/* Whether a property with this key can say what a feature is, or where. */
bool is_label_key(span key);

/* In `obstacles` or `floor`: every shape inside a work area that nothing else speaks for. */
#define ALL_INNER_SHAPES "*"

/* Whether an option names this label. If so, sets the role that it gives. */
bool overrules_name(overrules *given, span label, area_role *role);

/* The first value of `obstacles` or `floor` that matched no label; else an empty span. */
span overrules_unmatched(const overrules *given);

#endif
