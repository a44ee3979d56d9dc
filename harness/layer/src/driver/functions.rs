//! The real driver's GL functions. Those that take no pointer are safe to call.

use std::ffi::{CString, c_char, c_void};
use std::sync::LazyLock;

use super::real;

/// The suffixes under which extensions offer a core function.
pub const SUFFIXES: [&str; 5] = ["", "EXT", "OES", "ARB", "NV"];

pub fn address(name: &str) -> *mut c_void {
    let names = SUFFIXES
        .iter()
        .filter_map(|suffix| CString::new([name, suffix].concat()).ok());
    let mut addresses = names.map(|name| real::real_address(&name));
    addresses
        .find(|address| !address.is_null())
        .unwrap_or(std::ptr::null_mut())
}

/// Defines each function with the qualifiers in brackets. One that the driver lacks does nothing.
macro_rules! functions {
    ($qualifiers:tt $($name:ident $args:tt $(-> $result:ty)?;)*) => {
        $(functions!(@one $qualifiers $name $args $(-> $result)?);)*
    };
    (@one [$($qualifier:tt)*] $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?) => {
        $($qualifier)* fn $name($($arg: $type),*) $(-> $result)? {
            type Function = unsafe extern "C" fn($($type),*) $(-> $result)?;
            static FUNCTION: LazyLock<Option<Function>> = LazyLock::new(|| {
                let address = address(stringify!($name));
                // SAFETY: the signature is GL's, and null becomes `None`.
                unsafe { std::mem::transmute::<*mut c_void, Option<Function>>(address) }
            });
            // SAFETY: GL validates plain values; a function with a pointer is itself unsafe.
            FUNCTION.map(|function| unsafe { function($($arg),*) }).unwrap_or_default()
        }
    };
}

functions! { [pub]
    glActiveStencilFaceEXT(face: u32);
    glBeginConditionalRender(query: u32, mode: u32);
    glBindFramebuffer(binding: u32, name: u32);
    glBindRenderbuffer(target: u32, name: u32);
    glBindTexture(target: u32, name: u32);
    glCheckFramebufferStatus(binding: u32) -> u32;
    glClearStencil(value: i32);
    glClipControl(origin: u32, depth: u32);
    glColorMask(red: u8, green: u8, blue: u8, alpha: u8);
    glCullFace(face: u32);
    glDepthFunc(func: u32);
    glDepthMask(mask: u8);
    glDisable(capability: u32);
    glEnable(capability: u32);
    glEndConditionalRender();
    glFramebufferRenderbuffer(binding: u32, point: u32, target: u32, name: u32);
    glFramebufferTexture(binding: u32, point: u32, name: u32, level: i32);
    glFramebufferTexture1D(binding: u32, point: u32, target: u32, name: u32, level: i32);
    glFramebufferTexture2D(binding: u32, point: u32, target: u32, name: u32, level: i32);
    glFramebufferTextureLayer(binding: u32, point: u32, name: u32, level: i32, layer: i32);
    glFrontFace(winding: u32);
    glGetError() -> u32;
    glPixelStorei(pname: u32, value: i32);
    glPixelTransferi(pname: u32, value: i32);
    glPolygonMode(face: u32, mode: u32);
    glSampleMaski(word: u32, mask: u32);
    glScissor(x: i32, y: i32, width: i32, height: i32);
    glStencilFuncSeparate(face: u32, func: u32, reference: i32, mask: u32);
    glStencilMaskSeparate(face: u32, mask: u32);
    glStencilOpSeparate(face: u32, sfail: u32, dpfail: u32, dppass: u32);
    glViewport(x: i32, y: i32, width: i32, height: i32);
    glAttachShader(program: u32, shader: u32);
    glBegin(mode: u32);
    glBeginQuery(target: u32, query: u32);
    glBindVertexArray(name: u32);
    glBlitFramebuffer(
        sx0: i32, sy0: i32, sx1: i32, sy1: i32, dx0: i32, dy0: i32, dx1: i32, dy1: i32, mask: u32,
        filter: u32
    );
    glTexStorage2D(target: u32, levels: i32, format: u32, width: i32, height: i32);
    glTexStorage2DMultisample(target: u32, n: i32, format: u32, width: i32, height: i32, fixed: u8);
    glTexStorage3D(target: u32, levels: i32, format: u32, width: i32, height: i32, depth: i32);
    glTextureStorage2D(name: u32, levels: i32, format: u32, width: i32, height: i32);
    glTextureView(
        name: u32, target: u32, original: u32, format: u32, level: u32, levels: u32, layer: u32,
        layers: u32
    );
    glCallList(list: u32);
    glClear(mask: u32);
    glClearBufferfi(buffer: u32, draw_buffer: i32, depth: f32, stencil: i32);
    glClearColor(red: f32, green: f32, blue: f32, alpha: f32);
    glClearDepthf(depth: f32);
    glCompileShader(shader: u32);
    glCopyImageSubData(
        s: u32, s_target: u32, s_level: i32, sx: i32, sy: i32, sz: i32, d: u32, d_target: u32,
        d_level: i32, dx: i32, dy: i32, dz: i32, width: i32, height: i32, depth: i32
    );
    glCopyPixels(x: i32, y: i32, width: i32, height: i32, buffer: u32);
    glCopyTexSubImage2D(
        target: u32, level: i32, dx: i32, dy: i32, x: i32, y: i32, width: i32, height: i32
    );
    glCreateProgram() -> u32;
    glCreateShader(stage: u32) -> u32;
    glDeleteProgram(program: u32);
    glDeleteShader(shader: u32);
    glEnd();
    glEndList();
    glEndQuery(target: u32);
    glFinish();
    glFlush();
    glGetString(name: u32) -> *const c_char;
    glGetStringi(name: u32, index: u32) -> *const c_char;
    glIsEnabled(capability: u32) -> u8;
    glIsRenderbuffer(name: u32) -> u8;
    glIsTexture(name: u32) -> u8;
    glLinkProgram(program: u32);
    glNewList(list: u32, mode: u32);
    glPopAttrib();
    glRenderbufferStorage(target: u32, format: u32, width: i32, height: i32);
    glRenderbufferStorageMultisample(target: u32, n: i32, format: u32, width: i32, height: i32);
    glPushAttrib(mask: u32);
    glStencilFunc(func: u32, reference: i32, mask: u32);
    glStencilMask(mask: u32);
    glStencilOp(sfail: u32, dpfail: u32, dppass: u32);
    glTexParameteri(target: u32, pname: u32, value: i32);
    glUniform1i(location: i32, value: i32);
    glUniform2f(location: i32, x: f32, y: f32);
    glUseProgram(program: u32);
}

functions! { [pub unsafe]
    glClearBufferfv(buffer: u32, draw_buffer: i32, value: *const f32);
    glClearBufferiv(buffer: u32, draw_buffer: i32, value: *const i32);
    glClearNamedFramebufferiv(name: u32, buffer: u32, draw_buffer: i32, value: *const i32);
    glGetMultisamplefv(pname: u32, index: u32, values: *mut f32);
    glSamplerParameterIuiv(sampler: u32, pname: u32, values: *const u32);
    glTexParameterIuiv(target: u32, pname: u32, values: *const u32);
    glClearTexImage(name: u32, level: i32, format: u32, type_: u32, texel: *const u8);
    glClearTexSubImage(
        name: u32, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
        format: u32, type_: u32, texel: *const u8
    );
    glDeleteFramebuffers(count: i32, names: *const u32);
    glDeleteRenderbuffers(count: i32, names: *const u32);
    glDeleteTextures(count: i32, names: *const u32);
    glDeleteVertexArrays(count: i32, names: *const u32);
    glBitmap(width: i32, height: i32, x: f32, y: f32, dx: f32, dy: f32, bits: *const u8);
    glEGLImageTargetTexture2DOES(target: u32, image: *mut c_void);
    glDrawBuffers(count: i32, buffers: *const u32);
    glDrawArrays(mode: u32, first: i32, count: i32);
    glDrawArraysIndirect(mode: u32, command: *const u8);
    glDrawArraysInstanced(mode: u32, first: i32, count: i32, instances: i32);
    glDrawElements(mode: u32, count: i32, type_: u32, indices: *const u8);
    glDrawElementsInstanced(mode: u32, count: i32, type_: u32, indices: *const u8, instances: i32);
    glDrawPixels(width: i32, height: i32, format: u32, type_: u32, data: *mut u8);
    glGenFramebuffers(count: i32, names: *mut u32);
    glGenRenderbuffers(count: i32, names: *mut u32);
    glCreateTextures(target: u32, count: i32, names: *mut u32);
    glGenTextures(count: i32, names: *mut u32);
    glGenVertexArrays(count: i32, names: *mut u32);
    glGetAttachedShaders(program: u32, capacity: i32, count: *mut i32, names: *mut u32);
    glGetBooleanv(pname: u32, values: *mut u8);
    glGetFloatv(pname: u32, values: *mut f32);
    glGetFramebufferAttachmentParameteriv(binding: u32, point: u32, pname: u32, value: *mut i32);
    glGetInteger64i_v(pname: u32, index: u32, values: *mut i64);
    glGetInteger64v(pname: u32, values: *mut i64);
    glGetInternalformativ(target: u32, format: u32, pname: u32, count: i32, values: *mut i32);
    glGetIntegerv(pname: u32, values: *mut i32);
    glGetQueryObjectuiv(query: u32, pname: u32, value: *mut u32);
    glGetRenderbufferParameteriv(target: u32, pname: u32, value: *mut i32);
    glGetShaderSource(shader: u32, capacity: i32, length: *mut i32, source: *mut u8);
    glGetShaderiv(shader: u32, pname: u32, value: *mut i32);
    glGetSamplerParameterIuiv(sampler: u32, pname: u32, values: *mut u32);
    glGetTexParameterIuiv(target: u32, pname: u32, values: *mut u32);
    glGetTexImage(target: u32, level: i32, format: u32, type_: u32, data: *mut u8);
    glGetTexLevelParameteriv(target: u32, level: i32, pname: u32, value: *mut i32);
    glGetUniformLocation(program: u32, name: *const c_char) -> i32;
    glInvalidateFramebuffer(binding: u32, count: i32, attachments: *const u32);
    glInvalidateSubFramebuffer(
        binding: u32, count: i32, attachments: *const u32, x: i32, y: i32, width: i32, height: i32
    );
    glReadPixels(x: i32, y: i32, width: i32, height: i32, format: u32, type_: u32, data: *mut u8);
    glShaderSource(shader: u32, count: i32, strings: *const *const u8, lengths: *const i32);
    glTexImage2D(
        target: u32, level: i32, internal_format: i32, width: i32, height: i32, border: i32,
        format: u32, type_: u32, data: *mut u8
    );
    glTexImage3D(
        target: u32, level: i32, internal_format: i32, width: i32, height: i32, depth: i32,
        border: i32, format: u32, type_: u32, data: *mut u8
    );
    glTexSubImage2D(
        target: u32, level: i32, x: i32, y: i32, width: i32, height: i32, format: u32, type_: u32,
        data: *mut u8
    );
    glTexSubImage3D(
        target: u32, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
        format: u32, type_: u32, data: *mut u8
    );
}
