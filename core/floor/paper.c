/* The white paper round a drawing looks like floor. */
#include "core/floor/selection.h"

/* Of the image's edge. Real scans touch theirs here and there, and a frame or a title may too. */
static const double PAPER_EDGE = 0.9;
static const double SMALLEST_BUILDING = 0.1; /* of the paper */

/* The lattice has a blank pixel more than the image on every side. */
static double free_share_of_edge(const region *free) {
    int32_t columns = free->lattice.columns - 2, rows = free->lattice.rows - 2;
    double count = 0;
    for (int32_t row = 1; row <= rows; row++)
        for (uint32_t i = free->starts[row]; i < free->starts[row + 1]; i++) {
            pixel_run run = free->runs.items[i];
            if (row == 1 || row == rows) count += run.to - run.from;
            count += (run.from == 1) + (run.to == columns + 1);
        }
    return count / (2.0 * columns + 2.0 * rows);
}

static const bool *parts_at_edge(arena *memory, const region *fits, region_parts parts,
                                 double gap) {
    bool *at_edge = NEW(memory, bool, parts.count);
    double near = gap / fits->lattice.pixel + 3; /* the blank pixel, the spare one, and rounding */
    for (int32_t row = 0; row < fits->lattice.rows; row++)
        for (uint32_t i = fits->starts[row]; i < fits->starts[row + 1]; i++) {
            pixel_run run = fits->runs.items[i];
            at_edge[parts.of_run[i]] |= lesser(row, fits->lattice.rows - 1 - row) < near ||
                                        lesser(run.from, fits->lattice.columns - run.to) < near;
        }
    return at_edge;
}

bool leave_paper(arena *memory, const region *free, const region *fits, double gap,
                 region_parts parts, const double *pixels, size_t *part) {
    if (parts.count == 0 || free_share_of_edge(free) < PAPER_EDGE) return false;
    const bool *at_edge = parts_at_edge(memory, fits, parts, gap);
    if (!at_edge[*part]) return false;
    double most = SMALLEST_BUILDING * pixels[*part];
    for (size_t i = 0; i < parts.count; i++) {
        if (at_edge[i] || pixels[i] < most) continue;
        most = pixels[i];
        *part = i;
    }
    return true;
}
