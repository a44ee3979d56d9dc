/* A yardstick for the machine and the driver: the fewest GL calls that try a stencil state on every
 * reference and stored value. No colour, depth test, shader, oracle or comparison.
 * Usage: bare_sweep TESTS UPDATES  (how many states of each kind; no two are alike) */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>

enum { TILE = 16, SIDE = TILE * TILE, REFERENCES = 256 };

static GLuint stored[SIDE][SIDE];

static void open_context(void) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    eglBindAPI(EGL_OPENGL_API);
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, NULL);
    if (!context || !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) exit(3);
}

static void set_up(void) {
    GLfloat strips[REFERENCES][4][2];
    for (int tile = 0; tile < REFERENCES; tile++) {
        for (int corner = 0; corner < 4; corner++) {
            strips[tile][corner][0] = 2.0f * (GLfloat)(tile % TILE + (corner & 1)) / TILE - 1;
            strips[tile][corner][1] = 2.0f * (GLfloat)(tile / TILE + (corner >> 1)) / TILE - 1;
        }
    }
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) stored[y][x] = y % TILE * TILE + x % TILE;

    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(GL_ARRAY_BUFFER, name);
    glBufferData(GL_ARRAY_BUFFER, sizeof strips, strips, GL_STATIC_DRAW);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, NULL);

    glGenFramebuffers(1, &name);
    glBindFramebuffer(GL_FRAMEBUFFER, name);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH24_STENCIL8, SIDE, SIDE, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, NULL);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_TEXTURE_2D, name, 0);
    glViewport(0, 0, SIDE, SIDE);
    glEnable(GL_STENCIL_TEST);
}

static void try_state(GLenum func, GLuint value_mask, GLenum op, GLuint write_mask) {
    static GLubyte result[SIDE][SIDE];
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, stored);
    glStencilOp(GL_KEEP, GL_KEEP, op);
    glStencilMask(write_mask);
    for (int reference = 0; reference < REFERENCES; reference++) {
        glStencilFunc(func, reference, value_mask);
        glDrawArrays(GL_TRIANGLE_STRIP, 4 * reference, 4);
    }
    glReadPixels(0, 0, SIDE, SIDE, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, result);
}

int main(int count, char **arguments) {
    const GLenum ops[8] = {GL_KEEP, GL_ZERO, GL_REPLACE, GL_INCR, GL_DECR, GL_INVERT, GL_INCR_WRAP, GL_DECR_WRAP};
    if (count != 3) {
        fputs("Usage: bare_sweep TESTS UPDATES\n", stderr);
        return 2;
    }
    open_context();
    set_up();
    for (int i = 0; i < atoi(arguments[1]); i++) try_state(GL_NEVER + i % 8, i / 8, GL_INVERT, 0xFF);
    for (int i = 0; i < atoi(arguments[2]); i++) try_state(GL_ALWAYS, 0xFF, ops[i % 8], i / 8);
    if (glGetError() == GL_NO_ERROR) return 0;
    fputs("a GL call failed\n", stderr);
    return 1;
}
