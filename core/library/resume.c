#include "core/library/resume.h"

#include <string.h>

#include "core/library/shapes.h"
#include "core/report/plan.h"
#include "core/schedule/waypoints.h"

/* ---- Fields ---- */

static bool is_mentioned(const oarp_request *part, const field_spec *field) {
    return GIVEN(part, field)->is_set || GIVEN(part, field)->is_cleared;
}

static void carry_field(oarp_request *part, const oarp_request *earlier, const field_spec *field) {
    if (!is_mentioned(part, field) && !is_mentioned(part->whole->request, field))
        put_value(part, field, value_of(earlier, field));
}

/* Whether the request has a field that the earlier value of this one would contradict. */
static bool is_overruled(const oarp_request *request, const oarp_request *earlier,
                         const field_spec *field) {
    const field_spec *footprint = field_with_id(FIELD_FOOTPRINT, 0);
    if (field->first_choice == OARP_TURNING_SPOT)
        return GIVEN(request, field_with_id(FIELD_NUMBER, OARP_TURNING_RADIUS))->is_set;
    if (field->first_choice == OARP_TOOL_RECTANGLE)
        return GIVEN(request, field_with_id(FIELD_NUMBER, OARP_TOOL_LENGTH))->is_set;
    if (field->type != FIELD_NUMBER) return false;
    if (field->id == OARP_TURNING_RADIUS)
        return GIVEN(request, field_with_choice(OARP_TURNING_SPOT))->choice == OARP_TURNING_SPOT;
    if (field->id == OARP_TOOL_LENGTH) return chose(request, OARP_TOOL_ROUND);
    /* Round a footprint, the clearance is a margin. Without one, it is the whole body. */
    return field->id == OARP_CLEARANCE && is_mentioned(request, footprint) &&
           GIVEN(request, footprint)->is_set != GIVEN(earlier, footprint)->is_set;
}

static bool has_limit(const given_whole *whole, const speed_limit *limit) {
    for (size_t i = 0; i < whole->speed_limits.count; i++)
        if (whole->speed_limits.items[i].max_speed == limit->max_speed &&
            same_shape(whole->speed_limits.items[i].area, limit->area))
            return true;
    return false;
}

static void add_earlier_shape(arena *memory, oarp_request *request, const oarp_request *earlier,
                              const field_spec *field) {
    const field_value *before = GIVEN(earlier, field);
    copy_shape(request, field->name, &GIVEN(request, field)->carried,
               shapes_joined(memory, before->shape, before->carried));
    GIVEN(request, field)->carried_source = before->source;
    for (size_t i = 0; field->type == FIELD_SPEED_LIMITS && i < earlier->whole->speed_limits.count;
         i++) {
        const speed_limit *limit = &earlier->whole->speed_limits.items[i];
        if (!has_limit(request->whole, limit))
            oarp_add_speed_limit(request, limit->area, limit->max_speed);
    }
}

static void carry_fields(arena *memory, oarp_request *request, const earlier_job *job) {
    const oarp_request *earlier = job->request;
    bool same_tool = number_of(request, OARP_TOOL_WIDTH) == number_of(earlier, OARP_TOOL_WIDTH);
    bool carries[MOST_FIELDS]; /* decided first, as only what the caller gave may overrule */
    for (size_t i = 0; i < FIELD_COUNT; i++)
        carries[i] = FIELD_TABLE[i].carry == CARRY_SAME_TOOL
                         ? same_tool && !is_overruled(request, earlier, &FIELD_TABLE[i])
                         : FIELD_TABLE[i].carry == CARRY_SAME_MAP && !job->is_other_map;
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        if (carries[i]) carry_field(request, earlier, &FIELD_TABLE[i]);
        if (FIELD_TABLE[i].carry == CARRY_ADDED && chose(request, OARP_KEEP_OUTS_ADD))
            add_earlier_shape(memory, request, earlier, &FIELD_TABLE[i]);
    }
}

/* A request that has neither an area nor zones sweeps the floor that the earlier one did. */
static void carry_area_and_zones(oarp_request *request, const oarp_request *earlier) {
    const field_spec *area = field_with_id(FIELD_SHAPE, OARP_AREA);
    const field_spec *zones = field_with_id(FIELD_ZONES, 0);
    const part_list *before = &earlier->whole->zones;
    if (GIVEN(request, area)->is_set || request->whole->zones.count > 0) return;
    carry_field(request, earlier, area);
    if (GIVEN(request, zones)->is_cleared || before->count == 0) return;
    carry_field(request, earlier, zones);
    carry_field(request, earlier, field_with_choice(OARP_ZONE_ORDER_GIVEN));
    for (size_t i = 0; i < before->count; i++) {
        oarp_request *zone = add_part(request, PART_ZONE);
        oarp_set_name(zone, before->items[i]->name);
        oarp_set_zone_robot(zone, before->items[i]->robot);
        for (size_t k = 0; zone && k < FIELD_COUNT; k++)
            put_value(zone, &FIELD_TABLE[k], before->items[i]->values[k]);
    }
}

/* ---- Zones ---- */

static bool same_name(const oarp_request *a, const oarp_request *b) {
    return a->name && b->name && strcmp(a->name, b->name) == 0;
}

static bool same_value(const earlier_job *job, const field_value *a, const field_value *b) {
    if (a->source && b->source) return job->same_source(a->source, b->source);
    return a->is_set == b->is_set && a->number == b->number && a->choice == b->choice &&
           same_point(a->place.at, b->place.at) && same_point(a->line.from, b->line.from) &&
           same_point(a->line.to, b->line.to) && same_shape(a->shape, b->shape);
}

typedef enum { MATCH_ALL_FIELDS, MATCH_NAME, MATCH_AREA } zone_match;

static bool zones_match(const earlier_job *job, zone_match by, const oarp_request *a,
                        const oarp_request *b) {
    const field_spec *area = field_with_id(FIELD_SHAPE, OARP_AREA);
    if (by == MATCH_AREA) return same_value(job, GIVEN(a, area), GIVEN(b, area));
    bool same = same_name(a, b);
    for (size_t i = 0; same && by == MATCH_ALL_FIELDS && i < FIELD_COUNT; i++)
        same = same_value(job, &a->values[i], &b->values[i]);
    return same;
}

/* For each earlier zone, counted from 1, its number now, or 0 if it has gone. */
static size_t *match_zones(arena *memory, const part_list *now, const earlier_job *job) {
    const part_list *before = &job->request->whole->zones;
    size_t *numbers = NEW(memory, size_t, before->count + 1);
    bool *taken = NEW(memory, bool, now->count);
    for (zone_match by = MATCH_ALL_FIELDS; by <= MATCH_AREA; by++)
        for (size_t i = 0; i < before->count; i++)
            for (size_t k = 0; k < now->count && numbers[i + 1] == 0; k++) {
                if (taken[k] || !zones_match(job, by, before->items[i], now->items[k])) continue;
                taken[k] = true;
                numbers[i + 1] = k + 1;
            }
    return numbers;
}

/* What was swept for a zone that has gone counts for every zone, unless a zone of that name
 * remains. A zone that is listed twice is swept twice, so the first sweep must not count as the
 * second. */
static void renumber_zones(driven_work *work, const part_list *now, const earlier_job *job) {
    arena *memory = work->swept.memory;
    const part_list *before = &job->request->whole->zones;
    const size_t *numbers = match_zones(memory, now, job);
    bool *is_dropped = NEW(memory, bool, before->count + 1);
    for (size_t i = 0; i < before->count; i++)
        for (size_t k = 0; k < now->count && numbers[i + 1] == 0; k++)
            is_dropped[i + 1] |= same_name(before->items[i], now->items[k]);
    driven_work kept = driven_nothing(memory);
    for (size_t i = 0; i < work->swept.count; i++) {
        swept_leg leg = work->swept.items[i];
        if (is_dropped[leg.zone]) continue;
        leg.zone = numbers[leg.zone];
        add_swept(&kept, leg, work->seconds.items[i]);
    }
    for (size_t r = 0; r < work->remaining.count; r++) {
        oarp_route rest = work->remaining.items[r];
        oarp_leg *legs = arena_copy(memory, rest.waypoints, rest.waypoint_count, sizeof *legs);
        for (size_t i = 0; i < rest.waypoint_count; i++) legs[i].zone = numbers[legs[i].zone];
        rest.waypoints = legs;
        PUSH(&kept.remaining, rest);
    }
    *work = kept;
}

/* ---- Robots ---- */

/* A stored plan has its clock in milliseconds, so a stay may read this much too short. */
static const double ROUNDED_SECONDS = 0.002;

/* By name, or by its index if either has no name. NULL for a robot that is new. */
static const oarp_request *match_robot(const oarp_request *earlier, const oarp_request *robot) {
    const oarp_request *match = robot_named(earlier, robot->name);
    if (match || robot->index >= robot_count(earlier)) return match;
    match = robot_at(earlier, robot->index);
    return robot->name && match->name ? NULL : match;
}

/* If a new name comes as an old one goes, it may be misspelt, and the robot far from any dock. */
static void check_new_robot(oarp_request *robot, const oarp_request *earlier) {
    if (!robot->name || place_of(robot, OARP_PLACE_START).is_set) return;
    for (size_t i = 0; i < robot_count(earlier); i++)
        if (robot_at(earlier, i)->name && !robot_named(robot, robot_at(earlier, i)->name))
            refuse_field(robot, FACTS(name_in(robot, "name").text, NULL, {"robot", i}),
                         "is not in the resumed job, whose robot \"%s\" is now left out; use that "
                         "name, or give the new robot a start",
                         robot_at(earlier, i)->name);
}

typedef struct {
    field_value start, dock;
    supplies left;
} robot_progress;

static field_value place_at(const oarp_leg *waypoint, double yaw) {
    return (field_value){.is_set = true, .place = {{waypoint->x, waypoint->y}, yaw}};
}

/* A stored plan has its times in milliseconds. */
static supplies used_up_to(const oarp_route *trip, size_t waypoint, double tool_width) {
    return (supplies){round(trip->waypoints[waypoint].time * 1000) / 1000,
                      tool_width * printed_work(trip, waypoint)};
}

static supplies used_on_track(const track *driven, double tool_width) {
    const track_pose *last = &driven->poses[driven->pose_count - 1];
    supplies used = {round(driven->driving * 1000) / 1000, 0};
    for (const track_pose *end = driven->poses + 1; end <= last; end++)
        if (end->tool && !end->jump) used.water += tool_width * distance(end[-1].at, end->at);
    return used;
}

/* Where a robot of the earlier job stopped, where it docks, and what it has left. Between its trips
 * it has stayed at the dock as the plan says. */
static robot_progress state_after(const earlier_job *job, size_t index) {
    const oarp_request *robot = robot_at(job->request, index);
    fleet_robot asked = robot_of(robot);
    robot_progress state = {place_of(robot, OARP_PLACE_START), place_of(robot, OARP_PLACE_DOCK),
                            supplies_at_start(&asked)};
    supplies left = state.left;
    double width = job->plan.tool.width;
    for (size_t r = 0; r < job->plan.route_count; r++) {
        const oarp_route *trip = &job->plan.routes[r];
        if (trip->robot != index) continue;
        if (trip->trip == 0)
            state.start = place_at(trip->waypoints, trip->waypoints->yaw);
        else
            left = supplies_after_stay(&asked, left, job->stays[r] + ROUNDED_SECONDS);
        if (!state.dock.is_set) state.dock = place_at(trip->waypoints, NAN);
        bool is_tracked = job->tracks && job->tracks[r].pose_count > 0,
             is_begun = job->reached[r] != NOT_BEGUN;
        size_t reached = is_begun ? job->reached[r] : trip->waypoint_count - 1;
        supplies used =
            is_tracked ? used_on_track(&job->tracks[r], width) : used_up_to(trip, reached, width);
        left =
            (supplies){greater(left.charge - used.charge, 0), greater(left.water - used.water, 0)};
        if (is_tracked)
            state.start.place = job->tracks[r].end;
        else if (is_begun)
            state.start = place_at(&trip->waypoints[reached], trip->waypoints[reached].yaw);
        if (is_tracked || is_begun) state.left = left;
    }
    return state;
}

static void set_if_missing(oarp_request *robot, field_type type, unsigned id, field_value value) {
    const field_spec *field = field_with_id(type, id);
    if (!inherited(robot, field)->is_set) *GIVEN(robot, field) = value;
}

static void set_left(oarp_request *robot, oarp_setting setting, oarp_setting of_full, double left) {
    double full = number_of(robot, of_full);
    set_if_missing(robot, FIELD_NUMBER, setting,
                   (field_value){isfinite(full), .number = lesser(full, left)});
}

static void carry_robot_fields(oarp_request *robot, const oarp_request *earlier) {
    for (const field_spec *field = FIELD_TABLE; field < FIELD_TABLE + FIELD_COUNT; field++)
        if (field->carry == CARRY_PER_ROBOT) carry_field(robot, earlier, field);
}

static void carry_robots(oarp_request *request, const earlier_job *job) {
    for (size_t i = 0; i < robot_count(request); i++) {
        const oarp_request *before = match_robot(job->request, robot_at(request, i));
        if (before) carry_robot_fields(robot_at(request, i), before);
    }
    /* A new robot inherits these from the request. It has the first robot's dock, too. */
    carry_robot_fields(request, robot_at(job->request, 0));
    for (size_t i = 0; i < robot_count(request); i++) {
        oarp_request *robot = robot_at(request, i);
        const oarp_request *before = match_robot(job->request, robot);
        robot_progress state = state_after(job, before ? before->index : 0);
        if (!job->is_elsewhere) set_if_missing(robot, FIELD_PLACE, OARP_PLACE_DOCK, state.dock);
        if (!before) {
            check_new_robot(robot, job->request);
            continue;
        }
        if (!job->is_elsewhere) set_if_missing(robot, FIELD_PLACE, OARP_PLACE_START, state.start);
        set_left(robot, OARP_BATTERY_LEFT, OARP_BATTERY_TIME, state.left.charge);
        set_left(robot, OARP_TANK_LEFT, OARP_TANK_AREA, state.left.water);
    }
}

/* ---- The whole job ---- */

void add_driven_work(driven_work *work, const earlier_job *earlier) {
    const given_plan *plan = &earlier->plan;
    if (earlier->tracks) {
        drive_tracks(work, plan, earlier->tracks);
        return;
    }
    size_t *reached = earlier->reached;
    size_t *last = NEW(work->swept.memory, size_t, plan->route_count);
    for (size_t r = 0; r < plan->route_count; r++) {
        for (size_t later = r + 1; later < plan->route_count && reached[r] == NOT_BEGUN; later++)
            if (reached[later] != NOT_BEGUN && plan->routes[later].robot == plan->routes[r].robot)
                reached[r] = plan->routes[r].waypoint_count - 1;
        last[r] = reached[r] == NOT_BEGUN ? 0 : reached[r];
    }
    drive_to_waypoints(work, plan, last);
}

void carry_over(oarp_request *request, const earlier_job *earlier, driven_work *work) {
    carry_fields(work->swept.memory, request, earlier);
    const given_whole *before = earlier->request->whole;
    for (const dock_station *next = before->stations.items;
         !earlier->is_elsewhere && next < before->stations.items + before->stations.count; next++)
        oarp_add_station(request, next->centre.at, next->centre.heading, next->length, next->width);
    carry_area_and_zones(request, earlier->request);
    renumber_zones(work, &request->whole->zones, earlier);
    carry_robots(request, earlier);
    request->whole->is_resumed = true;
}

typedef struct {
    oarp_request *request;
    const oarp_request *earlier;
    const oarp_plan *plan;
    const size_t *reached;
} resume_call;

/* A plan numbers its zones in the order driven, and a request in the order given. */
static earlier_job job_of(arena *memory, const resume_call *call) {
    const oarp_plan *plan = call->plan;
    oarp_route *routes = arena_copy(memory, plan->routes, plan->route_count, sizeof *routes);
    size_t *reached = NEW(memory, size_t, plan->route_count);
    double *stays = NEW(memory, double, plan->route_count);
    for (size_t r = 0; r < plan->route_count; r++) {
        size_t count = routes[r].waypoint_count;
        oarp_leg *legs = arena_copy(memory, routes[r].waypoints, count, sizeof *legs);
        for (size_t i = 0; i < count; i++)
            if (legs[i].zone) legs[i].zone = plan->zones[legs[i].zone - 1].index + 1;
        routes[r].waypoints = legs;
        if (routes[r].trip > 0)
            stays[r] = plan->timings[r]->clock -
                       plan->timings[r - 1][routes[r - 1].waypoint_count - 1].clock;
        reached[r] = call->reached[r] ? call->reached[r] : NOT_BEGUN;
    }
    return (earlier_job){call->earlier,
                         {routes, plan->route_count, tool_of(call->earlier)},
                         stays,
                         .reached = reached};
}

static void resume(arena *memory, void *argument) {
    const resume_call *call = argument;
    oarp_request *request = call->request;
    earlier_job job = job_of(memory, call);
    driven_work work = driven_nothing(memory);
    for (size_t i = 0; i < call->earlier->whole->swept.count; i++) {
        swept_leg leg = call->earlier->whole->swept.items[i];
        if (leg.tool.width == 0) leg.tool = job.plan.tool;
        add_swept(&work, leg, 0);
    }
    add_driven_work(&work, &job);
    carry_over(request, &job, &work);
    for (size_t i = 0; i < work.swept.count; i++)
        APPEND(request, &request->whole->swept, work.swept.items[i]);
    for (size_t r = 0; r < work.remaining.count; r++)
        for (size_t i = 0; i < work.remaining.items[r].waypoint_count; i++) {
            const oarp_leg *to = &work.remaining.items[r].waypoints[i];
            APPEND(
                request, &request->whole->remaining,
                (oarp_leg){to->x, to->y, .action = i ? to->action : OARP_START, .zone = to->zone});
        }
}

void oarp_resume(oarp_request *request, const oarp_request *earlier, const oarp_plan *plan,
                 const size_t *reached) {
    if (!accepts(request, PART_WHOLE, "resume") || !accepts_request(request, "earlier", earlier))
        return;
    if (earlier == request || request->whole->is_resumed)
        refuse_field(request, FIELD("resume"), "needs a new request, and is called once for it");
    if (!plan) refuse_field(request, FIELD("resume"), "needs a plan");
    for (size_t z = 0; plan && z < plan->zone_count; z++)
        if (plan->zones[z].index >= earlier->whole->zones.count)
            refuse_field(request, FIELD("earlier"),
                         "is not the request that the plan was made for");
    for (size_t r = 0; plan && request->whole->error.status == OARP_OK && r < plan->route_count;
         r++)
        accepts_number(request, "reached", (double)reached[r], 0,
                       (double)plan->routes[r].waypoint_count - 1);
    run_step(resume, &(resume_call){request, earlier, plan, reached}, &request->whole->error);
}
