#include "api/plan/exports/farm/archive.h"

#include <zip.h>

/* Noon on 1 January 2000, as MS-DOS writes it. */
enum { FILE_TIME = 12 << 11, FILE_DATE = 20 << 9 | 1 << 5 | 1 };

static bool add_file(zip_t *archive, const archive_file *file) {
    zip_source_t *source = zip_source_buffer(archive, file->bytes.data, file->bytes.size, 0);
    zip_int64_t index = source ? zip_file_add(archive, file->path, source, 0) : -1;
    if (index < 0) zip_source_free(source);
    return index >= 0 && !file->bytes.failed &&
           zip_file_set_dostime(archive, (zip_uint64_t)index, FILE_TIME, FILE_DATE, 0) == 0;
}

static bool pack(const archive_file *files, size_t count, zip_source_t *packed) {
    zip_t *archive = zip_open_from_source(packed, ZIP_TRUNCATE, NULL);
    if (!archive) return false;
    zip_source_keep(packed);
    bool done = true;
    for (size_t i = 0; done && i < count; i++) done = add_file(archive, &files[i]);
    if (done && zip_close(archive) == 0) return true;
    zip_discard(archive);
    return false;
}

static bool copy_out(zip_source_t *packed, buffer *out) {
    if (zip_source_open(packed) != 0) return false;
    char block[1 << 14];
    zip_int64_t size;
    while ((size = zip_source_read(packed, block, sizeof block)) > 0)
        buffer_append(out, block, (size_t)size);
    return zip_source_close(packed) == 0 && size == 0;
}

void archive_write(archive_file *files, size_t count, buffer *out) {
    zip_source_t *packed = zip_source_buffer_create(NULL, 0, 0, NULL);
    if (!packed || !pack(files, count, packed) || !copy_out(packed, out)) out->failed = true;
    zip_source_free(packed);
    for (size_t i = 0; i < count; i++) buffer_free(&files[i].bytes);
}
