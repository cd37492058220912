/* The minimum rank partition as a bipartite matching.
 *
 * Call two neighbours in one rank a link; then ranks = cells - links. A horizontal and a vertical
 * link conflict if they share a cell, so the most links is a maximum independent set of a bipartite
 * graph. By Konig's theorem that is what a maximum matching leaves uncovered. A link is named by
 * its first cell. */
#include <string.h>

#include "core/partition/solvers.h"

enum { CONFLICTS = 4 };

typedef struct {
    uint32_t (*conflicts)[CONFLICTS]; /* the vertical links against each horizontal one */
    uint32_t *mate_of_vertical;
    uint32_t *reached_from; /* for each vertical link, in the current search */
    uint32_t *mate_of_horizontal;
    uint32_t *root; /* the unmatched link whose tree holds each horizontal link, or NO_CELL */
    index_list unmatched, queue;
} matching;

static uint32_t *no_cells(arena *memory, size_t count) {
    return memset(NEW(memory, uint32_t, count), 0xFF, count * sizeof(uint32_t));
}

/* Matching each link to its first free conflict leaves few for the searches to do. */
static void match_greedily(matching *graph, const grid *cells) {
    for (uint32_t link = 0; link < cells->count; link++) {
        uint32_t other = cells->cells[link].after[HORIZONTAL];
        if (other == NO_CELL) continue;
        const grid_cell *left = &cells->cells[link], *right = &cells->cells[other];
        uint32_t *conflicts = graph->conflicts[link];
        conflicts[0] = left->before[VERTICAL];
        conflicts[1] = right->before[VERTICAL];
        conflicts[2] = left->after[VERTICAL] != NO_CELL ? link : NO_CELL;
        conflicts[3] = right->after[VERTICAL] != NO_CELL ? other : NO_CELL;
        for (int i = 0; i < CONFLICTS && graph->mate_of_horizontal[link] == NO_CELL; i++) {
            if (conflicts[i] == NO_CELL || graph->mate_of_vertical[conflicts[i]] != NO_CELL)
                continue;
            graph->mate_of_vertical[conflicts[i]] = link;
            graph->mate_of_horizontal[link] = conflicts[i];
        }
        if (graph->mate_of_horizontal[link] == NO_CELL) PUSH(&graph->unmatched, link);
    }
}

static void augment(matching *graph, uint32_t vertical) {
    while (vertical != NO_CELL) {
        uint32_t horizontal = graph->reached_from[vertical];
        uint32_t released = graph->mate_of_horizontal[horizontal];
        graph->mate_of_horizontal[horizontal] = vertical;
        graph->mate_of_vertical[vertical] = horizontal;
        vertical = released;
    }
}

/* Grows disjoint trees of alternating paths from all unmatched links at once, and augments once in
 * each tree that can. Unlike Hopcroft and Karp's phases, a round takes paths of any length, and on
 * a grid their lengths vary widely. Returns whether the matching grew. */
static bool augment_all(matching *graph) {
    index_list *queue = &graph->queue;
    for (size_t i = 0; i < queue->count; i++) graph->root[queue->items[i]] = NO_CELL;
    queue->count = 0;
    for (size_t i = 0; i < graph->unmatched.count; i++) {
        uint32_t link = graph->unmatched.items[i];
        if (graph->mate_of_horizontal[link] != NO_CELL) continue;
        graph->root[link] = link;
        queue->items[queue->count++] = link;
    }
    bool grew = false;
    for (size_t next = 0; next < queue->count; next++) {
        uint32_t link = queue->items[next], root = graph->root[link];
        for (int i = 0; i < CONFLICTS && graph->mate_of_horizontal[root] == NO_CELL; i++) {
            uint32_t vertical = graph->conflicts[link][i];
            if (vertical == NO_CELL) continue;
            uint32_t mate = graph->mate_of_vertical[vertical];
            if (mate != NO_CELL && graph->root[mate] != NO_CELL) continue;
            graph->reached_from[vertical] = link;
            if (mate == NO_CELL) {
                augment(graph, vertical);
                grew = true;
            } else {
                graph->root[mate] = root;
                queue->items[queue->count++] = mate;
            }
        }
    }
    return grew;
}

void orient_by_matching(arena *memory, const grid *cells, uint8_t *orientations) {
    size_t count = cells->count;
    matching graph = {.conflicts = arena_allocate(memory, count, sizeof *graph.conflicts),
                      .mate_of_vertical = no_cells(memory, count),
                      .reached_from = no_cells(memory, count),
                      .mate_of_horizontal = no_cells(memory, count),
                      .root = no_cells(memory, count),
                      .unmatched.memory = memory,
                      .queue.memory = memory};
    RESERVE(&graph.queue, count);
    match_greedily(&graph, cells);
    while (augment_all(&graph)) check_cancelled(memory);
    /* The last search reached exactly the horizontal links of the independent set. */
    memset(orientations, VERTICAL, count);
    for (size_t i = 0; i < graph.queue.count; i++) {
        uint32_t link = graph.queue.items[i];
        orientations[link] = orientations[cells->cells[link].after[HORIZONTAL]] = HORIZONTAL;
    }
}
