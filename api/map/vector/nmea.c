/* The fixes in a log make one line. Between its sentences may be time stamps or binary messages. */
#include "api/map/vector/nmea.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/map/vector/fixes.h"
#include "api/text.h"

enum { SAMPLE_BYTES = 64 << 10, TALKER_SIZE = 2, MOST_FIELDS = 15 };
enum { GGA_LATITUDE = 2, GGA_QUALITY = 6, GGA_HDOP = 8, GGA_FIELDS = 15 };
enum { RMC_STATUS = 2, RMC_LATITUDE, RMC_FIELDS = 12, RMC_MODE = 12 };

typedef enum { SUM_RIGHT, SUM_ABSENT, SUM_WRONG } checksum;

typedef struct {
    span fields[MOST_FIELDS]; /* the first is the type, without the talker */
    size_t count;
    checksum sum;
} sentence;

typedef struct {
    oarp_point at;
    const char *kind; /* as fixes_note takes it */
    span hdop;
} fix;

/* A receiver gives each fix in several sentences, so only one form is read: the first that it has.
 * Among sentences with checksums, one without was cut short. */
typedef struct {
    const char *type;
    checksum sum;
} sentence_form;

static const sentence_form FORMS[] = {
    {"GGA", SUM_RIGHT}, {"RMC", SUM_RIGHT}, {"GGA", SUM_ABSENT}, {"RMC", SUM_ABSENT}, {0}};

static checksum check_sum(span body, span after) {
    if (!text_starts(after, "*")) return SUM_ABSENT;
    if (after.size < 3 || !isxdigit((unsigned char)after.data[1]) ||
        !isxdigit((unsigned char)after.data[2]))
        return SUM_WRONG;
    unsigned long sum = strtoul((char[]){after.data[1], after.data[2], '\0'}, NULL, 16);
    for (size_t i = 0; i < body.size; i++) sum ^= (unsigned char)body.data[i];
    return sum == 0 ? SUM_RIGHT : SUM_WRONG;
}

static bool is_in_sentence(char c) { return c >= ' ' && c <= '~' && c != '$' && c != '*'; }

static bool take_sentence(span *rest, sentence *taken) {
    const char *start = rest->size > 0 ? memchr(rest->data, '$', rest->size) : NULL;
    if (!start) return false;
    *rest = text_from(*rest, (size_t)(start - rest->data) + 1);
    span body = {rest->data, 0};
    while (body.size < rest->size && is_in_sentence(body.data[body.size])) body.size++;
    *rest = text_from(*rest, body.size);
    taken->sum = check_sum(body, *rest);
    taken->count = 1;
    for (size_t i = 0; i < body.size; i++) taken->count += body.data[i] == ',';
    body = text_from(body, TALKER_SIZE);
    for (size_t i = 0; i < taken->count && i < MOST_FIELDS; i++)
        taken->fields[i] = text_take_until(&body, ",");
    return true;
}

bool is_nmea(span bytes) {
    static const char *const types[] = {"GGA", "RMC", "GLL", "GNS", "GSA", "GSV", NULL};
    if (bytes.size > SAMPLE_BYTES) bytes.size = SAMPLE_BYTES;
    for (sentence next; take_sentence(&bytes, &next);)
        for (const char *const *type = types; next.count > 1 && *type; type++)
            if (text_is(next.fields[0], *type)) return true;
    return false;
}

/* Degrees and minutes run together, as in 5230.5 for 52 degrees 30.5 minutes; then the side.
 * Rounding may make 60 minutes. */
static bool read_angle(const span *fields, const char *plus, const char *minus, double most,
                       double *degrees) {
    double number = 0;
    if (!text_number(fields[0], &number) || number < 0 || fmod(number, 100) > 60) return false;
    double size = floor(number / 100) + fmod(number, 100) / 60;
    *degrees = text_is(fields[1], minus) ? -size : size;
    return size <= most && (text_is(fields[1], plus) || text_is(fields[1], minus));
}

/* NULL for no fix, and for a place that was reckoned or typed in. */
static const char *kind_of_gga(span quality) {
    static const char *const kinds[] = {NULL,  "3d", "dgps", "pps", "rtk",
                                        "rtk", NULL, NULL,   "3d",  "dgps"};
    return quality.size == 1 && text_is_digit(quality.data[0]) ? kinds[quality.data[0] - '0']
                                                               : NULL;
}

static const char *kind_of_rmc(const sentence *rmc) {
    span mode = rmc->count > RMC_MODE ? rmc->fields[RMC_MODE] : text_span("");
    if (!text_is(rmc->fields[RMC_STATUS], "A") || text_is(mode, "N") || text_is(mode, "E") ||
        text_is(mode, "M"))
        return NULL;
    if (text_is(mode, "R") || text_is(mode, "F")) return "rtk";
    return text_is(mode, "D") ? "dgps" : "3d";
}

static bool read_fix(const sentence *from, sentence_form form, fix *found) {
    bool gga = text_is(from->fields[0], "GGA");
    if (from->sum != form.sum || from->count < (gga ? GGA_FIELDS : RMC_FIELDS)) return false;
    const span *place = from->fields + (gga ? GGA_LATITUDE : RMC_LATITUDE);
    found->kind = gga ? kind_of_gga(from->fields[GGA_QUALITY]) : kind_of_rmc(from);
    found->hdop = gga ? from->fields[GGA_HDOP] : text_span("");
    return found->kind && read_angle(place, "N", "S", 90, &found->at.y) &&
           read_angle(place + 2, "E", "W", 180, &found->at.x) &&
           (found->at.x != 0 || found->at.y != 0);
}

/* Adds to `skipped` those that are damaged or have no fix. */
static bool take_fix(span *rest, sentence_form form, fix *found, size_t *skipped) {
    for (sentence next; take_sentence(rest, &next);) {
        if (!text_is(next.fields[0], form.type)) continue;
        if (read_fix(&next, form, found)) return true;
        ++*skipped;
    }
    return false;
}

/* Sentences with no fix are usual while a receiver starts, and matter only between fixes. */
static bool draw_fixes(sketch *drawn, span rest, sentence_form form, fix next) {
    fix_list fixes = {0};
    size_t skipped = 0, lost = 0, total = 0;
    oarp_point before_first_lost = next.at;
    bool done = sketch_begin_ring(drawn, RING_LINE);
    do {
        lost = skipped;
        total++;
        if (lost == 0) before_first_lost = next.at;
        done = done && sketch_add_point(drawn, next.at);
        if (done) fixes_note(&fixes, drawn, text_span("fix"), text_span(next.kind));
        if (done) fixes_note(&fixes, drawn, text_span("hdop"), next.hdop);
    } while (done && take_fix(&rest, form, &next, &skipped));
    done = done && fixes_drop_poor(&fixes, drawn);
    buffer_free(&fixes.qualities);
    if (lost > 0)
        warn_of(drawn->in, "poor_fixes",
                FACTS(NULL, &before_first_lost, {"count", lost}, {"total", total + lost}),
                "has a recording in which %zu of %zu sentences are damaged or have no fix, the "
                "first after (%.9g, %.9g). They were left out, so the line runs straight there.",
                lost, total + lost, before_first_lost.x, before_first_lost.y);
    return done;
}

bool nmea_read(sketch *drawn, span bytes) {
    set_format(drawn->in, "nmea");
    drawn->source.units = UNITS_DEGREES;
    for (const sentence_form *form = FORMS; form->type; form++) {
        span rest = bytes;
        size_t skipped = 0;
        fix first;
        if (take_fix(&rest, *form, &first, &skipped)) return draw_fixes(drawn, rest, *form, first);
    }
    return refuse(drawn->in, "is an NMEA log, but no GGA or RMC sentence in it has a fix and the "
                             "right checksum. Turn one of those on, and record under open sky.");
}
