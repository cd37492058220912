/* A sketch's polygons and walls, each repaired by itself, in the file's own coordinates. */
#ifndef OARP_API_MAP_VECTOR_PIECES_H
#define OARP_API_MAP_VECTOR_PIECES_H

#include "api/map/vector/polygons.h"
#include "api/map/vector/sketch.h"

#define SAME_AREA 1e-7 /* as a share; below this, two areas differ by rounding alone */

typedef struct {
    GEOSGeometry *polygons; /* valid; NULL once it has been taken */
    size_t ring;            /* its outline or line in the sketch, which has its role */
    double area;            /* as it was drawn */
} piece;

typedef struct {
    geos engine;
    sketch *drawn;
    piece *items;
    size_t count;
} piece_list;

/* Release the list with pieces_free, also after a failure. */
bool pieces_make(geos engine, sketch *drawn, piece_list *pieces);
void pieces_free(piece_list *pieces);

static inline area_role *role_of_piece(const piece_list *pieces, const piece *one) {
    return &sketch_rings(pieces->drawn)[one->ring].role;
}

/* Makes the piece a wall along its line, in place of what that goes round. */
bool piece_make_wall(const piece_list *pieces, piece *one);

/* Adds what a hole of one point or more blocks. */
void add_hole(geos engine, const sketch *drawn, oarp_ring ring, polygon_list *holes);

bool refuse_flawed(reading *in);

#endif
