#include "core/travel/router.h"

/* What cannot be done on the headland of stripes is done across them. */
bool append_way(navigator *way, connection wanted, corner_list *corners) {
    if (way->roads->router->connect(way, wanted, corners)) return true;
    wanted.spread = NULL;
    return way->roads->unruled && append_way(navigator_unruled(way), wanted, corners);
}

uint32_t pass_make_way(navigator *way, segment *pass) {
    uint32_t joined = pass_join_roadmap(way, pass);
    return joined != NO_REGION && way->roads->router->trim(way, pass) ? joined : NO_REGION;
}
