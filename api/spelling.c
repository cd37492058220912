#include "api/spelling.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "api/text.h"

enum { LONGEST_COMPARED = 32, SHORTEST_STEM = 4 };

int spelling_index(const char *word, const char *const *words) {
    for (int i = 0; word && words[i]; i++)
        if (strcmp(word, words[i]) == 0) return i;
    return -1;
}

int spelling_choice(const char *value, const char *const *words) {
    for (int i = 0; words[i]; i++)
        if (text_is(text_trim(text_span(value)), words[i])) return i;
    return -1;
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Levenshtein's distance, blind to case. */
static size_t edit_distance(const char *a, const char *b) {
    size_t a_length = strnlen(a, LONGEST_COMPARED), b_length = strnlen(b, LONGEST_COMPARED);
    size_t row[LONGEST_COMPARED + 1];
    for (size_t j = 0; j <= b_length; j++) row[j] = j;
    for (size_t i = 0; i < a_length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < b_length; j++) {
            size_t change = diagonal + (tolower((unsigned char)a[i]) != (unsigned char)b[j]);
            diagonal = row[j + 1];
            row[j + 1] = least(change, least(row[j], diagonal) + 1);
        }
    }
    return row[b_length];
}

/* "angle" is many edits from "sweep_angle_deg", yet means nothing else. */
static size_t distance(const char *word, const char *known) {
    static const char *const FOR_CLEARANCE[] = {
        "radius",           "robot_radius",     "body_radius", "inflation_radius",
        "inscribed_radius", "footprint_radius", "margin",      NULL};
    if (strcmp(known, "clearance") == 0 && spelling_choice(word, FOR_CLEARANCE) >= 0) return 0;
    static const char *const FOR_YAW[] = {"theta", "heading", "orientation", NULL};
    if (strcmp(known, "yaw") == 0 && spelling_choice(word, FOR_YAW) >= 0) return 0;
    size_t edits = edit_distance(word, known);
    return strlen(word) >= SHORTEST_STEM && strstr(known, word) ? least(edits, 1) : edits;
}

const char *spelling_nearest(const char *word, const char *const *words) {
    const char *nearest = words[0];
    size_t shortest = SIZE_MAX;
    for (; *words; words++) {
        size_t length = distance(word, *words);
        if (length < shortest) {
            shortest = length;
            nearest = *words;
        }
    }
    return nearest;
}

void spelling_list(char *out, size_t capacity, const char *const *words) {
    size_t used = 0;
    for (size_t i = 0; words[i] && used < capacity; i++) {
        const char *joint = i == 0 ? "" : words[i + 1] ? ", " : " or ";
        used += (size_t)snprintf(out + used, capacity - used, "%s\"%s\"", joint, words[i]);
    }
}
