#include "core/machine/speed_limits.h"

enum { MOST_ROWS = 128 };
/* Limits are looked up this far off a leg, so that one along a border is always on the same side.
 */
static const point ASIDE = {1.3e-5, 0.7e-5};

typedef struct {
    segment line; /* with the area on its left */
    uint32_t limit;
    double max_speed;
} border;

typedef LIST(border) border_list;

/* Each row of the plane lists the borders that reach into it, limit by limit. */
struct speed_map {
    box bounds;
    int32_t row_count;
    border_list rows[MOST_ROWS];
};

static int32_t row_at(const speed_map *map, double y) {
    double height = map->bounds.high.y - map->bounds.low.y + NEGLIGIBLE;
    return index_within((y - map->bounds.low.y) / height * map->row_count, map->row_count - 1);
}

static void add_ring(speed_map *map, const oarp_ring *ring, axes frame, border next) {
    double area = 0;
    for (size_t i = 0; i < ring->point_count; i++) {
        segment edge = ring_edge(ring, i);
        area += cross(minus(edge.from, ring->points[0]), minus(edge.to, ring->points[0]));
    }
    for (size_t i = 0; i < ring->point_count; i++) {
        point a = into_axes(frame, ring_edge(ring, i).from),
              b = into_axes(frame, ring_edge(ring, i).to);
        next.line = (area > 0) != ring->hole ? (segment){a, b} : (segment){b, a};
        for (int32_t row = row_at(map, lesser(a.y, b.y)); row <= row_at(map, greater(a.y, b.y));
             row++)
            PUSH(&map->rows[row], next);
    }
}

const speed_map *speed_map_build(arena *memory, const speed_limit *limits, size_t count,
                                 axes frame) {
    if (count == 0) return NULL;
    speed_map *map = NEW(memory, speed_map, 1);
    map->bounds = empty_box();
    double corners = 0;
    for (const speed_limit *limit = limits; limit < limits + count; limit++) {
        for (const oarp_ring *ring = limit->area.rings;
             ring < limit->area.rings + limit->area.ring_count; ring++) {
            corners += (double)ring->point_count;
            for (size_t i = 0; i < ring->point_count; i++)
                map->bounds = box_with(map->bounds, into_axes(frame, ring->points[i]));
        }
    }
    map->row_count = (int32_t)clamp(sqrt(corners), 1, MOST_ROWS);
    for (int32_t row = 0; row < map->row_count; row++) map->rows[row].memory = memory;
    for (uint32_t i = 0; i < count; i++)
        for (size_t r = 0; r < limits[i].area.ring_count; r++)
            add_ring(map, &limits[i].area.rings[r], frame,
                     (border){.limit = i, .max_speed = limits[i].max_speed});
    return map;
}

/* Counts how often each limit's borders wind round the point. */
static double limit_at(const speed_map *map, point at) {
    const border_list *row = &map->rows[row_at(map, at.y)];
    double lowest = INFINITY;
    int winding = 0;
    for (size_t i = 0; i < row->count; i++) {
        const border *next = &row->items[i];
        point a = next->line.from, b = next->line.to;
        bool rises = b.y > at.y;
        if ((a.y > at.y) != rises && (cross(minus(b, a), minus(at, a)) > 0) == rises)
            winding += rises ? 1 : -1;
        if (i + 1 < row->count && next[1].limit == next->limit) continue;
        if (winding > 0) lowest = lesser(lowest, next->max_speed);
        winding = 0;
    }
    return lowest;
}

/* How far along the leg's line or circle it first meets a border, beyond `after` metres. */
static double meeting(const leg_shape *leg, segment line, double after) {
    point side = minus(line.to, line.from);
    if (leg->turn == 0) {
        point along = direction_to(leg->from, leg->to), offset = minus(line.from, leg->from);
        double sine = cross(along, side), share = cross(offset, along) / sine,
               metres = cross(offset, side) / sine;
        return share >= -NEGLIGIBLE && share <= 1 + NEGLIGIBLE && metres > after ? metres
                                                                                 : INFINITY;
    }
    point spoke = minus(leg->from, leg->centre), offset = minus(line.from, leg->centre);
    double middle = -dot(offset, side) / dot(side, side), nearest = INFINITY;
    double spread = middle * middle + (dot(spoke, spoke) - dot(offset, offset)) / dot(side, side);
    for (int sign = -1; sign <= 1 && spread >= 0; sign += 2) {
        double share = middle + sign * sqrt(spread);
        point at = stepped(offset, side, share);
        double metres = atan2(cross(spoke, at), dot(spoke, at)) / leg->turn * leg->length;
        if (share >= -NEGLIGIBLE && share <= 1 + NEGLIGIBLE && metres > after)
            nearest = lesser(nearest, metres);
    }
    return nearest;
}

/* A border within a waypoint's step of either end is none. */
static double next_border(const speed_map *map, const leg_shape *leg, box near, double from) {
    double nearest = INFINITY;
    for (int32_t row = row_at(map, near.low.y); row <= row_at(map, near.high.y); row++) {
        for (size_t i = 0; i < map->rows[row].count; i++) {
            segment line = map->rows[row].items[i].line;
            if (boxes_meet(box_with((box){line.from, line.from}, line.to), near))
                nearest = lesser(nearest, meeting(leg, line, from + WAYPOINT_STEP));
        }
    }
    return nearest < leg->length - WAYPOINT_STEP ? nearest : leg->length;
}

limited_part limited_part_from(const speed_map *map, const leg_shape *leg, double from) {
    limited_part part = {leg->length, INFINITY};
    if (!map || leg->length == 0) return part;
    double bulge = fabs(leg->length * leg->turn) / 8 + WAYPOINT_STEP;
    box near = box_grown(box_with((box){leg->from, leg->from}, leg->to), bulge);
    if (!boxes_meet(near, map->bounds)) return part;
    for (double begins = from; begins < leg->length; begins = part.to) {
        double ends = next_border(map, leg, near, begins);
        point middle = shape_part(leg, 0, (begins + ends) / 2 / leg->length).to;
        double speed = limit_at(map, plus(middle, ASIDE));
        if (begins > from && speed != part.max_speed) break;
        part = (limited_part){ends, speed};
    }
    return part;
}

double delay_by_limits(const speed_map *map, const leg_shape *leg, double speed) {
    double delay = 0;
    for (double from = 0; from < leg->length;) {
        limited_part part = limited_part_from(map, leg, from);
        delay += (part.to - from) * (1 / lesser(part.max_speed, speed) - 1 / speed);
        from = part.to;
    }
    return delay;
}
