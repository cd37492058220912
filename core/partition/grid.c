#include "core/partition/grid.h"

#include "core/floor/scan.h"

/* A cell's share of the target is counted on this many pixels a side. */
enum { PIXELS_PER_CELL = 8 };

typedef LIST(grid_cell) cell_list;

/* Adds one row's cells. `pixels` counts for each column, and is all zero before and after. */
static void add_row(cell_list *cells, const region *target, int32_t row, uint8_t *pixels) {
    int32_t first = INT32_MAX, last = -1;
    uint32_t end = target->starts[(size_t)(row + 1) * PIXELS_PER_CELL];
    for (uint32_t i = target->starts[(size_t)row * PIXELS_PER_CELL]; i < end; i++) {
        pixel_run run = target->runs.items[i];
        int32_t left = run.from / PIXELS_PER_CELL, right = (run.to - 1) / PIXELS_PER_CELL;
        for (int32_t column = left; column <= right; column++) pixels[column] += PIXELS_PER_CELL;
        pixels[left] -= run.from - left * PIXELS_PER_CELL;
        pixels[right] -= (right + 1) * PIXELS_PER_CELL - run.to;
        if (left < first) first = left;
        if (right > last) last = right;
    }
    for (int32_t column = first; column <= last; column++) {
        if (2 * pixels[column] > PIXELS_PER_CELL * PIXELS_PER_CELL)
            PUSH(cells, (grid_cell){column, row, {NO_CELL, NO_CELL}, {NO_CELL, NO_CELL}});
        pixels[column] = 0;
    }
}

static void link_cells(grid *cells, const floor_model *floor, uint32_t from, uint32_t to,
                       orientation axis) {
    segment link = {cell_centre(cells, from), cell_centre(cells, to)};
    if (!walls_clear(&floor->walls, link, TOUCHING)) return;
    cells->cells[from].after[axis] = to;
    cells->cells[to].before[axis] = from;
}

static void link_neighbours(arena *memory, grid *cells, const floor_model *floor) {
    const grid_cell *all = cells->cells;
    for (uint32_t i = 1, below = 0; i < cells->count; i++) {
        if (all[i - 1].row != all[i].row) check_cancelled(memory);
        if (all[i - 1].row == all[i].row && all[i - 1].column + 1 == all[i].column)
            link_cells(cells, floor, i - 1, i, HORIZONTAL);
        while (all[below].row + 1 < all[i].row ||
               (all[below].row + 1 == all[i].row && all[below].column < all[i].column))
            below++;
        if (all[below].row + 1 == all[i].row && all[below].column == all[i].column)
            link_cells(cells, floor, below, i, VERTICAL);
    }
}

/* Polygons are known exactly. A raster's stray pixels are no guide, so there the target decides. */
static box floor_bounds(const floor_model *floor, axes frame) {
    if (floor->is_raster) return shape_bounds(floor->target_outline, frame);
    box bounds = empty_box();
    for (size_t i = 0; i < floor->map_edge_count; i++)
        bounds = box_with(bounds, into_axes(frame, floor->wall_edges.items[i].from));
    return bounds;
}

grid grid_lay(arena *memory, const floor_model *floor, double angle, point offset) {
    grid laid = {.frame.axis = direction_at(angle), .side = floor->spacing};
    box bounds = floor_bounds(floor, laid.frame);
    laid.frame.origin = out_of_axes(laid.frame, minus(bounds.low, offset));
    point size = scaled(plus(minus(bounds.high, bounds.low), offset), 1 / laid.side);
    if (greater(size.x, size.y) > INT32_MAX / 64.0)
        fail(memory, OARP_TOO_LARGE, FIELD("robot.tool_width"), "the floor is %.0f cells across",
             greater(size.x, size.y));
    int32_t columns = (int32_t)size.x + 1, rows = (int32_t)size.y + 1;

    arena *scratch = arena_open(memory);
    segment_list edges = {.memory = scratch};
    add_shape_edges(&edges, floor->target_outline, laid.frame);
    lattice fine = {laid.side / PIXELS_PER_CELL, columns * PIXELS_PER_CELL, rows * PIXELS_PER_CELL};
    region target = region_inside(scratch, fine, &edges);
    uint8_t *pixels = NEW(scratch, uint8_t, (size_t)columns);
    cell_list cells = {.memory = memory};
    for (int32_t row = 0; row < rows; row++) add_row(&cells, &target, row, pixels);
    arena_close(scratch);

    laid.cells = cells.items;
    laid.count = cells.count;
    link_neighbours(memory, &laid, floor);
    return laid;
}

uint32_t cell_at(const grid *cells, point at) {
    point place = scaled(into_axes(cells->frame, at), 1 / cells->side);
    if (place.x < 0 || place.y < 0) return NO_CELL;
    int32_t column = (int32_t)place.x, row = (int32_t)place.y;
    for (size_t low = 0, high = cells->count; low < high;) {
        size_t middle = (low + high) / 2;
        const grid_cell *cell = &cells->cells[middle];
        if (cell->row == row && cell->column == column) return (uint32_t)middle;
        if (cell->row < row || (cell->row == row && cell->column < column))
            low = middle + 1;
        else
            high = middle;
    }
    return NO_CELL;
}

grid grid_subset(arena *memory, const grid *whole, const bool *kept) {
    grid part = {whole->frame, whole->side, NEW(memory, grid_cell, whole->count), 0};
    uint32_t *renumbered = NEW(memory, uint32_t, whole->count);
    for (size_t i = 0; i < whole->count; i++)
        renumbered[i] = kept[i] ? (uint32_t)part.count++ : NO_CELL;
    for (size_t i = 0; i < whole->count; i++) {
        if (!kept[i]) continue;
        grid_cell cell = whole->cells[i];
        for (int sense = HORIZONTAL; sense <= VERTICAL; sense++) {
            if (cell.before[sense] != NO_CELL) cell.before[sense] = renumbered[cell.before[sense]];
            if (cell.after[sense] != NO_CELL) cell.after[sense] = renumbered[cell.after[sense]];
        }
        part.cells[renumbered[i]] = cell;
    }
    return part;
}
