/* Outlines with few corners. A room's edge is cut into borders, each with one neighbour, and a
 * border is straightened wherever that moves no floor to the other side. Both neighbours straighten
 * it in the same direction, so their outlines agree.
 *
 * A corner of the grid has the index of the cell above it and to its right. */
#include <stdlib.h>

#include "api/rooms/stages.h"

/* In margins. An outline cuts through a cupboard that stands against a wall, but follows a bay. */
static const double GREATEST_SHORTCUT = 4;
/* Splitting deeper than this is done by halves, which bounds the time that a spiral takes. */
enum { DEEPEST_SPLIT = 32 };

typedef struct {
    room_grid *grid;
    const int32_t *corners; /* one cell's side apart */
    uint8_t *kept;          /* for each corner */
    cell_flags barrier;     /* the cells that must not change sides */
} border;

static point corner_at(const room_grid *grid, int32_t corner) {
    return minus(cell_centre(grid, corner), (point){0.5, 0.5});
}

static point place(const border *line, size_t index) {
    return corner_at(line->grid, line->corners[index]);
}

static bool lacks_flag(room_grid *grid, int32_t cell, void *flag) {
    return !(grid->flags[cell] & *(cell_flags *)flag);
}

static bool is_clear(border *line, segment way) {
    return cells_along(line->grid, way, lacks_flag, &line->barrier);
}

/* The corner that lies farthest from the chord, and how far. */
static size_t farthest(const border *line, size_t from, size_t to, double *gap) {
    segment chord = {place(line, from), place(line, to)};
    size_t found = from;
    double most = 0;
    for (size_t i = from + 1; i < to; i++) {
        point at = place(line, i);
        double squared = squared_distance(at, nearest_on_segment(chord, at));
        if (squared <= most) continue;
        most = squared;
        found = i;
    }
    *gap = sqrt(most);
    return found;
}

/* Whether the chord, and all between it and the border, is clear. */
static bool may_cut(border *line, size_t from, size_t to, double gap) {
    segment chord = {place(line, from), place(line, to)};
    if (gap > GREATEST_SHORTCUT * line->grid->margin || !is_clear(line, chord)) return false;
    for (size_t i = from; i < to; i++) {
        point at = between(place(line, i), place(line, i + 1), 0.5);
        if (!is_clear(line, (segment){at, nearest_on_segment(chord, at)})) return false;
    }
    return !same_point(chord.from, chord.to);
}

/* Douglas and Peucker's method. */
static void split(border *line, size_t from, size_t to, int depth) {
    double gap = 0;
    size_t middle = farthest(line, from, to, &gap);
    if (gap < NEGLIGIBLE || may_cut(line, from, to, gap)) return;
    if (depth > DEEPEST_SPLIT) middle = (from + to) / 2;
    line->kept[middle] = true;
    split(line, from, middle, depth + 1);
    split(line, middle, to, depth + 1);
}

static size_t next_kept(const border *line, size_t index) {
    while (!line->kept[++index]) continue;
    return index;
}

/* Splitting keeps some corners that later ones make needless. */
static void thin_out(border *line, size_t last) {
    for (size_t from = 0, middle = next_kept(line, 0); middle < last;) {
        size_t to = next_kept(line, middle);
        double gap = 0;
        farthest(line, from, to, &gap);
        if (may_cut(line, from, to, gap))
            line->kept[middle] = false;
        else
            from = middle;
        middle = to;
    }
}

static void reverse(int32_t *corners, size_t last) {
    for (size_t i = 0; i < last - i; i++) {
        int32_t moved = corners[i];
        corners[i] = corners[last - i];
        corners[last - i] = moved;
    }
}

/* Appends the border's points but for its last. */
static void add_border(room_grid *grid, buffer *corners, int32_t room, int32_t beyond,
                       buffer *points) {
    size_t last = corners->size / sizeof(int32_t) - 1;
    border line = {grid, (int32_t *)corners->data, corners->failed ? NULL : calloc(last + 1, 1),
                   beyond ? CELL_FIXED : CELL_FLOOR};
    if (!line.kept) {
        points->failed = true;
        return;
    }
    if (room < beyond) reverse((int32_t *)corners->data, last);
    line.kept[0] = line.kept[last] = true;
    split(&line, 0, last, 0);
    thin_out(&line, last);
    for (size_t i = 0; i < last; i++) {
        size_t index = room < beyond ? last - i : i;
        if (!line.kept[index]) continue;
        point at = grid_to_map(grid, place(&line, index));
        buffer_append(points, &at, sizeof at);
    }
    free(line.kept);
}

/* A cell's side, from a corner, with the room on its left. */
typedef struct {
    int32_t corner;
    int way;
} side;

static int32_t cell_left_of(const room_grid *grid, int32_t corner, int way) {
    const int32_t offsets[] = {0, -1, -1 - grid->columns, -grid->columns};
    return corner + offsets[way % 4];
}

static int32_t room_left_of(const room_grid *grid, int32_t corner, int way) {
    return grid->room[cell_left_of(grid, corner, way)];
}

static side side_after(const room_grid *grid, side at) {
    int32_t room = room_left_of(grid, at.corner, at.way);
    int32_t corner = at.corner + grid->steps[at.way];
    if (room_left_of(grid, corner, at.way) != room) return (side){corner, (at.way + 1) % 4};
    if (room_left_of(grid, corner, at.way + 3) != room) return (side){corner, at.way};
    return (side){corner, (at.way + 3) % 4};
}

static bool same_side(side a, side b) { return a.corner == b.corner && a.way == b.way; }

static bool is_junction(const room_grid *grid, int32_t corner) {
    int borders = 0;
    for (int way = 0; way < 4; way++)
        borders += room_left_of(grid, corner, way) != room_left_of(grid, corner, way + 1);
    return borders > 2;
}

/* A junction, or on a ring with none its lowest corner, which the neighbour finds too. */
static side ring_start(const room_grid *grid, side first) {
    side lowest = first, at = first;
    do {
        if (is_junction(grid, at.corner)) return at;
        if (at.corner < lowest.corner) lowest = at;
        at = side_after(grid, at);
    } while (!same_side(at, first));
    return lowest;
}

/* Appends the corners up to the next junction, or to `end`, and returns the side after them. */
static side follow_border(room_grid *grid, side at, side end, buffer *corners) {
    buffer_append(corners, &at.corner, sizeof at.corner);
    do {
        if (at.way == 0) grid->flags[at.corner] |= CELL_SEEN;
        at = side_after(grid, at);
        buffer_append(corners, &at.corner, sizeof at.corner);
    } while (!same_side(at, end) && !is_junction(grid, at.corner));
    return at;
}

static bool add_ring(room_grid *grid, int32_t cell, flat_shape *outline) {
    side start = ring_start(grid, (side){cell, 0}), at = start;
    buffer points = {0};
    do {
        buffer corners = {0};
        int32_t beyond = room_left_of(grid, at.corner, at.way + 3);
        at = follow_border(grid, at, start, &corners);
        add_border(grid, &corners, grid->room[cell], beyond, &points);
        buffer_free(&corners);
    } while (!same_side(at, start));
    oarp_ring ring = {(point *)points.data, points.size / sizeof(point), outline->rings.size > 0};
    if (ring.point_count >= 3) flat_shape_add(outline, ring);
    bool added = !points.failed;
    buffer_free(&points);
    return added;
}

bool rooms_trace(room_grid *grid, flat_shape *outlines) {
    for (int32_t cell = 0; cell < grid->count; cell++) {
        int32_t room = grid->room[cell];
        if (!room || grid->room[cell - grid->columns] == room || grid->flags[cell] & CELL_SEEN)
            continue;
        if (!add_ring(grid, cell, &outlines[room - 1])) return false;
    }
    return true;
}
