#include "core/patterns/layout.h"

layout *layout_create(arena *memory, point direction, size_t edge_passes) {
    return arena_copy(memory, &(layout){{.memory = memory}, 0, direction, edge_passes}, 1,
                      sizeof(layout));
}

/* The frame's origin is the centre of its first cell. */
static void add_rank(layout *laid, const floor_model *floor, axes frame, double length,
                     bool is_horizontal) {
    double near = -floor->spacing / 2, far = near + length;
    plan_rank drawn = {{{near, near}, {far, near}, {far, -near}, {near, -near}}, is_horizontal};
    for (int i = 0; i < 4; i++)
        drawn.corners[i] = out_of_axes(floor->frame, out_of_axes(frame, drawn.corners[i]));
    PUSH(&laid->ranks, drawn);
    laid->cell_count += (size_t)lround(length / floor->spacing);
}

layout *layout_of_partitions(arena *memory, const floor_model *floor, const partition_list *cuts,
                             size_t edge_passes) {
    layout *laid = layout_create(memory, cuts->items->grid.frame.axis, edge_passes);
    for (const partition *cut = cuts->items; cut < cuts->items + cuts->count; cut++)
        for (const rank *run = cut->ranks.items; run < cut->ranks.items + cut->ranks.count; run++)
            add_rank(laid, floor,
                     (axes){cell_centre(&cut->grid, run->first), rank_direction(cut, run)},
                     run->length * cut->grid.side, run->axis == HORIZONTAL);
    return laid;
}

void layout_add_stripe(layout *laid, const floor_model *floor, segment line) {
    add_rank(laid, floor, (axes){line.from, direction_to(line.from, line.to)},
             distance(line.from, line.to) + floor->spacing, true);
}

void layout_add_part(layout *whole, const layout *part) {
    if (whole->ranks.count == 0) whole->direction = part->direction;
    for (size_t i = 0; i < part->ranks.count; i++) PUSH(&whole->ranks, part->ranks.items[i]);
    whole->cell_count += part->cell_count;
    if (part->edge_passes > whole->edge_passes) whole->edge_passes = part->edge_passes;
}
