/* ROS maps: pairs each YAML file with its image, and tells the map from its masks. */
#include <stdlib.h>
#include <string.h>

#include "api/map/raster/image.h"
#include "api/map/raster/raster.h"
#include "api/text.h"

enum { MAX_LAYERS = 8 };

typedef enum { LAYER_MAP, LAYER_KEEP_OUT, LAYER_SPEED } layer_use;

typedef struct {
    map_file *yaml, *image;
    description rules;
    layer_use use;
} layer;

static span folder_of(const map_file *file) {
    span path = text_span(file->path);
    path.size -= path_base(path).size;
    return path;
}

/* 0 if the file has another name. Files in the YAML's own folder come first, then exact case. */
static int match_of(const layer *owner, const map_file *file) {
    span base = path_base(text_span(file->path));
    if (file == owner->yaml || !text_is(base, owner->rules.image)) return 0;
    span folder = folder_of(file);
    bool beside = folder.size == folder_of(owner->yaml).size &&
                  memcmp(folder.data, owner->yaml->path, folder.size) == 0;
    return 1 + 2 * beside + (strcmp(base.data, owner->rules.image) == 0);
}

/* An image that was converted, or renamed as in "map (1).pgm", or sent with no name. */
static bool is_renamed(const layer *owner, const map_file *image) {
    char stem[MAP_NAME_SIZE];
    text_copy(stem, sizeof stem, path_stem(text_span(owner->rules.image)));
    span sent = path_stem(text_span(image->path));
    span suffix = text_from(sent, strlen(stem));
    return sent.size == 0 ||
           (text_starts(sent, stem) && (suffix.size == 0 || text_starts(text_trim(suffix), "(")));
}

static bool find_image(reading *in, const file_list *files, layer *owner) {
    int best = 0;
    bool tied = false;
    for (size_t i = 0; i < files->count; i++) {
        int match = match_of(owner, &files->items[i]);
        if (match >= best) tied = match == best;
        if (match > best) owner->image = &files->items[i];
        if (match > best) best = match;
    }
    const char *wanted = owner->rules.image;
    if (owner->image)
        return !tied || refuse(in, "names %s, and two files have that name. Rename one.", wanted);
    map_file *only = files_count(files, FILE_IMAGE) == 1 && files_count(files, FILE_YAML) == 1
                         ? files_first(files, FILE_IMAGE)
                         : NULL;
    if (!only) return refuse(in, "names %s; send it as a second part, or zip the two.", wanted);
    if (!is_renamed(owner, only))
        return refuse(in, "names %s, but the image sent is %s. Send %s, or correct image:.", wanted,
                      only->path, wanted);
    warn_of(in, "assumed_image", NO_FACTS, "names %s; the one image sent was read in its place.",
            wanted);
    owner->image = only;
    return true;
}

/* A keep-out mask looks like any other image, so it is told by its file name. */
static layer_use use_by_name(const layer *named) {
    span yaml = path_base(text_span(named->yaml->path));
    span image = text_span(named->rules.image);
    static const char *const words[] = {"keepout", "keep_out", "keep-out",
                                        "nogo",    "no_go",    "no-go"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (text_contains(yaml, words[i]) || text_contains(image, words[i])) return LAYER_KEEP_OUT;
    if (text_contains(yaml, "speed")) return LAYER_SPEED;
    return text_contains(yaml, "mask") || text_contains(image, "mask") ? LAYER_KEEP_OUT : LAYER_MAP;
}

static size_t count_use(layer *layers, size_t count, layer_use use, layer **first) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        if (layers[i].use == use && found++ == 0) *first = &layers[i];
    return found;
}

static layer *choose_map(reading *in, layer *layers, size_t count) {
    layer *chosen = layers;
    for (size_t i = 0; i < count; i++)
        layers[i].use = count == 1 ? LAYER_MAP : use_by_name(&layers[i]);
    /* A name such as "speedway.yaml" suggests a speed mask, but the only YAML file is the map. */
    if (count_use(layers, count, LAYER_MAP, &chosen) == 0 &&
        count_use(layers, count, LAYER_SPEED, &chosen) == 1 &&
        !text_contains(text_span(chosen->yaml->path), "mask"))
        chosen->use = LAYER_MAP;
    size_t maps = count_use(layers, count, LAYER_MAP, &chosen);
    if (maps == 1) return chosen;
    /* Parts have the order that the user gave them. Entries of an archive do not. */
    if (count == 2 && !layers[0].yaml->zipped && layers[1].use != LAYER_SPEED) {
        layers[0].use = LAYER_MAP;
        layers[1].use = LAYER_KEEP_OUT;
        warn_of(in, "assumed_mask", NO_FACTS,
                "came second, so it was read as a keep-out mask. Put \"keepout\" in the name of "
                "the mask, and not in that of the map, to settle it.");
        return layers;
    }
    in->subject = "The upload";
    refuse(in,
           "holds %s and %s, and it is not clear which is the map. Send one map, and put "
           "\"keepout\" in the name of each mask.",
           file_title(layers[0].yaml), file_title(layers[1].yaml));
    return NULL;
}

static bool apply_mask(reading *in, const file_list *files, layer *mask) {
    file_begin(in, mask->yaml);
    if (!raster_check_pose(in, &mask->rules) || !find_image(in, files, mask)) return false;
    file_begin(in, mask->image);
    if (mask->use == LAYER_SPEED) return speed_mask_read(in, mask->image->content, &mask->rules);
    canvas sheet = {0};
    mark_occupied_pixels(&sheet, &mask->rules);
    bool done = image_decode(in, mask->image->content, &sheet);
    if (done && !raster_apply_mask(&in->result->floor.raster, &sheet, &mask->rules))
        warn_of(in, "mask_empty", NO_FACTS,
                "keeps out no free floor. Check its origin and its thresholds.");
    free(sheet.bits);
    return done;
}

bool ros_map_read(reading *in, const file_list *files) {
    set_format(in, "ros");
    layer layers[MAX_LAYERS] = {0};
    size_t count = 0;
    for (size_t i = 0; i < files->count; i++) {
        map_file *file = &files->items[i];
        if (file->kind != FILE_YAML) continue;
        in->subject = file_title(file);
        if (count == MAX_LAYERS)
            return refuse_size(in, MAX_LAYERS, "is one YAML file too many; the limit is %d.",
                               MAX_LAYERS);
        layers[count].yaml = file;
        if (!description_read(in, file->content, &layers[count++].rules)) return false;
    }
    layer *floor = choose_map(in, layers, count);
    if (!floor) return false;
    if (count > 1 && (in->options->has_origin || in->options->resolution > 0))
        return problem_field(in->fault, in->options->has_origin ? "origin" : "resolution",
                             "would move the map from under its mask. Edit both YAML files.");
    file_begin(in, floor->yaml);
    text_copy(in->result->name, MAP_NAME_SIZE, path_stem(text_span(floor->yaml->path)));
    if (!raster_settle_pose(in, &floor->rules) || !find_image(in, files, floor)) return false;
    file_begin(in, floor->image);
    if (!raster_from_image(in, floor->image->content, &floor->rules)) return false;
    for (size_t i = 0; i < count; i++)
        if (layers[i].use != LAYER_MAP && !apply_mask(in, files, &layers[i])) return false;
    file_begin(in, floor->image);
    return raster_finish(in);
}
