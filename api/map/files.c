#include "api/map/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <zip.h>

#include "api/map/sniff.h"
#include "api/text.h"

const char *file_title(const map_file *file) { return file->path[0] ? file->path : "The upload"; }

void file_begin(reading *in, map_file *file) {
    file->used = true;
    in->subject = file_title(file);
}

size_t files_count(const file_list *files, file_kind kind) {
    size_t count = 0;
    for (size_t i = 0; i < files->count; i++) count += files->items[i].kind == kind;
    return count;
}

map_file *files_first(const file_list *files, file_kind kind) {
    for (size_t i = 0; i < files->count; i++)
        if (files->items[i].kind == kind) return &files->items[i];
    return NULL;
}

map_file *files_companion(const file_list *files, const map_file *owner, file_kind kind,
                          const char *extension) {
    char path[MAP_NAME_SIZE + 8];
    size_t size = text_span(owner->path).size - path_extension(text_span(owner->path)).size;
    (void)snprintf(path, sizeof path, "%.*s.%s", (int)size, owner->path, extension);
    bool alone =
        kind != FILE_OTHER && files_count(files, kind) == 1 && files_count(files, owner->kind) == 1;
    map_file *found = alone ? files_first(files, kind) : NULL;
    for (size_t i = 0; i < files->count; i++)
        if (text_is(text_span(files->items[i].path), path)) found = &files->items[i];
    if (found) found->used = true;
    return found && found != owner && found->content.size > 0 ? found : NULL;
}

static map_file *add_file(reading *in, file_list *files, const char *path) {
    if (files->count == MAX_FILES) {
        refuse_size(in, MAX_FILES, "brings too many files; the limit is %d. Send the map's own.",
                    MAX_FILES);
        return NULL;
    }
    map_file *file = &files->items[files->count++];
    *file = (map_file){0};
    text_copy(file->path, sizeof file->path, text_span(path));
    return file;
}

/* Folders, and what macOS and editors leave in them. */
static bool is_clutter(const char *path) {
    span base = path_base(text_span(path));
    return base.size == 0 || base.data[0] == '.' || base.data[base.size - 1] == '~';
}

static bool unpack_entry(reading *in, zip_t *archive, const zip_stat_t *entry, map_file *file) {
    file->zipped = true;
    file->unpacked.data = malloc(entry->size + 1);
    if (!file->unpacked.data) return problem_no_memory(in->fault);
    zip_file_t *stream = zip_fopen_index(archive, entry->index, 0);
    if (!stream)
        return refuse(in, "cannot be unpacked: %s. Zip it again with no password, using Deflate.",
                      zip_strerror(archive));
    /* libzip trusts no size and checks none: ask for one byte more than the entry declares. The
     * second read reaches the end, where it compares the checksum. */
    char *data = file->unpacked.data;
    bool whole = zip_fread(stream, data, entry->size) == (zip_int64_t)entry->size &&
                 zip_fread(stream, data + entry->size, 1) == 0;
    zip_fclose(stream);
    if (!whole) return refuse(in, "is damaged at %s. Zip the files again.", file->path);
    file->content = (span){data, entry->size};
    return file_sniff(file) || problem_no_memory(in->fault);
}

static bool check_declared_size(reading *in, zip_t *archive, size_t count, size_t *room) {
    if (count > MAX_FILES)
        return refuse_size(in, MAX_FILES,
                           "holds %zu files; the limit is %d. Zip only the map's own.", count,
                           MAX_FILES);
    for (size_t i = 0; i < count; i++) {
        zip_stat_t entry;
        if (zip_stat_index(archive, i, 0, &entry) != 0) continue;
        if (entry.size > *room)
            return refuse_size(in, MAX_UNPACKED_BYTES,
                               "unpacks to more than the limit of %d MiB. Zip only the map's own "
                               "files, and save a large image as PNG.",
                               MAX_UNPACKED_BYTES >> 20);
        *room -= entry.size;
    }
    return true;
}

static bool unpack_entries(reading *in, zip_t *archive, file_list *files, size_t *room) {
    size_t count = (size_t)zip_get_num_entries(archive, 0);
    size_t room_before = *room;
    if (!check_declared_size(in, archive, count, room)) return false;
    const map_options *options = in->options;
    if (options->claim_memory &&
        !options->claim_memory(options->context, room_before - *room, in->fault))
        return false;
    for (size_t i = 0; i < count; i++) {
        zip_stat_t entry;
        if (zip_stat_index(archive, i, 0, &entry) != 0)
            return refuse(in, "is damaged: %s. Zip the files again.", zip_strerror(archive));
        if (is_clutter(entry.name)) continue;
        map_file *file = add_file(in, files, entry.name);
        if (!file || !unpack_entry(in, archive, &entry, file)) return false;
    }
    return true;
}

static bool unpack(reading *in, map_file *zip, file_list *files, size_t *room) {
    file_begin(in, zip);
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t *source =
        zip_source_buffer_create(zip->content.data, zip->content.size, 0, &error);
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, &error) : NULL;
    bool done = archive ? unpack_entries(in, archive, files, room)
                        : refuse(in,
                                 "is a damaged zip file (%s). Send it whole; with curl, use -F "
                                 "or --data-binary, not -d.",
                                 zip_error_strerror(&error));
    if (archive)
        zip_discard(archive);
    else
        zip_source_free(source);
    zip_error_fini(&error);
    return done;
}

bool files_open(reading *in, const map_part *parts, size_t part_count, file_list *files) {
    *files = (file_list){.items = malloc(MAX_FILES * sizeof *files->items)};
    if (!files->items) return problem_no_memory(in->fault);
    size_t room = MAX_UNPACKED_BYTES;
    for (size_t i = 0; i < part_count; i++) {
        map_file *file = add_file(in, files, parts[i].name);
        if (!file) return false;
        file->content = parts[i].bytes;
        if (!file_sniff(file)) return problem_no_memory(in->fault);
        if (file->kind == FILE_ZIP && !unpack(in, file, files, &room)) return false;
    }
    return true;
}

void files_close(file_list *files) {
    for (size_t i = 0; i < files->count; i++) {
        buffer_free(&files->items[i].unpacked);
        buffer_free(&files->items[i].decoded);
    }
    free(files->items);
    *files = (file_list){0};
}
