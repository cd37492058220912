#include "core/search/improve.h"

#include "core/base/random.h"
#include "core/machine/motion.h"
#include "core/passes/fitting.h"
#include "core/search/crossings.h"
#include "core/search/splice.h"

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

/* The last part of a schedule only polishes, which lands on the goal without a jump. */
static const double LANDING = 0.04;
static const double LITTLE = 0.005; /* as a share */
/* A price that was pushed up to meet the goal in a hurry is no guide for the next schedule. */
static const double MOST_CARRIED_OVER = 1.3;

typedef struct {
    workspace *job;
    draft *own;
} measuring;

static void measure_part(arena *memory, void *argument, size_t index) {
    const measuring *work = argument;
    workspace *job = work->job;
    const floor_model *floor = job->floor;
    coverage swept = index == 0 ? job->audit : job->swept;
    swept.idle = idle_parts_create(memory);
    sweep_routes(memory, &swept, &work->own->routes, floor->spacing);
    if (index > 0) return;
    work->own->missed = missed_shares(&swept);
    if (floor->spacing == floor->robot.tool.width) return;
    /* Overlap is kept on open floor by counting a narrower tool there, and only there. */
    sweep_routes(memory, &swept, &work->own->routes, floor->robot.tool.width);
    work->own->missed.all = missed_shares(&swept).all;
}

static double looks_time(arena *memory, const route_looks *looks, const route_list *routes) {
    if (looks->hairpin == 0) return 0;
    double seconds = looks->crossing * (double)crossings_of_routes(memory, routes);
    for (const route *own = routes->items; own < routes->items + routes->count; own++) {
        point facing = {NAN, NAN};
        for (size_t i = 1; i < own->corners.count; i++) {
            leg_shape shape = shape_to(&own->corners.items[i]);
            if (shape.turn == 0)
                seconds += skew_time(looks, shape.from, shape.facing, shape.length);
            if (i > 1)
                seconds +=
                    hairpin_time(looks, fabs(spin_shape(shape.from, facing, shape.facing).turn));
            facing = shape.last_facing;
        }
    }
    return seconds;
}

static double shortfall(const draft *own, const goal *aim) {
    return greater(own->missed.all - aim->allowed.all, 0) +
           greater(own->missed.open - aim->allowed.open, 0);
}

void draft_measure(arena *memory, workspace *job, const goal *aim, draft *own) {
    arena *scratch = arena_open(memory);
    measuring work = {job, own};
    run_tasks(scratch, measure_part, &work, 2);
    double whole = (double)job->swept.total.all * sample_area(&job->swept),
           area = own->missed.all * whole;
    own->price_of_all = whole * aim->most_price * plain_price(job->floor);
    own->cost = fleet_cost(scratch, &job->robots, &own->routes) +
                (aim->least_price * plain_price(job->floor) * area +
                 looks_time(scratch, &job->style->looks, &own->routes)) /
                    (double)job->robots.count;
    arena_close(scratch);
}

bool draft_is_better(const draft *own, const draft *other, const goal *aim) {
    double gap = shortfall(own, aim) - shortfall(other, aim);
    if (meets_goal(own->missed, aim) != meets_goal(other->missed, aim)) return gap < 0;
    return own->cost + gap * own->price_of_all < other->cost;
}

static void add_passes(arena *memory, workspace *job, const goal *aim, draft *own) {
    arena *scratch = arena_open(memory);
    lane_fitter fitter =
        lane_fitter_create(scratch, &job->swept, &job->way, opening_prices(job->floor, aim));
    fitter.overhead *= 2;
    /* The search's own samples flatter it, so it is asked for as much more as the audit lacks. */
    shares seen = missed_shares(&job->swept);
    shares allowed = {greater(seen.all - 1.2 * (own->missed.all - aim->allowed.all), 0),
                      greater(seen.open - 1.2 * (own->missed.open - aim->allowed.open), 0)};
    segment_list passes = {.memory = scratch};
    fit_leftovers(scratch, &fitter, &job->style->walls, allowed, own->price, &passes);
    splice_passes(scratch, &job->way, &job->robots, &passes, &own->routes);
    arena_close(scratch);
}

typedef struct {
    workspace *job;
    const goal *aim;
    draft current, best;
    arena *memory, *best_memory;
    generator random;
} improving;

static void keep_if_best(improving *work) {
    draft_measure(work->memory, work->job, work->aim, &work->current);
    if (work->best_memory && !draft_is_better(&work->current, &work->best, work->aim)) return;
    if (work->best_memory) arena_close(work->best_memory);
    work->best_memory = arena_open(work->memory);
    work->best = work->current;
    work->best.routes = routes_copy(work->best_memory, &work->current.routes);
}

static double run_round(improving *work, round_settings settings) {
    settings.price = work->current.price;
    settings.floor = work->current.headland ? work->current.headland->floor : work->job->floor;
    unsigned skipped = work->job->request->skipped_stages;
    if (skipped & SKIP_POLISH) settings.steps = 0;
    if (skipped & SKIP_REBUILD) settings.rebuild_share = 0;
    settings.seed = random_bits(&work->random);
    double gain =
        improve_once(work->memory, work->job, &work->job->swept, &settings, &work->current.routes);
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
    workspace *job = work->job;
    if (job->swept.side < 1.5 * job->audit.side) return;
    job->swept = coverage_of_rest(work->memory, job->floor, job->swept.table, &job->earlier,
                                  job->swept.side / 2, 0.7);
    keep_if_best(work);
}

/* Raises the prices until the goal is met or comes no nearer. Polishing alone is tried first, as
 * it overshoots least. Then come rebuilds, closer samples and new passes. */
static void close_shortfall(improving *work, round_settings settings) {
    workspace *job = work->job;
    const coverage usual = job->swept;
    draft *own = &work->current;
    for (size_t round = 0, idle = 0; round < MOST_EXTRA_ROUNDS && idle < MOST_IDLE_ROUNDS;
         round++) {
        if (meets_goal(own->missed, work->aim)) break;
        if (meets_goal(work->best.missed, work->aim) && own->cost > work->best.cost) break;
        double before = shortfall(&work->best, work->aim);
        own->price = raised_prices(job->floor, work->aim, own->price, own->missed);
        if (round == REBUILD_AGAIN) settings.rebuild_share = 0.5;
        settings.only_adds = round >= ONLY_ADD;
        if (round == UNSETTLE) unsettle(&own->routes);
        if (round == LOOK_CLOSER || round == LOOK_CLOSER_STILL) look_closer(work);
        size_t period = job->floor->traits.detour_rounds;
        if (round >= ADD_PASSES && period > 0 && round % period == 0) {
            add_passes(work->memory, job, work->aim, own);
            keep_if_best(work);
        }
        run_round(work, settings);
        bool stuck = shortfall(&work->best, work->aim) > 0.98 * before;
        idle = stuck && prices_at_limit(job->floor, work->aim, own->price) ? idle + 1 : 0;
    }
    job->swept = usual;
}

/* Whether the best draft meets the goal with little to spare, in coverage or in time. */
static bool has_landed(const improving *work) {
    const draft *best = &work->best;
    bool has_spare =
        work->aim->least_price == 0 && best->missed.all < work->aim->allowed.all - LITTLE;
    return meets_goal(best->missed, work->aim) && !has_spare &&
           best->cost < (1 + LITTLE) * work->current.cost;
}

static void follow_schedule(improving *work, const schedule *plan, round_settings settings) {
    const floor_model *floor = work->job->floor;
    draft *own = &work->current;
    shares error = {NAN, NAN};
    double gain = 0;
    for (size_t round = 0; round < plan->rounds; round++) {
        double left = 1 - (double)(round + 1) / (double)plan->rounds;
        report_progress(&work->job->progress,
                        plan->progress.to - left * (plan->progress.to - plan->progress.from));
        settings.temperature = plan->heat * pass_overhead(&floor->robot) * left * sqrt(left);
        settings.rebuild_share = left > LANDING ? plan->rebuild_share : 0;
        if (round > 0 && !plan->fixed_prices)
            own->price = adjusted_prices(floor, work->aim, own->price, own->missed, &error);
        gain += run_round(work, settings);
        /* A simple floor's first draft has little to gain, and a quick plan need not wait for it.
         */
        bool has_stalled =
            plan->least_gain > 0 && gain < plan->least_gain * own->cost * (double)(round + 1);
        if (has_stalled && has_landed(work)) return;
    }
}

draft draft_improve(arena *memory, workspace *job, const goal *aim, const schedule *plan,
                    const draft *start) {
    arena *scratch = arena_open(memory);
    improving work = {job, aim, *start, .memory = scratch, .random = {plan->seed}};
    work.current.routes = routes_copy(scratch, &start->routes);
    keep_if_best(&work);
    round_settings settings = {.steps = plan->steps / (double)plan->rounds};
    follow_schedule(&work, plan, settings);
    prices reached = work.current.price;
    if (!plan->fixed_prices) close_shortfall(&work, settings);
    draft best = work.best;
    best.routes = routes_copy(memory, &work.best.routes);
    best.price = (prices){lesser(reached.all, MOST_CARRIED_OVER * start->price.all),
                          lesser(reached.open, MOST_CARRIED_OVER * start->price.open)};
    arena_close(scratch);
    return best;
}
