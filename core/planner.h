/* All that the core offers to the service. Unlike oarp.h it is not installed, and may change. */
#ifndef OARP_CORE_PLANNER_H
#define OARP_CORE_PLANNER_H

#include "oarp.h"

/* Part of every plan's cache key. Raise it when the same request may give another plan. */
enum { PLANNER_VERSION = 1 };

typedef enum { METHOD_REFINED, METHOD_OARP } plan_method;
typedef enum { SOLVER_MATCHING, SOLVER_GLPK } plan_solver;
typedef enum { END_AT_DOCK, END_ANYWHERE, END_AT_POINT } end_kind;

/* One robot of the fleet. */
typedef struct {
    bool has_start, has_yaw, has_dock; /* with no dock, it charges at its start */
    oarp_point start, dock;
    double yaw; /* at the start */
    end_kind end;
    oarp_point end_point;
    double max_speed;
    double battery_time, battery_left; /* INFINITY for no limit */
} fleet_robot;

/* A leg that an earlier plan swept. */
typedef struct {
    oarp_point from, to;
    double tool_width;
} swept_leg;

/* The stages of the refined method that the benchmark can switch off. */
enum {
    SKIP_ANGLES = 1,  /* one sweep angle for the whole floor */
    SKIP_FITTING = 2, /* passes stay on the grid */
    SKIP_POLISH = 4,
    SKIP_REBUILD = 8
};

/* Points and shapes are in the floor's metres. The caller has checked each field's own range. */
typedef struct {
    oarp_robot robot;
    const fleet_robot *fleet; /* at least one; each one's max_speed replaces the robot's */
    size_t fleet_size;
    double coverage; /* 0 for "auto" */
    plan_method method;
    plan_solver solver;
    oarp_effort effort;
    uint64_t seed;
    bool has_sweep_angle;
    double sweep_angle;
    double overlap;
    size_t edge_passes;
    oarp_shape area, keep_out, tool_off;
    oarp_shape drive_only;  /* the map's: part of the floor, crossed with the tool off */
    const swept_leg *swept; /* by all the plans that this one resumes */
    size_t swept_count;
    const oarp_route *remaining; /* the resumed routes, each from the waypoint last reached */
    size_t remaining_count;
    unsigned skipped_stages;
} plan_request;

typedef void (*plan_task)(void *argument, size_t index);

/* What the caller lends to one plan. Any function may be NULL, and a limit of 0 is no limit. */
typedef struct {
    void *context;
    /* Called on the planning thread. `stage` is a string literal; `fraction` is of the whole. */
    void (*progress)(void *context, const char *stage, double fraction);
    /* Called often, on any thread that runs a task. */
    bool (*cancelled)(void *context);
    /* Runs task(argument, 0 .. count - 1), each once, on this thread and on any that are idle, and
     * returns when all are done. Calls are never nested. */
    void (*run_tasks)(void *context, plan_task task, void *argument, size_t count);
    /* Stands in for malloc, so that tests can refuse memory. Blocks are released with free. */
    void *(*allocate)(void *context, size_t bytes);
    size_t max_cells, max_bytes;
} plan_host;

typedef struct {
    const char *code;
    char detail[240];
} plan_warning;

typedef struct {
    oarp_point corners[4]; /* anticlockwise */
    bool horizontal;       /* along the sweep angle */
} plan_rank;

typedef struct {
    const char *stage;
    double seconds;
} stage_time;

enum { MAX_PLAN_WARNINGS = 8, MAX_PLAN_STAGES = 12 };

/* Waypoints are already rounded to 0.1 mm, and all figures are measured on them as rounded. */
struct oarp_plan {
    oarp_summary summary;
    const oarp_route *routes;
    size_t route_count;
    size_t cell_count;
    double sweep_angle;
    const plan_rank *ranks;
    size_t rank_count;
    oarp_shape missed, unreachable;
    plan_warning warnings[MAX_PLAN_WARNINGS];
    size_t warning_count;
    stage_time timing[MAX_PLAN_STAGES]; /* differs from run to run, so it belongs to the job */
    size_t stage_count;
    struct block *blocks; /* the memory behind the pointers above */
};

/* Returns NULL, and fills in `error`, if there is no plan. Release with oarp_plan_free. */
oarp_plan *plan_floor(const oarp_floor *floor, const plan_request *request, const plan_host *host,
                      oarp_error *error);

/* The free pixels as valid polygons, in one block to release with free. NULL if out of memory. */
oarp_shape *raster_outline(const oarp_raster *raster);

#endif
