/* Points, segments and frames in the plane. */
#ifndef OARP_CORE_GEOMETRY_H
#define OARP_CORE_GEOMETRY_H

#include <math.h>

#include "oarp.h"

#define PI 3.14159265358979323846

/* Metres. Waypoints are printed to this step. */
#define WAYPOINT_STEP 1e-4
/* Metres. Exactly the clearance is legal, so a leg may be placed this much inside it. */
#define TOUCHING 2e-5
/* Metres. A robot of no size still keeps this far off, so that rounding cannot cross a wall. */
#define LEAST_CLEARANCE 5e-4
/* Metres. A shorter leg would have no heading once it is printed, so none is made. */
#define SHORTEST_LEG 1e-3
/* Metres. A start, dock or end no further off the floor than this is moved onto it. */
#define FURTHEST_OFF_FLOOR 0.3
/* Below this a sine or a length counts as zero. */
#define NEGLIGIBLE 1e-9

typedef oarp_point point;

typedef struct {
    point from, to;
} segment;

typedef struct {
    double from, to;
} interval;

typedef struct {
    point low, high;
} box;

/* Axes at `origin`, the first along the unit vector `axis`. */
typedef struct {
    point origin, axis;
} axes;

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double lesser(double a, double b) { return a < b ? a : b; }
static inline double greater(double a, double b) { return a > b ? a : b; }
static inline double clamp(double value, double low, double high) {
    return lesser(greater(value, low), high);
}

/* The index of the step that holds `value`, kept within 0 .. last. */
static inline int32_t index_within(double value, int32_t last) {
    return (int32_t)clamp(value, 0, last);
}

static inline bool same_point(point a, point b) { return a.x == b.x && a.y == b.y; }
static inline point plus(point a, point b) { return (point){a.x + b.x, a.y + b.y}; }
static inline point minus(point a, point b) { return (point){a.x - b.x, a.y - b.y}; }
static inline point scaled(point a, double factor) { return (point){a.x * factor, a.y * factor}; }
static inline point stepped(point from, point direction, double step) {
    return plus(from, scaled(direction, step));
}
static inline point between(point a, point b, double share) {
    return stepped(a, minus(b, a), share);
}
static inline point left_of(point direction) { return (point){-direction.y, direction.x}; }
static inline double dot(point a, point b) { return a.x * b.x + a.y * b.y; }
static inline double cross(point a, point b) { return a.x * b.y - a.y * b.x; }
static inline double squared_distance(point a, point b) { return dot(minus(a, b), minus(a, b)); }
static inline double distance(point a, point b) { return sqrt(squared_distance(a, b)); }
static inline point direction_at(double angle) { return (point){cos(angle), sin(angle)}; }

static inline double heading_of(point direction) { return atan2(direction.y, direction.x); }

/* By the angle whose cosine and sine `rotation` holds. */
static inline point rotated(point a, point rotation) {
    return (point){a.x * rotation.x - a.y * rotation.y, a.x * rotation.y + a.y * rotation.x};
}

static inline point direction_to(point from, point to) {
    double length = distance(from, to);
    return length > NEGLIGIBLE ? scaled(minus(to, from), 1 / length) : (point){1, 0};
}

/* As atan2 to within 2e-5, and several times quicker. For searching, not for reporting. */
static inline double rough_heading(point direction) {
    double x = fabs(direction.x), y = fabs(direction.y);
    double ratio = lesser(x, y) / (greater(x, y) + 1e-300), square = ratio * ratio;
    double tail = 0.180141 + square * (-0.085133 + square * 0.0208351);
    double angle = ratio * (0.999866 + square * (-0.3302995 + square * tail));
    if (y > x) angle = PI / 2 - angle;
    if (direction.x < 0) angle = PI - angle;
    return direction.y < 0 ? -angle : angle;
}

/* For headings in -pi .. pi. */
static inline double angle_between(double heading, double other) {
    double change = fabs(heading - other);
    return lesser(change, 2 * PI - change);
}
static inline double reversed_heading(double heading) {
    return heading > 0 ? heading - PI : heading + PI;
}

static inline point into_axes(axes frame, point at) {
    point offset = minus(at, frame.origin);
    return (point){dot(frame.axis, offset), cross(frame.axis, offset)};
}
static inline point out_of_axes(axes frame, point at) {
    return stepped(stepped(frame.origin, frame.axis, at.x), left_of(frame.axis), at.y);
}

static inline point nearest_on_segment(segment line, point at) {
    point along = minus(line.to, line.from);
    double share = dot(minus(at, line.from), along) / (dot(along, along) + 1e-300);
    return stepped(line.from, along, clamp(share, 0, 1));
}

/* Where two lines meet, if they are not nearly parallel. */
static inline bool lines_meet(axes first, axes second, point *meeting) {
    double sine = cross(first.axis, second.axis);
    if (fabs(sine) < 0.02) return false;
    double step = cross(minus(second.origin, first.origin), second.axis) / sine;
    *meeting = stepped(first.origin, first.axis, step);
    return true;
}

static inline box empty_box(void) { return (box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}; }
static inline box box_with(box bounds, point at) {
    return (box){{lesser(bounds.low.x, at.x), lesser(bounds.low.y, at.y)},
                 {greater(bounds.high.x, at.x), greater(bounds.high.y, at.y)}};
}
static inline box box_grown(box bounds, double margin) {
    return (box){minus(bounds.low, (point){margin, margin}),
                 plus(bounds.high, (point){margin, margin})};
}
static inline bool box_holds(box bounds, point at) {
    return at.x >= bounds.low.x && at.x <= bounds.high.x && at.y >= bounds.low.y &&
           at.y <= bounds.high.y;
}

static inline bool boxes_meet(box a, box b) {
    return a.low.x < b.high.x && b.low.x < a.high.x && a.low.y < b.high.y && b.low.y < a.high.y;
}

static inline interval empty_interval(void) { return (interval){INFINITY, -INFINITY}; }
static inline interval interval_hull(interval a, interval b) {
    return (interval){lesser(a.from, b.from), greater(a.to, b.to)};
}

/* The x range of the part of a segment with low <= y <= high. Empty if from > to. */
static inline interval segment_within_band(segment line, double low, double high) {
    point a = line.from, b = line.to;
    if (greater(a.y, b.y) < low || lesser(a.y, b.y) > high) return empty_interval();
    if (fabs(b.y - a.y) > NEGLIGIBLE) {
        double slope = (b.x - a.x) / (b.y - a.y);
        a.x += slope * (clamp(a.y, low, high) - a.y);
        b.x += slope * (clamp(b.y, low, high) - b.y);
    }
    return (interval){lesser(a.x, b.x), greater(a.x, b.x)};
}

/* The part of the x axis within `radius` of a segment. Empty if from > to. */
interval axis_within_capsule(segment line, double radius);

static inline segment ring_edge(const oarp_ring *ring, size_t index) {
    return (segment){ring->points[index],
                     ring->points[index + 1 < ring->point_count ? index + 1 : 0]};
}

/* Whether more of its outlines than of its holes lie round a point, so its polygons may overlap. */
bool shape_holds(oarp_shape shape, point at);
double enclosed_area(oarp_shape shape);
double shape_perimeter(oarp_shape shape);
box shape_bounds(oarp_shape shape, axes frame);

#endif
