#include "server/work/allowed_hosts.h"

#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/text.h"

static bool read_host(const char *word, allowed_host *out) {
    char place[sizeof out->place.host];
    size_t length = strcspn(word, "/");
    text_copy(place, sizeof place, (span){word, length});
    if (!authority_parse(place, &out->place) || !*out->place.host || strchr(word, '*'))
        return false;
    out->is_range = address_parse(out->place.host, &out->base);
    out->bits = ADDRESS_BITS;
    if (!word[length]) return true;

    char *end = NULL;
    long bits = strtol(word + length + 1, &end, 10);
    long most = strchr(out->place.host, ':') ? ADDRESS_BITS : IPV4_BITS;
    if (!out->is_range || !text_is_digit(word[length + 1]) || *end || bits > most) return false;
    out->bits = (int)(ADDRESS_BITS - most + bits);
    return true;
}

bool allowed_hosts_read(const word_list *words, allowed_hosts *out, problem *fault) {
    for (out->count = 0; out->count < words->count; out->count++) {
        const char *word = words->items[out->count];
        if (!read_host(word, &out->hosts[out->count]))
            return problem_set(fault, 400, "bad_request",
                               "--allow-webhook has \"%s\"; it takes NAME[:PORT], ADDRESS[:PORT] "
                               "or ADDRESS/BITS.",
                               word);
    }
    return true;
}

/* By the parser that will make the call, so that the two cannot disagree. */
static bool target_of(const char *url, authority *target) {
    CURLU *parsed = curl_url();
    char *host = NULL, *port = NULL;
    buffer place = {0};
    if (parsed && curl_url_set(parsed, CURLUPART_URL, url, 0) == CURLUE_OK &&
        curl_url_get(parsed, CURLUPART_HOST, &host, 0) == CURLUE_OK &&
        curl_url_get(parsed, CURLUPART_PORT, &port, CURLU_DEFAULT_PORT) == CURLUE_OK)
        buffer_format(&place, "%s:%s", host, port);
    bool read = place.data && authority_parse(place.data, target);
    buffer_free(&place);
    curl_free(host);
    curl_free(port);
    curl_url_cleanup(parsed);
    return read;
}

/* With no address, goes by the target's name. */
static bool is_listed(const allowed_hosts *self, const authority *target,
                      const ip_address *address) {
    for (const allowed_host *host = self->hosts; host < self->hosts + self->count; host++) {
        if (host->place.port != NO_PORT && host->place.port != target->port) continue;
        if (address ? host->is_range && address_in_range(address, &host->base, host->bits)
                    : strcasecmp(host->place.host, target->host) == 0)
            return true;
    }
    return false;
}

bool url_is_allowed(const allowed_hosts *self, const char *url, authority *target, problem *fault) {
    if (!target_of(url, target)) return problem_field(fault, "webhook", "is not a valid URL.");
    ip_address address;
    return is_listed(self, target, address_parse(target->host, &address) ? &address : NULL) ||
           problem_field(fault, "webhook",
                         "goes to %s, port %d, which the service may not call. Its operator can "
                         "name that host with --allow-webhook.",
                         target->host, target->port);
}

bool address_is_allowed(const allowed_hosts *self, const authority *target,
                        const ip_address *address) {
    if (is_listed(self, target, address)) return true;
    if (strcasecmp(target->host, "localhost") == 0) return address_is_loopback(address);
    /* Whoever controls a listed name must not be able to point it at this machine. */
    return is_listed(self, target, NULL) && !address_is_special(address);
}
