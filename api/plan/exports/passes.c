#include "api/plan/exports/passes.h"

#include "api/json.h"
#include "api/plan/stored.h"
#include "api/request/robots.h"
#include "api/text.h"
#include "core/base/geometry.h"

static pass_kind kind_of(const course_leg *leg) {
    return leg->to.edge ? PASS_EDGE : leg->turn != 0 ? PASS_TURN : PASS_STRAIGHT;
}

static bool goes_on(const pass_line *line) {
    if (line->last + 1 == line->route->point_count) return false;
    const course_point *end = &line->route->points[line->last];
    const course_leg *next = end[1].leg;
    return next->to.action == OARP_COVER && next->zone == line->zone &&
           kind_of(next) == line->kind && (line->kind == PASS_EDGE || !course_stops_at(end));
}

static void add_point(pass_line *line, point at, double yaw, double side_offset) {
    at = stepped(at, left_of(direction_at(yaw)), side_offset);
    if (line->point_count > 0 && same_point(at, line->points[line->point_count - 1])) return;
    buffer_append(&line->storage, &at, sizeof at);
    line->points = (const void *)line->storage.data;
    line->point_count = line->storage.size / sizeof at;
}

/* After a spin, a tool to one side sets out from another place. */
static void add_step(pass_line *line, double side_offset) {
    const course_point *end = &line->route->points[++line->last];
    if (line->point_count == 0 || course_stops_at(end - 1))
        add_point(line, end->leg->from, end->leg->to.yaw - end->leg->turn, side_offset);
    add_point(line, position_at(end->at), end->at.yaw, side_offset);
}

static bool skip_to_work(const export_content *content, pass_line *line) {
    if (!line->route) line->route = content->courses;
    for (; line->route < content->courses + content->course_count; line->route++, line->last = 0)
        for (; line->last + 1 < line->route->point_count; line->last++)
            if (line->route->points[line->last + 1].leg->to.action == OARP_COVER) return true;
    return false;
}

bool pass_next(const export_content *content, pass_line *line, buffer *out) {
    double side_offset = request_robot_number(content->source->request, "tool_side_offset");
    while (!line->storage.failed && skip_to_work(content, line)) {
        const course_leg *first = line->route->points[line->last + 1].leg;
        line->kind = kind_of(first);
        line->zone = first->zone;
        line->storage.size = line->point_count = 0;
        do add_step(line, side_offset);
        while (goes_on(line));
        if (line->point_count > 1) return true;
    }
    out->failed |= line->storage.failed;
    buffer_free(&line->storage);
    return false;
}

const json_t *zone_as_asked(const export_content *content, int zone) {
    if (zone == NO_ZONE) return NULL;
    const json_t *planned = json_array_get(json_object_get(content->plan, "zones"), (size_t)zone);
    return json_array_get(json_object_get(content->source->request, "zones"),
                          stored_index(planned, "index"));
}

const json_t *zone_setting(const export_content *content, int zone, const char *name) {
    const json_t *given = json_object_get(zone_as_asked(content, zone), name);
    return given && !json_is_null(given) ? given : json_object_get(content->source->request, name);
}

bool zone_is_striped(const export_content *content, int zone) {
    return text_is(json_span(zone_setting(content, zone, "pattern")), "stripes") &&
           !export_is_grid(content);
}
