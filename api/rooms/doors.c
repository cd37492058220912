/* Takes openings as doors, the likeliest first. Each is then shut, so that a corridor no longer
 * seems to narrow between one door and the next. */
#include <stdlib.h>

#include "api/rooms/openings.h"
#include "api/rooms/stages.h"

/* Cells. The steps of a coarse grid alone change a width by up to this much. */
static const double JAGGEDNESS = 3;
/* Metres. A wall with a cupboard on each side. A longer narrow place is a passage. */
static const double DEEPEST_DOORWAY = 1.5;
/* Metres. An outline may cross a door this far from its cut, to stay in line with the wall. */
static const double PLAY = 0.15;

/* A narrow opening is likelier to be a door than a wide one, and so is one with jambs. */
static double doubt(const opening *place) {
    return distance(place->cut.from, place->cut.to) / (1 + place->jambs);
}

static int likeliest_first(const void *first, const void *second) {
    const opening *a = first, *b = second;
    int order = order_of(doubt(a), doubt(b));
    if (!order) order = order_of(a->cut.from.x, b->cut.from.x);
    return order ? order : order_of(a->cut.from.y, b->cut.from.y);
}

/* How many cells to the left of a cut the floor has become wider. Infinite if it does not. */
static double depth_to_room(const room_grid *grid, segment cut) {
    point along = direction_to(cut.from, cut.to), middle = between(cut.from, cut.to, 0.5);
    double door = distance(cut.from, cut.to), wider = greater(door / NARROWING, door + JAGGEDNESS);
    for (int32_t depth = 1; (depth - 1) * grid->side <= DEEPEST_DOORWAY; depth++) {
        point at = stepped(middle, left_of(along), depth);
        double width =
            free_run(grid, at, along, wider) + free_run(grid, at, scaled(along, -1), wider);
        if (width == 0) break;
        if (width >= wider) return depth;
    }
    return INFINITY;
}

/* Moves a cut sideways, if it then reaches from wall to wall and is no longer. */
static void shift_cut(const room_grid *grid, segment *cut, double shift) {
    point along = direction_to(cut->from, cut->to), back = scaled(along, -1);
    point middle = stepped(between(cut->from, cut->to, 0.5), left_of(along), shift);
    double most = distance(cut->from, cut->to) + 1;
    double ahead = free_run(grid, middle, along, most), behind = free_run(grid, middle, back, most);
    if (ahead > 0 && ahead + behind < most)
        *cut = (segment){stepped(middle, back, behind), stepped(middle, along, ahead)};
}

static bool is_uncut(room_grid *grid, int32_t cell, void *unused) {
    (void)unused;
    return !(grid->flags[cell] & CELL_CUT);
}

static void shut(room_grid *grid, segment cut) {
    point through = left_of(direction_to(cut.from, cut.to));
    cells_mark(grid, cut, CELL_CUT, 0);
    int half_cells = (int)round(2 * PLAY / grid->side);
    for (int i = -half_cells; i <= half_cells; i++) {
        point shift = scaled(through, i / 2.0);
        cells_mark(grid, (segment){plus(cut.from, shift), plus(cut.to, shift)}, CELL_DOORWAY, 0);
    }
}

/* Whether the cut is across a new door. If so, it moves to the middle of the wall's thickness. */
static bool fit_door(room_grid *grid, segment *cut) {
    segment inner = {between(cut->from, cut->to, 0.25), between(cut->from, cut->to, 0.75)};
    if (grid->flags[cell_holding(grid, between(cut->from, cut->to, 0.5))] & CELL_DOORWAY ||
        !cells_along(grid, inner, is_uncut, NULL))
        return false;
    double left = depth_to_room(grid, *cut),
           right = depth_to_room(grid, (segment){cut->to, cut->from});
    if ((left + right - 2) * grid->side > DEEPEST_DOORWAY) return false;
    shift_cut(grid, cut, (left - right) / 2);
    /* From centre to centre, as a line along the cells' sides would shut none of them. */
    *cut = (segment){cell_centre(grid, cell_holding(grid, cut->from)),
                     cell_centre(grid, cell_holding(grid, cut->to))};
    return true;
}

bool doors_find(room_grid *grid, buffer *cuts) {
    buffer found = {0};
    necks_find(grid, &found);
    gaps_find(grid, &found);
    opening *openings = (opening *)found.data;
    size_t count = found.size / sizeof *openings;
    if (count > 0) qsort(openings, count, sizeof *openings, likeliest_first);
    for (size_t i = 0; i < count; i++) {
        if (!fit_door(grid, &openings[i].cut)) continue;
        shut(grid, openings[i].cut);
        buffer_append(cuts, &openings[i].cut, sizeof(segment));
    }
    bool done = !found.failed && !cuts->failed;
    buffer_free(&found);
    return done;
}
