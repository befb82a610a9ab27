/* The allocator that the commands give to the library. */
#ifndef TOOLS_CLI_HEAP_H
#define TOOLS_CLI_HEAP_H

#include "core/etamu.h"

/* An em_allocator over malloc that asks for huge pages under large blocks. The library leaves that
 * to its host; on a large program it saves most of the time spent in page faults. */
void *heap_resize(void *user, void *block, size_t size);

#endif
