#include "server/commands/plan_flags.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/spelling.h"
#include "api/text.h"
#include "server/settings.h"

enum { MAX_WORKERS = 1024, MOST_CELLS = 1000000000, FLAG_NAME_SIZE = 32 };

const char PLAN_USAGE[] =
    "Usage: oarpd plan FILE... [--tool-width M] [--request FILE] [--format NAME]\n"
    "\n"
    "Plans one map with no server or database, and prints the plan. Give all of the map's\n"
    "files, such as map.yaml and map.pgm. The file - is standard input.\n"
    "\n"
    "The job (flags replace the request's fields)\n"
    "  --request FILE        a job request as JSON; it needs no map_id\n"
    "  --tool-width M        the side of the square tool, in metres\n"
    "  --effort NAME         fast, normal or thorough\n"
    "  --method NAME         refined or oarp\n"
    "\n"
    "The map\n"
    "  --name TEXT           --crs local|EPSG:N      --datum LON,LAT\n"
    "  --resolution M        --origin X,Y,YAW        --unknown blocked|free\n"
    "\n"
    "The output\n"
    "  --format NAME         json (the default), svg, geojson, csv, ros_path, vda5050,\n"
    "                        qgc_plan or qgc_wpl\n"
    "  --route N             only this route\n"
    "  --spacing M           add points along the legs, at most this far apart\n"
    "  --frame-id TEXT, --ros 1|2                                    for ros_path\n"
    "  --manufacturer TEXT, --serial-number TEXT, --map-name TEXT    for vda5050\n"
    "  --altitude M                                                  for qgc_plan, qgc_wpl\n"
    "\n"
    "The run\n"
    "  --workers N           threads in all (default: the usable cores; OARP_WORKERS)\n"
    "  --max-cells N         refuse a floor with more grid cells (default: as the service)\n"
    "  --timing              print each stage's seconds as JSON on standard error\n"
    "  --skip-stages LIST    for benchmarks: plan without angles, fitting, polish or rebuild,\n"
    "                        as in polish,rebuild (OARP_SKIP_STAGES)\n"
    "\n"
    "Exits with 0 for a plan, 1 for none, and 2 for a bad command line.\n";

static const char *const STAGES[] = {"angles", "fitting", "polish", "rebuild", NULL};
static const unsigned STAGE_BITS[] = {SKIP_ANGLES, SKIP_FITTING, SKIP_POLISH, SKIP_REBUILD};

static bool set_skipped_stages(plan_flags *flags, const char *list, problem *fault) {
    flags->skipped_stages = 0;
    while (*list) {
        span word = {list, strcspn(list, ",")};
        char name[FLAG_NAME_SIZE];
        text_copy(name, sizeof name, word);
        int index = spelling_index(name, STAGES);
        if (index < 0)
            return problem_field(fault, "--skip-stages",
                                 "takes angles, fitting, polish and rebuild, not \"%s\".", name);
        flags->skipped_stages |= STAGE_BITS[index];
        list += word.size + (list[word.size] == ',');
    }
    return true;
}

static bool set_count(size_t *count, const char *flag, size_t most, const char *value,
                      problem *fault) {
    double number;
    if (!text_number(text_span(value), &number) || number < 1 || number > (double)most ||
        number != floor(number))
        return problem_field(fault, flag, "must be a whole number from 1 to %zu, not \"%s\".", most,
                             value);
    *count = (size_t)number;
    return true;
}

static bool set_tool_width(plan_flags *flags, const char *value, problem *fault) {
    flags->has_tool_width = true;
    return text_number(text_span(value), &flags->tool_width) ||
           problem_field(fault, "--tool-width", "must be a number of metres, not \"%s\".", value);
}

static void replace_all(char *text, char from, char to) {
    while ((text = strchr(text, from))) *text = to;
}

static bool refuse_flag(const char *flag, const char *name, const char *const *own,
                        problem *fault) {
    const char *const near[] = {spelling_nearest(name, own), map_option_nearest(name),
                                export_option_nearest(name), "timing", NULL};
    char nearest[FLAG_NAME_SIZE];
    text_copy(nearest, sizeof nearest, text_span(spelling_nearest(name, near)));
    replace_all(nearest, '_', '-');
    return problem_field(fault, flag, "is not a flag of oarpd plan. The nearest is --%s.", nearest);
}

static bool set_flag(plan_flags *flags, const char *flag, const char *value, problem *fault) {
    char name[FLAG_NAME_SIZE];
    text_copy(name, sizeof name, (span){flag + 2, strcspn(flag + 2, "=")});
    replace_all(name, '-', '_');

    static const char *const own[] = {"request", "effort",      "method",    "tool_width",
                                      "workers", "skip_stages", "max_cells", NULL};
    enum { REQUEST, EFFORT, METHOD, TOOL_WIDTH, WORKERS, SKIP_STAGES, CELLS };
    int index = spelling_index(name, own);
    if (index < 0 && !map_option_exists(name) && !export_option_exists(name))
        return refuse_flag(flag, name, own, fault);
    if (!value) return problem_field(fault, flag, "needs a value.");
    switch (index) {
    case REQUEST: flags->request_file = value; return true;
    case EFFORT: flags->effort = value; return true;
    case METHOD: flags->method = value; return true;
    case TOOL_WIDTH: return set_tool_width(flags, value, fault);
    case WORKERS: return set_count(&flags->workers, "--workers", MAX_WORKERS, value, fault);
    case CELLS: return set_count(&flags->max_cells, "--max-cells", MOST_CELLS, value, fault);
    case SKIP_STAGES: return set_skipped_stages(flags, value, fault);
    default:
        return map_option_exists(name) ? map_option_set(&flags->map, name, text_span(value), fault)
                                       : export_option_set(&flags->export, name, value, fault);
    }
}

static bool read_environment(plan_flags *flags, problem *fault) {
    const char *stages = getenv("OARP_SKIP_STAGES"), *workers = getenv("OARP_WORKERS");
    /* 0 tells a daemon not to plan, and means nothing here. */
    bool has_workers = workers && workers[0] && strcmp(workers, "0") != 0;
    return (!stages || set_skipped_stages(flags, stages, fault)) &&
           (!has_workers ||
            set_count(&flags->workers, "OARP_WORKERS", MAX_WORKERS, workers, fault));
}

static bool add_file(plan_flags *flags, const char *path, problem *fault) {
    if (flags->file_count == MAX_MAP_FILES)
        return problem_set(fault, 400, "bad_request", "One map has at most %d files.",
                           MAX_MAP_FILES);
    flags->files[flags->file_count++] = path;
    return true;
}

bool plan_flags_read(int argc, char **argv, plan_flags *flags, problem *fault) {
    *flags = (plan_flags){.max_cells = DEFAULT_MAX_CELLS};
    if (!read_environment(flags, fault)) return false;
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i], *equals = strchr(word, '=');
        if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            flags->help = true;
            return true;
        }
        if (strcmp(word, "--timing") == 0)
            flags->timing = true;
        else if (strncmp(word, "--", 2) == 0
                     ? !set_flag(flags, word, equals ? equals + 1 : argv[++i], fault)
                     : !add_file(flags, word, fault))
            return false;
    }
    if (flags->file_count == 0) return problem_set(fault, 400, "bad_request", "Name a map file.");
    return flags->has_tool_width || flags->request_file ||
           problem_set(fault, 400, "bad_request", "Give --tool-width METRES or --request FILE.");
}
