/* Gives a load the value that was last stored at its place, or loaded from it.
 *
 * The search runs backward from the load. It succeeds if each path meets such a source before
 * anything that may write the place. No path needs to watch for the definitions of the address's
 * own parts: they come before every source, so a path that crosses one goes on to the function's
 * entry, and fails there. */
#include "tools/llvm/rewrite/place.h"
#include "tools/llvm/rewrite/rewrite.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

enum {
    LONGEST_SEARCH = 4096, /* accesses and blocks */
    MOST_SOURCES = 64,
    MOST_COPIES = 4, /* that a value is followed through */
};

enum kind { KIND_LOAD, KIND_STORE, KIND_FILL, KIND_COPY, KIND_CHANGE, KIND_EFFECT };

struct access {
    LLVMValueRef ir;
    enum kind kind;
    enum effect effect;
    struct place place;
    bool is_private;    /* its base is a local that never escapes */
    LLVMValueRef value; /* what stands for a load, once it has had its turn */
};

struct block {
    LLVMBasicBlockRef ir;
    struct access *first, *end;
    uint64_t search; /* the last one that came to its end */
    struct block *next_to_search;
};

struct forwarder {
    struct module *module;
    LLVMValueRef function;
    struct access *accesses;
    struct block *blocks;
    struct map map; /* a block's record; for a local that never escapes, the local itself */
    uint64_t searches;
};

/* ---- Accesses ------------------------------------------------------------------------------- */

static void locate(struct forwarder *forwarder, struct access *access) {
    const struct module *module = forwarder->module;
    LLVMValueRef ir = access->ir, first = LLVMGetOperand(ir, 0);
    int64_t size = 0;
    if (LLVMIsALoadInst(ir) || LLVMIsAStoreInst(ir))
        size = (int64_t)place_size(module, LLVMTypeOf(LLVMIsALoadInst(ir) ? ir : first));
    else if (access->kind == KIND_CHANGE || !ir_is_literal(LLVMGetOperand(ir, 2), &size))
        size = 0;
    access->place =
        place_of(module, LLVMIsALoadInst(ir) ? first : destination_of(module, ir), (uint64_t)size);
    access->is_private = map_get(&forwarder->map, access->place.base);
}

/* False if the instruction does not matter. A volatile load is no source, and changes nothing. */
static bool classify(const struct module *module, struct access *access) {
    LLVMValueRef ir = access->ir;
    enum role role = callee_of(module, ir)->role;
    access->effect = effect_of(module, ir);
    if (access->effect != WRITES_NO_MORE) {
        access->kind = KIND_EFFECT;
    } else if (LLVMIsALoadInst(ir)) {
        access->kind = KIND_LOAD;
        return ir_width(ir) && !LLVMGetVolatile(ir);
    } else if (LLVMIsAStoreInst(ir)) {
        access->kind = LLVMGetVolatile(ir) ? KIND_CHANGE : KIND_STORE;
    } else if ((role == ROLE_FILL || role == ROLE_COPY) && LLVMIsNull(LLVMGetOperand(ir, 3))) {
        access->kind = role == ROLE_FILL ? KIND_FILL : KIND_COPY;
    } else {
        access->kind = KIND_CHANGE;
        return role >= ROLE_FILL;
    }
    return true;
}

/* Returns the end of the blocks. */
static struct block *list_accesses(struct forwarder *forwarder) {
    struct access *access = forwarder->accesses;
    struct block *block = forwarder->blocks;
    EACH_INSTRUCTION (at, forwarder->function)
        if (LLVMIsAAllocaInst(at) && !usage_of(forwarder->module, at).escapes)
            map_put(&forwarder->map, at, at);
    EACH_BLOCK (ir, forwarder->function) {
        *block = (struct block){.ir = ir, .first = access};
        for (LLVMValueRef at = LLVMGetFirstInstruction(ir); at; at = LLVMGetNextInstruction(at)) {
            access->ir = at;
            access->value = NULL;
            if (!classify(forwarder->module, access))
                continue;
            if (access->kind != KIND_EFFECT)
                locate(forwarder, access);
            access++;
        }
        block->end = access;
        map_put(&forwarder->map, ir, block++);
    }
    return block;
}

/* ---- The search ----------------------------------------------------------------------------- */

struct search {
    const struct access *load;
    /* A load later in a loop is passed over at first. What lies behind it may be the very value
     * from before the loop, and a pointer must be known as that to be the base of one place. */
    bool takes_later_loads, has_passed_later_load;
    size_t steps, count;
    struct source {
        struct access *access;
        struct block *block;
    } sources[MOST_SOURCES];
};

static bool gives(const struct access *access, const struct access *load) {
    if (access->kind >= KIND_CHANGE || !place_covers(&access->place, &load->place))
        return false;
    LLVMValueRef ir = access->ir;
    int64_t byte;
    if (access->kind == KIND_FILL)
        return ir_is_literal(LLVMGetOperand(ir, 1), &byte) &&
               (!byte || (ir_width(load->ir) % 8 == 0 && ir_width(load->ir) <= WIDEST));
    return access->kind == KIND_COPY ||
           LLVMTypeOf(access->kind == KIND_LOAD ? ir : LLVMGetOperand(ir, 0)) ==
               LLVMTypeOf(load->ir);
}

static bool may_write(const struct access *access, const struct access *load) {
    if (access->kind == KIND_EFFECT)
        return access->effect == WRITES_ALL || !load->is_private;
    if (access->place.base != load->place.base && (access->is_private || load->is_private))
        return false;
    return access->kind != KIND_LOAD && place_may_overlap(&access->place, &load->place);
}

enum outcome { FOUND, FAILED, GOES_ON };

/* Looks back from `end` to the top of a block. */
static enum outcome search_block(struct search *search, struct block *block, struct access *end) {
    for (struct access *access = end; access > block->first;) {
        if (--access == search->load)
            return FOUND; /* round a loop, the place still holds what it did */
        if (++search->steps > LONGEST_SEARCH)
            return FAILED;
        if (!gives(access, search->load)) {
            if (may_write(access, search->load))
                return FAILED;
        } else if (access->kind == KIND_LOAD && !access->value && !search->takes_later_loads) {
            search->has_passed_later_load = true;
        } else if (search->count == MOST_SOURCES) {
            return FAILED;
        } else {
            search->sources[search->count++] = (struct source){access, block};
            return FOUND;
        }
    }
    return ++search->steps > LONGEST_SEARCH ? FAILED : GOES_ON;
}

static bool find_sources(struct forwarder *forwarder, struct search *search, struct block *block,
                         struct access *end) {
    uint64_t number = ++forwarder->searches;
    search->steps = search->count = 0;
    for (struct block *waiting = NULL;;
         block = waiting, end = block->end, waiting = block->next_to_search) {
        enum outcome outcome = search_block(search, block, end);
        if (outcome == FAILED || (outcome == GOES_ON && block == forwarder->blocks))
            return false;
        for (LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(block->ir));
             use && outcome == GOES_ON; use = LLVMGetNextUse(use)) {
            if (!LLVMIsAInstruction(LLVMGetUser(use)))
                continue; /* the block's address */
            struct block *before =
                map_get(&forwarder->map, LLVMGetInstructionParent(LLVMGetUser(use)));
            if (before->search != number) {
                before->search = number;
                before->next_to_search = waiting;
                waiting = before;
            }
        }
        if (!waiting)
            return search->count > 0;
    }
}

/* ---- Values --------------------------------------------------------------------------------- */

static LLVMValueRef value_at(struct forwarder *forwarder, const struct access *load,
                             struct block *block, struct access *end, int copies);

/* Loads the same bytes from where a copy takes them, just before it does. */
static LLVMValueRef value_copied(struct forwarder *forwarder, struct source copy,
                                 const struct access *load, int copies) {
    LLVMContextRef context = forwarder->module->context;
    LLVMBuilderRef builder = forwarder->module->builder;
    LLVMValueRef from = LLVMGetOperand(copy.access->ir, 1);
    unsigned space = LLVMGetPointerAddressSpace(LLVMTypeOf(from));
    LLVMTypeRef type = LLVMTypeOf(load->ir);
    LLVMValueRef offset =
        LLVMConstInt(LLVMInt32TypeInContext(context),
                     (uint64_t)(load->place.offset - copy.access->place.offset), false);
    LLVMPositionBuilderBefore(builder, copy.access->ir);
    from = LLVMBuildGEP2(builder, LLVMInt8TypeInContext(context), from, &offset, 1, "");
    from = LLVMBuildPointerCast(builder, from, LLVMPointerType(type, space), "");
    struct access early = {.ir = LLVMBuildLoad2(builder, type, from, ""), .kind = KIND_LOAD};
    locate(forwarder, &early);
    return copies < MOST_COPIES ? value_at(forwarder, &early, copy.block, copy.access, copies + 1)
                                : early.ir;
}

static LLVMValueRef value_of(struct forwarder *forwarder, struct source source,
                             const struct access *load, int copies) {
    const struct access *access = source.access;
    if (access->kind == KIND_LOAD)
        return access->value ? access->value : access->ir;
    if (access->kind == KIND_STORE)
        return LLVMGetOperand(access->ir, 0);
    if (access->kind == KIND_COPY)
        return value_copied(forwarder, source, load, copies);
    int64_t byte;
    ir_is_literal(LLVMGetOperand(access->ir, 1), &byte);
    uint64_t bytes = (uint8_t)byte * (UINT64_MAX / 0xFF); /* 0xAB gives 0xABAB...AB */
    return byte ? LLVMConstInt(LLVMTypeOf(load->ir), bytes >> (WIDEST - ir_width(load->ir)), false)
                : LLVMConstNull(LLVMTypeOf(load->ir));
}

/* Several sources meet in a new slot, for which mem2reg will place the phi nodes. */
static LLVMValueRef merge(struct forwarder *forwarder, const struct search *search) {
    LLVMBuilderRef builder = forwarder->module->builder;
    LLVMTypeRef type = LLVMTypeOf(search->load->ir);
    LLVMPositionBuilderBefore(builder, ir_first_instruction(forwarder->function));
    LLVMValueRef slot = LLVMBuildAlloca(builder, type, "");
    for (size_t i = 0; i < search->count; i++) {
        struct source source = search->sources[i];
        LLVMValueRef value = value_of(forwarder, source, search->load, MOST_COPIES);
        LLVMPositionBuilderBefore(builder, LLVMGetNextInstruction(source.access->ir));
        LLVMBuildStore(builder, value, slot);
    }
    LLVMPositionBuilderBefore(builder, search->load->ir);
    return LLVMBuildLoad2(builder, type, slot, "");
}

/* What stands for a load that comes before `end` in a block: the load itself if nothing does. */
static LLVMValueRef value_at(struct forwarder *forwarder, const struct access *load,
                             struct block *block, struct access *end, int copies) {
    struct search search;
    search.load = load;
    search.takes_later_loads = search.has_passed_later_load = false;
    bool is_found = !load->place.is_vague && find_sources(forwarder, &search, block, end);
    if (!is_found && search.has_passed_later_load) {
        search.takes_later_loads = true;
        is_found = find_sources(forwarder, &search, block, end);
    }
    if (!is_found)
        return load->ir;
    return search.count == 1 ? value_of(forwarder, search.sources[0], load, copies)
                             : merge(forwarder, &search);
}

/* An address is worked out anew in its turn, when the loads that it is made of have had theirs. A
 * load that is replaced stays, unused, to keep its place in the source. */
static void forward_in_function(struct forwarder *forwarder) {
    const struct block *end = list_accesses(forwarder);
    for (struct block *block = forwarder->blocks; block < end; block++)
        for (struct access *access = block->first; access < block->end; access++) {
            if (access->kind != KIND_EFFECT)
                locate(forwarder, access);
            if (access->kind != KIND_LOAD)
                continue;
            access->value = value_at(forwarder, access, block, access, 0);
            if (access->value != access->ir)
                LLVMReplaceAllUsesWith(access->ir, access->value);
        }
}

void forward_loads(struct module *module) {
    size_t most = 0;
    EACH_FUNCTION (function, module->ir) {
        size_t size = ir_size(function);
        most = size > most ? size : most;
    }
    struct forwarder forwarder = {.module = module,
                                  .accesses = module_allocate(module, most, sizeof(struct access)),
                                  .blocks = module_allocate(module, most, sizeof(struct block)),
                                  .map = module_map(module, most)};
    EACH_FUNCTION (function, module->ir) {
        forwarder.function = function;
        forwarder.map.mask = map_size(ir_size(function)) - 1;
        memset(forwarder.map.entries, 0, (forwarder.map.mask + 1) * sizeof(struct entry));
        forward_in_function(&forwarder);
    }
}
