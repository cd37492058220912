/* The two ways to copy a database: `oarpd backup` and `oarpd copy`. */
#include "server/commands/commands.h"

bool backup_command(const settings *flags, problem *fault) {
    if (flags->operands.count == 0)
        return problem_set(fault, 400, "bad_request", "Name the file to make: backup FILE.");
    store *source = store_open(flags->db, STORE_AS_IT_IS, fault);
    bool done = source && store_backup(source, flags->operands.items[0], fault);
    store_close(source);
    return done;
}

bool copy_command(const settings *flags, problem *fault) {
    if (!flags->to)
        return problem_set(fault, 400, "bad_request", "Name the destination: --to URL.");
    store *source = store_open(flags->db, STORE_TO_MOVE, fault);
    store *target = source ? store_open(flags->to, STORE_CREATE, fault) : NULL;
    bool done = target && store_copy(source, target, fault);
    store_close(target);
    store_close(source);
    return done;
}
