/* A band is one SVG path of many pieces that overlap. All run anticlockwise, so that the nonzero
 * rule fills their union. */
#include "api/plan/drawing/band.h"

#include <stdio.h>

#include "api/json.h"
#include "api/plan/drawing/routes.h"
#include "api/request/fields.h"
#include "api/text.h"
#include "core/base/geometry.h"

#define TINT "opacity=\".12\""

/* In the robot's own frame: x ahead, y to the left. */
typedef struct {
    double back, front, half_width;
    bool round;
} tool_outline;

static tool_outline tool_of(const json_t *request) {
    const json_t *robot = json_object_get(request, "robot");
    double width = number_or(robot, "tool_width", 0), offset = number_or(robot, "tool_offset", 0);
    double length = number_or(robot, "tool_length", width);
    return (tool_outline){offset - length / 2, offset + length / 2, width / 2,
                          text_is(json_span(json_object_get(robot, "tool_shape")), "round")};
}

static axes frame_at(const course_leg *leg, double share) {
    oarp_leg pose = leg_pose(leg, share);
    return (axes){position_at(pose), direction_at(pose.yaw)};
}

/* From the tool's back in one pose to its front in another. */
static void trace_rectangle(sheet *page, tool_outline tool, axes rear, axes fore) {
    sheet_point(page, out_of_axes(rear, (point){tool.back, -tool.half_width}), false);
    sheet_point(page, out_of_axes(fore, (point){tool.front, -tool.half_width}), true);
    sheet_point(page, out_of_axes(fore, (point){tool.front, tool.half_width}), true);
    sheet_point(page, out_of_axes(rear, (point){tool.back, tool.half_width}), true);
    sheet_close_ring(page);
}

/* What a line on the tool sweeps, which runs from `near` away from the arc's centre. */
static void trace_fan(sheet *page, const course_leg *leg, point near, point far) {
    point centre = {0, 1 / leg->curvature};
    axes first = frame_at(leg, leg->turn < 0), last = frame_at(leg, leg->turn > 0);
    sheet_point(page, out_of_axes(first, near), false);
    sheet_point(page, out_of_axes(first, far), true);
    sheet_arc(page, out_of_axes(last, far), distance(centre, far), true);
    sheet_point(page, out_of_axes(last, near), true);
    sheet_arc(page, out_of_axes(first, near), distance(centre, near), false);
    sheet_close_ring(page);
}

/* On an arc: the tool at both ends, and a fan from its innermost point to each outer corner. */
static void trace_swept(sheet *page, tool_outline tool, const course_leg *leg) {
    axes first = frame_at(leg, 0), last = frame_at(leg, 1);
    if (leg->turn == 0) {
        trace_rectangle(page, tool, first, last);
        return;
    }
    point near = {clamp(0, tool.back, tool.front),
                  clamp(1 / leg->curvature, -tool.half_width, tool.half_width)};
    double outer = -copysign(tool.half_width, leg->curvature);
    trace_fan(page, leg, near, (point){tool.front, outer});
    /* In a turn tighter than half the tool, its inner end runs backwards. */
    if (fabs(near.y) < tool.half_width) trace_fan(page, leg, near, (point){tool.front, -outer});
    if (tool.back == tool.front) return;
    trace_fan(page, leg, near, (point){tool.back, outer});
    trace_rectangle(page, tool, first, first);
    trace_rectangle(page, tool, last, last);
}

/* A disc sweeps the stroke of its centre's way. */
static void trace_centre(sheet *page, tool_outline tool, const course_leg *leg) {
    point centre = {(tool.back + tool.front) / 2, 0}, end = out_of_axes(frame_at(leg, 1), centre);
    sheet_point(page, out_of_axes(frame_at(leg, 0), centre), false);
    if (leg->turn != 0)
        sheet_arc(page, end, hypot(centre.x, 1 / leg->curvature), leg->turn > 0);
    else
        sheet_point(page, end, true);
}

static void draw_band(sheet *page, tool_outline tool, const course *route) {
    sheet_layer layer = {.swatch = SWATCH_AREA};
    if (tool.round)
        snprintf(layer.style, sizeof layer.style,
                 "fill=\"none\" stroke=\"%s\" stroke-width=\"%.2f\" " TINT,
                 robot_colour(route->robot), 2 * tool.half_width * page->scale);
    else
        snprintf(layer.style, sizeof layer.style, "fill=\"%s\" fill-rule=\"nonzero\" " TINT,
                 robot_colour(route->robot));
    sheet_begin_path(page, &layer);
    for (size_t i = 1; i < route->leg_count; i++)
        if (route->legs[i].to.action == OARP_COVER)
            (tool.round ? trace_centre : trace_swept)(page, tool, &route->legs[i]);
    sheet_end_path(page);
}

void draw_bands(sheet *page, const export_content *content) {
    sheet_layer entry = {SWATCH_AREA, "swept", ""};
    snprintf(entry.style, sizeof entry.style, "fill=\"%s\" " TINT, robot_colour(0));
    sheet_list(page, &entry);
    for (size_t i = 0; i < content->course_count; i++)
        draw_band(page, tool_of(content->source->request), &content->courses[i]);
}
