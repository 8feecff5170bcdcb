/* One transfer, from its protocol to its final result. It makes no OS calls. */
#ifndef JOB_TRANSFER_H
#define JOB_TRANSFER_H

#include "core/stream.h"

enum result transfer_send(const struct settings *settings,
                          const struct link *link, const struct source *source,
                          const struct observer *observer);
enum result transfer_receive(const struct settings *settings,
                             const struct link *link, const struct sink *sink,
                             const struct observer *observer);

#endif
