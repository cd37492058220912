/* A map: the floor that was understood from a user's files. */
#ifndef OARP_API_MAP_MAP_H
#define OARP_API_MAP_MAP_H

#include "api/buffer.h"
#include "api/map/frame.h"
#include "core/request/map_stripes.h"

/* One uploaded file. A raw body has no name: NULL or "". */
typedef struct {
    const char *name;
    span bytes;
} map_part;

enum { MAP_NAME_SIZE = 256, MAP_LABELS_SIZE = 2048 };

/* Starts as {0}. */
typedef struct {
    char name[MAP_NAME_SIZE];
    char crs[16]; /* "", "local" or "EPSG:n" */
    bool has_datum, has_origin;
    lonlat datum;
    double resolution; /* 0 if not given */
    oarp_point origin;
    double yaw;
    bool unknown_free;
    char level[MAP_NAME_SIZE], field[MAP_NAME_SIZE];         /* empty for all */
    char obstacles[MAP_LABELS_SIZE], floor[MAP_LABELS_SIZE]; /* labels, with commas between */
    double despeckle;                                        /* square metres */
    bool has_speed_scale, speed_is_absolute; /* of a speed mask; else it is in percent */
    double speed_base, speed_multiplier;
    bool name_encoding_assumed;
    /* Asked before a zip is unpacked, unless it is NULL. The bytes are held until map_read returns.
     */
    bool (*claim_memory)(void *context, size_t bytes, problem *fault);
    void *context;
} map_options;

bool map_option_exists(const char *name);
const char *map_option_nearest(const char *name);

/* Sets an option from a query, a form or a flag. A bad name or value gives 422 bad_field. */
bool map_option_set(map_options *options, const char *name, span value, problem *fault);

typedef struct {
    bool present, has_yaw;
    oarp_point point;
    double yaw;
    double length, width; /* of its station, or 0 */
} map_dock;

/* A work area or a room as the file has it. Rooms may overlap. */
typedef struct {
    char name[MAP_NAME_SIZE]; /* may be empty */
    oarp_shape area;
} map_room;

typedef struct {
    oarp_shape area;
    double limit; /* metres a second, or percent of a robot's max_speed */
    bool in_percent;
} map_speed_limit;

/* Only corridors_add changes one after it is made. */
typedef struct {
    char name[MAP_NAME_SIZE];
    char format[24];
    oarp_floor floor;      /* all that may be driven on */
    oarp_shape drive_only; /* the part of the floor that is not work area */
    oarp_shape obstacles;  /* what labels and walls took out of polygons; they may reach outside */
    oarp_shape specks;     /* a box round each, only to show them: the boxes may overlap */
    oarp_shape paths;      /* each ring is an open line; the floor has a thin strip along it */
    oarp_shape barred;     /* where no path may be widened to, besides the obstacles */
    map_room *rooms;       /* none if they are to be found from the floor */
    size_t room_count;
    map_stripes *stripes; /* of every work area, or of none */
    size_t stripes_count;
    map_speed_limit *speed_limits;
    size_t speed_limit_count;
    map_dock dock;
    map_frame frame;
    double free_area; /* of the work area */
    double bounds[4]; /* of the floor, in geometry coordinates: west, south, east, north */
    json_t *warnings;
    json_t *findings; /* any of "labels", "levels", "fields", "specks" and "options" */
} map;

/* Returns NULL with 422 bad_map, bad_field or too_large. */
map *map_read(const map_part *parts, size_t part_count, const map_options *options, problem *fault);

/* {"name", "format", "free_area", "bounds", "frame", "warnings"}, and "dock": {"x", "y"} if the
 * file has one, with "yaw", "length" and "width" if known; any "speed_limits"; then the findings.
 * The store adds the "id". */
json_t *map_json(const map *self);

/* Appends the bytes that the database keeps. Equal maps give equal bytes. Every later release
 * decodes them. */
bool map_encode(const map *self, buffer *out);
map *map_decode(span bytes, problem *fault);

void map_free(map *self);

#endif
