/* The stages that turn a pattern's proposals into routes. planner.c runs them in turn. */
#ifndef OARP_CORE_STAGES_H
#define OARP_CORE_STAGES_H

#include "core/patterns/pattern.h"
#include "core/search/improve.h"

/* One pattern, as it is followed on one task. */
typedef struct {
    workspace *space;
    const pattern *pattern;
    const void *shared; /* what pattern->prepare worked out for its proposals */
    size_t proposals;
    goal aim; /* that its drafts are improved towards, and compared by */
    /* A search does all that each lower effort does first, so more effort is never worse. */
    oarp_effort first_effort;
    bool is_trial; /* its draft is only compared with others, and need not meet the goal */
} attempt;

/* Returns false if the pattern does not suit the task. */
bool begin_attempt(workspace *space, const pattern *chosen, attempt *work);

/* Propose and order: the best of `tours`, if there are any yet, and of the pattern's proposals that
 * this effort adds. Each of those is put in order, and improved as far as `tours` has been. */
draft propose_and_order(const attempt *work, oarp_effort effort, draft tours);

/* Improve: as much as the pattern allows, for as long as the effort does. Returns the best draft,
 * and leaves in `subject` the one that a higher effort goes on from. */
draft improve(const attempt *work, oarp_effort effort, draft *subject);

/* Split: among the robots and their trips, which are then improved again. */
draft split(const attempt *work, oarp_effort effort, draft tours);
/* Only the second part of that. */
draft improve_trips(const attempt *work, oarp_effort effort, draft trips);

/* On such a floor, good and bad luck even out within each draft, so few are tried. */
static inline bool is_vast(const workspace *space) {
    enum { MANY_CELLS = 20000 };
    return space->cells_to_sweep > MANY_CELLS;
}

/* Which of a task's passes must be driven the way that they were laid. */
one_way_items one_way_in(const workspace *space);

/* Marks each leg as a pass or a transit. */
void switch_tool(const attempt *work, route_list *routes);

/* Whether `fast` gained so little that other drafts promise more than a long search does. */
static inline bool is_simple(const draft *tours) {
    static const double LITTLE_GAIN = 0.03;
    return tours->gain < LITTLE_GAIN;
}

/* The steps of search that an effort gives this draft. */
double search_steps(const attempt *work, oarp_effort effort, const draft *subject);

#endif
