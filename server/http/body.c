#include "server/http/body.h"

#include <string.h>

#include "api/text.h"

static enum MHD_Result count_lengths(void *context, enum MHD_ValueKind kind, const char *name,
                                     const char *value) {
    (void)kind, (void)value;
    *(int *)context += text_is(text_span(name), MHD_HTTP_HEADER_CONTENT_LENGTH) ||
                       text_is(text_span(name), MHD_HTTP_HEADER_TRANSFER_ENCODING);
    return MHD_YES;
}

bool body_check_framing(const exchange *call, problem *fault) {
    int lengths = 0;
    MHD_get_connection_values(call->connection, MHD_HEADER_KIND, count_lengths, &lengths);
    const char *coding = exchange_header(call, MHD_HTTP_HEADER_TRANSFER_ENCODING);
    return (lengths <= 1 && (!coding || text_is(text_span(coding), "chunked"))) ||
           problem_set(fault, 400, "bad_request",
                       "Send one Content-Length or Transfer-Encoding: chunked, and not both.");
}

typedef struct {
    double bytes;
    const char *flag;
} size_limit;

static size_limit body_limit(const exchange *call) {
    const settings *flags = call->server->flags;
    size_limit limit = {(double)flags->max_body, "--max-body"};
    if ((double)flags->max_body_memory < limit.bytes)
        limit = (size_limit){(double)flags->max_body_memory, "--max-body-memory"};
    if (!call->route->upload && (double)flags->max_request < limit.bytes)
        limit = (size_limit){(double)flags->max_request, "--max-request"};
    return limit;
}

bool body_check_size(const exchange *call, double size, problem *fault) {
    size_limit limit = body_limit(call);
    return size <= limit.bytes ||
           problem_set(fault, 413, "too_large", "The body has more than %.0f bytes (%s).%s",
                       limit.bytes, limit.flag,
                       call->route->upload ? " Try a zip or a PNG." : "") ||
           problem_value(fault, "limit", limit.bytes);
}

static bool takes_body(const route *chosen) {
    return !chosen->no_body && strcmp(chosen->method, "GET") != 0 &&
           strcmp(chosen->method, "DELETE") != 0;
}

bool body_take(exchange *call, span piece, problem *fault) {
    if (!body_check_size(call, (double)call->received, fault)) return false;
    if (!takes_body(call->route)) return true;
    if (!exchange_check_memory(call, call->received, piece.size, fault)) return false;
    buffer_append(&call->body, piece.data, piece.size);
    if (call->body.failed) return problem_no_memory(fault);
    call->server->body_bytes += (long long)piece.size;
    return true;
}

void body_drop(exchange *call) {
    call->server->body_bytes -= (long long)(call->body.size + call->unpacked);
    call->unpacked = 0;
    buffer_free(&call->body);
}
