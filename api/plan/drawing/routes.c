#include "api/plan/drawing/routes.h"

#include <stdio.h>

#include "api/plan/stored.h"
#include "api/request/robots.h"
#include "api/text.h"
#include "core/base/geometry.h"

/* From Okabe and Ito's palette, which colour-blind eyes tell apart, and Paul Tol's. */
static const char *const ROBOT_COLOURS[] = {"#0072b2", "#d55e00", "#009e73", "#aa4499",
                                            "#b58900", "#332288", "#3aa0d8", "#882255"};
static const char ANY_ROBOT[] = "#44515f", BACKWARDS[] = "#d6219c", FAINT[] = "#b8c2cd";

static const sheet_layer START = {SWATCH_DOT, "start",
                                  "fill=\"#fff\" stroke=\"#1c2733\" stroke-width=\"2.5\""};
static const sheet_layer END = {SWATCH_DOT, "end",
                                "fill=\"#1c2733\" stroke=\"#fff\" stroke-width=\"1.5\""};

static const sheet_layer STATION = {SWATCH_AREA, "station",
                                    "fill=\"#aeb8c4\" stroke=\"#46525f\" stroke-width=\"1.2\""};

static const char *const STOPS[] = {"start", "dock", "end"};
enum { STOP_COUNT = sizeof STOPS / sizeof *STOPS, STATION_CORNERS = 4 };

/* A pass is drawn this share of the tool wide, within limits in pixels. */
static const double PASS_SHARE = 0.16, THINNEST_PASS = 0.25, THICKEST_PASS = 2.4;
static const double TRANSIT_SHARE = 0.6; /* of a pass */
static const double SAME_SPOT_METRES = 0.001;

/* In the order in which they are drawn. */
typedef enum { AS_TRANSIT, AS_PASS, AS_REVERSE, STROKE_COUNT } stroke;

const char *robot_colour(size_t robot) {
    return ROBOT_COLOURS[robot % (sizeof ROBOT_COLOURS / sizeof *ROBOT_COLOURS)];
}

static sheet_layer line_layer(const char *label, const char *colour, double width, stroke kind) {
    sheet_layer layer = {.swatch = SWATCH_LINE};
    text_copy(layer.label, sizeof layer.label, text_span(label));
    snprintf(layer.style, sizeof layer.style,
             "fill=\"none\" stroke=\"%s\" stroke-width=\"%.2f\" stroke-dasharray=\"%s\"", colour,
             kind == AS_TRANSIT ? width * TRANSIT_SHARE : width,
             kind == AS_TRANSIT ? "3 4" : "none");
    return layer;
}

static void list_line(sheet *page, const char *label, const char *colour, stroke kind) {
    sheet_layer layer = line_layer(label, colour, THICKEST_PASS, kind);
    sheet_list(page, &layer);
}

static void list_robots(sheet *page, const export_content *content) {
    for (size_t i = 0; i < content->course_count; i++) {
        size_t robot = content->courses[i].robot;
        char number[LEGEND_LABEL_SIZE];
        snprintf(number, sizeof number, "robot %zu", robot + 1);
        const char *name =
            json_string_value(request_robot_field(content->source->request, robot, "name"));
        sheet_layer entry =
            line_layer(name ? name : number, robot_colour(robot), 2 * THICKEST_PASS, AS_PASS);
        sheet_list(page, &entry);
    }
}

void list_routes(sheet *page, const export_content *content) {
    if (content->source->overlay) {
        list_line(page, "driven", robot_colour(0), AS_PASS);
        list_line(page, "driven, tool off", robot_colour(0), AS_TRANSIT);
        list_line(page, "planned", FAINT, AS_PASS);
        return;
    }
    bool fleet = request_robot_count(content->source->request) > 1;
    if (fleet) list_robots(page, content);
    list_line(page, "pass", fleet ? ANY_ROBOT : robot_colour(0), AS_PASS);
    list_line(page, "transit", fleet ? ANY_ROBOT : robot_colour(0), AS_TRANSIT);
    for (size_t i = 0; i < content->course_count; i++)
        if (course_first_reverse(&content->courses[i]))
            list_line(page, "in reverse", BACKWARDS, AS_REVERSE);
}

static stroke stroke_of(const course_leg *leg) {
    return leg->reverse ? AS_REVERSE : leg->to.action == OARP_COVER ? AS_PASS : AS_TRANSIT;
}

static void draw_legs(sheet *page, const course *route, stroke kind, const sheet_layer *layer) {
    sheet_begin_path(page, layer);
    for (size_t i = 1; i < route->point_count; i++) {
        const course_leg *leg = route->points[i].leg;
        if (stroke_of(leg) != kind) continue;
        if (i == 1 || stroke_of(route->points[i - 1].leg) != kind)
            sheet_point(page, course_position(route, i - 1), false);
        if (leg->turn != 0)
            sheet_arc(page, course_position(route, i), 1 / fabs(leg->curvature), leg->turn > 0);
        else
            sheet_point(page, course_position(route, i), true);
    }
    sheet_end_path(page);
}

static void draw_driven(sheet *page, const plan_overlay *overlay, stroke kind, double width) {
    sheet_layer layer = line_layer("", robot_colour(0), width, kind);
    sheet_begin_path(page, &layer);
    for (size_t i = 0; i < overlay->line_count; i++) {
        const driven_line *line = &overlay->lines[i];
        if (line->tool != (kind == AS_PASS)) continue;
        for (size_t j = 0; j < line->point_count; j++) sheet_point(page, line->points[j], j > 0);
    }
    sheet_end_path(page);
}

static bool dock_is_shared(const json_t *request, size_t robot) {
    const json_t *dock = request_robot_field(request, robot, "dock");
    for (size_t other = 0; other < request_robot_count(request); other++) {
        const json_t *theirs = request_robot_field(request, other, "dock");
        if (other != robot && (dock == theirs || json_equal(dock, theirs))) return true;
    }
    return false;
}

/* A robot that was given no dock charges where its first trip starts. */
static oarp_point dock_of(const export_content *content, size_t robot) {
    const json_t *dock = request_robot_field(content->source->request, robot, "dock");
    const json_t *routes = json_object_get(content->plan, "routes");
    for (size_t i = 0; !dock && i < json_array_size(routes); i++)
        if (stored_index(json_array_get(routes, i), "robot") == robot)
            dock = json_array_get(json_object_get(json_array_get(routes, i), "waypoints"), 0);
    return point_from_json(dock);
}

static void draw_stops(sheet *page, const export_content *content, const course *route) {
    oarp_point dock = dock_of(content, route->robot);
    oarp_point start = course_position(route, 0);
    oarp_point end = course_position(route, route->point_count - 1);
    bool shared = dock_is_shared(content->source->request, route->robot);
    sheet_dock(page, dock, shared ? NULL : robot_colour(route->robot));
    if (distance(start, dock) >= SAME_SPOT_METRES) sheet_dot(page, start, &START);
    if (distance(end, dock) >= SAME_SPOT_METRES) sheet_dot(page, end, &END);
}

/* `index` counts through each robot's start, dock and end. False for one with no station. */
static bool station_corners(const json_t *request, size_t index, point *corners) {
    const json_t *stop =
        request_robot_field(request, index / STOP_COUNT, STOPS[index % STOP_COUNT]);
    axes frame = {point_from_json(stop), direction_at(number_or(stop, "yaw", 0))};
    point half = {number_or(stop, "length", 0) / 2, number_or(stop, "width", 0) / 2};
    for (int i = 0; i < STATION_CORNERS; i++)
        corners[i] = out_of_axes(
            frame, (point){i == 0 || i == 3 ? half.x : -half.x, i < 2 ? half.y : -half.y});
    return half.x > 0;
}

box with_stations(box bounds, const export_content *content) {
    const json_t *request = content->source->request;
    point corners[STATION_CORNERS];
    for (size_t i = 0; i < request_robot_count(request) * STOP_COUNT; i++)
        if (station_corners(request, i, corners))
            for (int j = 0; j < STATION_CORNERS; j++) bounds = box_with(bounds, corners[j]);
    return bounds;
}

static void draw_stations(sheet *page, const json_t *request) {
    point corners[STATION_CORNERS];
    for (size_t i = 0; i < request_robot_count(request) * STOP_COUNT; i++)
        if (station_corners(request, i, corners))
            sheet_shape(page, &(oarp_shape){&(oarp_ring){corners, STATION_CORNERS, false}, 1},
                        &STATION);
}

void draw_routes(sheet *page, const export_content *content) {
    draw_stations(page, content->source->request);
    const plan_overlay *overlay = content->source->overlay;
    double tool = request_robot_number(content->source->request, "tool_width") * page->scale;
    double width = clamp(PASS_SHARE * tool, THINNEST_PASS, THICKEST_PASS);
    for (stroke kind = 0; kind < STROKE_COUNT; kind++)
        for (size_t i = 0; i < content->course_count; i++) {
            const course *route = &content->courses[i];
            const char *colour = kind == AS_REVERSE ? BACKWARDS : robot_colour(route->robot);
            sheet_layer layer = line_layer("", overlay ? FAINT : colour, width, kind);
            if (kind != AS_REVERSE || course_first_reverse(route))
                draw_legs(page, route, kind, &layer);
        }
    if (overlay) {
        sheet_begin_panel(page);
        draw_driven(page, overlay, AS_TRANSIT, width);
        draw_driven(page, overlay, AS_PASS, width);
        sheet_end_clip(page);
    }
    for (size_t i = 0; i < content->course_count; i++)
        draw_stops(page, content, &content->courses[i]);
}
