#include "api/map/vector/verdict.h"

#include <ctype.h>
#include <string.h>

#include "api/text.h"

/* The weakest first. The first few are OpenStreetMap's. */
static const char *const KIND_KEYS[] = {"landuse", "leisure",      "natural", "highway",  "barrier",
                                        "room",    "feature_type", "indoor",  "category", "class",
                                        "kind",    "role",         "type",    "obstacle", NULL};
/* OpenStreetMap's keys that block, whatever their value. */
static const char *const BLOCKING_KEYS[] = {"waterway", "barrier", "building", NULL};
static const char *const NAME_KEYS[] = {"label", "title", "field", "field_name", "name", NULL};
static const char *const LEVEL_KEYS[] = {"level", "level_id", "repeat_on", "storey", "floor", NULL};

enum { LONGEST_BAN = 24 }; /* bytes; spares a long description the search for words */

/* From 1; 0 if it is not there. */
static unsigned place_among(span key, const char *const *keys) {
    for (unsigned i = 0; keys[i]; i++)
        if (text_is(key, keys[i])) return i + 1;
    return 0;
}

static area_role role_of(label_meaning meaning) {
    switch (meaning) {
    case SAYS_THING:
    case SAYS_BAN: return ROLE_OBSTACLE;
    case SAYS_DRIVE_ONLY: return ROLE_DRIVE_ONLY;
    case SAYS_DOCK: return ROLE_DOCK;
    default: return ROLE_WORK;
    }
}

static void rule(verdict *self, area_role role, unsigned weight, label_sense sense, span label) {
    ruling *ruled = &self->ruling;
    if (weight < ruled->weight) return;
    ruled->role = role;
    ruled->weight = weight;
    ruled->sense = sense;
    text_copy(self->label, sizeof self->label, label);
}

static void hear(verdict *self, unsigned weight, label_sense sense, span label) {
    area_role role = role_of(sense.meaning);
    self->ruling.warned_off |= role == ROLE_OBSTACLE;
    self->ruling.unclear |= sense.unclear && weight > BY_LAYER;
    if (sense.meaning == SAYS_BUILDING && self->ruling.role == ROLE_OBSTACLE) return;
    if (sense.meaning != SAYS_NOTHING) rule(self, role, weight, sense, label);
}

/* A label may hold commas itself, so it is looked for at each item, and the list is not split. */
static bool is_listed(const char *list, bool *matched, span label) {
    char wanted[MAP_NAME_SIZE];
    if (!list[0] || label.size == 0) return false;
    text_copy(wanted, sizeof wanted, label);
    for (span rest = text_span(list); (rest = text_trim(rest)).size > 0;
         text_take_until(&rest, ",")) {
        span after = text_trim(text_from(rest, strlen(wanted)));
        if (!text_starts(rest, wanted) || (after.size > 0 && after.data[0] != ',')) continue;
        memset(matched + (rest.data - list), true, strlen(wanted));
        return true;
    }
    return false;
}

bool overrules_name(overrules *given, span label, area_role *role) {
    bool obstacle = is_listed(given->options->obstacles, given->matched[0], label);
    bool floor = is_listed(given->options->floor, given->matched[1], label);
    if (obstacle || floor) *role = obstacle ? ROLE_OBSTACLE : ROLE_WORK;
    return obstacle || floor;
}

static void hear_options(verdict *self, overrules *given, label_weight source, span label) {
    area_role role;
    /* Where both options name a feature, the nearer label counts, and then the obstacle. */
    if (overrules_name(given, label, &role))
        rule(self, role, BY_OPTION + 2 * source + (role == ROLE_OBSTACLE),
             (label_sense){.thin = label_read(label).thin}, label);
}

span overrules_unmatched(const overrules *given) {
    const char *const lists[] = {given->options->obstacles, given->options->floor};
    for (size_t i = 0; i < 2; i++)
        for (span rest = text_span(lists[i]); rest.size > 0;) {
            span item = text_trim(text_take_until(&rest, ","));
            if (text_is(item, ALL_INNER_SHAPES)) continue;
            if (item.size > 0 && !given->matched[i][item.data - lists[i]]) return item;
        }
    return text_span("");
}

static bool is_yes(span value) {
    return text_is(value, "true") || text_is(value, "yes") || text_is(value, "1") ||
           text_is(value, "T") || text_is(value, "Y") || text_is(value, "x");
}

/* As in "no_go": true. Not "trees": 1, which counts what a field has. */
static bool is_flag(span key) {
    label_sense sense = label_read(key);
    return text_is(key, "stairs") || (sense.whole && sense.meaning == SAYS_BAN &&
                                      !text_is(text_from(key, key.size - 1), "s"));
}

static void hear_kind(verdict *self, unsigned place, span value) {
    label_sense sense = label_read(value);
    bool weak = sense.meaning == SAYS_PLACE || sense.meaning == SAYS_BUILDING;
    hear(self, weak ? BY_PLACE_PROPERTY : BY_PROPERTY + place, sense, value);
    if (!sense.known && place != place_among(text_span("obstacle"), KIND_KEYS))
        text_copy(self->unknown_kind, sizeof self->unknown_kind, value);
}

static void hear_name(verdict *self, span key, span value) {
    label_sense sense = label_read(value);
    bool proper = text_is(key, "name");
    if (proper || !self->name[0]) text_copy(self->name, sizeof self->name, value);
    if (!proper && self->ruling.weight == BY_NAME && role_of(sense.meaning) != ROLE_OBSTACLE)
        return;
    /* An order, or a name such as "Stairs", beats a property that only says "room". */
    bool strong = sense.meaning >= SAYS_BAN || (sense.meaning == SAYS_THING && sense.direct);
    hear(self, strong ? BY_BANNING_NAME : BY_NAME, sense, value);
}

/* Tags are in lower case, unlike the "Main" or "B2" that says which building a room is in. */
static bool is_tag_value(span value) {
    static const char *const denials[] = {"no", "none", "false", "null", NULL};
    for (size_t i = 0; i < value.size; i++)
        if (!islower((unsigned char)value.data[i]) && !strchr("_;", value.data[i])) return false;
    return value.size > 1 && !place_among(value, denials);
}

static bool is_blocking_tag(span key, span value) {
    if (text_is(key, "natural")) return text_is(value, "cliff");
    return place_among(key, BLOCKING_KEYS) && is_tag_value(value);
}

static void hear_blocking_tag(verdict *self, overrules *given, span key, span value) {
    span label = text_is(value, "yes") ? key : value;
    hear_options(self, given, BY_PLACE_PROPERTY, label);
    self->has_blocking_tag = true;
    if (!text_is(key, "building"))
        hear(self, BY_PROPERTY + place_among(text_span("barrier"), KIND_KEYS),
             (label_sense){.meaning = SAYS_THING, .thin = true}, label);
    else if (self->ruling.weight < BY_PLACE_PROPERTY)
        hear(self, BY_PLACE_PROPERTY, (label_sense){.meaning = SAYS_BUILDING}, label);
}

/* GDAL packs the tags that have no column of their own: "natural"=>"cliff","width"=>"2". */
static void hear_packed_tags(verdict *self, overrules *given, span tags) {
    while (tags.size > 0) {
        span parts[4];
        for (size_t i = 0; i < 4; i++) parts[i] = text_take_until(&tags, "\"");
        if (text_is(parts[2], "=>")) verdict_hear_property(self, given, parts[1], parts[3]);
    }
}

/* "obstacle" means the same under any key. */
static void hear_other(verdict *self, span key, span value) {
    if (text_is(key, "width")) text_take_number(&value, &self->width);
    if (value.size > LONGEST_BAN) return;
    label_sense sense = label_read(value);
    if (sense.plain) hear(self, BY_BANNING_NAME, sense, value);
}

static void hear_level(verdict *self, span key, span value) {
    double number = 0;
    if (text_is(key, "floor") && !text_number(value, &number)) return; /* "floor": "tiles" */
    size_t used = strlen(self->level);
    if (used > 0 && used + 2 < sizeof self->level) self->level[used++] = ';';
    text_copy(self->level + used, sizeof self->level - used, value);
}

void verdict_hear_property(verdict *self, overrules *given, span key, span value) {
    key = text_trim(key);
    value = text_trim(value);
    if (value.size == 0) return;
    unsigned place = place_among(key, KIND_KEYS);
    if (is_yes(value) && is_flag(key)) {
        value = key;
        place = sizeof KIND_KEYS / sizeof *KIND_KEYS;
    }
    if (text_is(key, "layer")) {
        verdict_hear_group(self, given, BY_LAYER, value);
        return;
    }
    hear_options(self, given, place ? BY_PLACE_PROPERTY : BY_NAME, value);
    self->ruling.is_road |= text_is(key, "highway");
    if (place || place_among(key, NAME_KEYS) || text_contains(key, "type"))
        self->ruling.is_path |= label_is_path(value);
    if (text_is(key, "other_tags")) hear_packed_tags(self, given, value);
    if (is_blocking_tag(key, value))
        hear_blocking_tag(self, given, key, value);
    else if (place)
        hear_kind(self, place, value);
    else if (!place_among(key, NAME_KEYS))
        hear_other(self, key, value);
    if (place_among(key, NAME_KEYS)) hear_name(self, key, value);
    if (place_among(key, LEVEL_KEYS)) hear_level(self, key, value);
}

void verdict_hear_group(verdict *self, overrules *given, label_weight weight, span name) {
    name = text_trim(name);
    if (name.size == 0) return;
    text_copy(self->layer, sizeof self->layer, name);
    hear_options(self, given, weight, name);
    hear(self, weight, label_read(name), name);
    self->ruling.is_path |= label_is_path(name);
    span level = label_level(name);
    if (level.size > 0) text_copy(self->layer_level, sizeof self->layer_level, level);
}

void verdict_state(verdict *self, overrules *given, area_role role, span label) {
    hear_options(self, given, BY_PLACE_PROPERTY, label);
    rule(self, role, BY_FORMAT, (label_sense){.thin = label_read(label).thin}, label);
}

bool rules_path(const ruling *ruled) {
    return ruled->role == ROLE_DRIVE_ONLY || (ruled->role == ROLE_WORK && ruled->is_path);
}

bool is_label_key(span key) {
    return place_among(key, KIND_KEYS) || place_among(key, NAME_KEYS) ||
           place_among(key, BLOCKING_KEYS) || place_among(key, LEVEL_KEYS) ||
           text_is(key, "layer") || is_flag(key);
}
