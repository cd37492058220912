/* A database in an encoding such as LATIN1 refuses the characters that it lacks. */
#ifndef OARP_SERVER_STORE_SQL_POSTGRESQL_ENCODING_H
#define OARP_SERVER_STORE_SQL_POSTGRESQL_ENCODING_H

#include <libpq-fe.h>

#include "server/store/sql/driver.h"

void postgresql_warn_of_encoding(const PGconn *handle);

/* `message` is the server's, about one of these parameters. */
void postgresql_refuse_text(sql *db, const PGconn *handle, const char *message,
                            const sql_value *parameters, size_t count);

#endif
