#include "core/machine/traits.h"

/* A turn needs a whole circle beyond the end of a pass, as the wall may lie at any angle. */
static double headland_of(const machine *robot) {
    static const double SPARE = 1.1;
    return 2 * SPARE * usual_radius(robot) + swing_out(robot, usual_radius(robot)) +
           fabs(robot->tool.offset);
}

/* A round robot that stops to spin, and can get its square tool into every corner. */
static const machine_traits STOP_AND_SPIN = {.free_spin = PI,
                                             .legs_per_corner = 1,
                                             .wobble_price = 1,
                                             .wander_price = 0.15,
                                             .heat = 1,
                                             .rebuilding = 1,
                                             .dearest_floor = 20000,
                                             .gap_reach = 3,
                                             .gap_cut = 0.6,
                                             .detour_rounds = 3};

static void allow_for_arcs(const machine *robot, machine_traits *traits) {
    static const size_t SPINS_TOO[] = {15, 3, 3, 1, 6}, MUST_STEER[] = {10, 2, 12, 8, 10};
    for (size_t i = 0; i < CURVE_MOVES; i++)
        traits->curve_moves[i] = machine_spins(robot) ? SPINS_TOO[i] : MUST_STEER[i];
    traits->tightest_arc = machine_spins(robot) ? 0 : least_radius(robot);
    traits->merging = greater(robot->tool.width, usual_radius(robot));
    traits->rolling_room = headland_of(robot);
    traits->tool_stays_on = 2 * robot->tool.width;
    traits->legs_per_corner = 2;
    traits->legs_per_turn = 5;
    traits->corner_price = 0.1;
    traits->wobble_price = 0;
    /* These cost about 5% of the time indoors. A long body buys floor dearly, so it needs more to
     * keep it straight. A tractor must bend in the open at every turn, so it gets less. */
    traits->tidiness = !machine_is_round(robot) ? 1.6 : machine_spins(robot) ? 0.9 : 0.3;
    /* A machine that must steer has no cheap way out of a muddle, so it pays the most for one. */
    traits->wander_price = traits->tidiness * (!machine_spins(robot)     ? 5
                                               : machine_is_round(robot) ? 1
                                                                         : 3);
    /* Penalties deepen the hollows that a search must climb out of, and arcs take more polish. */
    traits->heat = machine_spins(robot) ? 1 : 2;
    traits->rebuilding = 0.65;
}

static void allow_for_room_to_turn(const machine *robot, machine_traits *traits) {
    traits->free_spin = 0;
    traits->headland = headland_of(robot);
    traits->merging = greater(traits->merging, robot->tool.width);
    traits->gap_reach = 6;
    traits->gap_cut = 1.5;
    traits->lap_chance = 0.3;
    traits->detour_rounds = 0;
}

machine_traits traits_of(const machine *robot) {
    machine_traits traits = STOP_AND_SPIN;
    if (robot->rolls) allow_for_arcs(robot, &traits);
    if (!machine_turns_freely(robot)) allow_for_room_to_turn(robot, &traits);
    if (!machine_turns_freely(robot) || robot->tool.length == 0 || robot->tool.is_round)
        traits.dearest_floor = 300;

    traits.fits_backwards = machine_is_round(robot);
    traits.heading_is_implied = drives_polylines(robot);
    return traits;
}
