/* Plans one zone, from where its robots were before it towards where they go next. */
#ifndef OARP_CORE_VISITS_H
#define OARP_CORE_VISITS_H

#include "core/methods/methods.h"
#include "core/zones/survey.h"

/* One robot in one zone. */
typedef struct {
    size_t zone; /* in the survey */
    bool is_planned;
    /* With the way there, and after a robot's last visit the way home. It has no corners if there
     * is nothing to drive. */
    route path;
} visit;

typedef LIST(visit) visit_list;

typedef struct {
    workspace *job;
    solution (*plan_one)(workspace *);
    zone_survey zones;
    visit_list *visits;                     /* of each robot, in order */
    solution whole;                         /* what the zones' plans have beside their routes */
    double seconds_planned, seconds_in_all; /* of the zones' work, as surveyed */
} zone_work;

/* Plans all the visits to a zone. */
void plan_visits(zone_work *work, size_t zone);

#endif
