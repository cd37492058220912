#include "api/track/record.h"

#include "api/request/handover.h"
#include "api/request/robots.h"
#include "api/track/batch.h"

static const plan_host NO_LIMITS;

static void read_work(arena *memory, void *argument) {
    job_record *record = argument;
    const json_t *request = record->job->request;
    machine robot = request_machine(memory, request);
    record->plan = (given_plan){record->routes.items, record->routes.count, robot.tool};
    record->tracks = NEW(memory, track, record->routes.count);
    for (size_t r = 0; r < record->routes.count; r++) {
        arena *scratch = arena_open(memory);
        pose_list poses = poses_of_route(scratch, record->job->batches, r);
        robot.max_speed = json_number_value(
            request_robot_field(request, record->routes.items[r].robot, "max_speed"));
        record->tracks[r] = track_of(memory, poses.items, poses.count, &robot);
        arena_close(scratch);
    }
    record->work = driven_nothing(memory);
    for (size_t i = 0; i < record->before.swept_count; i++)
        add_swept(&record->work, record->before.swept[i], 0);
}

bool record_open(job_record *record, const stored_job *job, problem *fault) {
    *record = (job_record){job, stored_parse_routes(job->plan, fault),
                           .account.host = job->host ? job->host : &NO_LIMITS,
                           .memory.ledger = &record->account};
    const json_t *plan = record->plan_json;
    return plan &&
           (stored_routes_read(json_object_get(plan, "routes"), json_object_get(plan, "zones"),
                               &record->routes) ||
            problem_no_memory(fault)) &&
           earlier_work_read(job->resume_state, &record->before, fault) &&
           record_run(record, read_work, record, fault);
}

void record_close(job_record *record) {
    arena_close(&record->memory);
    earlier_work_free(&record->before);
    stored_routes_free(&record->routes);
    json_decref(record->plan_json);
}

bool record_run(job_record *record, void (*step)(arena *memory, void *argument), void *argument,
                problem *fault) {
    oarp_error error;
    return arena_guard(&record->memory, step, argument, &error) || problem_from_core(fault, &error);
}
