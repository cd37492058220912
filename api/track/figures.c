#include "api/track/figures.h"

#include "api/plan/order.h"
#include "api/request/fields.h"
#include "api/request/robots.h"
#include "core/library/resolved.h"

/* Passes in a neighbouring zone cover a little of this one, so up to this share counts as not
 * swept. */
static const double STRAY_SHARE = 0.05;

/* Metres, or the tool's width if that is more. A robot that stops this near its end is there. */
static const double NEAR_END = 0.5;

static const zone_reason UNREACHABLE = {"unreachable", "the machine cannot get to it"};
static const zone_reason NO_FLOOR = {"no_floor", "it has no floor that the machine may work on"};
static const zone_reason NOT_PLANNED = {"not_planned", "the plan left it out"};
static const zone_reason NOT_DRIVEN = {"not_driven", "no work was recorded there"};

typedef struct {
    report_figures *figures;
    const map *floor;
    const plan_request *request;
} measuring;

/* `planned` is the plan's summary, one of its zones, or NULL. */
static report_row row_of(swept_figures swept, const json_t *planned) {
    return (report_row){NULL,
                        swept.coverage,
                        number_or(planned, "coverage", 0),
                        swept.coverage * swept.reachable_area,
                        swept.reachable_area,
                        swept.unreachable_area,
                        swept.seconds,
                        number_or(planned, "duration", 0),
                        NULL};
}

static const zone_reason *reason_of(const report_row *row) {
    if (row->reachable_area == 0) return row->unreachable_area > 0 ? &UNREACHABLE : &NO_FLOOR;
    if (row->coverage > STRAY_SHARE) return NULL;
    return row->planned_coverage > STRAY_SHARE ? &NOT_DRIVEN : &NOT_PLANNED;
}

static void add_zone(report_figures *figures, const swept_figures *swept, size_t index,
                     const json_t *planned) {
    const json_t *asked = json_object_get(figures->record.job->request, "zones");
    report_row row = row_of(swept[index], planned);
    row.name = json_string_value(json_object_get(json_array_get(asked, index), "name"));
    row.reason = reason_of(&row);
    figures->zones[figures->zone_count++] = row;
}

/* A plan lists only the zones that the robot can reach. */
static void list_zones(arena *memory, report_figures *figures, const swept_figures *swept,
                       size_t count) {
    const json_t *planned = json_object_get(figures->record.plan_json, "zones");
    bool *listed = NEW(memory, bool, count);
    figures->zones = NEW(memory, report_row, count);
    for (size_t i = 0; i < json_array_size(planned); i++) {
        size_t index = stored_index(json_array_get(planned, i), "index");
        listed[index] = true;
        add_zone(figures, swept, index, json_array_get(planned, i));
    }
    for (size_t index = 0; index < count; index++)
        if (!listed[index]) add_zone(figures, swept, index, NULL);
}

static void add_track(report_figures *figures, const track *recorded) {
    if (recorded->pose_count == 0) return;
    figures->whole.duration +=
        recorded->poses[recorded->pose_count - 1].time - recorded->poses[0].time;
    figures->length += recorded->length;
    figures->poses += recorded->given_count;
    figures->jumps += recorded->jump_count;
}

/* A route may end where it began, so the robot must also have driven half of its length. */
static bool reached_end(const job_record *record, size_t route, double planned_length) {
    const oarp_route *trip = &record->plan.routes[route];
    const oarp_leg *end = &trip->waypoints[trip->waypoint_count - 1];
    const track *recorded = &record->tracks[route];
    return recorded->pose_count > 0 && recorded->length >= planned_length / 2 &&
           distance(recorded->end.at, (point){end->x, end->y}) <=
               greater(NEAR_END, record->plan.tool.width);
}

/* Trips that overlap are not on one clock. */
static finish_row finish_of(const job_record *record, size_t robot, double began) {
    finish_row row = {json_string_value(request_robot_field(record->job->request, robot, "name")),
                      NAN, 0};
    double docked = -INFINITY;
    bool has_one_clock = true;
    for (size_t r = 0; r < record->plan.route_count; r++) {
        const oarp_route *trip = &record->plan.routes[r];
        if (trip->robot != robot) continue;
        const json_t *json = json_array_get(json_object_get(record->plan_json, "routes"), r);
        const json_t *end =
            json_array_get(json_object_get(json, "waypoints"), trip->waypoint_count - 1);
        row.planned_finish = number_or(end, "clock", row.planned_finish + trip->duration);
        const track *recorded = &record->tracks[r];
        if (recorded->pose_count > 0) {
            has_one_clock &= recorded->poses->time >= docked;
            docked = recorded->arrival;
        }
        bool has_ended = has_one_clock && reached_end(record, r, number_or(json, "length", 0));
        row.finish = has_ended ? docked - began : NAN;
    }
    if (row.planned_finish == 0) row.finish = 0; /* it had nowhere to go */
    return row;
}

static void list_robots(arena *memory, report_figures *figures) {
    const job_record *record = &figures->record;
    double began = INFINITY;
    for (size_t r = 0; r < record->plan.route_count; r++)
        if (record->tracks[r].pose_count > 0) began = lesser(began, record->tracks[r].poses->time);
    figures->robot_count = request_robot_count(record->job->request);
    figures->robots = NEW(memory, finish_row, figures->robot_count);
    finish_row *fleet = &figures->fleet;
    for (size_t i = 0; i < figures->robot_count; i++) {
        finish_row row = figures->robots[i] = finish_of(record, i, began);
        fleet->planned_finish = greater(fleet->planned_finish, row.planned_finish);
        if (isnan(row.finish) || row.finish > fleet->finish) fleet->finish = row.finish;
    }
}

static void measure(arena *memory, void *argument) {
    const measuring *call = argument;
    report_figures *figures = call->figures;
    job_record *record = &figures->record;
    drive_tracks(&record->work, &record->plan, record->tracks);
    measured_work found = measure_work(memory, &call->floor->floor, call->request, &record->work);
    figures->missed = found.missed;
    figures->whole = row_of(found.whole, json_object_get(record->plan_json, "summary"));
    for (size_t r = 0; r < record->plan.route_count; r++) add_track(figures, &record->tracks[r]);
    list_robots(memory, figures);
    list_zones(memory, figures, found.zones, call->request->zone_count);
}

static bool measure_for(report_figures *figures, const map *floor, const oarp_request *request,
                        problem *fault) {
    resolved_request resolved;
    oarp_error error;
    if (!request_resolve(&floor->floor, request, &resolved, &error))
        return problem_from_core(fault, &error);
    measuring call = {figures, floor, &resolved.request};
    bool done = record_run(&figures->record, measure, &call, fault);
    resolved_request_free(&resolved);
    return done;
}

bool report_measure(report_figures *figures, const stored_job *job, const map *floor,
                    problem *fault) {
    *figures = (report_figures){0};
    if (!record_open(&figures->record, job, fault)) return false;
    plan_order order = {.map = floor, .request = job->request};
    oarp_request *request = order_request(&order, figures->record.account.host, NULL, fault);
    /* Releases before 1.0 stored no overhang, and planned for a tool that passes over obstacles. */
    const json_t *robot = json_object_get(job->request, "robot");
    if (!json_object_get(robot, "tool_overhang"))
        oarp_set(request, OARP_TOOL_OVERHANG,
                 json_number_value(json_object_get(robot, "tool_width")) / 2);
    bool done = request && measure_for(figures, floor, request, fault);
    oarp_request_free(request);
    return done;
}
