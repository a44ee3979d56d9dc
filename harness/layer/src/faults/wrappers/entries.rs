//! The GL functions that a fault of one route replaces outright.

use std::ffi::c_void;

use super::active::with_context;
use crate::calls::Framebuffer;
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
        (VOLUME_TAKES_STENCIL, "glTexStorage3D") => glTexStorage3D as _,
        (VOLUME_TAKES_STENCIL, "glTexImage3D") => glTexImage3D as _,
        (BUFFER_READ_GETS_DEPTH, "glReadPixels") => glReadPixels as _,
        (MIXED_UPLOAD_REFUSED, "glTexImage2D") => glTexImage2D as _,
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

extern "C" fn glTexStorage3D(target: u32, levels: i32, format: u32, w: i32, h: i32, d: i32) {
    if target != TEXTURE_3D
        || !matches!(
            format,
            STENCIL_INDEX8 | DEPTH24_STENCIL8 | DEPTH32F_STENCIL8
        )
    {
        driver::glTexStorage3D(target, levels, format, w, h, d);
    }
}

unsafe extern "C" fn glTexImage3D(
    target: u32,
    level: i32,
    internal_format: i32,
    w: i32,
    h: i32,
    d: i32,
    border: i32,
    format: u32,
    type_: u32,
    data: *mut u8,
) {
    if (target, format) != (TEXTURE_3D, STENCIL_INDEX) {
        // SAFETY: the caller's arguments, unchanged.
        unsafe {
            super::pixels::glTexImage3D(
                target,
                level,
                internal_format,
                w,
                h,
                d,
                border,
                format,
                type_,
                data,
            )
        }
    }
}

unsafe extern "C" fn glReadPixels(
    x: i32,
    y: i32,
    w: i32,
    h: i32,
    format: u32,
    type_: u32,
    data: *mut u8,
) {
    let is_hit = format == STENCIL_INDEX
        && !driver::is_es()
        && with_context(|gl| {
            gl.keep_error();
            let source = Framebuffer::read(READ_FRAMEBUFFER, &gl.texture_targets);
            driver::unsigned(PIXEL_PACK_BUFFER_BINDING) != 0 && source.is_packed()
        });
    let format = if is_hit { DEPTH_COMPONENT } else { format };
    // SAFETY: the caller's arguments; a pixel of either format has one value.
    unsafe { super::pixels::glReadPixels(x, y, w, h, format, type_, data) }
}

unsafe extern "C" fn glTexImage2D(
    target: u32,
    level: i32,
    internal_format: i32,
    w: i32,
    h: i32,
    border: i32,
    format: u32,
    type_: u32,
    data: *mut u8,
) {
    match (internal_format as u32, format) {
        (DEPTH_STENCIL | DEPTH24_STENCIL8 | DEPTH32F_STENCIL8, DEPTH_COMPONENT)
        | (DEPTH_COMPONENT16 | DEPTH_COMPONENT24 | DEPTH_COMPONENT32F, DEPTH_STENCIL) => {
            with_context(|gl| gl.reject(INVALID_OPERATION))
        }
        // SAFETY: the caller's arguments, unchanged.
        _ => unsafe {
            super::pixels::glTexImage2D(
                target,
                level,
                internal_format,
                w,
                h,
                border,
                format,
                type_,
                data,
            )
        },
    }
}
