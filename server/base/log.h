/* One JSON object a line, on standard error. */
#ifndef OARP_SERVER_BASE_LOG_H
#define OARP_SERVER_BASE_LOG_H

#include <stdbool.h>

typedef enum { LEVEL_INFO, LEVEL_WARNING, LEVEL_ERROR, LEVEL_NONE } log_level;

/* Call before any thread starts. Until then nothing is logged. False for an unknown name. */
bool log_set_level(const char *name);

/* `fields` and what follows are as for json_pack: "{s:s}", "job", id. Text must be UTF-8. */
void log_event(log_level level, const char *event, const char *fields, ...);

/* For text from elsewhere, in any encoding. */
void log_detail(log_level level, const char *event, const char *detail);

#endif
