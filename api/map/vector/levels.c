#include "api/map/vector/levels.h"

#include <stdio.h>
#include <strings.h>

#include "api/map/vector/names.h"
#include "api/text.h"

typedef struct {
    span text;
    bool numeric;
    double low, high;
} level;

static level take_level(span *list) {
    level found = {.text = text_trim(text_take_until(list, ";,"))};
    span rest = found.text;
    if (!text_take_number(&rest, &found.low)) return found;
    found.high = found.low;
    found.numeric =
        rest.size == 0 || (rest.data[0] == '-' && text_number(text_from(rest, 1), &found.high));
    return found;
}

static bool same_level(level a, level b) {
    if (a.numeric && b.numeric) return a.low <= b.high && b.low <= a.high;
    return a.text.size == b.text.size && strncasecmp(a.text.data, b.text.data, a.text.size) == 0;
}

bool levels_meet(const char *one, const char *other) {
    if (!one[0] || !other[0] || strcasecmp(one, other) == 0) return true;
    for (span ones = text_span(one); ones.size > 0;) {
        level wanted = take_level(&ones);
        for (span others = text_span(other); others.size > 0;)
            if (same_level(wanted, take_level(&others))) return true;
    }
    return false;
}

static void note_number(json_t *names, double number) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", number + 0.0);
    names_add(names, text_span(text));
}

void levels_note(json_t *names, const char *list) {
    for (span rest = text_span(list); rest.size > 0;) {
        level found = take_level(&rest);
        if (found.numeric) note_number(names, found.low);
        if (found.numeric) note_number(names, found.high);
        if (!found.numeric) names_add(names, found.text);
    }
}
