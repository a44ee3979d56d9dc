//! The GL functions that a fault of one route replaces outright.

use std::ffi::c_void;

use crate::driver;
use crate::enums::gl::*;
use crate::faults::catalogue::routes::*;

pub(super) fn wrapper(fault: &str, name: &str) -> Option<*mut c_void> {
    Some(match (fault, name) {
        (BITMAP_UNTESTED, "glBitmap") => glBitmap as _,
        (INDIRECT_UNTESTED, "glDrawArraysIndirect") => glDrawArraysIndirect as _,
        (EXT_BLIT_DROPS_STENCIL, "glBlitFramebufferEXT") => glBlitFramebufferEXT as _,
        (CREATED_LACKS_STENCIL, "glTextureStorage2D") => glTextureStorage2D as _,
        (PACKED_DENIES_STENCIL, "glGetInternalformativ") => glGetInternalformativ as _,
        (UNSIZED_LACKS_STENCIL, "glRenderbufferStorage") => glRenderbufferStorage as _,
        _ => return None,
    })
}

fn untested(work: impl FnOnce()) {
    let was_enabled = driver::is_enabled(STENCIL_TEST);
    driver::glDisable(STENCIL_TEST);
    work();
    if was_enabled {
        driver::glEnable(STENCIL_TEST);
    }
}

unsafe extern "C" fn glBitmap(w: i32, h: i32, x: f32, y: f32, dx: f32, dy: f32, bits: *const u8) {
    // SAFETY: the caller's arguments, unchanged.
    untested(|| unsafe { driver::glBitmap(w, h, x, y, dx, dy, bits) });
}

unsafe extern "C" fn glDrawArraysIndirect(mode: u32, command: *const u8) {
    // SAFETY: the caller's arguments, unchanged.
    untested(|| unsafe { driver::glDrawArraysIndirect(mode, command) });
}

extern "C" fn glBlitFramebufferEXT(
    a: i32,
    b: i32,
    c: i32,
    d: i32,
    e: i32,
    f: i32,
    g: i32,
    h: i32,
    mask: u32,
    filter: u32,
) {
    driver::glBlitFramebuffer(a, b, c, d, e, f, g, h, mask & !STENCIL_BUFFER_BIT, filter);
}

extern "C" fn glTextureStorage2D(name: u32, levels: i32, format: u32, w: i32, h: i32) {
    let format = if format == DEPTH24_STENCIL8 {
        DEPTH_COMPONENT24
    } else {
        format
    };
    driver::glTextureStorage2D(name, levels, format, w, h);
}

unsafe extern "C" fn glGetInternalformativ(
    target: u32,
    format: u32,
    pname: u32,
    count: i32,
    values: *mut i32,
) {
    let is_denied = (format, pname) == (DEPTH24_STENCIL8, STENCIL_COMPONENTS);
    let format = if is_denied { DEPTH_COMPONENT24 } else { format };
    // SAFETY: the caller's memory, for as many values.
    unsafe { driver::glGetInternalformativ(target, format, pname, count, values) }
}

extern "C" fn glRenderbufferStorage(target: u32, format: u32, w: i32, h: i32) {
    let format = if format == DEPTH_STENCIL {
        DEPTH_COMPONENT24
    } else {
        format
    };
    driver::glRenderbufferStorage(target, format, w, h);
}
