#include "core/coverage/stamps.h"

/* Offsets into the sample table are fixed-point numbers with this many bits of fraction. */
enum { FRACTION_BITS = 24 };
static const double FIXED_STEPS_PER_TILE = (double)OFFSETS_PER_TILE * (1 << FRACTION_BITS);

/* The space between two parallel lines. `low` is the lower line's offset as the tile at column 0,
 * row 0 sees it. */
typedef struct {
    const uint64_t *below;
    int64_t low, width, per_column, per_row;
} band;

/* Opposite directions share one angle of the table, so that the strips of neighbouring passes
 * agree on the line between them. */
static inline band band_about(const sample_table *table, point centre, point direction, int angle,
                              double half) {
    if (angle & SAMPLE_ANGLES) direction = scaled(direction, -1);
    double low = dot(minus(centre, (point){0.5, 0.5}), direction) - half;
    return (band){table->below[angle & (SAMPLE_ANGLES - 1)],
                  (int64_t)(low * FIXED_STEPS_PER_TILE) +
                      ((int64_t)(SAMPLE_OFFSETS / 2 - 1) << FRACTION_BITS),
                  (int64_t)(2 * half * FIXED_STEPS_PER_TILE),
                  (int64_t)(-direction.x * FIXED_STEPS_PER_TILE),
                  (int64_t)(-direction.y * FIXED_STEPS_PER_TILE)};
}

static inline uint64_t samples_below(const uint64_t *below, int64_t offset) {
    int64_t index = offset >> FRACTION_BITS;
    index = index < 0 ? 0 : index;
    return below[index < SAMPLE_OFFSETS ? index : SAMPLE_OFFSETS - 1];
}

static inline uint64_t band_samples(const band *lines, int64_t low) {
    return samples_below(lines->below, low + lines->width) & ~samples_below(lines->below, low);
}

/* Every tile has the same samples. Moving each tile's lines by its own amount, up to the distance
 * between rows of samples, lets a long and thin gap be seen. */
static inline int64_t dither(int32_t column, int32_t row) {
    return ((uint32_t)column * 0x9E3779B9U + (uint32_t)row * 0x6A09E668U) >> (31 - FRACTION_BITS);
}

/* A rectangle is where two bands cross. */
typedef struct {
    band along, across;
    stamp *next;
} stamping;

static inline void stamp_row(const coverage *swept, stamping *work, int32_t row,
                             pixel_run columns) {
    const band *along = &work->along, *across = &work->across;
    int64_t along_low = along->low + row * along->per_row + columns.from * along->per_column;
    int64_t across_low = across->low + row * across->per_row + columns.from * across->per_column;
    for (int32_t column = columns.from; column < columns.to; column++) {
        tile *square = tile_at(swept, (uint32_t)(column - swept->first_column),
                               (uint32_t)(row - swept->first_row));
        int64_t shift = dither(column, row);
        uint64_t samples = square->wanted & band_samples(along, along_low + shift) &
                           band_samples(across, across_low + shift);
        *work->next = (stamp){square, samples};
        work->next += samples != 0;
        along_low += along->per_column;
        across_low += across->per_column;
    }
}

/* All within half.x of a line's ends, and half.y of its sides. */
static void stamp_strip(const coverage *swept, segment leg, point half, stamp_list *stamps) {
    /* A leg must give the same samples when it is driven backwards. */
    if (leg.to.y < leg.from.y || (leg.to.y == leg.from.y && leg.to.x < leg.from.x))
        leg = (segment){leg.to, leg.from};
    point offset = minus(leg.to, leg.from);
    double scale = 1 / swept->side, length = sqrt(dot(offset, offset));
    int angle = (int)(rough_heading(offset) * (SAMPLE_ANGLES / PI) + 0.5);
    point direction = length > 0 ? scaled(offset, 1 / length) : (point){1, 0};
    point centre = scaled(minus(stepped(leg.from, offset, 0.5), swept->origin), scale);
    double width = half.y * scale, reach = length / 2 * scale + half.x * scale;
    double run = fabs(direction.x), rise = direction.y;
    point extent = {reach * run + width * rise, reach * rise + width * run};
    double left = greater(centre.x - extent.x, swept->first_column);
    double right = lesser(centre.x + extent.x, swept->first_column + swept->columns - 0.5);
    double bottom = greater(centre.y - extent.y, swept->first_row);
    double top = lesser(centre.y + extent.y, swept->first_row + swept->rows - 0.5);
    if (left > right || bottom > top) return;

    double per_rise = length / greater(offset.y, NEGLIGIBLE * length + 1e-300),
           slope = direction.x * per_rise;
    double spread = length > 0 ? (width + run / 2) * per_rise : INFINITY;
    RESERVE(stamps,
            stamps->count + (size_t)((top - bottom + 2) * (lesser(2 * spread, right - left) + 2)));
    stamping work = {
        band_about(swept->table, centre, direction, angle, reach),
        band_about(swept->table, centre, left_of(direction), angle + SAMPLE_ANGLES / 2, width),
        stamps->items + stamps->count};
    for (int32_t row = (int32_t)bottom; row <= (int32_t)top; row++) {
        double x = centre.x + slope * (row + 0.5 - centre.y);
        pixel_run columns = {(int32_t)clamp(x - spread, left, right),
                             (int32_t)clamp(x + spread, left, right) + 1};
        stamp_row(swept, &work, row, columns);
    }
    stamps->count = (size_t)(work.next - stamps->items);
}

void stamp_rectangle(const coverage *swept, segment line, double half, stamp_list *stamps) {
    stamp_strip(swept, line, (point){half, half}, stamps);
}

/* What lies between two circles, and within both bands. Lengths are in sides. */
typedef struct {
    point centre;
    interval radii;
    band first, last;
    bool is_whole; /* the bands do not count */
} sector;

/* Four samples at a time. */
typedef float floats __attribute__((vector_size(16), aligned(4)));
typedef int32_t masks __attribute__((vector_size(16)));

/* The samples of a tile, whose centre lies at `middle` from the circles', that are between them. */
static uint64_t samples_in_ring(const sample_table *table, point middle, interval radii) {
    static const double CORNER = 0.71;
    double squared = dot(middle, middle), gap = sqrt(squared);
    if (gap - CORNER > radii.to || gap + CORNER < radii.from) return 0;
    if (gap + CORNER < radii.to && (gap - CORNER > radii.from || radii.from <= 0))
        return ~(uint64_t)0;
    float x = (float)(2 * middle.x), y = (float)(2 * middle.y);
    float low = (float)(radii.from * radii.from - squared),
          high = (float)(radii.to * radii.to - squared);
    uint64_t samples = 0;
    for (int first = 0; first < TILE_SAMPLES; first += 16) {
        masks found = {0}, bits = {1, 2, 4, 8};
        for (int i = first; i < first + 16; i += 4, bits <<= 4) {
            floats further = *(const floats *)&table->squares[i] +
                             x * *(const floats *)&table->xs[i] +
                             y * *(const floats *)&table->ys[i];
            found |= bits & (further >= low) & (further <= high);
        }
        samples |= (uint64_t)(found[0] | found[1] | found[2] | found[3]) << first;
    }
    return samples;
}

static inline uint64_t band_at(const band *lines, int32_t column, int32_t row) {
    return band_samples(lines, lines->low + row * lines->per_row + column * lines->per_column +
                                   dither(column, row));
}

static void stamp_sector(const coverage *swept, const sector *wedge, box bounds,
                         stamp_list *stamps) {
    double left = greater(bounds.low.x, swept->first_column),
           bottom = greater(bounds.low.y, swept->first_row);
    double right = lesser(bounds.high.x, swept->first_column + swept->columns - 0.5);
    double top = lesser(bounds.high.y, swept->first_row + swept->rows - 0.5);
    if (left > right || bottom > top) return;
    for (int32_t row = (int32_t)bottom; row <= (int32_t)top; row++) {
        for (int32_t column = (int32_t)left; column <= (int32_t)right; column++) {
            tile *under = tile_at(swept, (uint32_t)(column - swept->first_column),
                                  (uint32_t)(row - swept->first_row));
            uint64_t samples = under->wanted;
            if (samples && !wedge->is_whole)
                samples &= band_at(&wedge->first, column, row) & band_at(&wedge->last, column, row);
            if (samples)
                samples &= samples_in_ring(swept->table,
                                           minus((point){column + 0.5, row + 0.5}, wedge->centre),
                                           wedge->radii);
            if (samples) PUSH(stamps, (stamp){under, samples});
        }
    }
}

static point in_sides(const coverage *swept, point at) {
    return scaled(minus(at, swept->origin), 1 / swept->side);
}

static void stamp_disc(const coverage *swept, point centre, double radius, stamp_list *stamps) {
    sector disc = {in_sides(swept, centre), {0, radius / swept->side}, .is_whole = true};
    stamp_sector(swept, &disc, box_grown((box){disc.centre, disc.centre}, disc.radii.to), stamps);
}

/* All that is to the left of a line, or with a negative depth to its right, and no deeper. */
static band band_beside(const sample_table *table, segment line, double depth) {
    point normal = left_of(direction_to(line.from, line.to));
    int angle = (int)(rough_heading(normal) * (SAMPLE_ANGLES / PI) + 2 * SAMPLE_ANGLES + 0.5);
    return band_about(table, stepped(line.from, normal, depth / 2), normal, angle,
                      fabs(depth) / 2 + 1.0 / OFFSETS_PER_TILE);
}

/* What a blade passes over on an arc of at most a quarter turn. */
static void stamp_blade(const coverage *swept, const leg_shape *arc, segment blade,
                        stamp_list *stamps) {
    axes ends[2] = {{arc->from, arc->facing}, {arc->to, arc->last_facing}};
    segment lines[2];
    box bounds = empty_box();
    for (int end = 0; end < 2; end++) {
        lines[end] = (segment){in_sides(swept, out_of_axes(ends[end], blade.from)),
                               in_sides(swept, out_of_axes(ends[end], blade.to))};
        bounds = box_with(box_with(bounds, lines[end].from), lines[end].to);
    }
    point centre = in_sides(swept, arc->centre);
    interval radii = {distance(centre, lines[0].from), distance(centre, lines[0].to)};
    bounds = box_grown(bounds, radii.to * arc->turn * arc->turn / 8);
    double depth = copysign(distance(bounds.low, bounds.high) + 2, arc->turn);
    sector wedge = {centre, radii, band_beside(swept->table, lines[0], depth),
                    band_beside(swept->table, lines[1], -depth), false};
    stamp_sector(swept, &wedge, bounds, stamps);
}

static void stamp_tool_on_line(const coverage *swept, segment leg, point facing,
                               const machine_tool *tool, stamp_list *stamps) {
    segment path = {tool_middle(tool, leg.from, facing), tool_middle(tool, leg.to, facing)};
    double half = tool->width / 2 + WAYPOINT_STEP;
    if (!tool->is_round) {
        /* A line of no length has no direction of its own. */
        if (same_point(leg.from, leg.to)) path.to = stepped(path.to, facing, TOUCHING);
        stamp_strip(swept, path, (point){tool->length / 2 + WAYPOINT_STEP, half}, stamps);
        return;
    }
    size_t first = stamps->count;
    stamp_disc(swept, path.from, half, stamps);
    if (same_point(leg.from, leg.to)) return;
    stamp_strip(swept, path, (point){0, half}, stamps);
    stamp_disc(swept, path.to, half, stamps);
    stamps_merge(stamps, first);
}

static void stamp_tool_on_arc(const coverage *swept, const leg_shape *arc, const machine_tool *tool,
                              stamp_list *stamps) {
    /* Pieces keep a long arc's boxes small, and the slanted blade of a trailed tool true. */
    static const double LONGEST_PIECE = 4; /* tools */
    double widest = fabs(tool->offset) > tool->width / 2 ? PI / 4 : 0.6 * PI;
    int pieces =
        (int)greater(fabs(arc->turn) / widest, arc->length / (LONGEST_PIECE * tool->width)) + 1;
    tool_blades blades = blades_on_curve(tool, 1 / arc->curvature);
    size_t first = stamps->count;
    for (int i = 0; i < pieces; i++) {
        leg_shape piece =
            pieces > 1 ? shape_part(arc, (double)i / pieces, (i + 1.0) / pieces) : *arc;
        for (size_t k = 0; k < blades.count; k++)
            stamp_blade(swept, &piece, blades.lines[k], stamps);
    }
    if (tool->length > (swept->is_rough ? tool->width / 2 : 0)) {
        stamp_tool_on_line(swept, (segment){arc->from, arc->from}, arc->facing, tool, stamps);
        stamp_tool_on_line(swept, (segment){arc->to, arc->to}, arc->last_facing, tool, stamps);
    }
    stamps_merge(stamps, first);
}

static void stamp_sweep(const coverage *swept, const leg_shape *shape, const machine_tool *tool,
                        stamp_list *stamps) {
    if (shape->turn != 0)
        stamp_tool_on_arc(swept, shape, tool, stamps);
    else
        stamp_tool_on_line(swept, (segment){shape->from, shape->to}, shape->facing, tool, stamps);
}

static inline void stamp_line(const coverage *swept, segment leg, double tool_width,
                              stamp_list *stamps) {

    machine_tool tool = tool_narrowed(swept->floor->robot.tool, tool_width);
    stamp_tool_on_line(swept, leg, direction_to(leg.from, leg.to), &tool, stamps);
}

/* A leg with both ends in the area may leave it on the way, but then sweeps next to nothing. */
static bool surely_works(const floor_model *floor, segment leg) {
    return !floor->has_tool_off && (!floor->has_area || (tool_is_centred(&floor->robot.tool) &&
                                                         region_holds(&floor->area, leg.from) &&
                                                         region_holds(&floor->area, leg.to)));
}

void stamp_leg(coverage *swept, segment leg, double tool_width, stamp_list *stamps) {
    if (surely_works(swept->floor, leg)) {
        stamp_line(swept, leg, tool_width, stamps);
        return;
    }
    /* A leg must give the same samples when it is driven backwards. */
    if (leg.to.y < leg.from.y && tool_is_centred(&swept->floor->robot.tool))
        leg = (segment){leg.to, leg.from};
    find_idle_parts(swept->floor, leg, &swept->idle);
    point direction = direction_to(leg.from, leg.to);
    double length = distance(leg.from, leg.to), from = 0;
    PUSH(&swept->idle.parts, (interval){length, length});
    for (size_t i = 0; i < swept->idle.parts.count; from = swept->idle.parts.items[i++].to) {
        double to = swept->idle.parts.items[i].from;
        if (to > from)
            stamp_line(
                swept,
                (segment){stepped(leg.from, direction, from), stepped(leg.from, direction, to)},
                tool_width, stamps);
    }
}

void stamp_shape(coverage *swept, const leg_shape *shape, double tool_width, stamp_list *stamps) {
    if (shape->reverse) return;
    if (shape->turn == 0) {
        stamp_leg(swept, (segment){shape->from, shape->to}, tool_width, stamps);
    } else if (arc_is_workable(swept->floor, shape)) {
        machine_tool tool = tool_narrowed(swept->floor->robot.tool, tool_width);
        stamp_tool_on_arc(swept, shape, &tool, stamps);
    }
}

leg_shape swept_shape(const floor_model *floor, const swept_leg *leg) {
    return shape_between(into_axes(floor->frame, leg->from), into_axes(floor->frame, leg->to),
                         leg->curvature, false);
}

coverage coverage_of_rest(arena *memory, const floor_model *floor, const sample_table *table,
                          const resumed_work *earlier, double side, double shift) {
    coverage swept = coverage_create(memory, floor, table, side, shift);
    arena *scratch = arena_open(memory);
    stamp_list stamps = {.memory = scratch};
    for (size_t i = 0; i < earlier->swept_count; i++) {
        leg_shape shape = swept_shape(floor, &earlier->swept[i]);
        stamps.count = 0;
        stamp_sweep(&swept, &shape, &earlier->swept[i].tool, &stamps);
        for (size_t k = 0; k < stamps.count; k++)
            stamps.items[k].tile->wanted &= ~stamps.items[k].samples;
    }
    arena_close(scratch);
    return swept;
}
