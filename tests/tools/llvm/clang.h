/* The tests compile with the clang of the LLVM that etamu-llvm was built with. ETAMU_CLANG names an
 * older one. */
#ifndef TESTS_TOOLS_LLVM_CLANG_H
#define TESTS_TOOLS_LLVM_CLANG_H

#include <llvm/Config/llvm-config.h>

#define QUOTED(x) #x
#define WITH_RELEASE(tool, release) tool "-" QUOTED(release)
#define CLANG "${ETAMU_CLANG:-" WITH_RELEASE("clang", LLVM_VERSION_MAJOR) "}"
#define OPT WITH_RELEASE("opt", LLVM_VERSION_MAJOR)

#endif
