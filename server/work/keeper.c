#include "server/work/keeper.h"

#include <math.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/store/keys.h"
#include "server/store/queue.h"

static const double tick_seconds = 0.1, poll_seconds = 1, max_sweep_seconds = 60;
enum { SWEEPS_PER_RETENTION = 10 };

struct keeper {
    const settings *flags;
    store *store;
    workers *workers;
    /* Chores have their own thread, so that a slow one never costs a lease. */
    ticker renewals, chores;
    bool recovered;
    double next_poll, next_sweep, reached_at, patient_until;
};

static void renew(void *context) { workers_report(((keeper *)context)->workers); }

/* Returns whether workers may claim jobs. */
static bool recover(keeper *self, double now) {
    problem fault;
    int64_t max_deaths = self->flags->max_attempts;
    if (!store_is_shared(self->store)) {
        /* Ours is the only daemon, so whatever ran before it started is an orphan. */
        if (!self->recovered)
            self->recovered = store_recover_jobs(self->store, max_deaths, INFINITY, &fault);
        return self->recovered;
    }
    /* No one could renew during an outage, a stall or a long lock. So after any gap in our own
     * polls, the living get a lease's time to. */
    double lease_seconds = self->flags->lease;
    double deadline = self->reached_at + poll_seconds + lease_seconds / 2;
    bool reached = now < self->patient_until
                       ? store_check(self->store, &fault)
                       : store_recover_jobs(self->store, max_deaths, deadline, &fault);
    self->reached_at = clock_steady();
    if (!reached || self->reached_at > deadline)
        self->patient_until = self->reached_at + poll_seconds + lease_seconds;
    return true;
}

static void do_chores(void *context) {
    keeper *self = context;
    double now = clock_steady(), retention = self->flags->retention;
    if (now >= self->next_poll) {
        self->next_poll = now + poll_seconds;
        if (recover(self, now)) workers_poll(self->workers);
        store_look_for_keys(self->store); /* a restore may come before any request */
    }
    if (retention > 0 && now >= self->next_sweep) {
        bool more = false;
        problem fault;
        if (!store_expire(self->store, retention, &more, &fault) || !more)
            self->next_sweep = now + fmin(retention / SWEEPS_PER_RETENTION, max_sweep_seconds);
    }
}

keeper *keeper_start(const settings *flags, store *database, workers *planners) {
    keeper *self = calloc(1, sizeof *self);
    if (!self) return NULL;
    *self = (keeper){
        .flags = flags, .store = database, .workers = planners, .reached_at = clock_steady()};
    if (ticker_start(&self->renewals, tick_seconds, renew, self) &&
        ticker_start(&self->chores, tick_seconds, do_chores, self))
        return self;
    keeper_stop(self);
    return NULL;
}

void keeper_stop(keeper *self) {
    if (!self) return;
    ticker_stop(&self->chores);
    ticker_stop(&self->renewals);
    free(self);
}
