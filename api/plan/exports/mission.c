/* MAVLink missions, in QGroundControl's two file formats. Home is the route's start. */
#include "api/plan/exports/writers.h"
#include "api/plan/print.h"

/* From MAVLink's common message set. */
enum {
    MAV_CMD_NAV_WAYPOINT = 16,
    MAV_FRAME_GLOBAL = 0,
    MAV_FRAME_GLOBAL_RELATIVE_ALT = 3,
    MAV_AUTOPILOT_ARDUPILOTMEGA = 3,
    MAV_TYPE_QUADROTOR = 2,
    MAV_TYPE_GROUND_ROVER = 10
};

/* QGroundControl's name for heights above home. */
enum { ALTITUDE_MODE_RELATIVE = 1 };

static void write_position(buffer *out, const char *separator, lonlat place, double altitude) {
    print_number(out, "", place.lat, DEGREE_PLACES);
    print_number(out, separator, place.lon, DEGREE_PLACES);
    print_number(out, separator, altitude, METRE_PLACES);
}

static void write_item(size_t index, lonlat place, double altitude, buffer *out) {
    buffer_text(out, index ? ",\n" : "\n");
    print_count(out, "{\"type\":\"SimpleItem\",\"doJumpId\":", index + 1);
    print_count(out, ",\"command\":", MAV_CMD_NAV_WAYPOINT);
    print_count(out, ",\"frame\":", MAV_FRAME_GLOBAL_RELATIVE_ALT);
    buffer_text(out, ",\"autoContinue\":true,\"params\":[0,0,0,null,");
    write_position(out, ",", place, altitude);
    buffer_text(out, "]}");
}

bool export_qgc_plan(const export_content *content, buffer *out, problem *fault) {
    (void)fault;
    const track *route = content->tracks;
    double altitude = content->options->altitude;
    buffer_text(out, "{\"fileType\":\"Plan\",\"version\":1,\"groundStation\":\"oarp\","
                     "\"geoFence\":{\"version\":2,\"circles\":[],\"polygons\":[]},"
                     "\"rallyPoints\":{\"version\":2,\"points\":[]},\"mission\":{\"version\":2");
    print_count(out, ",\"firmwareType\":", MAV_AUTOPILOT_ARDUPILOTMEGA);
    print_count(out,
                ",\"vehicleType\":", altitude > 0 ? MAV_TYPE_QUADROTOR : MAV_TYPE_GROUND_ROVER);
    print_count(out, ",\"globalPlanAltitudeMode\":", ALTITUDE_MODE_RELATIVE);
    print_number(out, ",\"cruiseSpeed\":", route->max_speed, METRE_PLACES);
    print_number(out, ",\"hoverSpeed\":", route->max_speed, METRE_PLACES);
    buffer_text(out, ",\"plannedHomePosition\":[");
    write_position(out, ",", route->points[0].place, 0);
    buffer_text(out, "],\"items\":[");
    for (size_t i = 0; i < route->point_count; i++)
        write_item(i, route->points[i].place, altitude, out);
    buffer_text(out, "\n]}}\n");
    return true;
}

static void write_row(size_t index, lonlat place, double altitude, buffer *out) {
    bool home = index == 0;
    print_count(out, "", index);
    print_count(out, "\t", home);
    print_count(out, "\t", home ? MAV_FRAME_GLOBAL : MAV_FRAME_GLOBAL_RELATIVE_ALT);
    print_count(out, "\t", MAV_CMD_NAV_WAYPOINT);
    buffer_text(out, "\t0\t0\t0\t0\t");
    write_position(out, "\t", place, altitude);
    buffer_text(out, "\t1\n");
}

bool export_qgc_wpl(const export_content *content, buffer *out, problem *fault) {
    (void)fault;
    const track *route = content->tracks;
    buffer_text(out, "QGC WPL 110\n");
    write_row(0, route->points[0].place, 0, out);
    for (size_t i = 0; i < route->point_count; i++)
        write_row(i + 1, route->points[i].place, content->options->altitude, out);
    return true;
}
