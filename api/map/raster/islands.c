/* Finds the specks among the blocked pixels. Rows are joined two at a time, so the memory needed
 * follows the image's width and not its noise. Pixels that touch at a corner are one island. */
#include <math.h>
#include <stdlib.h>

#include "api/map/raster/raster.h"
#include "api/map/specks.h"

typedef struct {
    uint32_t from, to, row;
} pixel_run;

/* A run of this row or the last. The root of each set holds the figures of its island so far. */
typedef struct {
    pixel_run run;
    uint32_t parent;
    uint32_t left, right, bottom;
    double pixels; /* INFINITY at the image's edge, beyond which it may go on */
} node;

typedef struct {
    oarp_raster *raster;
    speck_list specks;
    node *nodes;
    size_t below, count; /* the last row's nodes come first, then this row's */
    size_t free_pixels;
    buffer stack;
} island_search;

static uint32_t root_of(node *nodes, uint32_t index) {
    while (nodes[index].parent != index)
        index = nodes[index].parent = nodes[nodes[index].parent].parent;
    return index;
}

/* The later node stays the root, so an island that goes on has its root in this row. */
static void join(node *nodes, uint32_t one, uint32_t other) {
    one = root_of(nodes, one);
    other = root_of(nodes, other);
    if (one == other) return;
    node *root = &nodes[one > other ? one : other], *child = &nodes[one > other ? other : one];
    child->parent = root->parent;
    root->pixels += child->pixels;
    if (child->left < root->left) root->left = child->left;
    if (child->right > root->right) root->right = child->right;
    if (child->bottom < root->bottom) root->bottom = child->bottom;
}

static void add_row(island_search *job, uint32_t row) {
    const oarp_raster *raster = job->raster;
    const uint64_t *bits = row_of(raster, row);
    job->free_pixels += raster->columns;
    for (uint32_t to = 0, under = 0;;) {
        uint32_t from = (uint32_t)next_column(bits, raster->columns, to, false);
        if (from == raster->columns) return;
        to = (uint32_t)next_column(bits, raster->columns, from, true);
        job->free_pixels -= to - from;
        bool at_edge = from == 0 || to == raster->columns || row == 0 || row + 1 == raster->rows;
        uint32_t index = (uint32_t)job->count++;
        job->nodes[index] =
            (node){{from, to, row}, index, from, to, row, at_edge ? INFINITY : to - from};
        while (under < job->below && job->nodes[under].run.to < from) under++;
        for (uint32_t i = under; i < job->below && job->nodes[i].run.from <= to; i++)
            join(job->nodes, i, index);
    }
}

static bool is_blocked(const uint64_t *row, size_t column) {
    return !(row[column / WORD_BITS] >> column % WORD_BITS & 1);
}

static void free_run(island_search *job, pixel_run run) {
    put_columns(row_of(job->raster, run.row), run.from, run.to, true);
    buffer_append(&job->stack, &run, sizeof run);
}

static void free_runs_beside(island_search *job, pixel_run run, uint32_t row) {
    const uint64_t *bits = row_of(job->raster, row);
    for (size_t from = run.from - 1;
         (from = next_column(bits, run.to + 1, from, false)) <= run.to;) {
        while (is_blocked(bits, from - 1)) from--;
        size_t to = next_column(bits, job->raster->columns, from, true);
        free_run(job, (pixel_run){(uint32_t)from, (uint32_t)to, row});
    }
}

/* It does not touch the image's edge, so each of its pixels has all eight neighbours. */
static void free_island(island_search *job, pixel_run seed) {
    for (free_run(job, seed); job->stack.size > 0 && !job->stack.failed;) {
        job->stack.size -= sizeof seed;
        pixel_run run = *(pixel_run *)(void *)(job->stack.data + job->stack.size);
        free_runs_beside(job, run, run.row - 1);
        free_runs_beside(job, run, run.row + 1);
    }
}

static void end_island(island_search *job, const node *island) {
    const oarp_raster *raster = job->raster;
    if (island->pixels * raster->resolution * raster->resolution > job->specks.up_to) return;
    double c = cos(raster->yaw) * raster->resolution, s = sin(raster->yaw) * raster->resolution;
    oarp_point corners[4];
    for (size_t i = 0; i < 4; i++) {
        double x = i == 1 || i == 2 ? island->right : island->left;
        double y = i >= 2 ? island->run.row + 1 : island->bottom;
        corners[i] =
            (oarp_point){raster->origin.x + c * x - s * y, raster->origin.y + s * x + c * y};
    }
    specks_add(&job->specks, corners);
    if (job->specks.removing) free_island(job, island->run);
}

static void end_row(island_search *job) {
    for (uint32_t i = 0; i < job->below; i++)
        if (job->nodes[i].parent == i) end_island(job, &job->nodes[i]);
    for (size_t i = job->below; i < job->count; i++) {
        job->nodes[i - job->below] = job->nodes[i];
        job->nodes[i - job->below].parent -= (uint32_t)job->below;
    }
    job->below = job->count -= job->below;
}

bool raster_despeckle(reading *in) {
    oarp_raster *raster = &in->result->floor.raster;
    node *nodes = calloc(raster->columns + 2, sizeof *nodes);
    island_search job = {raster, specks_begin(in), .nodes = nodes};
    for (uint32_t row = 0; job.nodes && row < raster->rows; row++) {
        add_row(&job, row);
        end_row(&job);
    }
    bool whole = job.nodes && !job.stack.failed;
    free(nodes);
    buffer_free(&job.stack);
    double area = (double)job.free_pixels * raster->resolution * raster->resolution;
    return specks_finish(in, &job.specks, area) && (whole || problem_no_memory(in->fault));
}
