/* Lays the grid over a floor. A cell with any wall in it is not open, so that thin walls outlive a
 * coarse grid. */
#include <stdlib.h>

#include "api/rooms/grid.h"

/* Metres. Half the thickness of a partition wall. */
static const double FINEST_SIDE = 0.05;
/* Metres. Outlines keep this far outside the floor, which takes in the ragged edge of a scan. */
static const double MARGIN = 0.25;
/* Bounds memory, at 16 bytes a cell. A floor of 110 m square still has the finest cells. */
static const double MAX_CELLS = 5e6;
/* Bounds the time to draw polygons: the length of their edges, in cells. */
static const double MAX_EDGE_CELLS = 5e7;

static int32_t margin_in_cells(double side) { return (int32_t)greater(round(MARGIN / side), 2); }

/* Cells round the floor: the margin, one that is in no room, and the rim. */
static int32_t padding(double side) { return margin_in_cells(side) + 2; }

static double cells_across(double length, double side) {
    return floor(length / side) + 1 + 2 * padding(side);
}

/* The least multiple of `step`, from `side` up, at which the grid is small enough. */
static double side_that_fits(point size, double side, double step) {
    while (cells_across(size.x, side) * cells_across(size.y, side) > MAX_CELLS)
        side = step * ceil(side * 1.01 / step);
    return side;
}

/* `bounds` are those of the floor, in `frame`. */
static bool lay_out(room_grid *grid, axes frame, box bounds, double side) {
    point size = minus(bounds.high, bounds.low);
    int32_t columns = (int32_t)cells_across(size.x, side);
    int32_t rows = (int32_t)cells_across(size.y, side);
    frame.origin = out_of_axes(frame, box_grown(bounds, padding(side) * side).low);
    *grid = (room_grid){
        .columns = columns,
        .rows = rows,
        .count = columns * rows,
        .side = side,
        .frame = frame,
        .margin = margin_in_cells(side),
        .steps = {1, columns, -1, -columns, columns + 1, columns - 1, -columns - 1, 1 - columns}};
    grid->flags = calloc(grid->count, sizeof *grid->flags);
    grid->room = calloc(grid->count, sizeof *grid->room);
    grid->queue = calloc(grid->count, sizeof *grid->queue);
    return grid->flags && grid->room && grid->queue;
}

static const uint64_t *row_of(const oarp_raster *raster, size_t row) {
    return raster->free + row * ((raster->columns + 63) / 64);
}

/* In pixels. A scan is often a small patch in a large image. */
static box free_pixel_bounds(const oarp_raster *raster) {
    box bounds = empty_box();
    for (size_t row = 0; row < raster->rows; row++)
        for (size_t column = 0; column < raster->columns; column += 64) {
            uint64_t word = row_of(raster, row)[column / 64];
            if (!word) continue;
            bounds = box_with(bounds, (point){column + __builtin_ctzll(word), row});
            bounds = box_with(bounds, (point){column + 64 - __builtin_clzll(word), row + 1});
        }
    return bounds.low.x < bounds.high.x ? bounds : (box){{0, 0}, {0, 0}};
}

static int32_t free_pixels(const uint64_t *row, size_t from, size_t to) {
    int32_t count = 0;
    for (size_t taken = 0; from < to; from += taken) {
        taken = to - from < 64 - from % 64 ? to - from : 64 - from % 64;
        count += __builtin_popcountll(row[from / 64] >> from % 64 << (64 - taken));
    }
    return count;
}

/* Counts each cell's free pixels into the queue. A cell is `span` pixels across. */
static void count_pixels(room_grid *grid, const oarp_raster *raster, box pixels, size_t span) {
    size_t left = pixels.low.x, right = pixels.high.x, bottom = pixels.low.y, top = pixels.high.y;
    size_t pad = padding(grid->side);
    for (size_t row = bottom; row < top; row++) {
        int32_t *count = grid->queue + (pad + (row - bottom) / span) * grid->columns + pad;
        for (size_t from = left; from < right; from += span)
            *count++ +=
                free_pixels(row_of(raster, row), from, from + span < right ? from + span : right);
    }
}

static bool sample_raster(room_grid *grid, const oarp_raster *raster) {
    double pixel = raster->resolution;
    box pixels = free_pixel_bounds(raster);
    box bounds = {scaled(pixels.low, pixel), scaled(pixels.high, pixel)};
    double finest = pixel * greater(round(FINEST_SIDE / pixel), 1);
    double side = side_that_fits(minus(bounds.high, bounds.low), finest, pixel);
    if (!lay_out(grid, (axes){raster->origin, direction_at(raster->yaw)}, bounds, side))
        return false;
    double span = round(side / pixel);
    count_pixels(grid, raster, pixels, (size_t)span);
    for (int32_t cell = 0; cell < grid->count; cell++)
        if (grid->queue[cell])
            grid->flags[cell] = CELL_FLOOR | (grid->queue[cell] == span * span ? CELL_OPEN : 0);
    return true;
}

/* Flips the first cell whose centre is past the edge, in each row whose middle it crosses. */
static void flip_crossings(room_grid *grid, segment edge) {
    point a = edge.from, b = edge.to;
    int32_t end = (int32_t)ceil(greater(a.y, b.y) - 0.5);
    for (int32_t row = (int32_t)ceil(lesser(a.y, b.y) - 0.5); row < end; row++) {
        double x = a.x + (b.x - a.x) * (row + 0.5 - a.y) / (b.y - a.y);
        grid->flags[cell_holding(grid, (point){x + 0.5, row})] ^= CELL_FLOOR | CELL_OPEN;
    }
}

static void mark_edge(room_grid *grid, segment edge) {
    cells_mark(grid, edge, CELL_FLOOR, CELL_OPEN);
}

static void draw_edges(room_grid *grid, oarp_shape shape, void (*draw)(room_grid *, segment)) {
    for (const oarp_ring *ring = shape.rings; ring < shape.rings + shape.ring_count; ring++)
        for (size_t i = 0; i < ring->point_count; i++) {
            segment edge = ring_edge(ring, i);
            draw(grid, (segment){scaled(into_axes(grid->frame, edge.from), 1 / grid->side),
                                 scaled(into_axes(grid->frame, edge.to), 1 / grid->side)});
        }
}

static bool sample_shape(room_grid *grid, oarp_shape shape) {
    axes frame = {{0, 0}, {1, 0}};
    box bounds = shape_bounds(shape, frame);
    double step = FINEST_SIDE / 2; /* a polygon's edge blocks every cell that it crosses */
    double finest = step * ceil(shape_perimeter(shape) / MAX_EDGE_CELLS / step);
    double side = side_that_fits(minus(bounds.high, bounds.low), finest, step);
    if (!lay_out(grid, frame, bounds, side)) return false;
    draw_edges(grid, shape, flip_crossings);
    for (int32_t cell = 1; cell < grid->count; cell++) grid->flags[cell] ^= grid->flags[cell - 1];
    draw_edges(grid, shape, mark_edge);
    return true;
}

bool room_grid_open(room_grid *grid, const oarp_floor *floor) {
    if (!(floor->raster.free ? sample_raster(grid, &floor->raster)
                             : sample_shape(grid, floor->shape)))
        return false;
    for (int32_t column = 0; column < grid->columns; column++)
        grid->flags[column] = grid->flags[grid->count - 1 - column] = CELL_RIM;
    for (int32_t first = 0; first < grid->count; first += grid->columns)
        grid->flags[first] = grid->flags[first + grid->columns - 1] = CELL_RIM;
    return true;
}

void room_grid_close(room_grid *grid) {
    free(grid->flags);
    free(grid->room);
    free(grid->queue);
}
