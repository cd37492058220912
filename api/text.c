#include "api/text.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>
#include <unicode/ucsdet.h>
#include <unicode/utf8.h>

enum {
    LONGEST_QUOTE = 60,
    LONGEST_NUMBER = 400, /* "%f" prints some 320 digits for the largest double */
    UTF8_GROWTH = 3,      /* the most bytes of UTF-8 that one byte of any text becomes */
    SNIFFED_BYTES = 32,   /* ICU looks no further for UTF-16 */
    LEAST_CONFIDENCE = 30 /* what ICU gives two characters of UTF-16; any text gets 10 */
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

size_t text_find(span text, const char *word) {
    const int case_bit = 'a' - 'A';
    for (size_t at = 0; at < text.size; at++)
        if ((text.data[at] | case_bit) == (word[0] | case_bit) &&
            text_starts(text_from(text, at), word))
            return at;
    return text.size;
}

bool text_contains(span text, const char *word) { return text_find(text, word) < text.size; }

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

/* At most `size` bytes, and no part of a character. */
static span start_of(span text, size_t size) {
    if (size >= text.size) return text;
    for (int i = 1; i < U8_MAX_LENGTH && size > 0 && U8_IS_TRAIL(text.data[size]); i++) size--;
    return (span){text.data, size};
}

int text_quoted(span text) { return (int)start_of(text, LONGEST_QUOTE).size; }

bool text_is_utf8(span text) {
    UChar32 character = 0;
    for (size_t at = 0; at < text.size && character >= 0;)
        U8_NEXT((const uint8_t *)text.data, at, text.size, character);
    return character >= 0;
}

/* ICU tells the forms of Unicode apart. Its guess among code pages is not used: it needs prose, and
 * misjudges a list of numbers with one accent in it. */
static const char *encoding_of(span bytes) {
    UErrorCode status = U_ZERO_ERROR;
    int32_t size = (int32_t)(bytes.size < SNIFFED_BYTES ? bytes.size : SNIFFED_BYTES);
    const char *marked = ucnv_detectUnicodeSignature(bytes.data, size, NULL, &status);
    if (marked) return marked;
    UCharsetDetector *detector = ucsdet_open(&status);
    ucsdet_setText(detector, bytes.data, size, &status);
    int32_t count = 0;
    const UCharsetMatch **matches = ucsdet_detectAll(detector, &count, &status);
    const char *found = NULL;
    for (int32_t i = 0; !found && i < count; i++) {
        const char *name = ucsdet_getName(matches[i], &status);
        if (text_starts(text_span(name), "UTF-16") &&
            ucsdet_getConfidence(matches[i], &status) >= LEAST_CONFIDENCE)
            found = name;
    }
    ucsdet_close(detector);
    return found ? found : "UTF-8";
}

/* Byte by byte, as a table in UTF-8 may have rows that were pasted from an older program. */
static void read_as_western(const void *western, UConverterToUnicodeArgs *to, const char *bytes,
                            int32_t size, UConverterCallbackReason reason, UErrorCode *status) {
    if (reason > UCNV_IRREGULAR) return; /* no bytes: the converter is being reset or closed */
    UChar characters[U8_MAX_LENGTH];
    *status = U_ZERO_ERROR;
    int32_t count =
        ucnv_toUChars((UConverter *)western, characters, U8_MAX_LENGTH, bytes, size, status);
    ucnv_cbToUWriteUChars(to, characters, count, 0, status);
}

static span convert(span bytes, const char *encoding, buffer *storage) {
    size_t room = UTF8_GROWTH * bytes.size + 1;
    *storage = (buffer){.data = room <= INT32_MAX ? malloc(room) : NULL, .capacity = room};
    UErrorCode status = storage->data ? U_ZERO_ERROR : U_MEMORY_ALLOCATION_ERROR;
    UConverter *from = ucnv_open(encoding, &status), *western = ucnv_open("windows-1252", &status);
    if (strcmp(encoding, "UTF-8") == 0)
        ucnv_setToUCallBack(from, read_as_western, western, NULL, NULL, &status);
    storage->size = (size_t)ucnv_toAlgorithmic(UCNV_UTF8, from, storage->data, (int32_t)room,
                                               bytes.data, (int32_t)bytes.size, &status);
    ucnv_close(from);
    ucnv_close(western);
    storage->failed = !storage->data || U_FAILURE(status);
    return storage->failed ? text_span("") : buffer_span(storage);
}

bool text_is_legacy(span bytes) {
    return strcmp(encoding_of(bytes), "UTF-8") == 0 && !text_is_utf8(bytes);
}

span text_decode(span bytes, buffer *storage) {
    if (bytes.size == 0) return text_span("");
    const char *encoding = encoding_of(bytes);
    bool ready = strcmp(encoding, "UTF-8") == 0 && text_is_utf8(bytes);
    span text = ready ? bytes : convert(bytes, encoding, storage);
    return text_from(text, text_starts(text, UTF8_MARK) ? strlen(UTF8_MARK) : 0);
}

void text_copy(char *out, size_t capacity, span bytes) {
    buffer storage = {0};
    span text = start_of(bytes, capacity - 1);
    if (!text_is_utf8(text)) text = start_of(convert(text, "UTF-8", &storage), capacity - 1);
    if (text.size > 0) memmove(out, text.data, text.size);
    out[text.size] = '\0';
    buffer_free(&storage);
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
