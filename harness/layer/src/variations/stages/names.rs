//! Hands out object names. Outside the core profile, binding any name creates its object.

use super::memory::namespace;
use super::selected::DRIVER;
use crate::driver::list;
use crate::enums::gl::*;
use crate::variations::behaviour::Names;

/// # Safety
/// `out` has room for `count` names.
unsafe fn generate(kind: u32, count: i32, out: *mut u32, forward: impl FnOnce()) {
    // A view needs a name that the real driver made, and desktop GL cannot hide views.
    let is_ours = count > 0 && (kind != TEXTURE || crate::driver::is_es());
    let Some(style) = DRIVER.names.filter(|_| is_ours) else {
        return forward();
    };
    for index in 0..count as usize {
        let name = namespace(|names| {
            names.made += 1;
            let name = match style {
                Names::Large => 0xF000_0000 - names.made,
                Names::Reused => (1..u32::MAX)
                    .find(|&name| !names.used.contains(&(kind, name)))
                    .unwrap_or(0),
            };
            names.used.insert((kind, name));
            name
        });
        // SAFETY: the caller's promise.
        unsafe { *out.add(index) = name };
    }
}

/// # Safety
/// `names` holds `count` names.
unsafe fn delete(kind: u32, count: i32, names: *const u32, forward: impl FnOnce()) {
    // SAFETY: the caller's promise.
    for &name in unsafe { list(count, names) } {
        namespace(|names| names.used.remove(&(kind, name)));
    }
    forward();
}

/// Keeps the names that the real driver gives from being handed out again.
///
/// # Safety
/// `out` has room for `count` names.
unsafe fn create(kind: u32, count: i32, out: *mut u32, forward: impl FnOnce()) {
    forward();
    // SAFETY: the caller's promise.
    for &name in unsafe { list(count, out) } {
        namespace(|names| names.used.insert((kind, name)));
    }
}

/// Defines the stage from each kind of object and its two functions.
macro_rules! kinds {
    ($($kind:ident $generate:ident $delete:ident;)*) => {
        stage! { forward, next;
            $(
                // SAFETY: the application gives room for `count` names.
                $generate(count: i32, out: *mut u32) => unsafe { generate($kind, count, out, forward) };
                // SAFETY: the application passes `count` names.
                $delete(count: i32, names: *const u32) => unsafe { delete($kind, count, names, forward) };
            )*
            // SAFETY: the application gives room for `count` names.
            glCreateFramebuffers(count: i32, out: *mut u32) => unsafe { create(FRAMEBUFFER, count, out, forward) };
            // SAFETY: the application gives room for `count` names.
            glCreateRenderbuffers(count: i32, out: *mut u32) => unsafe { create(RENDERBUFFER, count, out, forward) };
        }
    };
}

kinds! {
    BUFFER glGenBuffers glDeleteBuffers;
    FRAMEBUFFER glGenFramebuffers glDeleteFramebuffers;
    RENDERBUFFER glGenRenderbuffers glDeleteRenderbuffers;
    TEXTURE glGenTextures glDeleteTextures;
}
