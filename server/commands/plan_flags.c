#include "server/commands/plan_flags.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/spelling.h"
#include "api/text.h"
#include "server/settings.h"

enum { MAX_WORKERS = 1024, MOST_CELLS = 1000000000, FLAG_NAME_SIZE = 32 };

static const char USAGE[] =
    "Usage: oarpd plan FILE... [--tool-width M] [--request FILE] [--format NAME]\n"
    "\n"
    "Plans one map with no server or database, and prints the plan. Give all of the map's\n"
    "files, such as map.yaml and map.pgm. The file - is standard input.\n"
    "\n"
    "The job (flags replace the request's fields)\n"
    "  --request FILE              a job request as JSON; it needs no map_id\n";

static const char OTHER_USAGE[] =
    "A POINT is X,Y or X,Y,YAW, with the yaw in radians, or as in lon=5.1,lat=52,yaw=0.\n"
    "Give a start, a dock or an end its station as in 2,3,1.57,length=0.7,width=0.5.\n"
    "\n"
    "The map\n"
    "  --name TEXT           --crs local|EPSG:N      --datum LON,LAT\n"
    "  --resolution M        --origin X,Y,YAW        --unknown blocked|free\n"
    "  --level TEXT          --field NAME            --despeckle SQUARE_METRES\n"
    "  --obstacles LABEL,... --floor LABEL,...       --speed-scale "
    "percent|absolute,BASE,MULTIPLIER\n"
    "\n"
    "The output\n"
    "  --format NAME         json (the default), svg, geojson, csv, ros_path, ros_paths, vda5050,\n"
    "                        kml, gpx; for a tractor's terminal, a zip: isoxml or shapefile;\n"
    "                        or a mission: qgc_plan, qgc_wpl, mission_index or ardupilot_params\n"
    "  --route N             only this route; of several, a mission or an order needs one\n"
    "  --spacing M           add points along the legs, at most this far apart\n"
    "  --arc-tolerance M     let the points along an arc cut it by this much\n"
    "  ROS:       --frame-id TEXT   --ros 1|2\n"
    "  VDA 5050:  --manufacturer TEXT   --serial-number TEXT   --map-name TEXT\n"
    "             --version 2.1.0|2.0.0|3.0.0   --action-type TEXT|none   --trajectory\n"
    "             --start-deviation M   --xy-spelling standard|siemens\n"
    "             --max-nodes N   --part K\n"
    "  Missions:  --altitude M   --tool relay:N|sprayer|camera:M\n"
    "             --fence floor|none   --max-items N   --part K   --commands (always on)\n"
    "  ISOXML:    --customer TEXT   --farm TEXT\n"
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

static void replace_all(char *text, char from, char to) {
    while ((text = strchr(text, from))) *text = to;
}

static bool refuse_flag(const char *flag, const char *name, const char *const *run_flags,
                        problem *fault) {
    const char *const near[] = {spelling_nearest(name, run_flags),
                                map_option_nearest(name),
                                export_option_nearest(name),
                                plan_field_nearest(name),
                                "timing",
                                NULL};
    char nearest[FLAG_NAME_SIZE];
    text_copy(nearest, sizeof nearest, text_span(spelling_nearest(name, near)));
    replace_all(nearest, '_', '-');
    return problem_field(fault, flag, "is not a flag of oarpd plan. The nearest is --%s.", nearest);
}

static bool set_flag(plan_flags *flags, const char *flag, const char *value, problem *fault) {
    char name[FLAG_NAME_SIZE];
    text_copy(name, sizeof name, (span){flag + 2, strcspn(flag + 2, "=")});
    replace_all(name, '-', '_');

    static const char *const run_flags[] = {"request", "workers", "skip_stages", "max_cells", NULL};
    enum { REQUEST, WORKERS, SKIP_STAGES, CELLS };
    int index = spelling_index(name, run_flags);
    if (index < 0 && !plan_field_exists(name) && !map_option_exists(name) &&
        !export_option_exists(name))
        return refuse_flag(flag, name, run_flags, fault);
    if (!value) return problem_field(fault, flag, "needs a value.");
    switch (index) {
    case REQUEST: flags->request_file = value; return true;
    case WORKERS: return set_count(&flags->workers, "--workers", MAX_WORKERS, value, fault);
    case CELLS: return set_count(&flags->max_cells, "--max-cells", MOST_CELLS, value, fault);
    case SKIP_STAGES: return set_skipped_stages(flags, value, fault);
    default:
        if (plan_field_exists(name)) return plan_field_set(&flags->fields, name, value, fault);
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

static void print_help(void) {
    fputs(USAGE, stdout);
    plan_fields_describe(IN_ROBOT);
    plan_fields_describe(IN_REQUEST);
    fputs(OTHER_USAGE, stdout);
}

static void print_version(void) { puts("oarpd " OARP_VERSION); }

/* `next` is the word after the flag, and NULL at the end. */
static plan_answer *answer_to(const char *flag, const char *next) {
    if (strcmp(flag, "--help") == 0 || strcmp(flag, "-h") == 0) return print_help;
    bool of_order = next && text_is_digit(next[0]);
    return strcmp(flag, "--version") == 0 && !of_order ? print_version : NULL;
}

static bool stands_alone(const char *flag, const char *next) {
    static const char *const SWITCHES[] = {"--commands", "--trajectory", NULL};
    static const char *const VALUES[] = {"false", "true", NULL};
    return spelling_index(flag, SWITCHES) >= 0 && spelling_index(next, VALUES) < 0;
}

/* Moves `*words` past what it has read. */
static bool read_word(char ***words, plan_flags *flags, problem *fault) {
    const char *word = *(*words)++, *next = **words, *equals = strchr(word, '=');
    flags->answer = answer_to(word, next);
    flags->timing |= strcmp(word, "--timing") == 0;
    if (flags->answer || strcmp(word, "--timing") == 0) return true;
    if (strncmp(word, "--", 2) != 0) return add_file(flags, word, fault);
    if (equals) return set_flag(flags, word, equals + 1, fault);
    if (stands_alone(word, next)) return set_flag(flags, word, "true", fault);
    ++*words;
    return set_flag(flags, word, next, fault);
}

bool plan_flags_read(int argc, char **argv, plan_flags *flags, problem *fault) {
    *flags = (plan_flags){.max_cells = DEFAULT_MAX_CELLS};
    if (!read_environment(flags, fault)) return false;
    for (char **words = argv + 1; words < argv + argc && *words && !flags->answer;)
        if (!read_word(&words, flags, fault)) return false;
    if (flags->answer) return true;
    if (flags->file_count == 0) return problem_set(fault, 400, "bad_request", "Name a map file.");
    return plan_field_given(&flags->fields, "tool_width") || flags->request_file ||
           problem_set(fault, 400, "bad_request", "Give --tool-width METRES or --request FILE.");
}
