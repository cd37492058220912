#include "api/json.h"
#include "api/text.h"
#include "server/store/records.h"

enum { POSITION, CREATED_AT, DOCUMENT };

void write_map(buffer *out, const sql_value *row) {
    buffer_text(out, "{");
    write_members(out, &row[DOCUMENT]);
    write_time(out, "created_at", &row[CREATED_AT]);
    buffer_text(out, "}");
}

static void view_map(sql *db, const identifier *id, buffer *document) {
    const sql_value *row =
        SQL_ROW(db, "SELECT " MAP_COLUMNS " FROM maps WHERE id = $1", sql_id(id));
    if (row)
        write_map(document, row);
    else
        refuse_missing(db, "map", id);
    check_written(db, document);
}

bool store_add_map(store *self, const new_map *added, bool *created, buffer *document,
                   problem *fault) {
    sql_value id = sql_id(&added->id);
    sql *db = sql_begin(self, SQL_WRITE);
    SQL(db,
        "INSERT INTO maps (id, used_at, created_at, document) VALUES ($1, now_ms(), now_ms(), $2) "
        "ON CONFLICT (id) DO UPDATE SET used_at = excluded.used_at",
        id, sql_text(added->description));
    *created = !SQL_ROW(db, "SELECT 1 FROM floors WHERE map_id = $1", id);
    if (*created) SQL(db, "INSERT INTO floors VALUES ($1, $2)", id, sql_bytes(added->floor));
    view_map(db, &added->id, document);
    return sql_end(db, fault);
}

bool store_get_map(store *self, const identifier *id, buffer *document, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    view_map(db, id, document);
    return sql_end(db, fault);
}

static json_t *read_description(sql *db, const identifier *id) {
    const sql_value *row = SQL_ROW(db, "SELECT document FROM maps WHERE id = $1", sql_id(id));
    if (!row) refuse_missing(db, "map", id);
    return row ? json_loadb(row->bytes.data, row->bytes.size, JSON_ALLOW_NUL, NULL) : NULL;
}

/* The floor's bytes are what the id is a digest of, so they keep the name that was uploaded. */
bool store_rename_map(store *self, const identifier *id, const char *name, buffer *document,
                      problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    json_t *description = read_description(db, id);
    buffer text = {.failed = json_object_set_new(description, "name", json_string(name)) != 0};
    json_write(&text, description);
    check_written(db, &text);
    SQL(db, "UPDATE maps SET document = $2, used_at = now_ms() WHERE id = $1", sql_id(id),
        sql_text(buffer_span(&text)));
    view_map(db, id, document);
    buffer_free(&text);
    json_decref(description);
    return sql_end(db, fault);
}

map *store_load_map(store *self, const identifier *id, problem *fault) {
    buffer bytes = {0};
    sql *db = sql_begin(self, SQL_READ);
    json_t *description = read_description(db, id);
    const sql_value *row = SQL_ROW(db, "SELECT content FROM floors WHERE map_id = $1", sql_id(id));
    if (row)
        sql_copy_out(db, row, &bytes);
    else
        refuse_missing(db, "map", id);
    map *decoded = sql_end(db, fault) ? map_decode(buffer_span(&bytes), fault) : NULL;
    if (decoded && description)
        text_copy(decoded->name, sizeof decoded->name,
                  json_span(json_object_get(description, "name")));
    json_decref(description);
    buffer_free(&bytes);
    return decoded;
}

bool store_delete_map(store *self, const identifier *id, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    if (!SQL_ROW(db, "SELECT 1 FROM maps WHERE id = $1 {FOR UPDATE}", sql_id(id)))
        refuse_missing(db, "map", id);
    const sql_value *site =
        SQL_ROW(db, "SELECT id FROM sites WHERE map_id = $1 LIMIT 1", sql_id(id));
    if (site)
        sql_refuse(db, 409, "in_use",
                   "The map is that of site %s. Delete the site first, or give it another map.",
                   site->bytes.data);
    if (SQL_ROW(db, "SELECT 1 FROM jobs WHERE map_id = $1 LIMIT 1", sql_id(id)))
        sql_refuse(db, 409, "in_use",
                   "The map has jobs. Delete them first: GET /v1/jobs?map_id=%s lists them.",
                   id->text);
    SQL(db, "DELETE FROM maps WHERE id = $1", sql_id(id));
    return sql_end(db, fault);
}
