/* Databases keep batches, so their form can only be added to. All are 64 bits, with the low byte
 * first, but for the tool:
 *     version, route, count, then for each pose: t, x, y, yaw or NAN, and a byte for the tool. */
#include "api/track/batch.h"

#include <stdlib.h>

#include "api/request/places.h"

enum {
    BATCH_VERSION = 1,
    WORD = sizeof(uint64_t),
    HEAD_SIZE = 3 * WORD,
    POSE_SIZE = 4 * WORD + 1,
    MAX_BATCH_POSES = 60000 /* 100 minutes at 10 Hz, and about what fits a body by default */
};

static const char *const BATCH_FIELDS[] = {"route", "poses", NULL};
static const char *const POSE_FIELDS[] = {"x", "y", "lon", "lat", "yaw", "t", "tool", NULL};

/* The largest time in seconds. A time sent in milliseconds since 1970 exceeds it, and is refused.
 */
static const field_range TIME = {-1e11, 1e11, " (seconds)"};

static void put_word(buffer *out, uint64_t word) {
    unsigned char bytes[WORD];
    for (size_t i = 0; i < WORD; i++) bytes[i] = (unsigned char)(word >> 8 * i);
    buffer_append(out, bytes, WORD);
}

static uint64_t word_at(const char *bytes, size_t index) {
    uint64_t word = 0;
    for (size_t i = 0; i < WORD; i++) word |= (uint64_t)(uint8_t)bytes[index * WORD + i] << 8 * i;
    return word;
}

typedef union {
    double number;
    uint64_t word;
} number_bits;

static double number_at(const char *bytes, size_t index) {
    return (number_bits){.word = word_at(bytes, index)}.number;
}

static void put_pose(buffer *out, const track_pose *sample) {
    double numbers[] = {sample->time, sample->at.x, sample->at.y, sample->yaw};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        put_word(out, (number_bits){numbers[i]}.word);
    buffer_append(out, &(char){(char)sample->tool}, 1);
}

static track_pose pose_at(const char *bytes) {
    return (track_pose){number_at(bytes, 0),
                        {number_at(bytes, 1), number_at(bytes, 2)},
                        (float)number_at(bytes, 3),
                        .tool = bytes[POSE_SIZE - 1] != 0};
}

/* Poses with equal times are ordered by position, since qsort is not stable. */
static int by_time(const void *a, const void *b) {
    const track_pose *first = a, *second = b;
    double lead = first->time - second->time;
    if (lead == 0) lead = first->at.x - second->at.x;
    if (lead == 0) lead = first->at.y - second->at.y;
    return lead != 0 ? (lead > 0) - (lead < 0) : first->tool - second->tool;
}

/* Keeps the first pose of each time, and returns how many that leaves. */
static size_t put_in_order(track_pose *poses, size_t count) {
    size_t sorted = 1, kept = 0;
    while (sorted < count && poses[sorted].time >= poses[sorted - 1].time) sorted++;
    if (sorted < count) sort_items(poses, count, sizeof *poses, by_time);
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || poses[i].time > poses[kept - 1].time) poses[kept++] = poses[i];
    return kept;
}

static bool check_pose(const fields *batch, size_t index, map_places *where, track_pose *sample) {
    fields item;
    if (!field_enter_item(batch, "poses", index, POSE_FIELDS, &item) ||
        !fields_pose(&item, where) || !field_require(&item, "t", "12.5") ||
        !field_number(&item, "t", TIME, NAN))
        return false;
    const json_t *tool = field_get(&item, "tool");
    if (tool && !json_is_boolean(tool)) return field_must_be(&item, "tool", "true or false");
    *sample =
        (track_pose){number_or(item.canonical, "t", 0), point_from_json(item.canonical),
                     (float)number_or(item.canonical, "yaw", NAN), .tool = !json_is_false(tool)};
    json_array_clear(json_object_get(batch->canonical, "poses"));
    return true;
}

static bool check_poses(const fields *body, map_places *where, checked_batch *batch) {
    batch->route = (size_t)number_or(body->canonical, "route", 0);
    batch->given_count = json_array_size(field_get(body, "poses"));
    track_pose *poses = calloc(batch->given_count + 1, sizeof *poses);
    if (!poses) return problem_no_memory(body->fault);
    bool checked = true;
    for (size_t i = 0; checked && i < batch->given_count; i++)
        checked = check_pose(body, i, where, &poses[i]);
    batch->pose_count = checked ? put_in_order(poses, batch->given_count) : 0;
    put_word(&batch->content, BATCH_VERSION);
    put_word(&batch->content, batch->route);
    put_word(&batch->content, batch->pose_count);
    for (size_t i = 0; i < batch->pose_count; i++) put_pose(&batch->content, &poses[i]);
    free(poses);
    return checked && (!batch->content.failed || problem_no_memory(body->fault));
}

bool batch_check(const json_t *given, const json_t *map, size_t route_count, checked_batch *batch,
                 problem *fault) {
    map_places where = {0};
    if (!frame_from_json(json_object_get(map, "frame"), &where.frame))
        return problem_set(fault, 500, "internal", "The map's frame cannot be read.");
    fields body = {.given = given, .canonical = json_object(), .fault = fault};
    bool checked = fields_are_known(&body, BATCH_FIELDS) &&
                   (route_count < 2 || field_get(&body, "route") ||
                    problem_field(fault, "route",
                                  "is required, since the plan has %zu routes. Say "
                                  "which of them these poses are on, from 0 to %zu.",
                                  route_count, route_count - 1)) &&
                   field_whole(&body, "route", (json_int_t)route_count - 1) &&
                   field_require(&body, "poses", "[{\"x\": 2, \"y\": 3, \"t\": 0}]") &&
                   field_list(&body, "poses", 0, MAX_BATCH_POSES) &&
                   check_poses(&body, &where, batch);
    json_decref(body.canonical);
    places_close(&where);
    return checked;
}

typedef LIST(span) span_list;

/* The poses of each of the route's batches. */
static span_list split_batches(arena *memory, span batches, size_t route) {
    span_list found = {.memory = memory};
    for (size_t at = 0; at < batches.size;) {
        const char *head = batches.data + at;
        size_t left = batches.size - at;
        if (left < HEAD_SIZE || word_at(head, 0) != BATCH_VERSION ||
            word_at(head, 2) > (left - HEAD_SIZE) / POSE_SIZE)
            fail(memory, OARP_INTERNAL, NO_FACTS, "a stored batch of poses cannot be read");
        span poses = {head + HEAD_SIZE, word_at(head, 2) * POSE_SIZE};
        if (word_at(head, 1) == route && poses.size > 0) PUSH(&found, poses);
        at += HEAD_SIZE + poses.size;
    }
    return found;
}

static int by_first_time(const void *a, const void *b) {
    const char *first = ((const span *)a)->data, *second = ((const span *)b)->data;
    double lead = number_at(first, 0) - number_at(second, 0);
    return lead != 0 ? (lead > 0) - (lead < 0) : (first > second) - (first < second);
}

pose_list poses_of_route(arena *memory, span batches, size_t route) {
    span_list route_batches = split_batches(memory, batches, route);
    SORT(&route_batches, by_first_time);
    pose_list poses = {.memory = memory};
    size_t bytes = 0;
    for (size_t i = 0; i < route_batches.count; i++) bytes += route_batches.items[i].size;
    RESERVE(&poses, bytes / POSE_SIZE);
    for (size_t i = 0; i < route_batches.count; i++)
        for (size_t at = 0; at < route_batches.items[i].size; at += POSE_SIZE)
            PUSH(&poses, pose_at(route_batches.items[i].data + at));
    poses.count = put_in_order(poses.items, poses.count);
    return poses;
}
