//! Reading every image back, exactly.

use crate::gl;
use stencilcheck_oracle::internal::case::{PixelStore, Readback, Rect};
use stencilcheck_oracle::internal::implementation::{Feature, Storage};
use stencilcheck_oracle::internal::observation::{Aspect, DepthScale, Plane};

use super::shader::{Role, Shader};
use super::{Builder, Slice, digit_bits, sees_samples_apart};
use crate::data::{Call, Decode, Layout, Name, Op, Read, Slot};

const WHITE: u16 = 0xFFFF;

impl Builder<'_> {
    pub(super) fn read_planes(&mut self, planes: &[Plane], scale: &DepthScale) {
        self.forget_program();
        let mut planes: Vec<(usize, &Plane)> = planes
            .iter()
            .enumerate()
            .filter(|(_, plane)| !plane.is_undefined())
            .collect();
        // Colour first: probes draw over the window's.
        planes.sort_by_key(|(_, plane)| plane.id.aspect != Aspect::Color);
        let probes_depth = planes
            .iter()
            .any(|(_, plane)| plane.id.aspect == Aspect::Depth);
        for (index, Plane { id, kind, size, .. }) in planes {
            self.comment(format!("Read {id}."));
            self.reach(&id.framebuffer);
            let declared = self.declared[&id.framebuffer];
            let slice = Slice {
                image: declared.image,
                depth_image: declared.depth_image,
                kind: *kind,
                size: *size,
                level: id.level,
                layer: id.layer,
            };
            match id.aspect {
                Aspect::Stencil => self.read_stencil(&slice, id.sample, Slot::Plane(index)),
                Aspect::Depth => self.read_depth(&slice, scale, Slot::Plane(index)),
                Aspect::Color => {
                    let framebuffer = declared
                        .color
                        .map(|color| self.color_framebuffer(color, id.layer));
                    self.bind_framebuffer(framebuffer);
                    self.read_color(&slice, framebuffer, Decode::Nibbles, Slot::Plane(index));
                }
            }
        }
        if !probes_depth && !self.is_alone && self.has(Feature::Framebuffers) {
            self.end_front_facing();
        }
        self.require_no_error("reading the framebuffers back");
    }

    /// softpipe gives points the facing of the last polygon. Every case ends with a front-facing
    /// one, so that such a bug shows in the cases written for it, and not in whichever runs next.
    fn end_front_facing(&mut self) {
        self.comment("End with a front-facing draw, as a depth probe would.");
        let color = self.color_image("scratch_color", [1, 1], 0);
        self.framebuffer("scratch", Some(color));
        self.use_program(Some(Shader::default()));
        self.viewport(Rect::of_size([1, 1]));
        self.cover(&[(0.5, WHITE)]);
    }

    fn read(&mut self, size: [i32; 2], format: u32, kind: u32, decode: Decode, into: Slot) {
        let read = Read::Pixels {
            rect: Rect::of_size(size),
            format,
            kind,
        };
        self.push(Op::Read {
            read,
            layout: Layout::new(size, format, kind, PixelStore::default()),
            decode,
            into,
        });
    }

    /// Reads the colour buffer of `framebuffer`, which is and stays bound.
    fn read_color(&mut self, slice: &Slice, framebuffer: Option<Name>, decode: Decode, into: Slot) {
        let needs_resolve = slice.kind.samples > 0 && !slice.kind.is_implicit;
        if needs_resolve {
            let color = self.color_image("resolved_color", slice.size, 0);
            let resolved = self.framebuffer("resolved", Some(color));
            self.blit(
                framebuffer,
                Some(resolved),
                slice.size,
                gl::COLOR_BUFFER_BIT,
            );
        }
        self.read(slice.size, gl::RGBA, gl::UNSIGNED_BYTE, decode, into);
        if needs_resolve {
            self.bind_framebuffer(framebuffer);
        }
    }

    pub fn read_stencil(&mut self, slice: &Slice, sample: Option<u32>, into: Slot) {
        let framebuffer = self.open(slice);
        match self.routes.paths(slice.kind).readback {
            Readback::ReadPixels => {
                let kind = if self.implementation.stencil_bits(slice.kind).count() > 8 {
                    gl::UNSIGNED_SHORT
                } else {
                    gl::UNSIGNED_BYTE
                };
                self.read(
                    slice.size,
                    gl::STENCIL_INDEX,
                    kind,
                    Decode::Index(kind),
                    into,
                );
            }
            Readback::Texture => self.sample_stencil(slice, framebuffer, into),
            Readback::Probe => self.probe_stencil(slice, framebuffer, sample, into),
        }
    }

    fn sample_stencil(&mut self, slice: &Slice, framebuffer: Option<Name>, into: Slot) {
        let mut texture = *slice;
        if slice.kind.storage != Storage::Texture2d || slice.level > 0 {
            texture = self.texture_twin(slice);
            let copy = self.open(&texture);
            self.blit(framebuffer, copy, slice.size, gl::STENCIL_BUFFER_BIT);
        }
        let color = self.color_image("scratch_color", slice.size, 0);
        self.framebuffer("scratch", Some(color));
        self.call(Call::BindTexture(gl::TEXTURE_2D, texture.image));
        self.call(Call::TexParameteri(
            gl::TEXTURE_2D,
            gl::DEPTH_STENCIL_TEXTURE_MODE,
            gl::STENCIL_INDEX,
        ));
        self.use_program(Some(Shader::with_role(Role::StencilTexture)));
        self.viewport_over(slice);
        self.cover(&[(0.5, 0)]);
        self.read(slice.size, gl::RGBA, gl::UNSIGNED_BYTE, Decode::Red, into);
    }

    /// One stencil-tested draw for each value of each digit. Each bit goes to a colour channel.
    fn probe_stencil(
        &mut self,
        slice: &Slice,
        framebuffer: Option<Name>,
        sample: Option<u32>,
        into: Slot,
    ) {
        let masked_sample = sample.filter(|_| sees_samples_apart(self.implementation));
        // Of an average, the first sample's plane takes the bits that any sample has, and the
        // others those that all have.
        let threshold = match (sample, masked_sample) {
            (None, _) => 128,
            (Some(0), _) | (_, Some(_)) => 1,
            (Some(_), None) => 255,
        };
        self.use_program(Some(Shader::default()));
        self.viewport_over(slice);
        self.calls([Call::Enable(gl::STENCIL_TEST), Call::StencilMask(0)]);
        let bits = self.implementation.stencil_bits(slice.kind).count();
        let width = digit_bits(slice.kind);
        let has_alpha =
            slice.kind.storage != Storage::Window || self.implementation.window_has_alpha;
        let count = if has_alpha { 4 } else { 2 };
        for first in (0..bits).step_by(count.into()) {
            self.call(Call::Clear(gl::COLOR_BUFFER_BIT));
            self.calls(masked_sample.into_iter().flat_map(|sample| {
                [
                    Call::Enable(gl::SAMPLE_MASK),
                    Call::SampleMaski(0, 1 << (sample % 32)),
                ]
            }));
            for shift in (first..bits.min(first + count)).step_by(width.into()) {
                let mask = ((1 << width.min(bits - shift)) - 1) << shift;
                let channels = |index: u32| [0, 1, 2, 3].map(|bit| index >> (first + bit) & 1 == 1);
                let [red, green, blue, alpha] = channels(mask);
                self.call(Call::ColorMask(red, green, blue, alpha));
                for digit in (1..=mask >> shift).map(|digit| digit << shift) {
                    let color = channels(digit)
                        .into_iter()
                        .fold(0, |color, is_set| color << 4 | (15 * u16::from(is_set)));
                    self.call(Call::StencilFunc(gl::EQUAL, digit as i32, mask));
                    self.cover(&[(0.5, color)]);
                }
            }
            self.calls(
                masked_sample
                    .into_iter()
                    .flat_map(|_| [Call::Disable(gl::SAMPLE_MASK), Call::SampleMaski(0, !0)]),
            );
            self.call(Call::ColorMask(true, true, true, true));
            self.read_color(
                slice,
                framebuffer,
                Decode::Bits {
                    first,
                    count,
                    threshold,
                },
                into,
            );
        }
        self.calls([
            Call::Disable(gl::STENCIL_TEST),
            Call::StencilMask(!0),
            Call::StencilFunc(gl::ALWAYS, 0, !0),
        ]);
    }

    /// ES cannot read depth. So each border of the scale is drawn in turn, depth-tested, in a colour
    /// that counts it: what remains is the number of borders below the stored depth.
    fn read_depth(&mut self, slice: &Slice, scale: &DepthScale, into: Slot) {
        let borders: Vec<(f32, u16)> = scale
            .borders()
            .zip((1..).map(|count: u16| count << 4))
            .collect();
        let at_least = borders.iter().filter(|(depth, _)| *depth <= 0.0).count() as u16;
        let drawn: Vec<(f32, u16)> = borders
            .into_iter()
            .filter(|(depth, _)| 0.0 < *depth && *depth < 1.0)
            .collect();
        let framebuffer = self.open(slice);
        self.use_program(Some(Shader::default()));
        self.viewport_over(slice);
        self.calls([
            Call::Clear(gl::COLOR_BUFFER_BIT),
            Call::Enable(gl::DEPTH_TEST),
            Call::DepthMask(false),
        ]);
        self.cover(&drawn);
        self.calls([Call::Disable(gl::DEPTH_TEST), Call::DepthMask(true)]);
        self.read_color(slice, framebuffer, Decode::Count { at_least }, into);
    }
}
