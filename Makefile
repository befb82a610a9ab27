# make            the library and the commands        make deps     install what is missing
# make test       the tests                           make demo     a first look
# make sanitize   the tests under ASan and UBSan      make lint     format and static checks
# Everything built goes under $(BUILD).

VERSION := 1.0.0
BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
COMMANDS := $(sort $(patsubst tools/%/command.c,%,$(wildcard tools/*/command.c)))
BASE_FLAGS = -std=c11 -I. $(WARNINGS) -DETAMU_VERSION='"$(VERSION)"' \
	-DCOMMAND_LIST='$(foreach name,$(COMMANDS),COMMAND($(name)))'
ALLOCATOR ?= -ljemalloc
LLVM_CONFIG ?= llvm-config-14

SETS_x86_64 := avx2 avx512
SETS_aarch64 := neon
SETS := scalar $(SETS_$(firstword $(subst -, ,$(shell $(CC) -dumpmachine 2>/dev/null))))
FLAGS_simd/avx2.c := -mavx2 -mbmi -mpopcnt
FLAGS_simd/avx512.c := $(FLAGS_simd/avx2.c) -mavx512f -mavx512bw -mavx512dq
HAS_LLVM := $(wildcard $(shell $(LLVM_CONFIG) --includedir 2>/dev/null)/llvm-c/Core.h)

LIBRARY_SOURCES := simd/choose.c $(SETS:%=simd/%.c) \
	$(wildcard core/*.c core/*/*.c domains/*.c domains/*/*.c fixpoint/*.c)
TOOL_SOURCES := $(filter-out tools/etamu/% tools/llvm/%,$(wildcard tools/*/*.c))
LLVM_SOURCES := $(wildcard tools/llvm/*.c)
TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*_test.c))
PROGRAMS := $(BUILD)/etamu $(if $(and $(HAS_LLVM),$(LLVM_SOURCES)),$(BUILD)/etamu-llvm)
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

# The library is strict C11 and hides all but etamu.h; the rest may use what glibc offers.
flags = $(BASE_FLAGS) $(FLAGS_$(1)) \
	$(if $(filter $(1),$(LIBRARY_SOURCES)),-fPIC -fvisibility=hidden -fno-semantic-interposition,-D_GNU_SOURCE) \
	$(if $(filter $(1),$(LLVM_SOURCES)),-isystem $(shell $(LLVM_CONFIG) --includedir))

.PHONY: all test sanitize lint format clean
.SECONDARY:
.DELETE_ON_ERROR:
all: $(PROGRAMS)

$(BUILD)/obj/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(call flags,$<) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@
$(call objects,tools/etamu/main.c): $(wildcard tools/*/command.c)

# The commands and the tests link these, in which internal names are still visible.
$(BUILD)/obj/engine.a: $(call objects,$(LIBRARY_SOURCES))
$(BUILD)/obj/tools.a: $(call objects,$(TOOL_SOURCES))
$(BUILD)/obj/support.a: $(call objects,$(wildcard tests/support/*.c))
$(BUILD)/obj/%.a:
	rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/etamu: $(call objects,tools/etamu/main.c) $(BUILD)/obj/tools.a $(BUILD)/obj/engine.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(ALLOCATOR) -lgmp -pthread -o $@

$(BUILD)/etamu-llvm: $(call objects,$(LLVM_SOURCES)) $(BUILD)/obj/tools.a $(BUILD)/obj/engine.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(shell $(LLVM_CONFIG) --ldflags --libs) -pthread -o $@

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(addprefix $(BUILD)/obj/,support.a tools.a engine.a)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(shell pkg-config --libs check) -lgmp -pthread -o $@

# `make test-NAME` runs tests/NAME_test.c alone.
test: $(TESTS:$(BUILD)/tests/%_test=test-%)
test-%: $(BUILD)/tests/%_test $(PROGRAMS)
	@$<

SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
sanitize:
	$(MAKE) BUILD=$(BUILD)/sanitize CFLAGS='$(SANITIZE)' ALLOCATOR= $(or $(ONLY),test)

CODE = $(shell find simd core domains fixpoint tools tests bench -name '*.[ch]' -o -name '*.cc')
format:
	clang-format -i $(CODE)
lint: $(addprefix tidy/,$(filter-out simd/neon.c,$(filter %.c,$(CODE))))
	clang-format --dry-run --Werror $(CODE)
tidy/%:
	@clang-tidy --quiet $* -- $(call flags,$*) 2>&1 | { ! grep -v 'warnings\? generated'; }

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
