#include "server/http/socket.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "server/base/address.h"

enum { PORT_SIZE = 12 };

static int listen_at(const struct addrinfo *place) {
    int descriptor = socket(place->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor < 0) return -1;
    int on = 1;
    if (setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        bind(descriptor, place->ai_addr, place->ai_addrlen) == 0 &&
        listen(descriptor, SOMAXCONN) == 0)
        return descriptor;
    int cause = errno;
    close(descriptor);
    errno = cause;
    return -1;
}

static bool describe(listening_socket *self) {
    struct sockaddr_storage storage = {0};
    struct sockaddr *bound = (struct sockaddr *)&storage;
    socklen_t size = sizeof storage;
    char host[INET6_ADDRSTRLEN], port[PORT_SIZE];
    if (getsockname(self->descriptor, bound, &size) != 0 ||
        getnameinfo(bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    snprintf(self->address, sizeof self->address, strchr(host, ':') ? "[%s]:%s" : "%s:%s", host,
             port);
    ip_address address = address_of_socket(bound);
    self->loopback = address_is_loopback(&address);
    return true;
}

bool socket_listen(const char *host_and_port, listening_socket *out, problem *fault) {
    authority wanted;
    if (!authority_parse(host_and_port, &wanted) || wanted.port == NO_PORT)
        return problem_set(
            fault, 400, "bad_request",
            "--listen is \"%s\"; it must be HOST:PORT, as 127.0.0.1:8080 or [::]:80.",
            host_and_port);
    char port[PORT_SIZE];
    snprintf(port, sizeof port, "%d", wanted.port);
    struct addrinfo hints = {.ai_flags = AI_PASSIVE, .ai_socktype = SOCK_STREAM}, *places = NULL;
    int status = getaddrinfo(*wanted.host ? wanted.host : NULL, port, &hints, &places);
    out->descriptor = -1;
    for (const struct addrinfo *at = places; at && out->descriptor < 0; at = at->ai_next)
        out->descriptor = listen_at(at);
    bool listening = out->descriptor >= 0 && describe(out);
    if (!listening)
        problem_set(fault, 500, "internal", "Cannot listen on %s: %s.", host_and_port,
                    status ? gai_strerror(status) : strerror(errno));
    if (places) freeaddrinfo(places);
    return listening;
}
