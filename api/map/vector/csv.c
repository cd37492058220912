/* CSV: a geometry in each row, as GDAL writes it, or a corner in each. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "api/map/vector/cells.h"
#include "api/map/vector/fixes.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/table.h"
#include "api/map/vector/wkt.h"
#include "api/text.h"

enum { FEWEST_CORNERS = 3, MOST_GROUPING_COLUMNS = 16, MOST_LABEL_COLUMNS = 32 };

typedef struct {
    span geometry[2]; /* x and y, or the WKT twice */
    table_cursor at;  /* to read the row again */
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

/* Other rows are remarks, totals, or the header again. */
static bool has_geometry(const sheet *self) {
    const table_row *row = &self->row;
    span x = table_cell(row, self->header.x), y = table_cell(row, self->header.y),
         first = row->cells[0];
    if ((x.size == 0 && y.size == 0) || same_text(x, self->header.names.cells[self->header.x]))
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
        if (!is_grouping_key(self->header.names.cells[i])) continue;
        tried++;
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
    if (count >= FEWEST_CORNERS) /* a wall may well stop short of its start */
        return ruled->sense.thin || sketch_close_line(self->drawn);
    if (ruled->role != ROLE_WORK || count == self->count) return true;
    load_row(self, first);
    return refuse(
        self->drawn->in,
        "has a corner on line %zu that belongs to no area. Give all corners of an area the "
        "same name, and each area three or more.",
        self->row.line);
}

/* Draws the corners from `*next` on, up to the next ring or to their own start. */
static bool draw_corners(sheet *self, size_t *next) {
    sketch *drawn = self->drawn;
    size_t first = *next;
    if (!sketch_begin_ring(drawn, RING_LINE)) return false;
    do {
        oarp_point at;
        if (!read_coordinate(self, *next, 0, &at.x) || !read_coordinate(self, *next, 1, &at.y) ||
            !sketch_add_point(drawn, at) || !check_label(self, first, *next))
            return false;
        for (size_t i = 0; i < self->header.names.count; i++)
            fixes_note(&self->fixes, drawn, self->header.names.cells[i], table_cell(&self->row, i));
        oarp_ring line = sketch_line_at(drawn, drawn->ring_count - 1);
        ++*next;
        if (line.point_count > FEWEST_CORNERS && at.x == line.points[0].x &&
            at.y == line.points[0].y)
            break;
    } while (*next < self->count && !self->corners[*next].opens_ring &&
             !self->corners[first].is_dock && !self->corners[*next].is_dock);
    return fixes_drop_poor(&self->fixes, drawn) && close_corners(self, first, *next - first);
}

static bool read_corners(sheet *self) {
    buffer list = {0};
    bool done = list_corners(self, &list) && (!self->corners || choose_mark(self));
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

bool csv_read(sketch *drawn, span text) {
    set_format(drawn->in, "csv");
    sheet self = {.drawn = drawn};
    table_find_header(text, &self.header);
    if (self.header.repeated)
        return refuse(drawn->in, "has two columns for the same coordinate on line %zu. Keep one.",
                      self.header.names.line);
    size_t label_count = 0;
    for (size_t i = 0; i < self.header.names.count; i++)
        label_count += self.labels[i] = is_label_key(self.header.names.cells[i]);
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
