#include "core/tracks/rescan.h"

#include "core/floor/outline.h"
#include "core/floor/scan.h"
#include "core/tracks/shift.h"

enum { MOST_PIXELS_ACROSS = 8192, SAMPLES_PER_TOOL = 8 };
static const double FINEST_PIXEL = 0.025; /* metres */
/* Metres. Two scans put one wall up to this far apart. */
static const double SCAN_ERROR = 0.1;
/* Outlines of a wide floor, such as a field, agree if they are within this share of its mean width:
 * its area over its outline. */
static const double SURVEY_ERROR = 1.0 / 16;
/* A new wing or moved furniture leaves more than this of one map's walls where they were. */
static const double LEAST_KEPT_WALLS = 0.6;

typedef struct {
    segment_list walls;
    region free;
    double width;
} laid_floor;

static oarp_shape outline_of(arena *memory, const oarp_floor *map) {
    if (!map->raster.free) return map->shape;
    region free = region_of_raster(memory, &map->raster);
    return region_outline(memory, &free, raster_axes(&map->raster));
}

static laid_floor lay_floor(arena *memory, oarp_shape shape, axes frame, lattice pixels) {
    laid_floor floor = {.walls.memory = memory,
                        .width = enclosed_area(shape) / (shape_perimeter(shape) + NEGLIGIBLE)};
    add_shape_edges(&floor.walls, shape, frame);
    floor.free = region_inside(memory, pixels, &floor.walls);
    return floor;
}

static double widest_error(const laid_floor *first, const laid_floor *second) {
    return greater(SCAN_ERROR, SURVEY_ERROR * lesser(first->width, second->width));
}

static double share_beside(arena *memory, const laid_floor *laid, const laid_floor *other) {
    lattice pixels = laid->free.lattice;
    double reach = widest_error(laid, other);
    region near = region_of_capsules(memory, pixels, &other->walls, greater(reach, pixels.pixel));
    double beside = 0, all = NEGLIGIBLE;
    for (size_t i = 0; i < laid->walls.count; i++) {
        segment wall = laid->walls.items[i];
        double length = distance(wall.from, wall.to), samples = ceil(length / pixels.pixel);
        for (size_t k = 0; k < (size_t)samples; k++)
            if (region_holds(&near, between(wall.from, wall.to, ((double)k + 0.5) / samples)))
                beside += length / samples;
        all += length;
    }
    return beside / all;
}

/* Walls that move along themselves stay beside the old ones, so share_beside can miss a shift.
 * It is looked for at the least error at which the maps agree. */
static point shift_between(arena *memory, const laid_floor *older, const laid_floor *newer) {
    wall_match found = {0};
    for (double error = SCAN_ERROR;
         error <= widest_error(older, newer) && found.shared < LEAST_KEPT_WALLS; error *= 2)
        found = match_walls(memory, &older->walls, &newer->walls, error, LEAST_KEPT_WALLS);
    return found.shift;
}

typedef struct {
    axes frame;
    region pixels;
} new_floor;

static bool tool_touches(const new_floor *fresh, const leg_shape *there, const machine_tool *tool) {
    axes robot = {there->from, there->facing};
    for (int along = -1; along <= 1; along++)
        for (int across = 0; across <= SAMPLES_PER_TOOL; across++) {
            point spot = {tool->offset + along * tool->length / 2,
                          tool->side_offset +
                              ((double)across / SAMPLES_PER_TOOL - 0.5) * tool->width};
            if (region_holds(&fresh->pixels, into_axes(fresh->frame, out_of_axes(robot, spot))))
                return true;
        }
    return false;
}

static void keep_on_old_floor(driven_work *kept, const new_floor *fresh, const swept_leg *leg) {
    leg_shape shape = shape_between(leg->from, leg->to, leg->curvature, false);
    double samples = ceil(shape.length / leg->tool.width * SAMPLES_PER_TOOL + NEGLIGIBLE);
    interval part = empty_interval();
    for (size_t i = 0; i <= (size_t)samples; i++) {
        double share = (double)i / samples;
        leg_shape there = shape_part(&shape, share, 1);
        bool touches = tool_touches(fresh, &there, &leg->tool);
        if (!touches) part = interval_hull(part, (interval){share, share});
        if ((touches || share == 1) && part.from < part.to)
            add_swept(kept, swept_part(leg, part), 0);
        if (touches) part = empty_interval();
    }
}

static void carry_over(driven_work *work, const new_floor *fresh) {
    driven_work kept = driven_nothing(work->swept.memory);
    kept.remaining = work->remaining;
    for (size_t i = 0; i < work->swept.count; i++) {
        check_cancelled(work->swept.memory);
        keep_on_old_floor(&kept, fresh, &work->swept.items[i]);
    }
    *work = kept;
}

static lattice lattice_over(box bounds, box other, axes *frame) {
    bounds = box_with(box_with(bounds, other.low), other.high);
    point size = minus(bounds.high, bounds.low);
    double pixel = greater(greater(size.x, size.y) / MOST_PIXELS_ACROSS, FINEST_PIXEL);
    *frame = (axes){box_grown(bounds, 2 * pixel).low, {1, 0}};
    return (lattice){pixel, (int32_t)(size.x / pixel) + 5, (int32_t)(size.y / pixel) + 5};
}

/* `frame`, as it lies in `placed`. */
static axes axes_within(axes placed, axes frame) {
    return (axes){into_axes(placed, frame.origin),
                  {dot(placed.axis, frame.axis), cross(placed.axis, frame.axis)}};
}

typedef struct {
    const oarp_floor *before, *now;
    axes placed;
    floor_change change;
    axes frame; /* of the regions */
    region old_floor, gained;
} comparison;

static void compare(arena *memory, void *argument) {
    comparison *self = argument;
    oarp_shape old_shape = outline_of(memory, self->before);
    oarp_shape new_shape = outline_of(memory, self->now);
    lattice pixels = lattice_over(shape_bounds(old_shape, axes_within(self->placed, SAME_AXES)),
                                  shape_bounds(new_shape, SAME_AXES), &self->frame);
    laid_floor older = lay_floor(memory, old_shape, axes_within(self->placed, self->frame), pixels);
    laid_floor newer = lay_floor(memory, new_shape, self->frame, pixels);
    self->old_floor = older.free;
    self->gained = region_difference(memory, &newer.free, &older.free);
    region lost = region_difference(memory, &older.free, &newer.free);
    double kept =
        greater(share_beside(memory, &older, &newer), share_beside(memory, &newer, &older));
    point shift = shift_between(memory, &older, &newer);
    self->change = (floor_change){region_area(&self->gained), region_area(&lost), kept, shift,
                                  kept < LEAST_KEPT_WALLS || !same_point(shift, (point){0})};
}

bool compare_floors(const oarp_floor *before, axes placed, const oarp_floor *now,
                    floor_change *change, oarp_error *error) {

    comparison floors = {before, now, .placed = placed};
    bool done = arena_run(NULL, compare, &floors, error);
    *change = floors.change;

    return done;
}

floor_change carry_work(driven_work *work, const oarp_floor *before, const oarp_floor *now) {
    arena *scratch = arena_open(work->swept.memory);
    comparison floors = {before, now, .placed = SAME_AXES};
    compare(scratch, &floors);
    if (floors.change.is_elsewhere) {
        *work = driven_nothing(work->swept.memory);
    } else if (floors.change.gained > 0) {
        region near =
            region_grown(scratch, &floors.old_floor, SCAN_ERROR / floors.old_floor.lattice.pixel);
        carry_over(work,
                   &(new_floor){floors.frame, region_difference(scratch, &floors.gained, &near)});
    }
    arena_close(scratch);
    return floors.change;
}
