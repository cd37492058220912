/* Specks: islands in the floor that are small enough to be noise. */
#ifndef OARP_API_MAP_SPECKS_H
#define OARP_API_MAP_SPECKS_H

#include "api/map/reading.h"
#include "api/map/shape.h"

typedef struct {
    double up_to; /* square metres, with a hair to spare for rounding */
    bool removing;
    size_t count;
    flat_shape boxes;
} speck_list;

speck_list specks_begin(const reading *in);

/* `corners` go round the speck, in the frame's metres. */
void specks_add(speck_list *specks, const oarp_point corners[4]);

/* Puts the specks in the result, if they were removed or are many for `area`. Frees the list. */
bool specks_finish(reading *in, speck_list *specks, double area);

#endif
