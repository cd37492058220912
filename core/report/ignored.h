/* Warns of the options of a request that changed nothing. */
#ifndef OARP_CORE_IGNORED_H
#define OARP_CORE_IGNORED_H

#include "core/base/notes.h"
#include "core/request/request.h"

void warn_of_ignored(const plan_request *request, plan_notes *notes);

#endif
