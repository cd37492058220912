/* The fields of `robot` that describe its body, its tool and how it turns. */
#ifndef OARP_API_REQUEST_MACHINE_H
#define OARP_API_REQUEST_MACHINE_H

#include "api/request/fields.h"
#include "core/machine/machine.h"

/* Needs the canonical `tool_width`. */
bool check_machine(const fields *robot);

/* Returns how many there are, or 0 if it is no list of pairs, or has over MOST_BODY_CORNERS. */
size_t footprint_corners(const json_t *list, point *corners);

/* Of a canonical request, which may be from a release that had none of these fields. */
machine request_machine(const json_t *request);

#endif
