#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "server/base/clock.h"
#include "server/commands/commands.h"
#include "server/store/opening.h"

enum { KEY_BYTES = 24 };

bool key_make(store *database, const char *name, bool read_only, api_key *key, problem *fault) {
    unsigned char bytes[KEY_BYTES];
    randombytes_buf(bytes, sizeof bytes);
    /* The prefix lets people and secret scanners tell what the key is. */
    size_t prefix = (size_t)snprintf(key->text, sizeof key->text, "oarp_");
    sodium_bin2hex(key->text + prefix, sizeof key->text - prefix, bytes, sizeof bytes);
    return store_add_key(database, name, text_span(key->text), read_only, fault);
}

static bool check_name(const char *name, problem *fault) {
    span text = text_span(name);
    bool plain = text.size > 0 && text.size < KEY_NAME_SIZE && text_is_utf8(text);
    for (size_t i = 0; i < text.size; i++) plain &= (unsigned char)name[i] >= ' ';
    return plain ||
           problem_set(fault, 400, "bad_request",
                       "A key's name is 1 to %d bytes of UTF-8 with no control characters.",
                       KEY_NAME_SIZE - 1);
}

static bool add(store *database, const char *name, bool read_only, problem *fault) {
    api_key key;
    if (!key_make(database, name, read_only, &key, fault)) return false;
    puts(key.text);
    return true;
}

/* A key that is made in the wrong database leaves the real service unprotected. */
static void warn_of_new_database(const store *database, const char *location) {
    char *path = store_is_shared(database) ? NULL : realpath(location, NULL);
    fprintf(
        stderr,
        "oarpd: WARNING: made a new database %s%s, and the key is for that alone.\n"
        "If a service is running already, this has NOT locked it: name its database with --db.\n",
        path ? "at " : "in PostgreSQL", path ? path : "");
    free(path);
}

static void print_key(span name, bool read_only, int64_t created_at, int64_t revoked_at) {
    timestamp made = clock_format(created_at), revoked = clock_format(revoked_at);
    printf("%.*s\t%s\tmade %s", (int)name.size, name.data, read_only ? "read-only" : "full",
           made.text);
    if (revoked_at) printf("\trevoked %s", revoked.text);
    putchar('\n');
}

bool key_command(const settings *flags, problem *fault) {
    const word_list *words = &flags->operands;
    bool lists = words->count == 1 && strcmp(words->items[0], "list") == 0;
    bool adds = words->count == 2 && strcmp(words->items[0], "add") == 0;
    bool revokes = words->count == 2 && strcmp(words->items[0], "revoke") == 0;
    if (!lists && !adds && !revokes)
        return problem_set(fault, 400, "bad_request",
                           "Say key add NAME, key list or key revoke NAME.");
    const char *name = words->items[1];
    if (!lists && !check_name(name, fault)) return false;

    store *database = store_open(flags->db, adds ? STORE_CREATE : STORE_EXISTING, fault);
    if (!database) return false;
    bool done = adds      ? add(database, name, flags->read_only, fault)
                : revokes ? store_revoke_key(database, name, fault)
                          : store_list_keys(database, print_key, fault);
    if (done && adds && store_is_new(database)) warn_of_new_database(database, flags->db);
    store_close(database);
    return done;
}
