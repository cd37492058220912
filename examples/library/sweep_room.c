/* Plans a room with a pillar for a mower that steers, and prints the route. */
#include <oarp.h>
#include <stdio.h>

int main(void) {
    const oarp_point walls[] = {{0, 0}, {10, 0}, {10, 6}, {0, 6}};
    const oarp_point pillar[] = {{4, 2.5}, {4, 3.5}, {5, 3.5}, {5, 2.5}};
    const oarp_ring rings[] = {{.points = walls, .point_count = 4},
                               {.points = pillar, .point_count = 4, .hole = true}};
    const oarp_floor room = {.shape = {.rings = rings, .ring_count = 2}};

    oarp_request *request = oarp_request_new(0.8);
    const oarp_point body[] = {{0.6, 0.4}, {-0.3, 0.4}, {-0.3, -0.4}, {0.6, -0.4}};
    oarp_set_footprint(request, body, 4);
    oarp_set(request, OARP_TURNING_RADIUS, 0.5);
    oarp_set(request, OARP_MAX_SPEED, 0.7);
    oarp_set(request, OARP_REVERSE_SPEED, 0.3);
    oarp_set_search(request, OARP_EFFORT_FAST, 0);
    oarp_set_place(request, OARP_PLACE_START, (oarp_point){1, 1}, 0);

    oarp_error error;
    oarp_plan *plan = oarp_plan_request(&room, request, &error);
    oarp_request_free(request);
    if (!plan) {
        fprintf(stderr, "%s\n", error.detail);
        return 1;
    }
    /* Each leg is a line or an arc, in one gear. Its chord alone may cross a wall. */
    const oarp_leg *leg;
    for (size_t i = 0; (leg = oarp_plan_leg(plan, 0, i)); i++)
        printf("%.4f %.4f %.3f %s %s\n", leg->x, leg->y, leg->curvature,
               leg->reverse ? "reverse" : "forward", leg->action == OARP_COVER ? "on" : "off");
    const oarp_summary *summary = oarp_plan_summary(plan);
    fprintf(stderr, "%.1f%% swept in %.0f s\n", 100 * summary->coverage, summary->duration);
    oarp_plan_free(plan);
    return 0;
}
