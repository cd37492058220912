/* Between a request's JSON and the library's oarp_request, in both directions, by the table of
 * fields. The oarp_request borrows from the JSON. */
#ifndef OARP_API_REQUEST_HANDOVER_H
#define OARP_API_REQUEST_HANDOVER_H

#include "api/request/places.h"
#include "core/library/defaults.h"

/* `json` is what read_request_fields gave. Its shapes are set, but left empty: only planning needs
 * them. NULL, with the fault, on failure. Release with oarp_request_free. */
oarp_request *hand_over_read(const json_t *json, problem *fault);

/* The same for a canonical request of any release. With a frame, it has its shapes. */
oarp_request *hand_over_stored(const json_t *json, const map_frame *frame, problem *fault);

/* Of a canonical request. It fails as the core does. */
machine request_machine(arena *memory, const json_t *json);

/* `json` is a canonical point. */
void hand_over_place(oarp_request *part, oarp_place place, const json_t *json);

/* Makes the JSON that was handed over canonical: it gets each value that the library has taken from
 * a default, from the request for its fleet, or from a resumed job. */
bool write_back(const oarp_request *request, json_t *json, problem *fault);

#endif
