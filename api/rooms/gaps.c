/* Runs each wall on from its end. This finds the doors that are no narrower than the space beyond
 * them: that of a cubicle, or a double door on a corridor. */
#include "api/rooms/openings.h"

/* Metres. A wall's end is told by a circle of this radius: more than an inner wall is thick. */
static const double END_RADIUS = 0.45;
/* Metres. A gate for lorries, or the open side of a room. */
static const double WIDEST_GATE = 5;
/* Radians. How far out the direction of a ragged wall may be, when so little of it is seen. */
static const double AIM = 0.2;

enum { CIRCLE_POINTS = 48, RAYS_EACH_SIDE = 8 };

typedef struct {
    room_grid *grid;
    double radius; /* in cells */
    point circle[CIRCLE_POINTS];
} probe;

static bool is_wall(const room_grid *grid, point at) {
    return !(grid->flags[cell_holding(grid, at)] & CELL_OPEN);
}

/* Where a wall leaves the circle about a point, if it does so once and by a narrow arc. */
static bool only_exit(const probe *self, point centre, point *exit) {
    int arcs = 0, count = 0;
    point sum = {0, 0};
    bool before = is_wall(self->grid, plus(centre, self->circle[CIRCLE_POINTS - 1]));
    for (int i = 0; i < CIRCLE_POINTS; i++) {
        bool wall = is_wall(self->grid, plus(centre, self->circle[i]));
        arcs += wall && !before;
        count += wall;
        if (wall) sum = plus(sum, self->circle[i]);
        if (arcs > 1 || count > CIRCLE_POINTS / 5) return false; /* a corner takes a quarter */
        before = wall;
    }
    if (arcs == 1) *exit = stepped(centre, sum, 1.0 / count);
    return arcs == 1;
}

/* Of the wall within the circle about a cell's centre, which is itself wall. */
static point wall_centroid(const probe *self, point centre) {
    int reach = (int)self->radius, count = 0;
    point sum = {0, 0};
    for (int y = -reach; y <= reach; y++)
        for (int x = -reach; x <= reach; x++) {
            point offset = {x, y};
            if (x * x + y * y > reach * reach || !is_wall(self->grid, plus(centre, offset)))
                continue;
            sum = plus(sum, offset);
            count++;
        }
    return stepped(centre, sum, 1.0 / count);
}

/* The middle of the end of the wall that a cell is in, and the way that the wall points. */
static bool wall_end_near(const probe *self, int32_t cell, axes *end) {
    point centre = cell_centre(self->grid, cell), exit;
    if (!only_exit(self, centre, &exit)) return false;
    point at = wall_centroid(self, centre), ahead = direction_to(exit, at);
    if (!is_wall(self->grid, at)) at = centre;
    while (distance(at, centre) <= self->radius && is_wall(self->grid, stepped(at, ahead, 0.5)))
        at = stepped(at, ahead, 0.5);
    if (distance(at, centre) > self->radius / 2 || !only_exit(self, at, &exit)) return false;
    *end = (axes){at, direction_to(exit, at)};
    return true;
}

/* The wall straight ahead, or a much nearer one that is a little to the side. */
static bool wall_ahead(const room_grid *grid, axes end, point *wall) {
    double most = WIDEST_GATE / grid->side, least = INFINITY;
    for (int ray = -RAYS_EACH_SIDE; ray <= RAYS_EACH_SIDE; ray++) {
        double angle = AIM * ray / RAYS_EACH_SIDE;
        point way = out_of_axes((axes){.axis = end.axis}, direction_at(angle));
        double run = 2 + free_run(grid, stepped(end.origin, way, 2), way, most - 2);
        double cost = run * (1 + fabs(angle));
        if (run >= most || cost >= least) continue;
        least = cost;
        *wall = stepped(end.origin, way, run);
    }
    return least < INFINITY;
}

static void add_gap(const probe *self, axes end, buffer *openings) {
    room_grid *grid = self->grid;
    opening gap = {.cut.from = end.origin, .jambs = 1};
    if (!wall_ahead(grid, end, &gap.cut.to)) return;
    axes facing;
    if (wall_end_near(self, cell_holding(grid, gap.cut.to), &facing) &&
        dot(facing.axis, end.axis) < -cos(2 * AIM))
        gap = (opening){{end.origin, facing.origin}, 2};
    buffer_append(openings, &gap, sizeof gap);
}

static bool faces_floor(const room_grid *grid, int32_t cell) {
    if (grid->flags[cell] & (CELL_OPEN | CELL_RIM)) return false;
    for (int way = 0; way < 4; way++)
        if (grid->flags[cell + grid->steps[way]] & CELL_OPEN) return true;
    return false;
}

void gaps_find(room_grid *grid, buffer *openings) {
    probe self = {.grid = grid, .radius = END_RADIUS / grid->side};
    if (self.radius < 2) return; /* the grid is too coarse to show a wall's end */
    for (int i = 0; i < CIRCLE_POINTS; i++)
        self.circle[i] = scaled(direction_at(2 * PI * i / CIRCLE_POINTS), self.radius);
    for (int32_t cell = 0; cell < grid->count; cell++) {
        axes end;
        if (!faces_floor(grid, cell) || !wall_end_near(&self, cell, &end)) continue;
        cell_flags *flags = &grid->flags[cell_holding(grid, end.origin)];
        if (!(*flags & CELL_SEEN)) add_gap(&self, end, openings);
        *flags |= CELL_SEEN;
    }
    cells_clear(grid, CELL_SEEN);
}
