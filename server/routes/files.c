/* The dashboard, the example floors and the API reference. */
#include <string.h>
#include <yaml.h>

#include "api/json.h"
#include "api/text.h"
#include "server/routes/routes.h"

static const char policy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/* Where in the URL space each embedded path appears. */
static const struct {
    const char *url, *path;
} mounts[] = {
    {"/openapi.yaml", "openapi.yaml"},
    {"/examples/", "examples/floors/"},
    {"/", "server/dashboard/"},
};

static const struct {
    const char *extension, *type;
} media_types[] = {
    {".html", "text/html; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".svg", "image/svg+xml"},
    {".json", "application/json"},
    {".geojson", "application/geo+json"},
    {".yaml", "application/yaml"},
    {".wkt", "text/plain; charset=utf-8"},
    {".png", "image/png"},
};

static const char *after(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

const embedded_file *file_at(const char *path) {
    if (strcmp(path, "/") == 0) path = "/index.html";
    for (size_t i = 0; i < sizeof mounts / sizeof *mounts; i++) {
        const char *wanted = after(path, mounts[i].url);
        for (const embedded_file *file = embedded_files; wanted && file->path; file++) {
            const char *name = after(file->path, mounts[i].path);
            if (name && strcmp(name, wanted) == 0) return file;
        }
    }
    return NULL;
}

static const char *media_type_of(const char *path) {
    span extension = text_span(strrchr(path, '.'));
    for (size_t i = 0; i < sizeof media_types / sizeof *media_types; i++)
        if (text_is(extension, media_types[i].extension)) return media_types[i].type;
    return "application/octet-stream";
}

bool get_file(exchange *call, problem *fault) {
    const embedded_file *file = file_at(call->path);
    if (!reply_constant(call, media_type_of(file->path), file->bytes, file->digest, fault))
        return false;
    reply_header(call, "Content-Security-Policy", "%s", policy);
    reply_header(call, "Referrer-Policy", "no-referrer");
    return true;
}

static json_t *scalar_json(const yaml_node_t *node) {
    span text = {(const char *)node->data.scalar.value, node->data.scalar.length};
    /* A number, a boolean or null is written the same in both. */
    json_t *value = node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE
                        ? json_loadb(text.data, text.size, JSON_DECODE_ANY, NULL)
                        : NULL;
    return value ? value : json_text(text);
}

static json_t *node_json(yaml_document_t *tree, int index) {
    const yaml_node_t *node = yaml_document_get_node(tree, index);
    if (node->type == YAML_SCALAR_NODE) return scalar_json(node);
    if (node->type == YAML_SEQUENCE_NODE) {
        json_t *list = json_array();
        for (const yaml_node_item_t *item = node->data.sequence.items.start;
             item < node->data.sequence.items.top; item++)
            json_array_append_new(list, node_json(tree, *item));
        return list;
    }
    json_t *object = json_object();
    for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start;
         pair < node->data.mapping.pairs.top; pair++) {
        const char *name = (const char *)yaml_document_get_node(tree, pair->key)->data.scalar.value;
        json_object_set_new(object, name, node_json(tree, pair->value));
    }
    return object;
}

/* Browsers read JSON but not YAML. Only our own file is ever converted. */
bool get_reference_json(exchange *call, problem *fault) {
    enum { ROOT_NODE = 1 };
    span source = file_at("/openapi.yaml")->bytes;
    yaml_parser_t parser;
    yaml_document_t tree;
    if (!yaml_parser_initialize(&parser)) return problem_no_memory(fault);
    yaml_parser_set_input_string(&parser, (const unsigned char *)source.data, source.size);
    json_t *reference = NULL;
    if (yaml_parser_load(&parser, &tree)) {
        reference = node_json(&tree, ROOT_NODE);
        yaml_document_delete(&tree);
    }
    yaml_parser_delete(&parser);
    buffer body = {0};
    if (!reference || !json_write(&body, reference)) body.failed = true;
    json_decref(reference);
    return reply_json(call, MHD_HTTP_OK, &body, fault);
}
