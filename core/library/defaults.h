/* The value that a field has for a part of a request, and the checks that span several fields. */
#ifndef OARP_CORE_DEFAULTS_H
#define OARP_CORE_DEFAULTS_H

#include "core/library/given.h"

/* The part's value, or else its request's. It may not be set. */
static inline const field_value *inherited(const oarp_request *part, const field_spec *field) {
    return GIVEN(GIVEN(part, field)->is_set ? part : part->whole->request, field);
}

/* The same, or else the default. It is not set if the field has none. It borrows its shapes. */
field_value value_of(const oarp_request *part, const field_spec *field);

static inline double number_of(const oarp_request *part, oarp_setting setting) {
    return value_of(part, field_with_id(FIELD_NUMBER, setting)).number;
}

static inline bool chose(const oarp_request *part, oarp_choice choice) {
    return value_of(part, field_with_choice(choice)).choice == choice;
}

static inline field_value place_of(const oarp_request *part, oarp_place place) {
    return value_of(part, field_with_id(FIELD_PLACE, place));
}

static inline oarp_effort effort_of(const oarp_request *request) {
    return value_of(request, field_with_choice(EFFORT_CHOICES)).choice - EFFORT_CHOICES;
}

machine_tool tool_of(const oarp_request *request);
machine machine_of(const oarp_request *request);
fleet_robot robot_of(const oarp_request *part);

/* Whether the request has no error, and its fields agree with each other. */
bool fields_agree(const oarp_request *request, oarp_error *error);

#endif
