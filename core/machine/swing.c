#include "core/machine/swing.h"

static double squared_gap(segment line, point at) {
    return squared_distance(nearest_on_segment(line, at), at);
}

static interval ring_of(const body_swing *swing) {
    const point origin = {0, 0};
    double nearest = INFINITY, furthest = 0;
    bool holds_centre = swing->corner_count > 2;
    point last = swing->corners[swing->corner_count - 1];
    for (size_t i = 0; i < swing->corner_count; last = swing->corners[i++]) {
        nearest = lesser(nearest, squared_gap((segment){last, swing->corners[i]}, origin));
        furthest = greater(furthest, dot(last, last));
        holds_centre = holds_centre && cross(last, swing->corners[i]) >= 0;
    }
    double inner = holds_centre ? 0 : greater(sqrt(nearest) - swing->gap, 0);
    double outer = sqrt(furthest) + swing->gap;
    return (interval){inner * inner, outer * outer};
}

static interval extent_along(const body_swing *swing, point axis) {
    interval extent = empty_interval();
    for (size_t i = 0; i < swing->corner_count; i++) {
        point first = into_axes((axes){.axis = axis}, swing->corners[i]),
              last = rotated(first, swing->rotation);
        /* A corner reaches furthest at an end of its arc, unless it crosses the axis. */
        interval reach = {first.y >= 0 && last.y <= 0 ? -swing->radii[i] : lesser(first.x, last.x),
                          first.y <= 0 && last.y >= 0 ? swing->radii[i] : greater(first.x, last.x)};
        extent = interval_hull(extent, reach);
    }
    return (interval){extent.from - swing->gap, extent.to + swing->gap};
}

void swing_body(const machine_body *body, const leg_shape *turn, axes frame, double gap,
                body_swing *swing) {
    axes first = {turn->from, turn->facing}, last = {turn->to, turn->last_facing};
    swing->centre = into_axes(frame, turn->centre);
    swing->rotation = (point){dot(first.axis, last.axis), fabs(cross(first.axis, last.axis))};
    swing->gap = gap;
    swing->corner_count = body->corner_count;
    for (size_t i = 0; i < body->corner_count; i++) {
        point placed = out_of_axes(turn->turn > 0 ? first : last, body->corners[i]);
        swing->corners[i] = minus(into_axes(frame, placed), swing->centre);
        swing->radii[i] = sqrt(dot(swing->corners[i], swing->corners[i]));
    }
    swing->ring = ring_of(swing);
    for (size_t i = 0; i < SWING_AXES; i++) {
        point facing = into_axes((axes){.axis = frame.axis}, i < 2 ? first.axis : last.axis);
        swing->axes[i] = i % 2 ? left_of(facing) : facing;
        swing->extents[i] = extent_along(swing, swing->axes[i]);
    }
}

/* An arc about the origin, anticlockwise. */
typedef segment arc_ends;

static bool arc_spans(arc_ends arc, point at) {
    return cross(arc.from, at) >= 0 && cross(at, arc.to) >= 0 &&
           dot(plus(arc.from, arc.to), at) >= -NEGLIGIBLE;
}

/* Where the line crosses the arc's circle, or else passes nearest to it. */
static bool line_meets_arc(arc_ends arc, double radius, segment line, double gap) {
    point along = minus(line.to, line.from);
    double squared = dot(along, along);
    if (squared == 0) return false;
    double foot = -dot(line.from, along) / squared;
    point nearest = stepped(line.from, along, foot);
    if (dot(nearest, nearest) >= (radius + gap) * (radius + gap)) return false;
    double half = sqrt(greater(radius * radius - dot(nearest, nearest), 0) / squared);
    for (int side = -1; side <= 1; side += 2) {
        double share = foot + side * half;
        if (share >= 0 && share <= 1 && arc_spans(arc, stepped(line.from, along, share)))
            return true;
    }
    return false;
}

static bool arc_is_within(arc_ends arc, double radius, segment line, double gap) {
    double first = dot(line.from, line.from), second = dot(line.to, line.to);
    double inner = greater(radius - gap, 0), outer = radius + gap;
    inner *= inner;
    outer *= outer;
    if (first < inner && second < inner) return false;
    return (first >= inner && first < outer && arc_spans(arc, line.from)) ||
           (second >= inner && second < outer && arc_spans(arc, line.to)) ||
           line_meets_arc(arc, radius, line, gap) || squared_gap(line, arc.from) < gap * gap ||
           squared_gap(line, arc.to) < gap * gap;
}

/* To the body, the end of a wall moves the other way round. */
static bool end_meets_body(const body_swing *swing, point end) {
    if (dot(end, end) < swing->ring.from || dot(end, end) > swing->ring.to) return false;
    arc_ends path = {rotated(end, (point){swing->rotation.x, -swing->rotation.y}), end};
    double radius = sqrt(dot(end, end));
    point last = swing->corners[swing->corner_count - 1];
    for (size_t i = 0; i < swing->corner_count; last = swing->corners[i++])
        if (arc_is_within(path, radius, (segment){last, swing->corners[i]}, swing->gap))
            return true;
    return false;
}

bool swing_touches(const body_swing *swing, segment wall) {
    wall = (segment){minus(wall.from, swing->centre), minus(wall.to, swing->centre)};
    bool is_apart = greater(dot(wall.from, wall.from), dot(wall.to, wall.to)) < swing->ring.from;
    for (size_t i = 0; i < SWING_AXES; i++) {
        double from = dot(swing->axes[i], wall.from), to = dot(swing->axes[i], wall.to);
        is_apart |= lesser(from, to) > swing->extents[i].to;
        is_apart |= greater(from, to) < swing->extents[i].from;
    }
    if (is_apart) return false;
    double nearest = squared_gap(wall, (point){0, 0});
    if (nearest >= swing->ring.to) return false;
    for (size_t i = 0; i < swing->corner_count; i++) {
        arc_ends path = {swing->corners[i], rotated(swing->corners[i], swing->rotation)};
        double radius = swing->radii[i], outer = radius + swing->gap;
        if (nearest < outer * outer && arc_is_within(path, radius, wall, swing->gap)) return true;
    }
    return swing->corner_count > 1 &&
           (end_meets_body(swing, wall.from) || end_meets_body(swing, wall.to));
}
