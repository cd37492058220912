/* Keep-out masks, which lie on grids of their own. Each run of mask pixels is a rectangle that is
 * cleared from the floor. Sampling pixel centres would miss a thin line on a finer mask. */
#include <math.h>

#include "api/map/extent.h"
#include "api/map/raster/raster.h"

/* In the finer grid's pixels. Origins are printed to six places, so equal grids differ a little. */
#define GRID_TOLERANCE 0.01

/* From the mask's pixels to the floor's. */
typedef struct {
    oarp_point shift;
    double c, s;
    double inset; /* in the mask's pixels */
} grid_transform;

static grid_transform transform_between(const description *mask, const oarp_raster *floor) {
    double x = (mask->origin.x - floor->origin.x) / floor->resolution;
    double y = (mask->origin.y - floor->origin.y) / floor->resolution;
    double scale = mask->resolution / floor->resolution;
    double c = cos(floor->yaw);
    double s = sin(floor->yaw);
    return (grid_transform){{c * x + s * y, c * y - s * x},
                            scale * (cos(mask->yaw) * c + sin(mask->yaw) * s),
                            scale * (sin(mask->yaw) * c - cos(mask->yaw) * s),
                            GRID_TOLERANCE / fmax(scale, 1)};
}

static oarp_point moved(const grid_transform *by, double x, double y) {
    return (oarp_point){by->shift.x + by->c * x - by->s * y, by->shift.y + by->s * x + by->c * y};
}

static size_t clamped(double index, size_t count) {
    return index > 0 ? (size_t)fmin(index, (double)count) : 0;
}

/* Widens [*left, *right] by the part of the edge that lies between the heights y and y + 1. */
static void add_edge(oarp_point a, oarp_point b, double y, double *left, double *right) {
    double low = fmax(fmin(a.y, b.y), y);
    double high = fmin(fmax(a.y, b.y), y + 1);
    if (low > high || a.y == b.y) return;
    double one = a.x + (b.x - a.x) * ((low - a.y) / (b.y - a.y));
    double other = a.x + (b.x - a.x) * ((high - a.y) / (b.y - a.y));
    *left = fmin(*left, fmin(one, other));
    *right = fmax(*right, fmax(one, other));
}

bool raster_block_hull(oarp_raster *raster, const oarp_point *corners, size_t count) {
    extent around = extent_of(corners, count);
    bool changed = false;
    for (size_t r = clamped(around.low.y, raster->rows);
         r < clamped(ceil(around.high.y), raster->rows); r++) {
        double left = INFINITY;
        double right = -INFINITY;
        for (size_t i = 0; i < count; i++)
            add_edge(corners[i], corners[(i + 1) % count], (double)r, &left, &right);
        changed |= put_columns(row_of(raster, r), clamped(left, raster->columns),
                               clamped(ceil(right), raster->columns), false);
    }
    return changed;
}

static bool clear_run(oarp_raster *raster, const grid_transform *by, size_t row, size_t from,
                      size_t to) {
    double x[2] = {(double)from + by->inset, (double)to - by->inset};
    double y[2] = {(double)row + by->inset, (double)row + 1 - by->inset};
    oarp_point corners[4] = {moved(by, x[0], y[0]), moved(by, x[1], y[0]), moved(by, x[1], y[1]),
                             moved(by, x[0], y[1])};
    return raster_block_hull(raster, corners, 4);
}

bool raster_apply_mask(oarp_raster *floor, const canvas *mask, const description *pose) {
    grid_transform by = transform_between(pose, floor);
    bool changed = false;
    for (size_t row = 0; row < mask->rows; row++) {
        const uint64_t *bits = mask->bits + row * row_words(mask->columns);
        for (size_t from = next_column(bits, mask->columns, 0, true); from < mask->columns;) {
            size_t to = next_column(bits, mask->columns, from, false);
            changed |= clear_run(floor, &by, row, from, to);
            from = next_column(bits, mask->columns, to, true);
        }
    }
    return changed;
}
