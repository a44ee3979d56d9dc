//! The GL calls that have a result.

use std::ffi::c_void;
use std::mem::transmute;

use glow::{HasContext, PixelPackData};
use stencilcheck_plan::{Name, Plan, Query, Read};

use super::GlExecutor;
use super::functions::Functions;

impl Functions {
    /// `None` if the driver wrote no answer. Fails if the function is missing.
    pub fn query(&self, query: Query, plan: &Plan, names: &[u32]) -> Result<Option<i64>, String> {
        type Bytes = [u8; 8];
        let integer = |[low @ .., _, _, _, _]: Bytes| i32::from_ne_bytes(low).into();
        let name = |object: Option<Name>| object.map_or(0, |Name(index)| names[index]);
        let float = |[low @ .., _, _, _, _]: Bytes| f32::from_ne_bytes(low) as i64;
        let (function, arguments, decode): (_, &[u32], &dyn Fn(Bytes) -> i64) = match query {
            Query::IsEnabled(cap) => {
                let gl = self.with(&["glIsEnabled"])?;
                // SAFETY: a context is current.
                return Ok(Some(unsafe { gl.is_enabled(cap) }.into()));
            }
            Query::FramebufferStatus(target) => return Ok(Some(self.status(target, plan)?.into())),
            Query::NamedStatus(framebuffer, target) => {
                type Check = unsafe extern "system" fn(u32, u32) -> u32;
                let address = self.address(plan.entry_point("glCheckNamedFramebufferStatus"))?;
                // SAFETY: a context is current, and this is the function's signature.
                let status = unsafe {
                    transmute::<*const c_void, Check>(address)(name(framebuffer), target)
                };
                return Ok(Some(status.into()));
            }
            Query::Other(getter) => {
                let object = getter.object.into_iter().flatten().map(name);
                let arguments = object.chain(getter.numbers.into_iter().flatten());
                let decode: &dyn Fn(Bytes) -> i64 = if getter.answers_float() {
                    &float
                } else {
                    &integer
                };
                (getter.function(), &Vec::from_iter(arguments), decode)
            }
            Query::Renderbuffer(target, pname) => {
                ("glGetRenderbufferParameteriv", &[target, pname], &integer)
            }
            Query::Texture(target, pname) => ("glGetTexParameteriv", &[target, pname], &integer),
            Query::Integer(pname) => ("glGetIntegerv", &[pname], &integer),
            Query::Integer64(pname) => ("glGetInteger64v", &[pname], &i64::from_ne_bytes),
            Query::Float(pname) => ("glGetFloatv", &[pname], &float),
            Query::Boolean(pname) => ("glGetBooleanv", &[pname], &|bytes| (bytes[0] != 0).into()),
            Query::Attachment(target, point, pname) => (
                "glGetFramebufferAttachmentParameteriv",
                &[target, point, pname],
                &integer,
            ),
            Query::Result(Name(index)) => (
                "glGetQueryObjectuiv",
                &[names[index], glow::QUERY_RESULT],
                &|bytes| integer(bytes) & 0xFFFF_FFFF,
            ),
        };
        let address = self.address(plan.entry_point(function))?;
        // An answer may equal one filling, but not both.
        let answer = [0xCD, 0x32].into_iter().find_map(|filling| {
            let mut memory = [u64::from_ne_bytes([filling; 8]); 16];
            let into = memory.as_mut_ptr();
            type One = unsafe extern "system" fn(u32, *mut u64);
            type Two = unsafe extern "system" fn(u32, u32, *mut u64);
            type Three = unsafe extern "system" fn(u32, u32, u32, *mut u64);
            type Four = unsafe extern "system" fn(u32, u32, u32, u32, *mut u64);
            // SAFETY: a context is current, each function takes its arguments and a pointer, and
            // no state has more than 16 values.
            unsafe {
                match *arguments {
                    [a] => transmute::<*const c_void, One>(address)(a, into),
                    [a, b] => transmute::<*const c_void, Two>(address)(a, b, into),
                    [a, b, c] => transmute::<*const c_void, Three>(address)(a, b, c, into),
                    [a, b, c, d] => transmute::<*const c_void, Four>(address)(a, b, c, d, into),
                    _ => unreachable!("a query has one to four arguments"),
                }
            }
            Some(memory[0].to_ne_bytes()).filter(|&bytes| bytes != [filling; 8])
        });
        Ok(answer.map(decode))
    }

    pub fn status(&self, target: u32, plan: &Plan) -> Result<u32, String> {
        type Check = unsafe extern "system" fn(u32) -> u32;
        let address = self.address(plan.entry_point("glCheckFramebufferStatus"))?;
        // SAFETY: a context is current, and this is the function's signature.
        Ok(unsafe { transmute::<*const c_void, Check>(address)(target) })
    }

    pub fn read(&self, read: Read, names: &[u32], bytes: &mut [u8]) -> Result<(), String> {
        type Whole = unsafe extern "system" fn(u32, i32, u32, u32, i32, *mut u8);
        type Part = unsafe extern "system" fn(
            u32,
            i32,
            i32,
            i32,
            i32,
            i32,
            i32,
            i32,
            u32,
            u32,
            i32,
            *mut u8,
        );
        let length = bytes.len() as i32;
        // SAFETY: a context is current, and the plan sized `bytes`, and any pixel buffer, for this
        // read and its pixel store state. The two types are their functions' signatures.
        unsafe {
            match read {
                Read::Pixels { rect, format, kind } => self.with(&["glReadPixels"])?.read_pixels(
                    rect.x,
                    rect.y,
                    rect.width,
                    rect.height,
                    format,
                    kind,
                    PixelPackData::Slice(Some(bytes)),
                ),
                Read::TexImage {
                    target,
                    level,
                    format,
                    kind,
                } => self.with(&["glGetTexImage"])?.get_tex_image(
                    target,
                    level,
                    format,
                    kind,
                    PixelPackData::Slice(Some(bytes)),
                ),
                Read::Texture {
                    texture,
                    level,
                    part: None,
                    format,
                    kind,
                } => {
                    let get = transmute::<*const c_void, Whole>(self.address("glGetTextureImage")?);
                    get(
                        names[texture.0],
                        level,
                        format,
                        kind,
                        length,
                        bytes.as_mut_ptr(),
                    );
                }
                Read::Texture {
                    texture,
                    level,
                    part: Some([[x, y, z], [width, height, depth]]),
                    format,
                    kind,
                } => {
                    let get =
                        transmute::<*const c_void, Part>(self.address("glGetTextureSubImage")?);
                    get(
                        names[texture.0],
                        level,
                        x,
                        y,
                        z,
                        width,
                        height,
                        depth,
                        format,
                        kind,
                        length,
                        bytes.as_mut_ptr(),
                    );
                }
                Read::Buffer => {
                    let gl = self.with(&["glMapBufferRange", "glUnmapBuffer"])?;
                    let mapped =
                        gl.map_buffer_range(glow::PIXEL_PACK_BUFFER, 0, length, glow::MAP_READ_BIT);
                    if !mapped.is_null() {
                        bytes.copy_from_slice(std::slice::from_raw_parts(mapped, bytes.len()));
                        gl.unmap_buffer(glow::PIXEL_PACK_BUFFER);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Limits. One that the driver does not tell reads as 0.
impl GlExecutor {
    /// The first two values of a state.
    pub fn integers(&self, pname: u32) -> [i32; 2] {
        let mut values = [0; 16];
        if let Ok(gl) = self.gl.with(&["glGetIntegerv"]) {
            // SAFETY: a context is current, and no state has more than 16 values.
            unsafe { gl.get_parameter_i32_slice(pname, &mut values) };
        }
        let _ = self.gl.first_error();
        [values[0], values[1]]
    }

    pub fn floats(&self, pname: u32) -> [f32; 2] {
        let mut values = [0.0; 16];
        if let Ok(gl) = self.gl.with(&["glGetFloatv"]) {
            // SAFETY: a context is current, and no state has more than 16 values.
            unsafe { gl.get_parameter_f32_slice(pname, &mut values) };
        }
        let _ = self.gl.first_error();
        [values[0], values[1]]
    }

    /// Of a `SAMPLES_PASSED` query.
    pub fn query_counter_bits(&self) -> i32 {
        type GetQueryiv = unsafe extern "system" fn(u32, u32, *mut i32);
        let mut bits = 0;
        if let Ok(address) = self.gl.address("glGetQueryiv") {
            // SAFETY: a context is current, and this is the function's signature.
            unsafe {
                transmute::<*const c_void, GetQueryiv>(address)(
                    glow::SAMPLES_PASSED,
                    glow::QUERY_COUNTER_BITS,
                    &mut bits,
                );
            }
        }
        let _ = self.gl.first_error();
        bits
    }
}
