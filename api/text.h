/* Text as people's tools save it, and as the service keeps it: UTF-8. */
#ifndef OARP_API_TEXT_H
#define OARP_API_TEXT_H

#include "api/buffer.h"

#define UTF8_MARK "\xEF\xBB\xBF"

static inline bool text_is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline bool text_is_digit(char c) { return c >= '0' && c <= '9'; }

/* NULL gives an empty span. */
span text_span(const char *text);

/* The bytes from `offset` on; none if it is past the end. */
span text_from(span text, size_t offset);

span text_trim(span text);

/* All four ignore the case of ASCII letters. */
bool text_is(span text, const char *word);
bool text_starts(span text, const char *prefix);
bool text_contains(span text, const char *word);
size_t text_find(span text, const char *word); /* its first place, or else the text's size */

/* The last part of a Unix or Windows path, that part less its extension, and the extension with its
 * dot. */
span path_base(span path);
span path_stem(span path);
span path_extension(span path);

/* Takes the text up to the first of `separators`, and that separator, off the front of `text`. */
span text_take_until(span *text, const char *separators);

/* Takes a line off the front of `text`, however lines end. */
span text_take_line(span *text);

/* The length to give "%.*s", so that a message quotes only the start of a long text. */
int text_quoted(span text);

bool text_is_utf8(span text);

/* A whole file as UTF-8 with no byte-order mark. Reads UTF-8, UTF-16 and UTF-32, and takes bytes
 * that are not UTF-8 as Windows-1252, which contains Latin-1. The result lies in `bytes` or in
 * `storage`, which must be empty. The caller checks storage->failed, and frees it. */
span text_decode(span bytes, buffer *storage);

/* Whether text_decode takes any of these bytes as Windows-1252. */
bool text_is_legacy(span bytes);

/* Copies as many whole characters as fit, then a NUL. The copy is UTF-8 whatever the bytes are. */
void text_copy(char *out, size_t capacity, span bytes);

/* Takes a finite decimal number off the front of `text`. */
bool text_take_number(span *text, double *value);

/* The text is one finite decimal number, and maybe white space around it. */
bool text_number(span text, double *value);

/* The same, but its decimal mark may be a comma. */
bool text_decimal(span text, double *value);

#endif
