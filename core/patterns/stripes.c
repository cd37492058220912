/* Stripes in one direction, inside the loops of a headland that holds all the turns. */
#include "core/patterns/field.h"

static size_t prepare(workspace *space, const void **shared) {
    size_t headland = (size_t)greater((double)loops_for_turns(space->floor), 1);
    size_t needed = space->request->drives_outside ? 1 : headland;
    size_t depth = space->task->sweep.edge_passes ? space->task->sweep.edge_passes : needed;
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
