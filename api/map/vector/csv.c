/* CSV: a geometry in each row, as GDAL writes it, or a corner in each. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "api/map/vector/cells.h"
#include "api/map/vector/features.h"
#include "api/map/vector/fixes.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/laps.h"
#include "api/map/vector/table.h"
#include "api/map/vector/wkt.h"
#include "api/text.h"
#include "core/base/geometry.h"

enum { FEWEST_CORNERS = 3, MOST_GROUPING_COLUMNS = 16, MOST_LABEL_COLUMNS = 32 };

/* Times a walk's usual step. A longer one is a jump to another ring. */
#define LONGEST_STEP 3.0
/* Times a line's longest edge. Ends that are further apart were not meant to be joined. */
#define LONGEST_CLOSING_EDGE 1.5

typedef struct {
    span geometry[2]; /* x and y, or the WKT twice */
    table_cursor at;  /* to read the row again */
    oarp_point place;
    bool is_dock, opens_ring;
} corner;

typedef struct {
    sketch *drawn;
    table_header header;
    table_row row;
    bool labels[MAX_COLUMNS];         /* the column can say what a row is */
    bool blank_is_value[MAX_COLUMNS]; /* it repeats its values, so it does not leave them out */
    span first_labels[MAX_COLUMNS];   /* of the ring at hand */
    char mark;                        /* decimal */
    bool is_log;                      /* it has a column of times */
    corner *corners;
    size_t count;
    fix_list fixes;
} sheet;

static bool same_text(span a, span b) {
    return a.size == b.size && (a.size == 0 || strncasecmp(a.data, b.data, a.size) == 0);
}

static bool label_blocks(span label) {
    label_meaning meaning = label_read(label).meaning;
    return meaning == SAYS_THING || meaning == SAYS_BAN;
}

static void load_row(sheet *self, size_t index) {
    table_cursor from = self->corners[index].at;
    table_take_row(&from, &self->row);
}

static void read_labels(sheet *self) {
    for (size_t i = 0; i < self->header.names.count; i++)
        if (i != self->header.x && i != self->header.y)
            sketch_label(self->drawn, self->header.names.cells[i], table_cell(&self->row, i));
}

static bool check_row(sheet *self) {
    const table_row *row = &self->row;
    if (row->unclosed)
        return refuse(self->drawn->in, "has a quote on line %zu that is never closed.", row->line);
    /* A cell too many has moved the others along, unless it is a remark at the end. */
    double number;
    if (row->count <= self->header.names.count || self->header.form == HAS_WKT ||
        self->header.body.separator != ',' || !text_number(row->cells[row->count - 1], &number))
        return true;
    return refuse(
        self->drawn->in,
        "has %zu cells on line %zu, and %zu in its header. If its decimal mark is a comma, "
        "save it with semicolons between the cells.",
        row->count, row->line, self->header.names.count);
}

static bool is_total(const table_row *row) {
    static const char *const words[] = {"total", "totals",  "grand total", "sum",
                                        "mean",  "average", NULL};
    span first = table_cell(row, 0);
    first = text_take_until(&first, ":");
    for (const char *const *word = words; *word; word++)
        if (text_is(first, *word)) return true;
    return false;
}

/* What a receiver logs until it has a fix. */
static bool is_no_fix(span cell) {
    double number;
    return text_is(cell, "nan") || (text_decimal(cell, &number) && number == 0);
}

/* Other rows are remarks, totals, or the header again. */
static bool has_geometry(const sheet *self) {
    const table_row *row = &self->row;
    span x = table_cell(row, self->header.x), y = table_cell(row, self->header.y),
         first = row->cells[0];
    if ((x.size == 0 && y.size == 0) || same_text(x, self->header.names.cells[self->header.x]))
        return false;
    if (self->is_log && self->header.form == HAS_DEGREES && is_no_fix(x) && is_no_fix(y))
        return false;
    double number;
    return self->header.form == HAS_WKT ||
           (!is_total(row) && (row->count > 1 || text_take_number(&first, &number)));
}

static bool read_geometries(sheet *self) {
    reading *in = self->drawn->in;
    const char *subject = in->subject;
    char place[MAP_NAME_SIZE + 32];
    bool done = true;
    for (table_cursor from = self->header.body; done && table_take_row(&from, &self->row);) {
        if (!check_row(self)) return false;
        if (!has_geometry(self)) continue;
        read_labels(self);
        (void)snprintf(place, sizeof place, "%s, on line %zu,", subject, self->row.line);
        in->subject = place;
        done = wkt_draw(self->drawn, self->row.cells[self->header.x]) &&
               sketch_end_feature(self->drawn);
        in->subject = subject;
    }
    return done;
}

static bool is_dock(const sheet *self) {
    for (size_t i = 0; i < self->header.names.count; i++)
        if (self->labels[i] && label_read(table_cell(&self->row, i)).meaning == SAYS_DOCK)
            return true;
    return false;
}

static void note_repeats(sheet *self, span *above) {
    for (size_t i = 0; i < self->header.names.count; i++) {
        span cell = table_cell(&self->row, i);
        self->blank_is_value[i] |= cell.size > 0 && same_text(cell, above[i]);
        above[i] = cell;
    }
}

static bool list_corners(sheet *self, buffer *list) {
    table_cursor from = self->header.body;
    span above[MAX_COLUMNS] = {0};
    for (table_cursor at = from; table_take_row(&from, &self->row); at = from) {
        if (!check_row(self)) return false;
        if (!has_geometry(self)) continue;
        if (self->count++ == MAX_VERTICES) return refuse_vertices(self->drawn->in);
        corner found = {
            {table_cell(&self->row, self->header.x), table_cell(&self->row, self->header.y)},
            at,
            .is_dock = is_dock(self)};
        note_repeats(self, above);
        buffer_append(list, &found, sizeof found);
    }
    self->corners = (void *)list->data;
    return !list->failed || problem_no_memory(self->drawn->in->fault);
}

/* "1,234" may be a little over one, or over a thousand. Other cells mostly settle it. */
static bool choose_mark(sheet *self) {
    const corner *dotted = NULL, *with_comma = NULL;
    for (const corner *next = self->corners; next < self->corners + self->count; next++)
        for (size_t axis = 0; axis < 2 && !self->mark; axis++) {
            self->mark = cell_decimal_mark(next->geometry[axis]);
            if (text_contains(next->geometry[axis], ".")) dotted = next;
            if (text_contains(next->geometry[axis], ",")) with_comma = next;
        }
    if (self->mark || self->header.form == HAS_DEGREES) return true;
    self->mark = with_comma ? ',' : '.';
    if (!with_comma || (!dotted && self->header.body.separator == ';')) return true;
    return refuse(self->drawn->in,
                  "has a comma in a number on line %zu that may mark decimals or thousands. Save "
                  "its numbers with a dot as the decimal mark, and nothing between thousands.",
                  with_comma->at.line);
}

static bool read_coordinate(sheet *self, size_t index, size_t axis, double *value) {
    span cell = self->corners[index].geometry[axis];
    bool degrees = self->header.form == HAS_DEGREES;
    if (degrees ? cell_degrees(cell, axis ? "NS" : "EW", value) && fabs(*value) <= (axis ? 90 : 360)
                : cell_metres(cell, self->mark, value)) {
        if (!degrees) *value *= self->header.metres;
        return true;
    }
    load_row(self, index);
    span name = self->header.names.cells[axis ? self->header.y : self->header.x];
    return refuse(self->drawn->in, "has \"%.*s\" as %.*s on line %zu; it must be %s.",
                  text_quoted(cell), cell.data, text_quoted(name), name.data, self->row.line,
                  !degrees ? "a number, with the same decimal mark as the others"
                  : axis   ? "degrees from -90 to 90, such as 52.1234567"
                           : "degrees from -180 to 180, such as 5.1234567");
}

static bool read_places(sheet *self) {
    for (size_t i = 0; i < self->count; i++) {
        oarp_point *place = &self->corners[i].place;
        if (!read_coordinate(self, i, 0, &place->x) || !read_coordinate(self, i, 1, &place->y))
            return false;
    }
    return true;
}

static double step_to(const sheet *self, size_t index) {
    return distance(self->corners[index - 1].place, self->corners[index].place);
}

/* Whether these corners are a stretch of a walk, and no ring. */
static bool ends_lie_apart(const sheet *self, size_t first, size_t end) {
    double longest = 0;
    for (size_t i = first + 1; i < end; i++) longest = greater(longest, step_to(self, i));
    return distance(self->corners[first].place, self->corners[end - 1].place) >
           LONGEST_CLOSING_EDGE * longest;
}

/* Whether the step to the corner at `next` is like those from `first` to `end`. */
static bool walks_on(const sheet *self, size_t first, size_t end, size_t next) {
    double length = 0;
    for (size_t i = first + 1; i < end; i++) length += step_to(self, i);
    return step_to(self, next) * (double)(end - first - 1) <= LONGEST_STEP * length;
}

static bool is_fix_quality(span cell) {
    static const char *const words[] = {"fix",   "fixed", "float", "single", "autonomous", "dgps",
                                        "dgnss", "sbas",  "2d",    "3d",     NULL};
    for (const char *const *word = words; *word; word++)
        if (text_is(cell, *word)) return true;
    return text_starts(cell, "rtk");
}

/* Whether a column tells of the receiver's state, and not of the ring. Names and ring numbers may
 * come back too, but then the rows jump from one whole ring to the next. */
static bool changes_back_and_forth(sheet *self, size_t column) {
    span last = text_span(""), before_last = last;
    bool qualities = true, comes_back = false, has_stretch = false, is_one_walk = true;
    for (size_t earlier = 0, start = 0, i = 0; i < self->count; i++) {
        load_row(self, i);
        span next = table_cell(&self->row, column);
        if (next.size == 0 || same_text(next, last)) continue;
        if (label_blocks(next) || self->corners[i].is_dock) return false;
        qualities &= is_fix_quality(next);
        comes_back |= same_text(next, before_last);
        if (i - start >= FEWEST_CORNERS) {
            has_stretch |= ends_lie_apart(self, start, i);
            is_one_walk &= walks_on(self, earlier, i, i);
        }
        before_last = last;
        last = next;
        earlier = start;
        start = i;
    }
    return qualities || (comes_back && has_stretch && is_one_walk);
}

static bool is_grouping_key(span key) {
    static const char *const words[] = {"polygon", "ring", "part",  "shape",   "area", "zone",
                                        "group",   "plot", "field", "feature", NULL};
    for (const char *const *word = words; *word; word++)
        if (text_starts(key, *word) && !text_contains(key, "index")) return true;
    return text_is(key, "id") || text_is(key, "fid") || is_label_key(key);
}

static span without_number(span text) {
    while (text.size > 0 && strchr("0123456789 _-#.", text.data[text.size - 1])) text.size--;
    return text;
}

/* Three rows or more with the same value are a ring. An empty cell repeats the one above, as where
 * only each ring's first row is named. A name may also count its corners: "Pond 1", "Pond 2". */
static bool split_by_column(sheet *self, size_t column, bool numbered) {
    span value = text_span("");
    bool found = false;
    for (size_t start = 0, i = 0; i <= self->count; i++) {
        if (i < self->count) load_row(self, i);
        span next = table_cell(&self->row, column);
        if (numbered) next = without_number(next);
        if (i < self->count &&
            (same_text(next, value) || (next.size == 0 && !self->blank_is_value[column])))
            continue;
        if (i - start >= FEWEST_CORNERS) {
            found = self->corners[start].opens_ring = true;
            if (i < self->count) self->corners[i].opens_ring = true;
        }
        start = i;
        value = next;
    }
    return found;
}

static void split_rings(sheet *self) {
    size_t tried = 0;
    for (size_t i = 0; i < self->header.names.count && tried < MOST_GROUPING_COLUMNS; i++) {
        if (i == self->header.x || i == self->header.y ||
            !is_grouping_key(self->header.names.cells[i]))
            continue;
        tried++;
        if (changes_back_and_forth(self, i)) continue;
        if (!split_by_column(self, i, false) && self->labels[i]) split_by_column(self, i, true);
    }
}

/* A row labelled "tree" may be an obstacle, or only a boundary corner that is named after one. */
static bool check_label(sheet *self, size_t first, size_t index) {
    load_row(self, index);
    bool blocks = self->drawn->verdict.ruling.role == ROLE_OBSTACLE;
    for (size_t i = 0; i < self->header.names.count; i++) {
        span cell = self->labels[i] ? table_cell(&self->row, i) : text_span("");
        if (index == first) self->first_labels[i] = cell;
        if (cell.size == 0 || same_text(cell, self->first_labels[i])) continue;
        if (label_blocks(cell) == label_blocks(self->first_labels[i]) ||
            (blocks && label_blocks(cell)))
            continue;
        return refuse(
            self->drawn->in,
            "has \"%.*s\" on line %zu among corners named \"%.*s\", and only one of those "
            "is an obstacle. Give all corners of an area the same name, and each area three "
            "or more.",
            text_quoted(cell), cell.data, self->row.line, text_quoted(self->first_labels[i]),
            self->first_labels[i].data);
    }
    return true;
}

/* A row or two that are left over may be corners whose name was mistyped. */
static bool close_corners(sheet *self, size_t first, size_t count) {
    const ruling *ruled = &self->drawn->verdict.ruling;
    sketch *drawn = self->drawn;
    if (count >= FEWEST_CORNERS) {
        bool recorded =
            count >= FEWEST_FIXES && (self->is_log || ends_lie_apart(self, first, first + count));
        /* A wall may well stop short of its start. */
        if (ruled->sense.thin || (recorded && last_line_has_laps(drawn))) return true;
        drawn->details.is_closed_by_reader =
            !line_is_closed(sketch_line_at(drawn, drawn->ring_count - 1), true);
        return sketch_close_line(drawn);
    }
    if (ruled->role != ROLE_WORK || ruled->is_path || count == self->count) return true;
    load_row(self, first);
    return refuse(
        self->drawn->in,
        "has a corner on line %zu that belongs to no area. Give all corners of an area the "
        "same name, and each area three or more.",
        self->row.line);
}

/* With no times, only a step onto the second corner again shows that no new ring begins. */
static bool goes_on_past_start(const sheet *self, size_t first, size_t next) {
    if (next - first < FEWEST_FIXES || next == self->count) return false;
    if (self->is_log) return step_to(self, next) == 0 || walks_on(self, first, next, next);
    return same_point(self->corners[next].place, self->corners[first + 1].place);
}

/* Draws the corners from `*next` on, up to the next ring or to their own start. */
static bool draw_corners(sheet *self, size_t *next) {
    sketch *drawn = self->drawn;
    size_t first = *next;
    if (!sketch_begin_ring(drawn, RING_LINE)) return false;
    do {
        oarp_point at = self->corners[*next].place;
        if (!sketch_add_point(drawn, at) || !check_label(self, first, *next)) return false;
        for (size_t i = 0; i < self->header.names.count; i++)
            fixes_note(&self->fixes, drawn, self->header.names.cells[i], table_cell(&self->row, i));
        oarp_ring line = sketch_line_at(drawn, drawn->ring_count - 1);
        ++*next;
        if (line.point_count > FEWEST_CORNERS && same_point(at, line.points[0]) &&
            !goes_on_past_start(self, first, *next))
            break;
    } while (*next < self->count && !self->corners[*next].opens_ring &&
             !self->corners[first].is_dock && !self->corners[*next].is_dock);
    return fixes_drop_poor(&self->fixes, drawn) && close_corners(self, first, *next - first);
}

static bool read_corners(sheet *self) {
    buffer list = {0};
    bool done =
        list_corners(self, &list) && (!self->corners || (choose_mark(self) && read_places(self)));
    if (done && self->corners) split_rings(self);
    for (size_t next = 0; done && self->corners && next < self->count;) {
        load_row(self, next);
        read_labels(self);
        done = draw_corners(self, &next) && sketch_end_feature(self->drawn);
    }
    buffer_free(&list);
    buffer_free(&self->fixes.qualities);
    return done;
}

/* "field.header.stamp" is a stamp, and no field. */
static span without_prefix(span name) {
    if (text_contains(name, " ")) return name;
    for (span rest = name; rest.size > 0 && !text_is_digit(rest.data[0]);
         text_take_until(&rest, "."))
        name = rest;
    return name;
}

bool csv_read(sketch *drawn, span text) {
    set_format(drawn->in, "csv");
    sheet self = {.drawn = drawn};
    table_find_header(text, &self.header);
    if (self.header.repeated)
        return refuse(drawn->in, "has two columns for the same coordinate on line %zu. Keep one.",
                      self.header.names.line);
    size_t label_count = 0;
    for (size_t i = 0; i < self.header.names.count; i++) {
        span *name = &self.header.names.cells[i];
        if (i != self.header.x && i != self.header.y) *name = without_prefix(*name);
        label_count += self.labels[i] = is_label_key(*name);
        self.is_log |= text_contains(*name, "time") || text_contains(*name, "stamp");
    }
    if (label_count > MOST_LABEL_COLUMNS)
        return refuse_size(drawn->in, MOST_LABEL_COLUMNS,
                           "has too many columns of labels; the limit is %d.", MOST_LABEL_COLUMNS);
    drawn->source.units = UNITS_USUALLY_METRES;
    if (self.header.form == HAS_DEGREES)
        text_copy(drawn->source.crs, CRS_SIZE, text_span(CRS_WGS84));
    if (self.header.form == HAS_XY && self.header.metres != 1)
        text_copy(drawn->source.crs, CRS_SIZE, text_span(CRS_LOCAL));
    return self.header.form == HAS_WKT ? read_geometries(&self) : read_corners(&self);
}
