/* The places that the robot cannot get to, and the gaps that keep it out. */
#include "core/report/parts.h"

#include "core/floor/scan.h"

enum { DIRECTIONS = 32, MOST_PASSAGES = 3 };
/* Pixels. The last one by a wall may be out of reach by rounding alone. */
static const double FRINGE = 1.5;
/* Pixels. This far past the robot's reach, a point is clear of the fringe and of the spare. */
static const double PAST_REACH = 4.5;

typedef struct {
    double area;
    segment gap; /* the widest that leads there; of no length if none does */
} lost_place;

typedef struct {
    const floor_model *floor;
    region pixels;
    region_parts parts;
    lost_place *places; /* of each part; with no area if it is too small to be one */
    double look;        /* how far from its centre the robot looks for a place */
    segment_list sides[2];
} place_search;

/* Corners and the rim along the walls are out of any tool's reach, and are no places. */
static region beyond_rim(arena *memory, const floor_model *floor, const region *target,
                         const region *unreachable) {
    double pixel = target->lattice.pixel;
    double rim = greater(floor->clearance - floor->robot.tool.width / 2, 0) / pixel + FRINGE;
    region near = region_grown(memory, target, rim);
    /* A wall that was drawn as a line may hold no pixel's centre, but parts places all the same. */
    size_t first = floor->is_raster ? floor->map_edge_count : 0;
    segment_list exact = {.items = floor->wall_edges.items + first,
                          .count = floor->wall_edges.count - first};
    region walls = region_of_capsules(memory, target->lattice, &exact, pixel / 2);
    near = region_union(memory, &near, &walls);
    return region_difference(memory, unreachable, &near);
}

static lost_place *place_at(const place_search *search, point at) {
    const region *set = &search->pixels;
    if (!region_holds(set, at)) return NULL;
    uint32_t run = set->starts[(int32_t)(at.y / set->lattice.pixel)];
    while (set->runs.items[run].to <= at.x / set->lattice.pixel) run++;
    lost_place *found = &search->places[search->parts.of_run[run]];
    return found->area > 0 ? found : NULL;
}

/* Adds the part of the wall that lies beside the x axis from `low` to `high` to its side. */
static void add_side(place_search *search, segment wall, double low, double high) {
    point a = wall.from, b = wall.to;
    if (greater(a.x, b.x) < low || lesser(a.x, b.x) > high) return;
    if (fabs(b.x - a.x) > NEGLIGIBLE)
        wall = (segment){between(a, b, (clamp(a.x, low, high) - a.x) / (b.x - a.x)),
                         between(a, b, (clamp(b.x, low, high) - a.x) / (b.x - a.x))};
    PUSH(&search->sides[wall.from.y > 0], wall);
}

static void gather_sides(place_search *search, axes view) {
    const wall_index *walls = &search->floor->walls;
    box near = box_grown((box){view.origin, view.origin}, search->look);
    search->sides[0].count = search->sides[1].count = 0;
    for (int32_t row = bucket_row(&walls->grid, near.low.y);
         row <= bucket_row(&walls->grid, near.high.y); row++) {
        uint32_t first = bucket_at(&walls->grid, bucket_column(&walls->grid, near.low.x), row);
        uint32_t last = bucket_at(&walls->grid, bucket_column(&walls->grid, near.high.x), row);
        for (uint32_t i = walls->starts[first]; i < walls->starts[last + 1]; i++) {
            segment wall = {into_axes(view, walls->filed[i].from),
                            into_axes(view, walls->filed[i].to)};
            add_side(search, wall, -search->floor->clearance / 2, search->look);
        }
    }
}

static double length_of(segment line) { return distance(line.from, line.to); }

/* The shortest line from wall to wall across a passage. Of infinite length if a side has none. */
static segment narrowest_across(place_search *search, axes view) {
    gather_sides(search, view);
    segment best = {{0, 0}, {INFINITY, 0}};
    double least = INFINITY;
    for (int side = 0; side < 2; side++)
        for (size_t i = 0; i < 2 * search->sides[side].count; i++)
            for (size_t k = 0; k < search->sides[!side].count; k++) {
                point end = i % 2 ? search->sides[side].items[i / 2].to
                                  : search->sides[side].items[i / 2].from;
                point other = nearest_on_segment(search->sides[!side].items[k], end);
                if (squared_distance(end, other) >= least) continue;
                least = squared_distance(end, other);
                best = (segment){out_of_axes(view, end), out_of_axes(view, other)};
            }
    return best;
}

/* What a gap must measure, to be sure. A raster may lose a pixel by rounding, too. */
static double width_needed(const floor_model *floor) {
    double pixel = floor->free.lattice.pixel;
    return 2 * floor->clearance + 3 * pixel;
}

/* A robot that is stuck before a gap sees the place through it. It looks down the middle. */
static void look_from(place_search *search, point at) {
    lost_place *seen = NULL;
    point sum = {0, 0};
    for (int turn = 0; turn < DIRECTIONS; turn++) {
        point direction = direction_at(2 * PI * turn / DIRECTIONS);
        lost_place *found = place_at(search, stepped(at, direction, search->look));
        if (!found || (seen && found != seen) ||
            !floor_sees(search->floor, at, stepped(at, direction, search->look)))
            continue;
        seen = found;
        sum = plus(sum, direction);
    }
    axes view = {at, direction_to((point){0, 0}, sum)};
    if (!seen || !floor_sees(search->floor, at, stepped(at, view.axis, search->look))) return;
    segment gap = narrowest_across(search, view);
    if (length_of(gap) > length_of(seen->gap) && length_of(gap) < width_needed(search->floor))
        seen->gap = gap;
}

static void find_gaps(arena *memory, place_search *search, const bool *kept) {
    double pixel = search->pixels.lattice.pixel;
    region places = region_of_parts(memory, &search->pixels, search->parts, kept);
    region near = region_grown(memory, &places, search->look / pixel + 1);
    oarp_shape rim = search->floor->drivable_rim;
    point last = {INFINITY, INFINITY};
    for (const oarp_ring *ring = rim.rings; ring < rim.rings + rim.ring_count; ring++)
        for (const point *at = ring->points; at < ring->points + ring->point_count; at++) {
            if (distance(*at, last) < pixel / 2 || !region_holds(&near, *at)) continue;
            last = *at;
            look_from(search, *at);
        }
}

static int by_falling_area(const void *a, const void *b) {
    const lost_place *one = a, *other = b;
    if (one->area != other->area) return one->area < other->area ? 1 : -1;
    return (one->gap.from.x > other->gap.from.x) - (one->gap.from.x < other->gap.from.x);
}

static void warn_of_gaps(place_search *search, plan_notes *notes) {
    const machine *robot = &search->floor->robot;
    bool tool_is_wider = robot->tool_bar.half_width > robot->body.half_width;
    sort_items(search->places, search->parts.count, sizeof *search->places, by_falling_area);
    size_t count = 0;
    for (const lost_place *lost = search->places; lost < search->places + search->parts.count;
         lost++) {
        if (length_of(lost->gap) == 0 || count++ >= MOST_PASSAGES) continue;
        point at = out_of_axes(search->floor->frame, between(lost->gap.from, lost->gap.to, 0.5));
        double needed = ceil(100 * width_needed(search->floor)) / 100;
        add_warning(
            notes, "narrow_passage",
            FACTS(tool_is_wider ? "robot.tool_overhang" : "robot.clearance", &at,
                  {"width", length_of(lost->gap)}, {"needed", needed}, {"area", lost->area}),
            "a gap of %.2f m at (%.2f, %.2f) keeps the robot out of %.1f square metres; with "
            "its %s of %g m it needs %.2f m",
            length_of(lost->gap), at.x, at.y, lost->area,
            tool_is_wider ? "solid tool" : "clearance",
            tool_is_wider ? 2 * robot->tool_bar.half_width : robot->body.clearance, needed);
    }
}

static bool has_ring_over(oarp_shape shape, double area) {
    for (size_t r = 0; r < shape.ring_count; r++)
        if (enclosed_area((oarp_shape){&shape.rings[r], 1}) > area) return true;
    return false;
}

void warn_of_unreachable(arena *memory, const floor_model *floor, const region *target,
                         const region *unreachable, double area, plan_notes *notes) {
    if (floor->on_paper)
        add_warning(
            notes, "floor_at_image_edge", FIELD("start"),
            "free floor runs round the image's edge, and is likely the paper round a drawing; "
            "an enclosed part was swept if one is a tenth as large. Give a start to choose");
    double pixel = target->lattice.pixel,
           reach = greater(floor->robot.tool.width / 2, floor->clearance);
    place_search search = {floor, beyond_rim(memory, floor, target, unreachable),
                           .look = reach + PAST_REACH * pixel,
                           .sides = {{.memory = memory}, {.memory = memory}}};
    search.parts = region_split(memory, &search.pixels, false);
    search.places = NEW(memory, lost_place, search.parts.count);
    const double *pixels = parts_overlap(memory, &search.pixels, search.parts, &search.pixels);
    double smallest = 2 * reach * reach; /* half of the square that the robot takes up */
    bool *kept = NEW(memory, bool, search.parts.count), any = false;
    for (size_t i = 0; i < search.parts.count; i++) {
        any |= kept[i] = pixels[i] * pixel * pixel > smallest;
        if (kept[i]) search.places[i].area = pixels[i] * pixel * pixel;
    }
    if (any || has_ring_over(floor->far_polygons, smallest))
        add_warning(notes, "unreachable_floor", FACTS(NULL, NULL, {"area", area}),
                    "%.1f square metres of free floor are out of the robot's reach; the plan's "
                    "\"unreachable\" shows where",
                    area);
    if (!any) return;
    find_gaps(memory, &search, kept);
    warn_of_gaps(&search, notes);
}
