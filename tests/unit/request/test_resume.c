/* What a resumed job takes over, on a plan small enough to read. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "api/request/earlier.h" /* before cmocka, which has a `fail` of its own */

#include <cmocka.h>

#include "api/request/request.h"
#include "api/request/robots.h"
#include "api/text.h"

#define FRAME "{'crs':'local','datum':null,'geometry':'xy'}"

/* Robot 0 drives two trips, and robot 1 one. */
static const char PLAN[] =
    "{'frame':" FRAME ",'routes':["
    "{'robot':0,'trip':0,'waypoints':[{'x':0,'y':0,'yaw':0,'t':0,'action':'start'},"
    "{'x':5,'y':0,'yaw':0,'t':7,'action':'cover'},{'x':0,'y':0,'yaw':3,'t':20,'action':'transit'}]}"
    ","
    "{'robot':0,'trip':1,'waypoints':[{'x':0,'y':0,'yaw':0,'t':0,'action':'start'},"
    "{'x':0,'y':1,'yaw':1.5,'t':3,'action':'transit'},{'x':5,'y':1,'yaw':0,'t':13,'action':'cover'}"
    "]},"
    "{'robot':1,'trip':0,'waypoints':[{'x':9,'y':9,'yaw':0,'t':0,'action':'start'},"
    "{'x':9,'y':2,'yaw':-1.5,'t':9,'action':'cover'}]}]}";

static const char EARLIER[] = "{'robot':{'tool_width':0.5},'fleet':[{'name':'a'},{'name':'b'}]}";

static buffer with_double_quotes(const char *text) {
    buffer out = {0};
    for (; *text; text++) buffer_append(&out, *text == '\'' ? "\"" : text, 1);
    return out;
}

static json_t *parse(const char *text) {
    buffer json = with_double_quotes(text);
    json_t *value = json_loads(json.data, 0, NULL);
    assert_non_null(value);
    buffer_free(&json);
    return value;
}

static checked_request resume(const char *fleet, const char *progress, span earlier_state) {
    buffer text = {0}, plan = with_double_quotes(PLAN);
    buffer_format(&text,
                  "{'robot':{'tool_width':1},'fleet':%s,'resume':{'job_id':'j','progress':%s}}",
                  fleet, progress);
    json_t *given = parse(text.data), *earlier = parse(EARLIER),
           *map = parse("{'frame':" FRAME "}");
    resumed_job resumed = {.job = {earlier, buffer_span(&plan), .resume_state = earlier_state}};
    checked_request checked;
    problem fault;
    if (!request_check(given, map, &resumed, &checked, &fault)) fail_msg("%s", fault.detail);
    json_decref(given);
    json_decref(earlier);
    json_decref(map);
    buffer_free(&text);
    buffer_free(&plan);
    return checked;
}

static earlier_work work_of(span state) {
    earlier_work work = {0};
    problem fault;
    assert_true(earlier_work_read(state, &work, &fault));
    return work;
}

static void expect_field(const checked_request *checked, size_t robot, const char *name,
                         const char *expected) {
    json_t *value = parse(expected);
    assert_true(json_equal(request_robot_field(checked->json, robot, name), value));
    json_decref(value);
}

static void a_later_trip_finishes_the_earlier_ones(void **state) {
    (void)state;
    checked_request checked = resume("null", "[{'route':1,'waypoint':1}]", (span){0});
    earlier_work work = work_of(buffer_span(&checked.resume_state));
    assert_int_equal(work.swept_count, 1);
    assert_true(work.swept[0].to.x == 5 && work.swept[0].to.y == 0);
    assert_true(work.swept[0].tool.width == 0.5);
    assert_int_equal(work.remaining_count, 2);
    assert_int_equal(work.remaining[0].waypoint_count, 2);
    assert_int_equal(work.remaining[0].waypoints[0].action, OARP_START);
    assert_true(work.remaining[0].waypoints[0].y == 1 && work.remaining[0].duration == 10);
    assert_int_equal(work.remaining[1].robot, 1);
    expect_field(&checked, 0, "start", "{'x':0,'y':1,'yaw':1.5}");
    expect_field(&checked, 0, "dock", "{'x':0,'y':0}");
    earlier_work_free(&work);
    checked_request_free(&checked);
}

static void robots_are_known_by_name_before_place(void **state) {
    (void)state;
    checked_request checked = resume("[{'name':'b'},{'name':'new'},{'name':'a'}]",
                                     "[{'route':2,'waypoint':1}]", (span){0});
    expect_field(&checked, 0, "start", "{'x':9,'y':2,'yaw':-1.5}");
    expect_field(&checked, 0, "dock", "{'x':9,'y':9}");
    assert_null(request_robot_field(checked.json, 1, "start"));
    checked_request_free(&checked);
}

/* Databases hold states in this form. */
static void a_stored_state_is_carried_on(void **state) {
    (void)state;
    span stored = text_span("{\"version\":1,\"swept\":[[1.0,2.0,3.0,4.0,0.25]],\"remaining\":[]}");
    checked_request checked = resume("null", "[{'route':0,'waypoint':1}]", stored);
    earlier_work work = work_of(buffer_span(&checked.resume_state));
    assert_int_equal(work.swept_count, 2);
    assert_true(work.swept[0].from.y == 2 && work.swept[0].to.x == 3);
    assert_true(work.swept[0].tool.width == 0.25 && work.swept[1].tool.width == 0.5);
    earlier_work_free(&work);
    checked_request_free(&checked);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_later_trip_finishes_the_earlier_ones),
                                       cmocka_unit_test(robots_are_known_by_name_before_place),
                                       cmocka_unit_test(a_stored_state_is_carried_on)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
