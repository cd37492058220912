/* Pages of maps, sites and jobs, newest first. */
#include "server/store/records.h"

/* A page ends early past this size, as each site or job may hold large outlines. */
enum { MAX_PAGE_BYTES = 2 << 20 };

/* Whether a text holds the search, which is $3. Under the collation "C", PostgreSQL ignores the
 * case of the same letters as SQLite does: A to Z. */
#define MATCHES                                                                                    \
    " {COLLATE \"C\" I}LIKE '%' || replace(replace(replace($3, '!', '!!'), '%', '!%'), '_', "      \
    "'!_') || '%' ESCAPE '!'"

/* PostgreSQL refuses JSON with a NUL in any string, and a map's labels may have one. */
#define NAME_MATCHES                                                                               \
    "(SELECT value FROM json_each{_text}(replace(document, '\\u0000', '\\u0020'){::json}) WHERE "  \
    "key = 'name')" MATCHES

#define JOB_MATCHES                                                                                \
    "(label" MATCHES " OR site_id IN (SELECT id FROM sites WHERE " NAME_MATCHES                    \
    ") OR map_id IN (SELECT id FROM maps WHERE " NAME_MATCHES "))"

/* The first column is the position. */
static const struct {
    const char *table, *columns, *largest_column, *matches;
    void (*write_item)(buffer *out, const sql_value *row);
} lists[] = {
    [LIST_MAPS] = {"maps", MAP_COLUMNS, "document", NAME_MATCHES, write_map},
    [LIST_SITES] = {"sites", SITE_COLUMNS, "document", NAME_MATCHES, write_site},
    [LIST_JOBS] = {"jobs", JOB_COLUMNS, "request", JOB_MATCHES, write_job},
};

/* Only the filters in use are in the text, so that the database picks an index for them. */
typedef struct {
    buffer text;
    sql_value values[SQL_MAX_PARAMETERS]; /* the first is the limit */
    size_t count;
} selection;

static void add_filter(selection *rows, const char *test, sql_value value) {
    if (value.type == SQL_NULL) return;
    rows->values[rows->count++] = value;
    buffer_format(&rows->text, " AND %s $%zu", test, rows->count);
}

static selection select_rows(const list_query *query) {
    selection rows = {.values[1] = sql_integer(query->before), .count = 2};
    buffer_format(&rows.text, "FROM %s WHERE position < $2", lists[query->kind].table);
    if (query->search) {
        rows.values[rows.count++] = sql_string(query->search);
        buffer_format(&rows.text, " AND %s", lists[query->kind].matches);
    }
    add_filter(&rows, "state =", sql_string(query->state));
    add_filter(&rows, "map_id =", sql_id(&query->map_id));
    add_filter(&rows, "site_id =", sql_id(&query->site_id));
    add_filter(&rows, "label =", sql_string(query->label));
    if (query->created_after > INT64_MIN)
        add_filter(&rows, "created_at >", sql_integer(query->created_after));
    if (query->created_before < INT64_MAX)
        add_filter(&rows, "created_at <", sql_integer(query->created_before));
    buffer_text(&rows.text, " ORDER BY position DESC LIMIT $1");
    return rows;
}

static sql_rows read_rows(sql *db, selection *rows, const char *function, const char *columns,
                          size_t limit) {
    buffer statement = {.failed = rows->text.failed};
    buffer_format(&statement, *function ? "SELECT %s(%s) %s" : "SELECT %s%s %s", function, columns,
                  rows->text.data);
    check_written(db, &statement);
    rows->values[0] = sql_integer((int64_t)limit);
    sql_rows found = sql_run(db, statement.data, rows->values, rows->count);
    buffer_free(&statement);
    return found;
}

/* At least one, however large it is. */
static size_t count_fitting(sql_rows sizes, size_t limit) {
    int64_t bytes = 0;
    for (size_t i = 0; i < sizes.count; i++) {
        bytes += sql_row(sizes, i)->integer;
        if (i > 0 && bytes > MAX_PAGE_BYTES) return i;
    }
    return limit;
}

static void write_page(list_kind kind, sql_rows rows, size_t limit, buffer *page) {
    buffer_text(page, "{\"items\":[");
    for (size_t i = 0; i < rows.count && i < limit; i++) {
        if (i > 0) buffer_text(page, ",");
        lists[kind].write_item(page, sql_row(rows, i));
    }
    if (rows.count > limit)
        buffer_format(page, "],\"next\":\"%lld\"}", (long long)sql_row(rows, limit - 1)->integer);
    else
        buffer_text(page, "],\"next\":null}");
}

bool store_list(store *self, const list_query *query, buffer *page, problem *fault) {
    selection rows = select_rows(query);
    sql *db = sql_begin(self, SQL_READ);
    size_t limit = (size_t)query->limit;
    limit = count_fitting(
        read_rows(db, &rows, "{octet_}length", lists[query->kind].largest_column, limit), limit);
    write_page(query->kind, read_rows(db, &rows, "", lists[query->kind].columns, limit + 1), limit,
               page);
    check_written(db, page);
    buffer_free(&rows.text);
    return sql_end(db, fault);
}
