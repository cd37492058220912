#include "server/store/records.h"

bool store_add_map(store *self, const identifier *id, span document, span floor, bool *created,
                   problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    SQL(db,
        "INSERT INTO maps (id, used_at, document) VALUES ($1, now_ms(), $2) "
        "ON CONFLICT (id) DO UPDATE SET used_at = excluded.used_at",
        sql_id(id), sql_text(document));
    *created = !SQL_ROW(db, "SELECT 1 FROM floors WHERE map_id = $1", sql_id(id));
    if (*created) SQL(db, "INSERT INTO floors VALUES ($1, $2)", sql_id(id), sql_bytes(floor));
    return sql_end(db, fault);
}

static bool get_column(store *self, const char *query, const identifier *id, buffer *out,
                       problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    const sql_value *row = SQL_ROW(db, query, sql_id(id));
    if (row)
        sql_copy_out(db, row, out);
    else
        refuse_missing(db, "map", id);
    return sql_end(db, fault);
}

bool store_get_map(store *self, const identifier *id, buffer *document, problem *fault) {
    return get_column(self, "SELECT document FROM maps WHERE id = $1", id, document, fault);
}

map *store_load_map(store *self, const identifier *id, problem *fault) {
    buffer bytes = {0};
    bool read = get_column(self, "SELECT content FROM floors WHERE map_id = $1", id, &bytes, fault);
    map *decoded = read ? map_decode(buffer_span(&bytes), fault) : NULL;
    buffer_free(&bytes);
    return decoded;
}

static void write_map(buffer *out, const sql_value *row) { buffer_text(out, row[1].bytes.data); }

bool store_list_maps(store *self, page_range range, buffer *page, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    sql_rows rows = SQL(db,
                        "SELECT position, document FROM maps WHERE position < $1 "
                        "ORDER BY position DESC LIMIT $2",
                        sql_integer(range.before), sql_integer(range.limit + 1));
    write_page(db, rows, range, write_map, page);
    return sql_end(db, fault);
}

bool store_delete_map(store *self, const identifier *id, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    if (!SQL_ROW(db, "SELECT 1 FROM maps WHERE id = $1 {FOR UPDATE}", sql_id(id)))
        refuse_missing(db, "map", id);
    if (SQL_ROW(db, "SELECT 1 FROM jobs WHERE map_id = $1 LIMIT 1", sql_id(id)))
        sql_refuse(db, 409, "in_use",
                   "The map has jobs. Delete them first: GET /v1/jobs?map_id=%s lists them.",
                   id->text);
    SQL(db, "DELETE FROM maps WHERE id = $1", sql_id(id));
    return sql_end(db, fault);
}
