/* A route as the rows of a MAVLink mission. */
#ifndef OARP_API_PLAN_EXPORTS_MISSION_ITEMS_H
#define OARP_API_PLAN_EXPORTS_MISSION_ITEMS_H

#include "api/plan/exports/writers.h"

/* From MAVLink's common and ardupilotmega message sets. */
typedef enum {
    MAV_CMD_NAV_WAYPOINT = 16,
    MAV_CMD_NAV_LAND = 21,
    MAV_CMD_NAV_TAKEOFF = 22,
    MAV_CMD_NAV_DELAY = 93,
    MAV_CMD_DO_CHANGE_SPEED = 178,
    MAV_CMD_DO_SET_RELAY = 181,
    MAV_CMD_DO_SET_REVERSE = 194,
    MAV_CMD_DO_SET_CAM_TRIGG_DIST = 206,
    MAV_CMD_DO_SPRAYER = 216
} mission_command;

typedef enum {
    MAV_FRAME_GLOBAL = 0,
    MAV_FRAME_MISSION = 2, /* of a command with no place */
    MAV_FRAME_GLOBAL_RELATIVE_ALT = 3
} mission_frame;

typedef struct {
    mission_command command;
    mission_frame frame;
    double parameters[4]; /* NAN leaves a yaw to the vehicle */
    lonlat place;
    double altitude;
    size_t waypoint; /* the plan's, last reached once the item is done */
} mission_item;

typedef struct {
    buffer storage; /* release it, after a failure too */
    const mission_item *items;
    size_t item_count; /* item 0 is home */
    size_t part_count;
} mission;

/* The part that the options ask for. */
bool mission_make(const export_content *content, mission *made, problem *fault);

#endif
