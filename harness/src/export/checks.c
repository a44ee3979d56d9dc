/* ---- The same in every reproducer: telling a driver that differs from one that is wrong. ---- */

#define NO_LIMIT 1000
#define AGAIN "; export the case again on this driver"

HELPER void require_version(int oldest, int newest) {
    if (version < oldest) give_up("it needs version %d.%d or later", oldest / 10, oldest % 10);
    if (version > newest) give_up("its expected values hold up to version %d.%d" AGAIN, newest / 10, newest % 10);
}

HELPER int has_extension(const char *name) {
    const char *(KHRONOS_APIENTRY *indexed)(GLenum, GLuint) = (void *)eglGetProcAddress("glGetStringi");
    const size_t length = strlen(name);
    GLint count = 1;
    if (version >= 30 && indexed) glGetIntegerv(0x821D /* GL_NUM_EXTENSIONS */, &count);
    for (int i = 0; i < count; i++) {
        const char *names = version >= 30 && indexed ? indexed(0x1F03 /* GL_EXTENSIONS */, i) : glGetString(0x1F03);
        for (const char *at = names; at && (at = strstr(at, name)); at += length)
            if (at[length] == ' ' || at[length] == '\0') return 1;
    }
    return 0;
}

HELPER void require_extension(const char *name) {
    if (!has_extension(name)) give_up("it needs %s", name);
}

HELPER void refuse_extension(const char *name) {
    if (has_extension(name)) give_up("its expected values do not hold with %s" AGAIN, name);
}

HELPER void require_functions(void) {
#define REQUIRE(result, name, parameters) if (!name) give_up("EGL does not find %s", #name);
    FUNCTIONS(REQUIRE)
}

HELPER void require_size(int size) {
    /* Of a viewport, a texture, a cube map and a renderbuffer. One that the version lacks stays as it is. */
    const GLenum limits[] = {0x0D3A, 0x0D33, 0x851C, 0x84E8};
    for (int i = 0; i < 4; i++) {
        GLint most[2] = {size, size};
        glGetIntegerv(limits[i], most);
        if (most[0] < size || most[1] < size) give_up("it needs a size of %d", size);
    }
}

HELPER void require_point_size(int size) {
    GLfloat range[2] = {1, 1};
    glGetFloatv(POINT_SIZE_RANGE, range);
    if (range[1] < size) give_up("it needs points of size %d", size);
}

HELPER void require_counter_bits(int bits) {
    void (KHRONOS_APIENTRY *get)(GLenum, GLenum, GLint *) = (void *)eglGetProcAddress("glGetQueryiv");
    GLint found = 0;
    if (get) get(0x8914 /* GL_SAMPLES_PASSED */, 0x8864 /* GL_QUERY_COUNTER_BITS */, &found);
    if (found < bits) give_up("it needs a SAMPLES_PASSED counter of %d bits", bits);
}

/* Less than `least` is no choice that a driver has, so the case goes on and shows it. */
HELPER void require_same(const char *format, const char *what, int least, int expected, int found) {
    if (found >= least && found != expected)
        give_up("%s has %d %s here, and the expected values are for %d" AGAIN, format, found, what, expected);
}

/* Of two pixels that were read, a sample of the first was drawn. */
HELPER void require_sharp_resolve(void) {
    if (!values[0] || values[1]) give_up("it needs a colour resolve in which each sample of a pixel, and no other, shows");
    free(values);
    values = NULL;
}

static void check_driver(void);
static void run(int checkpoint);

int main(void) {
    open_display();
    open_context();
    printf("%s, %s\n", glGetString(0x1F01 /* GL_RENDERER */), glGetString(0x1F02 /* GL_VERSION */));
    fflush(stdout);
    check_driver();
    close_context();
    for (int checkpoint = 0; checkpoint < CHECKPOINTS; checkpoint++) {
        open_context();
        run(checkpoint);
        fflush(stdout);
        close_context();
    }
    puts(mismatches ? "FAIL" : "PASS");
    return mismatches != 0;
}
