/* A plan as a picture. */
#include <math.h>
#include <stdio.h>

#include "api/json.h"
#include "api/map/geometry.h"
#include "api/plan/drawing/sheet.h"
#include "api/plan/exports/writers.h"
#include "api/plan/stored.h"
#include "api/request/robots.h"
#include "api/text.h"

/* From Okabe and Ito's palette, which colour-blind eyes tell apart, and Paul Tol's. */
static const char *const ROBOT_COLOURS[] = {"#0072b2", "#d55e00", "#009e73", "#aa4499",
                                            "#b58900", "#332288", "#3aa0d8", "#882255"};

static const sheet_layer RANKS[] = {
    {SWATCH_AREA, "horizontal rank", "fill=\"#e1effb\" stroke=\"#fff\" stroke-width=\".8\""},
    {SWATCH_AREA, "vertical rank", "fill=\"#fdefd5\" stroke=\"#fff\" stroke-width=\".8\""}};
static const sheet_layer MISSED = {SWATCH_AREA, "missed", "fill=\"#f4a3ad\""};
static const sheet_layer UNREACHABLE = {SWATCH_AREA, "unreachable", "fill=\"url(#grey-hatch)\""};
static const sheet_layer START = {SWATCH_DOT, "start",
                                  "fill=\"#fff\" stroke=\"#1c2733\" stroke-width=\"2.5\""};
static const sheet_layer END = {SWATCH_DOT, "end",
                                "fill=\"#1c2733\" stroke=\"#fff\" stroke-width=\"1.5\""};

static const struct {
    const char *field;
    sheet_layer layer;
} ZONES[] = {{"area",
              {SWATCH_AREA, "area",
               "fill=\"#117733\" fill-opacity=\".06\" stroke=\"#117733\" stroke-width=\"2\" "
               "stroke-dasharray=\"7 5\""}},
             {"tool_off",
              {SWATCH_AREA, "tool off",
               "fill=\"#8e6bc9\" fill-opacity=\".25\" stroke=\"#6f4bb0\" stroke-width=\"1.5\""}},
             {"keep_out",
              {SWATCH_AREA, "keep-out",
               "fill=\"url(#red-hatch)\" stroke=\"#c0392b\" stroke-width=\"1.5\""}}};

/* A pass is drawn this share of the tool wide, within limits in pixels. */
static const double PASS_SHARE = 0.16, THINNEST_PASS = 0.25, THICKEST_PASS = 2.4;
static const double TRANSIT_SHARE = 0.6; /* of a pass */
static const double SAME_SPOT_METRES = 0.001;

static const char *colour_of(size_t robot) {
    return ROBOT_COLOURS[robot % (sizeof ROBOT_COLOURS / sizeof *ROBOT_COLOURS)];
}

static oarp_point position_of(const json_t *pair) {
    return (oarp_point){json_number_value(json_array_get(pair, 0)),
                        json_number_value(json_array_get(pair, 1))};
}

/* `earth` is NULL if the positions are in metres. */
static void trace_ring(sheet *page, const json_t *ring, projection *earth) {
    for (size_t i = 0; i < json_array_size(ring); i++) {
        oarp_point point = position_of(json_array_get(ring, i));
        if (earth && !projection_to_xy(earth, (lonlat){point.x, point.y}, &point))
            page->body.failed = true;
        sheet_point(page, point, i > 0);
    }
    sheet_close_ring(page);
}

static void draw_ranks(sheet *page, const json_t *plan, bool horizontal) {
    const json_t *ranks = json_object_get(json_object_get(plan, "partition"), "rectangles");
    bool begun = false;
    for (size_t i = 0; i < json_array_size(ranks); i++) {
        const json_t *rank = json_array_get(ranks, i);
        if (text_is(json_span(json_object_get(rank, "orientation")), "horizontal") != horizontal)
            continue;
        if (!begun) sheet_begin_path(page, &RANKS[!horizontal]);
        begun = true;
        trace_ring(page, json_object_get(rank, "corners"), NULL);
    }
    if (begun) sheet_end_path(page);
}

static void draw_geometry(sheet *page, const export_content *content, const sheet_layer *layer) {
    const json_t *geometry = json_object_get(content->plan, layer->label);
    const json_t *polygons = json_object_get(geometry, "coordinates");
    if (json_array_size(polygons) == 0) return;
    sheet_begin_path(page, layer);
    for (size_t i = 0; i < json_array_size(polygons); i++) {
        const json_t *rings = json_array_get(polygons, i);
        for (size_t j = 0; j < json_array_size(rings); j++)
            trace_ring(page, json_array_get(rings, j),
                       content->frame.lonlat_geometry ? content->earth : NULL);
    }
    sheet_end_path(page);
}

static bool draw_zones(sheet *page, const export_content *content, problem *fault) {
    for (size_t i = 0; i < sizeof ZONES / sizeof *ZONES; i++) {
        oarp_shape zone;
        if (!request_zone(content->source->request, ZONES[i].field, &content->frame, &zone, fault))
            return false;
        sheet_shape(page, &zone, &ZONES[i].layer);
        shape_free(&zone);
    }
    return true;
}

static sheet_layer line_layer(const char *label, const char *colour, double width, bool dashed) {
    sheet_layer layer = {.swatch = SWATCH_LINE};
    text_copy(layer.label, sizeof layer.label, text_span(label));
    if (dashed) width *= TRANSIT_SHARE;
    snprintf(layer.style, sizeof layer.style,
             "fill=\"none\" stroke=\"%s\" stroke-width=\"%.2f\" stroke-dasharray=\"%s\"", colour,
             width, dashed ? "3 4" : "none");
    return layer;
}

static oarp_point point_of(const track *route, size_t index) {
    return (oarp_point){route->points[index].at.x, route->points[index].at.y};
}

static void draw_legs(sheet *page, const track *route, oarp_action action, double width) {
    sheet_layer layer = line_layer("", colour_of(route->robot), width, action == OARP_TRANSIT);
    sheet_begin_path(page, &layer);
    for (size_t i = 1; i < route->point_count; i++) {
        if (route->points[i].at.action != action) continue;
        if (route->points[i - 1].at.action != action)
            sheet_point(page, point_of(route, i - 1), false);
        sheet_point(page, point_of(route, i), true);
    }
    sheet_end_path(page);
}

static void list_routes(sheet *page, const export_content *content) {
    const json_t *request = content->source->request;
    bool fleet = request_robot_count(request) > 1;
    for (size_t i = 0; fleet && i < content->track_count; i++) {
        size_t robot = content->tracks[i].robot;
        char number[LEGEND_LABEL_SIZE];
        snprintf(number, sizeof number, "robot %zu", robot);
        const char *name = json_string_value(request_robot_field(request, robot, "name"));
        sheet_layer entry =
            line_layer(name ? name : number, colour_of(robot), 2 * THICKEST_PASS, false);
        sheet_list(page, &entry);
    }
    const char *colour = fleet ? "#44515f" : colour_of(0);
    sheet_layer pass = line_layer("pass", colour, THICKEST_PASS, false);
    sheet_layer transit = line_layer("transit", colour, THICKEST_PASS, true);
    sheet_list(page, &pass);
    sheet_list(page, &transit);
}

static bool same_spot(oarp_point a, oarp_point b) {
    return hypot(a.x - b.x, a.y - b.y) < SAME_SPOT_METRES;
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

static void draw_stops(sheet *page, const export_content *content, const track *route) {
    oarp_point dock = dock_of(content, route->robot);
    oarp_point start = point_of(route, 0), end = point_of(route, route->point_count - 1);
    bool shared = dock_is_shared(content->source->request, route->robot);
    sheet_dock(page, dock, shared ? NULL : colour_of(route->robot));
    if (!same_spot(start, dock)) sheet_dot(page, start, &START);
    if (!same_spot(end, dock)) sheet_dot(page, end, &END);
}

static void draw_routes(sheet *page, const export_content *content) {
    double tool = request_robot_number(content->source->request, "tool_width") * page->scale;
    double width = fmax(THINNEST_PASS, fmin(PASS_SHARE * tool, THICKEST_PASS));
    for (size_t i = 0; i < content->track_count; i++)
        draw_legs(page, &content->tracks[i], OARP_TRANSIT, width);
    for (size_t i = 0; i < content->track_count; i++)
        draw_legs(page, &content->tracks[i], OARP_COVER, width);
    for (size_t i = 0; i < content->track_count; i++)
        draw_stops(page, content, &content->tracks[i]);
}

static void describe_time(buffer *out, double seconds) {
    long whole = lround(seconds);
    if (whole >= 3600)
        buffer_format(out, "%ld h %ld min", whole / 3600, whole / 60 % 60);
    else if (whole >= 60)
        buffer_format(out, "%ld min %ld s", whole / 60, whole % 60);
    else
        buffer_format(out, "%ld s", whole);
}

static void describe(const export_content *content, buffer *out) {
    const json_t *summary = json_object_get(content->plan, "summary");
    bool one_route = content->options->has_route;
    const json_t *figures = one_route ? content->tracks->json : summary;
    size_t robots = request_robot_count(content->source->request);
    if (one_route)
        buffer_format(out, "route %zu · ", content->tracks->route);
    else if (robots > 1)
        buffer_format(out, "%zu robots · ", robots);
    else if (content->track_count > 1)
        buffer_format(out, "%zu trips · ", content->track_count);
    describe_time(out, number_or(figures, one_route ? "duration" : "longest", 0));
    buffer_format(out, " · %.0f m · %zu turns", number_or(figures, "length", 0),
                  stored_index(figures, "turns"));
    if (!one_route)
        buffer_format(out, " · %.1f%% of %.0f m² swept", 100 * number_or(summary, "coverage", 0),
                      number_or(summary, "reachable_area", 0));
}

bool export_svg(const export_content *content, buffer *out, problem *fault) {
    const map *source = content->source->map;
    floor_outline outline;
    if (!floor_outline_make(source, &outline, fault)) return false;
    sheet page;
    sheet_open(&page, source, &outline);
    floor_outline_free(&outline);

    list_routes(&page, content);
    sheet_begin_clip(&page);
    draw_ranks(&page, content->plan, true);
    draw_ranks(&page, content->plan, false);
    draw_geometry(&page, content, &UNREACHABLE);
    draw_geometry(&page, content, &MISSED);
    bool drawn = draw_zones(&page, content, fault);
    sheet_end_clip(&page);
    sheet_walls(&page);
    draw_routes(&page, content);

    buffer subtitle = {0};
    describe(content, &subtitle);
    out->failed |= subtitle.failed;
    sheet_close(&page, source->name[0] ? source->name : "Plan",
                subtitle.failed ? "" : subtitle.data, out);
    buffer_free(&subtitle);
    return drawn;
}
