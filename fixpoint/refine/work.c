#include "fixpoint/refine/work.h"

enum { FIRST_CHUNK_SIZE = 1 << 16, FIRST_CAPACITY = 8 };

/* Each is at least twice the size of the one before. */
struct chunk {
    struct chunk *earlier;
    size_t size;
    int64_t room[];
};

static void free_chunks(struct work *work, struct chunk *chunk) {
    while (chunk) {
        struct chunk *earlier = chunk->earlier;
        RELEASE(work->context, chunk);
        chunk = earlier;
    }
}

static void use_chunk(struct work *work, struct chunk *chunk, struct chunk *earlier) {
    chunk->earlier = earlier;
    work->chunks = chunk;
    work->room = (char *)chunk->room;
    work->room_size = chunk->size;
}

void work_add_chunk(struct work *work, size_t size) {
    size += work->chunks ? 2 * work->chunks->size : FIRST_CHUNK_SIZE;
    struct chunk *chunk = memory_allocate(work->context, 1, sizeof *chunk + size);
    work_must(work, chunk);
    chunk->size = size;
    use_chunk(work, chunk, work->chunks);
}

void *work_grow(struct work *work, const void *elements, uint32_t *capacity, size_t size) {
    size_t used = *capacity * size;
    *capacity = *capacity ? 2 * *capacity : FIRST_CAPACITY;
    void *grown = work_take(work, *capacity * size);
    return used ? memcpy(grown, elements, used) : grown;
}

void work_give_up(struct work *work) {
    longjmp(work->escape, 1);
}

bool work_try(struct work *work, void (*attempt)(void *argument), void *argument) {
    if (work->chunks) {
        free_chunks(work, work->chunks->earlier);
        use_chunk(work, work->chunks, NULL);
    }
    if (setjmp(work->escape))
        return false;
    attempt(argument);
    return true;
}

void work_free(struct work *work) {
    free_chunks(work, work->chunks);
    *work = (struct work){.context = work->context};
}
