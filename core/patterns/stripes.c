/* Stripes in one direction, inside the loops of a headland that holds all the turns. */
#include "core/patterns/field.h"

/* A machine that may spin needs one loop, but is quicker and kinder to turf with room to roll. On a
 * narrow floor, the wedges between two loops in its corners would lose more than that gains. */
static double loops_to_roll(const workspace *space) {
    static const double NARROWEST = 4.5; /* spacings: a floor's area over its outline */
    const floor_model *floor = space->floor;
    bool is_narrow = region_area(&floor->target) <
                     NARROWEST * floor->spacing * shape_perimeter(floor->target_outline);
    return is_narrow || space->request->drives_outside
               ? 0
               : ceil(floor->traits.rolling_room / floor->spacing);
}

static size_t prepare(workspace *space, const void **shared) {
    size_t headland = (size_t)greater((double)loops_for_turns(space->floor), 1);
    const sweep_settings *sweep = &space->task->sweep;
    size_t needed = space->request->drives_outside ? 0 : loops_for_turns(space->floor);
    size_t depth = sweep->edge_passes > 0 || sweep->has_no_edges
                       ? sweep->edge_passes
                       : (size_t)greater(greater((double)needed, 1), loops_to_roll(space));
    if (depth < needed)
        add_warning(space->progress.notes, "headland_narrow",
                    FACTS("edge_passes", NULL, {"needed", needed}, {"given", depth}),
                    "the robot needs %zu edge passes to turn on, and has %zu, so its turns cross "
                    "the ends of the stripes; raise edge_passes, or set it to 0",
                    needed, depth);
    field *laid = lay_field(space, depth, headland);
    laid->edge_passes = depth;
    *shared = laid;
    return choose_directions(space, laid);
}

const pattern STRIPES = {prepare, propose_inside_loops, MOVE_LINKS, TOOL_SPARED, false};
