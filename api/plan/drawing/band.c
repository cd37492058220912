/* A band is one SVG path of many pieces that overlap. All run anticlockwise, so that the nonzero
 * rule fills their union. */
#include "api/plan/drawing/band.h"

#include <stdio.h>

#include "api/json.h"
#include "api/plan/drawing/routes.h"
#include "api/request/fields.h"
#include "api/text.h"
#include "core/base/geometry.h"

/* Off the floor, the band is what matters most, and it lies on grey or on red. */
static const double ON_FLOOR = 0.12, OFF_FLOOR = 0.45;

enum { ARC_SAMPLES = 8 }; /* on half a turn, they miss 2% of the radius: the panel's padding */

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
    oarp_leg where = leg_pose(leg, share);
    return (axes){position_at(where), direction_at(where.yaw)};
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

static void define_planned(sheet *page, tool_outline tool, const course *route) {
    if (tool.round)
        buffer_format(&page->body, "fill=\"none\" stroke-width=\"%.2f\" d=\"",
                      2 * tool.half_width * page->scale);
    else
        buffer_text(&page->body, "stroke=\"none\" fill-rule=\"nonzero\" d=\"");
    for (size_t i = 1; i < route->leg_count; i++)
        if (route->legs[i].to.action == OARP_COVER)
            (tool.round ? trace_centre : trace_swept)(page, tool, &route->legs[i]);
}

/* A track's lines have no heading, so its band is as wide as the tool, about the robot's centre. */
static void define_driven(sheet *page, tool_outline tool, const plan_overlay *overlay) {
    buffer_format(&page->body, "fill=\"none\" stroke-width=\"%.2f\" stroke-linecap=\"butt\" d=\"",
                  2 * tool.half_width * page->scale);
    for (const driven_line *line = overlay->lines; line < overlay->lines + overlay->line_count;
         line++)
        for (size_t i = 0; line->tool && i < line->point_count; i++)
            sheet_point(page, line->points[i], i > 0);
}

static size_t band_count(const export_content *content) {
    return content->source->overlay ? 1 : content->course_count;
}

static void show_bands(sheet *page, const export_content *content, sheet_layer entry,
                       double opacity) {
    snprintf(entry.style, sizeof entry.style, "fill=\"%s\" opacity=\"%g\"", robot_colour(0),
             opacity);
    sheet_list(page, &entry);
    for (size_t i = 0; i < band_count(content); i++) {
        const char *colour = robot_colour(content->source->overlay ? 0 : content->courses[i].robot);
        buffer_format(&page->body,
                      "<use xlink:href=\"#band-%zu\" fill=\"%s\" stroke=\"%s\" opacity=\"%g\"/>\n",
                      i, colour, colour, opacity);
    }
}

void draw_bands(sheet *page, const export_content *content) {
    tool_outline tool = tool_of(content->source->request);
    buffer_text(&page->body, "<defs>\n");
    for (size_t i = 0; i < band_count(content); i++) {
        buffer_format(&page->body, "<path id=\"band-%zu\" ", i);
        if (content->source->overlay)
            define_driven(page, tool, content->source->overlay);
        else
            define_planned(page, tool, &content->courses[i]);
        sheet_end_path(page);
    }
    buffer_text(&page->body, "</defs>\n");
    show_bands(page, content, (sheet_layer){SWATCH_AREA, "swept", ""}, ON_FLOOR);
}

void draw_bands_off_floor(sheet *page, const export_content *content, const oarp_shape *keep_out) {
    sheet_begin_off_floor(page, keep_out);
    show_bands(page, content, (sheet_layer){SWATCH_AREA, "swept off the floor", ""}, OFF_FLOOR);
    sheet_end_clip(page);
}

static box with_tool(box bounds, tool_outline tool, axes frame) {
    if (tool.round) {
        point centre = out_of_axes(frame, (point){(tool.back + tool.front) / 2, 0});
        point reach = {tool.half_width, tool.half_width};
        return box_with(box_with(bounds, minus(centre, reach)), plus(centre, reach));
    }
    for (int corner = 0; corner < 4; corner++)
        bounds = box_with(
            bounds, out_of_axes(frame, (point){corner & 1 ? tool.front : tool.back,
                                               corner & 2 ? tool.half_width : -tool.half_width}));
    return bounds;
}

box with_bands(box bounds, const export_content *content) {
    tool_outline tool = tool_of(content->source->request);
    for (const course *route = content->courses; route < content->courses + content->course_count;
         route++)
        for (const course_leg *leg = route->legs + 1; leg < route->legs + route->leg_count; leg++) {
            int steps = leg->turn != 0 ? ARC_SAMPLES : 1;
            for (int step = 0; leg->to.action == OARP_COVER && step <= steps; step++)
                bounds = with_tool(bounds, tool, frame_at(leg, (double)step / steps));
        }
    return bounds;
}
