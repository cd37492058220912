#include "server/http/linger.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

enum { POLL_MS = 50, BLOCK_SIZE = 65536 };

void linger_add(linger_table *self, int socket, double deadline) {
    pthread_mutex_lock(&self->mutex);
    int copy = self->count < MAX_LINGERING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy >= 0) self->sockets[self->count++] = (lingering_socket){copy, deadline};
    pthread_mutex_unlock(&self->mutex);
}

/* Returns whether more may come. */
static bool drop_block(int socket) {
    char block[BLOCK_SIZE];
    ssize_t size = recv(socket, block, sizeof block, MSG_DONTWAIT);
    return size > 0 || (size < 0 && errno == EAGAIN);
}

/* Reads from each socket, closes those that are done, and lists the others. */
static size_t take_round(linger_table *self, struct pollfd *open) {
    double now = clock_steady();
    size_t count = 0;
    pthread_mutex_lock(&self->mutex);
    for (size_t i = 0; i < self->count; i++) {
        lingering_socket each = self->sockets[i];
        if (self->stopping || now > each.deadline || !drop_block(each.socket)) {
            close(each.socket);
            continue;
        }
        open[count] = (struct pollfd){.fd = each.socket, .events = POLLIN};
        self->sockets[count++] = each;
    }
    self->count = count;
    pthread_mutex_unlock(&self->mutex);
    return count;
}

static void drain(void *context) {
    struct pollfd open[MAX_LINGERING];
    for (size_t count; (count = take_round(context, open));) poll(open, count, POLL_MS);
}

bool linger_start(linger_table *self) {
    pthread_mutex_init(&self->mutex, NULL);
    return ticker_start(&self->reader, (double)POLL_MS / MS_PER_SECOND, drain, self);
}

void linger_stop(linger_table *self) {
    if (!self->reader.running) return;
    self->stopping = true;
    ticker_stop(&self->reader);
    drain(self);
}
