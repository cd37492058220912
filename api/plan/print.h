/* Prints straight to a buffer. A plan can have a million numbers: too many for printf or a tree. */
#ifndef OARP_API_PLAN_PRINT_H
#define OARP_API_PLAN_PRINT_H

#include <jansson.h>

#include "api/buffer.h"
#include "api/map/frame.h"

/* Decimal places. Metres and degrees of longitude both come to about 0.1 mm. */
enum { METRE_PLACES = 4, SECOND_PLACES = 3, RATIO_PLACES = 6, DEGREE_PLACES = 9 };

/* Each prints `before`, then its value. */

/* Rounded to at most DEGREE_PLACES, with no exponent and no trailing zeros. */
void print_number(buffer *out, const char *before, double value, int places);

/* The same, with a decimal point: ROS 2's Python messages refuse an integer where a float belongs.
 */
void print_float(buffer *out, const char *before, double value, int places);

void print_count(buffer *out, const char *before, size_t count);

/* Within [-pi, pi] even when rounded to RATIO_PLACES. */
double printable_yaw(double yaw);
void print_yaw(buffer *out, const char *before, double yaw);

/* For people: "1 h 5 min". */
void print_duration(buffer *out, const char *before, double seconds);

/* As a percentage. It is rounded down, so that 100% means all. */
void print_share(buffer *out, const char *before, double share);

/* As a JSON string. */
void print_string(buffer *out, const char *before, const char *text);

/* Takes over `value`. NULL marks the buffer as failed. */
void print_json(buffer *out, const char *before, json_t *value);

/* As a GeoJSON MultiPolygon, in the coordinates of the frame's geometry. */
void print_shape(buffer *out, const char *before, oarp_shape shape, const map_frame *frame);

/* As XML character data. */
void print_markup(buffer *out, const char *before, const char *text);

#endif
