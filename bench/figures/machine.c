/* What the figures were measured on. */
#include "bench/figures/page.h"
#include "bench/figures/parts.h"
#include "simd/kernels.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Writes the rest of the line that starts with `key`, less its quotes and its separator. */
static void write_field(FILE *out, const char *path, const char *key) {
    char *text = read_or_stop(path);
    const char *value = strstr(text, key);
    value = value ? value + strlen(key) : "unknown";
    value += strspn(value, " \t:=\"");
    fprintf(out, "%.*s", (int)strcspn(value, "\"\n"), value);
    free(text);
}

static void write_output(FILE *out, const char *const *command) {
    struct path output = scratch_path("output");
    process_run((struct launch){command, .output = output.text});
    write_field(out, output.text, "");
}

void refresh_machine(const struct plan *plan) {
    struct section section;
    section_open(&section, plan->folder, "machine");
    FILE *out = section.out;
    fputs("- Processor: ", out);
    write_field(out, "/proc/cpuinfo", "model name");
    fprintf(out, ", %ld cores, %ld KiB of level 2 cache each, best instruction set `%s`\n",
            sysconf(_SC_NPROCESSORS_ONLN), sysconf(_SC_LEVEL2_CACHE_SIZE) / 1024,
            kernels_find("auto")->name);
    fputs("- System: ", out);
    write_field(out, "/etc/os-release", "PRETTY_NAME");
    fputs(", with ", out);
    write_output(out, COMMAND("wc", "--version"));
#ifdef __clang__
    fputs("\n- Compiler: " __VERSION__ "\n", out);
#else
    fputs("\n- Compiler: GCC " __VERSION__ "\n", out);
#endif
    section_close(&section);
}
