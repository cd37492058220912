#include "api/map/vector/neighbours.h"

#include "api/map/vector/levels.h"

/* A step is a look at a pair of pieces; to overlay them costs more for each of their vertices. */
enum { MOST_STEPS = 200000000, STEPS_PER_VERTEX = 20 };

bool search_open(search *self, piece_list *pieces) {
    *self = (search){pieces, GEOSSTRtree_create_r(pieces->engine, TREE_BRANCHES),
                     .steps_left = MOST_STEPS};
    if (!self->tree) return problem_no_memory(pieces->drawn->in->fault);
    for (piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        area_role role = *role_of_piece(pieces, one);
        if ((role == ROLE_WORK || role == ROLE_DRIVE_ONLY || role == ROLE_SPARE) && one->area > 0)
            GEOSSTRtree_insert_r(pieces->engine, self->tree, one->polygons, one);
    }
    return true;
}

bool search_close(search *self, bool done) {
    GEOSSTRtree_destroy_r(self->pieces->engine, self->tree);
    return done && (self->steps_left > 0 ||
                    refuse_size(self->pieces->drawn->in, NAN,
                                "has too many features that lie over one another. Send one "
                                "level, or a smaller part."));
}

static void on_near(void *other, void *context) {
    search *self = context;
    if (!self->found && other != self->subject && --self->steps_left > 0)
        self->found = self->test(self, other);
}

bool any_neighbour(search *self, const piece *subject, bool (*test)(search *, const piece *)) {
    self->subject = subject;
    self->test = test;
    self->found = false;
    if (self->steps_left > 0)
        GEOSSTRtree_query_r(self->pieces->engine, self->tree, subject->polygons, on_near, self);
    return self->found;
}

double area_shared(search *self, const piece *other) {
    geos engine = self->pieces->engine;
    self->steps_left -=
        STEPS_PER_VERTEX * (long)(GEOSGetNumCoordinates_r(engine, other->polygons) +
                                  GEOSGetNumCoordinates_r(engine, self->subject->polygons));
    GEOSGeometry *shared = GEOSIntersection_r(engine, other->polygons, self->subject->polygons);
    double area = polygons_area(engine, shared);
    polygons_free(engine, shared);
    return area;
}

bool shares_storey(const search *self, const piece *other) {
    const sketch *drawn = self->pieces->drawn;
    return levels_meet(sketch_text(drawn, feature_of(self, other)->level),
                       sketch_text(drawn, feature_of(self, self->subject)->level));
}
