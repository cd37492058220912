#include "core/passes/stripes.h"

#include "core/base/heap.h"
#include "core/floor/scan.h"

/* The shape is scanned in pixels that are this fine. */
enum { PIXELS_PER_PITCH = 16 };

static int by_start(const void *a, const void *b) {
    return ((const pixel_run *)a)->from - ((const pixel_run *)b)->from;
}

/* Joins the runs of one line's rows wherever they all but touch. */
static void add_stripes_of_line(const region *scan, int32_t line, axes frame, run_list *runs,
                                stripe_list *stripes) {
    double pixel = scan->lattice.pixel, y = (line + 0.5) * PIXELS_PER_PITCH * pixel;
    const uint32_t *starts = &scan->starts[(size_t)line * PIXELS_PER_PITCH];
    runs->count = 0;
    for (uint32_t i = starts[0]; i < starts[PIXELS_PER_PITCH]; i++) PUSH(runs, scan->runs.items[i]);
    SORT(runs, by_start);
    for (size_t i = 0; i < runs->count;) {
        pixel_run whole = runs->items[i];
        double pixels = 0;
        for (; i < runs->count && runs->items[i].from < whole.to + PIXELS_PER_PITCH / 2; i++) {
            pixels += runs->items[i].to - runs->items[i].from;
            if (runs->items[i].to > whole.to) whole.to = runs->items[i].to;
        }
        segment side = {out_of_axes(frame, (point){(whole.from - 0.5) * pixel, y}),
                        out_of_axes(frame, (point){(whole.to + 0.5) * pixel, y})};
        PUSH(stripes, (stripe){side, pixels * pixel * pixel});
    }
}

stripe_list stripes_across(arena *memory, oarp_shape shape, stripe_lines lines) {
    stripe_list stripes = {.memory = memory};
    if (shape.ring_count == 0) return stripes;
    arena *scratch = arena_open(memory);
    box bounds = shape_bounds(shape, lines.frame);
    bounds.low.y = (floor(bounds.low.y / lines.pitch + 0.5) - 0.5) * lines.pitch;
    axes frame = {out_of_axes(lines.frame, bounds.low), lines.frame.axis};
    point size = scaled(minus(bounds.high, bounds.low), 1 / lines.pitch);
    int32_t count = (int32_t)size.y + 1;

    segment_list edges = {.memory = scratch};
    add_shape_edges(&edges, shape, frame);
    lattice pixels = {lines.pitch / PIXELS_PER_PITCH, ((int32_t)size.x + 1) * PIXELS_PER_PITCH,
                      count * PIXELS_PER_PITCH};
    region scan = region_inside(scratch, pixels, &edges);
    run_list runs = {.memory = scratch};
    for (int32_t line = 0; line < count; line++)
        add_stripes_of_line(&scan, line, frame, &runs, &stripes);
    arena_close(scratch);
    return stripes;
}

/* How far the tool sweeps its whole width beyond the turning centre, whichever way it drives. */
static double tool_overhang(const floor_model *floor) {
    machine_tool tool = tool_narrowed(floor->robot.tool, floor->spacing);
    return (tool.is_round ? 0 : tool.length / 2) - fabs(tool.offset);
}

/* A stripe that an earlier plan began ends where that plan stopped, even on the inner floor. */
static point end_on_headland(const inner_floor *inner, point end, point outwards, double spacing) {
    enum { FURTHEST = 8 }; /* spacings */
    point gate = gate_ahead(inner, end, outwards);
    return distance(gate, end) < FURTHEST * spacing ? gate : end;
}

stripe_list stripes_fitted(arena *memory, const floor_model *floor, const inner_floor *inner,
                           const stripe_list *stripes) {
    stripe_list fitted = {.memory = memory};
    interval_list parts = {.memory = memory};
    for (const stripe *next = stripes->items; next < stripes->items + stripes->count; next++) {
        check_cancelled(memory);
        point ahead = direction_to(next->line.from, next->line.to), back = scaled(ahead, -1);
        double spare = lesser(tool_overhang(floor),
                              distance(next->line.from, next->line.to) / 2 - floor->spacing / 8);
        segment line = {stepped(next->line.from, ahead, spare),
                        stepped(next->line.to, back, spare)};
        if (inner)
            line = (segment){end_on_headland(inner, line.from, back, floor->spacing),
                             end_on_headland(inner, line.to, ahead, floor->spacing)};
        floor_drivable_parts(floor, line, &parts);
        for (const interval *part = parts.items; part < parts.items + parts.count; part++) {
            double length = part->to - part->from;
            if (length < floor->spacing / 8) continue;
            PUSH(&fitted, (stripe){{stepped(line.from, ahead, part->from),
                                    stepped(line.from, ahead, part->to)},
                                   next->area * length / distance(line.from, line.to)});
        }
    }
    return fitted;
}

/* Each stripe ends at two edges, so the number of stripes is in proportion to this. */
static double breadth_across(const segment_list *edges, point direction) {
    double breadth = 0;
    for (size_t i = 0; i < edges->count; i++)
        breadth += fabs(cross(direction, minus(edges->items[i].to, edges->items[i].from)));
    return breadth;
}

/* The fewest stripes always run along one of the edges. */
point_list stripe_directions(arena *memory, oarp_shape shape, size_t count) {
    enum { EDGES_TRIED = 64 };
    static const double ALIKE = 0.02; /* a sine */
    segment_list edges = {.memory = memory};
    add_shape_edges(&edges, shape, (axes){.axis = {1, 0}});
    heap longest = {.memory = memory}, narrowest = {.memory = memory};
    for (uint32_t i = 0; i < edges.count; i++)
        heap_push(&longest, -distance(edges.items[i].from, edges.items[i].to), i);
    for (int tried = 0; tried < EDGES_TRIED && longest.count > 0; tried++) {
        uint32_t edge = heap_pop(&longest).value;
        heap_push(
            &narrowest,
            breadth_across(&edges, direction_to(edges.items[edge].from, edges.items[edge].to)),
            edge);
    }
    point_list directions = {.memory = memory};
    while (narrowest.count > 0 && directions.count < count) {
        segment edge = edges.items[heap_pop(&narrowest).value];
        point direction = direction_to(edge.from, edge.to);
        bool is_new = true;
        for (size_t i = 0; i < directions.count; i++)
            is_new = is_new && fabs(cross(directions.items[i], direction)) > ALIKE;
        if (is_new) PUSH(&directions, direction);
    }
    return directions;
}
