//! Finding out what a driver chose where the specification lets it.

use crate::gl;
use stencilcheck_oracle::internal::case::{Case, Draw, Framebuffer, MAIN, Rect, Step};
use stencilcheck_oracle::internal::implementation::{Api, Format, ImageKind, Storage};

use super::{Builder, Slice};
use crate::data::{Op, Query};

/// A required format has at least its bits, and any format has some (§8.5, §9.2.5).
pub fn least_stencil_bits(format: Format) -> u8 {
    if matches!(format, Format::Depth24Stencil8 | Format::Depth32fStencil8) {
        8
    } else {
        format.stencil_bits().min(1)
    }
}

/// Draws one sample, or all, of the left of two pixels, with no stencil involved. A resolve that
/// samples can be read through shows it there, and not next door.
pub fn resolve_probe(samples: u32, sample: Option<u32>) -> Case {
    let framebuffer = Framebuffer {
        format: Format::None,
        samples: samples as i32,
        ..Framebuffer::of_size([2, 1])
    };
    let mut steps = vec![Step::Viewport {
        rect: Rect::new(-2, -2, 6, 5),
    }];
    if let Some(sample) = sample {
        steps.extend([
            Step::Enable {
                cap: gl::SAMPLE_MASK,
            },
            Step::SampleMaski {
                index: 0,
                mask: 1 << sample,
            },
        ]);
    }
    let draw = Draw {
        discard: Some(Rect::new(1, 0, 1, 1)),
        ..Draw::default()
    };
    steps.push(Step::Draw { draw });
    Case::new(framebuffer, steps)
}

impl Builder<'_> {
    /// Allocates an image of this kind. Answer 0 is its stencil bits, and answer 1 its samples.
    pub fn measure(&mut self, kind: ImageKind) {
        let ImageKind {
            storage,
            format,
            samples,
            ..
        } = kind;
        let spec = Framebuffer::of_kind(kind, 4);
        let declared = self.create_images(MAIN, &spec);
        self.require_no_error("allocating an image");
        self.open(&Slice {
            image: declared.image,
            depth_image: declared.depth_image,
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
            self.push(Op::Answer(1, Query::Integer(gl::SAMPLES)));
        }
    }
}

/// The name of the state that bounds a point's size.
pub fn point_size_range(api: Api) -> u32 {
    match api {
        Api::Gl => gl::POINT_SIZE_RANGE,
        Api::GlCompat | Api::Gles2 | Api::Gles3 | Api::Webgl1 | Api::Webgl2 => {
            gl::ALIASED_POINT_SIZE_RANGE
        }
    }
}
