/* Two robots share two zones, round a pit. Part-way, one breaks down and a pallet is put in the
 * hall, so the rest is planned for the other. It keeps out of both, with the charge that it has
 * left. */
#include <oarp.h>
#include <stdio.h>
#include <stdlib.h>

#define RECTANGLE(west, south, east, north)                                                        \
    ((oarp_shape){                                                                                 \
        &(oarp_ring){(oarp_point[]){{east, south}, {east, north}, {west, north}, {west, south}},   \
                     4, false},                                                                    \
        1})

static void show_progress(void *context, const char *stage, double fraction) {
    (void)context;
    fprintf(stderr, "%3.0f%% %-12s\r", 100 * fraction, stage);
}

static oarp_request *usual_request(void) {
    oarp_request *request = oarp_request_new(0.8);
    oarp_set(request, OARP_BATTERY_TIME, 150);
    oarp_set(request, OARP_CHARGE_TIME, 300);
    oarp_set(oarp_add_zone(request, "west", RECTANGLE(0, 0, 10, 8)), OARP_OVERLAP, 0.1);
    oarp_add_zone(request, "east", RECTANGLE(10, 0, 20, 8));
    oarp_set_search(request, OARP_EFFORT_FAST, 0);
    oarp_set_callbacks(request, NULL, show_progress, NULL, NULL);
    return request;
}

static oarp_plan *plan_or_exit(const oarp_request *request) {
    const oarp_point walls[] = {{0, 0}, {20, 0}, {20, 8}, {0, 8}};
    const oarp_floor hall = {.shape = {&(oarp_ring){walls, 4, false}, 1}};
    oarp_error error;
    oarp_plan *plan = oarp_plan_request(&hall, request, &error);
    if (!plan) {
        fprintf(stderr, "%s\n", error.detail);
        exit(1);
    }
    fprintf(stderr, "The shift ends after %.0f s.\n", oarp_plan_finish(plan));
    const oarp_warning *warning;
    for (size_t i = 0; (warning = oarp_plan_warning(plan, i)); i++)
        fprintf(stderr, "%s: %s\n", warning->code, warning->detail);
    return plan;
}

static void print_routes(const oarp_plan *plan) {
    const oarp_route *route;
    const oarp_leg *leg;
    for (size_t r = 0; (route = oarp_plan_route(plan, r)); r++)
        for (size_t i = 0; (leg = oarp_plan_leg(plan, r, i)); i++)
            printf("%zu %.4f %.4f %.3f %s %s\n", route->trip, leg->x, leg->y, leg->curvature,
                   leg->reverse ? "reverse" : "forward",
                   leg->zone ? oarp_plan_zone(plan, leg->zone - 1)->name : "-");
}

int main(void) {
    oarp_request *both = usual_request();
    oarp_set_place(oarp_add_robot(both), OARP_PLACE_START, (oarp_point){1, 1}, 0);
    oarp_set_place(oarp_add_robot(both), OARP_PLACE_START, (oarp_point){19, 1}, 0);
    oarp_set_layer(both, OARP_KEEP_OUT, RECTANGLE(12, 5, 13, 6));
    oarp_plan *plan = plan_or_exit(both);

    /* Each robot is half-way through its first trip. */
    size_t reached[16] = {0};
    const oarp_route *route;
    for (size_t r = 0; r < 16 && (route = oarp_plan_route(plan, r)); r++)
        if (route->trip == 0) reached[r] = route->waypoint_count / 2;

    oarp_request *alone = usual_request();
    oarp_set_layer(alone, OARP_KEEP_OUT, RECTANGLE(14, 3, 15, 4));
    oarp_resume(alone, both, plan, reached);
    oarp_plan *rest = plan_or_exit(alone);
    print_routes(rest);

    oarp_plan_free(rest);
    oarp_plan_free(plan);
    oarp_request_free(alone);
    oarp_request_free(both);
    return 0;
}
