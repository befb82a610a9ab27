#include "tools/llvm/rescue.h"

#include "tools/cli/cli.h"

#include <llvm-c/ErrorHandling.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

enum { SPARE_STACK_SIZE = 1 << 16, LONGEST_REASON = 256 };

static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGABRT};
static struct sigaction earlier_actions[NSIG];

static _Thread_local sigjmp_buf *way_out; /* null outside `rescue` */
static _Thread_local char fatal_error[LONGEST_REASON];

enum escape { FROM_FATAL_ERROR = 1, FROM_SIGNAL };

/* It is LLVM's handler too. If it returned, LLVM would exit with the status of a finding. */
_Noreturn void rescue_abandon(const char *reason) {
    snprintf(fatal_error, sizeof fatal_error, "%s", reason);
    if (way_out)
        siglongjmp(*way_out, FROM_FATAL_ERROR);
    _Exit(cli_error("etamu-llvm", "%s", reason));
}

static void on_signal(int number) {
    if (way_out)
        siglongjmp(*way_out, FROM_SIGNAL);
    sigaction(number, &earlier_actions[number], NULL);
    raise(number);
}

void rescue_install(void) {
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_ONSTACK};
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++)
        sigaction(SIGNALS[i], &action, &earlier_actions[SIGNALS[i]]);
    LLVMInstallFatalErrorHandler(rescue_abandon);
}

/* The readers recurse on nested types and constants, so the handler needs a stack of its own. */
const char *rescue(void (*work)(void *user), void *user) {
    static _Thread_local char spare_stack[SPARE_STACK_SIZE];
    stack_t earlier_stack;
    sigjmp_buf here;
    const char *reason;
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, &earlier_stack);
    way_out = &here;
    switch (sigsetjmp(here, 1)) {
    case 0:
        work(user);
        reason = NULL;
        break;
    case FROM_FATAL_ERROR:
        reason = fatal_error;
        break;
    default:
        reason = "it is damaged, nested too deeply, or too large for memory";
    }
    way_out = NULL;
    sigaltstack(&earlier_stack, NULL);
    return reason;
}
