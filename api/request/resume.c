#include "api/request/resume.h"

#include <stdlib.h>

#include "api/request/changes.h"
#include "api/request/handover.h"
#include "api/request/reader.h"
#include "api/request/shapes.h"
#include "api/track/record.h"
#include "core/library/resume.h"

enum {
    MAX_SWEPT_LEGS = 500000, /* days of driving; the planner reads them all at once */
    /* About what one request can hold, so that a chain of jobs cannot grow without end. */
    MAX_CARRIED_CORNERS = 130000
};

static const char *const RESUME_FIELDS[] = {"job_id", "progress", NULL};
static const char *const PROGRESS_FIELDS[] = {"route", "waypoint", NULL};

typedef struct {
    const fields *request;
    oarp_request *settings;
    const resumed_job *resumed;
    job_record record;
    earlier_job earlier;
    floor_change change;
} resuming;

bool request_resumes_tracks(const json_t *given) {
    return !field_get(&(fields){.given = json_object_get(given, "resume")}, "progress");
}

bool read_resume(const fields *request, map_places *where, const resumed_job *resumed) {
    if (!field_get(request, "resume")) return field_put(request, "resume", json_null());
    fields resume;
    return field_enter(request, "resume", names_in(IN_RESUME, RESUME_FIELDS).items, &resume) &&
           field_require(&resume, "job_id", "\"the earlier job's id\"") &&
           field_text(&resume, "job_id", MAX_ID_BYTES) &&
           (resumed ||
            problem_field(request->fault, "resume.job_id", "names no job that has a plan.")) &&
           read_fields(&resume, IN_RESUME, where);
}

static bool check_progress_item(const fields *resume, size_t index, earlier_job *self) {
    const given_plan *plan = &self->plan;
    fields item;
    if (!field_enter_item(resume, "progress", index, PROGRESS_FIELDS, &item) ||
        !field_require(&item, "route", "0") || !field_require(&item, "waypoint", "12") ||
        !field_whole(&item, "route", (json_int_t)plan->route_count - 1))
        return false;
    size_t route = stored_index(item.canonical, "route");
    if (self->reached[route] != NOT_BEGUN)
        return problem_field(item.fault, field_path_of(&item, "route").text,
                             "names route %zu a second time. Give each route once.", route) ||
               problem_value(item.fault, "value", (double)route);
    if (!field_whole(&item, "waypoint", (json_int_t)plan->routes[route].waypoint_count - 1))
        return false;
    self->reached[route] = stored_index(item.canonical, "waypoint");
    return true;
}

static bool check_progress(resuming *self) {
    const fields *request = self->request;
    fields resume = {field_get(request, "resume"),
                     json_object_get(request->canonical, "resume"),
                     {"resume"},
                     request->fault};
    earlier_job *earlier = &self->earlier;
    earlier->plan = self->record.plan;
    earlier->stays = self->record.routes.stays;
    earlier->reached = calloc(earlier->plan.route_count + 1, sizeof *earlier->reached);
    if (!earlier->reached) return problem_no_memory(resume.fault);
    for (size_t r = 0; r < earlier->plan.route_count; r++) earlier->reached[r] = NOT_BEGUN;
    if (request_resumes_tracks(request->given)) {
        earlier->tracks = self->record.tracks;
        if (self->resumed->job.batches.size > 0) return field_put(&resume, "progress", json_null());
        return problem_field(resume.fault, "resume.progress",
                             "is required, as in \"progress\": [{\"route\": 0, \"waypoint\": 12}], "
                             "since no track was posted for that job.");
    }
    if (!field_list(&resume, "progress", 0, SIZE_MAX)) return false;
    for (size_t i = 0; i < json_array_size(field_get(&resume, "progress")); i++)
        if (!check_progress_item(&resume, i, earlier)) return false;
    return true;
}

static void carry_work_and_settings(arena *memory, void *argument) {
    resuming *self = argument;
    driven_work *work = &self->record.work;
    add_driven_work(work, &self->earlier);
    if (work->swept.count > MAX_SWEPT_LEGS)
        fail(memory, OARP_TOO_LARGE,
             FACTS("resume", NULL, {"count", work->swept.count}, {"limit", MAX_SWEPT_LEGS}),
             "what was swept before this job comes to %zu legs; the limit is %d. Give an area, and "
             "no resume",
             work->swept.count, MAX_SWEPT_LEGS);
    if (self->earlier.is_other_map)
        self->change = carry_work(work, self->resumed->earlier_floor, self->resumed->floor);
    self->earlier.is_elsewhere = self->change.is_elsewhere;
    carry_over(self->settings, &self->earlier, work);
}

/* On a scan whose origin has moved, a shape of the earlier job would be in the wrong place. */
static bool may_carry_shape(const resuming *self, const char *name) {
    if (!self->change.is_elsewhere) return true;
    problem_field(self->request->fault, "map_id",
                  "%s the resumed job's map, so that job's %s would be in the wrong place. Check "
                  "the map, or give area, zones and keep-outs afresh, with resume.keep_outs "
                  "\"replace\".",
                  describe_difference(&self->change).text, name);
    self->request->fault->facts = facts_of_difference(&self->change);
    return false;
}

static bool fits(const resuming *self, const char *name, const char *things, size_t count,
                 int most) {
    problem *fault = self->request->fault;
    return count <= (size_t)most ||
           problem_set(fault, 422, "too_large",
                       "With the resumed job's, %s has too many %s; the limit is %d. Send "
                       "those that still hold, and set resume.keep_outs to \"replace\".",
                       name, things, most) ||
           problem_about(fault, name) || problem_value(fault, "limit", most);
}

/* Writes the earlier shapes into the canonical request, beside those that it gives. */
static bool add_shapes(const resuming *self, const char *name, const json_t *before) {
    const fields *request = self->request;
    if (!field_get(request, name))
        return may_carry_shape(self, name) && field_put(request, name, json_deep_copy(before));
    const json_t *given = json_object_get(request->canonical, name);
    if (json_equal(given, before)) return true;
    json_t *alone = geojson_joined(given, NULL), *both = geojson_joined(given, before);
    bool adds_nothing = json_equal(alone, both);
    json_decref(alone);
    return field_put(request, name, both) && (adds_nothing || may_carry_shape(self, name)) &&
           fits(self, name, "corners", geojson_corner_count(both), MAX_CARRIED_CORNERS);
}

static bool add_limits(const resuming *self, const char *name, const json_t *before) {
    const fields *request = self->request;
    if (json_array_size(before) == 0) return true;
    if (!field_get(request, name))
        return may_carry_shape(self, name) && field_put(request, name, json_deep_copy(before));
    const json_t *given = json_object_get(request->canonical, name);
    json_t *both = lists_joined(given, before);
    bool adds_nothing = json_array_size(both) == json_array_size(given);
    return field_put(request, name, both) && (adds_nothing || may_carry_shape(self, name)) &&
           fits(self, name, "items", json_array_size(both), MAX_SPEED_LIMITS) &&
           fits(self, name, "corners", geojson_corner_count(both), MAX_LISTED_CORNERS);
}

static bool check_carried_shapes(const resuming *self) {
    for (const field_spec *field = FIELD_TABLE; field < FIELD_TABLE + FIELD_COUNT; field++) {
        const field_value *value = GIVEN(self->settings, field);
        bool is_shape = field->type == FIELD_SHAPE || field->type == FIELD_ZONES;
        bool is_carried = is_shape && value->is_set && !field_get(self->request, field->name);
        if (is_carried && !may_carry_shape(self, field->name)) return false;
        if (value->carried_source && !(field->type == FIELD_SPEED_LIMITS ? add_limits : add_shapes)(
                                         self, field->name, value->carried_source))
            return false;
    }
    return true;
}

static bool write_state(const resuming *self, const map_frame *frame, buffer *state) {
    problem *fault = self->request->fault;
    json_t *warnings = json_array();
    bool done = warn_of_new_map(&self->change, warnings, fault) &&
                (!chose(self->settings, OARP_KEEP_OUTS_REPLACE) ||
                 warn_of_dropped_keep_out(self->resumed->job.request, self->request->canonical,
                                          frame, warnings, fault));
    if (done) earlier_work_write(&self->record.work, warnings, state);
    json_decref(warnings);
    return done && (!state->failed || problem_no_memory(fault));
}

static bool same_frame(const json_t *plan, const map_frame *frame, problem *fault) {
    json_t *current = frame_json(frame);
    bool same = json_equal(json_object_get(plan, "frame"), current);
    json_decref(current);
    return same ||
           problem_field(fault, "resume.job_id",
                         "names a job on a map in another frame. Upload the new map with the "
                         "crs and datum that the earlier plan gives under \"frame\".");
}

static bool same_json(const void *first, const void *second) { return json_equal(first, second); }

bool take_over(const fields *request, oarp_request *settings, const map_frame *frame,
               const resumed_job *resumed, buffer *state) {
    problem *fault = request->fault;
    oarp_request *before = hand_over_stored(resumed->job.request, NULL, fault);
    if (!before) return false;
    resuming self = {
        request, settings, resumed,
        .earlier = {before, .is_other_map = resumed->floor != NULL, .same_source = same_json}};
    bool done = record_open(&self.record, &resumed->job, fault) &&
                same_frame(self.record.plan_json, frame, fault) && check_progress(&self) &&
                record_run(&self.record, carry_work_and_settings, &self, fault) &&
                check_carried_shapes(&self) && write_state(&self, frame, state);
    free(self.earlier.reached);
    record_close(&self.record);
    oarp_request_free(before);
    return done;
}
