#include "bench/figures/page.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char PAGE[] = "performance.md", END[] = "<!-- end -->\n";

struct figure figure_of(double number) {
    struct figure figure;
    int decimals = (number < 99.95) + (number < 9.995) + (number < 0.9995) + (number < 0.09995);
    snprintf(figure.text, sizeof figure.text, "%.*f", decimals, number);
    return figure;
}

struct draft draft_open(const char *folder, const char *name) {
    struct draft draft = {.path = path_of("%s/%s", folder, name),
                          .temporary = path_of("%s/.%s.new", folder, name)};
    draft.out = open_or_stop(draft.temporary.text, "w");
    return draft;
}

void draft_close(struct draft *draft) {
    close_or_stop(draft->out, draft->temporary.text);
    if (rename(draft->temporary.text, draft->path.text) != 0)
        stop("cannot replace %s: %s", draft->path.text, strerror(errno));
}

void section_open(struct section *section, const char *folder, const char *name) {
    *section = (struct section){folder, .name = name};
    section->out = open_memstream(&section->text, &section->size);
    if (!section->out)
        stop("out of memory");
}

void section_close(struct section *section) {
    close_or_stop(section->out, section->name);
    printf("## %s\n\n%s\n", section->name, section->text);
    fflush(stdout);

    struct path path = path_of("%s/%s", section->folder, PAGE);
    char marker[100], *page = read_or_stop(path.text);
    snprintf(marker, sizeof marker, "<!-- figures: %s -->\n", section->name);
    const char *start = strstr(page, marker), *end = start ? strstr(start, END) : NULL;
    if (!end)
        stop("%s has no place for the figures of `%s`", path.text, section->name);
    struct draft draft = draft_open(section->folder, PAGE);
    fprintf(draft.out, "%.*s%s\n%s\n%s", (int)(start - page), page, marker, section->text, end);
    draft_close(&draft);
    free(page);
    free(section->text);
}
