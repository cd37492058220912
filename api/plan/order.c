#include "api/plan/order.h"

#include <string.h>

#include "api/request/earlier.h"
#include "api/request/handover.h"

/* A limit holds for a whole fleet, so a percentage is of its slowest robot's speed. */
static void add_map_limits(oarp_request *request, const map *source) {
    const field_spec *speed = field_with_id(FIELD_NUMBER, OARP_MAX_SPEED);
    double slowest = INFINITY;
    for (size_t i = 0; i < robot_count(request); i++)
        slowest = lesser(slowest, number_of(robot_at(request, i), OARP_MAX_SPEED));
    for (size_t i = 0; i < source->speed_limit_count; i++) {
        const map_speed_limit *each = &source->speed_limits[i];
        double limit = each->in_percent ? each->limit * slowest / 100 : each->limit;
        oarp_add_speed_limit(request, each->area, clamp(limit, speed->least, speed->most));
    }
}

static const dock_station *station_at(const oarp_request *request, const map_dock *dock) {
    const given_whole *whole = request->whole;
    for (size_t i = 0; i < whole->stations.count; i++)
        if (distance(whole->stations.items[i].centre.at, dock->point) < dock->width / 2)
            return &whole->stations.items[i];
    return NULL;
}

const dock_station *order_add_station(oarp_request *request, const map_dock *dock) {
    if (dock->length > 0 && !station_at(request, dock))
        oarp_add_station(request, dock->point, dock->yaw, dock->length, dock->width);
    return station_at(request, dock);
}

/* A mower's areas are its lawns, even where they touch. A building's rooms are not work areas. */
static void add_lawns(oarp_request *request, const map *source) {
    if (source->stripes_count > 0 || source->room_count < 2 ||
        strcmp(source->format, "openmower") != 0)
        return;
    for (size_t i = 0; i < source->room_count; i++)
        oarp_add_work_area(request, source->rooms[i].area, NAN, 0);
}

static void set_map(oarp_request *request, const map *source) {
    add_map_limits(request, source);
    order_add_station(request, &source->dock);
    add_lawns(request, source);
    oarp_set_layer(request, OARP_DRIVE_ONLY, source->drive_only);
    oarp_set_layer(request, OARP_OBSTACLES, source->obstacles);
    for (size_t i = 0; i < source->stripes_count; i++) {
        const map_stripes *stripes = &source->stripes[i];
        oarp_add_work_area(request, stripes->area,
                           stripes->has_angle ? fmod(stripes->angle, 2 * PI) : NAN,
                           stripes->has_edge_passes ? stripes->edge_passes : 0);
    }
}

static void set_host(oarp_request *request, const plan_host *host) {
    oarp_set_callbacks(request, host->context, host->progress, host->cancelled, host->run_tasks);
    oarp_set(request, OARP_MAX_CELLS, (double)host->max_cells);
    oarp_set(request, OARP_MAX_BYTES, (double)host->max_bytes);
}

/* Legs count zones from 1, with 0 for none. */
static oarp_request *part_for(oarp_request *request, size_t zone) {
    const part_list *zones = &request->whole->zones;
    return zone > 0 && zone <= zones->count ? zones->items[zone - 1] : request;
}

/* `by` is a request that only describes the tool. */
static void add_leg(oarp_request *part, const swept_leg *leg, oarp_request *by) {
    oarp_set(by, OARP_TOOL_WIDTH, leg->tool.width);
    oarp_set(by, OARP_TOOL_LENGTH, leg->tool.length);
    oarp_set(by, OARP_TOOL_OFFSET, leg->tool.offset);
    oarp_set(by, OARP_TOOL_SIDE_OFFSET, leg->tool.side_offset);
    oarp_choose(by, leg->tool.is_round ? OARP_TOOL_ROUND : OARP_TOOL_RECTANGLE);
    (leg->is_assumed ? oarp_add_followed : oarp_add_swept)(part, leg->from, leg->to, leg->curvature,
                                                           by);
}

static bool add_earlier_work(oarp_request *request, span state, json_t *warnings, problem *fault) {
    earlier_work work = {0};
    oarp_request *by = oarp_request_new(1);
    bool added = (by || problem_no_memory(fault)) && earlier_work_read(state, &work, fault) &&
                 (!work.warnings || json_array_extend(warnings, work.warnings) == 0 ||
                  problem_no_memory(fault));
    for (size_t i = 0; added && i < work.swept_count; i++)
        add_leg(part_for(request, work.swept[i].zone), &work.swept[i], by);
    for (size_t r = 0; added && r < work.remaining_count; r++)
        for (size_t i = 0; i < work.remaining[r].waypoint_count; i++) {
            const oarp_leg *to = &work.remaining[r].waypoints[i];
            oarp_add_remaining(part_for(request, to->zone), (oarp_point){to->x, to->y}, to->action);
        }
    earlier_work_free(&work);
    oarp_request_free(by);
    return added;
}

oarp_request *order_request(const plan_order *order, const plan_host *host, json_t *warnings,
                            problem *fault) {
    oarp_request *request = hand_over_stored(order->request, &order->map->frame, fault);
    if (!request) return NULL;
    oarp_set_search(request, effort_of(request),
                    (uint64_t)json_integer_value(json_object_get(order->request, "seed")));
    set_map(request, order->map);
    set_host(request, host);
    request->whole->skipped_stages = order->skipped_stages;
    if (add_earlier_work(request, order->resume_state, warnings, fault)) return request;
    oarp_request_free(request);
    return NULL;
}
