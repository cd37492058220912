/* Exports of a route that is written out here, so that every figure can be worked out by hand. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <string.h>

#undef fail /* the core has its own */

#include "api/plan/plan.h"
#include "api/text.h"

/* 10 m east, a quarter turn to the left round (10, 2), then backwards round (14, 2) in a quarter
 * turn. At 1 m/s and 0.5 m/s², and 0.5 m/s in reverse and in the zone. */
static const char PLAN[] =
    "{\"frame\":{\"crs\":\"local\",\"datum\":{\"lon\":5,\"lat\":52},\"geometry\":\"xy\"},"
    "\"zones\":[{\"name\":\"=1+1<script>\",\"max_speed\":0.5}],"
    "\"routes\":[{\"robot\":0,\"trip\":0,\"waypoints\":["
    "{\"x\":0,\"y\":0,\"yaw\":0,\"t\":0,\"action\":\"start\"},"
    "{\"x\":10,\"y\":0,\"yaw\":0,\"t\":11.25,\"action\":\"transit\"},"
    "{\"x\":12,\"y\":2,\"yaw\":1.570796,\"t\":18.033,\"action\":\"cover\",\"curvature\":0.5,"
    "\"zone\":0},"
    "{\"x\":14,\"y\":0,\"yaw\":3.141592,\"t\":25.316,\"action\":\"transit\",\"curvature\":-0.5,"
    "\"reverse\":true}]}]}";
static const char REQUEST[] =
    "{\"robot\":{\"tool_width\":1,\"clearance\":0.5,\"max_speed\":1,\"acceleration\":0.5,"
    "\"turn_rate_deg\":90,\"turning_radius\":2,\"reverse_speed\":0.5}}";

static const double PRINTED = 2e-4;

#define assert_near(value, expected, tolerance)                                                    \
    assert_true(fabs((value) - (expected)) <= (tolerance))

/* `query` holds names and values by turns, and ends with NULL. */
static bool try_export(const char *const *query, document *file, problem *fault) {
    export_options options = {0};
    for (; *query; query += 2) assert_true(export_option_set(&options, query[0], query[1], fault));
    json_t *request = json_loads(REQUEST, 0, NULL), *plan = json_loads(PLAN, 0, NULL);
    export_source source = {.plan = text_span(PLAN),
                            .request = request,
                            .map_json = plan,
                            .finished_at = "2025-01-01T00:00:00.000Z"};
    bool done = plan_export(&source, &options, file, fault);
    json_decref(request);
    json_decref(plan);
    return done;
}

static buffer export_text(const char *const *query) {
    document file;
    problem fault;
    assert_true(try_export(query, &file, &fault));
    return file.bytes;
}

static json_t *export_json(const char *const *query) {
    buffer text = export_text(query);
    json_t *json = json_loads(text.data, 0, NULL);
    assert_non_null(json);
    buffer_free(&text);
    return json;
}

#define QUERY(...) ((const char *const[]){"format", __VA_ARGS__, NULL})

static double number(const json_t *object, const char *name) {
    assert_true(json_is_number(json_object_get(object, name)));
    return json_number_value(json_object_get(object, name));
}

/* One cell of the CSV row that starts at `row`. */
static double cell(const char *row, size_t column) {
    for (; column > 0; column--) row = strchr(row, ',') + 1;
    span rest = text_span(row);
    double value = NAN;
    assert_true(text_take_number(&rest, &value));
    return value;
}

static const char *next_row(const char *row) { return strchr(row, '\n') + 1; }

enum { WAYPOINT = 1, X, Y, YAW, T };

static void rows_lie_on_the_arcs_and_chords_near_them(void **state) {
    (void)state;
    buffer text = export_text(QUERY("csv"));
    assert_true(text_starts(buffer_span(&text),
                            "route,waypoint,x,y,yaw,t,action,lon,lat,curvature,reverse,zone\n"));
    const char *row = next_row(next_row(text.data));
    for (const char *next = next_row(row); *next; row = next, next = next_row(row)) {
        bool back = cell(row, WAYPOINT) == 2;
        double x = cell(next, X) - (back ? 14 : 10), y = cell(next, Y) - 2;
        assert_near(hypot(x, y), 2, PRINTED);
        assert_near(cell(next, YAW), back ? atan2(fabs(x), y) : atan2(x, -y), PRINTED);
        double middle_x = x - (cell(next, X) - cell(row, X)) / 2;
        double middle_y = y - (cell(next, Y) - cell(row, Y)) / 2;
        assert_true(hypot(middle_x, middle_y) > 1.99);
    }
    assert_near(cell(row, X), 14, 0);
    assert_non_null(strstr(text.data, ",0.5,false,0\n"));
    assert_non_null(strstr(text.data, ",-0.5,true,\n"));
    buffer_free(&text);
}

static void added_points_are_timed_as_the_robot_drives(void **state) {
    (void)state;
    buffer text = export_text(QUERY("csv", "spacing", "1", "arc_tolerance", "10"));
    /* It takes 2 s for the first metre, and brakes over the last 0.75 m before the zone. */
    static const double TIMES[] = {0,      2,      3,      4,      5,      6,      7,
                                   8,      9,      10,     11.25,  12.821, 14.392, 15.962,
                                   18.033, 20.104, 21.675, 23.245, 25.316};
    const char *row = next_row(text.data);
    for (size_t i = 0; i < sizeof TIMES / sizeof *TIMES; i++, row = next_row(row))
        assert_near(cell(row, T), TIMES[i], 0.002);
    assert_string_equal(row, "");
    buffer_free(&text);
}

static void a_trajectory_is_the_arc_itself(void **state) {
    (void)state;
    json_t *order = export_json(QUERY("vda5050", "trajectory", "true"));
    const json_t *edges = json_object_get(order, "edges");
    assert_int_equal(json_array_size(edges), 3);
    assert_null(json_object_get(json_array_get(edges, 0), "trajectory"));
    for (size_t i = 1; i < 3; i++) {
        const json_t *edge = json_array_get(edges, i), *curve = json_object_get(edge, "trajectory");
        const json_t *corner = json_array_get(json_object_get(curve, "controlPoints"), 1);
        assert_near(number(corner, "x"), 12, PRINTED);
        assert_near(number(corner, "y"), 0, PRINTED);
        assert_near(number(corner, "weight"), sqrt(0.5), 1e-6);
        assert_near(number(edge, "maxSpeed"), 0.5, 0);
        assert_near(number(edge, "orientation"), i == 2 ? 3.141592 : 0, 0);
    }
    json_decref(order);
}

static void a_path_ends_where_the_tool_or_the_gear_changes(void **state) {
    (void)state;
    json_t *file = export_json(QUERY("ros_paths"));
    const json_t *paths = json_object_get(file, "paths");
    assert_int_equal(json_array_size(paths), 3);
    for (size_t i = 0; i < 3; i++) {
        const json_t *path = json_array_get(paths, i);
        assert_near(number(path, "waypoint"), (double)i, 0);
        assert_near(number(path, "max_speed"), i == 0 ? 1 : 0.5, 0);
        assert_int_equal(json_is_true(json_object_get(path, "reverse")), i == 2);
    }
    json_decref(file);
}

static void a_mission_slows_for_the_zone_and_changes_gear_first(void **state) {
    (void)state;
    buffer text = export_text(QUERY("mission_index", "tool", "sprayer", "arc_tolerance", "10"));
    assert_string_equal(text.data, "item,command,waypoint\n0,16,0\n1,194,0\n2,216,0\n3,178,0\n"
                                   "4,16,1\n5,216,1\n6,178,1\n7,16,2\n8,194,2\n9,216,2\n10,16,3\n");
    buffer_free(&text);
}

static void only_a_rover_can_reverse(void **state) {
    (void)state;
    document file;
    problem fault;
    assert_false(try_export(QUERY("qgc_wpl", "altitude", "9"), &file, &fault));
    assert_string_equal(fault.facts.field, "altitude");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_lie_on_the_arcs_and_chords_near_them),
        cmocka_unit_test(added_points_are_timed_as_the_robot_drives),
        cmocka_unit_test(a_trajectory_is_the_arc_itself),
        cmocka_unit_test(a_path_ends_where_the_tool_or_the_gear_changes),
        cmocka_unit_test(a_mission_slows_for_the_zone_and_changes_gear_first),
        cmocka_unit_test(only_a_rover_can_reverse)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
