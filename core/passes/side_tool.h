/* Passes are laid where the tool is to go. A robot whose tool is to one side drives beside them. */
#ifndef OARP_CORE_SIDE_TOOL_H
#define OARP_CORE_SIDE_TOOL_H

#include "core/tour/tour.h"

/* Gives each straight pass a direction, unless `options` says that all have one, and moves it to
 * the side that puts the tool on its line. The result may be driven only one way. */
chain_set passes_for_side_tool(arena *memory, pose_router *router, const chain_set *passes,
                               tour_options options);

#endif
