#include "api/request/robots.h"

#include "api/json.h"
#include "core/machine/machine.h"

static const json_t *member(const json_t *object, const char *name) {
    const json_t *value = json_object_get(object, name);
    return json_is_null(value) ? NULL : value;
}

size_t request_robot_count(const json_t *request) {
    const json_t *fleet = member(request, "fleet");
    return fleet ? json_array_size(fleet) : 1;
}

const json_t *request_robot_field(const json_t *request, size_t robot, const char *name) {
    const json_t *fleet = member(request, "fleet");
    if (fleet) return member(json_array_get(fleet, robot), name);
    return member(member(request, name) ? request : member(request, "robot"), name);
}

double request_robot_number(const json_t *request, const char *name) {
    return number_or(member(request, "robot"), name, 0);
}

size_t footprint_corners(const json_t *list, oarp_point *corners) {
    size_t count = json_array_size(list);
    if (count > MOST_BODY_CORNERS) return 0;
    for (size_t i = 0; i < count; i++) {
        const json_t *pair = json_array_get(list, i);
        if (json_array_size(pair) != 2 ||
            !json_read_number(json_array_get(pair, 0), &corners[i].x) ||
            !json_read_number(json_array_get(pair, 1), &corners[i].y))
            return 0;
    }
    return count;
}
