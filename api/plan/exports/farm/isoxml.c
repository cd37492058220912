/* ISO 11783-10 task data, version 4.3. The standard names its attributes A, B, C and so on. */
#include <stdio.h>
#include <string.h>

#include "api/plan/exports/farm/archive.h"
#include "api/plan/exports/farm/fields.h"
#include "api/plan/print.h"
#include "api/text.h"

enum { BOUNDARY = 1, OBSTACLE = 6, HEADLAND = 10 };                     /* polygons */
enum { OUTER_RING = 1, HOLE = 2, GUIDANCE = 5 };                        /* lines */
enum { OTHER_POINT = 2, POINT_A = 6, POINT_B = 7, GUIDANCE_POINT = 9 }; /* points */

/* The type, whether the line repeats sideways, whether it runs on past its ends, and that it was
 * made at a desk. */
static const char AB_LINE[] = "C=\"1\" E=\"1\" F=\"1\" I=\"16\"";
static const char CURVE[] = "C=\"3\" E=\"4\" F=\"4\" I=\"16\"";

enum { DESIGNATOR_CHARACTERS = 32, DESIGNATOR_SIZE = 4 * DESIGNATOR_CHARACTERS + 1 };
static const double MILLIMETRES = 1000, MOST_AREA = 4294967294;

typedef struct {
    char text[DESIGNATOR_SIZE];
} designator;

typedef struct {
    projection *earth;
    buffer *out;
    buffer names; /* a designator for each field */
    size_t line_count;
} task_file;

/* As much of the name as leaves room for the suffix, which is ASCII. Readers drop the spaces
 * at its ends. */
static designator designator_of(const char *name, const char *suffix) {
    designator made;
    text_copy(made.text, sizeof made.text, text_trim(text_span(name)));
    size_t end = 0;
    for (size_t count = strlen(suffix); made.text[end] && count < DESIGNATOR_CHARACTERS; count++) do
            end++;
        while ((made.text[end] & 0xC0) == 0x80);
    while (end > 0 && text_is_space(made.text[end - 1])) end--;
    snprintf(made.text + end, sizeof made.text - end, "%s", suffix);
    return made;
}

/* The driver picks a field by its name, so no two have the same. */
static designator new_field_name(task_file *task, const char *wanted) {
    const designator *taken = (const void *)task->names.data;
    size_t count = task->names.size / sizeof *taken;
    designator name = designator_of(wanted, "");
    for (size_t i = 0, number = 2; i < count;) {
        if (strcmp(taken[i++].text, name.text) != 0) continue;
        char suffix[24];
        snprintf(suffix, sizeof suffix, " %zu", number++);
        name = designator_of(wanted, suffix);
        i = 0;
    }
    buffer_append(&task->names, &name, sizeof name);
    return name;
}

static void write_point(const task_file *task, int type, point at) {
    lonlat place = {0};
    if (!projection_to_lonlat(task->earth, at, &place)) task->out->failed = true;
    buffer_format(task->out, "<PNT A=\"%d\"", type);
    print_number(task->out, " C=\"", place.lat, DEGREE_PLACES);
    print_number(task->out, "\" D=\"", place.lon, DEGREE_PLACES);
    buffer_text(task->out, "\"/>\n");
}

/* In version 4, a polygon has one outline, and a ring repeats its first point. */
static void write_polygons(const task_file *task, int type, oarp_shape shape) {
    for (size_t i = 0; i < shape.ring_count; i++) {
        oarp_ring ring = shape.rings[i];
        if (!ring.hole) buffer_format(task->out, "<PLN A=\"%d\">\n", type);
        buffer_format(task->out, "<LSG A=\"%d\">\n", ring.hole ? HOLE : OUTER_RING);
        for (size_t j = 0; j <= ring.point_count; j++)
            write_point(task, OTHER_POINT, ring.points[j < ring.point_count ? j : 0]);
        buffer_text(task->out, "</LSG>\n");
        if (i + 1 == shape.ring_count || !shape.rings[i + 1].hole)
            buffer_text(task->out, "</PLN>\n");
    }
}

/* Each line has a group to itself: AgOpenGPS reads only the first of a group. */
static void write_guidance(task_file *task, const char *kind, const char *name, size_t number,
                           oarp_ring line, double spacing) {
    size_t id = ++task->line_count;
    buffer_format(task->out,
                  "<GGP A=\"GGP%zu\" B=\"%s %zu\">\n<GPN A=\"GPN%zu\" B=\"%s %zu\" %s>\n"
                  "<LSG A=\"%d\" C=\"%.0f\">\n",
                  id, name, number, id, name, number, kind, GUIDANCE, spacing * MILLIMETRES);
    for (size_t i = 0; i < line.point_count; i++)
        write_point(task,
                    i == 0                      ? POINT_A
                    : i + 1 == line.point_count ? POINT_B
                                                : GUIDANCE_POINT,
                    line.points[i]);
    buffer_text(task->out, "</LSG>\n</GPN>\n</GGP>\n");
}

static void write_field(void *context, const farm_field *field) {
    task_file *task = context;
    designator name = new_field_name(task, field->name);
    print_count(task->out, "<PFD A=\"PFD", task->names.size / sizeof name);
    print_markup(task->out, "\" C=\"", name.text);
    print_number(task->out, "\" D=\"", lesser(enclosed_area(field->boundary), MOST_AREA), 0);
    buffer_text(task->out, "\" E=\"CTR1\" F=\"FRM1\">\n");
    write_polygons(task, BOUNDARY, field->boundary);
    write_polygons(task, OBSTACLE, field->obstacles);
    /* The headland is given by its inner edge, as AgOpenGPS reads it. */
    write_polygons(task, HEADLAND, field->main_field);
    for (size_t i = 0; i < field->ab_line_count; i++) {
        point ends[] = {field->ab_lines[i].from, field->ab_lines[i].to};
        write_guidance(task, AB_LINE, "AB", i + 1, (oarp_ring){ends, 2, false}, field->spacing);
    }
    for (size_t i = 0; i < field->laps.ring_count; i++)
        write_guidance(task, CURVE, "Lap", i + 1, field->laps.rings[i], field->spacing);
    buffer_text(task->out, "</PFD>\n");
}

/* A task holds one field. Its status, G, is "planned". */
static void write_tasks(const task_file *task) {
    const designator *names = (const void *)task->names.data;
    for (size_t i = 0; i < task->names.size / sizeof *names; i++) {
        print_count(task->out, "<TSK A=\"TSK", i + 1);
        print_markup(task->out, "\" B=\"", names[i].text);
        print_count(task->out, "\" C=\"CTR1\" D=\"FRM1\" E=\"PFD", i + 1);
        buffer_text(task->out, "\" G=\"1\"/>\n");
    }
}

/* Some terminals list tasks only by their customer and farm. */
static void write_head(const export_content *content, buffer *out) {
    const char *customer = content->options->customer, *farm = content->options->farm;
    buffer_text(out, XML_DECLARATION
                "<ISO11783_TaskData VersionMajor=\"4\" VersionMinor=\"3\" "
                "ManagementSoftwareManufacturer=\"oarp\" ManagementSoftwareVersion=\"" OARP_VERSION
                "\" DataTransferOrigin=\"1\">\n");
    print_markup(out, "<CTR A=\"CTR1\" B=\"", designator_of(customer ? customer : "oarp", "").text);
    print_markup(out, "\"/>\n<FRM A=\"FRM1\" B=\"",
                 designator_of(farm ? farm : export_map_name(content), "").text);
    buffer_text(out, "\" I=\"CTR1\"/>\n");
}

bool export_isoxml(const export_content *content, document *file, problem *fault) {
    archive_file data = {.path = "TASKDATA/TASKDATA.XML"};
    task_file task = {.earth = content->earth, .out = &data.bytes};
    write_head(content, task.out);
    bool done = fields_visit(content, write_field, &task, fault);
    write_tasks(&task);
    buffer_text(task.out, "</ISO11783_TaskData>\n");
    data.bytes.failed |= task.names.failed;
    archive_write(&data, 1, &file->bytes);
    buffer_free(&task.names);
    return done;
}
