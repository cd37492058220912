#include "core/travel/network.h"

#include "core/floor/offset.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"
#include "core/floor/selection.h"
#include "core/floor/size.h"
#include "core/travel/connect.h"

/* Finds the connected poses that the robots work among, once for each region. */
static bool connect_robots(arena *memory, const roadmap *roads, const plan_request *request,
                           pose_lattice *poses) {
    pose_router router = router_create(memory, roads);
    bool *served = NEW(memory, bool, roads->nodes.count), any = false;
    for (size_t i = 0; i < request->fleet_size; i++) {
        if (!anchor_of(&request->fleet[i])) continue;
        point anchor = into_axes(roads->floor->frame, *anchor_of(&request->fleet[i]));
        uint32_t region_number = region_near(&router, anchor);
        if (region_number == NO_REGION || served[region_number]) continue;
        any |= served[region_number] = lattice_connect(memory, poses, &anchor);
    }
    return any || lattice_connect(memory, poses, NULL);
}

static const pose_lattice *without_reversing(arena *memory, const roadmap *roads,
                                             const plan_request *request,
                                             const pose_lattice *poses) {
    if (!machine_reverses(&poses->floor->robot)) return NULL;
    floor_model *floor = arena_copy(memory, poses->floor, 1, sizeof *floor);
    floor->robot.reverse_speed = 0;
    pose_lattice *forwards = arena_copy(memory, poses, 1, sizeof *poses);
    forwards->floor = floor;
    for (int heading = 0; heading < HEADINGS; heading++) {
        forwards->reached[heading] = bitmap_create(memory, poses->size);
        forwards->returns[heading] = bitmap_create(memory, poses->size);
    }
    return connect_robots(memory, roads, request, forwards) ? forwards : NULL;
}

/* The share of the open floor that the robot cannot sweep on a lattice. */
static double open_floor_lost(arena *memory, const pose_lattice *poses,
                              const sample_table *samples) {
    if (!poses->sweepable) return 1;
    arena *scratch = arena_open(memory);
    coverage all =
        coverage_create(scratch, poses->floor, samples, floor_tile_side(poses->floor), 0);
    double lost = (double)count_unsweepable(poses, poses->sweepable, &all, false).open /
                  greater((double)all.total.open, 1);
    arena_close(scratch);
    return lost;
}

/* A start may lie far outside the map. The lattice then ends beyond the work and whatever is in
 * the way, and a ramp spans the rest. */
static const floor_model *floor_of_lattice(arena *memory, const floor_model *whole) {
    if (!whole->drives_outside) return whole;
    enum { OUTER_WALLS = 4 };
    box near = region_bounds(&whole->target);
    for (size_t i = OUTER_WALLS; i < whole->wall_edges.count; i++)
        near = box_with(near, whole->wall_edges.items[i].from);
    region within =
        region_of_box(memory, whole->free.lattice, box_grown(near, room_outside(&whole->robot)));
    floor_model *floor = arena_copy(memory, whole, 1, sizeof *whole);
    floor->free = region_intersection(memory, &whole->free, &within);
    floor->drivable = region_intersection(memory, &whole->drivable, &within);
    floor->drivable_rim = region_rim(memory, &floor->drivable);
    return floor;
}

/* Coarse cells do on wide floors, unless they shut the robot out of a part. On a small floor, the
 * finest are halved once for the sake of a tight door, and again if that opened much. */
static void lay_poses(arena *memory, roadmap *roads, const plan_request *request,
                      const sample_table *samples, double angle) {
    enum { MOST_HALVED_CELLS = 1 << 19 };
    static const double LITTLE = 0.02, NEXT_TO_NOTHING = 0.004; /* of the open floor */
    const floor_model *floor = floor_of_lattice(memory, roads->floor);
    /* Stripes chase no floor by the walls, so they need the cells only to find their way. */
    static const double FOR_STRIPES = 2;
    interval sides = lattice_sides(floor);
    if (request->sweep.pattern == PATTERN_STRIPES && sides.to > sides.from)
        sides.to =
            lesser(FOR_STRIPES * sides.to, greater(sides.to, usual_radius(&floor->robot) / 3));
    for (double side = sides.to, before = INFINITY;;) {
        arena *attempt = arena_open(memory);
        pose_lattice *poses = lattice_build(attempt, floor, angle, side);
        roads->poses = poses;
        if (connect_robots(attempt, roads, request, poses))
            poses->sweepable = cells_under_tool(attempt, poses, 0);
        double lost = open_floor_lost(attempt, poses, samples);
        bool is_small =
            poses->size.words * 64 < (size_t)MOST_HALVED_CELLS * (side < sides.from ? 2 : 1);
        bool goes_on = side > sides.from ? lost > LITTLE
                                         : is_small && lost > NEXT_TO_NOTHING &&
                                               (side == sides.from || before - lost > LITTLE);
        if (!goes_on) {
            double margin = easing_margin(&roads->floor->robot);
            poses->perhaps_sweepable = margin > 0 && poses->sweepable
                                           ? cells_under_tool(attempt, poses, margin)
                                           : poses->sweepable;
            poses->forwards = without_reversing(attempt, roads, request, poses);
            return;
        }
        side = side > sides.from ? greater(side / 3, sides.from) : side / 2;
        before = lost;
        arena_close(attempt);
    }
}

void choose_router(arena *memory, roadmap *roads, const plan_request *request,
                   const sample_table *samples, double angle) {
    roads->ops = machine_turns_freely(&roads->floor->robot) ? &ROADMAP_ROUTER : &LATTICE_ROUTER;
    if (roads->ops == &ROADMAP_ROUTER) return;
    lay_poses(memory, roads, request, samples, angle);
    if (!roads->poses->sweepable)
        fail(memory, OARP_NO_ROOM, FIELD("robot.turning_radius"),
             "there is no place on the floor where the robot can turn round; check that "
             "robot.footprint and robot.turning_radius are in metres, or let it reverse");
}

static const floor_model *floor_of_headland(arena *memory, const floor_model *whole,
                                            const inner_floor *inner) {
    floor_model *floor = arena_copy(memory, whole, 1, sizeof *whole);
    region near =
        region_outset(memory, &inner->pixels, inner->margin / inner->pixels.lattice.pixel);
    floor->inner = inner;
    floor->drivable = region_difference(memory, &floor->drivable, &near);
    floor->drivable_rim = region_rim(memory, &floor->drivable);
    return floor;
}

const roadmap *network_on_headland(arena *memory, pose_router *whole, const floor_model *floor,
                                   const inner_floor *inner, const segment_list *crossings) {
    roadmap *roads = roadmap_build(memory, floor_of_headland(memory, floor, inner), crossings);
    roads->ops = whole->roads->ops;
    roads->unrestricted = whole->roads;
    /* The robots know their regions by the whole floor's numbers. */
    for (size_t node = 0; node < roads->nodes.count; node++)
        roads->regions[node] = region_at(whole, roads->nodes.points[node]);
    if (whole->roads->poses) {
        pose_lattice *poses =
            lattice_build(memory, floor_of_lattice(memory, roads->floor),
                          heading_of(inner->direction), whole->roads->poses->side);
        lattice_connect(memory, poses, NULL);
        roads->poses = poses;
    }
    return roads;
}

tally leave_out_beyond_network(const roadmap *roads, coverage *swept) {
    const pose_lattice *poses = roads->poses;
    return poses ? count_unsweepable(poses, poses->perhaps_sweepable, swept, true) : (tally){0, 0};
}

tally count_doubtful_floor(const roadmap *roads, coverage *swept) {
    const pose_lattice *poses = roads->poses;
    return poses ? count_unsweepable(poses, poses->sweepable, swept, false) : (tally){0, 0};
}
