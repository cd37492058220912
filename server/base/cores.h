/* How many processor cores this process may keep busy. */
#ifndef OARP_SERVER_BASE_CORES_H
#define OARP_SERVER_BASE_CORES_H

#include <stddef.h>

/* Those that the affinity mask and the quotas of its control groups allow. */
size_t usable_cores(void);

#endif
