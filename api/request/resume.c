#include "api/request/resume.h"

#include <stdint.h>
#include <stdlib.h>

#include "api/request/carry.h"
#include "api/request/changes.h"
#include "api/request/robots.h"
#include "api/track/record.h"
#include "core/request/charge.h"

/* Days of driving. The planner reads them all at once. */
enum { MAX_SWEPT_LEGS = 500000 };

static const size_t NOT_BEGUN = SIZE_MAX;

static const char *const RESUME_FIELDS[] = {"job_id", "progress", "keep_outs", NULL};
static const char *const KEEP_OUTS[] = {"add", "replace", NULL};
static const char *const PROGRESS_FIELDS[] = {"route", "waypoint", NULL};

typedef struct {
    const fields *request;
    const resumed_job *resumed;
    job_record earlier;
    bool by_tracks, replaces_keep_outs;
    size_t *reached; /* for each route, the last waypoint or NOT_BEGUN */
    floor_change change;
    const char *carried; /* a field whose shapes come from the earlier job, if any do */
} resuming;

static bool check_progress_item(const fields *resume, size_t index, resuming *self) {
    const given_plan *plan = &self->earlier.plan;
    fields item;
    if (!field_enter_item(resume, "progress", index, PROGRESS_FIELDS, &item) ||
        !field_require(&item, "route", "0") || !field_require(&item, "waypoint", "12") ||
        !field_whole(&item, "route", (json_int_t)plan->route_count - 1))
        return false;
    size_t route = stored_index(item.canonical, "route");
    if (self->reached[route] != NOT_BEGUN)
        return problem_field(item.fault, field_path_of(&item, "route").text,
                             "names route %zu a second time. Give each route once.", route);
    if (!field_whole(&item, "waypoint", (json_int_t)plan->routes[route].waypoint_count - 1))
        return false;
    self->reached[route] = stored_index(item.canonical, "waypoint");
    return true;
}

/* A robot drives its trips in order, so one that has begun a trip has driven those before it. */
static void finish_earlier_trips(const given_plan *plan, size_t *reached) {
    for (size_t route = 0; route < plan->route_count; route++) {
        if (reached[route] == NOT_BEGUN) continue;
        for (size_t before = 0; before < route; before++)
            if (reached[before] == NOT_BEGUN &&
                plan->routes[before].robot == plan->routes[route].robot)
                reached[before] = plan->routes[before].waypoint_count - 1;
    }
}

static bool check_progress(const fields *resume, resuming *self) {
    const given_plan *plan = &self->earlier.plan;
    self->reached = calloc(plan->route_count + 1, sizeof *self->reached);
    if (!self->reached) return problem_no_memory(resume->fault);
    for (size_t route = 0; route < plan->route_count; route++) self->reached[route] = NOT_BEGUN;
    if (self->by_tracks && self->resumed->job.batches.size == 0)
        return problem_field(resume->fault, "resume.progress",
                             "is required, as in \"progress\": [{\"route\": 0, \"waypoint\": 12}], "
                             "since no track was posted for that job.");
    if (self->by_tracks) return field_put(resume, "progress", json_null());
    if (!field_list(resume, "progress", 0, SIZE_MAX)) return false;
    for (size_t i = 0; i < json_array_size(field_get(resume, "progress")); i++)
        if (!check_progress_item(resume, i, self)) return false;
    finish_earlier_trips(plan, self->reached);
    return true;
}

static bool carry_places(const fields *resume, resuming *self) {
    const json_t *earlier = self->resumed->job.request;
    self->replaces_keep_outs = is_word(field_get(resume, "keep_outs"), "replace");
    bool is_same_map = !self->resumed->floor;
    return field_choice(resume, "keep_outs", KEEP_OUTS) &&
           (!is_same_map || carry_field(self->request, earlier, "outside")) &&
           carry_work_areas(self->request, earlier, &self->carried) &&
           (self->replaces_keep_outs || carry_keep_outs(self->request, earlier, &self->carried));
}

/* On a scan whose origin has moved, a keep-out would guard the wrong place. */
static bool places_still_hold(const resuming *self) {
    return !self->carried || !self->change.is_elsewhere ||
           problem_field(self->request->fault, "map_id",
                         "%s the resumed job's map, so "
                         "that job's %s would be in the wrong place. Check the map, or give area, "
                         "zones and keep-outs afresh, with resume.keep_outs \"replace\".",
                         describe_difference(&self->change).text, self->carried);
}

static void take_over(arena *memory, void *argument) {
    resuming *self = argument;
    job_record *earlier = &self->earlier;
    const resumed_job *resumed = self->resumed;
    size_t *reached = NEW(memory, size_t, earlier->plan.route_count);
    for (size_t r = 0; r < earlier->plan.route_count; r++)
        reached[r] = self->reached[r] == NOT_BEGUN ? 0 : self->reached[r];
    if (self->by_tracks)
        drive_tracks(&earlier->work, &earlier->plan, earlier->tracks);
    else
        drive_to_waypoints(&earlier->work, &earlier->plan, reached);
    if (earlier->work.swept.count > MAX_SWEPT_LEGS)
        fail(memory, OARP_TOO_LARGE, NO_FACTS,
             "what was swept before this job comes to %zu legs; the limit is %d. Give an area, and "
             "no resume",
             earlier->work.swept.count, MAX_SWEPT_LEGS);
    if (resumed->floor)
        self->change = carry_work(&earlier->work, resumed->earlier_floor, resumed->floor);
    renumber_zones(&earlier->work, resumed->job.request, self->request->canonical);
}

static bool write_state(const resuming *self, const map_frame *frame, buffer *state) {
    problem *fault = self->request->fault;
    json_t *warnings = json_array();
    bool done = warn_of_new_map(&self->change, warnings, fault) &&
                (!self->replaces_keep_outs ||
                 warn_of_dropped_keep_out(self->resumed->job.request, self->request->canonical,
                                          frame, warnings, fault));
    if (done) earlier_work_write(&self->earlier.work, warnings, state);
    json_decref(warnings);
    return done && (!state->failed || problem_no_memory(fault));
}

static json_t *pose_json(pose own) {
    return json_pack("{s:o, s:o, s:o*}", "x", canonical_number(own.at.x), "y",
                     canonical_number(own.at.y), "yaw",
                     isnan(own.heading) ? NULL : canonical_number(own.heading));
}

static pose pose_at(const oarp_leg *waypoint) {
    return (pose){{waypoint->x, waypoint->y}, waypoint->yaw};
}

/* NULL where the earlier job does not say. */
static json_t *earlier_field(const resuming *self, size_t robot, const char *name) {
    return json_deep_copy(request_robot_field(self->resumed->job.request, robot, name));
}

static json_t *robot_whereabouts(const resuming *self, size_t robot) {
    if (self->change.is_elsewhere) return json_object();
    const job_record *earlier = &self->earlier;
    const oarp_leg *first = NULL;
    pose last = {0};
    for (size_t r = 0; r < earlier->plan.route_count; r++) {
        const oarp_route *route = &earlier->plan.routes[r];
        if (route->robot != robot) continue;
        if (!first) last = pose_at(first = route->waypoints);
        if (self->reached[r] != NOT_BEGUN) last = pose_at(&route->waypoints[self->reached[r]]);
        if (self->by_tracks && earlier->tracks[r].pose_count > 0) last = earlier->tracks[r].end;
    }
    json_t *dock = earlier_field(self, robot, "dock");
    return json_pack("{s:o?, s:o?}", "start",
                     first ? pose_json(last) : earlier_field(self, robot, "start"), "dock",
                     dock || !first ? dock : pose_json((pose){pose_at(first).at, NAN}));
}

/* NAN if the route was not begun. */
static double seconds_driven(const resuming *self, size_t route) {
    const track *driven = &self->earlier.tracks[route];
    if (self->by_tracks && driven->pose_count > 0)
        return driven->poses[driven->pose_count - 1].time - driven->poses[0].time;
    if (self->reached[route] == NOT_BEGUN) return NAN;
    return self->earlier.plan.routes[route].waypoints[self->reached[route]].time;
}

/* NULL for a robot with no battery. */
static json_t *robot_charge(const resuming *self, size_t robot) {
    const json_t *request = self->resumed->job.request;
    const json_t *full = request_robot_field(request, robot, "battery_time");
    if (!full) return NULL;
    double first = json_number_value(request_robot_field(request, robot, "battery_left"));
    double left = first;
    for (size_t r = 0; r < self->earlier.plan.route_count; r++) {
        const oarp_route *trip = &self->earlier.plan.routes[r];
        double seconds = seconds_driven(self, r);
        if (trip->robot == robot && !isnan(seconds))
            left = charge_after(trip, first, json_number_value(full), seconds);
    }
    return canonical_number(left);
}

static json_t *robot_as_left(const resuming *self, size_t robot) {
    json_t *json = json_pack("{s:o?, s:o?, s:o?, s:o?}", "name", earlier_field(self, robot, "name"),
                             "max_speed", earlier_field(self, robot, "max_speed"), "battery_time",
                             earlier_field(self, robot, "battery_time"), "battery_left",
                             robot_charge(self, robot));
    if (json_object_update_new(json, robot_whereabouts(self, robot)) == 0) return json;
    json_decref(json);
    return NULL;
}

static bool list_robots(const resuming *self, json_t **robots) {
    *robots = json_array();
    for (size_t robot = 0; robot < request_robot_count(self->resumed->job.request); robot++)
        if (json_array_append_new(*robots, robot_as_left(self, robot)) != 0)
            return problem_no_memory(self->request->fault);
    return true;
}

static bool same_frame(const json_t *plan, const map_frame *frame, problem *fault) {
    json_t *own = frame_json(frame);
    bool same = json_equal(json_object_get(plan, "frame"), own);
    json_decref(own);
    return same ||
           problem_field(fault, "resume.job_id",
                         "names a job on a map in another frame. Upload the new map with the "
                         "crs and datum that the earlier plan gives under \"frame\".");
}

bool check_resume(const fields *request, const map_frame *frame, const resumed_job *resumed,
                  buffer *state, json_t **robots) {
    if (!field_get(request, "resume")) return field_put(request, "resume", json_null());
    problem *fault = request->fault;
    fields resume;
    if (!field_enter(request, "resume", RESUME_FIELDS, &resume) ||
        !field_require(&resume, "job_id", "\"the earlier job's id\"") ||
        !field_text(&resume, "job_id", MAX_ID_BYTES))
        return false;
    if (!resumed) return problem_field(fault, "resume.job_id", "names no job that has a plan.");

    resuming self = {request, resumed, .by_tracks = request_resumes_tracks(request->given)};
    bool checked = record_open(&self.earlier, &resumed->job, fault) &&
                   same_frame(self.earlier.plan_json, frame, fault) &&
                   check_progress(&resume, &self) && carry_places(&resume, &self) &&
                   record_run(&self.earlier, take_over, &self, fault) && places_still_hold(&self) &&
                   write_state(&self, frame, state) && list_robots(&self, robots);
    free(self.reached);
    record_close(&self.earlier);
    return checked;
}
