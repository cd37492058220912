/* The legs that tracks swept, in short pieces, to be found by place. Each piece counts for one
 * zone, so a zone that is listed twice has to be driven twice. */
#ifndef OARP_CORE_PIECES_H
#define OARP_CORE_PIECES_H

#include "core/base/arena.h"

typedef struct track_pieces track_pieces;

/* `claimed` holds the points that will claim them. */
track_pieces *pieces_create(arena *memory, double tool_width, box claimed);

/* All legs are added, in the order driven, before the first claim. */
void pieces_add(track_pieces *pieces, segment leg, double seconds);

/* Claims for the zone the first piece that passes beside a point and is no other zone's. It must
 * run along `travel`, in either direction, unless that is NULL. Zone 0 claims nothing. */
bool pieces_claim(track_pieces *pieces, point at, const point *travel, size_t zone);

typedef struct {
    segment line;
    double seconds;
    size_t zone; /* 0 if none has claimed it */
    size_t next_piece;
} claimed_leg;

/* Steps through the legs, which are cut where their zone changes. `leg` starts as {0}. */
bool pieces_next(const track_pieces *pieces, claimed_leg *leg);

#endif
