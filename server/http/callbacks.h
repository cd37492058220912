/* A request's life, as libmicrohttpd calls it. Each takes the http_server as its context. */
#ifndef OARP_SERVER_HTTP_CALLBACKS_H
#define OARP_SERVER_HTTP_CALLBACKS_H

#include "server/http/exchange.h"

void on_connection(void *context, struct MHD_Connection *connection, void **client,
                   enum MHD_ConnectionNotificationCode event);

/* Returns the exchange, which the other two receive as `*state`. */
void *on_request_line(void *context, const char *target, struct MHD_Connection *connection);

/* Called after the headers, for each piece of the body, at its end, and after each suspension. */
enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *target,
                           const char *method, const char *version, const char *data, size_t *size,
                           void **state);

void on_request_end(void *context, struct MHD_Connection *connection, void **state,
                    enum MHD_RequestTerminationCode cause);

#endif
