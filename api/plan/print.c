#include "api/plan/print.h"

#include <math.h>
#include <string.h>

#include "api/json.h"
#include "api/text.h"
#include "core/base/geometry.h"

static const double TENS[DEGREE_PLACES + 1] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
static const double LARGEST_SCALED = 1e18;
static const double LARGEST_YAW = 3.141592; /* pi, cut off at RATIO_PLACES */

void print_number(buffer *out, const char *before, double value, int places) {
    buffer_text(out, before);
    double scaled = fabs(value) * TENS[places];
    if (!(scaled < LARGEST_SCALED)) {
        if (!isfinite(value)) out->failed = true;
        buffer_format(out, "%.0f", value);
        return;
    }
    long long rest = llround(scaled);
    bool negative = value < 0 && rest > 0;
    for (; places > 0 && rest % 10 == 0; places--) rest /= 10;

    char digits[24];
    size_t first = sizeof digits;
    do {
        digits[--first] = (char)('0' + rest % 10);
        rest /= 10;
        if (--places == 0) digits[--first] = '.';
    } while (rest > 0 || places >= 0);
    if (negative) digits[--first] = '-';
    buffer_append(out, digits + first, sizeof digits - first);
}

void print_float(buffer *out, const char *before, double value, int places) {
    buffer_text(out, before);
    size_t first = out->size;
    print_number(out, "", value, places);
    if (!out->failed && !strchr(out->data + first, '.')) buffer_text(out, ".0");
}

void print_count(buffer *out, const char *before, size_t count) {
    print_number(out, before, (double)count, 0);
}

double printable_yaw(double yaw) {
    return fmax(-LARGEST_YAW, fmin(remainder(yaw, 2 * PI), LARGEST_YAW));
}

void print_yaw(buffer *out, const char *before, double yaw) {
    print_number(out, before, printable_yaw(yaw), RATIO_PLACES);
}

void print_share(buffer *out, const char *before, double share) {
    double millionths = round(share * 1e6); /* as JSON has it, from which the dashboard rounds */
    buffer_format(out, "%s%.1f%%", before, floor(millionths / 1000) / 10);
}

void print_duration(buffer *out, const char *before, double seconds) {
    long whole = lround(seconds);
    if (whole >= 3600)
        buffer_format(out, "%s%ld h %ld min", before, whole / 3600, whole / 60 % 60);
    else if (whole >= 60)
        buffer_format(out, "%s%ld min %ld s", before, whole / 60, whole % 60);
    else
        buffer_format(out, "%s%ld s", before, whole);
}

void print_string(buffer *out, const char *before, const char *text) {
    print_json(out, before, json_text(text_span(text)));
}

void print_json(buffer *out, const char *before, json_t *value) {
    buffer_text(out, before);
    if (!value || !json_write(out, value)) out->failed = true;
    json_decref(value);
}

/* XML has no way to write these two, nor most control characters. */
static bool is_noncharacter(const char *text) {
    return strncmp(text, "\xEF\xBF\xBE", 3) == 0 || strncmp(text, "\xEF\xBF\xBF", 3) == 0;
}

void print_markup(buffer *out, const char *before, const char *text) {
    buffer_text(out, before);
    for (; *text; text++) {
        if (is_noncharacter(text))
            text += 2;
        else if (strchr("<>&\"'", *text))
            buffer_format(out, "&#%d;", *text);
        else
            buffer_append(out, (unsigned char)*text < ' ' ? " " : text, 1);
    }
}
