/* map_decode. Pieces become its sections, as a fuzzer would not get past their checksums. */
#include <stdlib.h>
#include <zstd.h>

#include "api/map/map.h"
#include "harness.h"

static void decode(span stored) {
    problem fault;
    map *decoded = map_decode(stored, &fault);
    if (!decoded) return;
    buffer again = {0};
    map_encode(decoded, &again); /* reads all that the map claims to hold */
    buffer_free(&again);
    map_free(decoded);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    piece pieces[MAX_PIECES];
    size_t count = input_pieces_split((span){(const char *)data, size}, pieces);
    buffer stored = {0};
    buffer_text(&stored, "oarpmap1");
    for (size_t i = 0; i < count; i++) {
        span content = pieces[i].content;
        size_t room = ZSTD_compressBound(content.size);
        void *packed = malloc(room);
        uint64_t sizes[2] = {content.size,
                             ZSTD_compress(packed, room, content.data, content.size, 1)};
        if (!pieces[i].name[0]) buffer_append(&stored, sizes, sizeof sizes);
        /* A named piece goes in as it is, to break the framing. */
        buffer_append(&stored, pieces[i].name[0] ? content.data : packed,
                      pieces[i].name[0] ? content.size : sizes[1]);
        free(packed);
    }
    for (const char *layout = "123"; *layout && !stored.failed; layout++) {
        stored.data[sizeof "oarpmap" - 1] = *layout;
        decode(buffer_span(&stored));
    }
    buffer_free(&stored);
    input_pieces_free(pieces, count);
    return 0;
}
