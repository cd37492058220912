/* Sets of pixels, held as runs along each row, so that cost follows the outline, not the area. */
#ifndef OARP_CORE_REGION_H
#define OARP_CORE_REGION_H

#include "core/base/arena.h"

/* Square pixels, the first with its outer corner at (0, 0). */
typedef struct {
    double pixel;
    int32_t columns, rows;
} lattice;

/* The columns from `from` up to, but not including, `to`. */
typedef struct {
    int32_t from, to;
} pixel_run;

typedef LIST(pixel_run) run_list;

/* Row r holds runs.items[starts[r]] up to runs.items[starts[r + 1]], in order and apart. */
typedef struct {
    lattice lattice;
    uint32_t *starts;
    run_list runs;
} region;

/* Build a region by adding each row's runs in the order of their `from`, then ending the row. */
region region_empty(arena *memory, lattice pixels);
void region_end_row(region *set, int32_t row);
/* Rows before the first that is built may be left out. This ends all rows from `row` on. */
void region_end_rest(region *set, int32_t row);

/* From its first row with a run to past its last. A zone has few of its floor's rows. */
pixel_run region_rows(const region *set);

static inline void region_add_run(region *set, int32_t row, pixel_run run) {
    if (run.from < 0) run.from = 0;
    if (run.to > set->lattice.columns) run.to = set->lattice.columns;
    if (run.from >= run.to) return;
    if (set->runs.count == set->starts[row] || LAST(&set->runs).to < run.from)
        PUSH(&set->runs, run);
    else if (LAST(&set->runs).to < run.to)
        LAST(&set->runs).to = run.to;
}

region region_union(arena *memory, const region *a, const region *b);
region region_intersection(arena *memory, const region *a, const region *b);
region region_difference(arena *memory, const region *a, const region *b);

/* The pixels whose centre is within `radius` pixels of the centre of one in the set. */
region region_grown(arena *memory, const region *set, double radius);

/* The pixels whose centre is at least `radius` pixels from the centre of any outside the set. The
 * set must leave the lattice's border free. */
region region_shrunk(arena *memory, const region *set, double radius);

/* Samples the set on pixels `factor` times as wide. */
region region_coarsened(arena *memory, const region *set, int32_t factor);

bool region_holds(const region *set, point at);
double region_area(const region *set);
box region_bounds(const region *set);

/* The connected parts of a region. */
typedef struct {
    uint32_t *of_run;
    size_t count;
} region_parts;

region_parts region_split(arena *memory, const region *set, bool join_diagonals);

/* How many pixels of each part also lie in `other`. */
double *parts_overlap(arena *memory, const region *set, region_parts parts, const region *other);

region region_of_parts(arena *memory, const region *set, region_parts parts, const bool *kept);

#endif
