#include "api/map/sniff.h"

#include <string.h>

#include "api/map/raster/image.h"
#include "api/map/vector/nmea.h"
#include "api/map/vector/table.h"
#include "api/text.h"

enum { SAMPLE_BYTES = 1024, SHAPEFILE_HEADER = 100, DBF_HEADER = 32, APPLICATION_ID_AT = 68 };

static bool has_bytes(span content, size_t offset, const char *bytes, size_t size) {
    return content.size >= offset + size && memcmp(content.data + offset, bytes, size) == 0;
}

static file_kind binary_kind(span content) {
    if (has_bytes(content, 0, "PK\3\4", 4) || has_bytes(content, 0, "PK\5\6", 4)) return FILE_ZIP;
    if (image_format_of(content) != IMAGE_NONE) return FILE_IMAGE;
    /* An index has the same header as its shapes, and then the offset of the first: 50 words.
     * ArcGIS's own indexes differ from both in the next four bytes. */
    if (has_bytes(content, 0, "\0\0\x27\x0A\0\0\0\0", 8))
        return has_bytes(content, SHAPEFILE_HEADER, "\0\0\0\x32", 4) ? FILE_SHX : FILE_SHP;
    if (has_bytes(content, 0, "SQLite format 3", 16) &&
        has_bytes(content, APPLICATION_ID_AT, "GP", 2))
        return FILE_GEOPACKAGE;
    if (content.size > DBF_HEADER && (content.data[0] & 0x7F) == 3) return FILE_DBF;
    return FILE_OTHER;
}

static bool starts_with_any(span text, const char *const *words) {
    while (*words && !text_starts(text, *words)) words++;
    return *words != NULL;
}

/* Whether `key` and a colon open a line, or an entry of a mapping in braces. */
static bool has_key(span text, const char *key) {
    bool at_start = true;
    for (size_t at = 0; at < text.size; at++) {
        char c = text.data[at];
        if (at_start && text_starts(text_from(text, at), key)) {
            size_t next = at + strlen(key);
            while (next < text.size && strchr("\"' \t\xC2\xA0", text.data[next])) next++;
            if (text_starts(text_from(text, next), ":")) return true;
        }
        at_start = strchr("\n\r{,", c) || (at_start && strchr("\"' \t", c));
    }
    return false;
}

/* Bare pairs of numbers could be in either order, so something must say that they are a .poly. */
static bool is_poly(span text, span path) {
    span extension = path_extension(path);
    span comment = text_starts(text, "#") ? text_take_line(&text) : text_span("");
    return text_is(extension, ".poly") || text_is(extension, ".fen") ||
           text_contains(comment, "Planner");
}

static file_kind text_kind(span text, span path) {
    static const char *const wkt[] = {"SRID",  "POLYGON",    "MULTI",        "GEOMETRYCOLLECTION",
                                      "POINT", "LINESTRING", "CURVEPOLYGON", NULL};
    static const char *const prj[] = {"GEOGCS",  "PROJCS",  "COMPD_CS",    "LOCAL_CS", "GEOGCRS",
                                      "GEODCRS", "PROJCRS", "COMPOUNDCRS", "BOUNDCRS", NULL};
    if (text_starts(text, "<")) return FILE_XML;
    span head = {text.data, text.size < MAX_YAML_BYTES ? text.size : MAX_YAML_BYTES};
    bool image = has_key(head, "image");
    if (text_starts(text, "{") || text_starts(text, "[")) {
        bool yaml = image && has_key(head, "resolution") && !has_key(head, "type");
        return yaml ? FILE_YAML : FILE_JSON;
    }
    if (image || has_key(head, "occupied_thresh")) return FILE_YAML;
    if (starts_with_any(text, prj)) return FILE_PRJ;
    if (text_starts(text, "QGC WPL")) return FILE_WAYPOINTS;
    /* Before WKT, as a header may start with "Point" or "Polygon". */
    table_header header;
    bool quoted = text_starts(text, "\"") || text_starts(text, "'");
    if (table_find_header(head, &header)) return FILE_CSV;
    if (starts_with_any(text_from(text, quoted), wkt)) return FILE_WKT;
    return is_poly(head, path) ? FILE_POLY : FILE_OTHER;
}

static bool is_padding(char c) { return c == '\0' || c == '\x1A' || text_is_space(c); }

/* Judged on the first bytes, so that a large binary file is not decoded in vain. */
static bool is_text(span content) {
    buffer storage = {0};
    if (content.size > SAMPLE_BYTES) content.size = SAMPLE_BYTES;
    span sample = text_decode(content, &storage);
    size_t controls = 0;
    for (size_t i = 0; i < sample.size; i++)
        controls += (unsigned char)sample.data[i] < ' ' && !is_padding(sample.data[i]);
    buffer_free(&storage);
    return controls < 4;
}

/* Whether an XML declaration names Windows-1252, or the Latin-1 that it contains. */
static bool declares_western(span text) {
    const char *end = text_starts(text, "<?xml") ? memchr(text.data, '>', text.size) : NULL;
    span line = {text.data, end ? (size_t)(end - text.data) : 0};
    return text_contains(line, "windows-1252") || text_contains(line, "8859-1\"") ||
           text_contains(line, "8859-1'");
}

static bool sniff_by_start(map_file *file) {
    file->kind = binary_kind(file->content);
    if (file->kind != FILE_OTHER || !is_text(file->content)) return true;
    span text = text_decode(file->content, &file->decoded);
    file->encoding_assumed =
        file->decoded.size > 0 && text_is_legacy(file->content) && !declares_western(text);
    while (text.size > 0 && is_padding(text.data[text.size - 1])) text.size--;
    file->content = text;
    bool plain_image = text_starts(text, "P2") && image_format_of(text) == IMAGE_PNM;
    file->kind = plain_image ? FILE_IMAGE : text_kind(text_trim(text), text_span(file->path));
    return !file->decoded.failed;
}

/* A log may open with any byte of a binary message, or with a time stamp in brackets. */
static bool may_be_log(const map_file *file) {
    span text = file->content;
    if (file->kind == FILE_DBF) return !text_is(path_extension(text_span(file->path)), ".dbf");
    return file->kind == FILE_OTHER ||
           (file->kind == FILE_JSON && text.size > 1 && text_is_digit(text.data[1]));
}

bool file_sniff(map_file *file) {
    span bytes = file->content;
    if (!sniff_by_start(file)) return false;
    if (!may_be_log(file)) return true;
    if (is_nmea(bytes))
        file->content = bytes;
    else if (!is_nmea(file->content))
        return true;
    file->kind = FILE_NMEA;
    file->encoding_assumed = false;
    return true;
}
