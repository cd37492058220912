/* The floor as one request's robots meet it: where they may drive, and what there is to sweep.
 *
 * Rasters and polygons differ only while a model is built. All its geometry is in the floor's own
 * axes, which keeps numbers small on projected maps. */
#ifndef OARP_CORE_MODEL_H
#define OARP_CORE_MODEL_H

#include "core/floor/headland.h"
#include "core/floor/walls.h"
#include "core/machine/traits.h"
#include "core/request/request.h"

/* One of the outlines that the tool works within: the request's area, a zone, or the map's own
 * for a robot that may drive outside it. */
typedef struct {
    region pixels;
    wall_index edges;
} work_boundary;

enum { MOST_WORK_BOUNDARIES = 4 }; /* those three, and a work area of the map */

typedef struct floor_model {
    machine robot;
    machine_traits traits;
    solid_list solids;
    machine_body tool_outline;
    /* Of a round robot as wide as the real one, which the tests in this file use. Those in fit.h
     * use the real body. */
    double clearance;
    double standoff; /* how much further a pass keeps from a wall, so the tail can swing out */
    double spacing;  /* between neighbouring passes */
    axes frame;      /* the floor's axes in the map */
    bool is_raster;
    bool on_paper; /* with no start given, the largest floor was the paper round a drawing */

    segment_list wall_edges; /* the map's, then the keep-outs' */
    size_t map_edge_count;
    wall_index walls;
    wall_index contacts;    /* fewer, and as good for a test of the clearance on free floor */
    oarp_shape stations;    /* in the map's axes; their edges are the last of the walls */
    double longest_station; /* from corner to corner */
    const struct floor_model *without_stations; /* for docking legs; NULL if there are none */

    bool has_area, has_tool_off;
    bool drives_outside;     /* the map's outlines, which are then an area and no walls */
    segment_list area_sides; /* of all the boundaries */
    work_boundary boundaries[MOST_WORK_BOUNDARIES];
    size_t boundary_count;
    wall_index tool_off_edges;

    region free;
    region drivable; /* where a robot's centre can get to, with a pixel to spare */
    oarp_shape drivable_rim;
    region middle; /* the part of that where a leg does not look as if it follows a wall */
    region area, tool_off;
    region target; /* the reachable floor that is to be swept */
    region open;   /* the part of the target beyond one pass along the walls */
    region
        cramped; /* the part of the target where the tool cannot work without touching `tool_off` */
    region unreachable; /* leaves out `far_polygons` */
    oarp_shape
        far_polygons; /* in the map's axes: its polygons that no robot is in, if near `area` */
    oarp_shape target_outline; /* simplified */
    const inner_floor *inner;  /* NULL, unless paths must keep to the headland */
} floor_model;

/* A leg that was printed, and is read again to resume, is still clear. */
static inline bool floor_clear(const floor_model *floor, point from, point to) {
    return walls_clear(&floor->contacts, (segment){from, to}, floor->clearance - WAYPOINT_STEP) &&
           (!floor->inner || inner_allows_line(floor->inner, from, to));
}

/* The radius with which to place a leg against a wall, so that floor_clear agrees. */
static inline double floor_radius(const floor_model *floor) {
    return floor->clearance + floor->standoff - TOUCHING / 2;
}

static inline bool floor_by_wall(const floor_model *floor, point at) {
    return !walls_clear(&floor->contacts, (segment){at, at}, floor->clearance + floor->spacing / 4);
}

/* Whether a leg stays on free floor, or in a station. It may start on a wall. */
bool floor_sees(const floor_model *floor, point from, point to);

/* Replaces `parts` with those of the line, in metres from its start, where the robot fits. */
void floor_drivable_parts(const floor_model *floor, segment line, interval_list *parts);

/* Replaces `parts` with those of the leg where the tool may be on. */
void floor_workable_parts(const floor_model *floor, segment leg, interval_list *parts);

/* The field of a robot's start, dock or end: "start", or in a fleet "fleet[2].start". */
typedef struct {
    char text[48];
} stop_name;
stop_name name_of_stop(const plan_request *request, const fleet_robot *robot, const char *field);

/* Fails with `status`, saying why the stop is no place for the robot. */
_Noreturn void floor_refuse(arena *memory, const floor_model *floor, oarp_status status,
                            stop_name name, point at);

#endif
