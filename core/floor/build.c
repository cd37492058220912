#include "core/floor/build.h"

#include "core/base/heap.h"
#include "core/floor/areas.h"
#include "core/floor/offset.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"
#include "core/floor/selection.h"
#include "core/floor/size.h"

enum {
    PIXELS_PER_TOOL = 128, /* of a polygon's lattice: enough to find a gap with 1% to spare */
    PIXELS_PER_WIDTH =
        32, /* of a floor that is narrow beside its tool: its area over its outline */
    MOST_RUNS = 1 << 21,
    MOST_PIXELS_ACROSS = 1 << 23,
};
/* A pixel's corners are this many pixels from its centre, with a little to spare. */
static const double CORNER = 0.72;
/* The share of the tool that a gap between polygons must have to spare on each side. */
static const double SPARE = 0.01;

typedef struct {
    const oarp_floor *map;
    const plan_request *request;
    floor_model *floor;
    segment_list exact_edges; /* the walls that are not pixel edges */
    segment_list contacts;    /* of the pixel edges, those that the robot can touch */
    segment_list zone_edges;  /* of where the tool is off */
    region fits;              /* the drivable floor, before a part of it is chosen */
    region_parts parts;       /* of `fits` */
} survey;

static region laid_on(arena *memory, const floor_model *floor, oarp_shape shape) {
    return region_of_shape(memory, floor->free.lattice, shape, floor->frame);
}

static void lay_raster(arena *memory, survey *work) {
    floor_model *floor = work->floor;
    floor->frame = raster_axes(&work->map->raster);
    floor->free = region_of_raster(memory, &work->map->raster);
    arena *scratch = arena_open(memory);
    oarp_shape outline = region_outline(scratch, &floor->free, SAME_AXES);
    add_shape_edges(&floor->wall_edges, outline, SAME_AXES);
    add_contacts(&work->contacts, outline, floor->clearance - WAYPOINT_STEP);
    arena_close(scratch);
    /* Half a pixel takes a wall from its centre to its edge, and one more is spare. */
    double pixels = machine_half_width(&floor->robot) / floor->free.lattice.pixel + 1.5;
    work->fits = region_shrunk(memory, &floor->free, pixels);
}

static void lay_polygons(arena *memory, survey *work, oarp_shape shape) {
    floor_model *floor = work->floor;
    double tool = floor->robot.tool.width, rise = 0;
    oarp_shape work_shape = work->request->drives_outside ? work->map->shape : shape;
    check_floor_size(memory, enclosed_area(work_shape), work_shape, floor->spacing,
                     work->request->method);
    floor->frame = shape_axes(shape, tool);
    add_shape_edges(&floor->wall_edges, shape, floor->frame);
    add_shape_edges(&work->exact_edges, shape, floor->frame);
    for (size_t i = 0; i < floor->wall_edges.count; i++)
        rise += fabs(floor->wall_edges.items[i].to.y - floor->wall_edges.items[i].from.y) +
                floor->clearance + tool / 2;
    point size = box_grown(shape_bounds(shape, floor->frame), tool).high;
    double width = enclosed_area(shape) / shape_perimeter(shape);
    double pixel =
        greater(lesser(tool / PIXELS_PER_TOOL, width / PIXELS_PER_WIDTH), rise / 2 / MOST_RUNS);
    pixel = greater(pixel, greater(size.x, size.y) / MOST_PIXELS_ACROSS);
    lattice pixels = {pixel, (int32_t)(size.x / pixel) + 1, (int32_t)(size.y / pixel) + 1};
    floor->free = region_inside(memory, pixels, &floor->wall_edges);
    work->fits = floor->free;
}

static region away_from(arena *memory, const segment_list *edges, const region *set, double gap) {
    if (edges->count == 0) return *set;
    arena *scratch = arena_open(memory);
    region near = region_of_capsules(scratch, set->lattice, edges, gap);
    region rest = region_difference(memory, set, &near);
    arena_close(scratch);
    return rest;
}

static void block(arena *memory, survey *work, oarp_shape shape) {
    if (shape.ring_count == 0) return;
    floor_model *floor = work->floor;
    region blocked = laid_on(memory, floor, shape);
    floor->free = region_difference(memory, &floor->free, &blocked);
    work->fits = region_difference(memory, &work->fits, &blocked);
    add_shape_edges(&floor->wall_edges, shape, floor->frame);
    add_shape_edges(&work->exact_edges, shape, floor->frame);
}

static double standoff_of(const machine *robot) {
    if (machine_is_round(robot)) return 0;
    return tail_swing(robot, usual_radius(robot)) + 10 * WAYPOINT_STEP;
}

/* Finds the walls, the free floor, and where the robot fits. `shape` is unused for a raster. */
static survey survey_floor(arena *memory, const oarp_floor *map, const plan_request *request,
                           oarp_shape shape) {
    floor_model *floor = NEW(memory, floor_model, 1);
    *floor =
        (floor_model){.robot = request->robot,
                      .traits = traits_of(&request->robot),
                      .solids = solids_of(&request->robot),
                      .clearance = greater(machine_half_width(&request->robot), LEAST_CLEARANCE),
                      .tool_outline = outline_of_tool(&request->robot.tool),
                      .standoff = standoff_of(&request->robot),
                      .spacing = request->robot.tool.width - request->sweep.overlap,
                      .is_raster = map->raster.free != NULL,
                      .wall_edges.memory = memory};
    survey work = {map,
                   request,
                   floor,
                   .exact_edges.memory = memory,
                   .contacts.memory = memory,
                   .zone_edges.memory = memory};
    if (floor->is_raster)
        lay_raster(memory, &work);
    else
        lay_polygons(memory, &work, shape);
    floor->map_edge_count = floor->wall_edges.count;
    block(memory, &work, request->keep_out);
    if (request->drives_outside) block(memory, &work, request->obstacles);
    block(memory, &work, request->stations);
    floor->stations = request->stations;
    for (const oarp_ring *ring = floor->stations.rings;
         ring < floor->stations.rings + floor->stations.ring_count; ring++)
        floor->longest_station =
            greater(floor->longest_station, distance(ring->points[0], ring->points[2]));
    double gap = floor->clearance + CORNER * floor->free.lattice.pixel;
    work.fits = away_from(memory, &work.exact_edges, &work.fits, gap);
    /* A gap between polygons may be only one pixel wide, and slanted. */
    work.parts = region_split(memory, &work.fits, !floor->is_raster);
    return work;
}

static bool has_tool_off(const plan_request *request) {
    return request->tool_off.ring_count || request->drive_only.ring_count;
}

static region tool_off_region(arena *memory, const survey *work) {
    region asked = laid_on(memory, work->floor, work->request->tool_off);
    region mapped = laid_on(memory, work->floor, work->request->drive_only);
    return region_union(memory, &asked, &mapped);
}

/* The part of the drivable floor with the most to sweep, and that much in square metres. */
static size_t best_part(arena *memory, const survey *work, double *area) {
    region wanted = work->request->area.ring_count
                        ? laid_on(memory, work->floor, work->request->area)
                        : work->fits;
    wanted = within_zones(memory, work->floor, work->request, &wanted);
    if (has_tool_off(work->request)) {
        region tool_off = tool_off_region(memory, work);
        wanted = region_difference(memory, &wanted, &tool_off);
    }
    const double *pixels = parts_overlap(memory, &work->fits, work->parts, &wanted);
    const double *sizes = parts_overlap(memory, &work->fits, work->parts, &work->fits);
    size_t best = 0;
    for (size_t part = 1; part < work->parts.count; part++)
        if (pixels[part] > pixels[best] ||
            (pixels[part] == pixels[best] && sizes[part] > sizes[best]))
            best = part;
    floor_model *floor = work->floor;
    floor->on_paper = floor->is_raster && leave_paper(memory, &floor->free, &work->fits,
                                                      floor->clearance, work->parts, pixels, &best);
    *area = work->parts.count ? pixels[best] * pow(work->fits.lattice.pixel, 2) : 0;
    return best;
}

static size_t best_polygon(arena *memory, const oarp_floor *map, const plan_request *request,
                           const shape_list *polygons) {
    heap largest = {.memory = memory};
    RESERVE(&largest, polygons->count);
    for (size_t i = 0; i < polygons->count; i++)
        heap_push(&largest, -enclosed_area(polygons->items[i]), (uint32_t)i);
    size_t best = largest.items[0].value;
    double most = 0;
    while (polygons->count > 1 && largest.count > 0 && -largest.items[0].key > most) {
        size_t next = heap_pop(&largest).value;
        arena *scratch = arena_open(memory);
        survey work = survey_floor(scratch, map, request, polygons->items[next]);
        double area;
        best_part(scratch, &work, &area);
        arena_close(scratch);
        if (area > most) best = next;
        most = greater(most, area);
    }
    return best;
}

static survey survey_polygons(arena *memory, const oarp_floor *map, const plan_request *request) {
    shape_list polygons = shape_polygons(memory, map->shape);
    bool *chosen = NEW(memory, bool, polygons.count), any = false;
    for (size_t i = 0; i < polygons.count; i++) {
        box bounds = box_grown(shape_bounds(polygons.items[i], SAME_AXES), WAYPOINT_STEP);
        for (size_t robot = 0; robot < request->fleet_size; robot++) {
            const point *anchor = anchor_of(&request->fleet[robot]);
            if (anchor && box_holds(bounds, *anchor)) any = chosen[i] = true;
        }
    }
    if (!any) chosen[best_polygon(memory, map, request, &polygons)] = true;
    survey work =
        survey_floor(memory, map, request, polygons_joined(memory, &polygons, chosen, true));
    box area = wanted_bounds(request);
    for (size_t i = 0; i < polygons.count; i++)
        chosen[i] |= !boxes_meet(area, shape_bounds(polygons.items[i], SAME_AXES));
    work.floor->far_polygons = polygons_joined(memory, &polygons, chosen, false);
    return work;
}

/* Finds the part of the drivable floor that has the nearest pixel in sight. Unless `is_roomy` is
 * NULL, it must be one of those parts, and the robot must have a clear leg there. */
static bool part_near(const survey *work, point at, const bool *is_roomy, size_t *part) {
    const region *fits = &work->fits;
    double pixel = fits->lattice.pixel;
    double nearest = 2 * (work->floor->clearance + work->floor->robot.tool.width) +
                     work->floor->longest_station + 3 * pixel;
    int32_t middle = index_within(at.y / pixel, fits->lattice.rows - 1);
    bool found = false;
    for (int32_t turn = 0; (double)(turn - 2) / 2 * pixel < nearest; turn++) {
        int32_t row = turn % 2 ? middle + (turn + 1) / 2 : middle - turn / 2;
        if (turn > 2 * fits->lattice.rows) break;
        if (row < 0 || row >= fits->lattice.rows) continue;
        for (uint32_t i = fits->starts[row]; i < fits->starts[row + 1]; i++) {
            pixel_run run = fits->runs.items[i];
            point centre = {clamp(at.x, (run.from + 0.5) * pixel, (run.to - 0.5) * pixel),
                            (row + 0.5) * pixel};
            if (distance(at, centre) >= nearest || !floor_sees(work->floor, at, centre)) continue;
            if (is_roomy &&
                !(is_roomy[work->parts.of_run[i]] && floor_clear(work->floor, at, centre)))
                continue;
            nearest = distance(at, centre);
            *part = work->parts.of_run[i];
            found = true;
        }
    }
    return found;
}

/* A robot that has dipped into a gap with no pixel to spare may be nearest to a mere pocket behind
 * it. It belongs to the floor that it came from. */
static size_t out_of_pocket(arena *memory, const survey *work, point at, size_t part) {
    const double *pixels = parts_overlap(memory, &work->fits, work->parts, &work->fits);
    bool *is_roomy = NEW(memory, bool, work->parts.count);
    for (size_t i = 0; i < work->parts.count; i++)
        is_roomy[i] = pixels[i] > pow(work->floor->robot.tool.width / work->fits.lattice.pixel, 2);
    if (!is_roomy[part]) part_near(work, at, is_roomy, &part);
    return part;
}

static void choose_drivable(arena *memory, const survey *work) {
    floor_model *floor = work->floor;
    bool *kept = NEW(memory, bool, work->parts.count), any = false;
    for (size_t i = 0; i < work->request->fleet_size; i++) {
        const fleet_robot *robot = &work->request->fleet[i];
        if (!anchor_of(robot)) continue;
        point at = into_axes(floor->frame, *anchor_of(robot));
        size_t part = 0;
        const char *field = robot->has_start ? "start" : robot->has_dock ? "dock" : "end";
        if (!part_near(work, at, NULL, &part))
            floor_refuse(memory, floor,
                         robot->has_start || robot->has_dock ? OARP_START_BLOCKED
                                                             : OARP_END_BLOCKED,
                         name_of_stop(work->request, robot, field), at);
        if (!kept[part]) part = out_of_pocket(memory, work, at, part);
        any = kept[part] = true;
    }
    double area;
    if (!any) kept[best_part(memory, work, &area)] = true;
    floor->drivable = region_of_parts(memory, &work->fits, work->parts, kept);
    floor->drivable_rim = region_rim(memory, &floor->drivable);
    /* In spacings. A machine that rolls cuts each corner, and still seems to follow the wall. */
    double beside = floor->robot.rolls ? 0.5 : 0.3;
    double pixels = beside * floor->spacing / floor->drivable.lattice.pixel;
    floor->middle = region_inset(memory, &floor->drivable, greater(pixels - 1, 1));
}

/* Free floor within half a tool of the drivable floor, and not sealed off from it. */
static region reachable_floor(arena *memory, const floor_model *floor) {
    const machine *robot = &floor->robot;
    /* What a solid tool sticks out on one side keeps the robot from the walls, and reaches them. */
    double centred = greater(robot->body.half_width, robot->tool.width / 2 - robot->tool.overhang);
    double pixel = floor->free.lattice.pixel,
           half = robot->tool.width / 2 + greater(machine_half_width(robot) - centred, 0);
    region near;
    if (floor->is_raster) {
        /* No allowance for rounding: it would count a whole row that is out of the tool's reach. */
        near = region_grown(memory, &floor->drivable, half / pixel + 1);
    } else {
        segment_list edges = {.memory = memory};
        add_shape_edges(&edges, shape_simplified(memory, floor->drivable_rim, pixel), SAME_AXES);
        double spare = greater(SPARE * floor->robot.tool.width, (CORNER + 0.5) * pixel);
        region rim = region_of_capsules(memory, floor->drivable.lattice, &edges, half + spare);
        near = region_union(memory, &floor->drivable, &rim);
    }
    region_parts pieces = region_split(memory, &floor->free, true);
    const double *drivable_in = parts_overlap(memory, &floor->free, pieces, &floor->drivable);
    bool *entered = NEW(memory, bool, pieces.count);
    for (size_t i = 0; i < pieces.count; i++) entered[i] = drivable_in[i] > 0;
    region joined = region_of_parts(memory, &floor->free, pieces, entered);
    return region_intersection(memory, &joined, &near);
}

/* Returns the free floor that the request wants swept. */
static region apply_zones(arena *memory, survey *work, box bounds) {
    floor_model *floor = work->floor;
    const plan_request *request = work->request;
    region wanted = within_zones(memory, floor, request, &floor->free);
    floor->drives_outside = request->drives_outside;
    if (request->drives_outside) lay_area(memory, floor, work->map->shape);
    if (request->area.ring_count > 0) lay_area(memory, floor, request->area);
    if (floor->has_area) wanted = region_intersection(memory, &wanted, &floor->area);
    floor->has_tool_off = has_tool_off(request);
    if (!floor->has_tool_off) return wanted;
    floor->tool_off = tool_off_region(memory, work);
    segment_list *edges = &work->zone_edges;
    add_shape_edges(edges, request->tool_off, floor->frame);
    add_shape_edges(edges, request->drive_only, floor->frame);
    floor->tool_off_edges = index_for_tool(memory, floor, edges, bounds);
    return region_difference(memory, &wanted, &floor->tool_off);
}

static oarp_shape outline_of_target(arena *memory, const floor_model *floor) {
    arena *scratch = arena_open(memory);
    oarp_shape outline = region_outline(scratch, &floor->target, SAME_AXES);
    /* A slanted polygon's steps stray from a chord by up to a pixel's diagonal. */
    double pixels = floor->is_raster ? 1.2 : 1.5;
    outline = shape_simplified(memory, outline, pixels * floor->free.lattice.pixel);
    arena_close(scratch);
    return outline;
}

/* The strips beside a tool_off zone that are too narrow for the tool. */
static region cramped_floor(arena *memory, const survey *work) {
    const floor_model *floor = work->floor;
    if (!floor->has_tool_off) return region_empty(memory, floor->free.lattice);
    double pixel = floor->free.lattice.pixel, half = floor->robot.tool.width / 2;
    region places = region_difference(memory, &floor->drivable, &floor->tool_off);
    places = away_from(memory, &work->zone_edges, &places, half);
    region swept = region_outset(memory, &places, half / pixel + 3);
    region beside = region_of_capsules(memory, places.lattice, &work->zone_edges, 2 * half);
    return region_difference(memory, &beside, &swept);
}

static void find_target(arena *memory, survey *work, box bounds) {
    floor_model *floor = work->floor;
    double pixel = floor->free.lattice.pixel;
    region wanted = apply_zones(memory, work, bounds);
    arena *scratch = arena_open(memory);
    region reachable = reachable_floor(scratch, floor);

    floor->target = region_intersection(memory, &wanted, &reachable);
    floor->unreachable = region_difference(memory, &wanted, &reachable);
    if (floor->target.runs.count == 0)
        fail(
            memory, OARP_NO_ROOM, FIELD(work->request->zone_count > 0 ? "zones" : "area"),
            "none of the floor that the robot can reach is to be swept; check %sarea, tool_off and "
            "start",
            work->request->zone_count > 0 ? "zones, " : "");
    double strip = machine_half_width(&floor->robot) + floor->robot.tool.width / 2;
    region inner = floor->target;
    if (floor->is_raster)
        inner = region_shrunk(scratch, &floor->free, strip / pixel + 0.5 - NEGLIGIBLE);
    inner = away_from(scratch, &work->exact_edges, &inner, strip);
    /* Floor beside a zone is no more open than that beside a wall, but needs no clearance. */
    inner = away_from(scratch, &work->zone_edges, &inner, lesser(strip, floor->robot.tool.width));
    floor->open = region_intersection(memory, &floor->target, &inner);
    region cramped = cramped_floor(scratch, work);
    floor->cramped = region_intersection(memory, &floor->target, &cramped);
    floor->target_outline = outline_of_target(memory, floor);
    arena_close(scratch);
    check_floor_size(memory, region_area(&floor->target), floor->target_outline, floor->spacing,
                     work->request->method);
}

static void index_walls(arena *memory, survey *work, box bounds, double side) {
    floor_model *floor = work->floor;
    if (floor->stations.ring_count > 0) {
        floor_model *open = arena_copy(memory, floor, 1, sizeof *floor);
        open->wall_edges.count -= 4 * floor->stations.ring_count;
        open->contacts = open->walls = wall_index_build(
            memory, &open->wall_edges, box_grown(bounds, floor->longest_station), side);
        open->stations = (oarp_shape){0};
        floor->without_stations = open;
    }
    floor->contacts = floor->walls = wall_index_build(memory, &floor->wall_edges, bounds, side);
    if (!floor->is_raster) return;
    for (size_t i = 0; i < work->exact_edges.count; i++)
        PUSH(&work->contacts, work->exact_edges.items[i]);
    floor->contacts = wall_index_build(memory, &work->contacts, bounds, side);
}

static survey survey_map(arena *memory, const oarp_floor *map, const plan_request *request) {
    if (request->drives_outside)
        return survey_floor(memory, map, request, shape_with_outside(memory, map->shape, request));
    return map->raster.free ? survey_floor(memory, map, request, map->shape)
                            : survey_polygons(memory, map, request);
}

static _Noreturn void refuse_for_no_room(arena *memory, const oarp_floor *map,
                                         const plan_request *request) {
    double clearance = machine_half_width(&request->robot);
    plan_request unhindered = *request;
    unhindered.keep_out = (oarp_shape){0};
    if (request->keep_out.ring_count && survey_map(memory, map, &unhindered).parts.count > 0)
        fail(memory, OARP_NO_ROOM, FACTS("keep_out", NULL, {"clearance", clearance}),
             "keep_out leaves no place on the floor that is %g m from it and from every wall; make "
             "it smaller, and check that it is in the map's frame",
             clearance);
    if (map->raster.free && map->raster.resolution > clearance)
        fail(memory, OARP_NO_ROOM,
             FACTS(NULL, NULL, {"clearance", clearance}, {"resolution", map->raster.resolution}),
             "there is no place on the floor that is %g m from every wall with a pixel of %g m to "
             "spare; check the map's resolution, and that some of its pixels are free",
             clearance, map->raster.resolution);
    if (clearance > request->robot.body.half_width)
        fail(
            memory, OARP_NO_ROOM, FACTS("robot.tool_overhang", NULL, {"clearance", clearance}),
            "there is no place on the floor that is %g m from every wall, as the solid tool needs; "
            "check that the map is in metres, or raise robot.tool_overhang if the tool may pass "
            "over obstacles",
            clearance);
    fail(memory, OARP_NO_ROOM, FACTS("robot.clearance", NULL, {"clearance", clearance}),
         "there is no place on the floor that is %g m from every wall; check that the map is in "
         "metres, or lower robot.clearance (by default half of robot.tool_width)",
         clearance);
}

floor_model *floor_model_build(arena *memory, const oarp_floor *map, const plan_request *request) {
    if (!map->raster.free && enclosed_area(map->shape) <= 0)
        fail(memory, OARP_BAD_MAP, NO_FACTS,
             "the floor has neither pixels nor a polygon with an area");
    survey work = survey_map(memory, map, request);
    floor_model *floor = work.floor;
    if (work.parts.count == 0) refuse_for_no_room(memory, map, request);
    double side = greater(floor->robot.tool.width / 2, floor->clearance) * 1.5;
    box bounds = box_grown(region_bounds(&floor->free), 2 * floor->free.lattice.pixel + side);
    index_walls(memory, &work, bounds, side);
    choose_drivable(memory, &work);
    find_target(memory, &work, bounds);
    return floor;
}

floor_model *floor_model_within(arena *memory, const floor_model *whole, oarp_shape area,
                                const sweep_settings *sweep, plan_method method) {
    floor_model *floor = arena_copy(memory, whole, 1, sizeof *whole);
    floor->robot.max_speed = lesser(floor->robot.max_speed, sweep->max_speed);
    floor->spacing = floor->robot.tool.width - sweep->overlap;
    lay_area(memory, floor, area);
    floor->target = region_intersection(memory, &whole->target, &floor->area);
    floor->open = region_intersection(memory, &whole->open, &floor->area);
    floor->unreachable = region_intersection(memory, &whole->unreachable, &floor->area);
    floor->target_outline = outline_of_target(memory, floor);
    check_floor_size(memory, region_area(&floor->target), floor->target_outline, floor->spacing,
                     method);
    return floor;
}
