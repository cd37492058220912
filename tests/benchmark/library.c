/* Prints the seconds that liboarp takes to plan a hall with SIDE x SIDE pillars, and then to plan
 * the second half again round a new keep-out. */
#include <oarp.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { CORNERS = 4, PILLAR_SPACING = 6 };

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static oarp_ring square(oarp_point *corners, double x, double y, double side, bool hole) {
    for (int i = 0; i < CORNERS; i++)
        corners[i] = (oarp_point){x + (i == 1 || i == 2 ? side : 0), y + (i >= 2 ? side : 0)};
    return (oarp_ring){corners, CORNERS, hole};
}

static oarp_request *usual_request(void) {
    oarp_request *request = oarp_request_new(0.8);
    oarp_set_search(request, OARP_EFFORT_FAST, 0);
    return request;
}

static oarp_plan *timed_plan(const oarp_floor *hall, const oarp_request *request, double began) {
    oarp_error error;
    oarp_plan *plan = oarp_plan_request(hall, request, &error);
    if (!plan) {
        fprintf(stderr, "%s\n", error.detail);
        exit(EXIT_FAILURE);
    }
    printf("%f\n", now() - began);
    return plan;
}

static void plan_and_resume(const oarp_floor *hall) {
    oarp_request *first = usual_request(), *second = usual_request();
    oarp_plan *plan = timed_plan(hall, first, now());

    double began = now();
    oarp_point corners[CORNERS];
    oarp_ring pallet = square(corners, 8, 8, 1, false);
    size_t reached = oarp_plan_route(plan, 0)->waypoint_count / 2;
    oarp_set_layer(second, OARP_KEEP_OUT, (oarp_shape){&pallet, 1});
    oarp_resume(second, first, plan, &reached);
    oarp_plan_free(timed_plan(hall, second, began));

    oarp_plan_free(plan);
    oarp_request_free(second);
    oarp_request_free(first);
}

int main(int argc, char **argv) {
    if (argc != 2) return EXIT_FAILURE;
    size_t side = strtoul(argv[1], NULL, 10), count = 0;
    oarp_ring *rings = calloc(side * side + 1, sizeof *rings);
    oarp_point(*corners)[CORNERS] = calloc(side * side + 1, sizeof *corners);
    if (!rings || !corners) abort();
    rings[count++] = square(corners[0], 0, 0, (double)(side + 1) * PILLAR_SPACING, false);
    for (size_t row = 1; row <= side; row++)
        for (size_t column = 1; column <= side; column++, count++)
            rings[count] = square(corners[count], (double)column * PILLAR_SPACING,
                                  (double)row * PILLAR_SPACING, 0.5, true);
    plan_and_resume(&(oarp_floor){.shape = {rings, count}});
    free(corners);
    free(rings);
}
