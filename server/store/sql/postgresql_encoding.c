#include "server/store/sql/postgresql_encoding.h"

#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "server/base/log.h"

enum { MAX_CHARACTER_BYTES = 4 };

static const char *encoding_of(const PGconn *handle) {
    const char *name = PQparameterStatus(handle, "server_encoding");
    return name ? name : "UTF8";
}

void postgresql_warn_of_encoding(const PGconn *handle) {
    const char *name = encoding_of(handle);
    /* SQL_ASCII keeps any bytes as they come. */
    if (strcmp(name, "UTF8") == 0 || strcmp(name, "SQL_ASCII") == 0) return;
    log_event(LEVEL_WARNING, "database_not_utf8", "{s:s, s:s}", "encoding", name, "detail",
              "Names and labels with characters that it lacks are refused. Move to a UTF8 "
              "database with oarpd copy.");
}

/* In every language, the message lists the character's bytes as "0xe4 0xb8 0xad". */
static void read_character(const char *message, char *character) {
    for (size_t i = 0; i < MAX_CHARACTER_BYTES && (message = strstr(message, "0x")); i++)
        character[i] = (char)strtol(message++, NULL, 16);
}

static bool holds(const json_t *value, const char *character) {
    char *text = json_dumps(value, JSON_ENCODE_ANY);
    bool found = text && strstr(text, character);
    free(text);
    return found;
}

/* Requests and maps are stored as JSON objects, so a member's name is the client's field. */
static void name_field(span document, const char *character, problem *fault) {
    json_t *object = json_loadb(document.data, document.size, JSON_ALLOW_NUL, NULL), *value = NULL;
    const char *name = NULL;
    json_object_foreach(object, name, value) {
        if (!*fault->facts.field && holds(value, character))
            problem_field(fault, name, "has a character that the database lacks. %s",
                          fault->detail);
    }
    json_decref(object);
}

void postgresql_refuse_text(sql *db, const PGconn *handle, const char *message,
                            const sql_value *parameters, size_t count) {
    if (db->failed) return;
    char character[MAX_CHARACTER_BYTES + 1] = "";
    read_character(message, character);
    /* The character itself stays out, as this may be stored as a job's error. */
    sql_refuse(db, 422, "bad_field",
               "The database's encoding is %s, which cannot hold this text. Use other characters, "
               "or have the operator move to a UTF8 database.",
               encoding_of(handle));
    for (size_t i = 0; i < count && *character; i++)
        if (parameters[i].type == SQL_TEXT) name_field(parameters[i].bytes, character, &db->fault);
}
