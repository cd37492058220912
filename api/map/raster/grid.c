/* nav_msgs/OccupancyGrid as JSON. jansson would take 40 bytes for each cell, so the cells are cut
 * out of the text and read here, and it parses only the rest. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/json.h"
#include "api/map/raster/raster.h"
#include "api/text.h"

enum { MAX_HEADER_VALUES = 10000, UNKNOWN_CELL = 255, OCCUPIED_CELL = 100 };

/* Graded grids never quite reach 0. This is map_saver's free_thresh of 0.196, in per cent. */
enum { MOST_FREE_CELL = 19 };

#define LEVEL_TOLERANCE 1e-3 /* of a quaternion's x and y */

bool is_occupancy_grid(span json) {
    return text_contains(json, "\"info\"") && text_contains(json, "\"resolution\"") &&
           !text_contains(json, "\"coordinates\"");
}

/* What stands between the brackets of "data": [...]. */
static bool find_cells(span json, span *cells) {
    static const char key[] = "\"data\"";
    for (size_t at = 0; at < json.size; at++) {
        if (json.data[at] != '"' || !text_starts(text_from(json, at), key)) continue;
        span rest = text_trim(text_from(json, at + strlen(key)));
        if (!text_starts(rest, ":")) continue;
        rest = text_trim(text_from(rest, 1));
        if (!text_starts(rest, "[")) continue;
        const char *end = memchr(rest.data, ']', rest.size);
        if (end) *cells = (span){rest.data + 1, (size_t)(end - rest.data) - 1};
        return end != NULL;
    }
    return false;
}

static json_t *parse_header(reading *in, span json, span cells) {
    buffer text = {0};
    size_t start = (size_t)(cells.data - json.data);
    span tail = text_from(json, start + cells.size);
    buffer_append(&text, json.data, start);
    buffer_append(&text, tail.data, tail.size);
    json_t *header = NULL;
    if (text.failed)
        problem_no_memory(in->fault);
    else
        header = json_parse(buffer_span(&text), in->subject, MAX_HEADER_VALUES, in->fault);
    buffer_free(&text);
    return header;
}

static bool is_count(double value) { return value >= 0 && value < 1e15 && value == floor(value); }

static bool read_info(reading *in, json_t *header, description *rules, canvas *sheet) {
    json_t *message = json_object_get(header, "msg");
    double columns = 0;
    double rows = 0;
    double q[4] = {0, 0, 0, 1};
    json_error_t error;
    if (json_unpack_ex(message ? message : header, &error, 0,
                       "{s:{s:F, s:F, s:F, s:{s:{s:F, s:F}, s?{s?F, s?F, s?F, s?F}}}, s:[!]}",
                       "info", "resolution", &rules->resolution, "width", &columns, "height", &rows,
                       "origin", "position", "x", &rules->origin.x, "y", &rules->origin.y,
                       "orientation", "x", &q[0], "y", &q[1], "z", &q[2], "w", &q[3], "data") != 0)
        return refuse(in,
                      "is not a whole OccupancyGrid (%s). It needs data, and info with "
                      "resolution, width, height and origin.",
                      error.text);
    if (!is_count(columns) || !is_count(rows))
        return refuse(in, "is %g x %g cells; both must be whole numbers.", columns, rows);
    if (hypot(q[0], q[1]) > LEVEL_TOLERANCE)
        return refuse(in, "is tilted: the x and y of its origin's orientation must be 0.");
    rules->yaw = q[2] == 0 ? 0 : 2 * atan2(q[2], q[3]);
    return raster_settle_pose(in, rules) && canvas_open(in, sheet, (size_t)columns, (size_t)rows);
}

/* Takes a cell and the comma after it. Unsigned bytes have 255 for -1. */
static bool take_cell(span *cells, uint8_t *cell) {
    const char *at = cells->data;
    const char *end = at + cells->size;
    while (at < end && text_is_space(*at)) at++;
    bool negative = at < end && *at == '-';
    const char *digits = at += negative;
    int value = 0;
    while (at < end && text_is_digit(*at) && value <= UNKNOWN_CELL)
        value = value * 10 + *at++ - '0';
    if (at == digits) return false;
    if (end - at >= 2 && at[0] == '.' && at[1] == '0') at += 2;
    while (at < end && text_is_space(*at)) at++;
    if (at < end && *at++ != ',') return false;
    if (negative ? value != 1 : value > OCCUPIED_CELL && value != UNKNOWN_CELL) return false;
    *cell = negative ? UNKNOWN_CELL : (uint8_t)value;
    *cells = (span){at, (size_t)(end - at)};
    return true;
}

static bool draw_cells(reading *in, span cells, canvas *sheet, uint8_t *values) {
    for (size_t row = 0; row < sheet->rows; row++) {
        for (size_t column = 0; column < sheet->columns; column++) {
            if (take_cell(&cells, &values[column])) continue;
            size_t index = row * sheet->columns + column;
            cells = text_trim(cells);
            if (cells.size == 0)
                return refuse(in,
                              "has %zu cells in data, but is %zu x %zu. Send the whole message.",
                              index, sheet->columns, sheet->rows);
            return refuse(in, "has \"%.*s\" at data[%zu]; a cell is a whole number from -1 to 100.",
                          text_quoted(cells), cells.data, index);
        }
        canvas_draw(sheet, (scanline){values, 1, sheet->rows - 1 - row, 0, 1});
    }
    return text_trim(cells).size == 0 ||
           refuse(in, "has more cells in data than its %zu x %zu. Check width and height.",
                  sheet->columns, sheet->rows);
}

bool occupancy_grid_read(reading *in, span json) {
    set_format(in, "occupancy_grid");
    span cells;
    if (!find_cells(json, &cells))
        return refuse(in, "looks like an OccupancyGrid, but has no whole list of numbers as data.");
    description rules = {.mode = MODE_RAW, .has_origin = true, .most_raw_free = MOST_FREE_CELL};
    canvas sheet = {0};
    mark_free_pixels(&sheet, &rules, in->options->unknown_free, false);
    json_t *header = parse_header(in, json, cells);
    bool done = header && read_info(in, header, &rules, &sheet);
    json_decref(header);
    if (!done) return false;
    uint8_t *values = malloc(sheet.columns);
    done = values ? draw_cells(in, cells, &sheet, values) : problem_no_memory(in->fault);
    free(values);
    raster_adopt(in, &sheet, &rules);
    return done && raster_despeckle(in) && raster_finish(in);
}
