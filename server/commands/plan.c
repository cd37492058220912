#include "server/commands/plan.h"
#include "server/base/clock.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/plan/corridors.h"
#include "api/request/request.h"
#include "api/text.h"
#include "server/commands/plan_flags.h"
#include "server/settings.h"
#include "server/work/crew.h"

enum { BAR_WIDTH = 24 };

static const char CLEAR_LINE[] = "\r\033[K";

static const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : strcmp(path, "-") == 0 ? "" : path;
}

static map *read_map(const plan_flags *flags, problem *fault) {
    buffer contents[MAX_MAP_FILES] = {0};
    map_part parts[MAX_MAP_FILES];
    bool read = true;
    for (size_t i = 0; read && i < flags->file_count; i++) {
        read = plan_read_file(flags->files[i], &contents[i], fault);
        parts[i] = (map_part){base_name(flags->files[i]), buffer_span(&contents[i])};
    }
    map *source = read ? map_read(parts, flags->file_count, &flags->map, fault) : NULL;
    for (size_t i = 0; i < flags->file_count; i++) buffer_free(&contents[i]);
    return source;
}

static bool apply_flags(json_t *request, const plan_flags *flags, problem *fault) {
    if (request_resumed_id(request))
        return problem_field(fault, "resume",
                             "needs the service, which keeps the earlier job. Send this request "
                             "to POST /v1/jobs.");
    return plan_fields_apply(&flags->fields, request, fault);
}

static json_t *read_request(const plan_flags *flags, problem *fault) {
    buffer bytes = {0};
    json_t *request = NULL;
    if (!flags->request_file)
        request = request_parse(text_span("{}"), fault);
    else if (plan_read_file(flags->request_file, &bytes, fault))
        request = request_parse(buffer_span(&bytes), fault);
    buffer_free(&bytes);
    if (!request || apply_flags(request, flags, fault)) return request;
    json_decref(request);
    return NULL;
}

static void show_warnings(const json_t *warnings) {
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const json_t *warning = json_array_get(warnings, i);
        fprintf(stderr, "oarpd plan: warning: %s (%s)\n",
                json_string_value(json_object_get(warning, "detail")),
                json_string_value(json_object_get(warning, "code")));
    }
}

static void show_progress(void *context, const char *stage, double fraction) {
    (void)context;
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++) bar[i] = i < fraction * BAR_WIDTH ? '#' : '.';
    fprintf(stderr, "%s[%s] %3.0f%% %s", CLEAR_LINE, bar, 100 * fraction, stage);
}

static void share_tasks(void *helpers, plan_task task, void *argument, size_t count) {
    crew_run_tasks(helpers, task, argument, count);
}

static bool plan_with_threads(const plan_order *order, const plan_flags *flags, made_plan *made,
                              problem *fault) {
    crew *helpers = crew_start((flags->workers ? flags->workers : usable_cores()) - 1, NULL, NULL);
    if (!helpers) return problem_set(fault, 500, "internal", "Cannot start the threads.");
    bool on_terminal = isatty(STDERR_FILENO);
    plan_host host = {.context = helpers,
                      .progress = on_terminal ? show_progress : NULL,
                      .run_tasks = share_tasks,
                      .max_cells = flags->max_cells};
    bool planned = plan_make(order, &host, made, fault);
    if (on_terminal) fputs(CLEAR_LINE, stderr);
    crew_stop(helpers);
    return planned;
}

static void show_parts(const document *out, const export_options *options) {
    if (out->part_count > 1)
        fprintf(stderr,
                "oarpd plan: This is part %zu. The parts are 0 to %zu; choose with --part.\n",
                options->part, out->part_count - 1);
    if (out->item_count > SMALL_BOARD_ITEMS)
        fprintf(stderr,
                "oarpd plan: warning: The mission has %zu items, and a common board holds %d. Cut "
                "it into parts with --max-items %d. (many_items)\n",
                out->item_count, SMALL_BOARD_ITEMS, SMALL_BOARD_ITEMS);
}

static bool print_export(const export_source *source, const plan_flags *flags, problem *fault) {
    document out;
    bool printed = plan_export(source, &flags->export, &out, fault);
    if (printed && (fwrite(out.bytes.data, 1, out.bytes.size, stdout) != out.bytes.size ||
                    fflush(stdout) != 0))
        printed =
            problem_set(fault, 500, "internal", "Cannot write the plan: %s.", strerror(errno));
    if (printed) show_parts(&out, &flags->export);
    buffer_free(&out.bytes);
    return printed;
}

static bool plan_and_print(const map *source, const json_t *described, const json_t *request,
                           const plan_flags *flags, problem *fault) {
    plan_order order = {.map = source, .request = request, .skipped_stages = flags->skipped_stages};
    made_plan made = {0};
    bool planned = plan_with_threads(&order, flags, &made, fault);
    /* A plan repeats its map's warnings. Where there is none, they may say why. */
    show_warnings(planned ? made.warnings : source->warnings);
    if (!planned) return false;
    if (flags->timing) {
        json_dumpf(made.timing, stderr, JSON_COMPACT | JSON_REAL_PRECISION(15));
        fputc('\n', stderr);
    }
    timestamp now = clock_format(clock_unix_ms());
    export_source stored = {.plan = buffer_span(&made.json),
                            .request = request,
                            .map_json = described,
                            .map = source,
                            .finished_at = now.text};
    bool printed = print_export(&stored, flags, fault);
    made_plan_free(&made);
    return printed;
}

static bool plan_map(map *source, const json_t *given, const plan_flags *flags, problem *fault) {
    json_t *described = map_json(source);
    if (!described) return problem_no_memory(fault);
    checked_request checked = {0};
    bool planned = export_check(&flags->export, described, fault) &&
                   request_check(given, described, NULL, &checked, fault) &&
                   corridors_add(source, checked.json, fault) &&
                   plan_and_print(source, described, checked.json, flags, fault);
    checked_request_free(&checked);
    json_decref(described);
    return planned;
}

int plan_command(int argc, char **argv) {
    plan_flags flags;
    problem fault;
    if (!plan_flags_read(argc, argv, &flags, &fault)) {
        fprintf(stderr, "oarpd plan: %s\nSee oarpd plan --help.\n", fault.detail);
        return EXIT_USAGE;
    }
    if (flags.answer) {
        flags.answer();
        return EXIT_SUCCESS;
    }
    json_t *given = read_request(&flags, &fault);
    map *source = given ? read_map(&flags, &fault) : NULL;
    bool planned = source && plan_map(source, given, &flags, &fault);
    if (!planned) fprintf(stderr, "oarpd plan: %s (%s)\n", fault.detail, fault.code);
    if (source) map_free(source);
    json_decref(given);
    return planned ? EXIT_SUCCESS : EXIT_FAILURE;
}
