/* One row for each point. No cell holds a user's text, so none needs quoting. */
#include "api/plan/exports/writers.h"
#include "api/plan/print.h"
#include "api/plan/stored.h"

static void write_row(size_t route, const track_point *point, bool on_earth, buffer *out) {
    print_count(out, "", route);
    print_count(out, ",", point->waypoint);
    print_number(out, ",", point->at.x, METRE_PLACES);
    print_number(out, ",", point->at.y, METRE_PLACES);
    print_yaw(out, ",", point->at.yaw);
    print_number(out, ",", point->at.time, SECOND_PLACES);
    buffer_text(out, ",");
    buffer_text(out, action_name(point->at.action));
    if (on_earth) {
        print_number(out, ",", point->place.lon, DEGREE_PLACES);
        print_number(out, ",", point->place.lat, DEGREE_PLACES);
    }
    buffer_text(out, "\n");
}

bool export_csv(const export_content *content, buffer *out, problem *fault) {
    (void)fault;
    buffer_text(out, "route,waypoint,x,y,yaw,t,action");
    buffer_text(out, content->earth ? ",lon,lat\n" : "\n");
    for (size_t i = 0; i < content->track_count; i++) {
        const track *route = &content->tracks[i];
        for (size_t j = 0; j < route->point_count; j++)
            write_row(route->route, &route->points[j], content->earth != NULL, out);
    }
    return true;
}
