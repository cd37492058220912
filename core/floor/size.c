#include "core/floor/size.h"

/* A floor is vast if it has more cells than the first figure, and than the second for each along
 * its outline. Its mean pass is then over a hundred tools long. */
enum { FEWEST_VAST_CELLS = 200000, VAST_CELLS_PER_EDGE_CELL = 50 };

/* The cells that count towards the limit: fewer on a vast floor, which is never cut into them. */
static double cells_counted(double area, double perimeter, double spacing) {
    return lesser(area / (spacing * spacing),
                  greater(FEWEST_VAST_CELLS, VAST_CELLS_PER_EDGE_CELL * perimeter / spacing));
}

double floor_tile_side(const floor_model *floor) {
    double area = region_area(&floor->target);
    double cells = cells_counted(area, shape_perimeter(floor->target_outline), floor->spacing);
    return cells < area / (floor->spacing * floor->spacing) ? sqrt(area / FEWEST_VAST_CELLS)
                                                            : floor->spacing;
}

void check_floor_size(arena *memory, double area, oarp_shape outline, double spacing,
                      plan_method method) {
    double cells =
        cells_counted(area, method == METHOD_OARP ? INFINITY : shape_perimeter(outline), spacing);
    size_t limit = memory->ledger->host->max_cells;
    if (limit && cells > (double)limit)
        fail(memory, OARP_TOO_LARGE,
             FACTS("robot.tool_width", NULL, {"cells", cells}, {"limit", limit}),
             "%.0f square metres of floor swept in passes %g m apart need %.0f cells; the limit is "
             "%zu. Check that robot.tool_width is in metres, or plan a smaller map",
             area, spacing, cells, limit);
}
