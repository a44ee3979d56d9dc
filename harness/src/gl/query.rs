//! The GL calls that have a result.

use std::num::NonZeroU32;

use glow::{HasContext, NativeQuery, PixelPackData};
use stencilcheck_oracle::internal::Rect;

use super::{Device, Name};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Query {
    Integer(u32),
    Integer64(u32),
    Float(u32),
    Boolean(u32),
    IsEnabled(u32),
    FramebufferStatus(u32),
    /// Target, attachment and parameter.
    Attachment(u32, u32, u32),
    /// Of an occlusion query; waits for it.
    Result(Name),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Read {
    Pixels {
        rect: Rect,
        format: u32,
        kind: u32,
    },
    TexImage {
        target: u32,
        level: i32,
        format: u32,
        kind: u32,
    },
}

impl Device {
    pub fn query(&self, query: Query, names: &[u32]) -> i64 {
        let gl = &self.gl;
        // SAFETY: a context is current, and every state name that a case or a plan can ask for
        // has one value or none.
        unsafe {
            match query {
                Query::Integer(pname) => gl.get_parameter_i32(pname).into(),
                Query::Integer64(pname) => gl.get_parameter_i64(pname),
                Query::Float(pname) => gl.get_parameter_f32(pname) as i64,
                Query::Boolean(pname) => gl.get_parameter_bool(pname).into(),
                Query::IsEnabled(cap) => gl.is_enabled(cap).into(),
                Query::FramebufferStatus(target) => gl.check_framebuffer_status(target).into(),
                Query::Attachment(target, point, pname) => gl
                    .get_framebuffer_attachment_parameter_i32(target, point, pname)
                    .into(),
                Query::Result(Name(index)) => NonZeroU32::new(names[index]).map_or(0, |name| {
                    gl.get_query_parameter_u32(NativeQuery(name), glow::QUERY_RESULT)
                        .into()
                }),
            }
        }
    }

    pub fn read(&self, read: Read, into: &mut [u8]) {
        let into = PixelPackData::Slice(Some(into));
        // SAFETY: a context is current, and the plan sized `into` for this read and its pixel store state.
        unsafe {
            match read {
                Read::Pixels { rect, format, kind } => {
                    self.gl
                        .read_pixels(rect.x, rect.y, rect.width, rect.height, format, kind, into)
                }
                Read::TexImage {
                    target,
                    level,
                    format,
                    kind,
                } => self.gl.get_tex_image(target, level, format, kind, into),
            }
        }
    }

    pub fn error(&self) -> u32 {
        // SAFETY: a context is current.
        unsafe { self.gl.get_error() }
    }
}
