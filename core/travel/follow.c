/* Poses are set out along the polyline, and a little aside from it. Dynamic programming then finds
 * the cheapest string of Dubins paths through them. */
#include "core/travel/follow.h"

#include "core/floor/fit.h"

enum { MOST_EASING_LANES = 3, MOST_LANES = 3 + 2 * MOST_EASING_LANES, PATHS_TRIED = 2 };
enum { CLOSE_LANE, WIDE_LANE };
enum { STATIONS_PER_TURN = 3, STATIONS_BY_A_CORNER = 9 /* and as many again to ease in */ };

/* How many stations one Dubins path may advance. */
static const size_t SPANS[] = {1, 2, 3, 5, 8, 12, 18};
/* Breaking off costs this many overheads of a pass. */
static const double BREAK = 2;
/* A radian of steering costs this share of a cell, or loops would wobble into every corner. */
static const double WOBBLE = 0.2;

/* Straying within the slack is this much cheaper, and still not free, or loops would wander. */
static const double SLACK_USED = 0.8;

/* How the robot best comes to one pose. */
typedef struct arrival {
    pose at;
    double cost;
    const struct arrival *from; /* before the path, or where it last broke off */
    dubins_path curve;
    bool begins; /* it begins a chain */
    point came;  /* how it faced on its last leg, before any spin */
} arrival;

typedef struct {
    point at, facing;
    double along;
    arrival lanes[MOST_LANES];
} station;

typedef struct {
    pose_router *router;
    const floor_model *floor;
    follow_options options;
    LIST(station) stations;
    double offsets[MOST_LANES], slants[MOST_LANES]; /* from the line, and towards it */
    size_t lane_count;
    size_t opening_lane;      /* in which a loop begins and ends */
    double idle_cost;         /* the least for being off the line at the station in hand */
    const arrival *closing;   /* NULL unless it gets back to where a loop began */
    const arrival *broke_off; /* where that choice left the line */
} follower;

static void add_lane(follower *work, double offset, double slant) {
    work->offsets[work->lane_count] = offset;
    work->slants[work->lane_count++] = slant;
}

/* A body can slant only by its gap over its length, or its nose or its tail meets the wall. So the
 * gap changes by a factor with each length driven. `sense` is 1 towards the wall, and -1 away. */
static void add_easing_lanes(follower *work, double widest, double sense) {
    static const double FACTOR = 2.4, GAP_USED = 0.75;
    double ratio = widest / closest_gap(work->floor);
    double count = clamp(ceil(log(ratio) / log(FACTOR)) - 1, 0, MOST_EASING_LANES);
    for (int i = 1; i <= count; i++) {
        double offset = widest / pow(ratio, i / (count + 1));
        add_lane(work, offset, sense * GAP_USED * offset / machine_reach(&work->floor->robot));
    }
}

/* A long machine runs close along a wall, eases away from it before a corner so that its tail can
 * swing, and eases back once its nose has come round. */
static void choose_lanes(follower *work) {
    const floor_model *floor = work->floor;
    const machine *robot = &floor->robot;
    double swing = swing_out(robot, usual_radius(robot)) * 1.05;
    add_lane(work, following_gap(floor), 0);
    if (machine_turns_freely(robot)) return;
    add_lane(work, greater(swing, floor->standoff + floor->spacing / 8), 0);
    if (machine_is_round(robot)) return;
    if (floor->standoff > 2 * following_gap(floor)) add_lane(work, floor->standoff, 0);
    add_easing_lanes(work, swing, 1);
    add_easing_lanes(work, floor->standoff, -1);
}

static void add_station(follower *work, point at, point facing, double along) {
    PUSH(&work->stations, (station){.at = at, .facing = facing, .along = along});
}

static void set_out_stations(follower *work, const point_list *line) {
    const machine *robot = &work->floor->robot;
    double step =
        greater(greater(usual_radius(robot), machine_reach(robot)), work->floor->spacing) /
        STATIONS_PER_TURN;
    int by_a_corner = STATIONS_BY_A_CORNER * (machine_is_round(robot) ? 1 : 2);
    double along = 0;
    for (size_t i = 1; i < line->count; i++) {
        point from = line->items[i - 1], to = line->items[i], facing = direction_to(from, to);
        double length = distance(from, to);
        int steps = (int)ceil(length / step);
        for (int k = 0; k <= steps; k++) {
            bool at_corner = (k == 0 && i > 1) || (k == steps && i + 1 < line->count);
            if ((k > by_a_corner && k < steps - by_a_corner) ||
                (at_corner && !machine_turns_freely(robot)))
                continue;
            add_station(work, k == steps ? to : between(from, to, (double)k / steps), facing,
                        along + length * k / steps);
        }
        along += length;
        /* A machine that needs room swings wide, and takes the corner at its tip. */
        if (i + 1 < line->count && !machine_turns_freely(robot))
            add_station(work, to,
                        direction_to(scaled(facing, -1), direction_to(to, line->items[i + 1])),
                        along);
    }
}

/* The price of the floor that lies between the legs and the line, and of steering. */
static double straying_cost(const follower *work, const station *first, const station *last,
                            const leg_shape *legs, size_t count) {
    double area = 0, before = 0;
    for (const station *mark = first; mark <= last; mark++) {
        double gap = work->floor->spacing;
        for (size_t i = 0; i < count; i++)
            gap = lesser(gap, distance_to_shape(&legs[i], mark->lanes[CLOSE_LANE].at.at));
        gap -= lesser(gap, work->options.slack) * SLACK_USED;
        if (mark > first) area += (before + gap) / 2 * (mark->along - mark[-1].along);
        before = gap;
    }
    for (size_t i = 0; i < count; i++)
        area += WOBBLE * fabs(legs[i].turn) * work->floor->spacing * work->floor->spacing;
    return area * work->options.price;
}

static void try_paths(const follower *work, const station *first, const arrival *from,
                      const station *last, arrival *to) {
    const machine *robot = &work->floor->robot;
    /* A path seldom comes much nearer to the line than its ends are. */
    static const double NEARLY_ALL = 0.9;
    double gaps = work->offsets[from - first->lanes] + work->offsets[to - last->lanes] -
                  2 * work->offsets[CLOSE_LANE];
    double strays =
        NEARLY_ALL * greater(gaps / 2 - work->options.slack, 0) * (last->along - first->along);
    double turn = angle_between(from->at.heading, to->at.heading);
    double most = to->cost - from->cost -
                  (strays + WOBBLE * turn * work->floor->spacing * work->floor->spacing) *
                      work->options.price;
    if (greater(distance(from->at.at, to->at.at) / robot->max_speed, turn / robot->turn_rate) >=
        most)
        return;
    dubins_list paths;
    list_dubins_paths(robot, from->at, to->at, PATHS_TRIED,
                      lesser(ramp_seconds(robot, from->at, to->at), most), &paths);
    for (const dubins_path *path = paths.items; path < paths.items + paths.count; path++) {
        /* A driver would leave the point of a corner before driving a circle in it. */
        if (dubins_reverses(path) || dubins_circles(path)) continue;
        double wobble = WOBBLE * work->floor->spacing * work->floor->spacing * work->options.price;
        if (path->seconds + wobble * (dubins_steering(path) - turn) >= most) continue;
        leg_shape legs[MOST_DUBINS_LEGS];
        size_t count = dubins_legs(path, from->at.at, legs);
        double cost = from->cost + path->seconds + straying_cost(work, first, last, legs, count);
        /* A spin scuffs a floor and tears turf, so a machine that can roll should. */
        if (robot->rolls && dubins_steering(path) == 0 &&
            angle_between(from->at.heading, to->at.heading) > LEAST_TURN)
            cost += pass_overhead(robot);
        if (cost >= to->cost || !path_fits(work->floor, from->at, legs, count, to->at)) continue;
        /* The spins onto a pose and off it become one, which may go the other way round. */
        if (count > 0 && !from->begins && machine_spins(robot) &&
            !spin_fits(work->floor, from->at.at, from->came, legs[0].facing))
            continue;
        *to = (arrival){to->at, cost,  from,
                        *path,  false, count > 0 ? legs[count - 1].last_facing : from->came};
    }
}

static pose pose_in_lane(const follower *work, const station *here, size_t lane) {
    double side = work->options.side;
    return (pose){stepped(here->at, left_of(here->facing), side * work->offsets[lane]),
                  heading_of(rotated(here->facing, direction_at(-side * work->slants[lane])))};
}

/* The close lane along a wall may be too close for a way to begin or end in. */
static size_t choose_opening_lane(const follower *work) {
    if (work->stations.count == 0) return CLOSE_LANE;
    pose close = pose_in_lane(work, work->stations.items, CLOSE_LANE);
    bool is_open = work->lane_count == 1 || (pose_is_routable(work->router, close, ARRIVING) &&
                                             pose_is_routable(work->router, close, LEAVING));
    return is_open ? CLOSE_LANE : WIDE_LANE;
}

static void arrive(follower *work, size_t index, size_t lane) {
    station *here = &work->stations.items[index];
    arrival *reached = &here->lanes[lane];
    *reached = (arrival){.at = pose_in_lane(work, here, lane), .cost = INFINITY};
    if (!pose_fits(work->floor, reached->at)) return;
    /* With this as the bound, no path is tried that is worse than breaking off. */
    double afresh = reached->cost =
        work->idle_cost +
        (index > 0 || lane != work->opening_lane ? BREAK * pass_overhead(&work->floor->robot) : 0);
    /* A loop that ends as it began can be opened anywhere, which spares a long way to its start. */
    bool closes = index > 0 && lane == work->opening_lane && here == &LAST(&work->stations) &&
                  same_point(here->at, work->stations.items[0].at);
    if (closes) afresh = reached->cost = INFINITY;
    for (size_t i = 0; i < sizeof SPANS / sizeof *SPANS && SPANS[i] <= index; i++)
        for (size_t other = 0; other < work->lane_count; other++)
            try_paths(work, here - SPANS[i], &(here - SPANS[i])->lanes[other], here, reached);
    if (closes && isfinite(reached->cost)) work->closing = reached;
    if (reached->cost < afresh) return;
    reached->begins = true;
    reached->came = direction_at(reached->at.heading);
    reached->from = work->broke_off;
    if (!pose_is_routable(work->router, reached->at, ARRIVING)) reached->cost = INFINITY;
}

static void visit_station(follower *work, size_t index) {
    const station *here = &work->stations.items[index];
    if (index > 0)
        work->idle_cost +=
            (here->along - here[-1].along) * work->floor->spacing * work->options.price;
    for (size_t lane = 0; lane < work->lane_count; lane++) arrive(work, index, lane);
    for (const arrival *reached = here->lanes; reached < here->lanes + work->lane_count;
         reached++) {
        if (reached->cost >= work->idle_cost ||
            !pose_is_routable(work->router, reached->at, LEAVING))
            continue;
        work->idle_cost = reached->cost;
        work->broke_off = reached;
    }
}

static void add_path(chain_set *chains, const arrival *reached) {
    corner_list *corners = &chains->corners;
    leg_shape legs[MOST_DUBINS_LEGS];
    size_t count = dubins_legs(&reached->curve, reached->from->at.at, legs);
    for (const leg_shape *leg = legs; leg < legs + count; leg++) {
        const corner *last = &LAST(corners);
        bool runs_on = last->kind == LEG_EDGE && last->curvature == 0 && leg->curvature == 0 &&
                       squared_distance(direction_to(last[-1].at, last->at), leg->facing) <
                           NEGLIGIBLE * NEGLIGIBLE;
        corners->count -= runs_on;
        append_corner(corners, corner_after(leg, LEG_EDGE));
    }
    if (count > 0) LAST(corners).at = reached->at.at;
}

void follow_polyline(arena *memory, pose_router *router, const point_list *line,
                     follow_options options, chain_set *chains) {
    if (drives_polylines(&router->roads->floor->robot)) {
        chain_begin(chains, line->items[0]);
        for (size_t i = 1; i < line->count; i++)
            PUSH(&chains->corners, (corner){.at = line->items[i], .kind = LEG_EDGE});
        return;
    }
    arena *scratch = arena_open(memory);
    follower work = {router, router->roads->floor, options, .stations.memory = scratch};
    choose_lanes(&work);
    set_out_stations(&work, line);
    work.opening_lane = choose_opening_lane(&work);
    for (size_t i = 0; i < work.stations.count; i++) {
        check_cancelled(memory);
        visit_station(&work, i);
    }
    if (work.closing && pose_is_routable(router, work.closing->at, LEAVING))
        work.broke_off = work.closing;
    LIST(arrival) backwards = {.memory = scratch};
    for (const arrival *reached = work.broke_off; reached; reached = reached->from)
        PUSH(&backwards, *reached);
    for (size_t i = backwards.count; i-- > 0;) {
        if (backwards.items[i].begins)
            chain_begin(chains, backwards.items[i].at.at);
        else
            add_path(chains, &backwards.items[i]);
        /* A loop far tighter than the machine can turn ends where it began, with no legs. */
        bool ends = i == 0 || backwards.items[i - 1].begins;
        if (ends && chains->corners.count == LAST(&chains->starts) + 1)
            chains->corners.count = chains->starts.items[--chains->starts.count];
    }
    arena_close(scratch);
}
