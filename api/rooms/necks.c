/* A neck is a place where the floor narrows between two wider spaces. Cells are flooded from the
 * farthest from any wall to the nearest, so two spaces first meet in the middle of their widest
 * opening. There they are either joined, or parted by a cut from wall to wall. */
#include <stdlib.h>

#include "api/rooms/openings.h"

/* Metres. A double door is up to 2 m wide, and more between its walls. */
static const double WIDEST_DOOR = 2.4;
/* Metres. A space that is nowhere this wide is a gap behind furniture. */
static const double NARROWEST_ROOM = 0.9;

typedef struct {
    room_grid *grid;
    uint16_t *squared; /* each cell's squared distance, in cells, to one that is not open */
    int32_t reach;     /* distances stop at this */
    int32_t *parent;   /* towards the widest cell of a flooded cell's space; 0 if not flooded */
} survey;

static void measure_columns(const survey *self, int32_t *vertical) {
    const room_grid *grid = self->grid;
    for (int32_t cell = 0; cell < grid->count; cell++)
        vertical[cell] = grid->flags[cell] & CELL_OPEN ? vertical[cell - grid->columns] + 1 : 0;
    for (int32_t cell = grid->count - grid->columns; cell-- > 0;)
        vertical[cell] =
            lesser(lesser(vertical[cell], self->reach), vertical[cell + grid->columns] + 1);
}

static void measure_distances(survey *self) {
    int32_t *vertical = self->grid->queue;
    measure_columns(self, vertical);
    for (int32_t cell = 0; cell < self->grid->count; cell++) {
        int32_t least = vertical[cell] * vertical[cell];
        for (int32_t step = 1; step * step < least; step++) {
            int32_t left = vertical[cell - step], right = vertical[cell + step];
            int32_t rise = left < right ? left : right, squared = step * step + rise * rise;
            if (squared < least) least = squared;
        }
        self->squared[cell] = least;
    }
}

/* Puts all cells in the queue, the farthest from a wall first. */
static bool sort_cells(const survey *self) {
    int32_t most = self->reach * self->reach;
    int32_t *starts = calloc(most + 2, sizeof *starts);
    if (!starts) return false;
    for (int32_t cell = 0; cell < self->grid->count; cell++)
        starts[most - self->squared[cell] + 1]++;
    for (int32_t i = 0; i < most; i++) starts[i + 1] += starts[i];
    for (int32_t cell = 0; cell < self->grid->count; cell++)
        self->grid->queue[starts[most - self->squared[cell]]++] = cell;
    free(starts);
    return true;
}

/* In metres, of the largest disc about the cell. */
static double width_at(const survey *self, int32_t cell) {
    return (2 * sqrt(self->squared[cell]) - 0.5) * self->grid->side;
}

/* The centre of the nearest closed cell, among those that lie `towards` if that is not zero. */
static bool nearest_wall(const survey *self, int32_t cell, point towards, point *wall) {
    point centre = cell_centre(self->grid, cell);
    int32_t reach = (int32_t)(1.5 * sqrt(self->squared[cell])) + 2;
    double least = reach * reach;
    for (int32_t y = -reach; y <= reach; y++)
        for (int32_t x = -reach; x <= reach; x++) {
            point offset = {x, y};
            double squared = dot(offset, offset);
            if (squared >= least ||
                dot(offset, towards) < 0.5 * sqrt(squared * dot(towards, towards)))
                continue;
            if (self->grid->flags[cell_holding(self->grid, plus(centre, offset))] & CELL_OPEN)
                continue;
            least = squared;
            *wall = plus(centre, offset);
        }
    return least < reach * reach;
}

/* The short way from wall to wall past a cell, if there is one. */
static bool span_at(const survey *self, int32_t cell, segment *cut) {
    return nearest_wall(self, cell, (point){0, 0}, &cut->from) &&
           nearest_wall(self, cell, minus(cell_centre(self->grid, cell), cut->from), &cut->to);
}

static int32_t space_of(const survey *self, int32_t cell) {
    int32_t *parent = self->parent;
    while (parent[cell] != cell) cell = parent[cell] = parent[parent[cell]];
    return cell;
}

static bool is_neck(const survey *self, int32_t cell, int32_t narrower_space) {
    double neck = width_at(self, cell), space = width_at(self, narrower_space);
    return neck <= WIDEST_DOOR && self->grid->flags[narrower_space] & CELL_WIDE &&
           neck <= NARROWING * space;
}

/* Joins the spaces round a cell, unless it is in a neck. */
static void flood_cell(const survey *self, int32_t cell, buffer *openings) {
    room_grid *grid = self->grid;
    self->parent[cell] = cell;
    for (int way = 0; way < 4; way++) {
        int32_t next = cell + grid->steps[way];
        if (!self->parent[next] || grid->flags[next] & CELL_CUT) continue;
        int32_t space = space_of(self, cell), other = space_of(self, next);
        if (space == other) continue;
        bool wider = self->squared[space] > self->squared[other];
        segment cut;
        if (is_neck(self, cell, wider ? other : space) && span_at(self, cell, &cut)) {
            cells_mark(grid, (segment){cut.from, cell_centre(grid, cell)}, CELL_CUT, 0);
            cells_mark(grid, (segment){cut.to, cell_centre(grid, cell)}, CELL_CUT, 0);
            buffer_append(openings, &(opening){.cut = cut}, sizeof(opening));
            return;
        }
        self->parent[wider ? other : space] = wider ? space : other;
    }
}

static void flood(const survey *self, buffer *openings) {
    room_grid *grid = self->grid;
    for (const int32_t *cell = grid->queue; self->squared[*cell] > 0; cell++) {
        if (width_at(self, *cell) >= NARROWEST_ROOM) grid->flags[*cell] |= CELL_WIDE;
        if (!(grid->flags[*cell] & CELL_CUT)) flood_cell(self, *cell, openings);
    }
    cells_clear(grid, CELL_CUT);
}

void necks_find(room_grid *grid, buffer *openings) {
    survey self = {.grid = grid,
                   .squared = calloc(grid->count, sizeof *self.squared),
                   .reach = (int32_t)(WIDEST_DOOR / NARROWING / 2 / grid->side) + 2,
                   .parent = calloc(grid->count, sizeof *self.parent)};
    bool ready = self.squared && self.parent;
    if (ready) measure_distances(&self);
    if (ready && sort_cells(&self))
        flood(&self, openings);
    else
        openings->failed = true;
    free(self.squared);
    free(self.parent);
}
