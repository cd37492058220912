/* The options of an upload, from their text. */
#include <math.h>
#include <string.h>

#include "api/map/crs.h"
#include "api/map/reading.h"
#include "api/spelling.h"
#include "api/text.h"

/* How many numbers the list holds; 0 if it is not a list of at most `capacity` numbers. */
static size_t read_numbers(span text, double *numbers, size_t capacity) {
    for (size_t count = 0; count < capacity && text_take_number(&text, &numbers[count]);) {
        count++;
        text = text_trim(text);
        if (text.size == 0) return count;
        if (text.data[0] != ',') break;
        text = text_trim(text_from(text, 1));
    }
    return 0;
}

static bool set_text(char *out, size_t capacity, span value) {
    char text[MAP_LABELS_SIZE + 4]; /* room for the character that is one too many */
    text_copy(text, sizeof text, value);
    if (strlen(text) >= capacity || memchr(value.data, '\0', value.size)) return false;
    text_copy(out, capacity, text_span(text));
    return true;
}

static bool set_name(map_options *options, span value) {
    options->name_encoding_assumed = !text_is_utf8(value);
    return set_text(options->name, sizeof options->name, value);
}

static bool set_level(map_options *options, span value) {
    return set_text(options->level, sizeof options->level, value);
}

static bool set_field(map_options *options, span value) {
    return set_text(options->field, sizeof options->field, value);
}

/* Given twice, a list grows: to drop the first would make floor of an obstacle. */
static bool add_labels(char *list, span value) {
    size_t used = strlen(list);
    if (!set_text(list + used + (used > 0), MAP_LABELS_SIZE - used - (used > 0), value))
        return false;
    if (used > 0) list[used] = ',';
    return true;
}

static bool set_obstacles(map_options *options, span value) {
    return add_labels(options->obstacles, value);
}

static bool set_floor(map_options *options, span value) {
    return add_labels(options->floor, value);
}

static bool set_despeckle(map_options *options, span value) {
    double area = 0;
    if (!text_number(value, &area) || area < 0 || area > MAX_DESPECKLE) return false;
    options->despeckle = area;
    return true;
}

static bool set_crs(map_options *options, span value) { return crs_from_name(value, options->crs); }

static bool set_datum(map_options *options, span value) {
    double numbers[2];
    if (read_numbers(value, numbers, 2) != 2) return false;
    if (fabs(numbers[0]) > 180 || fabs(numbers[1]) > 90) return false;
    options->has_datum = true;
    options->datum = lonlat_rounded((lonlat){numbers[0], numbers[1]});
    return true;
}

static bool set_resolution(map_options *options, span value) {
    double number = 0;
    if (!text_number(value, &number) || number < MIN_RESOLUTION || number > MAX_RESOLUTION)
        return false;
    options->resolution = number;
    return true;
}

static bool set_origin(map_options *options, span value) {
    double numbers[3] = {0};
    if (read_numbers(value, numbers, 3) < 2) return false;
    options->has_origin = true;
    options->origin = (oarp_point){numbers[0], numbers[1]};
    options->yaw = numbers[2];
    return true;
}

static bool set_unknown(map_options *options, span value) {
    options->unknown_free = text_is(value, "free");
    return options->unknown_free || text_is(value, "blocked");
}

static bool set_speed_scale(map_options *options, span value) {
    span type = {value.data, text_find(value, ",")};
    double numbers[2];
    if (read_numbers(text_trim(text_from(value, type.size + 1)), numbers, 2) != 2 ||
        fmax(fabs(numbers[0]), fabs(numbers[1])) > MAX_SPEED_SCALE)
        return false;
    options->has_speed_scale = true;
    options->speed_base = numbers[0];
    options->speed_multiplier = numbers[1];
    options->speed_is_absolute = text_is(text_trim(type), "absolute");
    return options->speed_is_absolute || text_is(text_trim(type), "percent");
}

typedef struct {
    const char *name;
    bool (*set)(map_options *options, span value);
    const char *expected;
} option;

static const option known_options[] = {
    {"name", set_name, "text of at most 255 bytes"},
    {"crs", set_crs, "local, or a code such as EPSG:32633"},
    {"datum", set_datum, "LON,LAT in degrees, such as 13.4,52.5"},
    {"resolution", set_resolution, "the metres that a pixel spans, from 0.0001 to 1000"},
    {"origin", set_origin, "X,Y,YAW in metres and radians, such as -10,-10,0"},
    {"unknown", set_unknown, "blocked or free"},
    {"level", set_level, "text of at most 255 bytes"},
    {"field", set_field, "text of at most 255 bytes"},
    {"obstacles", set_obstacles, "labels with commas between, of at most 2047 bytes in all"},
    {"floor", set_floor, "labels with commas between, of at most 2047 bytes in all"},
    {"despeckle", set_despeckle, "the square metres of the largest speck, from 0 to 100"},
    {"speed_scale", set_speed_scale,
     "percent or absolute, then BASE,MULTIPLIER, each from -1000 to 1000, such as percent,100,-1"},
};

enum { OPTION_COUNT = sizeof known_options / sizeof *known_options };

static const option *find_option(const char *name) {
    for (size_t i = 0; i < OPTION_COUNT; i++)
        if (strcmp(known_options[i].name, name) == 0) return &known_options[i];
    return NULL;
}

bool map_option_exists(const char *name) { return find_option(name) != NULL; }

const char *map_option_nearest(const char *name) {
    const char *names[OPTION_COUNT + 1] = {0};
    for (size_t i = 0; i < OPTION_COUNT; i++) names[i] = known_options[i].name;
    return spelling_nearest(name, names);
}

bool map_option_set(map_options *options, const char *name, span value, problem *fault) {
    const option *found = find_option(name);
    if (!found)
        return problem_field(fault, name, "is not a map option. The nearest is %s.",
                             map_option_nearest(name));
    value = text_trim(value);
    /* A form sends its blank fields too. */
    if (value.size == 0 || found->set(options, value)) return true;
    return problem_field(fault, name, "is \"%.*s\"; it must be %s.", text_quoted(value), value.data,
                         found->expected);
}

static void record(reading *in, json_t *given, const char *name, json_t *text) {
    if (json_object_set_new(given, name, text) != 0) in->warning_lost = true;
}

void record_options(reading *in) {
    const map_options *options = in->options;
    json_t *given = json_object();
    if (options->crs[0]) record(in, given, "crs", json_string(options->crs));
    if (options->has_datum)
        record(in, given, "datum",
               json_sprintf("%.15g,%.15g", options->datum.lon, options->datum.lat));
    if (options->resolution > 0)
        record(in, given, "resolution", json_sprintf("%.15g", options->resolution));
    if (options->has_origin)
        record(
            in, given, "origin",
            json_sprintf("%.15g,%.15g,%.15g", options->origin.x, options->origin.y, options->yaw));
    if (options->unknown_free) record(in, given, "unknown", json_string("free"));
    if (options->level[0]) record(in, given, "level", json_string(options->level));
    if (options->field[0]) record(in, given, "field", json_string(options->field));
    if (options->obstacles[0]) record(in, given, "obstacles", json_string(options->obstacles));
    if (options->floor[0]) record(in, given, "floor", json_string(options->floor));
    if (options->despeckle > 0)
        record(in, given, "despeckle", json_sprintf("%.15g", options->despeckle));
    if (options->has_speed_scale)
        record(in, given, "speed_scale",
               json_sprintf("%s,%.15g,%.15g", options->speed_is_absolute ? "absolute" : "percent",
                            options->speed_base, options->speed_multiplier));
    if (json_object_size(given) > 0)
        add_finding(in, "options", given);
    else
        json_decref(given);
}
