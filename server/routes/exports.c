/* Plans and floors, in the formats that clients ask for. */
#include <string.h>

#include "api/plan/corridors.h"
#include "api/plan/plan.h"
#include "api/text.h"
#include "server/base/gzip.h"
#include "server/routes/routes.h"

static bool accepts_gzip(const exchange *call) {
    span rest;
    if (!exchange_header_lists(call, MHD_HTTP_HEADER_ACCEPT_ENCODING, "gzip", &rest)) return false;
    span weight = text_trim(text_from(rest, 1)); /* after the semicolon */
    double quality = 1;
    if (text_starts(weight, "q=")) text_number(text_from(weight, strlen("q=")), &quality);
    return quality > 0;
}

static bool reply_file(exchange *call, document *file, bool packed, problem *fault) {
    if (!reply_buffer(call, MHD_HTTP_OK, file->media_type, &file->bytes, fault)) return false;
    if (packed) reply_header(call, MHD_HTTP_HEADER_CONTENT_ENCODING, "gzip");
    reply_header(call, MHD_HTTP_HEADER_VARY, "Accept-Encoding");
    if (file->part_count) reply_header(call, "Oarp-Parts", "%zu", file->part_count);
    if (file->item_count) reply_header(call, "Oarp-Items", "%zu", file->item_count);
    /* The file is named by its id: a user's text has no place in a header. */
    reply_header(call, "Content-Disposition", "inline; filename=\"%.8s.%s\"", call->id.text,
                 file->extension);
    /* An SVG that is opened on its own runs nothing. */
    reply_header(call, "Content-Security-Policy",
                 "default-src 'none'; style-src 'unsafe-inline'; img-src data:");
    return true;
}

bool reply_document(exchange *call, document *file, problem *fault) {
    bool is_compressed = strcmp(file->extension, "png") == 0 || strcmp(file->extension, "zip") == 0;
    bool packed = accepts_gzip(call) && !is_compressed;
    if (packed) {
        buffer plain = file->bytes;
        file->bytes = (buffer){0};
        if (!gzip_pack(buffer_span(&plain), &file->bytes)) file->bytes.failed = true;
        buffer_free(&plain);
    }
    return reply_file(call, file, packed, fault);
}

static bool export_stored(const exchange *call, const stored_plan *stored,
                          const export_options *options, document *out, problem *fault) {
    store *database = call->server->store;
    json_t *map_document = load_map_json(database, &stored->map_id, fault);
    if (!map_document) return false;
    buffer plan = {0};
    json_t *request = json_loadb(stored->request.data, stored->request.size, JSON_ALLOW_NUL, NULL);
    bool done =
        (request && gzip_unpack(buffer_span(&stored->packed), &plan)) || problem_no_memory(fault);
    map *floor = NULL;
    if (done && export_needs_floor(options)) {
        floor = store_load_map(database, &stored->map_id, fault);
        done = floor && corridors_add(floor, request, fault);
    }
    timestamp finished_at = clock_format(stored->finished_at);
    export_source source = {.plan = buffer_span(&plan),
                            .request = request,
                            .map_json = map_document,
                            .map = floor,
                            .job_id = call->id.text,
                            .finished_at = finished_at.text};
    done = done && plan_export(&source, options, out, fault);
    map_free(floor);
    json_decref(request);
    json_decref(map_document);
    buffer_free(&plan);
    return done;
}

typedef struct {
    export_options options;
    bool as_stored;
} plan_query;

static bool take_plan_parameter(void *context, const char *name, const char *value,
                                problem *fault) {
    plan_query *query = context;
    query->as_stored &= strcmp(name, "format") == 0 && text_is(text_span(value), "json");
    return export_option_set(&query->options, name, value, fault);
}

bool get_plan(exchange *call, problem *fault) {
    plan_query query = {.as_stored = accepts_gzip(call)};
    stored_plan stored = {0};
    document file = {.media_type = "application/json", .extension = "json"};
    bool done = exchange_parameters(call, take_plan_parameter, &query, fault) &&
                store_get_plan(call->server->store, &call->id, &stored, fault);
    if (done && query.as_stored) {
        file.bytes = stored.packed;
        stored.packed = (buffer){0};
        done = reply_file(call, &file, true, fault);
    } else if (done) {
        done = export_stored(call, &stored, &query.options, &file, fault) &&
               reply_document(call, &file, fault);
    }
    buffer_free(&file.bytes);
    stored_plan_free(&stored);
    return done;
}

static bool take_floor_parameter(void *format, const char *name, const char *value,
                                 problem *fault) {
    *(const char **)format = value;
    return strcmp(name, "format") == 0 ||
           problem_field(fault, name, "is not a parameter of a floor, which takes only format.");
}

bool get_floor(exchange *call, problem *fault) {
    const char *format = NULL;
    if (!exchange_parameters(call, take_floor_parameter, &format, fault)) return false;
    map *floor = store_load_map(call->server->store, &call->id, fault);
    document file = {0};
    bool done =
        floor && floor_export(floor, format, &file, fault) && reply_document(call, &file, fault);
    buffer_free(&file.bytes);
    map_free(floor);
    return done;
}
