#include "api/map/vector/overlaps.h"

#include "api/map/vector/inner_shapes.h"
#include "api/map/vector/names.h"

#define STOREY_OVERLAP 0.01  /* of the smaller piece; less is a split level, roughly drawn */
#define ENCLOSED_BY_LINE 0.9 /* of a work area: a wall's line may run a little inside its floor */
#define ENCLOSED_BY_BUILDING 0.4 /* a door lies half outside */

static bool is_other_storey(search *self, const piece *floor) {
    if (*role_of_piece(self->pieces, floor) == ROLE_SPARE || shares_storey(self, floor))
        return false;
    double shared = area_shared(self, floor);
    return shared > STOREY_OVERLAP * floor->area || shared > STOREY_OVERLAP * self->subject->area;
}

static bool is_building(const search *self, const piece *one) {
    area_role role = *role_of_piece(self->pieces, one);
    return (role == ROLE_WORK || role == ROLE_SPARE) &&
           feature_of(self, one)->ruling.sense.meaning == SAYS_BUILDING;
}

static bool is_enclosed(search *self, const piece *floor, double share) {
    double area = floor->area;
    return *role_of_piece(self->pieces, floor) == ROLE_WORK &&
           ENCLOSED_BY_LINE * area <= self->subject->area &&
           area_shared(self, floor) >= share * area;
}

static bool is_in_line(search *self, const piece *floor) {
    return is_enclosed(self, floor, ENCLOSED_BY_LINE);
}

static bool is_in_building(search *self, const piece *floor) {
    return !is_building(self, floor) && is_enclosed(self, floor, ENCLOSED_BY_BUILDING);
}

bool refuse_storeys(const sketch *drawn) {
    refuse(drawn->in, "has floors that overlap on the levels %s. Pick one with the option level.",
           names_phrase(drawn->levels).text);
    return names_offer(drawn->levels, "level", drawn->in->fault);
}

static bool check_storeys(search *self) {
    const piece_list *pieces = self->pieces;
    const sketch *drawn = pieces->drawn;
    if (json_object_size(drawn->levels) < 2 || drawn->in->options->level[0]) return true;
    for (piece *one = pieces->items; one < pieces->items + pieces->count; one++)
        if (feature_of(self, one)->level && *role_of_piece(pieces, one) != ROLE_SPARE &&
            any_neighbour(self, one, is_other_storey))
            return refuse_storeys(drawn);
    return true;
}

/* A building with no rooms drawn in it is an obstacle if there is other floor, such as a garden. */
static void judge_buildings(search *self) {
    const piece_list *pieces = self->pieces;
    bool has_other_work = false;
    for (piece *one = pieces->items; one < pieces->items + pieces->count; one++)
        has_other_work |=
            *role_of_piece(pieces, one) == ROLE_WORK && one->area > 0 && !is_building(self, one);
    for (piece *one = pieces->items; has_other_work && one < pieces->items + pieces->count; one++)
        if (is_building(self, one) && !any_neighbour(self, one, is_in_building))
            *role_of_piece(pieces, one) = ROLE_OBSTACLE;
}

static bool judge_loops(search *self) {
    const piece_list *pieces = self->pieces;
    for (piece *one = pieces->items; one < pieces->items + pieces->count; one++)
        if (*role_of_piece(pieces, one) == ROLE_LOOP && any_neighbour(self, one, is_in_line) &&
            !piece_make_wall(pieces, one))
            return false;
    return true;
}

bool judge_overlaps(piece_list *pieces) {
    search job;
    if (!search_open(&job, pieces)) return false;
    bool done = check_storeys(&job);
    if (done) judge_buildings(&job);
    done = done && (pieces->drawn->is_zone || judge_inner_shapes(&job)) && judge_loops(&job);
    return search_close(&job, done);
}
