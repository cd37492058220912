/* From a canonical request to the planner, and from its answer to bytes. */
#include <math.h>

#include "api/map/locate.h"
#include "api/plan/order.h"
#include "api/plan/write.h"
#include "api/request/fields.h"
#include "core/base/clock.h"

static const double MICROSECONDS = 1e6;

static void explain_failure(const oarp_error *error, const plan_order *order, problem *fault) {
    problem_from_core(fault, error);
    locate_problem(fault, &order->map->frame);
    bool resumes = json_is_object(json_object_get(order->request, "resume"));
    const char *hint = "";
    if (resumes && (error->status == OARP_START_BLOCKED || error->status == OARP_ROBOTS_BLOCKED))
        hint = " (with no start, a resumed robot is where it stopped)";
    if (resumes && error->status == OARP_BATTERY_TOO_SMALL)
        hint = " (with no battery_left, a resumed robot has the charge that it stopped with)";
    problem_reword(fault, "%s%s", fault->detail, hint);
}

static oarp_plan *run_planner(const plan_order *order, const plan_host *host, json_t *warnings,
                              problem *fault) {
    oarp_request *request = order_request(order, host, warnings, fault);
    if (!request) return NULL;
    oarp_error error;
    oarp_plan *plan = oarp_plan_request(&order->map->floor, request, &error);
    if (!plan) explain_failure(&error, order, fault);
    oarp_request_free(request);
    return plan;
}

/* The map's are repeated, since most callers never look at the answer to their upload. */
static bool list_warnings(const oarp_plan *plan, const map *source, json_t *warnings,
                          problem *fault) {
    const oarp_warning *warning;
    for (size_t i = 0; (warning = oarp_plan_warning(plan, i)); i++)
        if (!warning_add(warnings, warning->code, warning->facts, "%s", warning->detail))
            return problem_no_memory(fault);
    if (!locate_warnings(warnings, &source->frame, DETAIL_WITH_DEGREES, fault)) return false;
    json_t *copies = json_deep_copy(source->warnings);
    bool done = !source->warnings || json_array_extend(warnings, copies) == 0;
    json_decref(copies);
    return done || problem_no_memory(fault);
}

static int add_time(json_t *timing, const char *stage, double seconds) {
    seconds += number_or(timing, stage, 0);
    return json_object_set_new(timing, stage,
                               json_real(round(seconds * MICROSECONDS) / MICROSECONDS));
}

static bool record_timing(const oarp_plan *plan, double total, json_t *timing) {
    int failed = 0;
    for (size_t i = 0; i < plan->notes.stage_count; i++)
        failed |= add_time(timing, plan->notes.timing[i].stage, plan->notes.timing[i].seconds);
    json_object_del(timing, "total");
    return (failed | add_time(timing, "total", total)) == 0;
}

bool plan_make(const plan_order *order, const plan_host *host, made_plan *made, problem *fault) {
    double began = clock_steady();
    *made = (made_plan){.warnings = json_array()};
    oarp_plan *plan = run_planner(order, host, made->warnings, fault);
    if (!plan) {
        made_plan_free(made);
        return false;
    }
    made->summary = summary_json(plan);
    made->timing = json_object();
    bool done =
        (made->summary || problem_no_memory(fault)) &&
        list_warnings(plan, order->map, made->warnings, fault) &&
        plan_write(plan, &order->map->frame, made->warnings, &made->json, fault) &&
        (record_timing(plan, clock_steady() - began, made->timing) || problem_no_memory(fault));
    oarp_plan_free(plan);
    if (!done) made_plan_free(made);
    return done;
}

void made_plan_free(made_plan *made) {
    buffer_free(&made->json);
    json_decref(made->summary);
    json_decref(made->warnings);
    json_decref(made->timing);
    *made = (made_plan){0};
}
