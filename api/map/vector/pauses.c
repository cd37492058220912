#include "api/map/vector/pauses.h"

#include "api/map/vector/tangles.h"
#include "core/base/geometry.h"

#define PAUSE_RADIUS 0.05 /* metres: an RTK receiver at rest stays within this */

/* The usual repair keeps all of an obstacle, so it is merged only if that would be slow. */
enum { CROSSINGS_OF_AN_OBSTACLE = 100 };

typedef struct {
    point centre;
    double radius; /* metres: no point was moved further */
} knot;

static point in_metres(const sketch *drawn, point from, point to) {
    return (point){(to.x - from.x) * drawn->scale.x, (to.y - from.y) * drawn->scale.y};
}

static double metres_between(const sketch *drawn, point from, point to) {
    return distance((point){0, 0}, in_metres(drawn, from, to));
}

static knot take_knot(const sketch *drawn, oarp_ring ring, size_t *next) {
    size_t first = (*next)++;
    knot found = {ring.points[first], 0};
    for (; *next < ring.point_count; ++*next) {
        if (metres_between(drawn, found.centre, ring.points[*next]) > PAUSE_RADIUS) break;
        found.centre = between(found.centre, ring.points[*next], 1.0 / (double)(*next - first + 1));
    }
    for (size_t i = first; i < *next; i++)
        found.radius = greater(found.radius, metres_between(drawn, found.centre, ring.points[i]));
    return found;
}

/* Goes round both knots, and so round all that was drawn in and between them. */
static bool add_patch(sketch *drawn, size_t feature, knot from, knot to) {
    point end = in_metres(drawn, from.centre, to.centre);
    axes along = {{0, 0}, direction_to((point){0, 0}, end)};
    double length = distance(along.origin, end), a = from.radius, b = to.radius;
    bool overlapping = length <= a + b;
    if (overlapping) a = b = greater(a, b);
    point corners[] = {{-a, a},          {-a, -a},        {a, -a},         {length - b, -b},
                       {length + b, -b}, {length + b, b}, {length - b, b}, {a, a}};
    if (!sketch_begin_ring(drawn, RING_OUTLINE)) return false;
    sketch_rings(drawn)[drawn->ring_count - 1].role = ROLE_OBSTACLE;
    sketch_rings(drawn)[drawn->ring_count - 1].feature = feature;
    for (size_t i = 0; i < sizeof corners / sizeof *corners; i++) {
        if (overlapping && i % 4 >= 2) continue;
        point at = out_of_axes(along, corners[i]);
        if (!sketch_add_point(drawn, (point){from.centre.x + at.x / drawn->scale.x,
                                             from.centre.y + at.y / drawn->scale.y}))
            return false;
    }
    return true;
}

/* The points that the ring no longer needs stay where they are, unused. */
static bool replace_ring(sketch *drawn, size_t index, const knot *knots, size_t count,
                         bool blocks) {
    sketch_ring ring = sketch_rings(drawn)[index];
    bool closed = line_is_closed(sketch_line_at(drawn, index), true);
    sketch_rings(drawn)[index].count = count + closed;
    sketch_points(drawn)[ring.first + count] = knots[0].centre;
    for (size_t i = 0; i < count; i++) {
        sketch_points(drawn)[ring.first + i] = knots[i].centre;
        knot next = knots[(i + 1) % count];
        if (knots[i].radius > 0)
            warn_of(drawn->in, "boundary_repaired", FACTS(NULL, &knots[i].centre, {0}),
                    "has a ring that crosses itself. Its points within %g cm of each other were "
                    "merged, as at (%.9g, %.9g).",
                    100 * PAUSE_RADIUS, knots[i].centre.x, knots[i].centre.y);
        if (blocks && knots[i].radius + next.radius > 0 &&
            !add_patch(drawn, ring.feature, knots[i], next))
            return false;
    }
    return true;
}

static bool merge_ring(sketch *drawn, size_t index, buffer *knots) {
    area_role role = sketch_rings(drawn)[index].role;
    oarp_ring ring = sketch_ring_at(drawn, index);
    bool blocks = (role == ROLE_OBSTACLE || role == ROLE_LOOP) != ring.hole;
    size_t count = 0;
    knots->size = 0;
    for (size_t next = 0; role != ROLE_WALL && role != ROLE_PATH && next < ring.point_count;
         count++) {
        knot found = take_knot(drawn, ring, &next);
        buffer_append(knots, &found, sizeof found);
    }
    if (knots->failed) return problem_no_memory(drawn->in->fault);
    if (count == ring.point_count || count < (blocks ? 1 : 3) ||
        !ring_crosses_itself(drawn, index, blocks ? CROSSINGS_OF_AN_OBSTACLE : 0))
        return true;
    return replace_ring(drawn, index, (const void *)knots->data, count, blocks);
}

bool merge_pauses(sketch *drawn) {
    buffer knots = {0};
    bool done = true;
    for (size_t i = 0, count = drawn->ring_count; done && i < count; i++)
        done = merge_ring(drawn, i, &knots);
    buffer_free(&knots);
    return done;
}
