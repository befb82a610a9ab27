/* The Python package: its own tests, which lie beside this file, and each way to install it. */
#include "core/etamu.h"
#include "tests/support/test.h"

#include <stdio.h>

static const char *const MODULES[] = {"text", "graphs", "domains", "threads", "bril"};

START_TEST(the_package_passes_its_tests) {
    struct outcome run = shell(
        NULL, "PYTHONPATH=$BUILD/python /usr/bin/python3 -B -X dev tests/tools/python/test_%s.py",
        MODULES[_i]);
    ck_assert_msg(run.status == 0, "%.3500s", run.err);
    assert_lacks(run.err, "Ran 0 tests");
    assert_lacks(run.err, "Exception ignored");
}
END_TEST

/* A copy of what the package needs, and an environment with Debian's setuptools. The library is
 * not optimised, to keep its two builds short. */
#define PREPARE                                                                                    \
    "set -e; mkdir -p \"$SCRATCH/the source\"\n"                                                   \
    "cp -r --parents Makefile simd core domains fixpoint tools/python \"$SCRATCH/the source\"\n"   \
    "cd $SCRATCH; /usr/bin/python3 -m venv --without-pip --system-site-packages env\n"             \
    "export CFLAGS=-O0 PIP_NO_INDEX=1 PIP_NO_CACHE_DIR=1\n"                                        \
    "pip() { env/bin/python -m pip -q \"$@\" --no-index --no-build-isolation >&2; }\n"

static void use_what_was_installed(struct outcome installing) {
    ck_assert_msg(installing.status == 0, "%.3500s", installing.err);
    struct outcome run =
        shell("import etamu, importlib.metadata as m, importlib.resources as r\n"
              "print(etamu.analyze('x := y * y; assert x >= 0', domain='auto').checks[0].verdict,"
              "  etamu.__version__, m.version('etamu'), (r.files(etamu) / 'py.typed').is_file())",
              "cd $SCRATCH; rm -rf 'the source'; env/bin/python -I -");
    char expected[100];
    snprintf(expected, sizeof expected, "proved %s %s True\n", em_version(), em_version());
    ck_assert_msg(strcmp(run.out, expected) == 0, "%s%s", run.out, run.err);
}

/* pip installs an sdist by building its wheel, so this covers both. */
START_TEST(an_sdist_makes_a_wheel_that_installs) {
    use_what_was_installed(
        shell(NULL, PREPARE "(cd 'the source/tools/python'; $SCRATCH/env/bin/python -c 'import sys,"
                            "setuptools.build_meta as b; b.build_sdist(sys.argv[1])' $SCRATCH)\n"
                            "rm -r 'the source'; pip wheel etamu-*.tar.gz\n"
                            "CC=false pip install etamu-*-py3-none-linux_*.whl"));
}
END_TEST

START_TEST(a_git_url_installs) {
    use_what_was_installed(
        shell(NULL, PREPARE
              "(cd 'the source'; git init -q; git add -A;"
              " git -c user.name=test -c user.email= commit -qm test)\n"
              "pip install \"git+file://$SCRATCH/the%%20source#subdirectory=tools/python\""));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_package_passes_its_tests, 0, LENGTH(MODULES));
    tcase_add_test(tests, an_sdist_makes_a_wheel_that_installs);
    tcase_add_test(tests, a_git_url_installs);
}
