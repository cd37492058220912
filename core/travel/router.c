#include "core/travel/router.h"

/* What cannot be done on the headland of stripes is done across them. */
bool append_path(pose_router *router, connection wanted, corner_list *corners) {
    if (router->roads->ops->connect(router, wanted, corners)) return true;
    wanted.spread = NULL;
    return router->roads->unrestricted && append_path(router_unrestricted(router), wanted, corners);
}

uint32_t trim_pass(pose_router *router, segment *pass) {
    uint32_t joined = pass_join_roadmap(router, pass);
    return joined != NO_REGION && router->roads->ops->trim(router, pass) ? joined : NO_REGION;
}
