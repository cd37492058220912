#include "core/search/crossings.h"

/* Legs in a row lie together, so most pairs of such rows need no closer look. */
enum { LEGS_IN_A_ROW = 16 };

/* Legs that only share an end do not cross. */
static inline bool legs_cross(segment a, segment b) {
    point along = minus(a.to, a.from), other = minus(b.to, b.from);
    return cross(along, minus(b.from, a.from)) * cross(along, minus(b.to, a.from)) < -NEGLIGIBLE &&
           cross(other, minus(a.from, b.from)) * cross(other, minus(a.to, b.from)) < -NEGLIGIBLE;
}

size_t crossings_with_legs(segment leg, const segment_list *others) {
    size_t count = 0;
    for (size_t i = 0; i < others->count; i++) count += legs_cross(leg, others->items[i]);
    return count;
}

size_t crossings_with_sides(segment leg, const vertex *first, const vertex *end) {
    size_t count = 0;
    for (const vertex *at = first; at < end; at++)
        count += legs_cross(leg, (segment){at[-1].at, at->at});
    return count;
}

static size_t crossings_of_rows(const segment_list *legs, size_t row, size_t earlier) {
    size_t count = 0;
    for (size_t i = row * LEGS_IN_A_ROW; i < (row + 1) * LEGS_IN_A_ROW && i < legs->count; i++)
        for (size_t k = earlier * LEGS_IN_A_ROW; k < (earlier + 1) * LEGS_IN_A_ROW && k < i; k++)
            count += legs_cross(legs->items[i], legs->items[k]);
    return count;
}

size_t crossings_of_routes(arena *memory, const route_list *routes) {
    segment_list legs = {.memory = memory};
    LIST(box) rows = {.memory = memory};
    for (const route *trip = routes->items; trip < routes->items + routes->count; trip++) {
        for (const corner *end = trip->corners.items + 1;
             end < trip->corners.items + trip->corners.count; end++) {
            if (legs.count % LEGS_IN_A_ROW == 0) PUSH(&rows, empty_box());
            LAST(&rows) = box_with(box_with(LAST(&rows), end[-1].at), end->at);
            PUSH(&legs, (segment){end[-1].at, end->at});
        }
    }
    size_t count = 0;
    for (size_t row = 0; row < rows.count; row++)
        for (size_t earlier = 0; earlier <= row; earlier++)
            if (boxes_meet(rows.items[row], rows.items[earlier]))
                count += crossings_of_rows(&legs, row, earlier);
    return count;
}
