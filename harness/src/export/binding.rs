//! How a reproducer gets its context, and how it is built.

use stencilcheck_oracle::internal::implementation::{Api, Version};

use crate::system::shell::quoted;

#[derive(Clone, Copy, PartialEq)]
pub enum Binding {
    /// `device` is the first to try.
    Egl {
        device: usize,
    },
    Wgl,
}

const EGL_HEADERS: &str = "\
#define EGL_EGLEXT_PROTOTYPES
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>
";
const WGL_HEADERS: &str = "\
#define GL_GLEXT_PROTOTYPES
#define WGL_WGLEXT_PROTOTYPES
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#include <GL/gl.h>
#include <GL/glext.h>
#include <GL/wglext.h>
";

impl Binding {
    /// The command that builds and runs a reproducer.
    pub fn command(self, file: &str) -> String {
        let file = quoted(file);
        match self {
            Binding::Egl { .. } if cfg!(windows) => format!(r"gcc {file} -lEGL && .\a.exe"),
            Binding::Egl { .. } => format!("cc {file} -lEGL && ./a.out"),
            Binding::Wgl => format!(r"gcc {file} -lopengl32 -lgdi32 && .\a.exe"),
        }
    }

    pub(super) fn includes(self) -> String {
        let headers = match self {
            Binding::Egl { .. } => EGL_HEADERS,
            Binding::Wgl => WGL_HEADERS,
        };
        headers.to_owned() + "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n"
    }

    /// The C function that finds a GL function.
    pub(super) fn loader(self) -> &'static str {
        match self {
            Binding::Egl { .. } => "eglGetProcAddress",
            Binding::Wgl => "address_of",
        }
    }

    /// Opening a context between checkpoints destroys the current one, unless this comes first.
    pub(super) fn leave_alive(self) -> String {
        let release = match self {
            Binding::Egl { .. } => "eglMakeCurrent(eglGetCurrentDisplay(), NULL, NULL, NULL);",
            Binding::Wgl => "wglMakeCurrent(NULL, NULL);",
        };
        format!("{release} /* It stays alive. */")
    }

    pub(super) fn first_device(self) -> usize {
        match self {
            Binding::Egl { device } => device,
            Binding::Wgl => 0,
        }
    }
}

/// What `wgl.c` must know to make a context.
pub(super) fn wgl_settings(api: Api, (major, minor): Version) -> [(&'static str, String); 3] {
    let profile = match api {
        Api::Gl => "WGL_CONTEXT_CORE_PROFILE_BIT_ARB",
        _ if api.is_es() => "WGL_CONTEXT_ES2_PROFILE_BIT_EXT",
        _ => "WGL_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB",
    };
    [
        ("$MAJOR", major.max(1).to_string()),
        ("$MINOR", minor.to_string()),
        ("$WGL_PROFILE", profile.to_owned()),
    ]
}
