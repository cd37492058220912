/* What a GNSS logger says of each point that it recorded. */
#ifndef OARP_API_MAP_VECTOR_FIXES_H
#define OARP_API_MAP_VECTOR_FIXES_H

#include "api/map/vector/sketch.h"

/* One for each point of the sketch's last line. Starts as {0}. */
typedef struct {
    buffer qualities;
} fix_list;

/* A property of the line's last point. All but `hdop` and `fix` are passed over. */
void fixes_note(fix_list *fixes, const sketch *drawn, span key, span value);

/* Takes the points that are much worse than the rest out of the line, and frees the list. */
bool fixes_drop_poor(fix_list *fixes, sketch *drawn);

#endif
