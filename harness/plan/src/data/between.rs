//! What a plan asks of the window system, and of GL with handles that are no object names.

use serde::{Deserialize, Serialize};
use stencilcheck_oracle::internal::case::ContextFlag;

use super::Name;
use crate::gl;

/// Contexts that are made for one pass. All draw to one surface, and number 0 starts out current.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OwnContexts {
    pub flags: Vec<ContextFlag>,
    /// For each after the first, whether it shares that one's objects.
    pub further: Vec<bool>,
}

/// Contexts, fences and EGL images each have their own numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Between {
    /// Also makes it current, and links its programs.
    CreateContext {
        context: usize,
        shares: bool,
    },
    MakeCurrent(usize),
    DestroyContext(usize),
    SwapBuffers,
    FenceSync(usize),
    WaitSync(usize),
    /// `target` is GL's. The run ends as a skip if the driver refuses.
    CreateImage {
        image: usize,
        target: u32,
        source: Name,
        level: i32,
    },
    DestroyImage(usize),
    /// Gives it to the object that is bound to the target. Likewise a skip if refused.
    TakeImage(u32, usize),
}

/// EGL's target for an image of GL's `target`, and the extension that offers it.
pub fn egl_image_target(target: u32) -> (u32, &'static str) {
    match gl::cube_face(target) {
        Some(face) => (0x30B3 + face, "EGL_KHR_gl_texture_cubemap_image"),
        None if target == gl::RENDERBUFFER => (0x30B9, "EGL_KHR_gl_renderbuffer_image"),
        None => (0x30B1, "EGL_KHR_gl_texture_2D_image"),
    }
}

/// The function that gives an EGL image to the object at `target`.
pub fn image_taker(target: u32) -> &'static str {
    match target {
        gl::RENDERBUFFER => "glEGLImageTargetRenderbufferStorageOES",
        _ => "glEGLImageTargetTexture2DOES",
    }
}

/// The EGL attribute that asks for a flag, its name, and the extension that it needs, if EGL 1.5 lacks it.
pub fn egl_attribute(flag: ContextFlag, is_es: bool) -> (i32, &'static str, Option<&'static str>) {
    match flag {
        ContextFlag::NoError => (
            0x31B3,
            "EGL_CONTEXT_OPENGL_NO_ERROR_KHR",
            Some("EGL_KHR_create_context_no_error"),
        ),
        // Its bit 0 is the debug bit.
        ContextFlag::Debug => (
            0x30FC,
            "EGL_CONTEXT_FLAGS_KHR",
            Some("EGL_KHR_create_context"),
        ),
        ContextFlag::Robust if is_es => (
            0x30BF,
            "EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT",
            Some("EGL_EXT_create_context_robustness"),
        ),
        ContextFlag::Robust => (0x31B2, "EGL_CONTEXT_OPENGL_ROBUST_ACCESS", None),
    }
}
