/* One row for each point. No cell holds a user's text, so none needs quoting. */
#include <math.h>

#include "api/plan/exports/writers.h"
#include "api/plan/print.h"
#include "api/plan/stored.h"

/* A spreadsheet would take "1:12" for a time, so waypoints are named as VDA 5050 nodes are. */
static void write_timing(const course_point *each, buffer *out) {
    const json_t *after = course_after(each);
    print_number(out, ",", course_clock(each), SECOND_PLACES);
    buffer_text(out, ",");
    for (size_t i = 0; i < json_array_size(after); i++) {
        print_count(out, i ? " r" : "r", stored_index(json_array_get(after, i), "route"));
        print_count(out, "-w", stored_index(json_array_get(after, i), "waypoint"));
    }
    buffer_text(out, ",");
    if (isfinite(each->leg->limit)) print_number(out, "", each->leg->limit, METRE_PLACES);
}

static void write_row(const export_content *content, size_t route, const course_point *each,
                      buffer *out) {
    print_count(out, "", route);
    print_count(out, ",", each->waypoint);
    print_number(out, ",", each->at.x, METRE_PLACES);
    print_number(out, ",", each->at.y, METRE_PLACES);
    print_yaw(out, ",", each->at.yaw);
    print_number(out, ",", each->at.time, SECOND_PLACES);
    buffer_text(out, ",");
    buffer_text(out, action_name(each->at.action));
    if (content->earth) {
        print_number(out, ",", each->place.lon, DEGREE_PLACES);
        print_number(out, ",", each->place.lat, DEGREE_PLACES);
    }
    if (content->curves)
        buffer_format(out, ",%.9g,%s", each->leg->curvature, each->leg->reverse ? "true" : "false");
    if (export_has_zones(content)) buffer_text(out, ",");
    if (each->leg->zone != NO_ZONE) print_number(out, "", each->leg->zone, 0);
    if (export_has_clock(content)) write_timing(each, out);
    buffer_text(out, "\n");
}

bool export_csv(const export_content *content, document *file, problem *fault) {
    (void)fault;
    buffer *out = &file->bytes;
    buffer_format(out, "route,waypoint,x,y,yaw,t,action%s%s%s%s\n",
                  content->earth ? ",lon,lat" : "", content->curves ? ",curvature,reverse" : "",
                  export_has_zones(content) ? ",zone" : "",
                  export_has_clock(content) ? ",clock,after,max_speed" : "");
    for (size_t i = 0; i < content->course_count; i++) {
        const course *route = &content->courses[i];
        for (size_t j = 0; j < route->point_count; j++)
            write_row(content, route->route, &route->points[j], out);
    }
    return true;
}
