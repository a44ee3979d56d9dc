/* The GL calls of `stencilcheck sweep --api gl`, with no oracle and no comparison.
 * Usage: bare_sweep STRIDE  (runs every STRIDEth group of 8 states, as --shard 1/STRIDE does) */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glcorearb.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 256, GROUPS = 2048 };

static const GLenum ops[8] = {GL_KEEP, GL_ZERO, GL_REPLACE, GL_INCR, GL_DECR, GL_INVERT, GL_INCR_WRAP, GL_DECR_WRAP};

static void open_context(void) {
    const EGLint core[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 2, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    eglBindAPI(EGL_OPENGL_API);
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, core);
    if (!context || !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) exit(3);
}

static void set_up(void) {
    const char *sources[2] = {
        "#version 150\nin vec3 position; void main() { gl_Position = vec4(position, 1.0); }",
        "#version 150\nout vec4 color; void main() { color = vec4(1.0); }"};
    GLuint program = glCreateProgram(), name;
    for (int i = 0; i < 2; i++) {
        GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[i], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);

    /* By depth result, facing and tile. */
    static GLfloat vertices[2][2][256][6][3];
    const int corners[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    for (int i = 0; i < 2 * 2 * 256 * 6; i++) {
        const int fails = i / 3072, back = i / 1536 % 2, tile = i / 6 % 256, corner = i % 6;
        GLfloat *vertex = vertices[fails][back][tile][corner];
        vertex[0] = (GLfloat)(tile % 16 + corners[corner][back]) / 8 - 1;
        vertex[1] = (GLfloat)(tile / 16 + corners[corner][!back]) / 8 - 1;
        vertex[2] = fails ? 0.5f : -0.5f;
    }
    glGenVertexArrays(1, &name);
    glBindVertexArray(name);
    glGenBuffers(1, &name);
    glBindBuffer(GL_ARRAY_BUFFER, name);
    glBufferData(GL_ARRAY_BUFFER, sizeof vertices, vertices, GL_STATIC_DRAW);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);

    glGenFramebuffers(1, &name);
    glBindFramebuffer(GL_FRAMEBUFFER, name);
    glGenRenderbuffers(1, &name);
    glBindRenderbuffer(GL_RENDERBUFFER, name);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, name);
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH24_STENCIL8, SIDE, SIDE, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, NULL);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_TEXTURE_2D, name, 0);
    glViewport(0, 0, SIDE, SIDE);
    glDisable(GL_DITHER);
    glEnable(GL_STENCIL_TEST);
    glEnable(GL_DEPTH_TEST);
    glDepthMask(GL_FALSE);
}

/* `subject` is the test, sfail, dpfail or dppass. Leaves the function and value mask in `test`. */
static void set_face(int back, int group, int subject, GLuint test[2]) {
    const GLenum face = back ? GL_BACK : GL_FRONT;
    const int index = (group / 256 + 3 * back) % 8;
    const GLuint mask = group % 256 ^ (back ? 0xA5 : 0);
    const GLenum op = ops[index], other = ops[(index + 5) % 8];
    test[0] = subject == 0 ? GL_NEVER + index : subject == 1 ? GL_NEVER : GL_ALWAYS;
    test[1] = subject == 0 ? mask : 0xFF;
    glStencilFuncSeparate(face, test[0], 0x5A, test[1]);
    if (subject == 0) glStencilOpSeparate(face, GL_KEEP, GL_ZERO, GL_INVERT);
    else if (subject == 1) glStencilOpSeparate(face, op, other, other);
    else glStencilOpSeparate(face, ops[(index + 2) % 8], op, other);
    glStencilMaskSeparate(face, subject == 0 ? 0xFF : mask);
}

int main(int count, char **arguments) {
    static GLuint stored[SIDE * SIDE];
    static GLubyte result[SIDE * SIDE];
    const int stride = count > 1 ? atoi(arguments[1]) : 1;
    for (int i = 0; i < SIDE * SIDE; i++) stored[i] = 0x80000000u | (i / SIDE % 16 * 16 + i % 16);
    open_context();
    set_up();
    for (int group = 0; group < GROUPS && stride > 0; group += stride) {
        for (int state = 0; state < 8; state++) {
            const int back = state % 2, subject = state / 2;
            GLuint tests[2][2];
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, stored);
            set_face(0, group, subject, tests[0]);
            set_face(1, group, subject, tests[1]);
            for (int reference = 0; reference < 256; reference++) {
                glStencilFuncSeparate(back ? GL_BACK : GL_FRONT, tests[back][0], reference, tests[back][1]);
                glDrawArrays(GL_TRIANGLES, (((subject == 2) * 2 + back) * 256 + reference) * 6, 6);
            }
            glReadPixels(0, 0, SIDE, SIDE, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, result);
        }
    }
    if (glGetError() == GL_NO_ERROR) return 0;
    fputs("a GL call failed\n", stderr);
    return 1;
}
