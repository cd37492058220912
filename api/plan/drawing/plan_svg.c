/* A plan as a picture. */
#include <math.h>
#include <stdio.h>

#include "api/json.h"
#include "api/map/geometry.h"
#include "api/plan/drawing/band.h"
#include "api/plan/drawing/routes.h"
#include "api/plan/print.h"
#include "api/plan/stored.h"
#include "api/request/robots.h"
#include "api/text.h"
#include "core/base/geometry.h"

static const sheet_layer RANKS[] = {
    {SWATCH_AREA, "horizontal rank", "fill=\"#e1effb\" stroke=\"#fff\" stroke-width=\".8\""},
    {SWATCH_AREA, "vertical rank", "fill=\"#fdefd5\" stroke=\"#fff\" stroke-width=\".8\""}};
static const sheet_layer MISSED = {SWATCH_AREA, "missed", "fill=\"#f4a3ad\""};
static const sheet_layer UNREACHABLE = {SWATCH_AREA, "unreachable", "fill=\"url(#grey-hatch)\""};
static const sheet_layer ZONE = {
    SWATCH_AREA, "zone",
    "fill=\"none\" stroke=\"#1c2733\" stroke-width=\"1.2\" stroke-dasharray=\"1 4\""};

static const sheet_layer SPEED_LIMIT = {
    SWATCH_AREA, "speed limit",
    "fill=\"#f0b400\" fill-opacity=\".25\" stroke=\"#b58900\" stroke-width=\"1.5\""};

static const struct {
    const char *field;
    sheet_layer layer;
} AREAS[] = {{"area",
              {SWATCH_AREA, "area",
               "fill=\"#117733\" fill-opacity=\".06\" stroke=\"#117733\" stroke-width=\"2\" "
               "stroke-dasharray=\"7 5\""}},
             {"tool_off",
              {SWATCH_AREA, "tool off",
               "fill=\"#8e6bc9\" fill-opacity=\".25\" stroke=\"#6f4bb0\" stroke-width=\"1.5\""}},
             {"keep_out",
              {SWATCH_AREA, "keep-out",
               "fill=\"url(#red-hatch)\" stroke=\"#c0392b\" stroke-width=\"1.5\""}}};

static oarp_point position_of(const json_t *pair) {
    return (oarp_point){json_number_value(json_array_get(pair, 0)),
                        json_number_value(json_array_get(pair, 1))};
}

/* `earth` is NULL if the positions are in metres. */
static void trace_ring(sheet *page, const json_t *ring, projection *earth) {
    for (size_t i = 0; i < json_array_size(ring); i++) {
        point at = position_of(json_array_get(ring, i));
        if (earth && !projection_to_xy(earth, (lonlat){at.x, at.y}, &at)) page->body.failed = true;
        sheet_point(page, at, i > 0);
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

static bool draw_areas(sheet *page, const export_content *content, problem *fault) {
    for (size_t i = 0; i < sizeof AREAS / sizeof *AREAS; i++) {
        oarp_shape area;
        if (!request_zone(content->source->request, AREAS[i].field, &content->frame, &area, fault))
            return false;
        sheet_shape(page, &area, &AREAS[i].layer);
        shape_free(&area);
    }
    return true;
}

static bool middle_of(const oarp_shape *shape, oarp_point *middle) {
    geos engine = GEOS_init_r();
    if (!engine) return false;
    GEOSGeometry *polygons = outline_polygons(engine, shape);
    GEOSGeometry *inside = polygons ? GEOSPointOnSurface_r(engine, polygons) : NULL;
    bool found = inside && GEOSGeomGetX_r(engine, inside, &middle->x) == 1 &&
                 GEOSGeomGetY_r(engine, inside, &middle->y) == 1;
    polygons_free(engine, inside);
    polygons_free(engine, polygons);
    GEOS_finish_r(engine);
    return found;
}

static void label_limit(sheet *page, const map_speed_limit *each) {
    char label[LEGEND_LABEL_SIZE];
    snprintf(label, sizeof label, each->in_percent ? "%.3g%%" : "%.3g m/s", each->limit);
    oarp_point middle;
    if (middle_of(&each->area, &middle)) sheet_label(page, middle, label);
}

static void fill_limit(sheet *page, const map_speed_limit *each) {
    sheet_shape(page, &each->area, &SPEED_LIMIT);
}

/* The map's, and the request's. */
static bool draw_limits(sheet *page, const export_content *content,
                        void (*draw)(sheet *, const map_speed_limit *), problem *fault) {
    const map *source = content->source->map;
    for (size_t i = 0; i < source->speed_limit_count; i++) draw(page, &source->speed_limits[i]);
    const json_t *limits = json_object_get(content->source->request, "speed_limits");
    for (size_t i = 0; i < json_array_size(limits); i++) {
        oarp_shape area;
        if (!request_zone(json_array_get(limits, i), "area", &content->frame, &area, fault))
            return false;
        draw(page,
             &(map_speed_limit){area, number_or(json_array_get(limits, i), "max_speed", 0), false});
        shape_free(&area);
    }
    return true;
}

static bool draw_zones(sheet *page, const export_content *content, problem *fault) {
    const json_t *zones = json_object_get(content->source->request, "zones");
    for (size_t i = 0; i < json_array_size(zones); i++) {
        const json_t *zone = json_array_get(zones, i);
        const char *name = json_string_value(json_object_get(zone, "name"));
        oarp_shape area;
        oarp_point middle;
        if (!request_zone(zone, "area", &content->frame, &area, fault)) return false;
        sheet_shape(page, &area, &ZONE);
        if (name && middle_of(&area, &middle)) sheet_label(page, middle, name);
        shape_free(&area);
    }
    return true;
}

static void describe(const export_content *content, buffer *out) {
    const json_t *summary = json_object_get(content->plan, "summary");
    bool one_route = export_option_given(content->options, "route");
    const json_t *figures = one_route ? content->courses->json : summary;
    size_t robots = request_robot_count(content->source->request);
    if (one_route)
        buffer_format(out, "route %zu · ", content->courses->route);
    else if (robots > 1)
        buffer_format(out, "%zu robots · ", robots);
    else if (content->course_count > 1)
        buffer_format(out, "%zu trips · ", content->course_count);
    bool has_finish = json_object_get(figures, "finish") != NULL;
    print_duration(out, has_finish ? "finish after " : "",
                   number_or(figures,
                             has_finish  ? "finish"
                             : one_route ? "duration"
                                         : "longest",
                             0));
    if (one_route && export_has_clock(content))
        print_duration(out, " · finish after ",
                       content->courses->legs[content->courses->leg_count - 1].clock);
    size_t stops = stored_index(figures, "turns");
    buffer_format(out, " · %.0f m · %zu stop%s", number_or(figures, "length", 0), stops,
                  stops == 1 ? "" : "s");
    if (one_route) return;
    print_share(out, " · ", number_or(summary, "coverage", 0));
    buffer_format(out, " of %.0f m² swept", number_or(summary, "reachable_area", 0));
}

/* A robot may be allowed to drive outside the floor, and its tool to overhang. */
static void widen_to_routes(floor_outline *outline, const export_content *content) {
    box bounds = with_stations(with_bands((box){outline->least, outline->most}, content), content);
    for (size_t i = 0; i < content->course_count; i++)
        for (size_t j = 0; j < content->courses[i].leg_count; j++) {
            const course_leg *leg = &content->courses[i].legs[j];
            bounds = box_with(bounds, leg_end(leg));
            if (leg->turn != 0) bounds = box_with(bounds, position_at(leg_pose(leg, 0.5)));
        }
    outline->least = bounds.low;
    outline->most = bounds.high;
}

static bool draw_ground(sheet *page, const export_content *content, problem *fault) {
    const plan_overlay *overlay = content->source->overlay;
    sheet_begin_clip(page);
    if (export_is_grid(content) && !overlay) {
        draw_ranks(page, content->plan, true);
        draw_ranks(page, content->plan, false);
    }
    draw_geometry(page, content, &UNREACHABLE);
    draw_bands(page, content);
    if (!overlay)
        draw_geometry(page, content, &MISSED);
    else if (overlay->missed)
        sheet_shape(page, overlay->missed, &MISSED);
    oarp_shape keep_out = {0};
    bool drawn =
        draw_limits(page, content, fill_limit, fault) && draw_areas(page, content, fault) &&
        request_zone(content->source->request, "keep_out", &content->frame, &keep_out, fault);
    sheet_end_clip(page);
    draw_bands_off_floor(page, content, &keep_out);
    shape_free(&keep_out);
    sheet_walls(page);
    return drawn;
}

bool export_svg(const export_content *content, document *file, problem *fault) {
    const map *source = content->source->map;
    const plan_overlay *overlay = content->source->overlay;
    floor_outline outline;
    if (!floor_outline_make(source, &outline, fault)) return false;
    widen_to_routes(&outline, content);
    sheet page;
    sheet_open(&page, source, &outline);
    floor_outline_free(&outline);

    list_routes(&page, content);
    bool drawn = draw_ground(&page, content, fault);
    draw_routes(&page, content);
    drawn = drawn && draw_limits(&page, content, label_limit, fault) &&
            draw_zones(&page, content, fault);

    buffer subtitle = {0};
    describe(content, &subtitle);
    file->bytes.failed |= subtitle.failed;
    const char *title = source->name[0] ? source->name : "Plan";
    sheet_close(&page, title, overlay || subtitle.failed ? NULL : subtitle.data, &file->bytes);
    buffer_free(&subtitle);
    return drawn;
}
