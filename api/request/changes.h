/* How a request differs from the one that it resumes. Both are canonical. */
#ifndef OARP_API_REQUEST_CHANGES_H
#define OARP_API_REQUEST_CHANGES_H

#include "api/map/frame.h"
#include "core/tracks/rescan.h"

/* Why a map is taken for another place, as in "has its walls shifted by 1.3 m from". */
typedef struct {
    char text[80];
} map_difference;

map_difference describe_difference(const floor_change *change);
oarp_facts facts_of_difference(const floor_change *change);

bool warn_of_new_map(const floor_change *change, json_t *warnings, problem *fault);
bool warn_of_dropped_keep_out(const json_t *earlier, const json_t *request, const map_frame *frame,
                              json_t *warnings, problem *fault);

#endif
