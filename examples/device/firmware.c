/* Stands in for firmware on the host: it takes one minified document from standard input through
   the library and back, and prints the peak heap and stack of decoding, and then of encoding. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

typedef ssize_t Convert(const char *input, size_t len, char *out, size_t room);
Convert ldpack_encode, ldpack_decode;

static size_t heap, peak_heap;

void *firmware_allocate(size_t size, size_t align) {
    heap += size;
    if (heap > peak_heap) peak_heap = heap;
    return aligned_alloc(align, (size + align - 1) / align * align);
}

void firmware_free(void *memory, size_t size) {
    heap -= size;
    free(memory);
}

void firmware_halt(void) { abort(); }

/* The host's precompiled `alloc` refers to this, though nothing unwinds. */
void rust_eh_personality(void) { abort(); }

typedef struct {
    char bytes[8192];
    ssize_t len;
    size_t heap, stack;
} Result;

enum { PAINT = 0x5A };
static char stack[1 << 17];
static Convert *convert;
static Result *from, *to;

static void task(void) { to->len = convert(from->bytes, from->len, to->bytes, sizeof to->bytes); }

/* Runs on a painted stack, to see how much of it is used. */
static void run(Convert *function, Result *input, Result *output) {
    ucontext_t caller, callee;
    convert = function, from = input, to = output, peak_heap = 0;
    memset(stack, PAINT, sizeof stack);
    getcontext(&callee);
    callee.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    callee.uc_link = &caller;
    makecontext(&callee, task, 0);
    swapcontext(&caller, &callee);
    size_t untouched = 0;
    while (stack[untouched] == PAINT) untouched++;
    output->heap = peak_heap, output->stack = sizeof stack - untouched;
}

int main(void) {
    static Result json, message, back, cut;
    fgets(json.bytes, sizeof json.bytes, stdin);
    json.len = strcspn(json.bytes, "\n");
    run(ldpack_encode, &json, &message);
    if (message.len < 0) return puts("the document does not encode"), 1;
    run(ldpack_decode, &message, &back);
    if (back.len != json.len || memcmp(back.bytes, json.bytes, json.len) != 0)
        return puts("the document does not come back"), 1;
    message.len--;
    run(ldpack_decode, &message, &cut);
    if (cut.len != -1 || heap != 0) return puts("a cut message decodes, or memory leaks"), 1;
    printf("%zu | %zu | %zu | %zu\n", back.heap, back.stack, message.heap, message.stack);
    return 0;
}
