#include "fixpoint/worklist.h"

bool worklist_make(em_context *context, struct worklist *worklist, uint32_t size) {
    uint32_t bit_words = (size >> 6) + 2, word_words = (bit_words >> 6) + 1;
    *worklist = (struct worklist){.page_words = (word_words >> 6) + 1};
    if (!ALLOCATE_ZEROED(context, worklist->bits, bit_words + word_words + worklist->page_words))
        return false;
    worklist->words = worklist->bits + bit_words;
    worklist->pages = worklist->words + word_words;
    worklist->past_end = worklist->lowest = bit_words - 1;
    return true;
}

void worklist_free(em_context *context, struct worklist *worklist) {
    RELEASE(context, worklist->bits);
    worklist->bits = NULL;
}

/* Clears a bit of a summary, and returns the word that held it. */
static uint64_t clear(uint64_t *summary, uint32_t bit) {
    return summary[bit >> 6] &= ~((uint64_t)1 << (bit & 63));
}

bool worklist_advance(struct worklist *worklist) {
    uint32_t word = worklist->lowest;
    while (!worklist->bits[word]) {
        uint32_t page = word >> 6;
        clear(worklist->words, word);
        while (!worklist->words[page]) {
            uint32_t at = page >> 6;
            clear(worklist->pages, page);
            while (!worklist->pages[at])
                if (++at == worklist->page_words) {
                    worklist->lowest = worklist->past_end;
                    return false;
                }
            page = at << 6 | (uint32_t)__builtin_ctzll(worklist->pages[at]);
        }
        word = page << 6 | (uint32_t)__builtin_ctzll(worklist->words[page]);
    }
    worklist->lowest = word;
    return true;
}
