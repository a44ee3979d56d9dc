// The pieces of a reproducer, with blank lines between them. Each defines one name, and is left out
// unless that name is used. `$NAME` is filled in. A line that ends in `//if FLAG` or `//unless FLAG`
// depends on that flag. A piece that starts with `//idiom` replaces the statements that it consists of.

#define GL(function) ((__typeof__(&function))eglGetProcAddress(#function)) /* So that only libEGL is linked. */

#define VERSION atof(strpbrk((const char *)GL(glGetString)(GL_VERSION), "123456789"))

#define HAS_EXTENSION(name) strstr((const char *)GL(glGetString)(GL_EXTENSIONS), name)

#define REQUIRE(condition, ...) ((condition) ? (void)0 : (printf("cannot run here: " __VA_ARGS__), puts(""), exit(3)))

#define REQUIRE_SUPPORTED(target) \
    REQUIRE(GL(glCheckFramebufferStatus)(target) != GL_FRAMEBUFFER_UNSUPPORTED, "GL_FRAMEBUFFER_UNSUPPORTED")

#define AGAIN "; export the case again on this driver"

#define EXPECT(what, value, condition) do { \
    const long long actual = (value); \
    failures += !(condition); \
    if (!(condition)) printf("%s: expected %s, but actual is %lld (%#llx)\n", what, #condition, actual, actual); \
} while (0)

#define VERTEX(x, y, z, size, c) x, y, z, size, (c >> 12) / 15., (c >> 8) % 16 / 15., (c >> 4) % 16 / 15., c % 16 / 15.

#define QUAD(z, color) VERTEX(-1, -1, z, 1, color), VERTEX(1, -1, z, 1, color), VERTEX(1, 1, z, 1, color), \
    VERTEX(-1, -1, z, 1, color), VERTEX(1, 1, z, 1, color), VERTEX(-1, 1, z, 1, color)

#define RGBA(p) (((p)[0] + 8) / 17 << 12 | ((p)[1] + 8) / 17 << 8 | ((p)[2] + 8) / 17 << 4 | ((p)[3] + 8) / 17)

#define MAX(a, b) ((a) > (b) ? (a) : (b))

#define MIN(a, b) ((a) < (b) ? (a) : (b))

#define GET(type, p) (*(type *)memcpy(&(type){0}, p, sizeof(type)))

#define PUT(type, p, value) memcpy(p, &(type){value}, sizeof(type))

#define ROWS(...) (const long long[]){__VA_ARGS__}, sizeof((long long[]){__VA_ARGS__}) / sizeof(long long)

#define ANY (-1LL) /* The specification leaves the pixel undefined. */

#define ONE_OF(a, b, c, d) ((long long)(a##ull | (a ^ b##ull) << 16 | (a ^ c##ull) << 32 | (a ^ d##ull) << 48))

/* One scissored clear for each run of equal values, over all the equal rows that follow. */
#define CLEAR_RUNS(width, height, value, set, mask) \
    for (int y = 0, top = 1; y < height; y = top++) { \
        for (int x = 0; top < height && value(x, top) == value(x, y);) \
            if (++x == width) x = 0, top++; \
        for (int x = 0, right = 1; x < width; x = right++) { \
            while (right < width && value(right, y) == value(x, y)) right++; \
            GL(glScissor)(x, y, right - x, top - y); \
            GL(set)(value(x, y)); \
            GL(glClear)(mask); \
        } \
    }

static int failures;

static GLint got;

static union { GLint integer; GLuint count; GLint64 wide; GLfloat real; GLboolean boolean; char room[128]; } answer;

static GLubyte bytes[$BYTES] __attribute__((aligned(8))); /* Pixels as GL has them; 0xCD where it wrote none. */

static unsigned values[$VALUES]; /* Pixels as numbers, bottom row first. */

static int fits_window(EGLDisplay display, EGLConfig config, int red_bits) {
    EGLint red = 0, alpha = 0, samples = 0;
    eglGetConfigAttrib(display, config, EGL_RED_SIZE, &red);
    eglGetConfigAttrib(display, config, EGL_ALPHA_SIZE, &alpha);
    eglGetConfigAttrib(display, config, EGL_SAMPLES, &samples);
    return (!red_bits || red == red_bits) && (alpha > 0) == $WINDOW_ALPHA && !samples;
}

static void open_context(void) { /* On an EGL device, or else surfaceless, or else on the default display. */
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, $RENDERABLE, EGL_NONE}; //unless window
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, $RENDERABLE, EGL_RED_SIZE, 4, //if window
        EGL_GREEN_SIZE, 4, EGL_BLUE_SIZE, 4, EGL_DEPTH_SIZE, 16, EGL_STENCIL_SIZE, 8, EGL_NONE}; //if window
    const EGLint api[] = {$ATTRIBUTES};
    void *devices[33] = {0}, *display = NULL, *config = NULL;
    EGLint listed = 0, found = 0;
    if (GL(eglQueryDevicesEXT)) GL(eglQueryDevicesEXT)(32, devices, &listed);
    for (int i = $DEVICE; i <= listed + 1 && !found; i++) {
        const EGLenum platform = i < listed ? EGL_PLATFORM_DEVICE_EXT : EGL_PLATFORM_SURFACELESS_MESA;
        display = listed && i <= listed ? GL(eglGetPlatformDisplayEXT)(platform, devices[i], NULL) : eglGetDisplay(0);
        if (eglInitialize(display, NULL, NULL)) eglChooseConfig(display, wanted, &config, 1, &found);
    }
    REQUIRE(found && eglBindAPI($API) && GL(glGetString), "no EGL display has pbuffers for this API");
    EGLConfig all[256]; //if window
    eglChooseConfig(display, wanted, all, 256, &found); //if window
    int at = 0; /* Those with 8 bits a channel first. */ //if window
    while (at < 2 * found && !fits_window(display, all[at % found], at < found ? 8 : 0)) at++; //if window
    REQUIRE(at < 2 * found, "no config has the channels that the expected values are for" AGAIN); //if window
    config = all[at % found]; //if window
    if (eglGetCurrentContext()) { //if reopens
        void *old_context = eglGetCurrentContext(), *old_surface = eglGetCurrentSurface(EGL_DRAW); //if reopens
        eglMakeCurrent(display, NULL, NULL, NULL); //if reopens
        eglDestroySurface(display, old_surface); //if reopens
        eglDestroyContext(display, old_context); //if reopens
    } //if reopens
    EGLSurface pbuffer = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, $WIDTH, EGL_HEIGHT, $HEIGHT, EGL_NONE});
    REQUIRE(pbuffer, "it needs a pbuffer of $WIDTHx$HEIGHT"); //if window
    EGLContext context = eglCreateContext(display, config, NULL, api);
    REQUIRE(context && eglMakeCurrent(display, pbuffer, pbuffer, context), "it needs version $VERSION or later$FLAGS");
}

static EGLContext contexts[$CONTEXTS];

static GLsync fences[$HANDLES];

static EGLImageKHR images[$HANDLES];

static void make_current(int index) { /* All contexts draw to one surface. */
    EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
    REQUIRE(eglMakeCurrent(eglGetCurrentDisplay(), surface, surface, contexts[index]), "eglMakeCurrent failed");
}

static void add_context(int index, int shares) { /* Like the current one, which is number 0. */
    const EGLint api[] = {$ATTRIBUTES};
    EGLint same[] = {EGL_CONFIG_ID, 0, EGL_NONE}, found = 0;
    EGLConfig config = NULL;
    contexts[0] = eglGetCurrentContext();
    eglQueryContext(eglGetCurrentDisplay(), contexts[0], EGL_CONFIG_ID, &same[1]);
    eglChooseConfig(eglGetCurrentDisplay(), same, &config, 1, &found);
    contexts[index] = eglCreateContext(eglGetCurrentDisplay(), config, shares ? contexts[0] : NULL, api);
    REQUIRE(contexts[index], "it needs several contexts");
    make_current(index);
}

static EGLImageKHR create_image(EGLenum target, GLuint name, int level) {
    const EGLint attributes[] = {level ? EGL_GL_TEXTURE_LEVEL_KHR : EGL_NONE, level, EGL_NONE};
    REQUIRE(GL(eglCreateImageKHR), "it needs EGL images");
    EGLImageKHR image = GL(eglCreateImageKHR)(eglGetCurrentDisplay(), eglGetCurrentContext(), target,
                                              (EGLClientBuffer)(size_t)name, attributes);
    REQUIRE(image, "it needs an EGL image of this format");
    return image;
}

static void take_image(const char *function, GLenum target, EGLImageKHR image) {
    ((void (*)(GLenum, EGLImageKHR))eglGetProcAddress(function))(target, image);
    REQUIRE(!GL(glGetError)(), "it needs an EGL image of this format as storage");
}

static int has_extension(const char *name) {
    GL(glGetIntegerv)(GL_NUM_EXTENSIONS, &got);
    for (int i = 0; i < got; i++)
        if (!strcmp((const char *)GL(glGetStringi)(GL_EXTENSIONS, i), name)) return 1;
    return 0;
}

static void require_size(int size) { /* A limit that the version lacks stays as it is. */
    const GLenum limits[] = {GL_MAX_VIEWPORT_DIMS, GL_MAX_TEXTURE_SIZE, GL_MAX_CUBE_MAP_TEXTURE_SIZE,
        GL_MAX_RENDERBUFFER_SIZE};
    for (int i = 0; i < 4; i++) {
        GLint most[2] = {size, size};
        GL(glGetIntegerv)(limits[i], most);
        REQUIRE(most[0] >= size && most[1] >= size, "it needs a size of %d", size);
    }
}

static void require_point_size(int size) {
    GLfloat range[2] = {1, 1};
    GL(glGetFloatv)($POINT_SIZE_RANGE, range);
    REQUIRE(range[1] >= size, "it needs points of size %d", size);
}

static void require_counter_bits(int bits) {
    GL(glGetQueryiv)(GL_SAMPLES_PASSED, GL_QUERY_COUNTER_BITS, &got);
    REQUIRE(got >= bits, "it needs a SAMPLES_PASSED counter of %d bits", bits);
}

static void no_error(const char *what) {
    for (GLenum error; failures < 100 && (error = GL(glGetError)()); failures++) {
        REQUIRE(error != GL_OUT_OF_MEMORY, "GL_OUT_OF_MEMORY");
        if (error == GL_INVALID_FRAMEBUFFER_OPERATION) REQUIRE_SUPPORTED(GL_FRAMEBUFFER);
        if (error == GL_INVALID_FRAMEBUFFER_OPERATION) REQUIRE_SUPPORTED(GL_READ_FRAMEBUFFER); //if reads_another
        printf("%s: expected no error, actual %#x\n", what, error);
    }
}

static GLenum get_error(void) { /* The first, with every flag cleared. */
    const GLenum first = GL(glGetError)();
    for (int i = 0; first && i < 16 && GL(glGetError)(); i++) continue;
    REQUIRE(first != GL_OUT_OF_MEMORY, "GL_OUT_OF_MEMORY");
    return first;
}

static GLenum step_error(void) { /* A driver may refuse a framebuffer. */
    const GLenum error = get_error();
    if (error == GL_INVALID_FRAMEBUFFER_OPERATION) REQUIRE_SUPPORTED(GL_FRAMEBUFFER);
    if (error == GL_INVALID_FRAMEBUFFER_OPERATION) REQUIRE_SUPPORTED(GL_READ_FRAMEBUFFER); //if reads_another
    return error;
}

static void add_shader(GLuint program, GLenum type, const char *source) {
    const GLuint shader = GL(glCreateShader)(type);
    GL(glShaderSource)(shader, 1, &source, NULL);
    GL(glCompileShader)(shader);
    GL(glAttachShader)(program, shader);
}

//idiom
static GLuint renderbuffer(GLenum format, int width, int height) {
    GLuint name;
    GL(glGenRenderbuffers)(1, &name); GL(glBindRenderbuffer)(GL_RENDERBUFFER, name);
    GL(glRenderbufferStorage)(GL_RENDERBUFFER, format, width, height);
    return name;
}

//idiom
static GLuint multisampled(int samples, GLenum format, int width, int height) {
    GLuint name;
    GL(glGenRenderbuffers)(1, &name); GL(glBindRenderbuffer)(GL_RENDERBUFFER, name);
    GL(glRenderbufferStorageMultisample)(GL_RENDERBUFFER, samples, format, width, height);
    return name;
}

//idiom
static GLuint texture(GLenum target) {
    GLuint name;
    GL(glGenTextures)(1, &name); GL(glBindTexture)(target, name);
    GL(glTexParameteri)(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    GL(glTexParameteri)(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return name;
}

//idiom
static GLuint framebuffer(GLuint color, GLuint packed) {
    GLuint name;
    GL(glGenFramebuffers)(1, &name); GL(glBindFramebuffer)(GL_FRAMEBUFFER, name);
    GL(glFramebufferRenderbuffer)(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    if (packed) GL(glFramebufferRenderbuffer)(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, packed);
    if (packed) GL(glFramebufferRenderbuffer)(GL_FRAMEBUFFER, GL_STENCIL_ATTACHMENT, GL_RENDERBUFFER, packed);
    return name;
}

//idiom
static void attach_layer(GLuint packed, int level, int layer) {
    GL(glFramebufferTextureLayer)(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, packed, level, layer);
    GL(glFramebufferTextureLayer)(GL_FRAMEBUFFER, GL_STENCIL_ATTACHMENT, packed, level, layer);
}

//idiom
static void blit(GLuint from, GLuint to, int width, int height, GLbitfield mask) {
    GL(glBindFramebuffer)(GL_READ_FRAMEBUFFER, from);
    GL(glBindFramebuffer)(GL_DRAW_FRAMEBUFFER, to);
    GL(glBlitFramebuffer)(0, 0, width, height, 0, 0, width, height, mask, GL_NEAREST);
    GL(glBindFramebuffer)(GL_FRAMEBUFFER, to);
}

//idiom
static void draw_where(int reference, int mask, int first_vertex) {
    GL(glStencilFunc)(GL_EQUAL, reference, mask);
    GL(glDrawArrays)(GL_TRIANGLES, first_vertex, 6);
}

static unsigned lit_channels(const GLubyte *pixel, int count, int threshold) { /* A bit for each. */
    unsigned bits = 0;
    for (int channel = 0; channel < count; channel++) bits |= (pixel[channel] >= threshold) << channel;
    return GET(GLuint, pixel) == 0xCDCDCDCD ? 0xFFFF : bits;
}

static unsigned mix(unsigned value) {
    value = (value ^ 0x5bd1e995) * 0x9e3779b1;
    return (value ^ value >> 15) * 0x85ebca6b;
}

/* Loads stencil a tile at a time: one draw for each value of each digit, which discards the other pixels. */
static void draw_digits(int (*value)(int, int), int width, int height, int side, int margin, int bits, int digit_bits,
                        GLuint program, int first_vertex) {
    for (int y = 0; y < height; y += side) for (int x = 0; x < width; x += side) {
        const int w = MIN(width - x, side), h = MIN(height - y, side);
        int tw = 1, th = 1;
        while (tw < w) tw *= 2;
        while (th < h) th *= 2;
        GL(glViewport)(x - margin, y - margin, w + 2 * margin, h + 2 * margin);
        GL(glUniform4f)(GL(glGetUniformLocation)(program, "u_rect"),
                        (w / 2.0f + margin) / tw, (h / 2.0f + margin) / th, w / 2.0f / tw, h / 2.0f / th);
        for (int shift = 0; shift < bits; shift += digit_bits) {
            const int mask = ((1 << digit_bits) - 1) << shift, low = shift / 4 * 4;
            int occurs[16] = {0};
            for (int i = 0; i < tw * th; i++) {
                const int index = value(x + i % tw % w, y + i / tw % h);
                occurs[(index & mask) >> shift] = 1;
                for (int bit = 0; bit < 4; bit++) bytes[4 * i + bit] = 255 * (index >> (low + bit) & 1);
            }
            if (shift == low) {
                texture(GL_TEXTURE_2D);
                GL(glTexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
                GL(glTexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
                GL(glTexImage2D)(GL_TEXTURE_2D, 0, GL_RGBA, tw, th, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
            }
            GL(glStencilMask)(mask);
            for (int digit = 1; digit < 16; digit++) {
                float on[4];
                if (!occurs[digit]) continue;
                for (int i = 0; i < 4; i++) on[i] = mask >> (low + i) & 1 ? (digit << shift >> (low + i) & 1) : 0.5f;
                GL(glUniform4f)(GL(glGetUniformLocation)(program, "u_value"), on[0], on[1], on[2], on[3]);
                GL(glStencilFunc)(GL_ALWAYS, digit << shift, 0xffffffff);
                GL(glDrawArrays)(GL_TRIANGLES, first_vertex, 6);
            }
        }
    }
}

static int allows(unsigned long long set, unsigned value) {
    for (int shift = 0; shift < 64; shift += 16)
        if (value == ((set ^ (shift ? set >> shift : 0)) & 0xFFFF)) return 1;
    return set == (unsigned long long)ANY;
}

/* A line may touch any of `count` pixels, each given as its index and its old value. */
static void expect_fragments(int fewest, int most, int count, const unsigned (*untouched)[2]) {
    int changed = 0;
    for (int i = 0; i < count; i++) changed += values[untouched[i][0]] != untouched[i][1];
    if (fewest <= changed && changed <= most) return;
    printf("pixels that the line changed: expected %d to %d, actual %d\n", fewest, most, changed);
    failures++;
}

static void expect(const char *what, int width, int height, const long long *rows, int period) { /* Top row first. */
    for (int i = 0; i < width * height; i++) {
        const long long expected = rows[((height - 1 - i / width) * width + i % width) % period];
        if (values[i] != expected && failures++ < 16) //unless open
            printf("%s at (%d, %d): expected %#llx, actual %#x\n", what, i % width, i / width, expected, values[i]); //unless open
        if (!allows(expected, values[i]) && failures++ < 16) //if open
            printf("%s at (%d, %d): expected %#llx%s, actual %#x\n", what, i % width, i / width, expected & 0xFFFF, //if open
                   expected >> 16 ? " (among others)" : "", values[i]); //if open
    }
}

/* Which table a pixel takes its value from. Each run has a top, a right edge and a table; `at` is the last one used. */
static int region(const int (*runs)[3], int *at, int x, int y) {
    while (*at && runs[*at - 1][0] > y) --*at;
    while (runs[*at][0] <= y || runs[*at][1] <= x) ++*at;
    return runs[*at][2];
}

static void expect_each(const char *what, int width, int height, long long (*expected)(int x, int y)) {
    static long long rows[$VALUES];
    for (int i = 0; i < width * height; i++) rows[i] = expected(i % width, height - 1 - i / width);
    expect(what, width, height, rows, width * height);
}

/* `sums` has a checksum for each `step` rows, then for each `step` columns. Pixels that are `open` are left out. */
static void expect_sums(const char *what, int width, int height, int step, long long (*open)(int x, int y),
                        const unsigned *sums) {
    const int rows = (height + step - 1) / step, columns = (width + step - 1) / step;
    unsigned *found = calloc(rows + columns, sizeof *found);
    int row = 0, column = 0;
    REQUIRE(found, "out of memory");
    for (int i = 0; i < width * height; i++) {
        const unsigned term = open(i % width, i / width) ? 0 : values[i] * (mix(i) | 1);
        found[i / width / step] += term;
        found[rows + i % width / step] += term;
    }
    while (row < rows && found[row] == sums[row]) row++;
    while (column < columns && found[rows + column] == sums[rows + column]) column++;
    free(found);
    if (row == rows && column == columns) return;
    printf("%s: actual differs from expected, first in y %d..%d and first in x %d..%d\n", what, row * step,
           row * step + step - 1, column * step, column * step + step - 1);
    failures++;
}
