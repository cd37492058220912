#include "api/map/vector/names.h"

#include <stdio.h>

#include "api/text.h"

void names_add(json_t *names, span name) {
    char key[MAP_NAME_SIZE];
    text_copy(key, sizeof key, name);
    if (key[0] && json_object_size(names) < MAX_LISTED)
        json_object_set_new(names, key, json_true());
}

json_t *names_json(const json_t *names) {
    json_t *list = json_array();
    const char *name;
    json_t *value;
    json_object_foreach((json_t *)names, name, value) {
        json_array_append_new(list, json_string(name));
    }
    return list;
}

name_phrase names_phrase(const json_t *names) {
    enum { ROOM_FOR_ONE_MORE = 90 };
    name_phrase phrase = {"none"};
    size_t used = 0, left = json_object_size(names);
    const char *name;
    json_t *value;
    json_object_foreach((json_t *)names, name, value) {
        if (used + ROOM_FOR_ONE_MORE > sizeof phrase.text) break;
        const char *joint = used == 0 ? "" : left > 1 ? ", " : " and ";
        used += (size_t)snprintf(phrase.text + used, sizeof phrase.text - used, "%s\"%.*s\"", joint,
                                 text_quoted(text_span(name)), name);
        left--;
    }
    if (left > 0) (void)snprintf(phrase.text + used, sizeof phrase.text - used, " and more");
    return phrase;
}

bool names_offer(const json_t *names, const char *option, problem *fault) {
    problem_about(fault, option);
    const char *name;
    json_t *value;
    json_object_foreach((json_t *)names, name, value) { problem_add_choice(fault, name); }
    return false;
}

void names_list_in(json_t *warning, const json_t *names) {
    if (warning) json_object_set_new(warning, "choices", names_json(names));
}
