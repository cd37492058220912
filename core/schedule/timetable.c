#include "core/schedule/timetable.h"

#include "core/base/random.h"

static const uint32_t NO_MOVE = UINT32_MAX;
enum { ORDERS_PER_ROBOT = 12 };
/* A timetable whose finish the waits delay by less than this share is not worth improving. */
static const double LITTLE_DELAY = 0.003;

/* One way to be at the end of a move: from `arrives` until the safe interval there ends. */
typedef struct {
    uint32_t move, before; /* the label that it follows */
    double leaves, arrives;
    double latest, until; /* arrival, for that move to be safe; and departure */
} label;

typedef struct {
    uint32_t head;    /* its last move that is reserved */
    uint32_t awaited; /* the move that must be reserved before it can go on, or NO_MOVE */
    hindrance cause;  /* of that */
    bool is_stuck;
    double lead; /* the seconds by which its turns come sooner than the others' */
} progress;

typedef struct {
    const journeys *all;
    const move *moves;
    timetable table;
    progress *robots;
    uint32_t *passers; /* for each move, the last that was found to pass its end, or NO_MOVE */
    LIST(label) labels;
    index_list near;
    interval_list busy_moving, busy_standing;
    hindrance worst;
    double tests;
} scheduler;

static bool is_reserved(const scheduler *self, uint32_t index) {
    return index <= self->robots[self->moves[index].robot].head;
}

static bool has_finished(const scheduler *self, size_t robot) {
    return self->robots[robot].head + 1 == self->all->firsts[robot + 1];
}

static int by_start(const void *a, const void *b) {
    const interval *one = a, *other = b;
    return (one->from > other->from) - (one->from < other->from);
}

static void add_if_busy(scheduler *self, const occupancy *room, uint32_t other, double until,
                        interval_list *busy) {
    double reaches = self->table.reaches[other];
    bool stands = until > reaches && occupancies_meet(room, &self->moves[other].standing);
    PUSH(busy, (interval){self->table.leaves[other], stands ? until : reaches});
}

/* Finds when other robots are in the way of a move, and of standing at its end. `near` must be its
 * neighbours. Returns the first move of a robot that is in the way at its start, or NO_MOVE. */
static uint32_t find_busy_times(scheduler *self, const move *mine, double now) {
    self->busy_moving.count = self->busy_standing.count = 0;
    for (size_t i = 0; i < self->near.count; i++) {
        uint32_t other = self->near.items[i], head = self->robots[self->moves[other].robot].head;
        if (other > head) continue;
        double until = other == head ? INFINITY : self->table.leaves[other + 1];
        if (until <= now || !occupancies_meet(&mine->moving, &self->moves[other].moving)) continue;
        add_if_busy(self, &mine->moving, other, until, &self->busy_moving);
        if (isinf(LAST(&self->busy_moving).to)) return other;
        if (occupancies_meet(&mine->standing, &self->moves[other].moving))
            add_if_busy(self, &mine->standing, other, until, &self->busy_standing);
    }
    SORT(&self->busy_moving, by_start);
    SORT(&self->busy_standing, by_start);
    return NO_MOVE;
}

/* A move that is not yet reserved and passes the end of this one, or NO_MOVE at a refuge. */
static uint32_t passer_of(scheduler *self, uint32_t index) {
    uint32_t *passer = &self->passers[index];
    if (*passer != NO_MOVE && !is_reserved(self, *passer)) return *passer;
    for (size_t i = self->near.count; i-- > 0;) {
        uint32_t other = self->near.items[i];
        if (!is_reserved(self, other) &&
            occupancies_meet(&self->moves[index].standing, &self->moves[other].moving))
            return *passer = other;
    }
    return NO_MOVE;
}

static void add_label(scheduler *self, size_t first_new, label next) {
    const interval_list *busy = &self->busy_standing;
    if (self->labels.count > first_new && next.arrives <= LAST(&self->labels).until) return;
    for (size_t i = busy->count; i-- > 0 && busy->items[i].from >= next.arrives;)
        next.until = busy->items[i].from;
    PUSH(&self->labels, next);
}

/* From the labels of the move before, which begin at `first`, to the earliest in each safe
 * interval. */
static void label_move(scheduler *self, uint32_t index, size_t first) {
    const interval_list *busy = &self->busy_moving;
    size_t end = self->labels.count;
    double free_from = -INFINITY, seconds = self->moves[index].seconds;
    for (size_t i = 0; i <= busy->count; i++) {
        double free_to = i < busy->count ? busy->items[i].from : INFINITY;
        while (first < end && self->labels.items[first].until < free_from) first++;
        if (first == end) return;
        double leaves = greater(self->labels.items[first].arrives, free_from);
        if (leaves + seconds <= free_to)
            add_label(self, end,
                      (label){index, (uint32_t)first, leaves, leaves + seconds, free_to, INFINITY});
        if (i < busy->count) free_from = greater(free_from, busy->items[i].to);
    }
}

/* Each move is made as late as it can be, so that the robot waits at its refuge, out of the way. */
static void reserve(scheduler *self, size_t goal) {
    const label *labels = self->labels.items;
    double onwards = labels[goal].arrives;
    self->robots[self->moves[labels[goal].move].robot].head = labels[goal].move;
    for (const label *next = &labels[goal]; next > labels; next = &labels[next->before]) {
        double seconds = self->moves[next->move].seconds, latest = lesser(next->latest, onwards);
        onwards = greater(next->leaves, lesser(latest - seconds, labels[next->before].until));
        self->table.leaves[next->move] = onwards;
        self->table.reaches[next->move] = lesser(onwards + seconds, latest);
    }
}

/* Notes a robot that charges in the way of a move, if the move would then have to wait longest. */
static void note_hindrance(scheduler *self, uint32_t index, double arrives) {
    for (size_t i = 0; i < self->near.count; i++) {
        uint32_t other = self->near.items[i];
        if (!self->moves[other].is_stay || !is_reserved(self, other) ||
            self->table.leaves[other] > arrives)
            continue;
        double seconds = self->table.reaches[other] - arrives;
        if (seconds > self->worst.seconds &&
            occupancies_meet(&self->moves[index].moving, &self->moves[other].standing))
            self->worst = (hindrance){index, other, seconds};
    }
}

static void find_neighbours(scheduler *self, uint32_t index) {
    self->near.count = 0;
    if (self->moves[index].is_contested) moves_near(self->all, index, &self->near);
    self->tests += 1 + (double)self->near.count;
}

/* Reserves a robot's way to the first refuge that it need not wait to reach, or else to the
 * furthest that it can get to. If there is none, the robot is stuck. */
static void advance(scheduler *self, size_t robot) {
    progress *state = &self->robots[robot];
    double now = self->table.reaches[state->head];
    size_t first = 0, goal = 0;
    self->labels.count = 0;
    PUSH(&self->labels, (label){state->head, .arrives = now, .until = INFINITY});
    for (uint32_t index = state->head + 1; index < self->all->firsts[robot + 1]; index++) {
        find_neighbours(self, index);
        uint32_t parked =
            find_busy_times(self, &self->moves[index], self->labels.items[first].arrives);
        if (parked != NO_MOVE) {
            state->awaited = has_finished(self, self->moves[parked].robot) ? NO_MOVE : parked + 1;
            state->cause = (hindrance){index, parked, INFINITY};
            break;
        }
        note_hindrance(self, index, self->labels.items[first].arrives + self->moves[index].seconds);
        size_t end = self->labels.count;
        label_move(self, index, first);
        first = end;
        state->awaited = passer_of(self, index);
        state->cause = (hindrance){state->awaited, index, INFINITY};
        if (state->awaited != NO_MOVE) continue;
        goal = self->labels.count - 1;
        if (goal == first) break;
    }
    state->is_stuck = goal == 0;
    if (goal > 0) reserve(self, goal);
}

/* The robot whose turn it is, or robot_count if all have finished or are stuck. */
static size_t next_robot(const scheduler *self) {
    size_t best = self->all->robot_count;
    double earliest = INFINITY;
    for (size_t robot = 0; robot < self->all->robot_count; robot++) {
        const progress *state = &self->robots[robot];
        double turn = self->table.reaches[state->head] - state->lead;
        if (turn >= earliest || has_finished(self, robot) ||
            (state->is_stuck && (state->awaited == NO_MOVE || !is_reserved(self, state->awaited))))
            continue;
        best = robot;
        earliest = turn;
    }
    return best;
}

/* What nobody contests needs no turn. */
static void drive_on(scheduler *self, size_t robot) {
    uint32_t *head = &self->robots[robot].head;
    for (; !has_finished(self, robot) && !self->moves[*head + 1].is_contested; ++*head) {
        self->table.leaves[*head + 1] = self->table.reaches[*head];
        self->table.reaches[*head + 1] =
            self->table.reaches[*head] + self->moves[*head + 1].seconds;
    }
}

/* A stuck robot may have found a refuge short of the place that it waits for. */
static bool free_a_robot(scheduler *self) {
    for (size_t robot = 0; robot < self->all->robot_count; robot++) {
        if (has_finished(self, robot)) continue;
        advance(self, robot);
        if (!self->robots[robot].is_stuck) return true;
    }
    return false;
}

/* Returns the last robot's finish, and a little of the others' so that none waits for nothing. */
static double take_turns(scheduler *self, const double *leads) {
    size_t count = self->all->robot_count;
    for (size_t robot = 0; robot < count; robot++) {
        uint32_t first = self->all->firsts[robot];
        self->robots[robot] = (progress){first, .lead = leads[robot]};
        self->table.leaves[first] = -INFINITY;
    }
    self->worst = (hindrance){0};
    self->tests += (double)self->all->moves.count;
    do {
        for (size_t robot = next_robot(self); robot < count; robot = next_robot(self)) {
            check_cancelled(self->labels.memory);
            advance(self, robot);
            drive_on(self, robot);
        }
    } while (free_a_robot(self));
    double sum = 0;
    self->table.finish = 0;
    for (size_t robot = 0; robot < count; robot++) {
        double finish =
            has_finished(self, robot) ? self->table.reaches[self->robots[robot].head] : INFINITY;
        self->table.finish = greater(self->table.finish, finish);
        sum += finish;
    }
    return self->table.finish + 0.1 * sum / (double)count;
}

/* Robots that wait for a stuck one are no cause, so it follows them to the circle or to its end. */
static void list_causes(const scheduler *self, timetable *table) {
    size_t count = self->all->robot_count, robot = 0;
    while (has_finished(self, robot)) robot++;
    for (size_t i = 0; i < count && self->robots[robot].awaited != NO_MOVE; i++)
        robot = self->moves[self->robots[robot].awaited].robot;
    for (size_t next = robot; table->hindrances.count == 0 || next != robot;) {
        PUSH(&table->hindrances, self->robots[next].cause);
        if (self->robots[next].awaited != NO_MOVE)
            next = self->moves[self->robots[next].awaited].robot;
    }
}

static void keep_table(const scheduler *self, timetable *best) {
    for (size_t i = 0; i < self->all->moves.count; i++) {
        best->leaves[i] = self->table.leaves[i];
        best->reaches[i] = self->table.reaches[i];
    }
    best->finish = self->table.finish;
    best->hindrances.count = 0;
    if (isinf(best->finish))
        list_causes(self, best);
    else if (self->worst.seconds > 0)
        PUSH(&best->hindrances, self->worst);
}

/* One robot, often the last to finish, gets a lead over another, or falls behind it. */
static void change_leads(const journeys *all, const timetable *best, generator *random,
                         double *leads) {
    size_t robot = random_below(random, all->robot_count),
           other = random_below(random, all->robot_count);
    bool helps_last = random_share(random) < 0.5;
    for (size_t r = 0; helps_last && r < all->robot_count; r++)
        if (best->reaches[all->firsts[r + 1] - 1] == best->finish) robot = r;
    double seconds = best->driving * pow(1e-3, random_share(random));
    leads[robot] = leads[other] + (helps_last ? seconds : seconds * random_signed(random));
}

static timetable empty_timetable(arena *memory, size_t moves) {
    return (timetable){NEW(memory, double, moves), NEW(memory, double, moves),
                       .hindrances.memory = memory};
}

timetable find_timetable(arena *memory, const journeys *all, double tests, uint64_t seed) {
    size_t count = all->robot_count;
    arena *scratch = arena_open(memory);
    timetable best = empty_timetable(memory, all->moves.count);
    scheduler self = {all,
                      all->moves.items,
                      empty_timetable(scratch, all->moves.count),
                      NEW(scratch, progress, count),
                      NEW(scratch, uint32_t, all->moves.count),
                      .labels.memory = scratch,
                      .near.memory = scratch,
                      .busy_moving.memory = scratch,
                      .busy_standing.memory = scratch};
    /* At first, a robot leads by as much as its journey is longer. */
    double *leads = NEW(scratch, double, count);
    for (size_t i = 0; i < all->moves.count; i++) {
        self.passers[i] = NO_MOVE;
        best.driving = greater(best.driving, leads[self.moves[i].robot] += self.moves[i].seconds);
    }
    double least = take_turns(&self, leads);
    keep_table(&self, &best);
    generator random = {seed};
    for (size_t i = 0; i < ORDERS_PER_ROBOT * count && self.tests < tests && isfinite(least) &&
                       best.finish > (1 + LITTLE_DELAY) * best.driving;
         i++) {
        double *changed = arena_copy(scratch, leads, count, sizeof *leads);
        change_leads(all, &best, &random, changed);
        double cost = take_turns(&self, changed);
        if (cost > least) continue;
        least = cost;
        leads = changed;
        keep_table(&self, &best);
    }
    arena_close(scratch);
    return best;
}
