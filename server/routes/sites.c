/* Setting sites up, and changing them. */
#include <string.h>

#include "api/json.h"
#include "api/request/request.h"
#include "api/site/new_scan.h"
#include "api/site/site.h"
#include "server/routes/routes.h"

static bool carry_to(store *database, const json_t *earlier, json_t *kept, const identifier *map_id,
                     const map *floor, problem *fault) {
    identifier earlier_id = identifier_from(json_span(json_object_get(earlier, "map_id")));
    if (!earlier || identifier_equal(&earlier_id, map_id)) return true;
    map *before = store_load_map(database, &earlier_id, fault);
    bool done = before && keep_places(kept, before, floor, fault);
    map_free(before);
    return done;
}

/* `earlier` is the site that `given` changes, or NULL. `given` gains what it keeps of that. */
static bool check(store *database, json_t *given, const json_t *earlier, identifier *map_id,
                  buffer *content, problem *fault) {
    json_t *kept = site_kept(given, earlier), *checked = NULL;
    bool whole = json_object_update(given, kept) == 0 || problem_no_memory(fault);
    const char *named = whole ? site_map_id(given, fault) : NULL;
    map *floor = NULL;
    if (named && read_reference(named, "map_id", "map", map_id, fault) &&
        !(floor = store_load_map(database, map_id, fault)))
        blame_field(fault, "map_id");
    if (floor && carry_to(database, earlier, kept, map_id, floor, fault))
        checked = site_check(given, floor, fault);
    bool done = checked && (json_write(content, checked) || problem_no_memory(fault));
    json_decref(checked);
    json_decref(kept);
    map_free(floor);
    return done;
}

/* With the tag that a GET would give, so that an editor can go on from it. */
static bool reply_site(exchange *call, unsigned status, buffer *document, problem *fault) {
    identifier tag = identifier_of(buffer_span(document));
    if (!reply_json(call, status, document, fault)) return false;
    reply_header(call, MHD_HTTP_HEADER_ETAG, "\"%s\"", tag.text);
    return true;
}

static bool save(exchange *call, const json_t *earlier, problem *fault) {
    store *database = call->server->store;
    site_record site = {.id = call->id,
                        .revision = json_integer_value(json_object_get(earlier, "revision"))};
    buffer content = {0}, document = {0};
    json_t *given = request_parse(buffer_span(&call->body), fault);
    bool done = given && check(database, given, earlier, &site.map_id, &content, fault);
    site.content = buffer_span(&content);
    const char *tags = exchange_header(call, MHD_HTTP_HEADER_IF_MATCH);
    done = done &&
           (earlier ? store_replace_site(database, &site, tags, &document, fault)
                    : store_add_site(database, &site, &document, fault)) &&
           reply_site(call, earlier ? MHD_HTTP_OK : MHD_HTTP_CREATED, &document, fault);
    json_decref(given);
    buffer_free(&content);
    buffer_free(&document);
    return done;
}

bool post_site(exchange *call, problem *fault) {
    call->id = identifier_random();
    if (!save(call, NULL, fault)) return false;
    reply_header(call, MHD_HTTP_HEADER_LOCATION, "/v1/sites/%s", call->id.text);
    return true;
}

/* What stays was read before the write. So if another change has come between, it is read again. */
bool put_site(exchange *call, problem *fault) {
    bool done, overtaken;
    do {
        json_t *earlier = load_site_json(call->server->store, &call->id, fault);
        done = earlier && save(call, earlier, fault);
        overtaken = !done && strcmp(fault->code, SITE_OVERTAKEN) == 0;
        json_decref(earlier);
    } while (overtaken);
    return done;
}

bool get_site(exchange *call, problem *fault) {
    buffer document = {0};
    bool done = store_get_site(call->server->store, &call->id, &document, fault) &&
                reply_json(call, MHD_HTTP_OK, &document, fault);
    /* So that an editor can say so before anything is drawn. */
    if (done && call->key.read_only) reply_header(call, MHD_HTTP_HEADER_ALLOW, "%s", "GET, HEAD");
    buffer_free(&document);
    return done;
}

bool delete_site(exchange *call, problem *fault) {
    const char *tags = exchange_header(call, MHD_HTTP_HEADER_IF_MATCH);
    return store_delete_site(call->server->store, &call->id, tags, fault) &&
           reply_empty(call, fault);
}
