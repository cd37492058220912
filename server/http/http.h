/* The HTTP server. Its few threads answer quick requests themselves, hand slow ones to lanes, and
 * park waiting clients, so that no request holds up another. */
#ifndef OARP_SERVER_HTTP_HTTP_H
#define OARP_SERVER_HTTP_HTTP_H

#include "server/work/webhooks.h"

typedef struct http_server http_server;

http_server *http_new(const settings *flags, store *database, const webhooks *hooks,
                      problem *fault);

/* Takes over a listening socket. The API answers 503 until http_open. */
bool http_start(http_server *self, int socket, problem *fault);
void http_open(http_server *self);

void http_hear(http_server *self, store_event event, const identifier *job_id);

/* Answers the waiting clients. From then on, requests whose work has not begun get 503. */
void http_close(http_server *self);

/* After http_close: finishes the requests that have begun, and closes the socket. */
void http_stop(http_server *self);
void http_free(http_server *self);

#endif
