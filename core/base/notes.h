/* What a plan says beside its routes: warnings, and where the time went. */
#ifndef OARP_CORE_NOTES_H
#define OARP_CORE_NOTES_H

#include "oarp.h"

typedef struct {
    const char *stage;
    double seconds;
} stage_time;

enum { MAX_PLAN_WARNINGS = 24, MAX_PLAN_STAGES = 20 };

typedef struct {
    oarp_warning warnings[MAX_PLAN_WARNINGS];
    size_t warning_count;
    stage_time timing[MAX_PLAN_STAGES]; /* differs from run to run, so it belongs to the job */
    size_t stage_count;
} plan_notes;

/* `field` and `at` may be NULL. FACTS("start", &at, {"distance", 0.3}) lists the values. */
oarp_facts facts_of(const char *field, const oarp_point *at, const oarp_value *values);
#define FACTS(field, at, ...) facts_of(field, at, (oarp_value[OARP_MAX_VALUES]){__VA_ARGS__})
#define FIELD(field) FACTS(field, NULL, {0})
#define NO_FACTS FIELD(NULL)

/* A warning is dropped if it was given before, or is past MAX_PLAN_WARNINGS. */
void add_warning(plan_notes *notes, const char *code, oarp_facts facts, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void add_warnings(plan_notes *notes, const plan_notes *more);

#endif
