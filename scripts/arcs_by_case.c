/* Preloaded into a run on a Mesa that was built with gcov. Each time that a worker reports a case as
 * done, it appends a line to the file $ARCS_OUT, with the counters that the case moved.
 * $ARCS_IN has the offset and size of each array of counters in the driver, in hexadecimal. */
#define _GNU_SOURCE
#include <link.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { MOST_ARRAYS = 1 << 17 };

static struct {
    uint64_t *counters;
    size_t length;
} arrays[MOST_ARRAYS];
static size_t count;

static int find_arrays(struct dl_phdr_info *library, size_t size, void *data) {
    (void)size, (void)data;
    if (!strstr(library->dlpi_name, "_dri.so")) return 0;
    FILE *in = fopen(getenv("ARCS_IN"), "r");
    if (!in) abort();
    for (size_t offset, bytes; fscanf(in, "%zx %zx", &offset, &bytes) == 2; count++) {
        if (count == MOST_ARRAYS) abort();
        arrays[count].counters = (uint64_t *)(library->dlpi_addr + offset);
        arrays[count].length = bytes / sizeof(uint64_t);
    }
    fclose(in);
    return 1;
}

static void report(void) {
    if (!count) dl_iterate_phdr(find_arrays, NULL);
    FILE *out = fopen(getenv("ARCS_OUT"), "a");
    if (!out) abort();
    for (size_t array = 0, arc = 0; array < count; array++) {
        for (size_t i = 0; i < arrays[array].length; i++, arc++) {
            if (!arrays[array].counters[i]) continue;
            fprintf(out, "%zu ", arc);
            arrays[array].counters[i] = 0;
        }
    }
    fputc('\n', out);
    fclose(out);
}

ssize_t write(int file, const void *bytes, size_t length) {
    static const char done[] = "{\"Done\"";
    if (length >= strlen(done) && !memcmp(bytes, done, strlen(done))) report();
    return syscall(SYS_write, file, bytes, length);
}
