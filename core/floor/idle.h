/* Where the tool must be off: wherever it would touch a tool_off zone, or work more than one of its
 * widths beyond an area or a zone. */
#ifndef OARP_CORE_IDLE_H
#define OARP_CORE_IDLE_H

#include "core/floor/model.h"
#include "core/machine/route.h"

/* The parts of a line on which the tool is off, with the room to find them in. */
typedef struct {
    interval_list parts; /* in metres from its start; in order, and SHORTEST_PART long and apart */
    interval_list far, away;
} idle_parts;

static inline idle_parts idle_parts_create(arena *memory) {
    return (idle_parts){{.memory = memory}, {.memory = memory}, {.memory = memory}};
}

void find_idle_parts(const floor_model *floor, segment line, idle_parts *idle);

/* Beside an area, only the arc's ends and its middle are tested. */
bool arc_is_workable(const floor_model *floor, const leg_shape *arc);

#endif
