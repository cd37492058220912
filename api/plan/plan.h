/* Makes a plan for a checked request, and hands stored plans and floors out in other formats. */
#ifndef OARP_API_PLAN_H
#define OARP_API_PLAN_H

#include "api/buffer.h"
#include "api/map/map.h"
#include "api/problem.h"
#include "core/planner.h"

typedef struct {
    const map *map;          /* after corridors_add */
    const json_t *request;   /* checked_request.json */
    span resume_state;       /* checked_request.resume_state */
    unsigned skipped_stages; /* 0 but in benchmarks */
} plan_order;

typedef struct {
    buffer json;                /* the plan; equal orders give equal bytes */
    json_t *summary, *warnings; /* as in the plan */
    json_t *timing;             /* seconds by stage, and "total" */
} made_plan;

/* On failure there is nothing to free. A cancelled plan fails as problem_from_core says. */
bool plan_make(const plan_order *order, const plan_host *host, made_plan *made, problem *fault);
void made_plan_free(made_plan *made);

/* A file to send or print. */
typedef struct document {
    buffer bytes;           /* the caller frees it, after a failure too */
    const char *media_type; /* a string literal */
    const char *extension;  /* a string literal, without the dot */
    size_t part_count;      /* of an order or a mission, else 0 */
    size_t item_count;      /* the rows of this part of a mission, else 0 */
} document;

/* The rows of a mission that a common ArduPilot board holds. */
enum { SMALL_BOARD_ITEMS = 655 };

typedef struct {
    enum { TOOL_NONE, TOOL_RELAY, TOOL_SPRAYER, TOOL_CAMERA } kind;
    double setting; /* the relay's number, or the metres between photos */
} mission_tool;

typedef enum { VDA_2_1, VDA_2_0, VDA_3_0 } vda_version;

typedef struct export_format export_format;

/* Starts as {0}, which asks for the plan's own JSON. Strings are borrowed. */
typedef struct {
    const export_format *format;
    size_t route, part;
    size_t max_nodes, max_items; /* 0 for no limit */
    double spacing, arc_tolerance, altitude, start_deviation;
    vda_version version;
    bool ros_1, spells_xy_lower, trajectory, no_fence;
    const char *frame_id, *manufacturer, *serial_number, *map_name, *action_type, *customer, *farm;
    mission_tool tool;
    unsigned given; /* which parameters were set */
} export_options;

bool export_option_exists(const char *name);
const char *export_option_nearest(const char *name);
bool export_option_given(const export_options *options, const char *name);

/* Sets `format` or one of its parameters from a query or a flag. An unknown name is a fault. */
bool export_option_set(export_options *options, const char *name, const char *value,
                       problem *fault);

/* Whether the parameters suit the format, and the format the map. plan_export asks this too. */
bool export_check(const export_options *options, const json_t *map_json, problem *fault);

/* Whether plan_export needs the decoded map. */
bool export_needs_floor(const export_options *options);

typedef struct {
    const oarp_point *points;
    size_t point_count;
    bool tool, reverse;
} driven_line;

/* What the robots really did. An SVG draws it over the plan, which it then shows faintly, and
 * leaves its heading to the page that holds it. */
typedef struct {
    const driven_line *lines;
    size_t line_count;
    const oarp_shape *missed; /* in metres, in place of the plan's */
} plan_overlay;

typedef struct {
    span plan; /* made_plan.json */
    const json_t *request;
    const json_t *map_json;
    const map *map;              /* may be NULL unless export_needs_floor */
    const char *job_id;          /* NULL if there is no job */
    const char *finished_at;     /* RFC 3339, UTC; an order needs it */
    const plan_overlay *overlay; /* may be NULL */
} export_source;

bool plan_export(const export_source *source, const export_options *options, document *out,
                 problem *fault);

/* The floor as it was understood. `format` is "geojson" (also for NULL), "svg", "png" or
 * "obstacles". */
bool floor_export(const map *source, const char *format, document *out, problem *fault);

#endif
