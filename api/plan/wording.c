#include "api/plan/wording.h"

#include <stdio.h>
#include <string.h>

#include "api/request/robots.h"
#include "api/text.h"
#include "core/base/geometry.h"

static const double PRINTED_STEP = 1e-3; /* metres */

static bool take_word(span *text, const char *word) {
    if (!text_starts(*text, word)) return false;
    *text = text_from(*text, strlen(word));
    return true;
}

static bool take_point(span *text, oarp_point *at) {
    return take_word(text, "(") && text_take_number(text, &at->x) && take_word(text, ", ") &&
           text_take_number(text, &at->y) && take_word(text, ")");
}

/* NULL if there is none at that point. */
static const json_t *stop_in_degrees(const json_t *request, oarp_point at) {
    static const char *const stops[] = {"start", "dock", "end", NULL};
    for (size_t robot = 0; robot < request_robot_count(request); robot++)
        for (const char *const *name = stops; *name; name++) {
            const json_t *stop = request_robot_field(request, robot, *name);
            if (json_object_get(stop, "lon") && distance(point_from_json(stop), at) <= PRINTED_STEP)
                return stop;
        }
    return NULL;
}

reworded reword_for_request(const char *detail, const json_t *request) {
    int before = (int)strcspn(detail, "(");
    span rest = text_span(detail + before);
    oarp_point at;
    const json_t *stop = take_point(&rest, &at) ? stop_in_degrees(request, at) : NULL;
    reworded out;
    if (stop)
        snprintf(out.text, sizeof out.text, "%.*s(lon %.15g, lat %.15g)%s", before, detail,
                 number_or(stop, "lon", 0), number_or(stop, "lat", 0), rest.data);
    else
        text_copy(out.text, sizeof out.text, text_span(detail));
    return out;
}
