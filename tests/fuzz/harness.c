#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"

void require(bool promise, const char *what) {
    if (promise) return;
    (void)fprintf(stderr, "Broken promise: %s\n", what);
    abort();
}

void check_refusal(const problem *fault) {
    require(fault->status >= 400 && fault->status < 500, "a refusal blames the client");
    json_t *document = problem_json(fault);
    require(document && fault->detail[0], "a refusal has a detail in UTF-8");
    json_decref(document);
}

static size_t find(span text, const char *word) {
    size_t size = strlen(word);
    for (size_t at = 0; at + size <= text.size; at++)
        if (text.data[at] == word[0] && memcmp(text.data + at, word, size) == 0) return at;
    return text.size;
}

size_t input_pieces_split(span input, piece pieces[MAX_PIECES]) {
    static const char marker[] = "\n--";
    size_t count = 0;
    for (; input.size > 0 && count < MAX_PIECES; count++) {
        span name = {"", 0};
        if (text_starts(input, marker)) {
            name = text_from(input, strlen(marker));
            name.size = find(name, "\n");
            input = text_from(input, strlen(marker) + name.size + 1);
        }
        size_t size = find(input, marker);
        text_copy(pieces[count].name, sizeof pieces[count].name, name);
        pieces[count].content = (span){memcpy(malloc(size), input.data, size), size};
        input = text_from(input, size);
    }
    return count;
}

void input_pieces_free(piece *pieces, size_t count) {
    for (size_t i = 0; i < count; i++) free((void *)pieces[i].content.data);
}
