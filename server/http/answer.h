/* Running a request's handler in the right thread, and sending its reply. */
#ifndef OARP_SERVER_HTTP_ANSWER_H
#define OARP_SERVER_HTTP_ANSWER_H

#include "server/http/exchange.h"

/* Called when the whole request has come, and again after each suspension. */
enum MHD_Result answer_continue(exchange *call);

/* Before the request's end, this also closes the connection. */
enum MHD_Result answer_send(exchange *call);

/* Gives the request its line in the log, and its place in the metrics. */
void answer_record(const exchange *call);

#endif
