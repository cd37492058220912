/* Mends a tour for a machine that cannot take every item, or every transit, in both directions.
 * Runs of items are moved, and short ones turned round, while that gains. Estimates are then
 * replaced by the true costs of the transits in use, and it goes on where they were far out. */
#include <string.h>

#include "core/tour/heuristics.h"

enum { LONGEST_MOVED = 24, LONGEST_TURNED = 4, MOST_SWEEPS = 12 };
static const double LEAST_GAIN = 1e-3;

typedef struct {
    cost_table *costs;
    const neighbour_list *neighbours;
    size_t count;
    uint32_t *entries, *place; /* as in a cycle */
    double *cost_after;        /* each item */
    bool *is_awake;            /* each item */
} directing;

/* The items at the places from `first` to `last` go to just after the place `after`. */
typedef struct {
    size_t after, first, last;
    bool turned;
} shift;

static uint32_t entry_at(const directing *tour, size_t place) {
    return tour->entries[place % tour->count];
}
static uint32_t exit_at(const directing *tour, size_t place) { return tour->entries[place] ^ 1; }
static double cost_after(const directing *tour, size_t place) {
    return tour->cost_after[tour->entries[place] / 2];
}

static void note_cost(directing *tour, size_t place) {
    uint32_t item = tour->entries[place] / 2;
    double seconds =
        cost_under(tour->costs, exit_at(tour, place), entry_at(tour, place + 1), INFINITY);
    if (seconds != tour->cost_after[item])
        tour->is_awake[item] = tour->is_awake[entry_at(tour, place + 1) / 2] = true;
    tour->cost_after[item] = seconds;
}

static bool gains(directing *tour, shift move) {
    uint32_t links[LONGEST_TURNED + 3][2];
    size_t count = 0;
    bool in_place = move.after + 1 == move.first;
    uint32_t head = move.turned ? exit_at(tour, move.last) : entry_at(tour, move.first);
    uint32_t tail = move.turned ? entry_at(tour, move.first) : exit_at(tour, move.last);
    double gain = cost_after(tour, move.after) + cost_after(tour, move.last) - LEAST_GAIN;
    memcpy(links[count++], (uint32_t[]){exit_at(tour, move.after), head}, sizeof *links);
    memcpy(links[count++],
           (uint32_t[]){tail, entry_at(tour, (in_place ? move.last : move.after) + 1)},
           sizeof *links);
    if (!in_place) {
        gain += cost_after(tour, move.first - 1);
        memcpy(links[count++],
               (uint32_t[]){exit_at(tour, move.first - 1), entry_at(tour, move.last + 1)},
               sizeof *links);
    }
    for (size_t place = move.first; move.turned && place < move.last; place++) {
        gain += cost_after(tour, place);
        memcpy(links[count++], (uint32_t[]){entry_at(tour, place + 1), exit_at(tour, place)},
               sizeof *links);
    }
    /* No Dubins path is sought for a change that the distances alone rule out. */
    double least[LONGEST_TURNED + 3];
    for (size_t i = 0; i < count; i++)
        gain -= least[i] = cost_at_least(tour->costs, links[i][0], links[i][1]);
    for (size_t i = 0; i < count && gain > 0; i++)
        gain += least[i] - cost_under(tour->costs, links[i][0], links[i][1], gain + least[i]);
    return gain > 0;
}

/* Puts the places from `first` to `last` in the opposite order. */
static void reverse_places(directing *tour, size_t first, size_t last) {
    for (; first < last; first++, last--) {
        uint32_t moved = tour->entries[first];
        tour->entries[first] = tour->entries[last];
        tour->entries[last] = moved;
    }
}

static void apply(directing *tour, shift move) {
    bool earlier = move.after < move.first;
    size_t low = earlier ? move.after + 1 : move.first, high = earlier ? move.last : move.after;
    for (size_t place = move.first; move.turned && place <= move.last; place++)
        tour->entries[place] ^= 1;
    if (!move.turned) reverse_places(tour, move.first, move.last);
    reverse_places(tour, earlier ? low : move.last + 1, earlier ? move.first - 1 : high);
    reverse_places(tour, low, high);
    for (size_t place = low; place <= high; place++)
        tour->place[tour->entries[place] / 2] = (uint32_t)place;
    for (size_t place = low - 1; place <= high; place++) note_cost(tour, place);
}

/* Tries to go on from a place to `entry`, which heads a run as it is or ends one that is turned. */
static bool try_entry(directing *tour, size_t after, uint32_t entry) {
    size_t place = tour->place[entry / 2];
    shift move = {after, place, place, tour->entries[place] != entry};
    if (!move.turned && place == after + 1) return false;
    for (size_t length = 1; length <= (move.turned ? LONGEST_TURNED : LONGEST_MOVED); length++) {
        if (move.first == 0 || move.last == tour->count || move.first == after ||
            move.last == after)
            break;
        if (move.turned && tour->costs->ends[exit_at(tour, move.first)].no_entry) break;
        if (gains(tour, move)) {
            apply(tour, move);
            return true;
        }
        move.first -= move.turned;
        move.last += !move.turned;
    }
    return false;
}

static bool improve_after(directing *tour, size_t place) {
    if (try_entry(tour, place, entry_at(tour, place + 1) ^ 1)) return true;
    const neighbour *near = tour->neighbours[exit_at(tour, place)];
    for (size_t i = 0; i < NEIGHBOURS && isfinite(near[i].bound); i++)
        if (try_entry(tour, place, near[i].end)) return true;
    return false;
}

static void descend(directing *tour) {
    bool any = true;
    for (int sweep = 0; any && sweep < MOST_SWEEPS; sweep++) {
        any = false;
        for (size_t item = 0; item < tour->count; item++) {
            if (!tour->is_awake[item]) continue;
            check_cancelled(tour->costs->memory);
            tour->is_awake[item] = improve_after(tour, tour->place[item]);
            any |= tour->is_awake[item];
        }
    }
}

/* Returns whether any transit costs much more than was thought. */
static bool learn_true_costs(directing *tour, double most) {
    bool surprised = false;
    double slack = pass_overhead(&tour->costs->router->roads->floor->robot) / 2;
    for (size_t place = 0; place < tour->count; place++) {
        double thought = cost_after(tour, place);
        cost_settle(tour->costs, exit_at(tour, place), entry_at(tour, place + 1), thought + most);
        note_cost(tour, place);
        surprised |= cost_after(tour, place) > thought + slack;
    }
    return surprised;
}

/* Most of a tour's one-way items may run against it, and then all of it is better turned round. */
static void face_the_right_way(directing *tour) {
    const terminal *ends = tour->costs->ends;
    int against = 0;
    for (size_t place = 0; place < tour->count; place++)
        against += ends[entry_at(tour, place)].no_entry - ends[exit_at(tour, place)].no_entry;
    if (against > 1) reverse_places(tour, 1, tour->count - 1);
    for (size_t place = 0; place < tour->count; place++) {
        tour->entries[place] ^= against > 1 && place > 0;
        tour->entries[place] ^= ends[tour->entries[place]].no_entry;
        tour->place[tour->entries[place] / 2] = (uint32_t)place;
    }
}

void tour_direct(arena *memory, cost_table *costs, const neighbour_list *neighbours,
                 uint32_t *entries, size_t item_count, bool rough) {
    enum { LESSONS = 6 };
    /* In the overheads of a pass: a transit that is this much dearer than thought is not sought. */
    static const double DEAREST_SURPRISE = 3;
    directing tour = {costs,
                      neighbours,
                      item_count,
                      entries,
                      NEW(memory, uint32_t, item_count),
                      NEW(memory, double, item_count),
                      NEW(memory, bool, item_count)};
    costs->is_directed = true;
    face_the_right_way(&tour);
    for (size_t place = 0; place < item_count; place++) note_cost(&tour, place);
    descend(&tour);
    double most = DEAREST_SURPRISE * pass_overhead(&costs->router->roads->floor->robot);
    for (int lesson = 0; !rough && lesson < LESSONS && learn_true_costs(&tour, most); lesson++)
        descend(&tour);
}
