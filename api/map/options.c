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

static bool set_name(map_options *options, span value) {
    char name[MAP_NAME_SIZE + 4]; /* room for the character that is one too many */
    text_copy(name, sizeof name, value);
    if (strlen(name) >= MAP_NAME_SIZE || memchr(value.data, '\0', value.size)) return false;
    text_copy(options->name, sizeof options->name, text_span(name));
    options->name_encoding_assumed = !text_is_utf8(value);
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
