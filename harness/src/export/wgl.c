// The pieces that a reproducer for WGL has in place of those in runtime.c with the same names.

#define GL(function) ((__typeof__(&function))address_of(#function))

static void *address_of(const char *name) { /* GL 1.1 is in the library, and the rest only in the driver. */
    void *const found = (void *)wglGetProcAddress(name);
    return (ULONG_PTR)found + 1 > 4 ? found : (void *)GetProcAddress(GetModuleHandleA("opengl32"), name);
}

static void open_context(void) { /* WGL's extensions take a context, and the first context takes a window. */
    const PIXELFORMATDESCRIPTOR plain = {.nSize = sizeof plain, .nVersion = 1, .cColorBits = 24, .cDepthBits = 24,
        .cStencilBits = 8, .dwFlags = PFD_SUPPORT_OPENGL | PFD_DRAW_TO_WINDOW | PFD_DOUBLEBUFFER};
    const int api[] = {WGL_CONTEXT_MAJOR_VERSION_ARB, $MAJOR, WGL_CONTEXT_MINOR_VERSION_ARB, $MINOR,
        WGL_CONTEXT_PROFILE_MASK_ARB, $WGL_PROFILE, 0};
    if (wglGetCurrentContext()) wglDeleteContext(wglGetCurrentContext()); //if reopens
    HDC dc = GetDC(CreateWindowA("STATIC", "", WS_POPUP, 0, 0, 16, 16, NULL, NULL, NULL, NULL));
    SetPixelFormat(dc, ChoosePixelFormat(dc, &plain), &plain);
    HGLRC first = wglCreateContext(dc);
    REQUIRE(first && wglMakeCurrent(dc, first), "there is no WGL context");
    const int wanted[] = {WGL_SUPPORT_OPENGL_ARB, 1, WGL_DRAW_TO_PBUFFER_ARB, 1, WGL_PIXEL_TYPE_ARB, WGL_TYPE_RGBA_ARB, //if window
        WGL_RED_BITS_ARB, 8, WGL_DEPTH_BITS_ARB, 24, WGL_STENCIL_BITS_ARB, 8, 0}; //if window
    const int asked[] = {WGL_RED_BITS_ARB, WGL_ALPHA_BITS_ARB, WGL_SAMPLES_ARB}; //if window
    int formats[256], format = 0; //if window
    UINT found = 0; //if window
    REQUIRE(GL(wglChoosePixelFormatARB) && GL(wglCreatePbufferARB), "it needs WGL_ARB_pbuffer"); //if window
    GL(wglChoosePixelFormatARB)(dc, wanted, NULL, 256, formats, &found); //if window
    for (UINT i = 0; i < found && i < 256 && !format; i++) { //if window
        int has[3] = {0}; //if window
        GL(wglGetPixelFormatAttribivARB)(dc, formats[i], 0, 3, asked, has); //if window
        if (has[0] == 8 && (has[1] > 0) == $WINDOW_ALPHA && !has[2]) format = formats[i]; //if window
    } //if window
    REQUIRE(format, "no pixel format has the channels that the expected values are for" AGAIN); //if window
    HPBUFFERARB pbuffer = GL(wglCreatePbufferARB)(dc, format, $WIDTH, $HEIGHT, (int[]){0}); //if window
    REQUIRE(pbuffer, "it needs a pbuffer of $WIDTHx$HEIGHT"); //if window
    dc = GL(wglGetPbufferDCARB)(pbuffer); //if window
    HGLRC context = GL(wglCreateContextAttribsARB) ? GL(wglCreateContextAttribsARB)(dc, NULL, api) : wglCreateContext(dc);
    REQUIRE(context && wglMakeCurrent(dc, context), "it needs version $VERSION or later");
    wglDeleteContext(first);
}
