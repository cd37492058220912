/* A job request or a batch of poses, checked against a local map and against one in degrees. */
#include "api/request/request.h"

#include "api/json.h"
#include "api/map/map.h"
#include "api/text.h"
#include "api/track/batch.h"
#include "harness.h"

static const char earlier_plan[] =
    "{\"routes\": [{\"robot\": 0, \"trip\": 0, \"duration\": 9, \"length\": 4, \"turns\": 1, "
    "\"waypoints\": [{\"x\": 1, \"y\": 1, \"yaw\": 0, \"t\": 0, \"action\": \"start\"}, "
    "{\"x\": 3, \"y\": 1, \"yaw\": 0, \"t\": 3, \"action\": \"cover\"}, "
    "{\"x\": 1, \"y\": 1, \"yaw\": 3.14, \"t\": 9, \"action\": \"transit\"}]}]}";

typedef struct {
    json_t *map;
    resumed_job earlier;
} scene;

static scene scene_of(const char *wkt) {
    static const map_options no_options;
    problem fault;
    map *read = map_read(&(map_part){"", text_span(wkt)}, 1, &no_options, &fault);
    json_t *about = map_json(read);
    map_free(read);
    json_object_set_new(about, "id", json_string("m"));
    json_t *given = json_pack("{s:s, s:{s:f}}", "map_id", "m", "robot", "tool_width", 0.8);
    checked_request first;
    require(request_check(given, about, NULL, &first, &fault), "a plain request passes");
    json_decref(given);
    return (scene){about, {.job = {.request = first.json, .plan = text_span(earlier_plan)}}};
}

/* Through text, as the database keeps it. */
static void check_again(const checked_request *checked, const scene *on,
                        const resumed_job *resumed) {
    buffer text = {0};
    problem fault;
    require(json_write(&text, checked->json), "a checked request can be written");
    json_t *stored = request_parse(buffer_span(&text), &fault);
    checked_request again;
    require(stored && request_check(stored, on->map, resumed, &again, &fault),
            "a checked request passes again");
    checked_request_free(&again);
    json_decref(stored);
    buffer_free(&text);
}

static void check_on(const json_t *given, const scene *on) {
    const resumed_job *resumed = request_resumed_id(given) ? &on->earlier : NULL;
    problem fault = {0};
    checked_request checked;
    if (!request_map_id(given, &fault) ||
        !request_check(given, on->map, resumed, &checked, &fault)) {
        check_refusal(&fault);
        return;
    }
    buffer key = {0};
    request_key(&checked, &key);
    require(key.size > 0 && !key.failed, "a checked request has a key");
    buffer_free(&key);
    check_again(&checked, on, resumed);
    checked_request_free(&checked);
}

static void check_as_batch(const json_t *given, const scene *on) {
    problem fault = {0};
    checked_batch batch = {0};
    if (batch_check(given, on->map, 2, &batch, &fault))
        require(batch.pose_count <= batch.given_count && batch.route < 2, "a batch adds up");
    else
        check_refusal(&fault);
    buffer_free(&batch.content);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static scene scenes[2];
    if (!scenes[0].map) {
        scenes[0] = scene_of("POLYGON((0 0, 10 0, 10 8, 0 8))");
        scenes[1] = scene_of("POLYGON((13.4 52.5, 13.402 52.5, 13.402 52.501, 13.4 52.501))");
    }
    problem fault = {0};
    json_t *given = request_parse((span){(const char *)data, size}, &fault);
    if (!given) check_refusal(&fault);
    for (size_t i = 0; given && i < 2; i++) {
        check_on(given, &scenes[i]);
        check_as_batch(given, &scenes[i]);
    }
    json_decref(given);
    return 0;
}
