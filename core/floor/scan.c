#include "core/floor/scan.h"

#include "core/machine/leg.h"

#include "core/base/buckets.h"

region region_of_raster(arena *memory, const oarp_raster *raster) {
    lattice pixels = {raster->resolution, (int32_t)raster->columns + 2, (int32_t)raster->rows + 2};
    region set = region_empty(memory, pixels);
    size_t words = (raster->columns + 63) / 64;
    for (int32_t row = 1; row < pixels.rows - 1; row++) {
        const uint64_t *bits = raster->free + (size_t)(row - 1) * words;
        uint64_t carry = 0;
        int32_t from = 0;
        for (size_t word = 0; word <= words; word++) {
            uint64_t here = word < words ? bits[word] : 0;
            for (uint64_t changes = here ^ (here << 1 | carry); changes; changes &= changes - 1) {
                int bit = __builtin_ctzll(changes);
                int32_t column = (int32_t)word * 64 + bit + 1;
                if (here >> bit & 1)
                    from = column;
                else
                    region_add_run(&set, row, (pixel_run){from, column});
            }
            carry = here >> 63;
        }
        region_end_row(&set, row);
    }
    region_end_row(&set, pixels.rows - 1);
    return set;
}

/* The first of `count` pixels whose centre is at or past `position`, or else `count`. The position
 * is in pixels from the first centre. */
static inline int32_t first_from(double position, int32_t count) {
    double index = clamp(position, 0, count);
    return (int32_t)index + ((int32_t)index < index);
}

static inline pixel_run pixels_within(interval part, int32_t count) {
    return (pixel_run){first_from(part.from, count), first_from(part.to, count)};
}

/* In pixels from the first centre, and running upwards. */
static segment on_lattice(lattice pixels, segment line) {
    point a = {line.from.x / pixels.pixel - 0.5, line.from.y / pixels.pixel - 0.5};
    point b = {line.to.x / pixels.pixel - 0.5, line.to.y / pixels.pixel - 0.5};
    return a.y <= b.y ? (segment){a, b} : (segment){b, a};
}

static double slope_of(segment line) {
    return (line.to.x - line.from.x) / greater(line.to.y - line.from.y, 1e-300);
}

/* Where a figure crosses the row in hand. */
typedef struct {
    pixel_run run;
    uint32_t figure;
    int32_t end_row;
} crossing;

/* Goes up the rows, and holds the figures that cross each. */
typedef struct {
    const pixel_run *rows; /* of each figure */
    pixel_run span;        /* of all their rows */
    buckets arrivals;      /* by the row within that */
    LIST(crossing) crossings;
} scanner;

static scanner scanner_create(arena *memory, lattice pixels, const pixel_run *rows, size_t count) {
    pixel_run span = {pixels.rows, 0};
    for (size_t i = 0; i < count; i++) {
        if (rows[i].from < span.from) span.from = rows[i].from;
        if (rows[i].to > span.to) span.to = rows[i].to;
    }
    if (span.to < span.from) span.to = span.from;
    uint32_t *firsts = NEW(memory, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        firsts[i] = (uint32_t)((rows[i].from < rows[i].to ? rows[i].from : span.to) - span.from);
    return (scanner){rows,
                     span,
                     buckets_fill(memory, firsts, count, (size_t)(span.to - span.from) + 1),
                     {.memory = memory}};
}

static void enter_row(scanner *scan, int32_t row) {
    crossing *crossings = scan->crossings.items;
    size_t kept = 0;
    for (size_t i = 0; i < scan->crossings.count; i++)
        if (crossings[i].end_row > row) crossings[kept++] = crossings[i];
    scan->crossings.count = kept;
    const uint32_t *starts = &scan->arrivals.starts[row - scan->span.from];
    for (uint32_t i = starts[0]; i < starts[1]; i++) {
        uint32_t figure = scan->arrivals.members[i];
        PUSH(&scan->crossings, (crossing){.figure = figure, .end_row = scan->rows[figure].to});
    }
}

static int by_start(const void *a, const void *b) {
    int32_t first = ((const crossing *)a)->run.from, second = ((const crossing *)b)->run.from;
    return (first > second) - (first < second);
}

/* The order seldom changes from one row to the next, which suits an insertion sort. */
static void sort_crossings(scanner *scan) {
    enum { MOST_MOVES_EACH = 16 };
    crossing *items = scan->crossings.items;
    size_t count = scan->crossings.count, moves = 0;
    for (size_t i = 1; i < count && moves <= MOST_MOVES_EACH * count; i++) {
        if (items[i - 1].run.from <= items[i].run.from) continue;
        crossing moved = items[i];
        size_t place = i;
        for (; place > 0 && items[place - 1].run.from > moved.run.from; place--, moves++)
            items[place] = items[place - 1];
        items[place] = moved;
    }
    if (moves > MOST_MOVES_EACH * count) SORT(&scan->crossings, by_start);
}

static void add_crossings(scanner *scan, region *set, int32_t row) {
    sort_crossings(scan);
    for (size_t i = 0; i < scan->crossings.count; i++)
        region_add_run(set, row, scan->crossings.items[i].run);
    region_end_row(set, row);
}

/* With `is_union`, the edges have the inside on their left, and a pixel belongs if they wind round
 * it. */
static region scan_edges(arena *memory, lattice pixels, const segment_list *edges, bool is_union) {
    region set = region_empty(memory, pixels);
    arena *scratch = arena_open(memory);
    segment *lines = NEW(scratch, segment, edges->count);
    pixel_run *rows = NEW(scratch, pixel_run, edges->count);
    int *senses = NEW(scratch, int, edges->count);
    for (size_t i = 0; i < edges->count; i++) {
        senses[i] = edges->items[i].to.y < edges->items[i].from.y ? 1 : -1;
        lines[i] = on_lattice(pixels, edges->items[i]);
        rows[i] = pixels_within((interval){lines[i].from.y, lines[i].to.y}, pixels.rows);
    }
    scanner scan = scanner_create(scratch, pixels, rows, edges->count);
    for (int32_t row = scan.span.from; row < scan.span.to; row++) {
        enter_row(&scan, row);
        crossing *crossings = scan.crossings.items;
        for (size_t i = 0; i < scan.crossings.count; i++) {
            segment line = lines[crossings[i].figure];
            crossings[i].run.from =
                first_from(line.from.x + slope_of(line) * (row - line.from.y), pixels.columns);
        }
        sort_crossings(&scan);
        int winding = 0;
        for (size_t i = 0; i + 1 < scan.crossings.count; i++) {
            winding = is_union ? winding + senses[crossings[i].figure] : !winding;
            if (winding > 0)
                region_add_run(&set, row,
                               (pixel_run){crossings[i].run.from, crossings[i + 1].run.from});
        }
        region_end_row(&set, row);
    }
    region_end_rest(&set, scan.span.to);
    arena_close(scratch);
    return set;
}

region region_inside(arena *memory, lattice pixels, const segment_list *edges) {
    return scan_edges(memory, pixels, edges, false);
}

region region_of_box(arena *memory, lattice pixels, box bounds) {
    region set = region_empty(memory, pixels);
    segment diagonal = on_lattice(pixels, (segment){bounds.low, bounds.high});
    pixel_run rows = pixels_within((interval){diagonal.from.y, diagonal.to.y}, pixels.rows);
    pixel_run columns = pixels_within((interval){diagonal.from.x, diagonal.to.x}, pixels.columns);
    for (int32_t row = rows.from; row < rows.to; row++) {
        region_add_run(&set, row, columns);
        region_end_row(&set, row);
    }
    region_end_rest(&set, rows.to);
    return set;
}

region region_of_shape(arena *memory, lattice pixels, oarp_shape shape, axes frame) {
    segment_list edges = {.memory = memory};
    for (const oarp_ring *ring = shape.rings; ring < shape.rings + shape.ring_count; ring++) {
        size_t first = edges.count;
        double area = 0;
        add_shape_edges(&edges, (oarp_shape){ring, 1}, frame);
        for (size_t i = first; i < edges.count; i++)
            area += cross(minus(edges.items[i].from, edges.items[first].from),
                          minus(edges.items[i].to, edges.items[first].from));
        for (size_t i = first; (area < 0) != ring->hole && i < edges.count; i++)
            edges.items[i] = (segment){edges.items[i].to, edges.items[i].from};
    }
    return scan_edges(memory, pixels, &edges, true);
}

typedef struct {
    segment line;
    point normal; /* from the line to its right side */
    double slope;
} capsule;

/* The x of a capsule's right (1) or left (-1) side, at a height that it spans. */
static inline double capsule_side(const capsule *figure, double radius, double side, double y) {
    double on_line = y - side * figure->normal.y;
    if (on_line > figure->line.from.y && on_line < figure->line.to.y)
        return figure->line.from.x + side * figure->normal.x +
               figure->slope * (on_line - figure->line.from.y);
    point centre = on_line < figure->line.to.y ? figure->line.from : figure->line.to;
    return centre.x + side * sqrt(greater(radius * radius - (y - centre.y) * (y - centre.y), 0));
}

region region_of_capsules(arena *memory, lattice pixels, const segment_list *lines, double radius) {
    region set = region_empty(memory, pixels);
    arena *scratch = arena_open(memory);
    capsule *capsules = NEW(scratch, capsule, lines->count);
    pixel_run *rows = NEW(scratch, pixel_run, lines->count);
    radius /= pixels.pixel;
    for (size_t i = 0; i < lines->count; i++) {
        segment line = on_lattice(pixels, lines->items[i]);
        point normal = scaled(left_of(direction_to(line.from, line.to)), -radius);
        capsules[i] = (capsule){line, normal, slope_of(line)};
        rows[i] = pixels_within((interval){line.from.y - radius, line.to.y + radius}, pixels.rows);
    }
    scanner scan = scanner_create(scratch, pixels, rows, lines->count);
    for (int32_t row = scan.span.from; row < scan.span.to; row++) {
        enter_row(&scan, row);
        for (size_t i = 0; i < scan.crossings.count; i++) {
            const capsule *figure = &capsules[scan.crossings.items[i].figure];
            interval cut = {capsule_side(figure, radius, -1, row),
                            capsule_side(figure, radius, 1, row)};
            scan.crossings.items[i].run = pixels_within(cut, pixels.columns);
        }
        add_crossings(&scan, &set, row);
    }
    region_end_rest(&set, scan.span.to);
    arena_close(scratch);
    return set;
}

/* The x for which low <= offset + slope * x <= high. */
static interval solutions(double offset, double slope, double low, double high) {
    if (fabs(slope) < NEGLIGIBLE)
        return offset >= low && offset <= high ? (interval){-INFINITY, INFINITY} : empty_interval();
    double first = (low - offset) / slope, second = (high - offset) / slope;
    return (interval){lesser(first, second), greater(first, second)};
}

/* In pixels: all within `along` of a line's ends, and `across` of its sides. With a round tool, the
 * ends are round. */
typedef struct {
    axes frame;
    double length, along, across;
    bool is_round;
} strip;

typedef LIST(strip) strip_list;

static interval strip_at(const strip *swept, double y) {
    point axis = swept->frame.axis, origin = minus(swept->frame.origin, (point){0, y});
    if (swept->is_round)
        return axis_within_capsule((segment){origin, stepped(origin, axis, swept->length)},
                                   swept->across);
    point start = into_axes(swept->frame, (point){0, y});
    interval along = solutions(start.x, axis.x, -swept->along, swept->length + swept->along);
    interval across = solutions(start.y, -axis.y, -swept->across, swept->across);
    return (interval){greater(along.from, across.from), lesser(along.to, across.to)};
}

/* A short part of an arc is drawn as a line, lengthened to what the tool's outer end travels. */
static void add_strip(strip_list *strips, lattice pixels, const leg_shape *shape,
                      const machine_tool *tool) {
    segment path = {tool_middle(tool, shape->from, shape->facing),
                    tool_middle(tool, shape->to, shape->last_facing)};
    point axis =
        tool->is_round ? direction_to(path.from, path.to) : direction_to(shape->from, shape->to);
    point middle = scaled(between(path.from, path.to, 0.5), 1 / pixels.pixel);
    double length = fabs(dot(minus(path.to, path.from), axis)) / pixels.pixel;
    double along = tool->length / 2 + tool->width * fabs(shape->turn) / 4 + WAYPOINT_STEP;
    axes frame = {stepped(minus(middle, (point){0.5, 0.5}), axis, -length / 2), axis};
    PUSH(strips, (strip){frame, length, along / pixels.pixel,
                         (tool->width / 2 + WAYPOINT_STEP) / pixels.pixel, tool->is_round});
}

static strip_list strips_of(arena *memory, lattice pixels, const swept_leg *legs, size_t count) {
    static const double STEP = 4 * PI / 180;
    strip_list strips = {.memory = memory};
    for (size_t i = 0; i < count; i++) {
        leg_shape whole = shape_between(legs[i].from, legs[i].to, legs[i].curvature, false);
        int steps = (int)(fabs(whole.turn) / STEP) + 1;
        for (int step = 0; step < steps; step++) {
            leg_shape part = shape_part(&whole, (double)step / steps, (step + 1.0) / steps);
            add_strip(&strips, pixels, &part, &legs[i].tool);
        }
    }
    return strips;
}

region region_of_strips(arena *memory, lattice pixels, const swept_leg *legs, size_t count) {
    region set = region_empty(memory, pixels);
    arena *scratch = arena_open(memory);
    strip_list strips = strips_of(scratch, pixels, legs, count);
    pixel_run *rows = NEW(scratch, pixel_run, strips.count);
    for (size_t i = 0; i < strips.count; i++) {
        const strip *swept = &strips.items[i];
        point axis = swept->frame.axis;
        double rise =
            (swept->length / 2 + swept->along) * fabs(axis.y) + swept->across * fabs(axis.x);
        double middle = swept->frame.origin.y + axis.y * swept->length / 2;
        rows[i] = pixels_within((interval){middle - rise, middle + rise}, pixels.rows);
    }
    scanner scan = scanner_create(scratch, pixels, rows, strips.count);
    for (int32_t row = scan.span.from; row < scan.span.to; row++) {
        enter_row(&scan, row);
        for (size_t i = 0; i < scan.crossings.count; i++) {
            crossing *hit = &scan.crossings.items[i];
            hit->run = pixels_within(strip_at(&strips.items[hit->figure], row), pixels.columns);
        }
        add_crossings(&scan, &set, row);
    }
    region_end_rest(&set, scan.span.to);
    arena_close(scratch);
    return set;
}

void add_shape_edges(segment_list *edges, oarp_shape shape, axes frame) {
    for (size_t r = 0; r < shape.ring_count; r++) {
        for (size_t i = 0; i < shape.rings[r].point_count; i++) {
            segment edge = ring_edge(&shape.rings[r], i);
            PUSH(edges, (segment){into_axes(frame, edge.from), into_axes(frame, edge.to)});
        }
    }
}
