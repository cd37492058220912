#include "core/search/improve.h"

#include "core/passes/fitting.h"
#include "core/search/crossings.h"
#include "core/search/splice.h"
#include "core/search/wander.h"

/* The extra rounds at which a shortfall calls for stronger means. */
enum {
    REBUILD_AGAIN = 3,
    ONLY_ADD = 5,
    UNSETTLE = 6,
    LOOK_CLOSER = 8,
    ADD_PASSES = 12, /* and again every few rounds */
    LOOK_CLOSER_STILL = 18,
    MOST_EXTRA_ROUNDS = 60,
};
enum { MOST_IDLE_ROUNDS = 6 };

/* The last part of an annealing only polishes, which lands on the goal without a jump. */
static const double LANDING = 0.04;
/* Drafts are compared before they are finished, and rebuilds remove much of their wander. */
static const double WANDER_THAT_STAYS = 0.5;
static const double LITTLE = 0.005; /* as a share */
/* A price that was raised sharply to meet the goal is no guide for the next annealing. */
static const double MOST_CARRIED_OVER = 1.3;

typedef struct {
    workspace *space;
    draft *subject;
} measuring;

static void measure_part(arena *memory, void *argument, size_t index) {
    const measuring *work = argument;
    workspace *space = work->space;
    const floor_model *floor = space->floor;
    coverage swept = index == 0 ? space->audit : space->swept;
    swept.idle = idle_parts_create(memory);
    sweep_routes(memory, &swept, &work->subject->routes, floor->spacing);
    if (index > 0) return;
    work->subject->missed = missed_shares(&swept);
    if (floor->spacing == floor->robot.tool.width) return;
    /* Overlap is kept on open floor by counting a narrower tool there, and only there. */
    sweep_routes(memory, &swept, &work->subject->routes, floor->robot.tool.width);
    work->subject->missed.all = missed_shares(&swept).all;
}

static double shape_penalty(arena *memory, const shape_penalties *penalties,
                            const route_list *routes) {
    if (penalties->stray == 0) return 0;
    double seconds = penalties->crossing > 0
                         ? penalties->crossing * (double)crossings_of_routes(memory, routes)
                         : 0;
    wander_finder finder = wander_finder_create(memory, penalties->floor);
    for (const route *trip = routes->items; trip < routes->items + routes->count; trip++) {
        point facing = {NAN, NAN};
        finder.legs.count = 0;
        for (size_t i = 1; i < trip->corners.count; i++) {
            leg_shape shape = shape_to(&trip->corners.items[i]);
            if (!leg_is_fixed(trip->corners.items[i].kind))
                seconds += leg_penalty(penalties, &shape);
            if (i > 1)
                seconds += hairpin_penalty(penalties,
                                           fabs(spin_shape(shape.from, facing, shape.facing).turn));
            if (shape.reverse != trip->corners.items[i - 1].reverse)
                seconds += penalties->gear_change;
            facing = shape.last_facing;
            PUSH(&finder.legs, shape);
        }
        if (penalties->curve > 0)
            seconds +=
                WANDER_THAT_STAYS * penalties->wander * find_wander(&finder, &(segment_list){0});
    }
    return seconds;
}

static double shortfall(const draft *current, const goal *aim) {
    return greater(current->missed.all - aim->allowed.all, 0) +
           greater(current->missed.open - aim->allowed.open, 0);
}

/* Until the work is split, one robot of a fleet does it all. */
static double robots_at_work(const route_list *routes) {
    double count = 1;
    for (size_t r = 1; r < routes->count; r++)
        count += routes->items[r].robot != routes->items[r - 1].robot;
    return count;
}

void draft_measure(arena *memory, workspace *space, const goal *aim, draft *current) {
    arena *scratch = arena_open(memory);
    measuring work = {space, current};
    run_tasks(scratch, measure_part, &work, 2);
    double whole = (double)space->swept.total.all * sample_area(&space->swept),
           area = current->missed.all * whole;
    current->price_of_all = whole * aim->most_price * base_price(space->floor);
    current->cost = fleet_cost(scratch, &space->robots, &current->routes) +
                    (aim->least_price * base_price(space->floor) * area +
                     shape_penalty(scratch, &space->style->penalties, &current->routes)) /
                        robots_at_work(&current->routes);
    arena_close(scratch);
}

bool draft_is_better(const draft *current, const draft *other, const goal *aim) {
    double gap = shortfall(current, aim) - shortfall(other, aim);
    if (meets_goal(current->missed, aim) != meets_goal(other->missed, aim)) return gap < 0;
    return current->cost + gap * current->price_of_all < other->cost;
}

bool draft_is_more_promising(const workspace *space, const draft *current, const draft *other) {
    prices price = {(current->price.all + other->price.all) / 2,
                    (current->price.open + other->price.open) / 2};
    tally gained = {
        (int64_t)((other->missed.all - current->missed.all) * (double)space->swept.total.all),
        (int64_t)((other->missed.open - current->missed.open) * (double)space->swept.total.open)};
    return current->cost - worth(&space->swept, price, gained) < other->cost;
}

static void add_passes(arena *memory, workspace *space, const goal *aim, draft *current) {
    arena *scratch = arena_open(memory);
    lane_fitter fitter = lane_fitter_create(scratch, &space->swept, &space->router,
                                            opening_prices(space->floor, aim));
    fitter.overhead *= 2;
    /* The search's samples overstate coverage, so its goal is raised by what the audit lacks. */
    shares seen = missed_shares(&space->swept);
    shares allowed = {greater(seen.all - 1.2 * (current->missed.all - aim->allowed.all), 0),
                      greater(seen.open - 1.2 * (current->missed.open - aim->allowed.open), 0)};
    segment_list passes = {.memory = scratch};
    fit_leftovers(scratch, &fitter, &space->style->walls, allowed, current->price, &passes);
    splice_passes(scratch, &space->router, &space->robots, &passes, &current->routes);
    arena_close(scratch);
}

typedef struct {
    workspace *space;
    const goal *aim;
    draft current, best;
    arena *memory, *best_memory;
    generator random;
} improving;

static void keep_if_best(improving *work) {
    draft_measure(work->memory, work->space, work->aim, &work->current);
    if (work->best_memory && !draft_is_better(&work->current, &work->best, work->aim)) return;
    if (work->best_memory) arena_close(work->best_memory);
    work->best_memory = arena_open(work->memory);
    work->best = work->current;
    work->best.routes = routes_copy(work->best_memory, &work->current.routes);
}

static double run_round(improving *work, round_settings settings) {
    settings.price = work->current.price;
    settings.floor = work->current.headland ? work->current.headland->floor : work->space->floor;
    unsigned skipped = work->space->request->skipped_stages;
    if (skipped & SKIP_POLISH) settings.steps = 0;
    if (skipped & SKIP_REBUILD) settings.rebuild_share = 0;
    settings.seed = random_bits(&work->random);
    double gain = improve_once(work->memory, work->space, &work->space->swept, &settings,
                               &work->current.routes);
    keep_if_best(work);

    return gain;
}

static void unsettle(route_list *routes) {
    for (size_t r = 0; r < routes->count; r++)
        for (size_t i = 0; i < routes->items[r].corners.count; i++)
            routes->items[r].corners.items[i].settled = false;
}

/* A search hides small gaps between its samples. They matter only when nothing else is left. */
static void look_closer(improving *work) {
    workspace *space = work->space;
    if (space->swept.side < 1.5 * space->audit.side) return;
    space->swept = coverage_of_rest(work->memory, space->floor, space->swept.table, &space->earlier,
                                    space->swept.side / 2, 0.7);
    keep_if_best(work);
}

/* Raises the prices until the goal is met or comes no nearer. Polishing alone is tried first, as
 * it overshoots least. Then come rebuilds, closer samples and new passes. */
static void close_shortfall(improving *work, round_settings settings) {
    workspace *space = work->space;
    const coverage usual = space->swept;
    draft *current = &work->current;
    for (size_t round = 0, idle = 0; round < MOST_EXTRA_ROUNDS && idle < MOST_IDLE_ROUNDS;
         round++) {
        if (meets_goal(current->missed, work->aim)) break;
        if (meets_goal(work->best.missed, work->aim) && current->cost > work->best.cost) break;
        double before = shortfall(&work->best, work->aim);
        current->price = raised_prices(space->floor, work->aim, current->price, current->missed);
        if (round == REBUILD_AGAIN) settings.rebuild_share = 0.5;
        settings.only_adds = round >= ONLY_ADD;
        if (round == UNSETTLE) unsettle(&current->routes);
        if (round == LOOK_CLOSER || round == LOOK_CLOSER_STILL) look_closer(work);
        size_t period = space->floor->traits.detour_rounds;
        if (round >= ADD_PASSES && period > 0 && round % period == 0) {
            add_passes(work->memory, space, work->aim, current);
            keep_if_best(work);
        }
        run_round(work, settings);
        bool stuck = shortfall(&work->best, work->aim) > 0.98 * before;
        idle = stuck && prices_at_limit(space->floor, work->aim, current->price) ? idle + 1 : 0;
    }
    space->swept = usual;
}

/* Gives up the dearest of the floor that the best draft sweeps beyond its goal. */
static void shed_excess(improving *work, round_settings settings) {
    enum { ROUNDS = 3 };
    /* Shares: of a round's steps, of the price, and of what may be missed. */
    static const double BRIEF = 0.3, CHEAPER = 0.6, NEAR_ENOUGH = 0.996;
    const goal *aim = work->aim;
    settings.steps *= BRIEF;
    double factor = CHEAPER;
    for (int round = 0; round < ROUNDS && aim->least_price == 0; round++) {
        if (!meets_goal(work->best.missed, aim) ||
            work->best.missed.all > NEAR_ENOUGH * aim->allowed.all)
            break;
        prices price = work->current.price;
        work->current = work->best;
        work->current.routes = routes_copy(work->memory, &work->best.routes);
        draft_measure(work->memory, work->space, aim, &work->current);
        work->current.price = (prices){price.all * factor, price.open + price.all * (1 - factor)};
        run_round(work, settings);
        if (meets_goal(work->current.missed, aim)) continue;
        work->current.price = price;
        factor = sqrt(factor);
        settings.steps /= 2;
    }
}

/* Whether the best draft meets the goal with little to spare, in coverage or in time. */
static bool has_landed(const improving *work) {
    const draft *best = &work->best;
    bool has_spare =
        work->aim->least_price == 0 && best->missed.all < work->aim->allowed.all - LITTLE;
    return meets_goal(best->missed, work->aim) && !has_spare &&
           best->cost < (1 + LITTLE) * work->current.cost;
}

static void anneal(improving *work, const annealing *plan, round_settings settings) {
    const floor_model *floor = work->space->floor;
    draft *current = &work->current;
    shares error = {NAN, NAN};
    double gain = 0;
    for (size_t round = 0; round < plan->rounds; round++) {
        double left = 1 - (double)(round + 1) / (double)plan->rounds;
        report_progress(&work->space->progress,
                        plan->progress.to - left * (plan->progress.to - plan->progress.from));
        settings.temperature = plan->heat * pass_overhead(&floor->robot) * left * sqrt(left);
        settings.rebuild_share = left > LANDING ? plan->rebuild_share : 0;
        settings.is_first = round == 0;
        if (round > 0 && !plan->fixed_prices)
            current->price =
                adjusted_prices(floor, work->aim, current->price, current->missed, &error);
        gain += run_round(work, settings);
        /* A simple floor's first draft has little to gain, so a quick plan stops early. */
        bool has_stalled =
            plan->least_gain > 0 && gain < plan->least_gain * current->cost * (double)(round + 1);
        if (has_stalled && has_landed(work)) return;
    }
}

draft draft_improve(arena *memory, workspace *space, const goal *aim, const annealing *plan,
                    draft *subject) {
    arena *scratch = arena_open(memory);
    improving work = {space, aim, *subject, .memory = scratch, .random = {plan->seed}};
    work.current.routes = routes_copy(scratch, &subject->routes);
    keep_if_best(&work);
    double first_cost = work.current.cost;
    round_settings settings = {.steps = plan->steps / (double)plan->rounds};
    anneal(&work, plan, settings);
    prices carried = {lesser(work.current.price.all, MOST_CARRIED_OVER * subject->price.all),
                      lesser(work.current.price.open, MOST_CARRIED_OVER * subject->price.open)};
    work.best.gain = work.current.gain =
        greater(subject->gain, fabs(1 - work.current.cost / (first_cost + NEGLIGIBLE)));
    *subject = draft_is_more_promising(space, &work.current, &work.best) ? work.current : work.best;
    subject->routes = routes_copy(memory, &subject->routes);
    if (!plan->fixed_prices && !plan->may_fall_short) close_shortfall(&work, settings);
    if (!plan->fixed_prices && !plan->may_fall_short) shed_excess(&work, settings);
    draft best = work.best;
    best.routes = routes_copy(memory, &work.best.routes);
    best.price = subject->price = carried;
    arena_close(scratch);
    return best;
}
