/* The steps of tour_solve that stand alone: a first tour, and its repair for a one-way machine. */
#ifndef OARP_CORE_HEURISTICS_H
#define OARP_CORE_HEURISTICS_H

#include "core/travel/costs.h"

enum { NEIGHBOURS = 7 };

typedef struct {
    uint32_t end;
    float bound; /* on the cost to get there */
} neighbour;

typedef neighbour neighbour_list[NEIGHBOURS]; /* of one end, the nearest first */

/* Joins the cheapest pairs of ends first. Returns each end's partner across its transit. */
uint32_t *tour_greedy(arena *memory, cost_table *costs, size_t item_count);

/* Changes `entries` so that no item is entered where it has no entry, and improves them. */
void tour_direct(arena *memory, cost_table *costs, const neighbour_list *neighbours,
                 uint32_t *entries, size_t item_count, bool rough);

#endif
