/* The rules that depend on how one piece lies over another. */
#ifndef OARP_API_MAP_VECTOR_OVERLAPS_H
#define OARP_API_MAP_VECTOR_OVERLAPS_H

#include "api/map/vector/pieces.h"

/* Refuses storeys that overlap. Then, by what each holds or lies in, settles which buildings and
 * inner shapes are obstacles, and which closed obstacle lines are walls and not filled. */
bool judge_overlaps(piece_list *pieces);

/* Asks for a level. */
bool refuse_storeys(const sketch *drawn);

#endif
