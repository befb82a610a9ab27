/* The report grows in a file without a name, so a process that is killed leaves nothing behind.
 * Only a whole one is copied to a file with a name, and renamed. */
#include "tools/analyze/output.h"

#include "tools/cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#define DRAFT_NAME ".etamu-XXXXXX"

struct draft {
    char path[PATH_MAX + sizeof DRAFT_NAME];
    int descriptor;
};

/* In the same folder, since a rename cannot leave its file system. */
static bool make_draft(const struct output *output, struct draft *draft) {
    const char *slash = strrchr(output->path, '/');
    snprintf(draft->path, sizeof draft->path, "%.*s" DRAFT_NAME,
             slash ? (int)(slash + 1 - output->path) : 0, output->path);
    draft->descriptor = mkstemp(draft->path);
    return draft->descriptor >= 0;
}

static bool complain(const struct output *output) {
    cli_error(output->name, "cannot write the report: %s", strerror(errno));
    return false;
}

static bool redirect(int descriptor) {
    return descriptor == STDOUT_FILENO ||
           (descriptor >= 0 && dup2(descriptor, STDOUT_FILENO) >= 0 && close(descriptor) == 0);
}

static bool is_standard_output(const struct stat *file) {
    struct stat out;
    return fstat(STDOUT_FILENO, &out) == 0 && out.st_dev == file->st_dev &&
           out.st_ino == file->st_ino;
}

bool output_open(struct output *output, const char *name) {
    *output = (struct output){.name = name};
    struct stat file;
    bool exists = name && stat(name, &file) == 0;
    if (!name || strcmp(name, "-") == 0 || (exists && is_standard_output(&file)))
        return true;
    if (exists && !S_ISREG(file.st_mode))
        return redirect(open(name, O_WRONLY)) || complain(output);
    if (exists ? access(name, W_OK) != 0 || !realpath(name, output->path)
               : errno != ENOENT || !*name)
        return complain(output);
    mode_t mask = umask(0);
    umask(mask);
    output->mode = exists ? file.st_mode & 0777 : 0666 & ~mask;
    if (!exists)
        snprintf(output->path, sizeof output->path, "%s", name);
    struct draft draft;
    return (make_draft(output, &draft) && unlink(draft.path) == 0 && redirect(draft.descriptor)) ||
           complain(output);
}

static bool fill(const struct output *output, int descriptor) {
    ssize_t sent;
    for (off_t offset = 0; (sent = sendfile(descriptor, STDOUT_FILENO, &offset, INT_MAX)) > 0;)
        ;
    return sent == 0 && fchmod(descriptor, output->mode) == 0 && fsync(descriptor) == 0;
}

bool output_commit(const struct output *output) {
    if (!*output->path)
        return true;
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    struct draft draft;
    bool is_in_place = (make_draft(output, &draft) && fill(output, draft.descriptor) &&
                        rename(draft.path, output->path) == 0) ||
                       complain(output);
    if (draft.descriptor >= 0 && !is_in_place)
        unlink(draft.path);
    if (draft.descriptor >= 0)
        close(draft.descriptor);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return is_in_place;
}
