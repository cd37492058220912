#include "server/base/address.h"

#include <arpa/inet.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { IPV4_OFFSET = 12 };

static bool parse_port(const char *text, int *port) {
    char *end = NULL;
    long number = strtol(text, &end, 10);
    *port = (int)number;
    return *text >= '0' && *text <= '9' && !*end && number <= UINT16_MAX;
}

bool authority_parse(const char *text, authority *out) {
    *out = (authority){.port = NO_PORT};
    bool bracketed = *text == '[';
    bool bare_ipv6 = !bracketed && strchr(text, ':') != strrchr(text, ':');
    text += bracketed;
    size_t length = strcspn(text, bracketed ? "]" : bare_ipv6 ? "" : ":");
    if (length >= sizeof out->host || (bracketed && !text[length])) return false;
    memcpy(out->host, text, length);
    const char *rest = text + length + bracketed;
    return !*rest || (*rest == ':' && parse_port(rest + 1, &out->port));
}

static ip_address from_ipv4(const struct in_addr *ipv4) {
    ip_address address = {.bytes = {[IPV4_OFFSET - 2] = 0xff, 0xff}};
    memcpy(address.bytes + IPV4_OFFSET, ipv4, sizeof *ipv4);
    return address;
}

bool address_parse(const char *text, ip_address *out) {
    struct in_addr ipv4;
    if (inet_pton(AF_INET, text, &ipv4) != 1) return inet_pton(AF_INET6, text, out->bytes) == 1;
    *out = from_ipv4(&ipv4);
    return true;
}

ip_address address_of_socket(const struct sockaddr *socket) {
    ip_address address = {0};
    if (socket->sa_family == AF_INET) return from_ipv4(&((struct sockaddr_in *)socket)->sin_addr);
    if (socket->sa_family == AF_INET6)
        memcpy(address.bytes, &((struct sockaddr_in6 *)socket)->sin6_addr, sizeof address.bytes);
    return address;
}

bool address_in_range(const ip_address *address, const ip_address *base, int bits) {
    for (int bit = 0; bit < bits; bit++)
        if ((address->bytes[bit / 8] ^ base->bytes[bit / 8]) & (0x80 >> bit % 8)) return false;
    return true;
}

static bool within(const ip_address *address, const char *base, int bits) {
    ip_address range;
    if (!strchr(base, ':')) bits += ADDRESS_BITS - IPV4_BITS;
    return address_parse(base, &range) && address_in_range(address, &range, bits);
}

bool address_is_loopback(const ip_address *address) {
    return within(address, "127.0.0.0", 8) || within(address, "::1", ADDRESS_BITS);
}

bool address_is_special(const ip_address *address) {
    return address_is_loopback(address) || within(address, "0.0.0.0", 8) ||
           within(address, "169.254.0.0", 16) || within(address, "224.0.0.0", 3) ||
           within(address, "::", 96) || within(address, "fe80::", 10) ||
           within(address, "ff00::", 8);
}
