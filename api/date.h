/* Dates as clients write them. */
#ifndef OARP_API_DATE_H
#define OARP_API_DATE_H

#include <stdint.h>

#include "api/buffer.h"

/* RFC 3339, to milliseconds since 1970. A date alone is its midnight, and with no offset the time
 * is UTC. */
bool date_read(span text, int64_t *unix_ms);

#endif
