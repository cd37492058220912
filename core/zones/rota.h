/* Which robot sweeps which zones, and in what order. */
#ifndef OARP_CORE_ROTA_H
#define OARP_CORE_ROTA_H

#include "core/zones/survey.h"

/* For each robot, its zones as indices into the survey. A zone is in the lists of several only if
 * it is too large for one, or lies on floors that no way joins. */
index_list *draw_up_rota(arena *memory, const workspace *job, const zone_survey *zones);

#endif
