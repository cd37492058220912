#include "api/rooms/rooms.h"

#include <stdlib.h>

#include "api/map/vector/repair.h"
#include "api/plan/print.h"
#include "api/rooms/stages.h"

enum { MAX_ROOMS = 1000, MAX_ROOM_CORNERS = 100000 };

/* Metres. Rooms whose centres are this close in y are numbered as one row: half an office. */
static const double ROW_DEPTH = 2;

typedef struct {
    int32_t index, row;
    double cells;
    point centre;
} listing;

static int top_first(const void *first, const void *second) {
    const listing *a = first, *b = second;
    int order = order_of(b->centre.y, a->centre.y);
    return order ? order : a->index - b->index;
}

static int reading_order(const void *first, const void *second) {
    const listing *a = first, *b = second;
    int order = a->row != b->row ? a->row - b->row : order_of(a->centre.x, b->centre.x);
    return order ? order : top_first(a, b);
}

/* As on a page: rows from the top, and each from the left. */
static void put_in_order(const room_grid *grid, listing *rooms) {
    for (int32_t cell = 0; cell < grid->count; cell++) {
        if (!grid->room[cell]) continue;
        listing *room = &rooms[grid->room[cell] - 1];
        room->centre = plus(room->centre, cell_centre(grid, cell));
        room->cells++;
    }
    for (int32_t i = 0; i < grid->room_count; i++) {
        rooms[i].index = i;
        rooms[i].centre = grid_to_map(grid, scaled(rooms[i].centre, 1 / rooms[i].cells));
    }
    qsort(rooms, grid->room_count, sizeof *rooms, top_first);
    for (int32_t i = 0, row = 0; i < grid->room_count; i++) {
        if (rooms[row].centre.y - rooms[i].centre.y > ROW_DEPTH) row = i;
        rooms[i].row = row;
    }
    qsort(rooms, grid->room_count, sizeof *rooms, reading_order);
}

static GEOSGeometry *inside_of(geos engine, oarp_ring ring) {
    ring.hole = false;
    return polygons_made_valid(engine, polygon_of_rings(engine, &ring, 1));
}

static bool valid_shape(geos engine, const flat_shape *outline, oarp_shape *shape) {
    oarp_shape traced;
    if (!shape_from_flat(outline, &traced)) return false;
    if (traced.ring_count == 0) return true;
    polygon_list holes = {0};
    for (size_t i = 1; i < traced.ring_count; i++)
        polygon_list_add(engine, &holes, inside_of(engine, traced.rings[i]));
    GEOSGeometry *area = inside_of(engine, traced.rings[0]);
    if (traced.ring_count > 1) area = polygons_minus(engine, area, polygons_union(engine, &holes));
    bool made = area && polygons_to_shape(engine, area, shape);
    polygons_free(engine, area);
    shape_free(&traced);
    return made;
}

static bool write_zones(const room_grid *grid, const flat_shape *outlines, const map_frame *frame,
                        buffer *out) {
    listing rooms[MAX_ROOMS] = {0};
    put_in_order(grid, rooms);
    geos engine = GEOS_init_r();
    if (!engine) return false;
    buffer_text(out, "{\"zones\":[");
    for (int32_t i = 0, written = 0; i < grid->room_count; i++) {
        oarp_shape area = {0};
        if (!valid_shape(engine, &outlines[rooms[i].index], &area)) out->failed = true;
        if (area.ring_count == 0) continue;
        print_count(out, written ? ",{\"name\":\"Room " : "{\"name\":\"Room ", written + 1);
        print_shape(out, "\",\"area\":", area, frame);
        buffer_text(out, "}");
        shape_free(&area);
        written++;
    }
    buffer_text(out, "]}\n");
    GEOS_finish_r(engine);
    return !out->failed;
}

static bool within_limit(size_t count, int limit, const char *what, problem *fault) {
    return count <= (size_t)limit ||
           problem_set(fault, 422, "too_large",
                       "The floor has %zu %s; the limit is %d. Upload a part of it, or draw the "
                       "zones.",
                       count, what, limit) ||
           problem_value(fault, "count", count) || problem_value(fault, "limit", limit);
}

static bool write_rooms(room_grid *grid, const map_frame *frame, buffer *out, problem *fault) {
    flat_shape *outlines = calloc(MAX_ROOMS, sizeof *outlines);
    if (!outlines) return problem_no_memory(fault);
    bool done = rooms_trace(grid, outlines) || problem_no_memory(fault);
    size_t corners = 0;
    for (int32_t i = 0; i < grid->room_count; i++)
        corners += outlines[i].points.size / sizeof(point);
    done = done &&
           within_limit(corners, MAX_ROOM_CORNERS, "corners in its rooms' outlines", fault) &&
           (write_zones(grid, outlines, frame, out) || problem_no_memory(fault));
    for (int32_t i = 0; i < grid->room_count; i++) flat_shape_free(&outlines[i]);
    free(outlines);
    return done;
}

static bool find_rooms(room_grid *grid) {
    buffer cuts = {0};
    furniture_remove(grid);
    bool found = doors_find(grid, &cuts) && floor_divide(grid, buffer_span(&cuts));
    buffer_free(&cuts);
    if (found) walls_share(grid);
    return found;
}

bool rooms_write(const map *source, buffer *out, problem *fault) {
    room_grid grid;
    bool found = room_grid_open(&grid, &source->floor) && find_rooms(&grid);
    bool done = (found || problem_no_memory(fault)) &&
                within_limit(grid.room_count, MAX_ROOMS, "rooms", fault) &&
                write_rooms(&grid, &source->frame, out, fault);
    room_grid_close(&grid);
    return done;
}
