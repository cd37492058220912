/* What all map readers share: the limits, and the way to refuse or to warn. */
#ifndef OARP_API_MAP_READING_H
#define OARP_API_MAP_READING_H

#include <math.h>

#include "api/map/map.h"

/* docs/maps.md states these. */
enum {
    MAX_FILES = 1000,
    MAX_UNPACKED_BYTES = 512 << 20,
    MAX_YAML_BYTES = 64 << 10,
    MAX_IMAGE_SIDE = 100000,
    MAX_IMAGE_PIXELS = 900000000,
    MAX_SPEED_MASK_PIXELS = 100000000,
    MAX_SPEED_MASK_CORNERS = 100000,
    MAX_SPEED_MASK_RUNS = 4000000, /* a plain mask has about one for 64 pixels */
    MAX_VERTICES = 1000000,
    MAX_RINGS = 100000,
    MAX_CROSSINGS = 20000,
    MAX_MAP_JSON_VALUES = 5000000,
    MAX_FENCES = 1000,
    MAX_PATH_POINTS = 20000,
    MAX_ROOMS = 1000,
    MAX_LISTED = 200, /* labels, levels or fields in an answer */
    MAX_DESPECKLE = 100,
    MAX_SPEED_SCALE = 1000,
    MAX_NESTING = 64,
    MAX_COORDINATE = 100000000,
    MAX_DATUM_DISTANCE = 250000 /* metres; further out, lengths would be 0.1% too long */
};

#define MIN_RESOLUTION 1e-4
#define MAX_RESOLUTION 1e3

/* Metres that an obstacle at a point blocks: enough for a pole, or the trunk of most trees. */
#define POST_WIDTH 0.5

typedef struct {
    const map_options *options;
    map *result;
    problem *fault;
    const char *subject; /* opens each message: the name of the file at hand */
    bool warning_lost;   /* for want of memory */
} reading;

/* 422 bad_map and 422 too_large. Both return false. A `limit` on a size is in bytes; NAN is for
 * none that a user could count. */
bool refuse(reading *in, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool refuse_size(reading *in, double limit, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Past MAX_VERTICES, and past MAX_NESTING. */
bool refuse_vertices(reading *in);
bool refuse_nesting(reading *in);

/* Returns the warning, or NULL: only the first of each code is kept. */
json_t *warn_of(reading *in, const char *code, oarp_facts facts, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

void set_format(reading *in, const char *format);

/* Takes over `value`, and adds it to the map's JSON. */
void add_finding(reading *in, const char *name, json_t *value);

/* Adds the options that were given, as text that an upload takes again. */
void record_options(reading *in);

#endif
