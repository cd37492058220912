/* The stamps of legs that were stamped lately. A search takes the same leg away again and again. */
#ifndef OARP_CORE_MEMO_H
#define OARP_CORE_MEMO_H

#include "core/coverage/stamps.h"

/* It serves one coverage and one width of tool. */
typedef struct {
    struct memo_entry *entries;
    stamp_list stamps;
} stamp_memo;

stamp_memo stamp_memo_create(arena *memory);

/* As stamp_shape with the floor's spacing. */
void stamp_known_shape(stamp_memo *memo, coverage *swept, const leg_shape *shape,
                       stamp_list *stamps);

#endif
