#include "core/search/workspace.h"

#include "core/floor/outline.h"

#include "core/floor/build.h"
#include "core/travel/connect.h"

/* A search hides gaps between its samples, so what it may miss must be many samples' worth. */
static double search_side(const floor_model *floor, const plan_request *request) {
    enum { SAMPLES_TO_MISS = 300 };
    double allowed =
        region_area(&floor->target) * (1 - clamp(request->sweep.coverage, AUTO_COVERAGE, 0.999));
    return clamp(sqrt(allowed * TILE_SAMPLES / SAMPLES_TO_MISS), floor->spacing / 4,
                 floor_tile_side(floor));
}

static void lay_coverages(arena *memory, workspace *job, const sample_table *table) {
    job->swept = coverage_of_rest(memory, job->floor, table, job->request,
                                  search_side(job->floor, job->request), 0);
    job->audit = audit_create(memory, job->floor, table, job->request);
}

void workspace_aim(arena *memory, workspace *job) {
    const plan_request *request = job->request;
    job->walls = find_wall_directions(memory, job->floor, request);
    route_looks looks = looks_of(job->floor, &job->walls.angles, request->sweep.pattern);
    job->looks = arena_copy(memory, &looks, 1, sizeof looks);
    job->way.looks = request->sweep.pattern != PATTERN_QUICKEST && request->method == METHOD_REFINED
                         ? job->looks
                         : NULL;
}

static void prepare_part(arena *memory, void *argument, size_t index) {
    workspace *job = argument;
    if (index == 0) {
        job->roads = roadmap_build(memory, job->floor, &(segment_list){0});
        workspace_aim(memory, job);
    } else {
        lay_coverages(memory, job, sample_table_build(memory));
    }
}

/* Connects the poses that each robot works among, once for each region. */
static bool connect_robots(workspace *job, pose_lattice *poses) {
    const plan_request *request = job->request;
    bool *served = NEW(job->memory, bool, job->roads->nodes.count), any = false;
    for (size_t i = 0; i < request->fleet_size; i++) {
        if (!anchor_of(&request->fleet[i])) continue;
        point anchor = into_axes(job->floor->frame, *anchor_of(&request->fleet[i]));
        uint32_t own = region_near(&job->way, anchor);
        if (own == NO_REGION || served[own]) continue;
        any |= served[own] = lattice_connect(job->memory, poses, &anchor);
    }
    return any || lattice_connect(job->memory, poses, NULL);
}

static shares leave_out(const pose_lattice *poses, const uint64_t *attainable, coverage *swept) {
    tally lost = leave_out_unattainable(poses, attainable, swept);
    return (shares){(double)lost.all / greater((double)swept->total.all, 1),
                    (double)lost.open / greater((double)swept->total.open, 1)};
}

/* Returns the share of the open floor that the robot cannot sweep on it. */
static double try_lattice(arena *memory, workspace *job, double side) {
    const box everywhere = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    pose_lattice *poses = lattice_build(memory, job->floor, job->walls.angles.items[0], side);
    job->roads->poses = poses;
    job->attainable = NULL;
    if (!connect_robots(job, poses)) return 1;
    job->attainable = cells_under_tool(memory, poses);
    coverage trial = coverage_window(memory, &job->swept, everywhere);
    return leave_out(poses, job->attainable, &trial).open;
}

/* Coarse cells do on wide floors, unless they shut the robot out of a part of it. On a small floor,
 * the finest are halved once for the sake of a tight door, and again if that opened much. */
static void lay_poses(workspace *job) {
    enum { MOST_HALVED_CELLS = 1 << 19 };
    static const double LITTLE = 0.02, NEXT_TO_NOTHING = 0.004; /* of the open floor */
    interval sides = lattice_sides(job->floor);
    for (double side = sides.to, before = INFINITY;;) {
        arena *own = arena_open(job->memory);
        double lost = try_lattice(own, job, side);
        bool is_small = job->roads->poses->size.words * 64 <
                        (size_t)MOST_HALVED_CELLS * (side < sides.from ? 2 : 1);
        bool goes_on = side > sides.from ? lost > LITTLE
                                         : is_small && lost > NEXT_TO_NOTHING &&
                                               (side == sides.from || before - lost > LITTLE);
        if (!goes_on) break;
        side = side > sides.from ? greater(side / 3, sides.from) : side / 2;
        before = lost;
        arena_close(own);
    }
    if (!job->attainable)
        fail(job->memory, OARP_NO_ROOM, FIELD("robot.turning_radius"),
             "there is no place on the floor where the robot can turn round; check that "
             "robot.footprint and robot.turning_radius are in metres, or give it a reverse_speed");
}

static void measure_work(workspace *job) {
    if (job->attainable) {
        leave_out(job->roads->poses, job->attainable, &job->swept);
        job->unattainable = leave_out(job->roads->poses, job->attainable, &job->audit);
    }
    job->cells_to_sweep = (size_t)((double)coverage_missed(&job->swept).all *
                                   sample_area(&job->swept) / pow(job->floor->spacing, 2));
}

workspace workspace_create(arena *memory, const floor_model *floor, const plan_request *request,
                           progress_meter progress) {
    workspace job = {
        .memory = memory, .request = request, .progress = progress, .floor = floor, .share = 1};
    begin_stage(&job.progress, "roadmap", 0.05);
    run_tasks(memory, prepare_part, &job, 2);
    job.way = navigator_like(memory, job.roads, &job.way);
    if (!machine_turns_freely(&floor->robot)) {
        begin_stage(&job.progress, "poses", 0.055);
        lay_poses(&job);
    }
    job.robots = fleet_resolve(memory, &job.way, request);
    measure_work(&job);
    return job;
}

workspace workspace_within(arena *memory, const workspace *whole, const floor_model *floor,
                           const plan_request *request) {
    workspace job = *whole;
    job.memory = memory;
    job.floor = floor;
    job.request = request;
    job.way = navigator_create(memory, job.roads);
    workspace_aim(memory, &job);
    lay_coverages(memory, &job, whole->swept.table);
    measure_work(&job);
    return job;
}

static const floor_model *floor_of_headland(arena *memory, const floor_model *whole,
                                            const inner_floor *inner) {
    floor_model *floor = arena_copy(memory, whole, 1, sizeof *whole);
    region near = region_grown(memory, &inner->pixels, inner->margin / inner->pixels.lattice.pixel);
    floor->inner = inner;
    floor->drivable = region_difference(memory, &floor->drivable, &near);
    floor->drivable_rim = region_rim(memory, &floor->drivable);
    return floor;
}

workspace workspace_borrowed(arena *memory, const workspace *job) {
    workspace own = *job;
    own.way = navigator_like(memory, job->roads, &job->way);
    own.swept = coverage_borrowed(memory, job->swept);
    own.audit = coverage_borrowed(memory, job->audit);
    return own;
}

workspace workspace_on_headland(arena *memory, workspace *whole, const inner_floor *inner,
                                const segment_list *crossings) {
    workspace job = workspace_borrowed(memory, whole);
    job.floor = floor_of_headland(memory, whole->floor, inner);
    job.roads = roadmap_build(memory, job.floor, crossings);
    job.roads->unruled = whole->roads;
    /* The robots know their regions by the whole floor's numbers. */
    for (size_t node = 0; node < job.roads->nodes.count; node++)
        job.roads->regions[node] = region_at(&whole->way, job.roads->nodes.points[node]);
    if (whole->roads->poses) {
        pose_lattice *poses = lattice_build(memory, job.floor, heading_of(inner->direction),
                                            whole->roads->poses->side);
        job.roads->poses = poses;
        lattice_connect(memory, poses, NULL);
    }
    job.way = navigator_like(memory, job.roads, &whole->way);
    return job;
}

workspace workspace_copy(arena *memory, const workspace *job) {
    const box everywhere = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    workspace copy = *job;
    copy.memory = copy.progress.memory = memory;
    copy.way = navigator_like(memory, job->roads, &job->way);
    copy.swept = coverage_window(memory, &job->swept, everywhere);
    copy.audit = coverage_window(memory, &job->audit, everywhere);
    return copy;
}
