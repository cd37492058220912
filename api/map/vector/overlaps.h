/* The rules that depend on how one piece lies over another. */
#ifndef OARP_API_MAP_VECTOR_OVERLAPS_H
#define OARP_API_MAP_VECTOR_OVERLAPS_H

#include "api/map/vector/pieces.h"

/* Refuses storeys that overlap. Then, by what each goes round, makes a closed obstacle line a wall
 * or leaves it filled, and makes a building an obstacle or leaves it floor. */
bool judge_overlaps(piece_list *pieces);

/* Asks for a level. */
bool refuse_storeys(const sketch *drawn);

#endif
