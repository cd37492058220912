#include "api/map/vector/cells.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "api/text.h"

enum { LONGEST_CELL = 64, GROUP = 3 };

static size_t digits_at(span text, size_t at) {
    size_t count = 0;
    while (at + count < text.size && text_is_digit(text.data[at + count])) count++;
    return count;
}

char cell_decimal_mark(span cell) {
    size_t last = 0, marks = 0, first_digit = 0;
    bool mixed = false;
    while (first_digit < cell.size && !text_is_digit(cell.data[first_digit])) first_digit++;
    for (size_t at = 0; at < cell.size; at++) {
        if (cell.data[at] != '.' && cell.data[at] != ',') continue;
        mixed |= marks++ > 0 && cell.data[at] != cell.data[last];
        last = at;
    }
    if (marks == 0) return 0;
    char mark = cell.data[last];
    if (marks > 1 && !mixed) return mark == '.' ? ',' : '.';
    bool grouping = !mixed && digits_at(cell, last + 1) == GROUP && first_digit < last &&
                    last - first_digit <= GROUP && cell.data[first_digit] != '0';
    return grouping ? 0 : mark;
}

static bool take(span *text, const char *word) {
    if (!text_starts(*text, word)) return false;
    *text = text_from(*text, strlen(word));
    return true;
}

static bool take_any(span *text, const char *const *words) {
    while (*words && !take(text, *words)) words++;
    return *words != NULL;
}

/* A spreadsheet keeps a number as text behind an apostrophe. */
static double take_sign(span *text) {
    static const char *const minus[] = {"-", "\xE2\x88\x92", "\xE2\x80\x93", NULL};
    take(text, "'");
    take(text, "+");
    return take_any(text, minus) ? -1 : 1;
}

static bool take_group_mark(span *text, char mark) {
    const char *const marks[] = {mark == '.' ? "," : ".", " ", "'", "\xC2\xA0", "\xE2\x80\xAF",
                                 "\xE2\x80\x99",          NULL};
    span rest = *text;
    if (!take_any(&rest, marks) || digits_at(rest, 0) != GROUP) return false;
    *text = rest;
    return true;
}

bool cell_metres(span cell, char mark, double *value) {
    double sign = take_sign(&cell);
    char digits[LONGEST_CELL];
    size_t size = 0;
    if (cell.size > 0 && cell.data[cell.size - 1] == 'm')
        cell = text_trim((span){cell.data, cell.size - 1});
    for (bool whole = true; cell.size > 0; cell = text_from(cell, 1)) {
        if (whole && size > 0) take_group_mark(&cell, mark);
        char c = cell.data[0];
        if (size == sizeof digits || c == (mark == '.' ? ',' : '.')) return false;
        whole &= text_is_digit(c);
        digits[size++] = c == mark ? '.' : c;
    }
    if (size == 0 || !text_number((span){digits, size}, value)) return false;
    *value *= sign;
    return true;
}

/* 1 or -1 for a letter of `sides`; else 0. */
static double take_side(span *text, const char *sides) {
    int letter = text->size > 0 ? toupper((unsigned char)text->data[0]) : 0;
    if (letter != sides[0] && letter != sides[1]) return 0;
    *text = text_trim(text_from(*text, 1));
    return letter == sides[0] ? 1 : -1;
}

/* A number, and the signs and spaces after it. */
static bool take_part(span *text, double *part) {
    static const char *const signs[] = {" ",
                                        ":",
                                        "'",
                                        "\"",
                                        "\xC2\xB0",
                                        "\xC2\xBA",
                                        "\xC2\xA0",
                                        "\xE2\x80\xB2",
                                        "\xE2\x80\xB3",
                                        "\xE2\x80\x99",
                                        "\xE2\x80\x9D",
                                        NULL};
    size_t size = digits_at(*text, 0);
    if (size < text->size && (text->data[size] == '.' || text->data[size] == ','))
        size += 1 + digits_at(*text, size + 1);
    if (!text_decimal((span){text->data, size}, part)) return false;
    *text = text_from(*text, size);
    while (take_any(text, signs)) continue;
    return true;
}

bool cell_degrees(span cell, const char *sides, double *value) {
    if (text_decimal(cell, value)) return true;
    double side = take_side(&cell, sides), sign = take_sign(&cell), part = 0, unit = 1;
    *value = 0;
    for (size_t count = 0; count < 3; count++, unit /= 60) {
        if (part != floor(part) || !take_part(&cell, &part)) break;
        if (count > 0 && part >= 60) return false;
        *value += part * unit;
    }
    if (side == 0) side = take_side(&cell, sides);
    *value *= side != 0 ? side : sign;
    return unit < 1 && cell.size == 0 && !(side > 0 && sign < 0);
}
