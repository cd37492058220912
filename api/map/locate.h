/* Adds longitude and latitude to the place of an error or a warning, if its map is on Earth. */
#ifndef OARP_API_MAP_LOCATE_H
#define OARP_API_MAP_LOCATE_H

#include "api/map/frame.h"

/* A detail that names its place by x and y is given the degrees too. A map's own warnings name
 * theirs as the file does, and need none. */
typedef enum { DETAIL_UNCHANGED, DETAIL_WITH_DEGREES } detail_wording;

bool locate_warnings(json_t *warnings, const map_frame *frame, detail_wording wording,
                     problem *fault);

/* Words the detail with degrees. */
void locate_problem(problem *fault, const map_frame *frame);

/* The "at" of a warning, or of anything else with "x" and "y". */
oarp_point place_from_json(const json_t *at);

#endif
