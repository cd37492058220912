/* Finds the areas that lie near a piece, with a bound on the work. */
#ifndef OARP_API_MAP_VECTOR_NEIGHBOURS_H
#define OARP_API_MAP_VECTOR_NEIGHBOURS_H

#include "api/map/vector/pieces.h"

typedef struct search search;

struct search {
    piece_list *pieces;
    GEOSSTRtree *tree; /* of the pieces that were floor or spare when it was opened */
    long steps_left;
    const piece *subject;
    bool (*test)(search *self, const piece *other);
    void *context; /* for the test */
    bool found;
};

bool search_open(search *self, piece_list *pieces);

/* Passes on `done`, but refuses the map if the steps ran out. */
bool search_close(search *self, bool done);

/* Whether another piece near the subject passes the test. It stops at the first that does. */
bool any_neighbour(search *self, const piece *subject, bool (*test)(search *, const piece *));

/* The area that a piece has in common with the subject. */
double area_shared(search *self, const piece *other);

static inline sketch_feature *feature_of(const search *self, const piece *one) {
    return sketch_feature_of(self->pieces->drawn, one->ring);
}

/* Whether a piece is on a storey that the subject is on. */
bool shares_storey(const search *self, const piece *other);

#endif
