/* Plans are kept as gzip, so that they can be sent as they lie. Both functions append. */
#ifndef OARP_SERVER_BASE_GZIP_H
#define OARP_SERVER_BASE_GZIP_H

#include "api/buffer.h"

bool gzip_pack(span plain, buffer *out);
bool gzip_unpack(span packed, buffer *out);

#endif
