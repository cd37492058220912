#include "server/commands/plan_fields.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "api/json.h"
#include "api/request/robots.h"
#include "api/spelling.h"
#include "api/text.h"

enum { MAX_FILE_BYTES = 1 << 30, MAX_FILE_VALUES = 150000 /* as a request may have */ };

typedef enum { NUMBER, WORD, POINT, POINT_OR_WORD, LINE, JSON_FILE } value_form;

static const struct {
    const char *name;
    value_form form;
} FIELDS[] = {{"tool_width", NUMBER},
              {"tool_length", NUMBER},
              {"tool_offset", NUMBER},
              {"tool_overhang", NUMBER},
              {"tool_shape", WORD},
              {"clearance", NUMBER},
              {"footprint", WORD},
              {"max_speed", NUMBER},
              {"acceleration", NUMBER},
              {"turn_rate_deg", NUMBER},
              {"turning", WORD},
              {"turning_radius", NUMBER},
              {"reverse_speed", NUMBER},
              {"battery_time", NUMBER},
              {"battery_left", NUMBER},
              {"battery_reserve", NUMBER},
              {"start", POINT},
              {"dock", POINT},
              {"end", POINT_OR_WORD},
              {"pattern", WORD},
              {"sweep_angle_deg", NUMBER},
              {"guide_line", LINE},
              {"edge_passes", NUMBER},
              {"edge_order", WORD},
              {"edge_direction", WORD},
              {"outside", WORD},
              {"overlap", NUMBER},
              {"coverage", WORD},
              {"zones", JSON_FILE},
              {"zone_order", WORD},
              {"area", JSON_FILE},
              {"keep_out", JSON_FILE},
              {"tool_off", JSON_FILE},
              {"effort", WORD},
              {"method", WORD},
              {"solver", WORD},
              {"seed", NUMBER}};

enum { FIELD_COUNT = sizeof FIELDS / sizeof *FIELDS };
_Static_assert((int)FIELD_COUNT <= (int)MAX_FIELD_FLAGS, "plan_fields has a place for each");

static const char *const FORMS[] = {
    [NUMBER] = "a number",
    [POINT] = "X,Y or X,Y,YAW, or as in lon=5.1,lat=52,yaw=0",
    [POINT_OR_WORD] = "dock, anywhere, X,Y or X,Y,YAW, or as in lon=5.1,lat=52,yaw=0",
    [LINE] = "two points with a colon between them, as in 0,20:200,70"};

bool plan_read_file(const char *path, buffer *bytes, problem *fault) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    int error = file ? 0 : errno;
    char block[1 << 16];
    while (file && !error && !feof(file) && !bytes->failed) {
        buffer_append(bytes, block, fread(block, 1, sizeof block, file));
        error = ferror(file) ? errno : bytes->size > MAX_FILE_BYTES ? EFBIG : 0;
    }
    if (file && file != stdin) fclose(file);
    if (error)
        return problem_set(fault, 400, "bad_request", "Cannot read %s: %s.", path, strerror(error));
    return !bytes->failed || problem_no_memory(fault);
}

static int index_of(const char *name) {
    for (int i = 0; i < FIELD_COUNT; i++)
        if (strcmp(name, FIELDS[i].name) == 0) return i;
    return -1;
}

bool plan_field_exists(const char *name) { return index_of(name) >= 0; }

const char *plan_field_nearest(const char *name) {
    const char *names[FIELD_COUNT + 1] = {0};
    for (size_t i = 0; i < FIELD_COUNT; i++) names[i] = FIELDS[i].name;
    return spelling_nearest(name, names);
}

bool plan_field_given(const plan_fields *given, const char *name) {
    return plan_field_exists(name) && given->values[index_of(name)];
}

/* Takes what stands before the next `mark` off the text, and the mark. */
static span take_until(span *text, char mark) {
    const char *found = text->size ? memchr(text->data, mark, text->size) : NULL;
    span taken = {text->data, found ? (size_t)(found - text->data) : text->size};
    *text = text_from(*text, taken.size + 1);
    return taken;
}

static bool add_coordinate(json_t *point, span item, const char *name_by_place) {
    char name[8];
    text_copy(name, sizeof name, text_span(name_by_place));
    if (text_contains(item, "=")) text_copy(name, sizeof name, text_trim(take_until(&item, '=')));
    double number;
    return name[0] && !json_object_get(point, name) && text_number(item, &number) &&
           json_object_set_new(point, name, json_real(number)) == 0;
}

static json_t *read_point(span text) {
    static const char *const BY_PLACE[] = {"x", "y", "yaw"};
    json_t *point = json_object();
    bool read = true;
    for (size_t i = 0; read && (text.size > 0 || i < 2); i++)
        read = add_coordinate(point, take_until(&text, ','), i < 3 ? BY_PLACE[i] : "");
    if (read) return point;
    json_decref(point);
    return NULL;
}

/* NULL if the text has not this form. A number stays text: the request takes it in quotes. */
static json_t *read_value(value_form form, span text) {
    double number;
    if (form == NUMBER && !text_number(text, &number)) return NULL;
    if (form == POINT || (form == POINT_OR_WORD && text_contains(text, ",")))
        return read_point(text);
    if (form != LINE) return json_text(text);
    json_t *first = read_point(take_until(&text, ':'));
    return json_pack("[oo]", first, read_point(text));
}

bool plan_field_set(plan_fields *given, const char *name, const char *value, problem *fault) {
    int index = index_of(name);
    given->values[index] = value;
    json_t *read = read_value(FIELDS[index].form, text_span(value));
    bool is_read = read != NULL;
    json_decref(read);
    if (is_read) return true;
    if (!FORMS[FIELDS[index].form]) return problem_no_memory(fault);
    return problem_field(fault, name, "must be %s, not \"%s\".", FORMS[FIELDS[index].form], value);
}

/* A file may wrap the value in an object of its name, as the rooms of a map come. */
static json_t *read_json_file(const char *name, const char *path, problem *fault) {
    buffer bytes = {0};
    json_t *whole = plan_read_file(path, &bytes, fault)
                        ? json_parse(buffer_span(&bytes), path, MAX_FILE_VALUES, fault)
                        : NULL;
    buffer_free(&bytes);
    json_t *inner = json_incref(json_object_get(whole, name));
    if (!inner) return whole;
    json_decref(whole);
    return inner;
}

static bool apply_field(size_t index, const char *text, json_t *request, problem *fault) {
    const char *name = FIELDS[index].name;
    bool of_robot = spelling_index(name, ROBOT_FIELDS) >= 0;
    json_t *robot = json_object_get(request, "robot");
    if (of_robot && (!robot || json_is_null(robot)) &&
        json_object_set_new(request, "robot", json_object()) != 0)
        return problem_no_memory(fault);
    json_t *owner = of_robot ? json_object_get(request, "robot") : request;
    if (!json_is_object(owner)) return true; /* the request's check says so */
    bool from_file = FIELDS[index].form == JSON_FILE;
    json_t *value = from_file ? read_json_file(name, text, fault)
                              : read_value(FIELDS[index].form, text_span(text));
    if (from_file && !value) return false;
    return json_object_set_new(owner, name, value) == 0 || problem_no_memory(fault);
}

bool plan_fields_apply(const plan_fields *given, json_t *request, problem *fault) {
    for (size_t i = 0; i < FIELD_COUNT; i++)
        if (given->values[i] && !apply_field(i, given->values[i], request, fault)) return false;
    return true;
}
