/* LLVM's readers trust their input: on some malformed files they exit, abort, or crash. */
#ifndef TOOLS_LLVM_RESCUE_H
#define TOOLS_LLVM_RESCUE_H

/* Call once, before there are threads. */
void rescue_install(void);

/* Runs `work`, and returns null. If LLVM gives up or crashes on the way, returns the reason, which
 * lasts until this thread's next call; whatever `work` had made is then lost. */
const char *rescue(void (*work)(void *user), void *user);

/* Ends the work that is being rescued, for this reason. */
_Noreturn void rescue_abandon(const char *reason);

#endif
