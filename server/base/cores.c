#include "server/base/cores.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

#include "api/text.h"
#include "server/base/file.h"

static const char groups_root[] = "/sys/fs/cgroup";

static void append_file(const char *folder, const char *name, buffer *out) {
    buffer path = {0};
    problem absent;
    buffer_format(&path, "%s/%s", folder, name);
    if (!path.failed) file_read(path.data, out, &absent);
    buffer_free(&path);
}

/* Version 2 of control groups has "QUOTA PERIOD" in one file, and version 1 has a file for each.
 * With no limit, the quota is "max" or -1. */
static double quota_at(const char *folder) {
    buffer content = {0};
    append_file(folder, "cpu.max", &content);
    append_file(folder, "cpu.cfs_quota_us", &content);
    append_file(folder, "cpu.cfs_period_us", &content);
    span text = buffer_span(&content);
    double quota = 0, period = 0;
    bool limited = text_take_number(&text, &quota) && text_number(text, &period);
    buffer_free(&content);
    return limited && quota > 0 && period > 0 ? ceil(quota / period) : INFINITY;
}

/* A group is bound by those above it too. A container sees its own group at the top. */
static double least_quota(const char *controllers, const char *group) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/%s%s", groups_root, controllers, group);
    double least = INFINITY;
    for (; strlen(folder) > strlen(groups_root); *strrchr(folder, '/') = '\0')
        least = fmin(least, quota_at(folder));
    return least;
}

/* A line of /proc/self/cgroup is NUMBER:CONTROLLERS:GROUP, with no controllers for version 2. */
static double quota_of_line(char *line) {
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    return line && (!*controllers || strstr(controllers, "cpu")) ? least_quota(controllers, line)
                                                                 : INFINITY;
}

size_t usable_cores(void) {
    cpu_set_t allowed;
    double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
    buffer groups = {0};
    append_file("/proc/self", "cgroup", &groups);
    for (char *rest = groups.data; rest;) cores = fmin(cores, quota_of_line(strsep(&rest, "\n")));
    buffer_free(&groups);
    return (size_t)fmax(1, cores);
}
