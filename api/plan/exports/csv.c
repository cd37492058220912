/* One row for each point. No cell holds a user's text, so none needs quoting. */
#include "api/plan/exports/writers.h"
#include "api/plan/print.h"
#include "api/plan/stored.h"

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
    buffer_text(out, "\n");
}

bool export_csv(const export_content *content, document *file, problem *fault) {
    (void)fault;
    buffer *out = &file->bytes;
    buffer_format(out, "route,waypoint,x,y,yaw,t,action%s%s%s\n", content->earth ? ",lon,lat" : "",
                  content->curves ? ",curvature,reverse" : "",
                  export_has_zones(content) ? ",zone" : "");
    for (size_t i = 0; i < content->course_count; i++) {
        const course *route = &content->courses[i];
        for (size_t j = 0; j < route->point_count; j++)
            write_row(content, route->route, &route->points[j], out);
    }
    return true;
}
