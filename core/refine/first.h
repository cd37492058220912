/* First drafts, which improvement starts from. */
#ifndef OARP_CORE_FIRST_H
#define OARP_CORE_FIRST_H

#include "core/refine/improve.h"

/* Passes fitted to job->wings, and any loops along the walls, in a tour. */
draft first_draft(arena *memory, planning *job, const goal *aim, size_t kicks_per_pass);

/* What is left of the plan that the request resumes, with passes added if that falls short. */
draft resumed_draft(arena *memory, planning *job, const goal *aim);

#endif
