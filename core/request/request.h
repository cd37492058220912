/* What is asked of the planner: plain data, which every stage may read. */
#ifndef OARP_CORE_REQUEST_H
#define OARP_CORE_REQUEST_H

#include "core/machine/machine.h"
#include "core/request/map_stripes.h"

typedef enum { METHOD_REFINED, METHOD_OARP } plan_method;
typedef enum { SOLVER_MATCHING, SOLVER_GLPK } plan_solver;
typedef enum { END_AT_DOCK, END_ANYWHERE, END_AT_POINT } end_kind;
typedef enum { PATTERN_TIDY, PATTERN_QUICKEST, PATTERN_STRIPES } plan_pattern;
typedef enum { EDGES_UNSAID, EDGES_ANYTIME, EDGES_FIRST, EDGES_LAST } edge_order;
typedef enum { EDGES_EITHER_WAY, EDGES_CLOCKWISE, EDGES_ANTICLOCKWISE } edge_direction;

/* One robot of the fleet. */
typedef struct {
    bool has_start, has_dock; /* with no dock, it charges at its start */
    end_kind end;
    oarp_point start, dock, end_point;
    double yaw, dock_yaw, end_yaw; /* NAN for any */
    double max_speed;
    double battery_time, battery_left; /* INFINITY for no limit */
    double battery_reserve; /* the share of battery_time that is left when a trip with work ends */
    double charge_time, refill_time;
    double tank_area, tank_left; /* INFINITY for no limit */
} fleet_robot;

/* What a robot has left, or what a trip takes. */
typedef struct {
    double charge; /* seconds of driving */
    double water;  /* square metres */
} supplies;

static inline supplies supplies_at_start(const fleet_robot *robot) {
    return (supplies){lesser(robot->battery_left, robot->battery_time),
                      lesser(robot->tank_left, robot->tank_area)};
}

static inline supplies supplies_after_stay(const fleet_robot *robot, supplies left,
                                           double seconds) {
    double charged = robot->charge_time > 0 ? seconds / robot->charge_time : 1;
    return (supplies){charged < 1 && isfinite(robot->battery_time)
                          ? lesser(left.charge + charged * robot->battery_time, robot->battery_time)
                          : robot->battery_time,
                      seconds >= robot->refill_time ? robot->tank_area : left.water};
}

/* In seconds of driving. */
static inline double reserve_of(const fleet_robot *robot) {
    return isfinite(robot->battery_time) ? robot->battery_reserve * robot->battery_time : 0;
}

/* The place that ties a robot to one part of the floor, if the request gives one. */
static inline const point *anchor_of(const fleet_robot *robot) {
    if (robot->has_start) return &robot->start;
    if (robot->has_dock) return &robot->dock;
    return robot->end == END_AT_POINT ? &robot->end_point : NULL;
}

/* A leg that an earlier plan swept. */
typedef struct {
    oarp_point from, to;
    machine_tool tool;
    double curvature;
    size_t zone; /* the one that it counts for, from 1; with 0, it counts for all */
    /* A planned leg that a track followed. The slivers that the robot left beside it are not worth
     * another pass, so the search takes it as swept. No figure does. */
    bool is_assumed;
} swept_leg;

/* `end` is not the first of its route. */
static inline swept_leg leg_swept_to(const oarp_leg *end, machine_tool tool) {
    return (swept_leg){{end[-1].x, end[-1].y}, {end->x, end->y}, tool,
                       end->curvature,         end->zone,        false};
}

/* What the plans that this one resumes have done, and have left. */
typedef struct {
    const swept_leg *swept;
    size_t swept_count;
    const oarp_route *remaining; /* each from the waypoint last reached */
    size_t remaining_count;
} resumed_work;

/* How a floor is swept. A zone may have other settings than its request. */
typedef struct {
    double max_speed; /* of the legs that sweep it; INFINITY for the robot's own */
    plan_pattern pattern;
    bool has_sweep_angle, has_guide_line;
    double sweep_angle;
    segment guide_line;
    size_t edge_passes; /* for stripes, 0 is as many as the turns need */
    bool has_no_edges;  /* not even those */
    bool alternates;    /* neighbouring stripes are driven opposite ways */
    double stripe_shift;
    double overlap;
    double coverage; /* 0 for "auto" */
} sweep_settings;

/* A named part of the floor. */
typedef struct {
    const char *name;
    oarp_shape area;
    sweep_settings sweep;
    size_t robot; /* the one that must sweep it, from 1; 0 for any */
    double priority;
} plan_zone;

/* The stages of the refined method that the benchmark can switch off. */
enum {
    SKIP_ANGLES = 1,  /* one sweep angle for the whole floor */
    SKIP_FITTING = 2, /* passes stay on the grid */
    SKIP_POLISH = 4,
    SKIP_REBUILD = 8
};

/* Points and shapes are in the floor's metres. The caller has checked each field's own range. */
typedef struct {
    machine robot;
    const fleet_robot *fleet; /* at least one; each one's max_speed replaces the robot's */
    size_t fleet_size;
    double separation;
    double deadline;                 /* 0 for none */
    const speed_limit *speed_limits; /* the zones' too */
    size_t speed_limit_count;
    plan_method method;
    plan_solver solver;
    oarp_effort effort;
    uint64_t seed;

    sweep_settings sweep;
    edge_order edge_order;
    edge_direction edge_direction; /* along the outline, and the other way round obstacles */
    bool drives_outside;           /* the outlines of a polygon map, with the tool off */
    oarp_shape obstacles;          /* the map's, which block the way outside too */
    oarp_shape area, keep_out, tool_off;
    oarp_shape stations;        /* of docks: keep-outs for all but the docking legs */
    oarp_shape drive_only;      /* the map's: part of the floor, crossed with the tool off */
    const map_stripes *stripes; /* the map's: of every work area, or of none */
    size_t stripes_count;
    const plan_zone *zones; /* if there are any, only they are swept */
    size_t zone_count;
    bool zones_in_order; /* as given, and not the quickest */
    resumed_work earlier;
    unsigned skipped_stages;
} plan_request;

/* A line of under a centimetre has no clear direction. */
static inline bool is_guide_line(segment line) { return distance(line.from, line.to) >= 0.01; }

/* Unless the request says, a tool to one side goes by the edge. */
static inline edge_direction edge_direction_of(const plan_request *request) {
    double side = request->robot.tool.side_offset;
    if (request->edge_direction != EDGES_EITHER_WAY || side == 0) return request->edge_direction;
    return side > 0 ? EDGES_CLOCKWISE : EDGES_ANTICLOCKWISE;
}

static inline edge_order edge_order_of(const plan_request *request, const sweep_settings *sweep) {
    if (request->edge_order != EDGES_UNSAID) return request->edge_order;
    return sweep->pattern == PATTERN_STRIPES ? EDGES_LAST : EDGES_ANYTIME;
}

/* The least shares that a refined plan sweeps: of the reachable floor if the request names none,
 * and always of the open floor. */
#define AUTO_COVERAGE 0.95
#define OPEN_COVERAGE 0.995

static inline double required_coverage(const sweep_settings *sweep) {
    return sweep->coverage > 0 ? sweep->coverage : AUTO_COVERAGE;
}

#endif
