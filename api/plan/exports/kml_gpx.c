/* Routes for a globe and for a handheld receiver. */
#include "api/plan/exports/writers.h"
#include "api/plan/print.h"
#include "api/request/robots.h"

static void write_title(const export_content *content, buffer *out) {
    print_markup(out, "<name>", export_map_name(content));
    buffer_text(out, "</name>");
}

/* For people, so it counts from 1. */
static void write_route_name(const export_content *content, const course *route, buffer *out) {
    const char *name =
        json_string_value(request_robot_field(content->source->request, route->robot, "name"));
    if (name)
        print_markup(out, "<name>", name);
    else
        print_count(out, "<name>Robot ", route->robot + 1);
    print_count(out, ", trip ", route->trip + 1);
    buffer_text(out, "</name>\n");
}

/* Writes the line from point `first` for as long as the tool stays as it is, and gives its end. */
static size_t write_placemark(const course *route, size_t first, buffer *out) {
    oarp_action action = route->points[first + 1].at.action;
    const char *state = action == OARP_COVER ? "on" : "off";
    buffer_format(out,
                  "<Placemark><name>Tool %s</name><styleUrl>#%s</styleUrl>"
                  "<LineString><tessellate>1</tessellate><coordinates>",
                  state, state);
    size_t next = first;
    do {
        print_number(out, next > first ? " " : "", route->points[next].place.lon, DEGREE_PLACES);
        print_number(out, ",", route->points[next].place.lat, DEGREE_PLACES);
    } while (++next < route->point_count && route->points[next].at.action == action);
    buffer_text(out, "</coordinates></LineString></Placemark>\n");
    return next - 1;
}

bool export_kml(const export_content *content, document *file, problem *fault) {
    (void)fault;
    buffer *out = &file->bytes;
    buffer_text(out, XML_DECLARATION "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document>");
    write_title(content, out);
    /* Yellow and white show on an aerial photograph. KML has alpha first, and red last. */
    buffer_text(out, "\n<Style id=\"on\"><LineStyle><color>ff00e6ff</color><width>3</width>"
                     "</LineStyle></Style>\n"
                     "<Style id=\"off\"><LineStyle><color>b0ffffff</color><width>1</width>"
                     "</LineStyle></Style>\n");
    for (const course *route = content->courses; route < content->courses + content->course_count;
         route++) {
        buffer_text(out, "<Folder>");
        write_route_name(content, route, out);
        for (size_t i = 0; i + 1 < route->point_count;) i = write_placemark(route, i, out);
        buffer_text(out, "</Folder>\n");
    }
    buffer_text(out, "</Document></kml>\n");
    return true;
}

/* A track, since a receiver would find its own way between the points of a GPX route. */
bool export_gpx(const export_content *content, document *file, problem *fault) {
    (void)fault;
    buffer *out = &file->bytes;
    buffer_text(out, XML_DECLARATION "<gpx xmlns=\"http://www.topografix.com/GPX/1/1\" "
                                     "version=\"1.1\" creator=\"oarp\"><metadata>");
    write_title(content, out);
    buffer_text(out, "</metadata>\n");
    for (const course *route = content->courses; route < content->courses + content->course_count;
         route++) {
        buffer_text(out, "<trk>");
        write_route_name(content, route, out);
        buffer_text(out, "<trkseg>\n");
        for (size_t i = 0; i < route->point_count; i++) {
            print_number(out, "<trkpt lat=\"", route->points[i].place.lat, DEGREE_PLACES);
            print_number(out, "\" lon=\"", route->points[i].place.lon, DEGREE_PLACES);
            buffer_text(out, "\"/>\n");
        }
        buffer_text(out, "</trkseg></trk>\n");
    }
    buffer_text(out, "</gpx>\n");
    return true;
}
