#include "api/request/carry.h"

#include <math.h>

#include "api/json.h"
#include "api/request/shapes.h"

/* About what one request can hold, so that a chain of jobs cannot grow without end. */
enum { MAX_CARRIED_CORNERS = 130000 };

static bool is_said(const json_t *object, const char *name) {
    return field_get(&(fields){.given = object}, name) != NULL;
}

static bool keeps_tool_width(const json_t *robot, const json_t *before) {
    double width;
    return json_read_number(json_object_get(robot, "tool_width"), &width) &&
           fabs(width / number_or(before, "tool_width", NAN) - 1) < 1e-13; /* kept to 15 digits */
}

/* Returns nonzero on failure, as jansson does. */
static int fill_machine(json_t *robot, const json_t *before) {
    /* Round a footprint, the clearance is a margin. Without one, it is the whole body. */
    bool swaps_body = json_object_get(robot, "footprint") &&
                      is_said(robot, "footprint") != is_said(before, "footprint");
    const struct {
        const char *name;
        bool is_overruled; /* by another field of the request */
    } settings[] = {{"footprint", false},
                    {"clearance", swaps_body},
                    {"turning", is_said(robot, "turning_radius")},
                    {"turning_radius", is_word(json_object_get(robot, "turning"), "spot")},
                    {"tool_shape", is_said(robot, "tool_length")},
                    {"tool_length", is_word(json_object_get(robot, "tool_shape"), "round")},
                    {"tool_offset", false},
                    {"tool_overhang", false},
                    {"reverse_speed", false},
                    {"acceleration", false},
                    {"turn_rate_deg", false},
                    {"battery_reserve", false}};
    int failed = 0;
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        json_t *value = json_object_get(before, settings[i].name);
        if (value && !settings[i].is_overruled && !json_object_get(robot, settings[i].name))
            failed |= json_object_set(robot, settings[i].name, value);
    }
    return failed;
}

json_t *carry_machine(const json_t *given, const json_t *earlier) {
    json_t *request = json_copy((json_t *)given), *robot = json_object_get(given, "robot");
    const json_t *before = json_object_get(earlier, "robot");
    if (!keeps_tool_width(robot, before)) return request;
    robot = json_copy(robot);
    if (json_object_set_new(request, "robot", robot) == 0 && fill_machine(robot, before) == 0)
        return request;
    json_decref(request);
    return NULL;
}

bool carry_field(const fields *request, const json_t *earlier, const char *name) {
    return json_object_get(request->given, name) || !is_said(earlier, name) ||
           field_put(request, name, json_deep_copy(json_object_get(earlier, name)));
}

bool carry_work_areas(const fields *request, const json_t *earlier, const char **carried) {
    if (field_get(request, "area") || field_get(request, "zones")) return true;
    if (!carry_field(request, earlier, "area") || !carry_field(request, earlier, "zones"))
        return false;
    if (is_said(request->canonical, "area")) *carried = "area";
    if (!is_said(request->canonical, "zones")) return true;
    *carried = "zones";
    return carry_field(request, earlier, "zone_order");
}

static bool carry_shapes(const fields *request, const json_t *earlier, const char *name,
                         const char **carried) {
    if (!is_said(earlier, name)) return true;
    const json_t *before = json_object_get(earlier, name);
    if (!field_get(request, name)) {
        *carried = name;
        return field_put(request, name, json_deep_copy(before));
    }
    const json_t *given = json_object_get(request->canonical, name);
    if (json_equal(given, before)) return true;
    json_t *alone = geojson_joined(given, NULL), *both = geojson_joined(given, before);
    if (!json_equal(alone, both)) *carried = name;
    json_decref(alone);
    return field_put(request, name, both) &&
           (geojson_corner_count(both) <= MAX_CARRIED_CORNERS ||
            problem_set(request->fault, 422, "too_large",
                        "With the resumed job's, %s has too many corners; the limit is %d. Send "
                        "those that still hold, and set resume.keep_outs to \"replace\".",
                        name, MAX_CARRIED_CORNERS));
}

bool carry_keep_outs(const fields *request, const json_t *earlier, const char **carried) {
    return carry_shapes(request, earlier, "keep_out", carried) &&
           carry_shapes(request, earlier, "tool_off", carried);
}
