/* map_read, the one way in to every map reader. Pieces are files, or options if named "?option". */
#include <math.h>
#include <string.h>

#include "api/map/map.h"
#include "api/map/vector/polygons.h"
#include "harness.h"

static void check_valid(const oarp_shape *shape) {
    geos engine = GEOS_init_r();
    polygon_list list = {0};
    for (size_t first = 0, end = 1; first < shape->ring_count; first = end++) {
        while (end < shape->ring_count && shape->rings[end].hole) end++;
        polygon_list_add(engine, &list,
                         polygon_of_rings(engine, shape->rings + first, end - first));
    }
    GEOSGeometry *all = polygons_collect(engine, &list);
    require(all && GEOSisValid_r(engine, all) == 1, "the planner gets valid polygons");
    polygons_free(engine, all);
    GEOS_finish_r(engine);
}

static void check_map(const map *read) {
    require(read->free_area > 0 && isfinite(read->free_area), "a map has floor");
    check_valid(&read->floor.shape);
    check_valid(&read->drive_only);

    buffer stored = {0};
    buffer again = {0};
    problem fault;
    require(map_encode(read, &stored), "a map can be stored");
    map *decoded = map_decode(buffer_span(&stored), &fault);
    require(decoded && map_encode(decoded, &again) && again.size == stored.size &&
                memcmp(again.data, stored.data, stored.size) == 0,
            "a map comes back as it was stored");
    map_free(decoded);
    buffer_free(&stored);
    buffer_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    piece pieces[MAX_PIECES];
    size_t count = input_pieces_split((span){(const char *)data, size}, pieces);
    map_part parts[MAX_PIECES];
    size_t part_count = 0;
    map_options options = {0};
    problem fault = {0};
    for (size_t i = 0; i < count; i++) {
        if (pieces[i].name[0] != '?')
            parts[part_count++] = (map_part){pieces[i].name, pieces[i].content};
        else if (!map_option_set(&options, pieces[i].name + 1, pieces[i].content, &fault))
            check_refusal(&fault);
    }
    fault = (problem){0};
    map *read = map_read(parts, part_count, &options, &fault);
    input_pieces_free(pieces, count);
    if (read)
        check_map(read);
    else
        check_refusal(&fault);
    map_free(read);
    return 0;
}
