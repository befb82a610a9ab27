# make            the libraries and the commands      make deps      install what is missing
# make demo       a first look                        make test      the tests; test-NAME for one
# make sanitize   the tests under ASan and UBSan      make lint      format, types, static checks
# make test-tsan  the thread tests under TSan         make test-neon the kernels under qemu
# make bench      the benchmarks                      make compare   against other analysers
# make figures    refresh docs/performance.md         make fuzz      FUZZ_SECONDS for each target
# make install    honours PREFIX and DESTDIR          make dist, make deb   packages
#
# Everything built goes under $(BUILD). What is installed is looked up only inside recipes, or by a
# second make, so that `make deps demo` works on a machine that had nothing.

VERSION := 1.1.0
SONAME := libetamu.so.1
BUILD := build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
CXXFLAGS ?= $(CFLAGS)
# The shared jemalloc loads libstdc++, which takes longer than analysing a small program.
ALLOCATOR ?= $(if $(wildcard /usr/lib/*/libjemalloc_pic.a),-ljemalloc_pic -lm,-ljemalloc)
# The newest LLVM whose headers are installed, as Debian lays them out; or else the system's one.
NEWEST_LLVM := $(lastword $(sort $(wildcard /usr/lib/llvm-[1-9][0-9]/include/llvm-c/Core.h)))
LLVM_CONFIG ?= $(or $(NEWEST_LLVM:include/llvm-c/Core.h=bin/llvm-config),llvm-config)
JSON ?= -ljansson
OBJCOPY ?= objcopy
FUZZ_SECONDS ?= 180

DEMO_PACKAGES := gcc libc6-dev binutils libjemalloc-dev libgmp-dev libjansson-dev
BUILD_PACKAGES := $(DEMO_PACKAGES) g++ llvm-22-dev
TEST_PACKAGES := check pkg-config libbenchmark-dev clang-22 z3 cvc5 graphviz jq parallel python3 \
	llvm-22 libstb-dev git man-db debhelper lintian time python3-pip python3-setuptools python3-wheel \
	python3-venv
CI_PACKAGES := clang-14 clang-format-14 clang-tidy-14 libclang-rt-14-dev mypy python3-typeshed flake8 \
	gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
COMPARE_PACKAGES := llvm-14 clang-14 frama-c-base z3

.PHONY: all deps deps-ci python demo test test-tsan test-neon sanitize lint lint-python format bench compare figures \
	fuzz install uninstall dist deb clean
.DEFAULT_GOAL := all
.SECONDARY:
.DELETE_ON_ERROR:

install-packages = missing=$$(for name in $(1); do \
		dpkg-query -W -f='$${Status}' $$name 2>/dev/null | grep -q 'ok installed' || echo $$name; done); \
	as_root="$$([ "$$(id -u)" = 0 ] || echo sudo) env DEBIAN_FRONTEND=noninteractive"; \
	[ -z "$$missing" ] || { $$as_root apt-get update -q && \
		$$as_root apt-get install -qy --no-install-recommends $$missing; }

# Everything; but `make deps demo` installs only what the demo needs.
LATER_GOALS := $(filter-out deps,$(MAKECMDGOALS))
deps:
	@$(call install-packages,$(if $(filter-out demo,$(or $(LATER_GOALS),all)), \
		$(BUILD_PACKAGES) $(TEST_PACKAGES),$(DEMO_PACKAGES)))
deps-ci:
	@$(call install-packages,$(BUILD_PACKAGES) $(TEST_PACKAGES) $(CI_PACKAGES))

ifneq ($(and $(filter deps,$(MAKECMDGOALS)),$(LATER_GOALS)),)
.PHONY: after-deps $(LATER_GOALS)
$(LATER_GOALS): after-deps
	@:
after-deps: deps
	@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(nproc) -Otarget) $(LATER_GOALS)
else

# ---- Sources ----

SETS_x86_64 := avx2 avx512
SETS_aarch64 := neon
SETS := $(SETS_$(firstword $(subst -, ,$(shell $(CC) -dumpmachine 2>/dev/null))))
OTHER_SETS := $(filter-out $(SETS),$(SETS_x86_64) $(SETS_aarch64))
sources = $(filter-out $(OTHER_SETS:%=\%%.c),$(wildcard $(1)))
objects = $(patsubst %,$(BUILD)/obj/%.o,$(basename $(call sources,$(1))))

LIBRARY := simd/*.c core/*.c core/*/*.c core/*/*/*.c domains/*.c domains/*/*.c fixpoint/*.c fixpoint/*/*.c
TOOLS := $(filter-out tools/etamu/% tools/llvm/%,$(wildcard tools/*/*.c))
LLVM_INCLUDE := $(shell $(LLVM_CONFIG) --includedir 2>/dev/null)
HAS_LLVM := $(wildcard $(LLVM_INCLUDE)/llvm-c/Core.h)
TEST_FILES := $(wildcard tests/*/*_test.c tests/*/*/*_test.c)
TESTS := $(filter-out $(if $(HAS_LLVM),,llvm%),$(patsubst %_test.c,%,$(notdir $(TEST_FILES))))
PROGRAMS := $(BUILD)/etamu $(if $(HAS_LLVM),$(BUILD)/etamu-llvm)
LIBRARIES := $(BUILD)/libetamu.a $(BUILD)/libetamu.so

# ---- Compiling ----

WARNINGS := -Wall -Wextra -Wshadow -Wvla
AVX2 := -mavx2 -mbmi -mpopcnt
# The library is strict C11 and hides all but etamu.h; the rest may use what glibc offers. Only a
# file that is named after an instruction set is compiled for it.
flags = -std=c11 -I. $(WARNINGS) -Wstrict-prototypes -Wmissing-prototypes \
	$(if $(filter simd/% core/% domains/% fixpoint/%,$(1)), \
		-fPIC -fvisibility=hidden -fno-semantic-interposition,-D_GNU_SOURCE) \
	$(if $(filter %avx2.c,$(1)),$(AVX2)) \
	$(if $(filter %avx512.c,$(1)),$(AVX2) -mavx512f -mavx512bw -mavx512dq) \
	$(if $(filter core/context.c,$(1)),-DETAMU_VERSION='"$(VERSION)"') \
	$(if $(filter tools/llvm/% tests/tools/llvm/%,$(1)),-isystem $(LLVM_INCLUDE)) \
	$(if $(filter docs/%,$(1)),-Icore)
CXX_FLAGS := -std=c++17 -I. $(WARNINGS)
link = $(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@
# `make V=1` shows the commands.
say = $(if $(V)$(findstring s,$(firstword -$(MAKEFLAGS))),,@echo '  $(1) $(2)';)

all: $(PROGRAMS) $(LIBRARIES)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call say,CC,$<)$(CC) $(strip $(call flags,$<)) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@
$(BUILD)/obj/%.o: %.cc
	@mkdir -p $(@D)
	$(call say,CXX,$<)$(CXX) $(CXX_FLAGS) $(CPPFLAGS) $(CXXFLAGS) -MMD -MP -c $< -o $@
$(BUILD)/obj/core/context.o: Makefile # for the version
# Code that was compiled for one LLVM must not be linked with another.
LLVM_STAMP := $(BUILD)/obj/llvm$(subst /,-,$(LLVM_INCLUDE))
$(call objects,tools/llvm/*.c tools/llvm/*/*.c tests/tools/llvm/*.c): $(LLVM_STAMP)
.PHONY: $(if $(wildcard $(LLVM_STAMP)),,$(LLVM_STAMP))
$(LLVM_STAMP):
	@mkdir -p $(@D) && rm -f $(BUILD)/obj/llvm-* && touch $@
-include $(wildcard $(addprefix $(BUILD)/obj/,*/*.d */*/*.d */*/*/*.d))

# The commands and the tests link these archives, in which internal names can still be seen.
ENGINE := $(BUILD)/obj/tools.a $(BUILD)/obj/engine.a
$(BUILD)/obj/engine.a: $(call objects,$(LIBRARY))
$(BUILD)/obj/tools.a: $(call objects,$(TOOLS))
$(BUILD)/obj/support.a: $(call objects,tests/support/*.c)
$(BUILD)/obj/%.a:
	$(call say,AR,$@)rm -f $@ && $(AR) qcs $@ $^

# Users' static library is one object whose hidden names are local, so none can clash with theirs.
$(BUILD)/libetamu.a: $(call objects,$(LIBRARY))
	$(call say,AR,$@)$(LD) -r $^ -o $(BUILD)/obj/etamu.o && \
		$(OBJCOPY) --localize-hidden $(BUILD)/obj/etamu.o && rm -f $@ && $(AR) qcs $@ $(BUILD)/obj/etamu.o
$(BUILD)/$(SONAME): $(call objects,$(LIBRARY))
	$(call say,LD,$@)$(link) -shared -Wl,-soname,$(SONAME)
$(BUILD)/libetamu.so: $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

$(BUILD)/etamu: $(call objects,tools/etamu/*.c) $(ENGINE)
	$(call say,LD,$@)$(link) $(ALLOCATOR) -lgmp $(JSON) -pthread
# It links the users' library, which shows that it needs nothing but etamu.h.
$(BUILD)/etamu-llvm: $(call objects,tools/llvm/*.c tools/llvm/*/*.c) $(BUILD)/obj/tools.a $(BUILD)/libetamu.a
	$(call say,LD,$@)$(link) $$($(LLVM_CONFIG) --ldflags --libs) $(JSON) -lstdc++ -pthread

# The Python package as pip would install it, for use through PYTHONPATH.
python: $(BUILD)/$(SONAME)
	@rm -rf $(BUILD)/python && mkdir -p $(BUILD)/python
	@cp -rL tools/python/etamu $(BUILD)/python && cp $< $(BUILD)/python/etamu/libetamu.so

demo: $(BUILD)/etamu
	$< analyze --refine --invariants docs/examples/pair.while || [ $$? = 1 ]
	$< generate --statements 1000000 > $(BUILD)/million.while
	$< analyze --quiet --stats $(BUILD)/million.while

# ---- Testing ----

# A test is named after its file alone, whatever folder that lies in.
.SECONDEXPANSION:
test-object = $(call objects,$(filter %/$(1).c,$(TEST_FILES)))
$(BUILD)/tests/%: $$(call test-object,$$*) $(BUILD)/obj/support.a $(ENGINE)
	@mkdir -p $(@D)
	$(call say,LD,$@)$(link) $$(pkg-config --libs check) -lgmp $(JSON) -pthread

test: $(TESTS:%=test-%)
test-%: $(BUILD)/tests/%_test $(PROGRAMS) $(LIBRARIES)
	@MAKEFLAGS= $<
test-bench test-encodings test-docs: $(BUILD)/bench
test-python test-docs: python
test-bench: $(BUILD)/compare $(BUILD)/figures

# The tests that stay out cap memory or link the library into plain programs, which ASan cannot bear.
# Plain char is unsigned here, as on AArch64.
SANITIZERS := -O1 -g -funsigned-char -fsanitize=address,undefined -fno-sanitize-recover=all
# A fault that they find must not end a command with 1, the status for a finding.
sanitize: export ASAN_OPTIONS := exitcode=70
sanitize: export UBSAN_OPTIONS := exitcode=70
sanitize:
	$(MAKE) BUILD=$(BUILD)/sanitize CFLAGS='$(SANITIZERS)' ALLOCATOR= \
		$(or $(ONLY),$(patsubst %,test-%,$(filter-out install python limits docs,$(TESTS))))

test-tsan:
	$(MAKE) BUILD=$(BUILD)/tsan CFLAGS='-O1 -g -fsanitize=thread' $(BUILD)/tsan/tests/threads_test
	TSAN_OPTIONS=halt_on_error=1 setarch -R $(BUILD)/tsan/tests/threads_test

# Debian has no Check for cross builds, so the same kernel checks have a plain main of their own.
$(BUILD)/neon/kernels: tests/simd/cross.c tests/support/kernel_checks.c simd/choose.c simd/scalar.c \
		simd/neon.c $(wildcard simd/*.h)
	@mkdir -p $(@D)
	aarch64-linux-gnu-gcc $(strip $(call flags,tests/)) -Werror -O2 -static $(filter %.c,$^) -o $@
test-neon: $(BUILD)/neon/kernels
	qemu-aarch64 $<

FUZZERS := $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/*.c))
fuzz: $(FUZZERS:%=fuzz-%)
fuzz-%: $(BUILD)/etamu
	$(MAKE) BUILD=$(BUILD)/fuzz CC=clang-14 CFLAGS='$(SANITIZERS) -fsanitize=fuzzer-no-link' \
		$(BUILD)/fuzz/fuzzer-$*
	mkdir -p $(BUILD)/fuzz/corpus-$*
	$(BUILD)/fuzz/fuzzer-$* -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -timeout=10 \
		-dict=tests/fuzz/$*.dict -artifact_prefix=$(BUILD)/fuzz/ $(BUILD)/fuzz/corpus-$* tests/cases
$(BUILD)/fuzzer-%: $(BUILD)/obj/tests/fuzz/%.o $(ENGINE)
	$(call say,LD,$@)$(link) -fsanitize=fuzzer -lgmp

CODE = $(sort $(shell find simd core domains fixpoint tools tests bench docs -name '*.[ch]' -o -name '*.cc'))
TIDY_simd/neon.c := --extra-arg=--target=aarch64-linux-gnu
# This example is an input for etamu-llvm, with a fault for it to find.
TIDY_docs/examples/mean.c := --checks=-*.DivideZero --extra-arg=-Wno-missing-prototypes
format:
	clang-format-14 -i $(CODE)
lint-python:
	mypy --strict --cache-dir=$(BUILD)/mypy tools/python/etamu tools/python/setup.py docs/examples/*.py
	flake8 tools tests bench docs
lint: lint-python $(addprefix tidy/,$(filter-out %.h,$(CODE)))
	$(call say,FORMAT,all)clang-format-14 --dry-run --Werror $(CODE)
tidy/%:
	$(call say,TIDY,$*)report=$$(clang-tidy-14 --quiet $(TIDY_$*) $* -- \
		$(if $(filter %.cc,$*),$(CXX_FLAGS),$(call flags,$*)) -Werror 2>&1) || { echo "$$report"; false; }

# ---- Measuring ----

SUITES := harness simd core fixpoint encodings
$(BUILD)/bench: $(call objects,bench/harness/*.cc $(SUITES:%=bench/%/*.c) \
	bench/figures/chart.c bench/figures/page.c) $(ENGINE)
	$(call say,LD,$@)$(link) -lbenchmark -lstdc++ -ldl -lm -pthread
$(BUILD)/compare: $(call objects,bench/compare/*.c bench/harness/process.c) $(ENGINE)
$(BUILD)/figures: $(call objects,bench/figures/*.c bench/harness/process.c) $(ENGINE)
$(BUILD)/compare $(BUILD)/figures:
	$(call say,LD,$@)$(link) -lgmp -lm -pthread

bench: $(BUILD)/bench
	$< $(BENCH_FLAGS)
compare: $(BUILD)/compare $(BUILD)/etamu
	@$(call install-packages,$(COMPARE_PACKAGES))
	$< $(COMPARE_FLAGS)
figures: $(BUILD)/figures $(BUILD)/etamu $(BUILD)/bench
	$< $(FIGURES_FLAGS)

# ---- Installing ----

LIB_FOLDER ?= lib
ROOT = $(DESTDIR)$(PREFIX)
INSTALLED := bin/etamu bin/etamu-llvm include/etamu.h share/man/man1/etamu.1 share/man/man1/etamu-llvm.1 \
	$(addprefix $(LIB_FOLDER)/,libetamu.a libetamu.so $(SONAME) libetamu.so.$(VERSION) pkgconfig/etamu.pc) \
	share/bash-completion/completions/etamu share/bash-completion/completions/etamu-llvm
fill-in = sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIB_FOLDER@|$(LIB_FOLDER)|' \
	-e 's|@VERSION@|$(VERSION)|' tools/packaging/$(1)

install: all
	install -d $(foreach folder,$(sort $(dir $(INSTALLED))),"$(ROOT)/$(folder)")
	install $(PROGRAMS) "$(ROOT)/bin"
	install -m 644 core/etamu.h "$(ROOT)/include"
	install -m 644 $(BUILD)/libetamu.a "$(ROOT)/$(LIB_FOLDER)"
	install -m 644 $(BUILD)/$(SONAME) "$(ROOT)/$(LIB_FOLDER)/libetamu.so.$(VERSION)"
	ln -sf libetamu.so.$(VERSION) "$(ROOT)/$(LIB_FOLDER)/$(SONAME)"
	ln -sf $(SONAME) "$(ROOT)/$(LIB_FOLDER)/libetamu.so"
	$(call fill-in,etamu.pc) | install -m 644 /dev/stdin "$(ROOT)/$(LIB_FOLDER)/pkgconfig/etamu.pc"
	$(call fill-in,etamu.1) | install -m 644 /dev/stdin "$(ROOT)/share/man/man1/etamu.1"
	install -m 644 tools/packaging/completion.bash "$(ROOT)/share/bash-completion/completions/etamu"
	$(if $(HAS_LLVM),ln -sf etamu.1 "$(ROOT)/share/man/man1/etamu-llvm.1")
	$(if $(HAS_LLVM),ln -sf etamu "$(ROOT)/share/bash-completion/completions/etamu-llvm")

uninstall:
	rm -f $(foreach file,$(INSTALLED),"$(ROOT)/$(file)")

dist:
	@mkdir -p $(BUILD)
	tar --create --gzip --file=$(BUILD)/etamu-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
		--exclude=__pycache__ --exclude='*.egg-info' --exclude='*.so' --exclude=tools/python/build \
		--transform='s|^|etamu-$(VERSION)/|' Makefile README.md .ci .clang-format .clang-tidy .flake8 .gitignore \
		simd core domains fixpoint tools tests bench docs

# The packages are compiled afresh, with Debian's flags. DEB_REUSE=1 packs what $(BUILD) holds.
DEB_TREE = $(BUILD)/deb/etamu-$(VERSION)
deb: dist $(if $(DEB_REUSE),all)
	rm -rf $(BUILD)/deb && mkdir $(BUILD)/deb && tar -xf $(BUILD)/etamu-$(VERSION).tar.gz -C $(BUILD)/deb
	$(if $(DEB_REUSE),ln -s "$(abspath $(BUILD))" $(DEB_TREE)/build)
	MAKEFLAGS= LLVM_CONFIG='$(LLVM_CONFIG)' tools/packaging/build-deb $(VERSION) $(DEB_TREE) \
		$(if $(DEB_REUSE),--build=binary --no-pre-clean) $(if $(HAS_LLVM),,-Ppkg.etamu.nollvm)
	rm -rf $(DEB_TREE)

clean:
	rm -rf $(BUILD)

endif
