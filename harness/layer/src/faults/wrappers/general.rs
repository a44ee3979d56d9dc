//! The GL functions that `eglGetProcAddress` hands out in place of the driver's.

use std::ffi::{c_char, c_void};

use super::active::{FAULTS, dispatch, with_context};
use super::pixels::{
    glClearTexImage, glClearTexSubImage, glDrawPixels, glGetTexImage, glReadPixels, glTexImage2D,
    glTexImage3D, glTexSubImage2D, glTexSubImage3D,
};
use crate::calls::*;
use crate::driver::{self, list};
use crate::enums::gl::*;
use crate::faults::catalogue::mishaps;
use crate::faults::hooks::Context;
use crate::faults::hooks::shader::{self, Traits};

/// Defines the regular wrappers, and the look-up of all of them.
macro_rules! wrappers {
    (
        calls { $($call:ident($($c:ident: $c_type:ty),*) => $value:expr;)* }
        draws { $($draw:ident($($d:ident: $d_type:ty),*) => $($part:expr),*;)* }
        events { $($event:ident($($e:ident: $e_type:ty),*) => $kind:expr;)* }
        tracked { $($tracked:ident($($t:ident: $t_type:ty),*) => $track:expr;)* }
        deletions { $($deletion:ident => $forget:expr;)* }
        getters { $($getter:ident($g_type:ty) => $which:expr;)* }
        others { $($other:ident)* }
    ) => {
        $(unsafe extern "C" fn $call($($c: $c_type),*) {
            dispatch($value);
        })*

        $(unsafe extern "C" fn $draw($($d: $d_type),*) {
            // SAFETY: the application's arguments, used up before this returns.
            dispatch(Call::Draw(unsafe { Draw::new($($part),*) }));
        })*

        $(pub(super) extern "C" fn $event($($e: $e_type),*) {
            dispatch(Call::Event($kind, &|| driver::$event($($e),*)));
        })*

        $(extern "C" fn $tracked($($t: $t_type),*) {
            if_accepted(|| driver::$tracked($($t),*), $track);
        })*

        $(unsafe extern "C" fn $deletion(count: i32, names: *const u32) {
            // SAFETY: the application passes `count` names.
            for &name in unsafe { list(count, names) } {
                if stringify!($deletion) == "glDeleteFramebuffers" && name == bound_framebuffer(DRAW_FRAMEBUFFER) {
                    dispatch(Call::Event(Event::DeleteBound, &|| {}));
                }
                let forget: fn(&mut Context, u32) = $forget;
                with_context(|gl| forget(gl, name));
            }
            // SAFETY: the caller's arguments, unchanged.
            unsafe { driver::$deletion(count, names) }
        })*

        $(unsafe extern "C" fn $getter(pname: u32, value: *mut $g_type) {
            // SAFETY: the caller's arguments, unchanged. Stencil state is one value.
            unsafe {
                driver::$getter(pname, value);
                if is_stencil_state(pname)
                    && let Some(wrong) = answer($which, pname, *value as i64)
                {
                    *value = wrong as $g_type;
                }
            }
        })*

        pub(super) fn wrapper(name: &str) -> Option<*mut c_void> {
            Some(match name {
                $(stringify!($call) => $call as _,)*
                $(stringify!($draw) => $draw as _,)*
                $(stringify!($event) => $event as _,)*
                $(stringify!($tracked) => $tracked as _,)*
                $(stringify!($deletion) => $deletion as _,)*
                $(stringify!($getter) => $getter as _,)*
                $(stringify!($other) => $other as _,)*
                _ => return None,
            })
        }
    };
}

wrappers! {
    calls {
        glStencilFunc(func: u32, reference: i32, mask: u32)
            => Call::Set(Setter::Func { face: None, func, reference, mask });
        glStencilFuncSeparate(face: u32, func: u32, reference: i32, mask: u32)
            => Call::Set(Setter::Func { face: Some(face), func, reference, mask });
        glStencilOp(sfail: u32, dpfail: u32, dppass: u32)
            => Call::Set(Setter::Op { face: None, ops: [sfail, dpfail, dppass] });
        glStencilOpSeparate(face: u32, sfail: u32, dpfail: u32, dppass: u32)
            => Call::Set(Setter::Op { face: Some(face), ops: [sfail, dpfail, dppass] });
        glStencilMask(mask: u32) => Call::Set(Setter::Mask { face: None, mask });
        glStencilMaskSeparate(face: u32, mask: u32)
            => Call::Set(Setter::Mask { face: Some(face), mask });
        glClearStencil(value: i32) => Call::Set(Setter::ClearValue(value));

        glBegin(mode: u32) => Call::Begin(mode);

        // The context fills in the stencil value.
        glClear(mask: u32) => Call::Clear(Clear {
            via: Via::Clear { other_bits: mask & !(DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT) },
            depth: mask & DEPTH_BUFFER_BIT != 0,
            stencil: (mask & STENCIL_BUFFER_BIT != 0).then_some(0),
        });
        glBlitFramebuffer(
            sx0: i32, sy0: i32, sx1: i32, sy1: i32, dx0: i32, dy0: i32, dx1: i32, dy1: i32,
            mask: u32, filter: u32
        ) => Call::Blit(Blit {
            source: [sx0, sy0, sx1, sy1], destination: [dx0, dy0, dx1, dy1], mask, filter
        });
        glCopyImageSubData(
            s: u32, s_target: u32, s_level: i32, sx: i32, sy: i32, sz: i32,
            d: u32, d_target: u32, d_level: i32, dx: i32, dy: i32, dz: i32,
            width: i32, height: i32, depth: i32
        ) => Call::CopyImage(CopyImage {
            source: Place { name: s, target: s_target, level: s_level, offset: [sx, sy, sz] },
            destination: Place { name: d, target: d_target, level: d_level, offset: [dx, dy, dz] },
            size: [width, height, depth],
        });
        glCopyTexSubImage2D(
            target: u32, level: i32, dx: i32, dy: i32, x: i32, y: i32, w: i32, h: i32
        ) => Call::CopyTexture(CopyTexture {
            target, level, offset: [dx, dy], source: Rect::new(x, y, w, h)
        });
        glCopyPixels(x: i32, y: i32, w: i32, h: i32, buffer: u32)
            => Call::CopyPixels(Rect::new(x, y, w, h), buffer);
    }
    draws {
        glDrawArrays(mode: u32, first: i32, count: i32) => mode, first, count, None, None;
        glDrawArraysInstanced(mode: u32, first: i32, count: i32, n: i32)
            => mode, first, count, Some(n), None;
        glDrawElements(mode: u32, count: i32, type_: u32, at: *const u8)
            => mode, 0, count, None, Some((type_, at));
        glDrawElementsInstanced(mode: u32, count: i32, type_: u32, at: *const u8, n: i32)
            => mode, 0, count, Some(n), Some((type_, at));
    }
    events {
        glFlush() => Event::Flush;
        glFinish() => Event::Flush;
        glBindFramebuffer(binding: u32, name: u32) => Event::Rebind(None);
        glFramebufferRenderbuffer(binding: u32, point: u32, target: u32, name: u32)
            => Event::Rebind(Some((binding, point)));
        glFramebufferTexture(binding: u32, point: u32, name: u32, level: i32)
            => Event::Rebind(Some((binding, point)));
        glFramebufferTexture2D(binding: u32, point: u32, target: u32, name: u32, level: i32)
            => Event::Rebind(Some((binding, point)));
        glFramebufferTextureLayer(binding: u32, point: u32, name: u32, level: i32, layer: i32)
            => Event::Rebind(Some((binding, point)));
        glNewList(list: u32, mode: u32) => Event::NewList;
        glEndList() => Event::EndList;
        glCallList(list: u32) => Event::CallList;
        glPushAttrib(mask: u32) => Event::PushAttrib(mask);
        glPopAttrib() => Event::PopAttrib;
    }
    tracked {
        glBindTexture(target: u32, name: u32) => |gl| { gl.texture_targets.insert(name, target); };
        glBeginQuery(target: u32, query: u32)
            => |gl| gl.scene.occlusion_query |= is_occlusion(target);
        glEndQuery(target: u32) => |gl| gl.scene.occlusion_query &= !is_occlusion(target);
        glBeginConditionalRender(query: u32, mode: u32)
            => |gl| gl.set.condition = Some((query, mode));
        glEndConditionalRender() => |gl| gl.set.condition = None;
        glLinkProgram(program: u32) => |gl| {
            let sources = driver::attached_shaders(program).into_iter().map(driver::source);
            gl.programs.insert(program, Traits::of(&sources.collect::<String>()));
        };
    }
    deletions {
        glDeleteFramebuffers => |gl, name| gl.forget_past(|target| target.name == name);
        glDeleteRenderbuffers => |gl, name| gl.forget_object(Object::Renderbuffer(name));
        glDeleteTextures => |gl, name| gl.forget_object(Object::Texture(name));
    }
    getters {
        glGetBooleanv(u8) => Getter::Boolean;
        glGetIntegerv(i32) => Getter::Integer;
        glGetInteger64v(i64) => Getter::Integer64;
        glGetFloatv(f32) => Getter::Float;
    }
    others {
        glClearBufferfi glClearBufferfv glClearBufferiv glClearTexImage glClearTexSubImage
        glCompileShader glDrawPixels glEnd glGetError glGetString glGetTexImage
        glInvalidateFramebuffer glInvalidateSubFramebuffer glIsEnabled glReadPixels
        glTexImage2D glTexImage3D glTexSubImage2D glTexSubImage3D glClearNamedFramebufferiv
        glTexParameterIuiv glTextureView glDrawBuffers glGetFramebufferAttachmentParameteriv
        glEGLImageTargetTexture2DOES glCreateTextures glTexParameteri glGetMultisamplefv
    }
}

fn if_accepted(make: impl FnOnce(), track: impl FnOnce(&mut Context)) {
    with_context(|gl| {
        if !gl.is_immediate() {
            return make();
        }
        gl.keep_error();
        make();
        if gl.keep_error() {
            track(gl);
        }
    });
}

fn is_occlusion(target: u32) -> bool {
    matches!(
        target,
        SAMPLES_PASSED | ANY_SAMPLES_PASSED | ANY_SAMPLES_PASSED_CONSERVATIVE
    )
}

fn answer(getter: Getter, pname: u32, right: i64) -> Option<i64> {
    with_context(|gl| gl.answer(getter, pname, right))
}

fn clear_buffer(draw_buffer: i32, depth: Option<f32>, stencil: Option<i32>) {
    let via = Via::Buffer {
        draw_buffer,
        depth: depth.unwrap_or(1.0),
    };
    dispatch(Call::Clear(Clear {
        via,
        depth: depth.is_some(),
        stencil,
    }));
}

extern "C" fn glClearBufferfi(buffer: u32, draw_buffer: i32, depth: f32, stencil: i32) {
    match buffer {
        DEPTH_STENCIL => clear_buffer(draw_buffer, Some(depth), Some(stencil)),
        _ => driver::glClearBufferfi(buffer, draw_buffer, depth, stencil),
    }
}

unsafe extern "C" fn glClearBufferfv(buffer: u32, draw_buffer: i32, value: *const f32) {
    // SAFETY: the application passes as many values as the buffer takes.
    unsafe {
        match buffer {
            DEPTH => clear_buffer(draw_buffer, Some(*value), None),
            _ => driver::glClearBufferfv(buffer, draw_buffer, value),
        }
    }
}

unsafe extern "C" fn glClearBufferiv(buffer: u32, draw_buffer: i32, value: *const i32) {
    // SAFETY: the application passes as many values as the buffer takes.
    unsafe {
        match buffer {
            STENCIL => clear_buffer(draw_buffer, None, Some(*value)),
            _ => driver::glClearBufferiv(buffer, draw_buffer, value),
        }
    }
}

unsafe extern "C" fn glClearNamedFramebufferiv(
    name: u32,
    buffer: u32,
    draw_buffer: i32,
    value: *const i32,
) {
    // SAFETY: the caller's arguments, unchanged.
    let make = || unsafe { driver::glClearNamedFramebufferiv(name, buffer, draw_buffer, value) };
    dispatch(Call::Event(Event::NamedClear, &make));
}

unsafe extern "C" fn glEGLImageTargetTexture2DOES(target: u32, image: *mut c_void) {
    // SAFETY: the caller's arguments, unchanged.
    let make = || unsafe { driver::glEGLImageTargetTexture2DOES(target, image) };
    dispatch(Call::Event(Event::TakeImage, &make));
}

unsafe extern "C" fn glDrawBuffers(count: i32, buffers: *const u32) {
    // SAFETY: the caller's arguments, unchanged.
    let make = || unsafe { driver::glDrawBuffers(count, buffers) };
    dispatch(Call::Event(Event::DrawBuffers, &make));
}

unsafe extern "C" fn glGetFramebufferAttachmentParameteriv(
    binding: u32,
    point: u32,
    pname: u32,
    value: *mut i32,
) {
    // SAFETY: the caller's arguments, unchanged.
    let make =
        || unsafe { driver::glGetFramebufferAttachmentParameteriv(binding, point, pname, value) };
    dispatch(Call::Event(Event::AttachmentQuery(binding, point), &make));
}

unsafe extern "C" fn glTexParameterIuiv(target: u32, pname: u32, values: *const u32) {
    // SAFETY: the caller's arguments, unchanged. Every parameter has a first value.
    unsafe {
        let make = || driver::glTexParameterIuiv(target, pname, values);
        match pname {
            TEXTURE_BORDER_COLOR => {
                drop(dispatch(Call::Event(Event::Border(target, *values), &make)))
            }
            _ => make(),
        }
    }
}

extern "C" fn glTexParameteri(target: u32, pname: u32, value: i32) {
    let make = || driver::glTexParameteri(target, pname, value);
    match pname {
        TEXTURE_BASE_LEVEL | DEPTH_STENCIL_TEXTURE_MODE => {
            dispatch(Call::Event(
                Event::Parameter(target, pname, value as u32),
                &make,
            ));
        }
        _ => make(),
    }
}

unsafe extern "C" fn glGetMultisamplefv(pname: u32, index: u32, values: *mut f32) {
    // SAFETY: the caller's arguments, unchanged.
    let make = || unsafe { driver::glGetMultisamplefv(pname, index, values) };
    dispatch(Call::Event(Event::SamplePosition, &make));
}

extern "C" fn glTextureView(
    name: u32,
    target: u32,
    original: u32,
    format: u32,
    level: u32,
    levels: u32,
    layer: u32,
    layers: u32,
) {
    let view = Event::View([name, target, original, format, level, levels, layer, layers]);
    dispatch(Call::Event(view, &|| {
        driver::glTextureView(name, target, original, format, level, levels, layer, layers)
    }));
    with_context(|gl| gl.texture_targets.insert(name, target));
}

unsafe extern "C" fn glCreateTextures(target: u32, count: i32, names: *mut u32) {
    // SAFETY: the application gives room for `count` names.
    let made = unsafe {
        driver::glCreateTextures(target, count, names);
        list(count, names)
    };
    with_context(|gl| (gl.texture_targets).extend(made.iter().map(|&name| (name, target))));
}

unsafe extern "C" fn glInvalidateFramebuffer(binding: u32, count: i32, points: *const u32) {
    // SAFETY: the application passes `count` attachments.
    unsafe {
        match count {
            ..0 => driver::glInvalidateFramebuffer(binding, count, points),
            _ => invalidate(binding, list(count, points), None),
        }
    }
}

unsafe extern "C" fn glInvalidateSubFramebuffer(
    binding: u32,
    count: i32,
    points: *const u32,
    x: i32,
    y: i32,
    w: i32,
    h: i32,
) {
    // SAFETY: the application passes `count` attachments.
    unsafe {
        match count {
            ..0 => driver::glInvalidateSubFramebuffer(binding, count, points, x, y, w, h),
            _ => invalidate(binding, list(count, points), Some(Rect::new(x, y, w, h))),
        }
    }
}

fn invalidate(binding: u32, attachments: &[u32], region: Option<Rect>) {
    dispatch(Call::Invalidate(Invalidate {
        binding,
        attachments: attachments.to_vec(),
        region,
    }));
}

extern "C" fn glCompileShader(shader: u32) {
    for (depth, fault) in (1..).zip(FAULTS.iter()) {
        if let Some(edit) = fault.shader_edit
            && let Some(edited) = edit(&driver::source(shader))
        {
            let edited = edited.replace(shader::SWITCH, &shader::own_switch(depth));
            driver::set_source(shader, &edited);
        }
    }
    driver::glCompileShader(shader);
}

extern "C" fn glEnd() {
    driver::glEnd();
    with_context(Context::end);
}

extern "C" fn glGetError() -> u32 {
    with_context(Context::next_error)
}

extern "C" fn glGetString(name: u32) -> *const c_char {
    let hostile = FAULTS.iter().find_map(|fault| mishaps::string(fault, name));
    hostile.map_or_else(|| driver::glGetString(name), |text| text.as_ptr())
}

extern "C" fn glIsEnabled(capability: u32) -> u8 {
    let right = driver::glIsEnabled(capability);
    if capability != STENCIL_TEST {
        return right;
    }
    answer(Getter::IsEnabled, capability, right.into()).map_or(right, |wrong| wrong as u8)
}
