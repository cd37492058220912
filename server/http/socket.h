/* The socket that the daemon listens on. */
#ifndef OARP_SERVER_HTTP_SOCKET_H
#define OARP_SERVER_HTTP_SOCKET_H

#include "api/problem.h"

typedef struct {
    int descriptor;
    bool loopback;
    char address[96]; /* HOST:PORT as bound, for a URL */
} listening_socket;

bool socket_listen(const char *host_and_port, listening_socket *out, problem *fault);

#endif
