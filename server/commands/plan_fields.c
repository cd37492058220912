#include "server/commands/plan_fields.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "api/json.h"
#include "api/request/reader.h"
#include "api/spelling.h"
#include "api/text.h"

enum { MAX_FILE_BYTES = 1 << 30, MAX_FILE_VALUES = 150000 /* as a request may have */ };

enum { HAS_FLAG = IN_REQUEST | IN_ROBOT };

/* What follows the flag in the help, and what an error says that it must be. */
static const struct {
    const char *placeholder, *form;
} TYPES[] = {
    [FIELD_NUMBER] = {"NUMBER", "a number"},
    [FIELD_CHOICE] = {"", "text"},
    [FIELD_PLACE] = {"POINT", "X,Y or X,Y,YAW, or as in lon=5.1,lat=52,yaw=0"},
    [FIELD_SHAPE] = {"GEOJSON_FILE", "a file"},
    [FIELD_LINE] = {"POINT:POINT", "two points with a colon between them, as in 0,20:200,70"},
    [FIELD_FOOTPRINT] = {"'[[X,Y],[X,Y],...]'", "text"},
    [FIELD_ZONES] = {"JSON_FILE", "a file"},
    [FIELD_SPEED_LIMITS] = {"JSON_FILE", "a file"}};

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
    for (size_t i = 0; i < FIELD_COUNT; i++)
        if ((FIELD_TABLE[i].scopes & HAS_FLAG) && strcmp(name, FIELD_TABLE[i].name) == 0)
            return (int)i;
    return -1;
}

bool plan_field_exists(const char *name) { return index_of(name) >= 0; }

const char *plan_field_nearest(const char *name) {
    return spelling_nearest(name, names_in((field_scope)HAS_FLAG, NULL).items);
}

static void describe(const field_spec *field) {
    enum { NOTE_COLUMN = 30 };
    const char *placeholder = TYPES[field->type].placeholder;
    int width = printf("  --");
    for (const char *letter = field->name; *letter; letter++)
        width += printf("%c", *letter == '_' ? '-' : *letter);
    width += printf(" %s", placeholder);
    for (size_t i = 0; field->words[i]; i++)
        width += printf("%s%s", i > 0 || *placeholder ? "|" : "", field->words[i]);
    if (field->unit)
        printf("%*s%s", width < NOTE_COLUMN ? NOTE_COLUMN - width : 1, "", field->unit);
    printf("\n");
}

void plan_fields_describe(field_scope scope) {
    for (size_t i = 0; i < FIELD_COUNT; i++)
        if (FIELD_TABLE[i].scopes & scope) describe(&FIELD_TABLE[i]);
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

static bool add_coordinate(json_t *place, span item, const char *name_by_place) {
    char name[8];
    text_copy(name, sizeof name, text_span(name_by_place));
    if (text_contains(item, "=")) text_copy(name, sizeof name, text_trim(take_until(&item, '=')));
    double number;
    return name[0] && !json_object_get(place, name) && text_number(item, &number) &&
           json_object_set_new(place, name, json_real(number)) == 0;
}

static json_t *read_point(span text) {
    static const char *const BY_PLACE[] = {"x", "y", "yaw"};
    json_t *place = json_object();
    bool read = true;
    for (size_t i = 0; read && (text.size > 0 || i < 2); i++)
        read = add_coordinate(place, take_until(&text, ','), i < 3 ? BY_PLACE[i] : "");
    if (read) return place;
    json_decref(place);
    return NULL;
}

/* NULL if the text has not this form. A number stays text: the request takes it in quotes. */
static json_t *read_value(const field_spec *field, span text) {
    double number;
    bool may_be_word = field->words[0] != NULL;
    if (field->type == FIELD_NUMBER && !may_be_word && !text_number(text, &number)) return NULL;
    if (field->type == FIELD_PLACE && (!may_be_word || text_contains(text, ",")))
        return read_point(text);
    if (field->type != FIELD_LINE) return json_text(text);
    json_t *first = read_point(take_until(&text, ':'));
    return json_pack("[oo]", first, read_point(text));
}

bool plan_field_set(plan_fields *given, const char *name, const char *value, problem *fault) {
    int index = index_of(name);
    given->values[index] = value;
    json_t *read = read_value(&FIELD_TABLE[index], text_span(value));
    bool is_read = read != NULL;
    json_decref(read);
    return is_read || problem_field(fault, name, "must be %s, not \"%s\".",
                                    TYPES[FIELD_TABLE[index].type].form, value);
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

static bool apply_field(const field_spec *field, const char *text, json_t *request,
                        problem *fault) {
    const char *name = field->name;
    bool of_robot = field->scopes & IN_ROBOT;
    json_t *robot = json_object_get(request, "robot");
    if (of_robot && (!robot || json_is_null(robot)) &&
        json_object_set_new(request, "robot", json_object()) != 0)
        return problem_no_memory(fault);
    json_t *owner = of_robot ? json_object_get(request, "robot") : request;
    if (!json_is_object(owner)) return true; /* the request's check says so */
    bool from_file = field->type == FIELD_SHAPE || field->type == FIELD_ZONES ||
                     field->type == FIELD_SPEED_LIMITS;
    json_t *value =
        from_file ? read_json_file(name, text, fault) : read_value(field, text_span(text));
    if (from_file && !value) return false;
    return json_object_set_new(owner, name, value) == 0 || problem_no_memory(fault);
}

bool plan_fields_apply(const plan_fields *given, json_t *request, problem *fault) {
    for (size_t i = 0; i < FIELD_COUNT; i++)
        if (given->values[i] && !apply_field(&FIELD_TABLE[i], given->values[i], request, fault))
            return false;
    return true;
}
