#include "fixture.h"

#include <string.h>

bool is_near(double value, double expected, double tolerance) {
    bool near = fabs(value - expected) <= tolerance;
    if (!near) print_error("%.9g is not %.9g\n", value, expected);
    return near;
}

typedef struct {
    void (*body)(arena *memory);
} call;

static void run(arena *memory, void *argument) { ((call *)argument)->body(memory); }

oarp_error in_arena(void (*body)(arena *memory)) {
    const plan_host host = {0};
    ledger account = {.host = &host};
    arena root = {.ledger = &account};
    oarp_error error;
    arena_guard(&root, run, &(call){body}, &error);
    arena_close(&root);
    return error;
}

static void set_free(uint64_t *bits, size_t columns, size_t column, size_t row) {
    bits[row * ((columns + 63) / 64) + column / 64] |= (uint64_t)1 << column % 64;
}

oarp_floor drawn_floor(arena *memory, const char *drawing, double resolution) {
    size_t columns = strcspn(drawing, "\n"), rows = strlen(drawing) / (columns + 1);
    uint64_t *bits = NEW(memory, uint64_t, rows * ((columns + 63) / 64));
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            if (drawing[(rows - 1 - row) * (columns + 1) + column] != '#')
                set_free(bits, columns, column, row);
    return (oarp_floor){.raster = {bits, columns, rows, resolution, {0, 0}, 0}};
}

oarp_raster random_raster(arena *memory, generator *random, size_t columns, size_t rows,
                          double free) {
    uint64_t *bits = NEW(memory, uint64_t, rows * ((columns + 63) / 64));
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            if (random_share(random) < free) set_free(bits, columns, column, row);
    return (oarp_raster){bits, columns, rows, 1, {0, 0}, 0};
}

bool raster_is_free(const oarp_raster *raster, long column, long row) {
    if (column < 0 || row < 0 || column >= (long)raster->columns || row >= (long)raster->rows)
        return false;
    return raster->free[(size_t)row * ((raster->columns + 63) / 64) + (size_t)column / 64] >>
               column % 64 &
           1;
}

static const point OUTLINE[] = {{0, 0}, {12, 0}, {12, 8}, {0, 8}};
static const point PILLAR[] = {{5, 3}, {7, 3}, {7, 5}, {5, 5}};
static const oarp_ring RINGS[] = {{OUTLINE, 4, false}, {PILLAR, 4, true}};
const oarp_floor HALL = {.shape = {RINGS, 2}};

plan_request plain_request(double tool_width) {
    static const fleet_robot ROBOT = {.tank_area = INFINITY,
                                      .tank_left = INFINITY,
                                      .yaw = NAN,
                                      .dock_yaw = NAN,
                                      .end_yaw = NAN,
                                      .max_speed = 1,
                                      .battery_time = INFINITY,
                                      .battery_left = INFINITY};
    return (plan_request){.robot = {.body = round_body(tool_width / 2),
                                    .tool = square_tool(tool_width),
                                    .max_speed = 1,
                                    .acceleration = 0.5,
                                    .turn_rate = PI / 6},
                          .fleet = &ROBOT,
                          .fleet_size = 1,
                          .sweep.max_speed = INFINITY,
                          .effort = OARP_EFFORT_FAST};
}

fleet_robot robot_at(double x, double y) {
    fleet_robot robot = *plain_request(1).fleet;
    robot.has_start = true;
    robot.start = (point){x, y};
    return robot;
}
