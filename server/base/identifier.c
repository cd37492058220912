#include "server/base/identifier.h"

#include <sodium.h>
#include <string.h>

#include "api/text.h"

enum { IDENTIFIER_BYTES = IDENTIFIER_LENGTH / 2 };

static identifier in_hexadecimal(const unsigned char *bytes) {
    identifier id;
    sodium_bin2hex(id.text, sizeof id.text, bytes, IDENTIFIER_BYTES);
    return id;
}

identifier identifier_random(void) {
    unsigned char bytes[IDENTIFIER_BYTES];
    randombytes_buf(bytes, sizeof bytes);
    return in_hexadecimal(bytes);
}

identifier identifier_of(span bytes) {
    unsigned char digest[crypto_hash_sha256_BYTES];
    crypto_hash_sha256(digest, (const unsigned char *)bytes.data, bytes.size);
    return in_hexadecimal(digest);
}

identifier identifier_from(span text) {
    identifier id = {0};
    if (text.size != IDENTIFIER_LENGTH) return id;
    for (size_t i = 0; i < text.size; i++) {
        char digit = text.data[i];
        if (!text_is_digit(digit) && (digit < 'a' || digit > 'f')) return id;
    }
    memcpy(id.text, text.data, text.size);
    return id;
}

bool identifier_equal(const identifier *a, const identifier *b) {
    return strcmp(a->text, b->text) == 0;
}
