#include "core/tracks/driven.h"

#include "core/tracks/pieces.h"

/* A pass is sampled this often in a tool's width. */
enum { SAMPLES_PER_TOOL = 8 };
/* In tools. A stretch with less to sweep is left to the planner's prices, and is not driven for the
 * sake of the old order. A robot that cuts its corners leaves many such. */
static const double LEAST_LEFT = 3;
/* In tools. A shorter drive with the tool off is a turn, and its time is part of the work. */
static const double LONGEST_TURN = 4;
/* A corner of less than 60 degrees is taken for part of a curve. */
static const double CURVE_COSINE = 0.5;

driven_work driven_nothing(arena *memory) {
    return (driven_work){{.memory = memory}, {.memory = memory}, {.memory = memory}};
}

void add_swept(driven_work *work, swept_leg leg, double seconds) {
    PUSH(&work->swept, leg);
    PUSH(&work->seconds, seconds);
}

swept_leg swept_part(const swept_leg *whole, interval shares) {
    leg_shape shape = shape_between(whole->from, whole->to, whole->curvature, false);
    shape = shape_part(&shape, shares.from, shares.to);
    swept_leg part = *whole;
    part.from = shape.from;
    part.to = shape.to;
    return part;
}

void drive_to_waypoints(driven_work *work, const given_plan *plan, const size_t *reached) {
    for (size_t r = 0; r < plan->route_count; r++) {
        oarp_route rest = plan->routes[r];
        for (size_t i = 1; i <= reached[r]; i++)
            if (rest.waypoints[i].action == OARP_COVER)
                add_swept(work, leg_swept_to(&rest.waypoints[i], plan->tool), 0);
        rest.waypoints += reached[r];
        rest.waypoint_count -= reached[r];
        if (rest.waypoint_count > 1) PUSH(&work->remaining, rest);
    }
}

static bool sweeps(const track *recorded, size_t to) {
    if (to == 0 || to >= recorded->pose_count) return false;
    const track_pose *end = &recorded->poses[to];
    return end->tool && !end->jump && distance(end[-1].at, end->at) > recorded->tolerance;
}

/* How far a leg runs on past its corner, to close the wedge that a short tool leaves between two
 * chords of a curve. */
static double mitre(const track *recorded, size_t corner, const machine_tool *tool) {
    if (!sweeps(recorded, corner) || !sweeps(recorded, corner + 1)) return 0;
    const track_pose *here = &recorded->poses[corner];
    point in = direction_to(here[-1].at, here->at), out = direction_to(here->at, here[1].at);
    if (dot(in, out) < CURVE_COSINE) return 0;
    return greater(tool->width * fabs(cross(in, out)) / (1 + dot(in, out)) - tool->length, 0) / 2;
}

static void cut_track(track_pieces *pieces, const track *recorded, const machine_tool *tool) {
    double idle_length = INFINITY, idle_seconds = 0;
    for (size_t i = 1; i < recorded->pose_count; i++) {
        const track_pose *end = &recorded->poses[i];
        double seconds = end->time - end[-1].time;
        if (!sweeps(recorded, i)) {
            idle_length += end->jump ? INFINITY : distance(end[-1].at, end->at);
            idle_seconds += seconds;
            continue;
        }
        if (idle_length < LONGEST_TURN * tool->width) seconds += idle_seconds;
        idle_length = idle_seconds = 0;
        point travel = direction_to(end[-1].at, end->at);
        point from = stepped(end[-1].at, travel, -mitre(recorded, i - 1, tool));
        point to = stepped(end->at, travel, mitre(recorded, i, tool));
        /* A leg runs the way that the robot faces, which puts the tool where it is. */
        pieces_add(pieces, end->reverse ? (segment){to, from} : (segment){from, to}, seconds);
    }
}

typedef struct {
    driven_work *work;
    track_pieces *pieces;
    machine_tool tool;
    const oarp_route *route;
    interval_list followed; /* of the leg in hand, as shares of it */
    LIST(oarp_leg) left;    /* the stretch under way */
    double left_to_sweep;
} follower;

/* The tool's own length bridges a gap, and so does the one sample that a corner may fail. */
static void find_followed(follower *work, const leg_shape *shape, size_t zone) {
    size_t samples = (size_t)ceil(shape->length / work->tool.width * SAMPLES_PER_TOOL);
    double bridged = work->tool.length / shape->length + 2.5 / (double)samples;
    interval_list *parts = &work->followed;
    for (size_t i = 0; samples > 0 && i <= samples; i++) {
        double share = (double)i / (double)samples;
        leg_shape there = shape_part(shape, share, 1);
        /* Noise hides the direction of a short leg. */
        const point *travel = shape->length > work->tool.width ? &there.facing : NULL;
        if (!pieces_claim(work->pieces, there.from, travel, zone)) continue;
        if (parts->count > 0 && share - LAST(parts).to < bridged)
            LAST(parts).to = share;
        else
            PUSH(parts, (interval){parts->count == 0 && share < bridged / 2 ? 0 : share, share});
    }
    if (parts->count > 0 && 1 - LAST(parts).to < bridged / 2) LAST(parts).to = 1;
}

static void end_stretch(follower *work) {
    oarp_route rest = *work->route;
    rest.waypoint_count = work->left.count;
    if (work->left_to_sweep >= LEAST_LEFT * work->tool.width) {
        rest.waypoints = arena_copy(work->work->remaining.memory, work->left.items,
                                    work->left.count, sizeof *work->left.items);
        PUSH(&work->work->remaining, rest);
    }
    work->left.count = 0;
    work->left_to_sweep = 0;
}

static oarp_leg waypoint_within(const oarp_leg *end, const leg_shape *shape, double share) {
    if (share == 0 || share == 1) return share == 0 ? end[-1] : *end;
    leg_shape part = shape_part(shape, 0, share);
    oarp_leg there = *end;
    there.x = part.to.x;
    there.y = part.to.y;
    there.yaw = heading_of(part.last_facing);
    there.time -= (1 - share) * (end->time - end[-1].time);
    return there;
}

static void leave(follower *work, const oarp_leg *end, const leg_shape *shape, interval part) {
    if (part.from >= part.to) return;
    if (work->left.count == 0) PUSH(&work->left, waypoint_within(end, shape, part.from));
    PUSH(&work->left, waypoint_within(end, shape, part.to));
    if (end->action == OARP_COVER) work->left_to_sweep += shape->length * (part.to - part.from);
}

static void follow_leg(follower *work, const oarp_leg *end) {
    swept_leg leg = leg_swept_to(end, work->tool);
    leg_shape shape = shape_between(leg.from, leg.to, leg.curvature, end->reverse);
    work->followed.count = 0;
    if (end->action == OARP_COVER) find_followed(work, &shape, end->zone);
    double done = 0;
    for (size_t i = 0; i < work->followed.count; i++) {
        interval part = work->followed.items[i];
        /* A track that only brushes a pass has not followed it. */
        if (part.to - part.from < lesser(work->tool.width / shape.length, 1)) continue;
        leave(work, end, &shape, (interval){done, part.from});
        end_stretch(work);
        swept_leg assumed = swept_part(&leg, part);
        assumed.is_assumed = true;
        add_swept(work->work, assumed, 0);
        done = part.to;
    }
    leave(work, end, &shape, (interval){done, 1});
}

/* An arc bulges from its chord by less than a quarter of that chord's length. */
static box plan_bounds(const given_plan *plan) {
    box bounds = empty_box();
    double bulge = 0;
    for (const oarp_route *trip = plan->routes; trip < plan->routes + plan->route_count; trip++)
        for (size_t i = 0; i < trip->waypoint_count; i++) {
            const oarp_leg *end = &trip->waypoints[i];
            bounds = box_with(bounds, (point){end->x, end->y});
            if (i > 0 && end->curvature != 0)
                bulge = greater(bulge, hypot(end->x - end[-1].x, end->y - end[-1].y) / 4);
        }
    return box_grown(bounds, bulge);
}

void drive_tracks(driven_work *work, const given_plan *plan, const track *tracks) {
    arena *scratch = arena_open(work->swept.memory);
    track_pieces *pieces = pieces_create(scratch, plan->tool.width, plan_bounds(plan));
    for (size_t r = 0; r < plan->route_count; r++) cut_track(pieces, &tracks[r], &plan->tool);
    follower trail = {work, pieces, plan->tool, .followed.memory = scratch, .left.memory = scratch};
    for (trail.route = plan->routes; trail.route < plan->routes + plan->route_count;
         trail.route++) {
        for (size_t i = 1; i < trail.route->waypoint_count; i++) {
            check_cancelled(scratch);
            follow_leg(&trail, &trail.route->waypoints[i]);
        }
        end_stretch(&trail);
    }
    for (claimed_leg leg = {0}; pieces_next(pieces, &leg);)
        add_swept(work, (swept_leg){leg.line.from, leg.line.to, plan->tool, .zone = leg.zone},
                  leg.seconds);
    arena_close(scratch);
}
