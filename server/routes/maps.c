#include <string.h>

#include "api/json.h"
#include "api/multipart.h"
#include "api/request/fields.h"
#include "api/rooms/rooms.h"
#include "api/text.h"
#include "server/routes/routes.h"

static bool take_option(void *options, const char *name, const char *value, problem *fault) {
    return map_option_set(options, name, text_span(value), fault);
}

static map *read_form(const char *type, span body, map_options *options, problem *fault) {
    multipart_form form;
    if (!multipart_parse(type, body, &form, fault)) return NULL;
    map_part files[MAX_FORM_PARTS];
    size_t count = 0;
    for (const form_part *part = form.parts; part < form.parts + form.count; part++) {
        bool is_file = *part->filename || strcmp(part->name, "file") == 0;
        if (is_file && !map_option_exists(part->name))
            files[count++] = (map_part){part->filename, part->bytes};
        else if (!map_option_set(options, part->name, part->bytes, fault))
            return NULL;
    }
    if (count > 0) return map_read(files, count, options, fault);
    problem_set(fault, 422, "bad_map", "The form has no file. Send one as curl -F file=@map.yaml.");
    return NULL;
}

static bool claim_memory(void *call, size_t bytes, problem *fault) {
    return exchange_claim_memory(call, bytes, fault);
}

static map *read_upload(exchange *call, problem *fault) {
    map_options options = {.claim_memory = claim_memory, .context = call};
    if (!exchange_parameters(call, take_option, &options, fault)) return NULL;
    const char *type = exchange_header(call, MHD_HTTP_HEADER_CONTENT_TYPE);
    span body = buffer_span(&call->body);
    if (multipart_is_form(type)) return read_form(type, body, &options, fault);
    return map_read(&(map_part){NULL, body}, 1, &options, fault);
}

/* The id is the hash of what was understood, so the same upload gives the same map. */
static bool encode(const map *source, identifier *id, buffer *floor, buffer *document) {
    if (!map_encode(source, floor)) return false;
    *id = identifier_of(buffer_span(floor));
    json_t *whole = json_pack("{s:s}", "id", id->text);
    bool written =
        json_object_update_new(whole, map_json(source)) == 0 && json_write(document, whole);
    json_decref(whole);
    return written;
}

bool post_map(exchange *call, problem *fault) {
    map *uploaded = read_upload(call, fault);
    if (!uploaded) return false;
    buffer floor = {0}, description = {0}, document = {0};
    bool done = encode(uploaded, &call->id, &floor, &description) || problem_no_memory(fault);
    map_free(uploaded);

    bool created = false;
    new_map added = {call->id, buffer_span(&description), buffer_span(&floor)};
    done = done && store_add_map(call->server->store, &added, &created, &document, fault) &&
           reply_json(call, created ? MHD_HTTP_CREATED : MHD_HTTP_OK, &document, fault);
    if (done) reply_header(call, MHD_HTTP_HEADER_LOCATION, "/v1/maps/%s", call->id.text);
    buffer_free(&floor);
    buffer_free(&description);
    buffer_free(&document);
    return done;
}

bool get_map(exchange *call, problem *fault) {
    buffer document = {0};
    return store_get_map(call->server->store, &call->id, &document, fault) &&
           reply_json(call, MHD_HTTP_OK, &document, fault);
}

bool patch_map(exchange *call, problem *fault) {
    enum { MAX_VALUES = 100 };
    static const char *const names[] = {"name", NULL};
    json_t *given = json_parse(buffer_span(&call->body), "The request", MAX_VALUES, fault);
    fields change = {.given = given, .canonical = json_object(), .fault = fault};
    buffer document = {0};
    bool done = given && fields_are_known(&change, names) &&
                field_name(&change, "name", MAP_NAME_SIZE - 1) &&
                store_rename_map(call->server->store, &call->id,
                                 json_string_value(field_get(&change, "name")), &document, fault) &&
                reply_json(call, MHD_HTTP_OK, &document, fault);
    buffer_free(&document);
    json_decref(change.canonical);
    json_decref(given);
    return done;
}

bool delete_map(exchange *call, problem *fault) {
    return store_delete_map(call->server->store, &call->id, fault) && reply_empty(call, fault);
}

bool get_rooms(exchange *call, problem *fault) {
    map *floor = store_load_map(call->server->store, &call->id, fault);
    buffer document = {0};
    bool done = floor && rooms_write(floor, &document, fault) &&
                reply_json(call, MHD_HTTP_OK, &document, fault);
    buffer_free(&document);
    map_free(floor);
    return done;
}
