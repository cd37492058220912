#include "core/refine/improve.h"

#include <stdio.h>

#include "core/base/motion.h"
#include "core/base/random.h"
#include "core/base/tune.h"
#include "core/refine/fitting.h"
#include "core/refine/splice.h"

enum { MOST_EXTRA_ROUNDS = 60, MOST_IDLE_ROUNDS = 6 };
/* In plain prices. */
static const double LEAST_PRICE = 0.3, GREATEST_PRICE = 20000;

prices opening_prices(const site *floor, const goal *aim) {
    double plain = plain_price(floor),
           pass = pass_overhead(&floor->robot) / (floor->spacing * floor->spacing);
    double all =
        TUNE("p0", 0.45) * (plain + pass) * pow(0.05 / aim->allowed.all, TUNE("pexp", 0.4));
    return (prices){greater(all, aim->least_price * plain),
                    greater(all * 0.25, TUNE("po", 0.8) * (plain + pass))};
}

typedef struct {
    planning *job;
    draft *own;
} measuring;

static void measure_part(arena *memory, void *argument, size_t index) {
    const measuring *work = argument;
    planning *job = work->job;
    const site *floor = job->floor;
    coverage swept = index == 0 ? job->audit : job->swept;
    swept.workable = (interval_list){.memory = memory};
    sweep_routes(memory, &swept, &work->own->routes, floor->spacing, true);
    if (index > 0) return;
    work->own->missed = missed_shares(&swept);
    if (floor->spacing == floor->robot.tool_width) return;
    /* Overlap is kept on open floor by counting a narrower tool there, and only there. */
    sweep_routes(memory, &swept, &work->own->routes, floor->robot.tool_width, true);
    work->own->missed.all = missed_shares(&swept).all;
}

void draft_measure(arena *memory, planning *job, const goal *aim, draft *own) {
    arena *scratch = arena_open(memory);
    measuring work = {job, own};
    run_tasks(scratch, measure_part, &work, 2);
    double area = own->missed.all * (double)job->swept.total.all * sample_area(&job->swept);
    own->cost = fleet_cost(scratch, &job->robots, &own->routes) +
                aim->least_price * plain_price(job->floor) * area / (double)job->robots.count;
    arena_close(scratch);
}

static double shortfall(const draft *own, const goal *aim) {
    return greater(own->missed.all - aim->allowed.all, 0) +
           greater(own->missed.open - aim->allowed.open, 0);
}

bool draft_is_better(const draft *own, const draft *other, const goal *aim) {
    double gap = shortfall(own, aim) - shortfall(other, aim);
    return gap != 0 ? gap < 0 : own->cost < other->cost;
}

/* A proportional and integral controller on the logarithms. `error` carries over between rounds. */
static double steered(double price, double missed, double allowed, double gain, double *error) {
    double before = *error;
    *error = clamp(log(greater(missed, NEGLIGIBLE) / allowed), -1, 1);
    double change =
        TUNE("ki", 0.7) * *error + (isnan(before) ? 0 : TUNE("kp", 2.5) * (*error - before));
    return price * exp(clamp(gain * change, -TUNE("down", 0.4), TUNE("up", 0.3)));
}

/* Open floor always costs more, or passes would spread apart to reach the walls. */
static void steer(const site *floor, const goal *aim, draft *own, double caution, shares *error) {
    double plain = plain_price(floor), open = own->price.all + own->price.open;
    double all = steered(own->price.all, own->missed.all, aim->allowed.all * caution,
                         pow(aim->allowed.all / 0.05, TUNE("gexp", 0.3)), &error->all);
    open = steered(open, own->missed.open, aim->allowed.open * caution, TUNE("ogain", 0.35),
                   &error->open);
    all = clamp(all, greater(aim->least_price, LEAST_PRICE) * plain, GREATEST_PRICE * plain);
    own->price =
        (prices){all, clamp(open, TUNE("omin", 1.7) * all, 2 * GREATEST_PRICE * plain) - all};
}

static void add_passes(arena *memory, planning *job, const goal *aim, draft *own) {
    arena *scratch = arena_open(memory);
    lane_fitter fitter =
        lane_fitter_create(scratch, &job->swept, &job->way, opening_prices(job->floor, aim));
    fitter.overhead *= 2;
    /* The search's own samples flatter it, so it is asked for as much more as the audit lacks. */
    shares seen = missed_shares(&job->swept);
    shares allowed = {greater(seen.all - 1.2 * (own->missed.all - aim->allowed.all), 0),
                      greater(seen.open - 1.2 * (own->missed.open - aim->allowed.open), 0)};
    segment_list passes = {.memory = scratch};
    fit_leftovers(scratch, &fitter, job, allowed, own->price, &passes);
    splice_passes(scratch, &job->way, &job->robots, &passes, &own->routes);
    arena_close(scratch);
}

typedef struct {
    planning *job;
    const goal *aim;
    draft current, best;
    arena *memory, *best_memory;
    generator random;
    shares error; /* as steering last saw it */
} improving;

static void keep_if_best(improving *work) {
    draft_measure(work->memory, work->job, work->aim, &work->current);
    if (work->best_memory && !draft_is_better(&work->current, &work->best, work->aim)) return;
    if (work->best_memory) arena_close(work->best_memory);
    work->best_memory = arena_open(work->memory);
    work->best = work->current;
    work->best.routes = routes_copy(work->best_memory, &work->current.routes);
}

static void run_round(improving *work, round_settings settings) {
    settings.price = work->current.price;
    settings.seed = random_bits(&work->random);
    improve_once(work->memory, work->job, &work->job->swept, &settings, &work->current.routes);
    keep_if_best(work);
    if (TUNE("log", 0)) {
        const draft *d = &work->current;
        double pp = plain_price(work->job->floor);
        fprintf(stderr, "T %.3f price %.1f %.1f missed %.4f %.4f cost %.1f corners %zu best %.1f\n",
                settings.temperature, d->price.all / pp, (d->price.all + d->price.open) / pp,
                d->missed.all, d->missed.open, d->cost, d->routes.items[0].corners.count,
                work->best.cost);
    }
}

static void unsettle(route_list *routes) {
    for (size_t r = 0; r < routes->count; r++)
        for (size_t i = 0; i < routes->items[r].corners.count; i++)
            routes->items[r].corners.items[i].settled = false;
}

/* A search hides small gaps between its samples. They matter only when nothing else is left. */
static void look_closer(improving *work) {
    planning *job = work->job;
    if (job->swept.side < 1.5 * job->audit.side) return;
    job->swept = coverage_create(work->memory, job->floor, job->swept.table, job->request,
                                 job->swept.side / 2, 0.7);
    keep_if_best(work);
}

static void raise_prices(draft *own, const goal *aim, double factor, double greatest) {
    double all = own->price.all, open = all + own->price.open;
    if (own->missed.all > aim->allowed.all) all = lesser(all * factor, greatest);
    if (own->missed.open > aim->allowed.open) open = lesser(open * factor, 2 * greatest);
    own->price = (prices){all, greater(open, TUNE("omin", 1.7) * all) - all};
}

/* Raises the prices until the goal is met or comes no nearer. Polishing alone is tried first, as
 * it overshoots least. Then come rebuilds, closer samples and new passes. */
static void close_shortfall(improving *work, round_settings settings) {
    planning *job = work->job;
    const coverage usual = job->swept;
    double greatest = GREATEST_PRICE * plain_price(job->floor);
    draft *own = &work->current;
    for (size_t round = 0, idle = 0; round < MOST_EXTRA_ROUNDS && idle < MOST_IDLE_ROUNDS;
         round++) {
        if (meets_goal(own, work->aim)) break;
        if (meets_goal(&work->best, work->aim) && own->cost > work->best.cost) break;
        double before = shortfall(&work->best, work->aim);
        raise_prices(own, work->aim, TUNE("raise", 1.3), greatest);
        if (round == 4 && !(job->request->skipped_stages & SKIP_REBUILD))
            settings.rebuild_share = 0.5;
        if (round == 6) unsettle(&own->routes);
        if (round == 8 || round == 18) look_closer(work);
        if (round % 3 == 0 && round > 10) {
            add_passes(work->memory, job, work->aim, own);
            keep_if_best(work);
            if (meets_goal(own, work->aim)) continue;
        }
        run_round(work, settings);
        bool at_limit = own->price.all + own->price.open >= greatest;
        idle = at_limit && shortfall(&work->best, work->aim) > 0.98 * before ? idle + 1 : 0;
    }
    job->swept = usual;
}

draft draft_improve(arena *memory, planning *job, const goal *aim, const schedule *plan,
                    const draft *start) {
    arena *scratch = arena_open(memory);
    improving work = {
        job, aim, *start, .memory = scratch, .random = {plan->seed}, .error = {NAN, NAN}};
    work.current.routes = routes_copy(scratch, &start->routes);
    keep_if_best(&work);
    round_settings settings = {.steps = plan->steps / (double)plan->rounds};
    if (job->request->skipped_stages & SKIP_POLISH) settings.steps = 0;
    for (size_t round = 0; round < plan->rounds; round++) {
        double left = 1 - (double)(round + 1) / (double)plan->rounds;
        report_progress(job, plan->progress.to - left * (plan->progress.to - plan->progress.from));
        settings.temperature =
            plan->heat * pass_overhead(&job->floor->robot) * pow(left, TUNE("cool", 1.5));
        settings.rebuild_share = left > TUNE("rstop", 0.1) ? plan->rebuild_share : 0;
        if (job->request->skipped_stages & SKIP_REBUILD) settings.rebuild_share = 0;
        if (round > 0)
            steer(job->floor, aim, &work.current, TUNE("caution", 0.99) + TUNE("lax", 0) * left,
                  &work.error);
        run_round(&work, settings);
    }
    prices reached = work.current.price;
    close_shortfall(&work, settings);
    draft best = work.best;
    best.routes = routes_copy(memory, &work.best.routes);
    best.price = (prices){lesser(reached.all, TUNE("carry", 1.3) * start->price.all),
                          lesser(reached.open, TUNE("carry", 1.3) * start->price.open)};
    arena_close(scratch);
    return best;
}
