#include "server/base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/json.h"
#include "api/text.h"
#include "server/base/clock.h"

static const char *const level_names[] = {"info", "warning", "error"};
static log_level least_level = LEVEL_NONE;

bool log_set_level(const char *name) {
    for (log_level level = LEVEL_INFO; level < LEVEL_NONE; level++) {
        if (strcmp(name, level_names[level]) != 0) continue;
        least_level = level;
        return true;
    }
    return false;
}

void log_event(log_level level, const char *event, const char *fields, ...) {
    if (level < least_level) return;
    va_list arguments;
    va_start(arguments, fields);
    json_t *rest = json_vpack_ex(NULL, 0, fields, arguments);
    va_end(arguments);

    timestamp now = clock_format(clock_unix_ms());
    json_t *entry =
        json_pack("{s:s, s:s, s:s}", "time", now.text, "level", level_names[level], "event", event);
    json_object_update_new(entry, rest);
    buffer line = {0};
    bool written = entry && json_write(&line, entry);
    buffer_text(&line, "\n");
    if (written && !line.failed) fwrite(line.data, 1, line.size, stderr);
    buffer_free(&line);
    json_decref(entry);
}

void log_detail(log_level level, const char *event, const char *detail) {
    char text[1024];
    text_copy(text, sizeof text, text_trim(text_span(detail)));
    log_event(level, event, "{s:s}", "detail", text);
}
