//! Finding out what a driver chose where the specification lets it.

use stencilcheck_oracle::internal::{Api, Framebuffer, ImageKind, MAIN, Storage, gl};

use super::{Builder, Op, Slice};
use crate::gl::Query;

impl Builder<'_> {
    /// Allocates an image of this kind. Answer 0 is its stencil bits, and answer 1 its samples.
    pub fn measure(&mut self, kind: ImageKind) {
        let ImageKind {
            storage,
            format,
            samples,
        } = kind;
        let spec = Framebuffer {
            storage,
            format,
            samples: samples as i32,
            ..Framebuffer::of_size([4, 4])
        };
        let image = self.create_images(MAIN, &spec).image;
        self.push(Op::RequireNoError("allocating an image"));
        self.open(&Slice {
            image,
            kind,
            size: spec.size,
            level: 0,
            layer: 0,
        });
        let point = if storage == Storage::Window {
            gl::STENCIL
        } else {
            gl::STENCIL_ATTACHMENT
        };
        if format.has_stencil() {
            let bits = match self.implementation.api {
                Api::Gl => Query::Attachment(
                    gl::FRAMEBUFFER,
                    point,
                    gl::FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE,
                ),
                _ => Query::Integer(gl::STENCIL_BITS),
            };
            self.push(Op::Answer(0, bits));
        }
        if samples > 0 {
            self.push(Op::Answer(1, Query::Integer(glow::SAMPLES)));
        }
    }
}
