#include "api/map/vector/table.h"

#include <ctype.h>
#include <string.h>

#include "api/text.h"

enum { MOST_TITLE_LINES = 40, LONGEST_HEADER = 16384, LONGEST_NAME = 64 };

#define NO_BREAK_SPACE "\xC2\xA0"

static span trimmed(span cell) {
    for (cell = text_trim(cell); text_starts(cell, NO_BREAK_SPACE);)
        cell = text_trim(text_from(cell, 2));
    while (cell.size >= 2 && text_is(text_from(cell, cell.size - 2), NO_BREAK_SPACE))
        cell = text_trim((span){cell.data, cell.size - 2});
    return cell;
}

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }

static void advance(table_cursor *from) {
    from->line += is_line_end(from->rest.data[0]) && !text_starts(from->rest, "\r\n");
    from->rest = text_from(from->rest, 1);
}

static void skip_blanks(table_cursor *from) {
    while (text_starts(from->rest, " ") ||
           (from->separator != '\t' && text_starts(from->rest, "\t")))
        advance(from);
}

static span take_quoted(table_cursor *from, bool *unclosed) {
    advance(from);
    const char *start = from->rest.data;
    for (; from->rest.size > 0; advance(from)) {
        if (from->rest.data[0] != '"') continue;
        if (!text_starts(from->rest, "\"\"")) break;
        advance(from);
    }
    span cell = {start, (size_t)(from->rest.data - start)};
    *unclosed |= from->rest.size == 0;
    if (from->rest.size > 0) advance(from);
    return cell;
}

/* Stops at the separator or the line's end. Brackets hold a geometry with no quotes together. */
static span take_cell(table_cursor *from, bool *unclosed) {
    skip_blanks(from);
    const char *start = from->rest.data;
    bool quoted = text_starts(from->rest, "\"");
    span cell = quoted ? take_quoted(from, unclosed) : (span){start, 0};
    for (size_t depth = 0; from->rest.size > 0 && !is_line_end(from->rest.data[0]); advance(from)) {
        char c = from->rest.data[0];
        if (depth == 0 && (c == from->separator || (c == '\t' && from->separator == ' '))) break;
        if (c == '(' && (depth > 0 || text_starts(from->rest, "(("))) depth++;
        if (c == ')' && depth > 0) depth--;
        /* Text after a closing quote is kept, so that a number there is not cut in silence. */
        if (!quoted || !text_is_space(c))
            cell = (span){start, (size_t)(from->rest.data - start) + 1};
    }
    return trimmed(cell);
}

static void take_any_row(table_cursor *from, table_row *row) {
    row->count = 0;
    row->line = from->line;
    row->unclosed = false;
    for (size_t column = 0;; column++) {
        span cell = take_cell(from, &row->unclosed);
        if (column < MAX_COLUMNS) row->cells[column] = cell;
        if (column < MAX_COLUMNS && cell.size > 0) row->count = column + 1;
        if (from->rest.size == 0) return;
        bool ended = is_line_end(from->rest.data[0]);
        if (text_starts(from->rest, "\r\n")) advance(from);
        advance(from);
        if (ended) return;
    }
}

/* "# a remark", but not a row that opens with "#1" or "#N/A". */
static bool is_comment(table_cursor from) {
    if (!text_starts(from.rest, "#")) return false;
    span line = text_take_line(&from.rest);
    return text_starts(line, "# ") || !memchr(line.data, from.separator, line.size);
}

bool table_take_row(table_cursor *from, table_row *row) {
    for (row->count = 0; row->count == 0 && from->rest.size > 0;) {
        if (is_comment(*from)) {
            text_take_line(&from->rest);
            from->line++;
        } else {
            take_any_row(from, row);
        }
    }
    return row->count > 0;
}

span table_cell(const table_row *row, size_t column) {
    return column < row->count ? row->cells[column] : text_span("");
}

typedef enum { NO_AXIS, GEOMETRY, LONGITUDE, LATITUDE, X, Y, REMARK, AXIS_COUNT } axis;

static const char *const AXIS_WORDS[AXIS_COUNT] = {
    [GEOMETRY] = " wkt geometry geom ",
    [LONGITUDE] = " lon long lng longitude longitud longitudine lengtegraad l\xC3\xA4ngengrad ",
    [LATITUDE] = " lat latitude latitud latitudine breedtegraad breitengrad ",
    [X] = " x east easting rechtswert xcoord ",
    [Y] = " y north northing hochwert ycoord ",
    [REMARK] = (" gps gnss wgs utm deg degree degrees dd dms decimal point pos position coord "
                "coordinate coordinates corner vertex local map the in as text n e m metre metres "
                "meter meters ")};

static const struct {
    const char *words;
    double metres;
} UNITS[] = {{" mm ", 1e-3}, {" cm ", 1e-2}, {" km ", 1e3}, {" ft feet ", 0.3048}};

/* As " word ", in lower case. A word ends with its letters, or at a capital as in "gpsLat". */
static bool take_word(span *name, char word[LONGEST_NAME + 3]) {
    size_t size = 0;
    for (char last = 0; name->size > 0; *name = text_from(*name, 1)) {
        unsigned char c = (unsigned char)name->data[0];
        bool sign = c == 0xC2 || (unsigned char)last == 0xC2; /* such as that for degrees */
        bool letter = isalpha(c) || (c >= 0x80 && !sign);
        if (size > 0 && (!letter || (isupper(c) && islower((unsigned char)last)))) break;
        if (letter) word[++size] = (char)tolower(c);
        last = (char)c;
    }
    word[0] = word[size + 1] = ' ';
    word[size + 2] = '\0';
    return size > 0;
}

/* "Latitude (deg)" and "POINT_X" are axes, but "lat_error" and "accel_x" are not. */
static axis axis_of(span name, double *metres) {
    axis found = NO_AXIS;
    *metres = 1;
    if (name.size > LONGEST_NAME) return NO_AXIS;
    for (char word[LONGEST_NAME + 3]; take_word(&name, word);) {
        axis said = GEOMETRY;
        while (said < AXIS_COUNT && !strstr(AXIS_WORDS[said], word)) said++;
        for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; i++) {
            if (!strstr(UNITS[i].words, word)) continue;
            *metres = UNITS[i].metres;
            said = REMARK;
        }
        if (said == AXIS_COUNT) return NO_AXIS;
        if (said != REMARK && (found == NO_AXIS || said < found)) found = said;
    }
    return found;
}

/* As in "field.latitude", "/fix/longitude" or "rover_lat". Many things have an x, so there the
 * prefix must end in a word such as "position", or be that of a ROS message alone. */
static axis axis_after_prefix(span name, double *metres) {
    bool is_message = text_starts(name, "field.");
    if (name.size == 0 || text_contains(name, " ")) return axis_of(name, metres);
    for (span rest = name; rest.size > 0; text_take_until(&rest, "./_:")) {
        axis found = axis_of(rest, metres);
        span after = rest;
        text_take_until(&after, "./_:");
        bool whole = rest.size + (is_message ? strlen("field.") : 0) >= name.size;
        if (found == LONGITUDE || found == LATITUDE) return found;
        if ((found == X || found == Y) && (whole || after.size > 0)) return found;
    }
    return NO_AXIS;
}

static bool find_columns_by(table_header *header, axis (*read_name)(span, double *)) {
    size_t column[AXIS_COUNT] = {0}, count[AXIS_COUNT] = {0};
    double metres[AXIS_COUNT] = {0};
    for (size_t i = header->names.count; i-- > 0;) {
        double unit;
        axis found = read_name(header->names.cells[i], &unit);
        column[found] = i;
        metres[found] = unit;
        count[found]++;
    }
    axis x = count[GEOMETRY] ? GEOMETRY : count[LONGITUDE] && count[LATITUDE] ? LONGITUDE : X;
    axis y = x == GEOMETRY ? x : x + 1;
    header->form = x == GEOMETRY ? HAS_WKT : x == LONGITUDE ? HAS_DEGREES : HAS_XY;
    header->x = column[x];
    header->y = column[y];
    header->metres = metres[x];
    header->repeated = count[x] > 1 || count[y] > 1;
    return count[x] > 0 && count[y] > 0 && metres[x] == metres[y];
}

static bool find_columns(table_header *header) {
    return find_columns_by(header, axis_of) || find_columns_by(header, axis_after_prefix);
}

static bool is_header(span line, table_header *header) {
    bool found = false;
    table_header tried;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        tried.body = (table_cursor){line, 0, *separator};
        take_any_row(&tried.body, &tried.names);
        if (!find_columns(&tried) || (found && tried.names.count <= header->names.count)) continue;
        *header = tried;
        found = true;
    }
    if (found && (header->names.count > 1 || !text_contains(line, " "))) return true;
    /* With spaces between, every word must be a name: a title may speak of x and y too. */
    header->body = (table_cursor){line, 0, ' '};
    take_any_row(&header->body, &header->names);
    return !text_contains(line, ",") && !text_contains(line, " and ") && find_columns(header) &&
           header->form != HAS_WKT;
}

bool table_find_header(span text, table_header *header) {
    for (size_t number = 1; number <= MOST_TITLE_LINES && text.size > 0; number++) {
        span line = text_take_line(&text);
        if (text_starts(line, "# ")) line = text_from(line, 2); /* as NumPy writes it */
        if (line.size > LONGEST_HEADER || !is_header(line, header)) continue;
        header->names.line = number;
        header->body.rest = text;
        header->body.line = number + 1;
        return true;
    }
    return false;
}

bool is_table_of_numbers(span text) {
    size_t rows = 0;
    for (size_t lines = 0; lines < MOST_TITLE_LINES && text.size > 0; lines++) {
        size_t numbers = 0;
        double number;
        span line = text_take_line(&text);
        while (line.size > 0 && numbers < 2)
            numbers += text_number(text_take_until(&line, ",;\t| \""), &number);
        rows += numbers == 2;
    }
    return rows >= 3;
}
