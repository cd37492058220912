#include "api/track/figures.h"

#include "api/plan/order.h"
#include "api/request/fields.h"
#include "core/library/resolved.h"

typedef struct {
    report_figures *figures;
    const map *floor;
    const plan_request *request;
} measuring;

/* `planned` is the plan's summary, or one of its zones. */
static report_row row_of(swept_figures swept, const json_t *planned) {
    return (report_row){json_string_value(json_object_get(planned, "name")),
                        swept.coverage,
                        number_or(planned, "coverage", 0),
                        swept.coverage * swept.reachable_area,
                        swept.reachable_area,
                        swept.seconds,
                        number_or(planned, "duration", 0)};
}

static void add_track(report_figures *figures, const track *own) {
    if (own->pose_count == 0) return;
    figures->whole.duration += own->poses[own->pose_count - 1].time - own->poses[0].time;
    figures->length += own->length;
    figures->poses += own->given_count;
    figures->jumps += own->jump_count;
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
    const json_t *zones = json_object_get(record->plan_json, "zones");
    figures->zone_count = json_array_size(zones);
    figures->zones = NEW(memory, report_row, figures->zone_count);
    for (size_t i = 0; i < figures->zone_count; i++) {
        const json_t *planned = json_array_get(zones, i);
        figures->zones[i] = row_of(found.zones[stored_index(planned, "index")], planned);
    }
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
    bool done = request && measure_for(figures, floor, request, fault);
    oarp_request_free(request);
    return done;
}
