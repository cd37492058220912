#include "server/settings.h"

#include <ctype.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "api/spelling.h"
#include "api/text.h"
#include "server/base/cores.h"

typedef enum { SWITCH, TEXT, WORDS, COUNT, BYTES, SECONDS } flag_type;

typedef struct {
    const char *name, *operand;
    flag_type type;
    size_t offset;
    unsigned scopes;
    const char *preset;
    double least, most;
    const char *help;
} flag;

#define AT(field) offsetof(settings, field)
#define FOR_ALL (FOR_SERVE | FOR_KEY | FOR_BACKUP | FOR_COPY)

static const flag flags[] = {
    {"listen", "HOST:PORT", TEXT, AT(listen), FOR_SERVE, "127.0.0.1:8080",
     .help = "port 0 picks a free one"},
    {"db", "FILE|URL", TEXT, AT(db), FOR_ALL, "oarp.db",
     .help = "a SQLite file, or a postgresql:// URL"},
    {"to", "FILE|URL", TEXT, AT(to), FOR_COPY, .help = "the empty database to fill"},
    {"read-only", "", SWITCH, AT(read_only), FOR_KEY, .help = "the new key may only read"},
    {"workers", "N", COUNT, AT(workers), FOR_SERVE, NULL, 0, 1024,
     "planning threads; 0 only serves (the usable cores)"},
    {"log-level", "LEVEL", TEXT, AT(log_level), FOR_SERVE, "info",
     .help = "info, warning or error"},
    {"no-auth", "", SWITCH, AT(no_auth), FOR_SERVE,
     .help = "with no keys, serve other hosts and proxies too"},
    {"tls-cert", "FILE", TEXT, AT(tls_cert), FOR_SERVE, .help = "serve HTTPS with this PEM chain"},
    {"tls-key", "FILE", TEXT, AT(tls_key), FOR_SERVE, .help = "and this PEM key"},
    {"allow-origin", "ORIGIN,...", WORDS, AT(allow_origin), FOR_SERVE,
     .help = "web pages that may call the service"},
    {"allow-host", "NAME,...", WORDS, AT(allow_host), FOR_SERVE,
     .help = "names that a service with no keys answers to"},
    {"allow-webhook", "HOST,...", WORDS, AT(allow_webhook), FOR_SERVE,
     .help = "NAME[:PORT], ADDRESS[:PORT] or ADDRESS/BITS"},
    {"webhook-secret-file", "FILE", TEXT, AT(webhook_secret_file), FOR_SERVE,
     .help = "holds whsec_BASE64, which signs webhooks"},
    {"max-body", "SIZE", BYTES, AT(max_body), FOR_SERVE, "512M", 1, 1e10, "of a map's upload"},
    {"max-request", "SIZE", BYTES, AT(max_request), FOR_SERVE, "4M", 1, 1e8, "of any other body"},
    {"max-body-memory", "SIZE", BYTES, AT(max_body_memory), FOR_SERVE, "1G", 1, 1e13,
     "of all requests and answers held at once"},
    {"max-connections", "N", COUNT, AT(max_connections), FOR_SERVE, "8192", 1, 1e6, "open at once"},
    {"max-waiting", "N", COUNT, AT(max_waiting), FOR_SERVE, "4096", 0, 1e6,
     "long polls and event streams"},
    {"max-wait", "TIME", SECONDS, AT(max_wait), FOR_SERVE, "5m", 0, 1e6, "of one long poll"},
    {"max-rate", "N", COUNT, AT(max_rate), FOR_SERVE, "0", 0, 1e9,
     "a second by one key or address; 0 for no limit"},
    {"client-timeout", "TIME", SECONDS, AT(client_timeout), FOR_SERVE, "30s", 0.1, 1e6,
     "for a request's headers, and for any silence"},
    {"min-transfer-rate", "SIZE", BYTES, AT(min_transfer_rate), FOR_SERVE, "8K", 1, 1e10,
     "a second, for a body in either direction"},
    {"max-queue", "N", COUNT, AT(max_queue), FOR_SERVE, "10000", 1, 1e9, "queued jobs"},
    {"max-cells", "N", COUNT, AT(max_cells), FOR_SERVE, NULL, 1, 1e12,
     "tool-sized cells in a job's floor (8000000)"},
    {"max-job-memory", "SIZE", BYTES, AT(max_job_memory), FOR_SERVE, "4G", 1, 1e13,
     "of one job's planning"},
    {"max-job-time", "TIME", SECONDS, AT(max_job_time), FOR_SERVE, "1h", 0.001, 1e9,
     "of one job's planning"},
    {"max-attempts", "N", COUNT, AT(max_attempts), FOR_SERVE, "3", 1, 1e9,
     "daemon deaths that make a running job fail"},
    {"lease", "TIME", SECONDS, AT(lease), FOR_SERVE, "10s", 1, 1e6,
     "until a silent daemon's jobs go to another"},
    {"retention", "TIME", SECONDS, AT(retention), FOR_SERVE, "30d", 0, 1e10,
     "of ended jobs and unused maps; 0 for ever"},
    {"help", "", SWITCH, AT(help), FOR_ALL, .help = "print this"},
};

enum { FLAG_COUNT = sizeof flags / sizeof *flags };

static bool refuse(problem *fault, const char *source, const char *value, const char *expected) {
    return problem_set(fault, 400, "bad_request", "%s is \"%s\"; it must be %s.", source, value,
                       expected);
}

/* What a number's suffix multiplies it by, or NAN. */
static double unit_of(flag_type type, span suffix) {
    static const struct {
        flag_type type;
        const char *suffix;
        double factor;
    } units[] = {{BYTES, "K", 0x1p10}, {BYTES, "M", 0x1p20}, {BYTES, "G", 0x1p30},
                 {SECONDS, "s", 1},    {SECONDS, "m", 60},   {SECONDS, "h", 3600},
                 {SECONDS, "d", 86400}};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (units[i].type == type && text_is(suffix, units[i].suffix)) return units[i].factor;
    return suffix.size == 0 ? 1 : NAN;
}

static bool set_number(void *field, const flag *which, const char *source, const char *value,
                       problem *fault) {
    static const char *const kinds[] = {[COUNT] = "a whole number",
                                        [BYTES] = "bytes (or K, M, G)",
                                        [SECONDS] = "seconds (or m, h, d)"};
    span text = text_span(value);
    double number = 0;
    number = text_take_number(&text, &number) ? number * unit_of(which->type, text) : NAN;
    bool in_range = number >= which->least && number <= which->most;
    if (!in_range || (which->type == COUNT && number != floor(number))) {
        char expected[96];
        snprintf(expected, sizeof expected, "%s from %.15g to %.15g", kinds[which->type],
                 which->least, which->most);
        return refuse(fault, source, value, expected);
    }
    if (which->type == SECONDS)
        *(double *)field = number;
    else
        *(int64_t *)field = (int64_t)number;
    return true;
}

static bool add_word(word_list *list, span word, problem *fault) {
    if (list->count == MAX_WORDS)
        return problem_set(fault, 400, "bad_request", "A list takes at most %d values.", MAX_WORDS);
    char *copy = strndup(word.data, word.size);
    if (!copy) return problem_no_memory(fault);
    list->items[list->count++] = copy;
    return true;
}

static bool add_words(word_list *list, const char *text, problem *fault) {
    while (*(text += strspn(text, ", "))) {
        span word = {text, strcspn(text, ", ")};
        if (!add_word(list, word, fault)) return false;
        text += word.size;
    }
    return true;
}

/* `source` is the flag or the variable, for messages. */
static bool set(settings *self, const flag *which, const char *source, const char *value,
                problem *fault) {
    void *field = (char *)self + which->offset;
    span text = text_span(value);
    switch (which->type) {
    case TEXT:
        *(const char **)field = value;
        return *value || refuse(fault, source, value, "given");
    case WORDS: return add_words(field, value, fault);
    case SWITCH:
        *(bool *)field = text_is(text, "1") || text_is(text, "true");
        return *(bool *)field || text_is(text, "0") || text_is(text, "false") ||
               refuse(fault, source, value, "true, false, 1 or 0");
    default: return set_number(field, which, source, value, fault);
    }
}

static const char *nearest_flag(flag_scope scope, const char *name) {
    const char *names[FLAG_COUNT + 1] = {0};
    for (size_t i = 0, count = 0; i < FLAG_COUNT; i++)
        if (flags[i].scopes & scope) names[count++] = flags[i].name;
    return spelling_nearest(name + strspn(name, "-"), names);
}

/* Takes the flag at argv[*at], and its value. */
static bool take_flag(settings *self, flag_scope scope, char **argv, int *at, bool *given,
                      problem *fault) {
    const char *argument = strcmp(argv[*at], "-h") == 0 ? "--help" : argv[*at];
    char name[48];
    size_t length = strcspn(argument, "=");
    text_copy(name, sizeof name, (span){argument, length});
    for (size_t i = 0; i < FLAG_COUNT && name[1] == '-'; i++) {
        if (!(flags[i].scopes & scope) || strcmp(name + 2, flags[i].name) != 0) continue;
        const char *value = argument[length]          ? argument + length + 1
                            : flags[i].type == SWITCH ? "true"
                                                      : argv[++*at];
        if (!value)
            return problem_set(fault, 400, "bad_request", "%s needs %s.", name, flags[i].operand);
        given[i] = true;
        return set(self, &flags[i], name, value, fault);
    }
    return problem_set(fault, 400, "bad_request",
                       "There is no flag %s. The nearest is --%s; see --help.", name,
                       nearest_flag(scope, name));
}

static bool set_from_environment(settings *self, const flag *which, problem *fault) {
    char variable[48];
    snprintf(variable, sizeof variable, "OARP_%s", which->name);
    for (char *at = variable; *at; at++) *at = *at == '-' ? '_' : (char)toupper(*at);
    const char *value = getenv(variable);
    if (!value || !*value) value = which->preset;
    return !value || set(self, which, variable, value, fault);
}

bool settings_read(settings *self, flag_scope scope, int argc, char **argv, problem *fault) {
    *self = (settings){.workers = (int64_t)usable_cores(), .max_cells = DEFAULT_MAX_CELLS};
    bool given[FLAG_COUNT] = {0};
    for (int at = 1; at < argc; at++) {
        bool taken = argv[at][0] == '-' ? take_flag(self, scope, argv, &at, given, fault)
                                        : add_word(&self->operands, text_span(argv[at]), fault);
        if (!taken) return false;
    }
    for (size_t i = 0; i < FLAG_COUNT; i++)
        if (!given[i] && (flags[i].scopes & scope) && !set_from_environment(self, &flags[i], fault))
            return false;
    return true;
}

static void free_words(word_list *list) {
    while (list->count > 0) free(list->items[--list->count]);
}

void settings_free(settings *self) {
    free_words(&self->allow_origin);
    free_words(&self->allow_host);
    free_words(&self->allow_webhook);
    free_words(&self->operands);
}

void settings_print_help(flag_scope scope) {
    enum { HELP_COLUMN = 30 };
    puts("\nFlags, with their defaults. Each has a variable too, as OARP_DB for --db.");
    for (const flag *which = flags; which < flags + FLAG_COUNT; which++) {
        if (!(which->scopes & scope)) continue;
        int width = printf("  --%s %s", which->name, which->operand);
        printf("%*s%s", HELP_COLUMN - width, "", which->help);
        if (which->preset) printf(" (%s)", which->preset);
        putchar('\n');
    }
}
