/* Hosts, ports and IP addresses. */
#ifndef OARP_SERVER_BASE_ADDRESS_H
#define OARP_SERVER_BASE_ADDRESS_H

#include <stdbool.h>
#include <sys/socket.h>

enum { NO_PORT = -1, ADDRESS_BITS = 128, IPV4_BITS = 32 };

typedef struct {
    char host[256]; /* without brackets */
    int port;
} authority;

/* IPv4 is kept as ::ffff:a.b.c.d, so that an address has only one form. */
typedef struct {
    unsigned char bytes[ADDRESS_BITS / 8];
} ip_address;

/* HOST, HOST:PORT, an IPv6 address, [IPV6] or [IPV6]:PORT. */
bool authority_parse(const char *text, authority *out);

bool address_parse(const char *text, ip_address *out);
ip_address address_of_socket(const struct sockaddr *socket);

/* Whether the first `bits` are the same. */
bool address_in_range(const ip_address *address, const ip_address *base, int bits);

bool address_is_loopback(const ip_address *address);

/* Loopback, unspecified, link-local or multicast: no other host's ordinary address. */
bool address_is_special(const ip_address *address);

#endif
