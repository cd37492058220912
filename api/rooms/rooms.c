#include "api/rooms/rooms.h"

#include <stdio.h>
#include <stdlib.h>

#include "api/map/reading.h"
#include "api/map/vector/repair.h"
#include "api/plan/drawing/outline.h"
#include "api/plan/print.h"
#include "api/rooms/stages.h"

enum { MAX_ROOM_CORNERS = 100000 };

/* Metres. Rooms whose centres are this close in y are numbered as one row: half an office. */
static const double ROW_DEPTH = 2;

/* Square metres. Less is what rounding leaves of an outline that its rooms fill. */
static const double SMALLEST_GIVEN_ROOM = 0.01;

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

/* A room with no name goes by its place in the list. */
static void print_zone(buffer *out, int index, const char *name, oarp_shape area,
                       const map_frame *frame) {
    char numbered[32];
    (void)snprintf(numbered, sizeof numbered, "Room %d", index + 1);
    print_string(out, index ? ",{\"name\":" : "{\"name\":", name[0] ? name : numbered);
    print_shape(out, ",\"area\":", area, frame);
    buffer_text(out, "}");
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
        print_zone(out, written++, "", area, frame);
        shape_free(&area);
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

typedef struct {
    box bounds;
    double area;
} room_size;

/* Floor that two zones share is swept twice, so it goes to the smaller: a wing keeps only what is
 * not in its rooms. */
static GEOSGeometry *unshared(geos engine, const map *source, const room_size *sizes, size_t room) {
    polygon_list smaller = {0};
    for (size_t i = 0; i < source->room_count; i++) {
        int order = order_of(sizes[i].area, sizes[room].area);
        if ((order ? order < 0 : i < room) && boxes_meet(sizes[i].bounds, sizes[room].bounds))
            polygon_list_add(engine, &smaller, outline_polygons(engine, &source->rooms[i].area));
    }
    return polygons_minus(engine, outline_polygons(engine, &source->rooms[room].area),
                          polygons_union(engine, &smaller));
}

static bool write_given_rooms(const map *source, buffer *out, problem *fault) {
    room_size sizes[MAX_ROOMS];
    size_t corners = 0;
    for (size_t i = 0; i < source->room_count; i++) {
        oarp_shape area = source->rooms[i].area;
        sizes[i] = (room_size){shape_bounds(area, (axes){{0, 0}, {1, 0}}), enclosed_area(area)};
        for (size_t ring = 0; ring < area.ring_count; ring++)
            corners += area.rings[ring].point_count;
    }
    if (!within_limit(corners, MAX_ROOM_CORNERS, "corners in its rooms' outlines", fault))
        return false;
    geos engine = GEOS_init_r();
    if (!engine) return problem_no_memory(fault);
    buffer_text(out, "{\"zones\":[");
    int written = 0;
    for (size_t i = 0; i < source->room_count; i++) {
        GEOSGeometry *left = unshared(engine, source, sizes, i);
        oarp_shape area = {0};
        if (!polygons_to_shape(engine, left, &area)) out->failed = true;
        if (enclosed_area(area) >= SMALLEST_GIVEN_ROOM)
            print_zone(out, written++, source->rooms[i].name, area, &source->frame);
        shape_free(&area);
        polygons_free(engine, left);
    }
    buffer_text(out, "]}\n");
    GEOS_finish_r(engine);
    return !out->failed || problem_no_memory(fault);
}

bool rooms_write(const map *source, buffer *out, problem *fault) {
    if (source->room_count > 0) return write_given_rooms(source, out, fault);
    room_grid grid;
    bool found = room_grid_open(&grid, &source->floor) && find_rooms(&grid);
    bool done = (found || problem_no_memory(fault)) &&
                within_limit(grid.room_count, MAX_ROOMS, "rooms", fault) &&
                write_rooms(&grid, &source->frame, out, fault);
    room_grid_close(&grid);
    return done;
}
