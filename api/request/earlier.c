/* The state is JSON, and jobs in a database keep it, so its form can only be added to:
 *     {"version": 1, "swept": [[x0, y0, x1, y1, tool_width], ...],
 *      "remaining": [{"robot", "trip", "waypoints"}, ...], "warnings": [...]}
 * A swept leg may go on as far as LEG_SIDE_OFFSET. Zones are those of the job's own request. */
#include "api/request/earlier.h"

#include <stdlib.h>

#include "api/plan/print.h"
#include "api/plan/write.h"

enum { STATE_VERSION = 1 };
enum {
    LEG_WIDTH = 4,
    LEG_CURVATURE,
    LEG_LENGTH,
    LEG_OFFSET,
    LEG_IS_ROUND,
    LEG_ZONE,
    LEG_IS_ASSUMED,
    LEG_SIDE_OFFSET
};

static void write_leg(const swept_leg *leg, buffer *out) {
    const machine_tool *tool = &leg->tool;
    print_number(out, "[", leg->from.x, METRE_PLACES);
    print_number(out, ",", leg->from.y, METRE_PLACES);
    print_number(out, ",", leg->to.x, METRE_PLACES);
    print_number(out, ",", leg->to.y, METRE_PLACES);
    buffer_format(out, ",%.15g", tool->width);
    if (leg->curvature != 0 || !tool_is_square(tool) || leg->zone || leg->is_assumed)
        buffer_format(out, ",%.15g,%.15g,%.15g,%s,%zu,%s", leg->curvature, tool->length,
                      tool->offset, tool->is_round ? "true" : "false", leg->zone,
                      leg->is_assumed ? "true" : "false");
    if (tool->side_offset != 0) buffer_format(out, ",%.15g", tool->side_offset);
    buffer_text(out, "]");
}

void earlier_work_write(const driven_work *work, const json_t *warnings, buffer *out) {
    buffer_format(out, "{\"version\":%d,\"swept\":[", STATE_VERSION);
    for (size_t i = 0; i < work->swept.count; i++) {
        if (i > 0) buffer_text(out, ",");
        write_leg(&work->swept.items[i], out);
    }
    buffer_text(out, "],\"remaining\":[");
    for (size_t i = 0; i < work->remaining.count; i++) {
        if (i > 0) buffer_text(out, ",");
        route_write(&work->remaining.items[i], NULL, NULL, out);
    }
    print_json(out, "],\"warnings\":", json_deep_copy(warnings));
    buffer_text(out, "}");
}

static double number_at(const json_t *list, size_t index) {
    return json_number_value(json_array_get(list, index));
}

static swept_leg read_leg(const json_t *json) {
    swept_leg leg = {{number_at(json, 0), number_at(json, 1)},
                     {number_at(json, 2), number_at(json, 3)},
                     square_tool(number_at(json, LEG_WIDTH)),
                     number_at(json, LEG_CURVATURE),
                     (size_t)number_at(json, LEG_ZONE),
                     json_is_true(json_array_get(json, LEG_IS_ASSUMED))};
    if (json_array_get(json, LEG_LENGTH))
        leg.tool = (machine_tool){.width = leg.tool.width,
                                  .length = number_at(json, LEG_LENGTH),
                                  .offset = number_at(json, LEG_OFFSET),
                                  .side_offset = number_at(json, LEG_SIDE_OFFSET),
                                  .is_round = json_is_true(json_array_get(json, LEG_IS_ROUND))};
    return leg;
}

static bool read_swept(const json_t *legs, earlier_work *work) {
    work->swept_count = json_array_size(legs);
    work->swept = calloc(work->swept_count + 1, sizeof *work->swept);
    if (!work->swept) return false;
    for (size_t i = 0; i < work->swept_count; i++)
        work->swept[i] = read_leg(json_array_get(legs, i));
    return true;
}

bool earlier_work_read(span state, earlier_work *work, problem *fault) {
    if (state.size == 0) return true;
    json_t *json = stored_parse(state, fault);
    if (!json) return false;
    stored_routes rest = {0};
    bool read = read_swept(json_object_get(json, "swept"), work) &&
                stored_routes_read(json_object_get(json, "remaining"), NULL, &rest);
    work->remaining = rest.items;
    work->remaining_count = rest.count;
    work->waypoints = rest.waypoints;
    free(rest.stays);
    work->warnings = json_incref(json_object_get(json, "warnings"));
    json_decref(json);
    return read || problem_no_memory(fault);
}

void earlier_work_free(earlier_work *work) {
    free(work->swept);
    free(work->remaining);
    free(work->waypoints);
    json_decref(work->warnings);
    *work = (earlier_work){0};
}
