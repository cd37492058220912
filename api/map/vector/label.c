#include "api/map/vector/label.h"

#include <ctype.h>
#include <string.h>

#include "api/text.h"

enum { MOST_WORDS = 48, LONGEST_PHRASE = 4 /* words */, PHRASE_SIZE = 32 };

typedef enum {
    UNKNOWN,
    PLAIN_BAN,
    BAN,
    THIN_THING,
    THING,
    BUILDING,
    WORK,
    PERIMETER,
    DRIVE_ONLY,
    DOCK,
    PLACE,
    GROUNDS, /* may be floor or not, as a "Rose garden" is; but "Pond farm" is no pond */
    FILLER,
    LINK,
    WORD_CLASS_COUNT
} word_class;

/* In the singular, with a phrase's words run together. docs/maps.md lists them. */
static const char *const VOCABULARY[WORD_CLASS_COUNT] = {
    [PLAIN_BAN] = " obstacle exclusion keepout nogo ",
    [BAN] = " nofly nfz nomow nomowing noentry noaccess nodrive nospray nowork noclean donotmow "
            "dontmow donotenter donotfly keepoff offlimits inaccessible notaccessible forbidden "
            "prohibited exclude excluded obstruction hazard ",
    [THIN_THING] = " wall window fence hedge ditch railing barrier ",
    [THING] = " column pillar stair stairway staircase stairwell steps escalator lift elevator "
              "shaft opentobelow furniture fixture pond pool lake water fountain tree shed "
              "flowerbed sandpit trampoline pylon ",
    [BUILDING] = " building house ",
    [WORK] = " operation mow work ",
    [PERIMETER] = " perimeter ",
    [DRIVE_ONLY] = " navigation nav driveonly ",
    [DOCK] = " dock dockingstation dockpoint charger chargingstation ",
    [PLACE] = " room bathroom bedroom restroom classroom toilet kitchen office door doorway "
              "corridor hall hallway lobby lobbies foyer walkway lawn grass field meadow paddock "
              "pasture mowing ",
    [GROUNDS] = " floor garden yard farm park orchard deck terrace patio ",
    [FILLER] = " area zone boundary boundaries outline polygon multipolygon feature level unit "
               "geofence ",
    [LINK] = " at behind beside by in near next of on around round with "};

typedef struct {
    span text;
    bool after_number;
} word;

static bool is_letter(char c) { return isalpha((unsigned char)c) || (unsigned char)c >= 0x80; }

/* Such as a typographer's dash or a no-break space, which are no letters. */
static size_t punctuation_size(span text) {
    return text_starts(text, "\xE2\x80") ? 3 : text_starts(text, "\xC2") ? 2 : 0;
}

static bool goes_on(span text, size_t at) {
    return at < text.size && is_letter(text.data[at]) && !punctuation_size(text_from(text, at)) &&
           !(at > 0 && islower((unsigned char)text.data[at - 1]) &&
             isupper((unsigned char)text.data[at]));
}

/* A word ends with its letters, or at a capital, as in "noFlyZone". */
static size_t split(span text, word words[MOST_WORDS]) {
    size_t count = 0;
    bool after_number = false;
    while (text.size > 0 && count < MOST_WORDS) {
        size_t size = 0;
        while (goes_on(text, size)) size++;
        if (size > 0) words[count++] = (word){{text.data, size}, after_number};
        after_number = size == 0 && (after_number || text_is_digit(text.data[0]));
        if (size == 0) size = punctuation_size(text);
        text = text_from(text, size ? size : 1);
    }
    return count;
}

static word_class look_up(span letters) {
    char key[PHRASE_SIZE + 3] = " ";
    memcpy(key + 1, letters.data, letters.size);
    key[letters.size + 1] = ' ';
    for (word_class class = PLAIN_BAN; class < WORD_CLASS_COUNT; class ++)
        if (strstr(VOCABULARY[class], key)) return class;
    return UNKNOWN;
}

static word_class class_of_letters(span letters) {
    static const char *const endings[] = {"", "s", "es", "zone", "zones", "area", "areas", NULL};
    for (const char *const *ending = endings; *ending; ending++) {
        if (letters.size <= strlen(*ending)) continue;
        span stem = {letters.data, letters.size - strlen(*ending)};
        word_class class =
            text_is(text_from(letters, stem.size), *ending) ? look_up(stem) : UNKNOWN;
        if (class != UNKNOWN && (class != LINK || !**ending)) return class;
    }
    return UNKNOWN;
}

/* A number ends a phrase, so that "Field no 2 mow" is not read as "no mow". */
static word_class class_of_phrase(const word *words, size_t count) {
    char letters[PHRASE_SIZE];
    size_t size = 0;
    for (const word *next = words; next < words + count; next++) {
        if (size + next->text.size > PHRASE_SIZE || (next > words && next->after_number))
            return UNKNOWN;
        for (size_t i = 0; i < next->text.size; i++)
            letters[size++] = (char)tolower((unsigned char)next->text.data[i]);
    }
    return class_of_letters((span){letters, size});
}

/* Of the longest known phrase that the words start with. */
static word_class take_phrase(const word *words, size_t count, size_t *taken) {
    for (*taken = count < LONGEST_PHRASE ? count : LONGEST_PHRASE;; --*taken) {
        word_class class = class_of_phrase(words, *taken);
        if (class != UNKNOWN || *taken == 1) return class;
    }
}

typedef struct {
    bool has[WORD_CLASS_COUNT];
    size_t phrases;
    word_class head; /* what the label is about: its last word before any "in" or "by" */
} label_words;

static label_words classify(span label) {
    word words[MOST_WORDS];
    size_t count = split(label, words);
    label_words found = {0};
    for (size_t at = 0, taken = 0; at < count; at += taken, found.phrases++) {
        word_class class = take_phrase(words + at, count - at, &taken);
        found.has[class] = true;
        bool initial = class == UNKNOWN && words[at].text.size == 1; /* "Garden pond B" */
        if (!found.has[LINK] && class != FILLER && class != PERIMETER && !initial)
            found.head = class;
    }
    return found;
}

static label_meaning meaning_of(const label_words *found, bool thing, bool place) {
    const bool *has = found->has;
    if (has[PLAIN_BAN] || has[BAN]) return SAYS_BAN;
    if (found->phrases == 1 && (has[WORK] || has[PERIMETER])) return SAYS_WORK;
    if (found->phrases == 1 && has[DRIVE_ONLY]) return SAYS_DRIVE_ONLY;
    if (found->phrases == 1 && has[DOCK]) return SAYS_DOCK;
    /* A "Pool lawn" is a lawn, but a "Garden pond" is a pond. */
    if (thing && (!place || found->head == THING || found->head == THIN_THING)) return SAYS_THING;
    if (found->head == BUILDING) return SAYS_BUILDING;
    return has[PLACE] || has[WORK] ? SAYS_PLACE : SAYS_NOTHING;
}

label_sense label_read(span label) {
    label_words found = classify(label);
    const bool *has = found.has;
    bool thing = has[THING] || has[THIN_THING];
    bool place = has[PLACE] || has[WORK] || has[GROUNDS];
    label_meaning meaning = meaning_of(&found, thing, place);
    bool about_thing = found.head == THING || found.head == THIN_THING;
    bool about_place = found.head == PLACE || found.head == WORK;
    return (label_sense){.meaning = meaning,
                         .known =
                             meaning != SAYS_NOTHING || place || (has[FILLER] && !has[UNKNOWN]),
                         .whole = found.phrases == 1,
                         .plain = found.phrases == 1 && has[PLAIN_BAN],
                         .thin = has[THIN_THING],
                         .direct = meaning == SAYS_THING ? about_thing : about_place,
                         .unclear = thing && place && meaning != SAYS_BAN};
}

static bool is_among(span text, const char *const *words) {
    while (*words && !text_is(text, *words)) words++;
    return *words != NULL;
}

bool label_is_path(span label) {
    static const char *const paths[] = {"path",    "paths",    "pathway",    "footpath",
                                        "channel", "channels", "navigation", NULL};
    static const char *const links[] = {"to", "from", "between", NULL};
    /* Google Earth calls every new line "Untitled Path", be it a fence. */
    static const char *const others[] = {"untitled", "recorded", "flight",     "tool",  "drain",
                                         "drainage", "cable",    "irrigation", "river", NULL};
    word words[MOST_WORDS];
    size_t count = split(label, words);
    bool is_path = false;
    for (const word *next = words; next < words + count; next++) {
        if (is_among(next->text, others)) return false;
        if (is_among(next->text, links) || class_of_phrase(next, 1) == LINK) break;
        if (next->text.size > 1) is_path = is_among(next->text, paths);
    }
    return is_path;
}

static span first_number(span text) {
    size_t start = 0;
    while (start < text.size && !text_is_digit(text.data[start])) start++;
    size_t end = start;
    while (end < text.size && text_is_digit(text.data[end])) end++;
    /* In "Level -1" the dash is a sign, and in "level-1" it is not. */
    if (end > start && start > 1 && text.data[start - 1] == '-' && !is_letter(text.data[start - 2]))
        start--;
    return (span){text.data + start, end - start};
}

span label_level(span label) {
    word words[MOST_WORDS];
    size_t count = split(label, words);
    bool storey = false, ground = false;
    for (size_t i = 0; i < count; i++) {
        span text = words[i].text;
        storey |= text_is(text, "level") || text_is(text, "storey") || text_is(text, "floor");
        ground |= text_is(text, "ground");
    }
    return !storey ? text_span("") : ground ? text_span("0") : first_number(label);
}
