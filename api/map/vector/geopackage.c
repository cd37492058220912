/* GeoPackage (OGC 12-128). It is a stranger's SQLite database, so it is opened from memory, read
 * only, with all that could run its own SQL switched off, and with a bound on the work. */
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>

#include "api/map/projection.h"
#include "api/map/vector/features.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/wkt.h"
#include "api/text.h"

enum {
    JOURNAL_MODE_AT = 18, /* in the file's header: two bytes, each 1, or 2 for WAL */
    BLOB_HEADER = 8,
    LONGEST_VALUE = 64 << 20,
    LONGEST_STATEMENT = 100000,
    STEPS_PER_CALL = 1000,
    MOST_CALLS = 50000,
    MOST_ROWS = 1000000
};

typedef struct {
    sketch *drawn;
    sqlite3 *database;
    long calls_left, rows_left;
    size_t bytes_left;
} package;

static int on_progress(void *context) { return --((package *)context)->calls_left < 0; }

/* No function may run: a generated column could call one on every row. */
static int on_action(void *context, int action, const char *one, const char *other,
                     const char *database, const char *trigger) {
    (void)context, (void)one, (void)other, (void)database, (void)trigger;
    return action == SQLITE_SELECT || action == SQLITE_READ ? SQLITE_OK : SQLITE_DENY;
}

static bool refuse_database(const package *self) {
    reading *in = self->drawn->in;
    if (self->calls_left < 0 || self->rows_left < 0)
        return refuse_size(in, MOST_ROWS,
                           "has too many rows; the limit is %d. Export only the layers that "
                           "the map needs.",
                           MOST_ROWS);
    return refuse(in,
                  "cannot be read as a GeoPackage (%s). Export its layers again, as tables in a "
                  "new GeoPackage or as GeoJSON.",
                  sqlite3_errmsg(self->database));
}

static bool open_database(package *self, span bytes) {
    if (sqlite3_open_v2(":memory:", &self->database, SQLITE_OPEN_READWRITE, NULL) != SQLITE_OK)
        return problem_no_memory(self->drawn->in->fault);
    sqlite3 *database = self->database;
    sqlite3_db_config(database, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_drop_modules(database, NULL);
    sqlite3_limit(database, SQLITE_LIMIT_LENGTH, LONGEST_VALUE);
    sqlite3_limit(database, SQLITE_LIMIT_SQL_LENGTH, LONGEST_STATEMENT);
    sqlite3_progress_handler(database, STEPS_PER_CALL, on_progress, self);
    if (sqlite3_deserialize(database, "main", (unsigned char *)bytes.data,
                            (sqlite3_int64)bytes.size, (sqlite3_int64)bytes.size,
                            SQLITE_DESERIALIZE_READONLY) != SQLITE_OK ||
        sqlite3_exec(database, "PRAGMA cell_size_check = ON", NULL, NULL, NULL) != SQLITE_OK)
        return refuse_database(self);
    sqlite3_set_authorizer(database, on_action, NULL);
    return true;
}

static span value_at(sqlite3_stmt *row, int column) {
    const char *data = sqlite3_column_blob(row, column);
    return data ? (span){data, (size_t)sqlite3_column_bytes(row, column)} : text_span("");
}

static span text_at(sqlite3_stmt *row, int column) {
    return text_span((const char *)sqlite3_column_text(row, column));
}

typedef bool (*row_reader)(package *self, sqlite3_stmt *row, const char *geometry_column);

static bool read_rows(package *self, const char *query, row_reader read_row, const char *column) {
    sqlite3_stmt *rows = NULL;
    int status = query ? sqlite3_prepare_v2(self->database, query, -1, &rows, NULL) : SQLITE_NOMEM;
    bool done = true;
    while (done && rows && --self->rows_left >= 0 && (status = sqlite3_step(rows)) == SQLITE_ROW)
        done = read_row(self, rows, column);
    done = done && (status == SQLITE_DONE || refuse_database(self));
    sqlite3_finalize(rows);
    return done;
}

static bool draw_blob(sketch *drawn, span blob) {
    static const size_t envelope_bytes[8] = {0, 32, 48, 48, 64};
    if (blob.size == 0) return true;
    if (blob.size < BLOB_HEADER || memcmp(blob.data, "GP", 2) != 0)
        return refuse(drawn->in,
                      "has a geometry that is not in GeoPackage's form. Export it again.");
    size_t envelope = envelope_bytes[(uint8_t)blob.data[3] >> 1 & 7];
    return wkb_draw(drawn, text_from(blob, BLOB_HEADER + envelope));
}

static bool read_feature(package *self, sqlite3_stmt *row, const char *geometry_column) {
    for (int i = 0; i < sqlite3_column_count(row); i++) {
        span name = text_span(sqlite3_column_name(row, i));
        bool geometry = text_is(name, geometry_column);
        span value = geometry ? value_at(row, i) : text_at(row, i);
        /* Default values and shared pages can make a small file yield without end. */
        if (value.size > self->bytes_left)
            return refuse_size(self->drawn->in, MAX_UNPACKED_BYTES,
                               "holds more than the limit of %d MiB.", MAX_UNPACKED_BYTES >> 20);
        self->bytes_left -= value.size;
        if (!geometry) sketch_label(self->drawn, name, value);
        if (geometry && !draw_blob(self->drawn, value)) return false;
    }
    return sketch_end_feature(self->drawn);
}

enum { TABLE, COLUMN, SYSTEM, AUTHORITY, CODE, DEFINITION };

static const char LAYERS[] =
    "SELECT table_name, column_name, srs_id, organization, organization_coordsys_id, definition "
    "FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)";

/* The systems 0 and -1 are undefined, and GDAL calls its own stand-ins so too. */
static bool read_system(sketch *drawn, sqlite3_stmt *layer) {
    span definition = text_at(layer, DEFINITION);
    if (sqlite3_column_int(layer, SYSTEM) <= 0 || drawn->in->options->crs[0]) return true;
    char name[32];
    (void)snprintf(name, sizeof name, "EPSG:%d", sqlite3_column_int(layer, CODE));
    if (text_is(text_at(layer, AUTHORITY), "EPSG")) return sketch_name_crs(drawn, text_span(name));
    return definition.size == 0 || text_contains(definition, "undefined") ||
           crs_from_wkt(drawn->in, definition, drawn->source.crs);
}

static bool read_layer(package *self, sqlite3_stmt *layer, const char *unused) {
    (void)unused;
    sketch *drawn = self->drawn;
    if (drawn->source_count >= MAX_FILES)
        return refuse_size(drawn->in, MAX_FILES, "has too many layers; the limit is %d.",
                           MAX_FILES);
    verdict outer = drawn->group;
    sketch_enter_group(drawn, BY_LAYER, text_at(layer, TABLE));
    char *query = sqlite3_mprintf("SELECT * FROM \"%w\"", text_at(layer, TABLE).data);
    bool done = read_system(drawn, layer) &&
                read_rows(self, query, read_feature, text_at(layer, COLUMN).data) &&
                sketch_end_source(drawn);
    sqlite3_free(query);
    sketch_return_to_group(drawn, &outer);
    return done;
}

bool geopackage_read(sketch *drawn, span bytes) {
    set_format(drawn->in, "geopackage");
    /* QGIS leaves a file in WAL mode while it has it open, which SQLite cannot read from memory. */
    buffer copy = {0};
    if (bytes.data[JOURNAL_MODE_AT] == 2) {
        buffer_append(&copy, bytes.data, bytes.size);
        if (copy.failed) return problem_no_memory(drawn->in->fault);
        memset(copy.data + JOURNAL_MODE_AT, 1, 2);
        bytes = buffer_span(&copy);
        warn_of(drawn->in, "file_ignored", NO_FACTS,
                "keeps its last edits in a -wal file while a program has it open, and that is not "
                "read. "
                "If it was open, close the program and send it again.");
    }
    package self = {drawn, NULL, MOST_CALLS, MOST_ROWS, MAX_UNPACKED_BYTES};
    bool done = open_database(&self, bytes) && read_rows(&self, LAYERS, read_layer, NULL);
    sqlite3_close(self.database);
    buffer_free(&copy);
    return done;
}
