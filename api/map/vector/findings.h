/* Tells the owner of a vector map what its labels were taken for. */
#ifndef OARP_API_MAP_VECTOR_FINDINGS_H
#define OARP_API_MAP_VECTOR_FINDINGS_H

#include "api/map/vector/sketch.h"

/* Adds "labels" to the result, and the warnings about them. */
void report_labels(const sketch *drawn, bool work_overlaps);

/* Refuses a map with no work area left, and names the labels that took it away. */
bool refuse_no_work(const sketch *drawn);

#endif
