/* Hybrid A*: short arcs from exact poses, of which one is kept for each small cell and heading. */
#include "core/travel/escape.h"

#include "core/base/table.h"
#include "core/floor/fit.h"

enum { MOST_VISITS = 4000, CELLS_PER_STEP = 6, HEADINGS_PER_RADIAN = 60 };
static const double WIDEST_SPIN = 0.2; /* radians in one step */
/* Shares of that, or of the tightest curve. Gentle ones ease a long body away from a wall. */
static const double STEERING[] = {0, 1, -1, 0.4, -0.4, 0.1, -0.1};
/* In steps: what a change of steering or of gear counts for, so that the way has few legs. */
static const double CHANGE = 6;

typedef struct {
    leg_shape leg;
    uint32_t parent;
    bool begins_leg; /* else it runs on from its parent */
} escape_step;

typedef struct {
    const floor_model *floor;
    double step; /* metres */
    LIST(escape_step) steps;
    heap frontier;
    hash_table seen;
} escape;

static bool is_new(escape *work, const leg_shape *leg) {
    point cell = scaled(minus(leg->to, work->steps.items->leg.to), CELLS_PER_STEP / work->step);
    uint64_t key = ((uint64_t)llround(cell.x) * 4099 + (uint64_t)llround(cell.y)) * 4099 +
                   (uint64_t)llround(heading_of(leg->last_facing) * HEADINGS_PER_RADIAN);
    bool is_known = table_holds(&work->seen, key);
    *table_value(&work->seen, key) = 0;
    return !is_known;
}

static void step_on(escape *work, heap_entry from, double gear) {
    const machine *robot = &work->floor->robot;
    const leg_shape before = work->steps.items[from.value].leg;
    for (size_t i = 0; i < sizeof STEERING / sizeof *STEERING; i++) {
        double spin = machine_spins(robot) ? STEERING[i] * WIDEST_SPIN : 0;
        leg_shape leg = shape_driven(before.to, rotated(before.last_facing, direction_at(spin)),
                                     machine_spins(robot) ? 0 : STEERING[i] / least_radius(robot),
                                     gear * work->step);
        if (!leg_fits(work->floor, &leg) ||
            !spin_fits(work->floor, leg.from, before.last_facing, leg.facing) ||
            !is_new(work, &leg))
            continue;
        bool changes =
            spin != 0 || leg.curvature != before.curvature || leg.reverse != before.reverse;
        heap_push(&work->frontier, from.key + 1 + CHANGE * changes, (uint32_t)work->steps.count);
        PUSH(&work->steps, (escape_step){leg, from.value, changes || from.value == 0});
    }
}

static void append_steps(const escape *work, uint32_t last, corner_list *legs) {
    if (last == 0) return;
    const escape_step *step = &work->steps.items[last];
    append_steps(work, step->parent, legs);
    legs->count -= !step->begins_leg && fabs(shape_to(&LAST(legs)).turn + step->leg.turn) < PI / 2;
    PUSH(legs, corner_after(&step->leg, LEG_DOCK));
}

bool find_escape(pose_router *router, pose from, corner_list *legs) {
    const floor_model *floor = router->roads->floor;
    if (!router->roads->poses || !pose_fits(floor, from)) return false;
    arena *scratch = arena_open(legs->memory);
    double size = greater(least_radius(&floor->robot), machine_reach(&floor->robot));
    escape work = {floor,
                   greater(machine_spins(&floor->robot)
                               ? size / 6
                               : lesser(size / 6, least_radius(&floor->robot)),
                           SHORTEST_RUN),
                   {.memory = scratch},
                   {.memory = scratch},
                   {.memory = scratch}};
    table_empty(&work.seen);
    PUSH(&work.steps,
         (escape_step){line_shape(from.at, from.at, direction_at(from.heading), false), 0, true});
    heap_push(&work.frontier, 0, 0);
    bool found = false;
    for (size_t visits = 0; !found && visits < MOST_VISITS && work.frontier.count > 0; visits++) {
        check_cancelled(scratch);
        heap_entry next = heap_pop(&work.frontier);
        found = next.value > 0 &&
                pose_is_routable(router, last_pose(&work.steps.items[next.value].leg), LEAVING);
        if (found) append_steps(&work, next.value, legs);
        step_on(&work, next, 1);
        if (floor->robot.reverse_speed > 0) step_on(&work, next, -1);
    }
    arena_close(scratch);
    return found;
}
