#include "core/search/vertices.h"

/* Whether dropping the vertex between two legs would move neither by more than a hair. */
static bool runs_on(const leg_shape *before, const leg_shape *next) {
    static const double ROUNDING_KINK = 1e-4;
    double kink = fabs(cross(before->last_facing, next->facing));
    return before->reverse == next->reverse && dot(before->last_facing, next->facing) > 0 &&
           kink < ROUNDING_KINK && kink * lesser(before->length, next->length) < TOUCHING / 2;
}

static void add_vertex(vertex_list *vertices, vertex at) {
    at.direction = direction_to(LAST(vertices).at, at.at);
    at.length = distance(LAST(vertices).at, at.at);

    PUSH(vertices, at);
}

/* The ends of a sharp arc lie far from its vertex, and move much if a kink beside it is dropped. */
static void refit_sharp_arcs(vertex_list *vertices) {
    for (vertex *at = vertices->items + 1; at < &LAST(vertices); at++)
        if (at->cut > at->radius / 2)
            at->radius = at->cut * (1 + dot(at->direction, at[1].direction)) /
                         fabs(cross(at->direction, at[1].direction));
}

void vertices_of_legs(const corner *corners, size_t count, vertex_list *vertices) {
    vertices->count = 0;
    PUSH(vertices, (vertex){.at = corners[0].at});
    leg_shape before = {0};
    for (size_t i = 1; i < count; i++) {
        leg_shape shape = shape_to(&corners[i]);
        bool fresh = corners[i].kind == LEG_TRANSIT;
        if (i > 1 && runs_on(&before, &shape)) vertices->count--;
        LAST(vertices).fresh |= fresh;
        if (shape.turn != 0) {
            double cut = tangent_length(&shape);
            add_vertex(vertices,
                       (vertex){.at = stepped(shape.from, shape.facing, shape.reverse ? -cut : cut),
                                .fresh = fresh,
                                .reverse = shape.reverse,
                                .radius = 1 / fabs(shape.curvature),
                                .cut = cut});
        }
        add_vertex(vertices, (vertex){.at = shape.to, .fresh = fresh, .reverse = shape.reverse});
        before = shape;
    }
    refit_sharp_arcs(vertices);
}

static leg_shape arc_at(const vertex *at) {
    double side = cross(at->direction, at[1].direction) > 0 ? 1 : -1;
    double curvature = (at->reverse ? -side : side) / at->radius;
    point from = stepped(at->at, at->direction, -at->cut), facing = facing_on(at);
    return (leg_shape){from,
                       stepped(at->at, at[1].direction, at->cut),
                       facing,
                       facing_on(&at[1]),
                       stepped(from, left_of(facing), 1 / curvature),
                       at->radius * fabs(at->turn),
                       curvature,
                       copysign(fabs(at->turn) + NEGLIGIBLE, side),
                       at->reverse};
}

/* The line to a vertex and the arc at it, where they have a length. */
static inline size_t legs_to(const vertex *end, bool with_arc, leg_shape *legs) {
    size_t count = 0;
    if (straight_length(end) > SAME_PLACE)
        legs[count++] =
            line_shape(stepped(end[-1].at, end->direction, end[-1].cut),
                       stepped(end->at, end->direction, -end->cut), facing_on(end), end->reverse);
    if (with_arc && end->cut > SAME_PLACE) legs[count++] = arc_at(end);
    return count;
}

size_t legs_of_vertices(const vertex *vertices, size_t count, leg_shape *legs) {
    size_t made = 0;
    for (size_t i = 1; i < count; i++) made += legs_to(&vertices[i], i + 1 < count, legs + made);
    return made;
}

void corners_of_vertices(const vertex *vertices, size_t count, corner_list *corners) {
    corners->count = 0;
    PUSH(corners, (corner){.at = vertices[0].at, .kind = LEG_PASS});
    for (size_t i = 1; i < count; i++) {
        leg_shape legs[2];
        size_t made = legs_to(&vertices[i], i + 1 < count, legs);
        for (size_t k = 0; k < made; k++) PUSH(corners, corner_after(&legs[k], LEG_PASS));
    }
    LAST(corners).at = vertices[count - 1].at;
}
