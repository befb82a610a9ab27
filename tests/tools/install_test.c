/* The packages, and the library as it is installed. */
#include "core/etamu.h"
#include "tests/support/test.h"

#include <stdlib.h>

/* Unoptimised and without LLVM, to keep the two builds from scratch short. */
#define QUICK_MAKE "make -s -j2 CFLAGS= LLVM_CONFIG=false"
#define EMBED_OUTPUT "the division is safe, and q is posz\n"

static void succeed(struct outcome outcome, const char *expected) {
    ck_assert_msg(outcome.status == 0, "status %d:\n%.3000s", outcome.status, outcome.err);
    if (expected)
        ck_assert_str_eq(outcome.out, expected);
}

/* Installs from $SCRATCH/source, which is then removed, and uses what was installed. */
static void install_and_use(void) {
    succeed(shell(NULL,
                  "cd $SCRATCH/source && " QUICK_MAKE " install PREFIX=$SCRATCH/prefix && "
                  "test -x build/etamu && cp docs/examples/embed.* .. && cd .. && rm -rf source"),
            NULL);
    struct outcome analysed =
        shell("assert x * x >= 0", "$SCRATCH/prefix/bin/etamu analyze --quiet -");
    succeed(analysed, NULL);
    assert_contains(analysed.out, "1 proved");
    succeed(shell(NULL,
                  "cd $SCRATCH && export PKG_CONFIG_PATH=prefix/lib/pkgconfig "
                  "LD_LIBRARY_PATH=prefix/lib && "
                  "cc -std=c99 -Wall -Wextra -Wpedantic -Werror embed.c $(pkg-config --cflags "
                  "--libs etamu) && ./a.out && "
                  "cc -static embed.c $(pkg-config --cflags --libs --static etamu) && ./a.out && "
                  "c++ -Wall -Wextra -Werror -x c++ embed.c $(pkg-config --cflags --libs etamu) && "
                  "./a.out"),
            EMBED_OUTPUT EMBED_OUTPUT EMBED_OUTPUT);
}

START_TEST(the_tarball_installs) {
    succeed(shell(NULL,
                  "make -s dist BUILD=$SCRATCH && cd $SCRATCH && tar xf etamu-%s.tar.gz && mv "
                  "etamu-%s source",
                  em_version(), em_version()),
            NULL);
    install_and_use();
}
END_TEST

/* Of a repository that holds the files as they are now, so that this works in a tarball too. */
START_TEST(a_clone_installs) {
    succeed(shell(NULL, "git init -q --bare $SCRATCH/origin && "
                        "commit=\"git --git-dir=$SCRATCH/origin --work-tree=. -c user.name=test -c "
                        "user.email=\" && "
                        "$commit add -A && $commit commit -qm test && git clone -q $SCRATCH/origin "
                        "$SCRATCH/source"),
            NULL);
    install_and_use();
}
END_TEST

START_TEST(uninstall_undoes_install) {
    const char *make = "make -s BUILD=${BUILD#$PWD/} PREFIX=/opt/e DESTDIR=\"$SCRATCH/a b\"";
    succeed(shell(NULL, "%s install && grep prefix= \"$SCRATCH/a b/opt/e/lib/pkgconfig/etamu.pc\"",
                  make),
            "prefix=/opt/e\n");
    succeed(shell(NULL, "%s uninstall && find $SCRATCH ! -type d", make), "");
}
END_TEST

/* Only the owner can add the copyright notice. */
START_TEST(the_debian_packages_pass_lintian_and_work) {
    succeed(shell(NULL,
                  "DEBFULLNAME='A & B' DEBEMAIL=test@example.org DEB_BUILD_OPTIONS=noautodbgsym "
                  "make -s deb DEB_REUSE=1 BUILD=${BUILD#$PWD/} >&2 && lintian --suppress-tags "
                  "copyright-without-copyright-notice $BUILD/deb/*.changes"),
            "");
    succeed(shell(NULL,
                  "set -e; for name in etamu libetamu1 libetamu-dev; do "
                  "dpkg-deb -x $BUILD/deb/${name}_*.deb $SCRATCH; done;"
                  "lib=$SCRATCH/usr/lib/$(cc -print-multiarch);"
                  "cc docs/examples/embed.c -o $SCRATCH/embed $(PKG_CONFIG_SYSROOT_DIR=$SCRATCH "
                  "PKG_CONFIG_LIBDIR=$lib/pkgconfig pkg-config --cflags --libs etamu);"
                  "LD_LIBRARY_PATH=$lib $SCRATCH/embed; $SCRATCH/usr/bin/etamu --version >&2"),
            EMBED_OUTPUT);
    const char *fields = shell(NULL, "dpkg-deb -f $BUILD/deb/etamu_*.deb Maintainer Depends").out;
    assert_contains(fields, "A & B <test@example.org>");
    assert_contains(fields, "libgmp10");
    assert_lacks(fields, "llvm");
}
END_TEST

START_TEST(the_libraries_export_the_header_and_need_only_libc) {
    char *declared = strdup(
        shell(NULL,
              "cc -E -P core/etamu.h | grep -v typedef | grep -o 'em_[a-z_]*(' | tr -d '(' | sort")
            .out);
    assert_contains(declared, "em_solve\n");
    succeed(shell(NULL, "nm -Dj --defined-only $BUILD/libetamu.so | sort"), declared);
    succeed(shell(NULL, "nm -gj --defined-only $BUILD/libetamu.a | sort"), declared);
    succeed(shell(NULL, "objdump -p $BUILD/libetamu.so | awk '/NEEDED|SONAME/ {print $2}'"),
            "libc.so.6\nlibetamu.so.1\n");
    free(declared);
}
END_TEST

START_TEST(the_library_has_no_state_and_neither_prints_nor_exits) {
    succeed(shell(NULL, "size -A $BUILD/libetamu.a | awk '$1 ~ /^\\.t?(data|bss)/ && $1 !~ /\\.ro/ "
                        "{n += $2} END {print n}'"),
            "0\n");
    succeed(shell(NULL, "nm -uj $BUILD/libetamu.a | { ! grep -xE "
                        "'_*(abort|exit|assert_fail|v?f?printf(_chk)?|f?puts|f?write|perror)'; }"),
            "");
}
END_TEST

START_TEST(the_manual_page_names_every_command_and_flag) {
    struct outcome page =
        shell(NULL, "MANWIDTH=2000 man --warnings -l tools/packaging/etamu.1 > $SCRATCH/page");
    succeed(page, "");
    ck_assert_str_eq(page.err, "");
    succeed(shell(NULL,
                  "for command in $(etamu --help | sed -n '/^Commands/,/^$/s/^  \\([a-z]*\\) "
                  ".*/\\1/p'); do "
                  "for word in $command $(etamu $command --help | grep -o '^  --[a-z-]*'); do "
                  "grep -qe $word $SCRATCH/page && echo found || echo $word; done; done | sort -u"),
            "found\n");
}
END_TEST

START_TEST(completion_offers_commands_flags_and_choices) {
    static const char *const LINES[][2] = {{"etamu an", "analyze\n"},
                                           {"etamu analyze --in", "--invariants --initial\n"},
                                           {"etamu analyze --format s", "sarif\n"},
                                           {"etamu generate --shape d", "deep\n"},
                                           {"etamu domain s", "show smt\n"},
                                           {"etamu domain show p", "parity\n"},
                                           {"etamu run --domain a", "auto\n"},
                                           {"etamu analyze x", "\n"}};
    for (int i = 0; i < LENGTH(LINES); i++)
        succeed(shell(NULL,
                      ". tools/packaging/completion.bash; COMP_WORDS=(%s); "
                      "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _etamu; echo ${COMPREPLY[@]}",
                      LINES[i][0]),
                LINES[i][1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_tarball_installs);
    tcase_add_test(tests, a_clone_installs);
    tcase_add_test(tests, uninstall_undoes_install);
    tcase_add_test(tests, the_debian_packages_pass_lintian_and_work);
    tcase_add_test(tests, the_libraries_export_the_header_and_need_only_libc);
    tcase_add_test(tests, the_library_has_no_state_and_neither_prints_nor_exits);
    tcase_add_test(tests, the_manual_page_names_every_command_and_flag);
    tcase_add_test(tests, completion_offers_commands_flags_and_choices);
}
