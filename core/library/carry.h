/* The settings that a resumed request takes from the earlier one, where it gives none. */
#ifndef OARP_CORE_CARRY_H
#define OARP_CORE_CARRY_H

#include "core/library/given.h"

/* The machine, the floor to sweep and the keep-outs. It may add zones. */
void carry_settings(oarp_request *request, const oarp_request *earlier);

#endif
