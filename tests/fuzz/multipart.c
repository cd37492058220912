/* multipart_parse. The input's first line is the Content-Type, and the rest is the body. */
#include "api/multipart.h"

#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "harness.h"

static void check_part(const form_part *part, span body) {
    require(text_is_utf8(text_span(part->name)) && text_is_utf8(text_span(part->filename)),
            "names are UTF-8");
    require(part->bytes.data >= body.data && part->bytes.size <= body.size &&
                part->bytes.data + part->bytes.size <= body.data + body.size,
            "a part lies within the body");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    span input = {(const char *)data, size};
    const char *line_end = memchr(input.data, '\n', size);
    if (!line_end) return 0;
    size_t line_size = (size_t)(line_end - input.data);
    char *content_type = strndup(input.data, line_size);
    span body = text_from(input, line_size + 1);
    if (multipart_is_form(content_type)) {
        multipart_form form = {0};
        problem fault = {0};
        if (multipart_parse(content_type, body, &form, &fault))
            for (size_t i = 0; i < form.count; i++) check_part(&form.parts[i], body);
        else
            check_refusal(&fault);
    }
    free(content_type);
    return 0;
}
