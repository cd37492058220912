#include "api/map/vector/overlaps.h"

#include "api/map/vector/levels.h"
#include "api/map/vector/names.h"

#define STOREY_OVERLAP 0.01  /* of the smaller piece; less is a split level, roughly drawn */
#define ENCLOSED_BY_LINE 0.9 /* of a work area: a wall's line may run a little inside its floor */
#define ENCLOSED_BY_BUILDING 0.4 /* a door lies half outside */

/* A step is a look at a pair of pieces; to overlay them costs more for each of their vertices. */
enum { MOST_STEPS = 200000000, STEPS_PER_VERTEX = 20 };

typedef struct search search;

struct search {
    piece_list *pieces;
    GEOSSTRtree *tree; /* of the pieces of floor */
    long steps_left;
    const piece *subject;
    bool (*test)(search *self, const piece *floor);
    bool found;
};

static double area_of(const search *self, const piece *one) {
    return polygons_area(self->pieces->engine, one->polygons);
}

static double area_shared(search *self, const piece *floor) {
    geos engine = self->pieces->engine;
    self->steps_left -=
        STEPS_PER_VERTEX * (long)(GEOSGetNumCoordinates_r(engine, floor->polygons) +
                                  GEOSGetNumCoordinates_r(engine, self->subject->polygons));
    GEOSGeometry *shared = GEOSIntersection_r(engine, floor->polygons, self->subject->polygons);
    double area = polygons_area(engine, shared);
    polygons_free(engine, shared);
    return area;
}

static void on_near(void *floor, void *context) {
    search *self = context;
    if (!self->found && floor != self->subject && --self->steps_left > 0)
        self->found = self->test(self, floor);
}

static bool any_floor(search *self, const piece *subject, bool (*test)(search *, const piece *)) {
    self->subject = subject;
    self->test = test;
    self->found = false;
    if (self->steps_left > 0)
        GEOSSTRtree_query_r(self->pieces->engine, self->tree, subject->polygons, on_near, self);
    return self->found;
}

static sketch_feature *feature_of(const search *self, const piece *one) {
    return sketch_feature_of(self->pieces->drawn, one->ring);
}

static bool is_other_storey(search *self, const piece *floor) {
    const sketch *drawn = self->pieces->drawn;
    if (levels_meet(sketch_text(drawn, feature_of(self, floor)->level),
                    sketch_text(drawn, feature_of(self, self->subject)->level)))
        return false;
    double shared = area_shared(self, floor);
    return shared > STOREY_OVERLAP * area_of(self, floor) ||
           shared > STOREY_OVERLAP * area_of(self, self->subject);
}

static bool is_building(const search *self, const piece *one) {
    return *role_of_piece(self->pieces, one) == ROLE_WORK &&
           feature_of(self, one)->ruling.sense.meaning == SAYS_BUILDING;
}

static bool is_enclosed(search *self, const piece *floor, double share) {
    double area = area_of(self, floor);
    return *role_of_piece(self->pieces, floor) == ROLE_WORK &&
           ENCLOSED_BY_LINE * area <= area_of(self, self->subject) &&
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

/* A building with no rooms, beside other floor, is one that stands in a garden. */
static bool judge(search *self, piece *one, bool has_other_work) {
    const sketch *drawn = self->pieces->drawn;
    if (feature_of(self, one)->level && json_object_size(drawn->levels) > 1 &&
        !drawn->in->options->level[0] && any_floor(self, one, is_other_storey))
        return refuse_storeys(drawn);
    if (has_other_work && is_building(self, one) && !any_floor(self, one, is_in_building))
        *role_of_piece(self->pieces, one) = ROLE_OBSTACLE;
    return *role_of_piece(self->pieces, one) != ROLE_LOOP || !any_floor(self, one, is_in_line) ||
           piece_make_wall(self->pieces, one);
}

bool judge_overlaps(piece_list *pieces) {
    reading *in = pieces->drawn->in;
    search job = {pieces, GEOSSTRtree_create_r(pieces->engine, TREE_BRANCHES),
                  .steps_left = MOST_STEPS};
    if (!job.tree) return problem_no_memory(in->fault);
    bool has_other_work = false, done = true;
    for (piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        area_role role = *role_of_piece(pieces, one);
        if ((role != ROLE_WORK && role != ROLE_DRIVE_ONLY) || area_of(&job, one) == 0) continue;
        GEOSSTRtree_insert_r(pieces->engine, job.tree, one->polygons, one);
        has_other_work |= role == ROLE_WORK && !is_building(&job, one);
    }
    for (size_t i = 0; done && i < pieces->count; i++)
        done = judge(&job, &pieces->items[i], has_other_work);
    GEOSSTRtree_destroy_r(pieces->engine, job.tree);
    return done && (job.steps_left > 0 ||
                    refuse_size(in, "has too many features that lie over one another. Send one "
                                    "level, or a smaller part."));
}
