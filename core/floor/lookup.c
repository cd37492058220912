#include "core/floor/lookup.h"

#include <stdlib.h>

#include "core/floor/outline.h"
#include "core/floor/scan.h"

/* Of the lattice on which polygons are laid: a centimetre on 80 m, and quick at any size. */
enum { PIXELS_ACROSS = 8192 };

struct floor_lookup {
    plan_host host;
    ledger account;
    arena root;
    const oarp_floor *map;
    axes frame;
    region free;
};

static void lay_floor(arena *memory, void *argument) {
    floor_lookup *self = argument;
    if (self->map->raster.free) {
        self->frame = raster_axes(&self->map->raster);
        self->free = region_of_raster(memory, &self->map->raster);
        return;
    }
    box bounds = shape_bounds(self->map->shape, SAME_AXES);
    point size = minus(bounds.high, bounds.low);
    double pixel = greater(size.x, size.y) / PIXELS_ACROSS;
    self->frame = (axes){bounds.low, {1, 0}};
    lattice pixels = {pixel, (int32_t)(size.x / pixel) + 1, (int32_t)(size.y / pixel) + 1};
    self->free = region_of_shape(memory, pixels, self->map->shape, self->frame);
}

floor_lookup *floor_lookup_open(const oarp_floor *map, oarp_error *error) {
    floor_lookup *self = calloc(1, sizeof *self);
    if (!self) {
        *error = (oarp_error){.status = OARP_NO_MEMORY,
                              .detail = "there is not enough memory for this floor"};
        return NULL;
    }
    self->account.host = &self->host;
    self->root.ledger = &self->account;
    self->map = map;
    if (arena_guard(&self->root, lay_floor, self, error)) return self;
    floor_lookup_close(self);
    return NULL;
}

void floor_lookup_close(floor_lookup *self) {
    if (self) arena_close(&self->root);
    free(self);
}

bool floor_lookup_holds(const floor_lookup *self, oarp_point at) {
    static const point corners[] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    double margin = self->map->raster.free ? WAYPOINT_STEP : self->free.lattice.pixel;
    for (size_t i = 0; i < sizeof corners / sizeof *corners; i++)
        if (region_holds(&self->free, stepped(into_axes(self->frame, at), corners[i], margin)))
            return true;
    return false;
}

typedef struct {
    const floor_lookup *floor;
    oarp_shape shape;
    bool meets;
} meeting;

static void find_meeting(arena *memory, void *argument) {
    meeting *asked = argument;
    arena *scratch = arena_open(memory);
    const region *free = &asked->floor->free;
    region inside = region_of_shape(scratch, free->lattice, asked->shape, asked->floor->frame);
    asked->meets = region_intersection(scratch, &inside, free).runs.count > 0;
    arena_close(scratch);
}

bool floor_lookup_meets(floor_lookup *self, oarp_shape shape, bool *meets, oarp_error *error) {
    meeting asked = {self, shape, false};
    bool done = arena_guard(&self->root, find_meeting, &asked, error);
    *meets = asked.meets;
    return done;
}
