#include "core/library/carry.h"

#include <string.h>

#include "core/library/overlap.h"

static void carry_number(oarp_request *request, const oarp_request *earlier, oarp_setting setting) {
    if (!has(request, setting)) request->numbers[setting] = earlier->numbers[setting];
}

static void carry_answer(oarp_request *request, const oarp_request *earlier, oarp_choice choice) {
    size_t question = question_of(choice);
    if (!request->answers[question]) request->answers[question] = earlier->answers[question];
}

/* A setting does not carry over if another of the request's overrules it. */
static void carry_machine(oarp_request *request, const oarp_request *earlier) {
    static const oarp_setting PLAIN[] = {OARP_TOOL_OFFSET,   OARP_TOOL_OVERHANG,
                                         OARP_REVERSE_SPEED, OARP_ACCELERATION,
                                         OARP_TURN_RATE,     OARP_BATTERY_RESERVE};
    for (size_t i = 0; i < sizeof PLAIN / sizeof *PLAIN; i++)
        carry_number(request, earlier, PLAIN[i]);
    if (!has(request, OARP_TURNING_RADIUS)) carry_answer(request, earlier, OARP_TURNING_SPOT);
    if (!chose(request, OARP_TURNING_SPOT)) carry_number(request, earlier, OARP_TURNING_RADIUS);
    if (!has(request, OARP_TOOL_LENGTH)) carry_answer(request, earlier, OARP_TOOL_ROUND);
    if (!chose(request, OARP_TOOL_ROUND)) carry_number(request, earlier, OARP_TOOL_LENGTH);
    given_whole *now = request->whole;
    const given_whole *before = earlier->whole;
    if (now->corner_count == 0) {
        memcpy(now->footprint, before->footprint, sizeof now->footprint);
        now->corner_count = before->corner_count;
    }
    /* Round a footprint, the clearance is a margin. Without one, it is the whole body. */
    if (now->corner_count == 0 || before->corner_count > 0)
        carry_number(request, earlier, OARP_CLEARANCE);
}

static void carry_work_areas(oarp_request *request, const oarp_request *earlier) {
    const given_whole *before = earlier->whole;
    oarp_set_layer(request, OARP_AREA, before->layers[OARP_AREA]);
    carry_answer(request, earlier, OARP_ZONE_ORDER_GIVEN);
    for (size_t i = 0; i < before->zones.count; i++) {
        const oarp_request *model = before->zones.items[i];
        oarp_request *zone = oarp_add_zone(request, model->name, model->area);
        if (!zone) return;
        memcpy(zone->numbers, model->numbers, sizeof zone->numbers);
        memcpy(zone->answers, model->answers, sizeof zone->answers);
        zone->has_guide_line = model->has_guide_line;
        zone->guide_line = model->guide_line;
    }
}

typedef struct {
    oarp_request *request;
    const given_whole *before;
} carry_call;

static void carry_keep_outs(arena *memory, void *argument) {
    const carry_call *call = argument;
    for (oarp_layer layer = OARP_KEEP_OUT; layer <= OARP_TOOL_OFF; layer++)
        copy_shape(
            call->request, "a keep-out", &call->request->whole->carried[layer],
            shapes_joined(memory, call->before->layers[layer], call->before->carried[layer]));
}

void carry_settings(oarp_request *request, const oarp_request *earlier) {
    given_whole *now = request->whole;
    const given_whole *before = earlier->whole;
    if (now->tool_width == before->tool_width) carry_machine(request, earlier);
    if (!now->has_layer[OARP_AREA] && now->zones.count == 0) carry_work_areas(request, earlier);
    carry_answer(request, earlier, OARP_OUTSIDE_DRIVE);
    for (oarp_layer layer = OARP_DRIVE_ONLY; layer <= OARP_OBSTACLES; layer++)
        if (!now->has_layer[layer]) oarp_set_layer(request, layer, before->layers[layer]);
    if (!chose(request, OARP_KEEP_OUTS_REPLACE))
        run_for_request(request, carry_keep_outs, &(carry_call){request, before});
}
