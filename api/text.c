#include "api/text.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_QUOTE = 60,
    LONGEST_NUMBER = 400, /* "%f" prints some 320 digits for the largest double */
    REPLACEMENT = 0xFFFD,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATES_END = 0xE000,
    LAST_CHARACTER = 0x10FFFF
};

span text_span(const char *text) { return text ? (span){text, strlen(text)} : (span){"", 0}; }

span text_from(span text, size_t offset) {
    if (offset > text.size) offset = text.size;
    return offset ? (span){text.data + offset, text.size - offset} : text;
}

span text_trim(span text) {
    while (text.size > 0 && text_is_space(text.data[0])) text = text_from(text, 1);
    while (text.size > 0 && text_is_space(text.data[text.size - 1])) text.size--;
    return text;
}

bool text_starts(span text, const char *prefix) {
    size_t size = strlen(prefix);
    return size == 0 || (text.size >= size && strncasecmp(text.data, prefix, size) == 0);
}

bool text_is(span text, const char *word) {
    return text.size == strlen(word) && text_starts(text, word);
}

bool text_contains(span text, const char *word) {
    const int case_bit = 'a' - 'A';
    for (size_t at = 0; at < text.size; at++)
        if ((text.data[at] | case_bit) == (word[0] | case_bit) &&
            text_starts(text_from(text, at), word))
            return true;
    return false;
}

span path_base(span path) {
    size_t start = path.size;
    while (start > 0 && path.data[start - 1] != '/' && path.data[start - 1] != '\\') start--;
    return text_from(path, start);
}

span path_stem(span path) {
    span base = path_base(path);
    for (size_t size = base.size; size > 1; size--)
        if (base.data[size - 1] == '.') return (span){base.data, size - 1};
    return base;
}

span path_extension(span path) { return text_from(path_base(path), path_stem(path).size); }

span text_take_until(span *text, const char *separators) {
    span taken = {text->data, 0};
    for (; taken.size < text->size; taken.size++)
        if (text->data[taken.size] && strchr(separators, text->data[taken.size])) break;
    *text = text_from(*text, taken.size + 1);
    return taken;
}

span text_take_line(span *text) {
    span whole = *text;
    span line = text_take_until(text, "\r\n");
    if (text_starts(text_from(whole, line.size), "\r\n")) *text = text_from(*text, 1);
    return line;
}

static bool is_continuation(char byte) { return ((uint8_t)byte & 0xC0) == 0x80; }

int text_quoted(span text) {
    size_t size = text.size < LONGEST_QUOTE ? text.size : LONGEST_QUOTE;
    while (size > 0 && size < text.size && is_continuation(text.data[size])) size--;
    return (int)size;
}

static bool is_character(uint32_t code) {
    return code <= LAST_CHARACTER && (code < HIGH_SURROGATE || code >= SURROGATES_END);
}

/* The length of the UTF-8 character that starts the text, or 0 if none does. */
static size_t character_size(span text) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t lead = (uint8_t)text.data[0];
    if (lead < 0x80) return 1;
    if (lead < 0xC0 || lead >= 0xF8) return 0;
    size_t size = 2 + (size_t)(lead >= 0xE0) + (size_t)(lead >= 0xF0);
    if (size > text.size) return 0;
    uint32_t code = lead & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if (!is_continuation(text.data[i])) return 0;
        code = code << 6 | ((uint8_t)text.data[i] & 0x3FU);
    }
    return code >= smallest[size] && is_character(code) ? size : 0;
}

bool text_is_utf8(span text) {
    for (size_t at = 0; at < text.size;) {
        size_t size = (uint8_t)text.data[at] < 0x80 ? 1 : character_size(text_from(text, at));
        if (size == 0) return false;
        at += size;
    }
    return true;
}

static size_t encode(uint32_t code, char out[4]) {
    static const uint8_t leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    if (!is_character(code)) code = REPLACEMENT;
    size_t size = 1 + (size_t)(code >= 0x80) + (size_t)(code >= 0x800) + (size_t)(code >= 0x10000);
    for (size_t i = size - 1; i > 0; i--, code >>= 6) out[i] = (char)(0x80 | (code & 0x3F));
    out[0] = (char)(leads[size] | code);
    return size;
}

static uint32_t from_windows_1252(uint8_t byte) {
    static const uint16_t above_127[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? above_127[byte - 0x80] : byte;
}

/* Moves one character, or one stray byte, from the text to `out`. Returns its size there. */
static size_t take_character(span *text, char out[4]) {
    span before = *text;
    size_t size = character_size(before);
    *text = text_from(before, size ? size : 1);
    if (size == 0) return encode(from_windows_1252((uint8_t)before.data[0]), out);
    memcpy(out, before.data, size);
    return size;
}

void text_copy(char *out, size_t capacity, span bytes) {
    size_t used = 0;
    while (bytes.size > 0) {
        char character[4];
        size_t size = take_character(&bytes, character);
        if (used + size >= capacity) break;
        memcpy(out + used, character, size);
        used += size;
    }
    out[used] = '\0';
}

typedef struct {
    size_t width, mark_size;
    bool big_endian;
} encoding;

static bool starts_with_bytes(span text, const char *bytes, size_t size) {
    return text.size >= size && memcmp(text.data, bytes, size) == 0;
}

static encoding find_encoding(span text) {
    if (starts_with_bytes(text, UTF8_MARK, 3)) return (encoding){1, 3, false};
    if (starts_with_bytes(text, "\xFF\xFE\0\0", 4)) return (encoding){4, 4, false};
    if (starts_with_bytes(text, "\0\0\xFE\xFF", 4)) return (encoding){4, 4, true};
    if (starts_with_bytes(text, "\xFF\xFE", 2)) return (encoding){2, 2, false};
    if (starts_with_bytes(text, "\xFE\xFF", 2)) return (encoding){2, 2, true};
    /* Every format that we read starts in ASCII, so UTF-16 with no mark shows by its zeros. */
    const char *c = text.data;
    if (text.size >= 4 && c[0] && !c[1] && c[2] && !c[3]) return (encoding){2, 0, false};
    if (text.size >= 4 && !c[0] && c[1] && !c[2] && c[3]) return (encoding){2, 0, true};
    return (encoding){1, 0, false};
}

/* A unit that the text is too short for counts as a broken character. */
static uint32_t take_unit(span *text, encoding form) {
    uint32_t unit = text->size < form.width ? REPLACEMENT : 0;
    for (size_t i = 0; text->size >= form.width && i < form.width; i++)
        unit = unit << 8 | (uint8_t)text->data[form.big_endian ? i : form.width - 1 - i];
    *text = text_from(*text, form.width);
    return unit;
}

static uint32_t take_wide_character(span *text, encoding form) {
    uint32_t high = take_unit(text, form);
    if (high < HIGH_SURROGATE || high >= LOW_SURROGATE) return high;
    span rest = *text;
    uint32_t low = take_unit(&rest, form);
    if (low < LOW_SURROGATE || low >= SURROGATES_END) return REPLACEMENT;
    *text = rest;
    return 0x10000 + ((high - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
}

bool text_is_legacy(span bytes) { return find_encoding(bytes).width == 1 && !text_is_utf8(bytes); }

span text_decode(span bytes, buffer *storage) {
    encoding form = find_encoding(bytes);
    span text = text_from(bytes, form.mark_size);
    if (text.size == 0) return text_span("");
    if (form.width == 1 && text_is_utf8(text)) return text;
    while (text.size > 0) {
        char character[4];
        size_t size = form.width == 1 ? take_character(&text, character)
                                      : encode(take_wide_character(&text, form), character);
        buffer_append(storage, character, size);
    }
    return storage->failed ? text_span("") : buffer_span(storage);
}

static size_t skip_digits(span text, size_t at) {
    while (at < text.size && text_is_digit(text.data[at])) at++;
    return at;
}

static size_t skip_one_of(span text, size_t at, char one, char other) {
    return at + (at < text.size && (text.data[at] == one || text.data[at] == other));
}

bool text_take_number(span *text, double *value) {
    /* strtod alone would take "nan" and hexadecimal, and could read past the span. */
    size_t size = skip_digits(*text, skip_one_of(*text, 0, '+', '-'));
    size = skip_digits(*text, skip_one_of(*text, size, '.', '.'));
    size_t exponent = skip_one_of(*text, size, 'e', 'E');
    if (exponent > size) size = skip_digits(*text, skip_one_of(*text, exponent, '+', '-'));
    if (size == 0 || size >= LONGEST_NUMBER) return false;

    char digits[LONGEST_NUMBER];
    memcpy(digits, text->data, size);
    digits[size] = '\0';
    char *end = NULL;
    double number = strtod(digits, &end);
    if (end != digits + size || !isfinite(number)) return false;
    *value = number;
    *text = text_from(*text, size);
    return true;
}

bool text_number(span text, double *value) {
    text = text_trim(text);
    return text_take_number(&text, value) && text.size == 0;
}

bool text_decimal(span text, double *value) {
    char digits[LONGEST_NUMBER];
    if (text.size == 0 || text.size > sizeof digits) return false;
    char *comma = memchr(memcpy(digits, text.data, text.size), ',', text.size);
    if (comma) *comma = '.';
    return text_number((span){digits, text.size}, value);
}
