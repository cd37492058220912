/* The samples are binned in the sweep frame: in rows as fine as a sixteenth of a pass wide, and
 * columns half a pass long. Every row offers a lane, whose passes are the stretches that earn more
 * than they cost. Dynamic programming across the rows then picks the best set of lanes, overlaps
 * allowed. */
#include "core/passes/lanes.h"

#include <string.h>

enum {
    FINE_ROWS = 16,
    ROUGH_ROWS = 8,
    /* in a lane; a rebuild's passes are polished anyway */ COLUMNS_PER_TOOL = 2,
    WALL_WEIGHT = 8,
    ROWS_PER_CHECK = 256
};

/* One pass that a lane offers. */
struct piece {
    int32_t from, to; /* columns */
    interval along;
    double cost;
};

/* The lane whose top is at the top of one row. */
struct lane {
    uint32_t pieces_end;
    int32_t unshared_rows; /* rows that no chosen lane below overlaps; 0 if not chosen */
    double best;
};

typedef struct {
    lane_fitter *fitter;
    axes frame; /* its origin is the corner of the bins */
    double row_height, column_width;
    int32_t columns, rows, rows_per_lane;
    double seconds_per_weight;
} bins;

lane_fitter lane_fitter_create(arena *memory, coverage *swept, pose_router *router, prices price) {
    return (lane_fitter){.swept = swept,
                         .router = router,
                         .price = price,

                         .overhead = pass_overhead(&swept->floor->robot),
                         .passes.memory = memory,

                         .sums.memory = memory,
                         .lanes.memory = memory,
                         .pieces.memory = memory,
                         .parts.memory = memory,
                         .workable.memory = memory,
                         .steps.memory = memory};
}

/* Starting from a line that touches the nearest wall below lets the first lane touch it too. */
static double touching_offset(const bins *grid, point from, double length) {
    const floor_model *floor = grid->fitter->swept->floor;
    point up = left_of(grid->frame.axis);
    segment probe = {from, stepped(from, grid->frame.axis, length)};
    if (!floor_clear(floor, probe.from, probe.to)) return 0;
    double leeway = walls_leeway(&floor->contacts, probe, floor_radius(floor), -3 * floor->spacing);
    return dot(minus(from, grid->frame.origin), up) + leeway + TOUCHING / 2 - floor->spacing / 2;
}

static bool lay_bins(bins *grid, const stamp_list *wanted) {
    const coverage *swept = grid->fitter->swept;
    double spacing = swept->floor->spacing, lowest = INFINITY;
    box bounds = empty_box();
    point low_tile = {0, 0};
    for (size_t i = 0; i < wanted->count; i++) {
        const tile *square = wanted->items[i].tile;
        if (!(wanted->items[i].samples & ~tile_swept(square))) continue;
        point centre = into_axes(grid->frame, tile_centre(swept, square));
        bounds = box_with(bounds, centre);
        if (centre.y < lowest && square->open == square->wanted && !~square->open) {
            lowest = centre.y;
            low_tile = tile_centre(swept, square);
        }
    }
    if (bounds.low.x > bounds.high.x) return false;
    /* The margin holds a tile's corners, and a lane that only grazes them. */
    bounds = box_grown(bounds, 0.75 * swept->side);
    bounds.low.y -= spacing;
    bounds.high.y += spacing;
    grid->row_height = spacing / grid->rows_per_lane;
    grid->column_width = spacing / COLUMNS_PER_TOOL;
    double anchor = lowest < INFINITY ? touching_offset(grid, low_tile, spacing / 2) : 0;
    bounds.low.y = anchor + floor((bounds.low.y - anchor) / grid->row_height) * grid->row_height;
    grid->frame.origin = out_of_axes(grid->frame, bounds.low);
    grid->columns = (int32_t)((bounds.high.x - bounds.low.x) / grid->column_width) + 1;
    grid->rows = (int32_t)((bounds.high.y - bounds.low.y) / grid->row_height) + 1;
    return true;
}

/* The summed weights of all bins below and left of each corner. Overflow cancels on subtraction. */
static uint32_t *sums_below(const bins *grid, int32_t row) {
    return grid->fitter->sums.items + (size_t)row * ((size_t)grid->columns + 1);
}

static void fill_bins(bins *grid, const stamp_list *wanted) {
    lane_fitter *fitter = grid->fitter;
    const coverage *swept = fitter->swept;
    size_t count = ((size_t)grid->columns + 1) * ((size_t)grid->rows + 1);
    RESERVE(&fitter->sums, count);
    fitter->sums.count = count;
    memset(fitter->sums.items, 0, count * sizeof(uint32_t));
    grid->seconds_per_weight = fitter->price.all * sample_area(swept) / WALL_WEIGHT;
    uint32_t open_weight =
        (uint32_t)lesser(WALL_WEIGHT * fitter->price.open / fitter->price.all, 1024);
    point scale = {1 / grid->column_width, 1 / grid->row_height}, offsets[TILE_SAMPLES];
    for (int i = 0; i < TILE_SAMPLES; i++) {
        point at = into_axes((axes){.axis = grid->frame.axis}, swept->table->at[i]);
        offsets[i] = (point){at.x * swept->side * scale.x + 1, at.y * swept->side * scale.y + 1};
    }
    for (size_t i = 0; i < wanted->count; i++) {
        const tile *square = wanted->items[i].tile;
        uint64_t samples = wanted->items[i].samples & ~tile_swept(square);
        if (!samples) continue;
        point centre = into_axes(grid->frame, tile_centre(swept, square));
        centre = (point){centre.x * scale.x, centre.y * scale.y};
        for (; samples; samples &= samples - 1) {
            int sample = __builtin_ctzll(samples);
            point at = plus(centre, offsets[sample]);
            sums_below(grid, (int32_t)at.y)[(int32_t)at.x] +=
                WALL_WEIGHT + (uint32_t)(square->open >> sample & 1) * open_weight;
        }
    }
    for (int32_t row = 1; row <= grid->rows; row++) {
        uint32_t *sums = sums_below(grid, row), *below = sums_below(grid, row - 1), left = 0;
        for (int32_t column = 1; column <= grid->columns; column++) {
            left += sums[column];
            sums[column] = left + below[column];
        }
    }
}

static inline double earned(const bins *grid, int32_t top, int32_t rows, int32_t from, int32_t to) {
    const uint32_t *upper = sums_below(grid, top), *lower = sums_below(grid, top - rows);
    return grid->seconds_per_weight * (upper[to] - upper[from] - lower[to] + lower[from]);
}

/* How far the tool sweeps beyond each end of a pass, in the mean of both directions. */
static double half_length(const floor_model *floor) {
    return tool_narrowed(floor->robot.tool, floor->spacing).length / 2;
}

static void add_piece(const bins *grid, interval part, int32_t from, int32_t to) {
    lane_fitter *fitter = grid->fitter;
    const floor_model *floor = fitter->swept->floor;
    double half = half_length(floor), width = grid->column_width;
    interval along = {from * width + half, to * width - half};
    if (along.from < part.from + width / 2) along.from = part.from;
    if (along.to > part.to - width / 2) along.to = part.to;
    double shortest = lesser(floor->spacing / 8, part.to - part.from);
    along.from = lesser(along.from, part.to - shortest);
    along.to = clamp(along.to, along.from + shortest, part.to);
    double cost = fitter->overhead + (along.to - along.from) / floor->robot.max_speed;
    PUSH(&fitter->pieces, (struct piece){from, to, along, cost});
}

/* Finds the best passes on one drivable part of a lane, by a sweep in two states: on a pass, or
 * off. */
static void offer_passes(const bins *grid, int32_t top, interval part) {
    lane_fitter *fitter = grid->fitter;
    const floor_model *floor = fitter->swept->floor;
    enum { STARTS = 1, JUST_ENDED = 2 };
    double half = half_length(floor), step = grid->column_width / floor->robot.max_speed;
    int32_t first = index_within((part.from - half) / grid->column_width + 0.25, grid->columns);
    int32_t end = index_within((part.to + half) / grid->column_width + 0.75, grid->columns);
    double opening = fitter->overhead - 2 * half / floor->robot.max_speed, off = 0, on = -INFINITY;
    if (part.to - part.from < 2 * SHORTEST_LEG ||
        earned(grid, top, grid->rows_per_lane, first, end) < fitter->overhead)
        return;
    uint8_t *steps = fitter->steps.items;
    for (int32_t column = first; column < end; column++) {
        bool starts = off - opening > on;
        on = greater(on, off - opening) +
             earned(grid, top, grid->rows_per_lane, column, column + 1) - step;
        steps[column] = (uint8_t)(starts * STARTS + (on > off) * JUST_ENDED);
        off = greater(off, on);
    }
    for (int32_t to = end; to > first; to--) {
        if (!(steps[to - 1] & JUST_ENDED)) continue;
        int32_t from = to - 1;
        while (!(steps[from] & STARTS)) from--;
        add_piece(grid, part, from, to);
        to = from + 1;
    }
}

static segment on_lane(const bins *grid, int32_t top, interval along) {
    double y = (top - grid->rows_per_lane / 2.0) * grid->row_height;
    return (segment){out_of_axes(grid->frame, (point){along.from, y}),
                     out_of_axes(grid->frame, (point){along.to, y})};
}

static void offer_lane(const bins *grid, int32_t top) {
    lane_fitter *fitter = grid->fitter;
    const floor_model *floor = fitter->swept->floor;
    if (earned(grid, top, grid->rows_per_lane, 0, grid->columns) < fitter->overhead) return;
    int32_t first = 0, end = grid->columns;
    while (earned(grid, top, grid->rows_per_lane, first, first + 1) == 0) first++;
    while (earned(grid, top, grid->rows_per_lane, end - 1, end) == 0) end--;
    interval span = {(first - 1) * grid->column_width, (end + 1) * grid->column_width};
    floor_drivable_parts(floor, on_lane(grid, top, span), &fitter->parts);
    for (size_t i = 0; i < fitter->parts.count; i++) {
        interval part = {span.from + fitter->parts.items[i].from,
                         span.from + fitter->parts.items[i].to};
        if (!floor->has_tool_off) {
            offer_passes(grid, top, part);
            continue;
        }
        floor_workable_parts(floor, on_lane(grid, top, part), &fitter->workable);
        for (size_t k = 0; k < fitter->workable.count; k++)
            offer_passes(grid, top,
                         (interval){part.from + fitter->workable.items[k].from,
                                    part.from + fitter->workable.items[k].to});
    }
}

static double piece_profit(const bins *grid, int32_t top, int32_t rows, const struct piece *pass) {
    return earned(grid, top, rows, pass->from, pass->to) - pass->cost;
}

static void choose_overlap(const bins *grid, int32_t top) {
    const lane_fitter *fitter = grid->fitter;
    struct lane *lane = &fitter->lanes.items[top];
    *lane = (struct lane){(uint32_t)fitter->pieces.count, 0, lane[-1].best};
    for (int32_t rows = grid->rows_per_lane; rows > 0; rows--) {
        double profit = 0;
        for (uint32_t i = lane[-1].pieces_end; i < lane->pieces_end; i++)
            profit += greater(piece_profit(grid, top, rows, &fitter->pieces.items[i]), 0);
        if (profit == 0) return;
        /* Of equal choices the greater overlap wins, which leaves it all to the last lane. */
        if (lane[-rows].best + profit <=
            lane->best + (lane->unshared_rows ? -NEGLIGIBLE : NEGLIGIBLE))
            continue;
        lane->best = lane[-rows].best + profit;
        lane->unshared_rows = rows;
    }
}

/* A wall above seldom falls on a row. A pass with overlap to spare moves up to touch it. */
static segment against_wall(const bins *grid, segment pass) {
    const floor_model *floor = grid->fitter->swept->floor;
    double leeway = walls_leeway(&floor->contacts, pass, floor_radius(floor), grid->row_height);
    if (leeway >= grid->row_height || leeway < TOUCHING) return pass;
    point shift = scaled(left_of(grid->frame.axis), leeway - TOUCHING / 2);
    return (segment){plus(pass.from, shift), plus(pass.to, shift)};
}

static void collect_passes(const bins *grid) {
    lane_fitter *fitter = grid->fitter;
    for (int32_t top = grid->rows; top >= grid->rows_per_lane;) {
        const struct lane *lane = &fitter->lanes.items[top];
        for (uint32_t i = lane[-1].pieces_end; lane->unshared_rows && i < lane->pieces_end; i++) {
            const struct piece *piece = &fitter->pieces.items[i];
            segment pass = on_lane(grid, top, piece->along);
            if (lane->unshared_rows < grid->rows_per_lane) pass = against_wall(grid, pass);
            if (piece_profit(grid, top, lane->unshared_rows, piece) > 0 &&
                trim_pass(fitter->router, &pass, false) != NO_REGION)
                PUSH(&fitter->passes, pass);
        }
        top -= lane->unshared_rows ? lane->unshared_rows : 1;
    }
}

static double choose_lanes(bins *grid, const stamp_list *wanted) {
    lane_fitter *fitter = grid->fitter;
    fitter->passes.count = fitter->pieces.count = fitter->sums.count = 0;
    grid->rows_per_lane = fitter->router->is_rough ? ROUGH_ROWS : FINE_ROWS;
    if (!lay_bins(grid, wanted)) return 0;
    fill_bins(grid, wanted);
    RESERVE(&fitter->lanes, (size_t)grid->rows + 1);
    RESERVE(&fitter->steps, (size_t)grid->columns);
    memset(fitter->lanes.items, 0, grid->rows_per_lane * sizeof *fitter->lanes.items);
    for (int32_t top = grid->rows_per_lane; top <= grid->rows; top++) {
        if (top % ROWS_PER_CHECK == 0) check_cancelled(fitter->passes.memory);
        offer_lane(grid, top);
        choose_overlap(grid, top);
    }
    return fitter->lanes.items[grid->rows].best;
}

double profit_of_lanes(lane_fitter *fitter, const stamp_list *wanted, point direction) {
    return choose_lanes(&(bins){.fitter = fitter, .frame.axis = direction}, wanted);
}

void fit_lanes(lane_fitter *fitter, const stamp_list *wanted, point direction) {
    bins grid = {.fitter = fitter, .frame.axis = direction};
    if (choose_lanes(&grid, wanted) > 0) collect_passes(&grid);
}
