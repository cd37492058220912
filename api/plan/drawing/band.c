/* A band is one SVG path of many pieces that overlap. All run anticlockwise, so that the nonzero
 * rule fills their union. */
#include "api/plan/drawing/band.h"

#include <stdio.h>

#include "api/json.h"
#include "api/plan/drawing/routes.h"
#include "api/plan/exports/passes.h"
#include "api/request/fields.h"
#include "api/text.h"
#include "core/base/geometry.h"

/* Off the floor, the band is what matters most, and it lies on grey or on red. */
static const double ON_FLOOR = 0.12, OFF_FLOOR = 0.45;

/* Laid over the band of a stripe that runs the other way. */
static const double DARK_STRIPE = 0.2;

/* Radians. A stripe is dark if it heads to the right of this, which nobody would choose as their
 * stripes' angle. The dashboard has the same. */
static const double SHADE_BORDER = -0.3;

enum { ARC_SAMPLES = 8 }; /* on half a turn, they miss 2% of the radius: the panel's padding */

/* In the robot's own frame: x ahead, y to the left. */
typedef struct {
    double back, front, side, half_width; /* `side` is the y of its middle */
    bool round;
} tool_outline;

static tool_outline tool_of(const json_t *request) {
    const json_t *robot = json_object_get(request, "robot");
    double width = number_or(robot, "tool_width", 0), offset = number_or(robot, "tool_offset", 0);
    double length = number_or(robot, "tool_length", width);
    return (tool_outline){offset - length / 2, offset + length / 2,
                          number_or(robot, "tool_side_offset", 0), width / 2,
                          text_is(json_span(json_object_get(robot, "tool_shape")), "round")};
}

static point centre_of(tool_outline tool) {
    return (point){(tool.back + tool.front) / 2, tool.side};
}

static axes frame_at(const course_leg *leg, double share) {
    oarp_leg where = leg_pose(leg, share);
    return (axes){position_at(where), direction_at(where.yaw)};
}

/* From the tool's back in one pose to its front in another. */
static void trace_rectangle(sheet *page, tool_outline tool, axes rear, axes fore) {
    sheet_point(page, out_of_axes(rear, (point){tool.back, tool.side - tool.half_width}), false);
    sheet_point(page, out_of_axes(fore, (point){tool.front, tool.side - tool.half_width}), true);
    sheet_point(page, out_of_axes(fore, (point){tool.front, tool.side + tool.half_width}), true);
    sheet_point(page, out_of_axes(rear, (point){tool.back, tool.side + tool.half_width}), true);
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
    double pivot = 1 / leg->curvature - tool.side; /* left of the tool's middle */
    point near = {clamp(0, tool.back, tool.front),
                  tool.side + clamp(pivot, -tool.half_width, tool.half_width)};
    double outer = -copysign(tool.half_width, pivot);
    trace_fan(page, leg, near, (point){tool.front, tool.side + outer});
    /* In a turn tighter than half the tool, its inner end runs backwards. */
    if (fabs(pivot) < tool.half_width)
        trace_fan(page, leg, near, (point){tool.front, tool.side - outer});
    if (tool.back == tool.front) return;
    trace_fan(page, leg, near, (point){tool.back, tool.side + outer});
    trace_rectangle(page, tool, first, first);
    trace_rectangle(page, tool, last, last);
}

/* A disc sweeps the stroke of its centre's way. */
static void trace_centre(sheet *page, tool_outline tool, const course_leg *leg) {
    point centre = centre_of(tool), end = out_of_axes(frame_at(leg, 1), centre);
    sheet_point(page, out_of_axes(frame_at(leg, 0), centre), false);
    if (leg->turn != 0)
        sheet_arc(page, end, hypot(centre.x, 1 / leg->curvature - centre.y), leg->turn > 0);
    else
        sheet_point(page, end, true);
}

static bool is_dark(const export_content *content, const course_leg *leg) {
    return leg->to.action == OARP_COVER && !leg->to.edge && leg->turn == 0 &&
           sin(leg->to.yaw - SHADE_BORDER) < 0 && zone_is_striped(content, leg->zone);
}

static bool is_pass(const export_content *content, const course_leg *leg) {
    (void)content;
    return leg->to.action == OARP_COVER;
}

/* Ends the attributes of a path with the band of some legs. */
static void define_planned(sheet *page, const export_content *content, const course *route,
                           bool (*is_wanted)(const export_content *, const course_leg *)) {
    tool_outline tool = tool_of(content->source->request);
    if (tool.round)
        buffer_format(&page->body, "fill=\"none\" stroke-width=\"%.2f\" d=\"",
                      2 * tool.half_width * page->scale);
    else
        buffer_text(&page->body, "stroke=\"none\" fill-rule=\"nonzero\" d=\"");
    for (size_t i = 1; i < route->leg_count; i++)
        if (is_wanted(content, &route->legs[i]))
            (tool.round ? trace_centre : trace_swept)(page, tool, &route->legs[i]);
}

/* A track's lines have no heading, so the robot is taken to face along each. */
static void define_driven(sheet *page, tool_outline tool, const plan_overlay *overlay) {
    buffer_format(&page->body, "fill=\"none\" stroke-width=\"%.2f\" stroke-linecap=\"butt\" d=\"",
                  2 * tool.half_width * page->scale);
    for (const driven_line *line = overlay->lines; line < overlay->lines + overlay->line_count;
         line++)
        for (size_t i = 1; line->tool && i < line->point_count; i++) {
            point from = line->points[i - 1], to = line->points[i];
            point facing = line->reverse ? direction_to(to, from) : direction_to(from, to);
            if (i == 1 || !same_point(centre_of(tool), (point){0, 0}))
                sheet_point(page, out_of_axes((axes){from, facing}, centre_of(tool)), false);
            sheet_point(page, out_of_axes((axes){to, facing}, centre_of(tool)), true);
        }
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

static bool has_dark_stripe(const export_content *content, const course *route) {
    for (size_t i = 1; i < route->leg_count; i++)
        if (is_dark(content, &route->legs[i])) return true;
    return false;
}

static void shade_stripes(sheet *page, const export_content *content, const course *route) {
    if (!has_dark_stripe(content, route)) return;
    sheet_layer entry = {SWATCH_AREA, "swept the other way", ""};
    snprintf(entry.style, sizeof entry.style, "fill=\"%s\" opacity=\"%g\"", robot_colour(0),
             ON_FLOOR + DARK_STRIPE);
    sheet_list(page, &entry);
    const char *colour = robot_colour(route->robot);
    buffer_format(&page->body, "<g fill=\"%s\" stroke=\"%s\" opacity=\"%g\"><path ", colour, colour,
                  DARK_STRIPE);
    define_planned(page, content, route, is_dark);
    sheet_end_path(page);
    buffer_text(&page->body, "</g>\n");
}

void draw_bands(sheet *page, const export_content *content) {
    tool_outline tool = tool_of(content->source->request);
    buffer_text(&page->body, "<defs>\n");
    for (size_t i = 0; i < band_count(content); i++) {
        buffer_format(&page->body, "<path id=\"band-%zu\" ", i);
        if (content->source->overlay)
            define_driven(page, tool, content->source->overlay);
        else
            define_planned(page, content, &content->courses[i], is_pass);
        sheet_end_path(page);
    }
    buffer_text(&page->body, "</defs>\n");
    show_bands(page, content, (sheet_layer){SWATCH_AREA, "swept", ""}, ON_FLOOR);
    for (size_t i = 0; !content->source->overlay && i < content->course_count; i++)
        shade_stripes(page, content, &content->courses[i]);
}

void draw_bands_off_floor(sheet *page, const export_content *content, const oarp_shape *keep_out) {
    sheet_begin_off_floor(page, keep_out);
    show_bands(page, content, (sheet_layer){SWATCH_AREA, "swept off the floor", ""}, OFF_FLOOR);
    sheet_end_clip(page);
}

static box with_tool(box bounds, tool_outline tool, axes frame) {
    if (tool.round) {
        point centre = out_of_axes(frame, centre_of(tool));
        point reach = {tool.half_width, tool.half_width};
        return box_with(box_with(bounds, minus(centre, reach)), plus(centre, reach));
    }
    for (int corner = 0; corner < 4; corner++)
        bounds = box_with(bounds,
                          out_of_axes(frame, (point){corner & 1 ? tool.front : tool.back,
                                                     tool.side + (corner & 2 ? tool.half_width
                                                                             : -tool.half_width)}));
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
