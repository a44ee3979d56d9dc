//! Putting starting contents into a framebuffer's images.

use std::collections::BTreeSet;

use crate::gl;
use stencilcheck_oracle::internal::case::{
    Contents, Framebuffer, Load, PixelStore, Rect, noise_seed,
};
use stencilcheck_oracle::internal::implementation::{Api, ImageKind, Storage};

use super::shader::{Role, Shader};
use super::{Builder, Slice, digit_bits};
use crate::data::{Call, Layout, Mark, Op, Uniform};

/// A `mediump` coordinate finds its texel in a texture of this side, with three bits to spare.
const MEDIUMP_SIDE: i32 = 128;

impl Builder<'_> {
    pub(super) fn load(&mut self, name: &str, spec: &Framebuffer) {
        let stencil = Some(&spec.stencil)
            .filter(|_| spec.format.has_stencil())
            .unwrap_or(&Contents::Undefined);
        let depth = Some(&spec.depth)
            .filter(|_| spec.format.has_depth())
            .unwrap_or(&Contents::Undefined);
        for (level, layer) in spec.slices() {
            self.push(Op::Mark(Mark::Slice(name.to_owned(), level, layer)));
            self.load_slice(
                &self.slice(name, spec, level, layer),
                stencil,
                depth,
                noise_seed(name, level, layer),
            );
        }
        if let Some(color) = self.declared[name].color {
            self.framebuffer("scratch", Some(color));
        }
        self.calls(spec.color.then_some(Call::Clear(gl::COLOR_BUFFER_BIT)));
    }

    pub fn load_slice(
        &mut self,
        slice: &Slice,
        stencil: &Contents<i32>,
        depth: &Contents<f32>,
        seed: u32,
    ) {
        fn split<T: stencilcheck_oracle::internal::case::Cell>(
            contents: &Contents<T>,
            size: [i32; 2],
            seed: u32,
        ) -> (Option<T>, Option<Vec<T>>) {
            match contents {
                Contents::Uniform(value) => (Some(*value), None),
                pattern => (None, pattern.values(size, seed)),
            }
        }
        let ((one_index, indices), (one_depth, depths)) = (
            split(stencil, slice.size, seed),
            split(depth, slice.size, seed),
        );
        let load = indices.as_ref().map(|_| self.routes.paths(slice.kind).load);
        if let (Some(Load::Upload), Some(indices)) = (load, &indices) {
            return self.upload(
                slice,
                indices,
                &depths.unwrap_or_else(|| vec![one_depth.unwrap_or(1.0); indices.len()]),
            );
        }
        if *stencil == Contents::Undefined
            && *depth == Contents::Undefined
            && slice.kind.storage != Storage::Window
        {
            return;
        }
        self.open(slice);
        self.clear(
            one_index.or((load == Some(Load::Draws)).then_some(0)),
            one_depth,
        );
        // Before any draws: zink loses scissored clears that are the last work on a framebuffer.
        if let Some(depths) = depths {
            self.clear_runs(
                slice,
                &depths,
                gl::DEPTH_BUFFER_BIT,
                Builder::clear_depth,
                1.0,
            );
        }
        match (load, indices) {
            (Some(Load::Draws), Some(indices)) => self.draw_digits(slice, &indices),
            (_, Some(indices)) => self.clear_runs(
                slice,
                &indices,
                gl::STENCIL_BUFFER_BIT,
                |_, index| Call::ClearStencil(index),
                0,
            ),
            _ => {}
        }
    }

    /// Initial values are never set, so that a case on a fresh context can still see them.
    fn clear(&mut self, stencil: Option<i32>, depth: Option<f32>) {
        let mask = stencil.map_or(0, |_| gl::STENCIL_BUFFER_BIT)
            | depth.map_or(0, |_| gl::DEPTH_BUFFER_BIT);
        let (stencil, depth) = (
            stencil.filter(|&index| index != 0),
            depth.filter(|&depth| depth != 1.0),
        );
        let set = [
            stencil.map(Call::ClearStencil),
            depth.map(|depth| self.clear_depth(depth)),
        ];
        let put_back = [
            stencil.map(|_| Call::ClearStencil(0)),
            depth.map(|_| self.clear_depth(1.0)),
        ];
        self.calls(
            set.into_iter()
                .chain([(mask != 0).then_some(Call::Clear(mask))])
                .chain(put_back)
                .flatten(),
        );
    }

    /// One scissored clear for each run of equal values.
    fn clear_runs<T: Copy + PartialEq>(
        &mut self,
        slice: &Slice,
        values: &[T],
        mask: u32,
        set: impl Fn(&Self, T) -> Call,
        initial: T,
    ) {
        self.call(Call::Enable(gl::SCISSOR_TEST));
        let rows: Vec<&[T]> = values.chunks(slice.size[0] as usize).collect();
        let mut y = 0;
        self.push(Op::Mark(Mark::ClearRuns));
        for equal_rows in rows.chunk_by(|a, b| a == b) {
            let (mut x, height) = (0, equal_rows.len() as i32);
            for run in equal_rows[0].chunk_by(|a, b| a == b) {
                self.calls([
                    Call::Scissor(x, y, run.len() as i32, height),
                    set(self, run[0]),
                    Call::Clear(mask),
                ]);
                x += run.len() as i32;
            }
            y += height;
        }
        self.push(Op::Mark(Mark::End));
        self.calls([Call::Disable(gl::SCISSOR_TEST), set(self, initial)]);
    }

    /// A renderbuffer gets its contents by a blit from a texture.
    fn upload(&mut self, slice: &Slice, indices: &[i32], depths: &[f32]) {
        let (format, kind) = slice.kind.format.transfer();
        let data = Some(
            Layout::new(slice.size, format, kind, PixelStore::default())
                .pack(kind, indices, depths),
        );
        let texture = if slice.kind.storage.is_texture() {
            *slice
        } else {
            self.texture_twin(slice)
        };
        let (target, upload) = (
            texture.kind.storage as u32,
            super::textures::upload(&texture, data),
        );
        self.calls([Call::BindTexture(target, texture.image), upload]);
        if !slice.kind.storage.is_texture() {
            let (from, to) = (self.open(&texture), self.open(slice));
            let depth_bit = if slice.kind.format.has_depth() {
                gl::DEPTH_BUFFER_BIT
            } else {
                0
            };
            self.blit(from, to, slice.size, gl::STENCIL_BUFFER_BIT | depth_bit);
        }
    }

    /// One draw for each value of each digit, whose shader discards the fragments that have another.
    fn draw_digits(&mut self, slice: &Slice, indices: &[i32]) {
        let [width, height] = slice.size;
        let side = match self.implementation.api {
            Api::Gles2 | Api::Webgl1 => MEDIUMP_SIDE,
            Api::Gl | Api::GlCompat | Api::Gles3 | Api::Webgl2 => width.max(height),
        };
        let shader = Shader::with_role(Role::Digit);
        self.use_program(Some(shader));
        self.calls([
            Call::Enable(gl::STENCIL_TEST),
            Call::StencilOp(gl::KEEP, gl::KEEP, gl::REPLACE),
        ]);
        let tiles = Rect::of_size(slice.size.map(|length| (length + side - 1) / side));
        self.push(Op::Mark(Mark::Digits {
            side,
            margin: (slice.kind.samples > 0).into(),
            bits: self.implementation.stencil_bits(slice.kind).count(),
            digit_bits: digit_bits(slice.kind),
        }));
        for (column, row) in tiles.pixels() {
            let tile = Rect::new(column * side, row * side, side, side)
                .intersection(Rect::of_size(slice.size));
            let viewport = self.viewport_around(tile, slice.kind);
            // With sides that are powers of two, a driver has one kind of texture to compile for.
            let padded = tile
                .size()
                .map(|length| (length as u32).next_power_of_two() as i32);
            let half =
                |rect: Rect, axis: usize| rect.size()[axis] as f32 / padded[axis] as f32 / 2.0;
            let [scale, centre] = [viewport, tile].map(|rect| [half(rect, 0), half(rect, 1)]);
            self.uniform(Uniform::Rect([scale[0], scale[1], centre[0], centre[1]]));
            let indices = Rect::of_size(padded).pixels().map(|(x, y)| {
                let [x, y] = [x % tile.width + tile.x, y % tile.height + tile.y];
                indices[(y * width + x) as usize]
            });
            self.draw_tile(slice.kind, padded, &indices.collect::<Vec<_>>());
        }
        self.push(Op::Mark(Mark::End));
        self.calls([
            Call::Disable(gl::STENCIL_TEST),
            Call::StencilFunc(gl::ALWAYS, 0, !0),
            Call::StencilOp(gl::KEEP, gl::KEEP, gl::KEEP),
            Call::StencilMask(!0),
        ]);
    }

    /// Each bit is a channel that is 0 or 1, so that the shader works at any precision.
    fn draw_tile(&mut self, kind: ImageKind, size: [i32; 2], indices: &[i32]) {
        let width = digit_bits(kind);
        for shift in (0..self.implementation.stencil_bits(kind).count()).step_by(width.into()) {
            let bits = [0, 1, 2, 3].map(|channel| 1 << (shift / 4 * 4 + channel));
            if shift % 4 == 0 {
                let texel = |&index: &i32| bits.map(|bit| 255 * u8::from(index & bit != 0));
                self.rgba_texture(
                    "indices",
                    size,
                    Some(indices.iter().flat_map(texel).collect()),
                );
            }
            let mask = ((1 << width) - 1) << shift;
            self.call(Call::StencilMask(mask as u32));
            let digits: BTreeSet<i32> = indices.iter().map(|index| index & mask).collect();
            for &digit in digits.range(1..) {
                let wanted = bits.map(|bit| match mask & bit {
                    0 => 0.5,
                    _ => f32::from(digit & bit != 0),
                });
                self.uniform(Uniform::Value(wanted));
                self.call(Call::StencilFunc(gl::ALWAYS, digit, !0));
                self.cover(&[(0.5, 0)]);
            }
        }
    }
}
