/* The YAML file of a ROS map: where the image lies, and what its greys mean. */
#ifndef OARP_API_MAP_RASTER_DESCRIPTION_H
#define OARP_API_MAP_RASTER_DESCRIPTION_H

#include "api/map/raster/canvas.h"

typedef enum { MODE_TRINARY, MODE_SCALE, MODE_RAW } grey_mode;

typedef struct {
    char image[MAP_NAME_SIZE]; /* with no folder */
    double resolution;         /* 0 if not given */
    bool has_origin;
    oarp_point origin;
    double yaw;
    grey_mode mode;
    bool negate;
    double free_threshold, occupied_threshold;
    int most_raw_free; /* the highest value that is free in raw mode */
} description;

/* What map_saver writes. */
description description_default(void);

bool description_read(reading *in, span yaml, description *read);

/* Makes a canvas mark the free pixels of a map, or the occupied ones of a keep-out mask. */
void mark_free_pixels(canvas *sheet, const description *rules, bool unknown_free, bool lossy);
void mark_occupied_pixels(canvas *sheet, const description *rules);

/* Or those whose value in an OccupancyGrid, from 0 to 100, has this bit. Unknown counts as 0. */
void mark_value_bit(canvas *sheet, const description *rules, int bit);

#endif
