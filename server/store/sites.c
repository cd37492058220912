/* Sites, and the guard against two editors. */
#include <string.h>

#include "server/store/records.h"

enum { POSITION, ID, MAP_ID, REVISION, CREATED_AT, UPDATED_AT, DOCUMENT };

/* They never expire, so a client that adds one for each job must be stopped somewhere. */
enum { MAX_SITES = 100000 };

void write_site(buffer *out, const sql_value *row) {
    buffer_format(out, "{\"id\":\"%s\",\"map_id\":\"%s\",\"revision\":%lld,", row[ID].bytes.data,
                  row[MAP_ID].bytes.data, (long long)row[REVISION].integer);
    write_members(out, &row[DOCUMENT]);
    write_time(out, "created_at", &row[CREATED_AT]);
    write_time(out, "updated_at", &row[UPDATED_AT]);
    buffer_text(out, "}");
}

static void view_site(sql *db, const identifier *id, buffer *document) {
    const sql_value *row =
        SQL_ROW(db, "SELECT " SITE_COLUMNS " FROM sites WHERE id = $1", sql_id(id));
    if (row)
        write_site(document, row);
    else
        refuse_missing(db, "site", id);
    check_written(db, document);
}

/* Keeps the map from being deleted, or expiring, until the transaction ends. */
static void hold_map(sql *db, const identifier *id) {
    if (!SQL_ROW(db, "SELECT 1 FROM maps WHERE id = $1 {FOR KEY SHARE}", sql_id(id)))
        refuse_missing(db, "map", id);
}

/* Locks the site, which must have one of the `tags` unless they are NULL. The time for which its
 * map may lie unused starts now. */
static void begin_change(sql *db, const identifier *id, const char *tags) {
    const sql_value *row =
        SQL_ROW(db, "SELECT " SITE_COLUMNS " FROM sites WHERE id = $1 {FOR UPDATE}", sql_id(id));
    if (!row) {
        refuse_missing(db, "site", id);
        return;
    }
    buffer present = {0};
    write_site(&present, row);
    check_written(db, &present);
    identifier tag = identifier_of(buffer_span(&present));
    buffer_free(&present);
    if (tags && strcmp(tags, "*") != 0 && !strstr(tags, tag.text))
        sql_refuse(db, 412, "changed",
                   "The site has changed since you read it, and is now at revision %lld. Get it "
                   "again, and make your change to that.",
                   (long long)row[REVISION].integer);
    SQL(db, "UPDATE maps SET used_at = now_ms() WHERE id = $1", row[MAP_ID]);
}

bool store_add_site(store *self, const site_record *site, buffer *document, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    hold_map(db, &site->map_id);
    if (SQL_ROW(db, "SELECT 1 FROM sites LIMIT 1 OFFSET $1", sql_integer(MAX_SITES - 1)))
        sql_refuse_over(db, 422, "too_large", MAX_SITES,
                        "There are %d sites, which is the limit. Delete those that are not in use.",
                        MAX_SITES);
    SQL(db,
        "INSERT INTO sites (id, map_id, revision, created_at, updated_at, document) "
        "VALUES ($1, $2, 1, now_ms(), now_ms(), $3)",
        sql_id(&site->id), sql_id(&site->map_id), sql_text(site->content));
    view_site(db, &site->id, document);
    return sql_end(db, fault);
}

bool store_get_site(store *self, const identifier *id, buffer *document, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    view_site(db, id, document);
    return sql_end(db, fault);
}

bool store_replace_site(store *self, const site_record *site, const char *tags, buffer *document,
                        problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    begin_change(db, &site->id, tags);
    hold_map(db, &site->map_id);
    if (!SQL_ROW(db,
                 "UPDATE sites SET map_id = $2, revision = revision + 1, updated_at = now_ms(), "
                 "document = $3 WHERE id = $1 AND revision = $4 RETURNING id",
                 sql_id(&site->id), sql_id(&site->map_id), sql_text(site->content),
                 sql_integer(site->revision)))
        sql_refuse(db, 409, SITE_OVERTAKEN, "The site has just been changed.");
    view_site(db, &site->id, document);
    return sql_end(db, fault);
}

bool store_delete_site(store *self, const identifier *id, const char *tags, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    begin_change(db, id, tags);
    SQL(db, "DELETE FROM sites WHERE id = $1", sql_id(id));
    return sql_end(db, fault);
}
