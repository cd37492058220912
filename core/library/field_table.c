#include "core/library/field_table.h"

/* Seconds: over three years. */
#define LONGEST_TIME 1e8

// clang-format off
const field_spec FIELD_TABLE[] = {
    /* name, type, scopes, id, unit, least, most, default */
    {"tool_width", FIELD_NUMBER, IN_ROBOT, OARP_TOOL_WIDTH, "metres", 1e-3, LONGEST, .usual = NAN},
    {"tool_shape", FIELD_CHOICE, IN_ROBOT, .first_choice = OARP_TOOL_RECTANGLE,
     .words = {"rectangle", "round"}, .carry = CARRY_SAME_TOOL},
    {"tool_length", FIELD_NUMBER, IN_ROBOT, OARP_TOOL_LENGTH, "metres", 0, LONGEST,
     .usual_tools = 1, .carry = CARRY_SAME_TOOL},
    {"tool_offset", FIELD_NUMBER, IN_ROBOT, OARP_TOOL_OFFSET, "metres", -LONGEST, LONGEST, 0,
     .carry = CARRY_SAME_TOOL},
    {"tool_side_offset", FIELD_NUMBER, IN_ROBOT, OARP_TOOL_SIDE_OFFSET, "metres", -LONGEST, LONGEST,
     0, .carry = CARRY_SAME_TOOL},
    {"tool_overhang", FIELD_NUMBER, IN_ROBOT, OARP_TOOL_OVERHANG, "metres", 0, LONGEST, 0,
     .most_tools = 0.5, .carry = CARRY_SAME_TOOL},
    {"footprint", FIELD_FOOTPRINT, IN_ROBOT, 0, "metres", -LONGEST, LONGEST,
     .carry = CARRY_SAME_TOOL},
    /* Round a footprint, the default is 0.05: about what a robot's localisation is out by. */
    {"clearance", FIELD_NUMBER, IN_ROBOT, OARP_CLEARANCE, "metres", 0, LONGEST, 0.05,
     .usual_tools = 0.5, .carry = CARRY_SAME_TOOL},
    {"turning", FIELD_CHOICE, IN_ROBOT, .first_choice = OARP_TURNING_SPOT,
     .words = {"spot", "rolling"}, .carry = CARRY_SAME_TOOL},
    {"turning_radius", FIELD_NUMBER, IN_ROBOT, OARP_TURNING_RADIUS, "metres", 0, LONGEST, 0,
     .carry = CARRY_SAME_TOOL},
    {"max_speed", FIELD_NUMBER, IN_ROBOT | IN_MEMBER | IN_ZONE, OARP_MAX_SPEED, "metres a second",
     1e-3, 1e3, 1, .carry = CARRY_PER_ROBOT},
    {"reverse_speed", FIELD_NUMBER, IN_ROBOT, OARP_REVERSE_SPEED, "metres a second", 0, 1e3, 0,
     .least_above_zero = 1e-3, .carry = CARRY_SAME_TOOL},
    {"reverses", FIELD_CHOICE, IN_ROBOT, .first_choice = OARP_REVERSES_ANYWHERE,
     .words = {"anywhere", "at_docks"}, .carry = CARRY_SAME_TOOL},
    {"acceleration", FIELD_NUMBER, IN_ROBOT, OARP_ACCELERATION, "metres a second squared", 1e-3,
     1e3, 0.5, .carry = CARRY_SAME_TOOL},
    {"turn_rate_deg", FIELD_NUMBER, IN_ROBOT, OARP_TURN_RATE, "degrees a second", 0.005, 6e5, 30,
     .is_degrees = true, .carry = CARRY_SAME_TOOL},
    {"battery_time", FIELD_NUMBER, IN_ROBOT | IN_MEMBER, OARP_BATTERY_TIME, "seconds", 1e-3,
     INFINITY, INFINITY, .carry = CARRY_PER_ROBOT},
    {"battery_left", FIELD_NUMBER, IN_ROBOT | IN_MEMBER, OARP_BATTERY_LEFT, "seconds", 0, INFINITY,
     .usual = INFINITY},
    /* The default allows for an aged battery and a detour on the way home. */
    {"battery_reserve", FIELD_NUMBER, IN_ROBOT, OARP_BATTERY_RESERVE, "share of a full charge", 0,
     0.9, 0.15, .carry = CARRY_SAME_TOOL},
    {"charge_time", FIELD_NUMBER, IN_ROBOT | IN_MEMBER, OARP_CHARGE_TIME, "seconds", 0, LONGEST_TIME,
     0, .carry = CARRY_PER_ROBOT},
    {"tank_area", FIELD_NUMBER, IN_ROBOT | IN_MEMBER, OARP_TANK_AREA, "square metres", 1e-6,
     INFINITY, INFINITY, .carry = CARRY_PER_ROBOT},
    {"tank_left", FIELD_NUMBER, IN_ROBOT | IN_MEMBER, OARP_TANK_LEFT, "square metres", 0, INFINITY,
     .usual = INFINITY},
    {"refill_time", FIELD_NUMBER, IN_ROBOT | IN_MEMBER, OARP_REFILL_TIME, "seconds", 0, LONGEST_TIME,
     0, .carry = CARRY_PER_ROBOT},

    {"start", FIELD_PLACE, IN_REQUEST | IN_MEMBER, .id = OARP_PLACE_START},
    {"dock", FIELD_PLACE, IN_REQUEST | IN_MEMBER, .id = OARP_PLACE_DOCK},
    {"end", FIELD_PLACE, IN_REQUEST | IN_MEMBER, OARP_PLACE_END, .first_choice = OARP_END_DOCK,
     .words = {"dock", "anywhere"}},
    {"separation", FIELD_NUMBER, IN_REQUEST, OARP_SEPARATION, "metres", 0, LONGEST, 0,
     .carry = CARRY_SAME_TOOL},
    {"deadline", FIELD_NUMBER, IN_REQUEST, OARP_DEADLINE, "seconds", 1e-3, LONGEST_TIME,
     .usual = NAN},
    {"pattern", FIELD_CHOICE, IN_REQUEST | IN_ZONE, .first_choice = OARP_PATTERN_TIDY,
     .words = {"tidy", "quickest", "stripes"}},
    {"sweep_angle_deg", FIELD_NUMBER, IN_REQUEST | IN_ZONE, OARP_SWEEP_ANGLE, "degrees", -6e4, 6e4,
     NAN, .is_degrees = true},
    {"guide_line", FIELD_LINE, .scopes = IN_REQUEST | IN_ZONE},
    {"stripe_directions", FIELD_CHOICE, IN_REQUEST | IN_ZONE,
     .first_choice = OARP_STRIPES_ALTERNATE, .words = {"alternate", "any"}},
    {"stripe_shift", FIELD_NUMBER, IN_REQUEST | IN_ZONE, OARP_STRIPE_SHIFT, "metres", -LONGEST,
     LONGEST, .usual = 0},
    {"coverage", FIELD_NUMBER, IN_REQUEST | IN_ZONE, OARP_COVERAGE, "share of the floor", 0, 1, 0,
     .words = {"auto"}},
    {"overlap", FIELD_NUMBER, IN_REQUEST | IN_ZONE, OARP_OVERLAP, "metres", 0, LONGEST, 0,
     .most_tools = 0.9},
    {"edge_passes", FIELD_NUMBER, IN_REQUEST | IN_ZONE, OARP_EDGE_PASSES, "loops", 0, 100, 0,
     .is_whole = true, .first_choice = OARP_EDGE_PASSES_NONE, .words = {"none"}},
    /* Without it, each zone has the order that suits its pattern. */
    {"edge_order", FIELD_CHOICE, IN_REQUEST, .usual = NAN, .first_choice = OARP_EDGE_ORDER_ANY,
     .words = {"any", "first", "last"}},
    {"edge_direction", FIELD_CHOICE, IN_REQUEST, .first_choice = OARP_EDGE_DIRECTION_ANY,
     .words = {"any", "clockwise", "anticlockwise"}},
    {"outside", FIELD_CHOICE, IN_REQUEST, .first_choice = OARP_OUTSIDE_BLOCKED,
     .words = {"blocked", "drive"}, .carry = CARRY_SAME_MAP},
    {"area", FIELD_SHAPE, IN_REQUEST | IN_ZONE, .id = OARP_AREA},
    {"keep_out", FIELD_SHAPE, IN_REQUEST, OARP_KEEP_OUT, .carry = CARRY_ADDED},
    {"tool_off", FIELD_SHAPE, IN_REQUEST, OARP_TOOL_OFF, .carry = CARRY_ADDED},
    {"speed_limits", FIELD_SPEED_LIMITS, IN_REQUEST, .carry = CARRY_ADDED},
    {"zones", FIELD_ZONES, .scopes = IN_REQUEST},
    {"priority", FIELD_NUMBER, IN_ZONE, OARP_PRIORITY, "any number", -1e9, 1e9, .usual = 0},
    {"zone_order", FIELD_CHOICE, IN_REQUEST, .first_choice = OARP_ZONE_ORDER_QUICKEST,
     .words = {"quickest", "given"}},
    {"method", FIELD_CHOICE, IN_REQUEST, .first_choice = OARP_METHOD_REFINED,
     .words = {"refined", "oarp"}},
    {"solver", FIELD_CHOICE, IN_REQUEST, .first_choice = OARP_SOLVER_MATCHING,
     .words = {"matching", "glpk"}},
    {"effort", FIELD_CHOICE, IN_REQUEST, .usual = OARP_EFFORT_NORMAL,
     .first_choice = EFFORT_CHOICES, .words = {"fast", "normal", "thorough"}},
    {"seed", FIELD_NUMBER, IN_REQUEST, SEED_SETTING, "any whole number", 0, (double)INT64_MAX, 0,
     .is_whole = true},
    {"keep_outs", FIELD_CHOICE, IN_RESUME, .first_choice = OARP_KEEP_OUTS_ADD,
     .words = {"add", "replace"}},

    {"drive_only", FIELD_SHAPE, IN_LIBRARY, OARP_DRIVE_ONLY, .carry = CARRY_SAME_MAP},
    {"obstacles", FIELD_SHAPE, IN_LIBRARY, OARP_OBSTACLES, .carry = CARRY_SAME_MAP},
    {"max_cells", FIELD_NUMBER, IN_LIBRARY, OARP_MAX_CELLS, "cells", 0, (double)SIZE_MAX,
     .usual = 1 << 24},
    {"max_bytes", FIELD_NUMBER, IN_LIBRARY, OARP_MAX_BYTES, "bytes", 0, .most = (double)SIZE_MAX}};
// clang-format on

const size_t FIELD_COUNT = sizeof FIELD_TABLE / sizeof *FIELD_TABLE;
_Static_assert(sizeof FIELD_TABLE / sizeof *FIELD_TABLE <= MOST_FIELDS, "raise MOST_FIELDS");

const field_spec *field_with_id(field_type type, unsigned id) {
    for (const field_spec *field = FIELD_TABLE; field < FIELD_TABLE + FIELD_COUNT; field++)
        if (field->type == type && field->id == id) return field;
    return NULL;
}

const field_spec *field_with_choice(unsigned choice) {
    for (const field_spec *field = FIELD_TABLE; field < FIELD_TABLE + FIELD_COUNT; field++) {
        unsigned word = choice - field->first_choice;
        if (field->first_choice && word < MOST_WORDS && field->words[word]) return field;
    }
    return NULL;
}
