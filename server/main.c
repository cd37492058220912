#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "server/commands/commands.h"
#include "server/commands/plan.h"

typedef struct {
    const char *name;
    flag_scope scope;
    size_t max_operands;
    bool (*run)(const settings *flags, problem *fault);
    const char *usage;
} command;

static const command serving = {
    NULL, FOR_SERVE, 0, serve_command,
    "Usage: oarpd [FLAG...]                serve the planning API and the dashboard\n"
    "       oarpd plan FILE...             plan one map, with no server\n"
    "       oarpd key add|list|revoke      manage API keys\n"
    "       oarpd backup FILE              copy a live SQLite database\n"
    "       oarpd copy --db FROM --to TO   move to another database\n"
    "       oarpd --version"};

static const command subcommands[] = {
    {"key", FOR_KEY, 2, key_command,
     "Usage: oarpd key add NAME [--read-only]   make a key, and print it this once\n"
     "       oarpd key list\n"
     "       oarpd key revoke NAME"},
    {"backup", FOR_BACKUP, 1, backup_command,
     "Usage: oarpd backup FILE\nCopies a SQLite database to a new file, even while a daemon runs."},
    {"copy", FOR_COPY, 0, copy_command,
     "Usage: oarpd copy --db FROM --to TO\n"
     "Copies maps, jobs, plans, keys and unsent webhooks into an empty database."},
};

static bool read_flags(const command *chosen, int argc, char **argv, settings *flags,
                       problem *fault) {
    if (!settings_read(flags, chosen->scope, argc, argv, fault)) return false;
    return flags->operands.count <= chosen->max_operands ||
           problem_set(fault, 400, "bad_request",
                       "Unexpected argument \"%s\". A command goes before its flags; see --help.",
                       flags->operands.items[chosen->max_operands]);
}

static int run(const command *chosen, int argc, char **argv) {
    settings flags;
    problem fault;
    bool done = read_flags(chosen, argc, argv, &flags, &fault);
    if (done && flags.help) {
        puts(chosen->usage);
        settings_print_help(chosen->scope);
    } else if (done) {
        done = chosen->run(&flags, &fault);
    }
    settings_free(&flags);
    if (done) return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
    fprintf(stderr, "oarpd: %s\n", fault.detail);
    return fault.status == 400 ? EXIT_USAGE : EXIT_FAILURE;
}

int main(int argc, char **argv) {
    if (sodium_init() < 0) return EXIT_FAILURE;
    json_object_seed(0);
    const char *first = argc > 1 ? argv[1] : "";
    if (strcmp(first, "plan") == 0) return plan_command(argc - 1, argv + 1);
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], "--version") == 0) return puts("oarpd " OARP_VERSION) == EOF;
    for (size_t i = 0; i < sizeof subcommands / sizeof *subcommands; i++)
        if (strcmp(first, subcommands[i].name) == 0)
            return run(&subcommands[i], argc - 1, argv + 1);
    return run(&serving, argc, argv);
}
