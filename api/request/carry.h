/* The fields that a resumed request takes from the earlier one, which is canonical. A field that
 * is left out stays, and one that is null is cleared. Keep-outs stay in either case. */
#ifndef OARP_API_REQUEST_CARRY_H
#define OARP_API_REQUEST_CARRY_H

#include "api/request/fields.h"

/* A copy of `given` whose `robot`, if its tool is as wide as before, has the earlier body, tool and
 * steering. NULL if out of memory. */
json_t *carry_machine(const json_t *given, const json_t *earlier);

/* These change the canonical request. They set `*carried` to the name of a field that they fill. */

/* `area` and `zones`, if the request names neither. */
bool carry_work_areas(const fields *request, const json_t *earlier, const char **carried);

/* Adds the earlier `keep_out` and `tool_off` to the request's. */
bool carry_keep_outs(const fields *request, const json_t *earlier, const char **carried);

/* Any other field. */
bool carry_field(const fields *request, const json_t *earlier, const char *name);

#endif
