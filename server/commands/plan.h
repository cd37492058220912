/* `oarpd plan`: plans one map with no server or database. */
#ifndef OARP_SERVER_COMMANDS_PLAN_H
#define OARP_SERVER_COMMANDS_PLAN_H

/* argv[0] is "plan". Returns the exit status. */
int plan_command(int argc, char **argv);

#endif
