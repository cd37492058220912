/* The readers of maps that are made of pixels. Each fills in the reading's result. */
#ifndef OARP_API_MAP_RASTER_RASTER_H
#define OARP_API_MAP_RASTER_RASTER_H

#include "api/map/files.h"
#include "api/map/raster/description.h"

/* A YAML file and its image, and any keep-out masks and speed masks. */
bool ros_map_read(reading *in, const file_list *files);

bool bare_image_read(reading *in, span bytes);

bool is_occupancy_grid(span json);
bool occupancy_grid_read(reading *in, span json);

bool is_valetudo_map(span json);
bool valetudo_read(reading *in, span json);

/* The steps that they share, in order. */

/* Lets the upload's options override the file, and checks resolution and origin. */
bool raster_settle_pose(reading *in, description *rules);
bool raster_check_pose(reading *in, const description *rules);

/* Makes the canvas's bits the result's floor, which then owns them. */
void raster_adopt(reading *in, const canvas *sheet, const description *rules);
bool raster_from_image(reading *in, span bytes, const description *rules);

/* Finds the specks, and frees them if that was asked for. Call it before any mask is applied, as a
 * mask's small spots are deliberate. */
bool raster_despeckle(reading *in);

/* Blocks each row from the first to the last pixel that the polygon overlaps. Its corners are in
 * pixels. Says if any was free. */
bool raster_block_hull(oarp_raster *raster, const oarp_point *corners, size_t count);

/* Blocks every pixel of the floor that a set pixel of the mask overlaps. Says if there was one. */
bool raster_apply_mask(oarp_raster *floor, const canvas *mask, const description *pose);

/* Adds a limit to the result for each of the mask's values that lies on its floor. */
bool speed_mask_read(reading *in, span image, const description *rules);

/* The polygons round its set pixels. Fails if out of memory. */
bool raster_to_shape(const oarp_raster *raster, oarp_shape *shape);

/* Measures the floor and gives it its frame. */
bool raster_finish(reading *in);

#endif
