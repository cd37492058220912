/* A mission in QGroundControl's two file formats, and the way back from its rows to the plan. */
#include <math.h>

#include "api/map/geometry.h"
#include "api/plan/exports/mission/fence.h"
#include "api/plan/exports/mission/items.h"
#include "api/plan/print.h"

/* From MAVLink's common message set. */
enum { MAV_AUTOPILOT_ARDUPILOTMEGA = 3, MAV_TYPE_QUADROTOR = 2, MAV_TYPE_GROUND_ROVER = 10 };

/* QGroundControl's name for heights above home. */
enum { ALTITUDE_MODE_RELATIVE = 1 };

typedef bool mission_printer(const export_content *content, const mission *rows, buffer *out,
                             problem *fault);

static bool export_mission(const export_content *content, mission_printer *print, document *file,
                           problem *fault) {
    mission rows;
    bool done = mission_make(content, &rows, fault) && print(content, &rows, &file->bytes, fault);
    file->part_count = rows.part_count;
    file->item_count = rows.item_count;
    buffer_free(&rows.storage);
    return done;
}

static void write_place(buffer *out, const char *before, const char *separator, lonlat place) {
    print_number(out, before, place.lat, DEGREE_PLACES);
    print_number(out, separator, place.lon, DEGREE_PLACES);
}

static void write_values(const mission_item *item, const char *separator, const char *any_yaw,
                         buffer *out) {
    for (size_t i = 0; i < 4; i++) {
        if (isnan(item->parameters[i]))
            buffer_text(out, any_yaw);
        else
            print_number(out, "", item->parameters[i], METRE_PLACES);
        buffer_text(out, separator);
    }
    write_place(out, "", separator, item->place);
    print_number(out, separator, item->altitude, METRE_PLACES);
}

static void write_polygon(oarp_ring ring, projection *earth, buffer *out) {
    buffer_format(out, "\n{\"version\":1,\"inclusion\":%s", ring.hole ? "false" : "true");
    for (size_t i = 0; i < ring.point_count; i++) {
        lonlat place = {0};
        if (!projection_to_lonlat(earth, ring.points[i], &place)) out->failed = true;
        write_place(out, i ? "],[" : ",\"polygon\":[[", ",", place);
    }
    buffer_text(out, "]]}");
}

static bool write_fence(const export_content *content, buffer *out, problem *fault) {
    oarp_shape fence = {0};
    if (!content->options->no_fence && !fence_make(content, &fence, fault)) return false;
    buffer_text(out, "\"geoFence\":{\"version\":2,\"circles\":[],\"polygons\":[");
    for (size_t i = 0; i < fence.ring_count; i++) {
        if (i > 0) buffer_text(out, ",");
        write_polygon(fence.rings[i], content->earth, out);
    }
    buffer_text(out, "]},");
    shape_free(&fence);
    return true;
}

static void write_settings(const export_content *content, const mission *rows, buffer *out) {
    double speed = content->courses->legs[0].max_speed;
    print_count(out, ",\"firmwareType\":", MAV_AUTOPILOT_ARDUPILOTMEGA);
    print_count(out, ",\"vehicleType\":",
                content->options->altitude > 0 ? MAV_TYPE_QUADROTOR : MAV_TYPE_GROUND_ROVER);
    print_count(out, ",\"globalPlanAltitudeMode\":", ALTITUDE_MODE_RELATIVE);
    print_number(out, ",\"cruiseSpeed\":", speed, METRE_PLACES);
    print_number(out, ",\"hoverSpeed\":", speed, METRE_PLACES);
    write_place(out, ",\"plannedHomePosition\":[", ",", rows->items[0].place);
    buffer_text(out, ",0]");
}

static bool print_plan(const export_content *content, const mission *rows, buffer *out,
                       problem *fault) {
    buffer_text(out, "{\"fileType\":\"Plan\",\"version\":1,\"groundStation\":\"oarp\",");
    if (!write_fence(content, out, fault)) return false;
    buffer_text(out, "\"rallyPoints\":{\"version\":2,\"points\":[]},\"mission\":{\"version\":2");
    write_settings(content, rows, out);
    for (size_t i = 1; i < rows->item_count; i++) {
        buffer_text(out, i == 1 ? ",\"items\":[\n" : ",\n");
        print_count(out, "{\"type\":\"SimpleItem\",\"doJumpId\":", i);
        print_count(out, ",\"command\":", rows->items[i].command);
        print_count(out, ",\"frame\":", rows->items[i].frame);
        buffer_text(out, ",\"autoContinue\":true,\"params\":[");
        write_values(&rows->items[i], ",", "null", out);
        buffer_text(out, "]}");
    }
    buffer_text(out, "\n]}}\n");
    return true;
}

static bool print_list(const export_content *content, const mission *rows, buffer *out,
                       problem *fault) {
    (void)content;
    (void)fault;
    buffer_text(out, "QGC WPL 110\n");
    for (size_t i = 0; i < rows->item_count; i++) {
        print_count(out, "", i);
        print_count(out, "\t", i == 0);
        print_count(out, "\t", rows->items[i].frame);
        print_count(out, "\t", rows->items[i].command);
        buffer_text(out, "\t");
        write_values(&rows->items[i], "\t", "NaN", out); /* to PX4, a yaw of 0 is north */
        buffer_text(out, "\t1\n");
    }
    return true;
}

static bool print_index(const export_content *content, const mission *rows, buffer *out,
                        problem *fault) {
    (void)content;
    (void)fault;
    buffer_text(out, "item,command,waypoint\n");
    for (size_t i = 0; i < rows->item_count; i++)
        buffer_format(out, "%zu,%d,%zu\n", i, (int)rows->items[i].command, rows->items[i].waypoint);
    return true;
}

bool export_qgc_plan(const export_content *content, document *file, problem *fault) {
    return export_mission(content, print_plan, file, fault);
}

bool export_qgc_wpl(const export_content *content, document *file, problem *fault) {
    return export_mission(content, print_list, file, fault);
}

bool export_mission_index(const export_content *content, document *file, problem *fault) {
    return export_mission(content, print_index, file, fault);
}
