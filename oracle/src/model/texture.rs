//! Commands that reach an image without a framebuffer, so that no scissor, mask or test applies:
//! uploads (§8.5, §8.6), queries (§8.11.4), clears (§8.21) and copies (§18.3.2).

use super::attachment::{TEXTURE_TARGETS, targets};
use super::image::{Buffer, BufferId, Slice, aspects_of};
use super::objects::{Object, Texture};
use super::pixels::{aspects_in, mismatches, pack};
use super::{Command, Machine, both, errors, invalid};
use crate::case::Rect;
use crate::case::contents::Pixels;
use crate::gl;
use crate::implementation::{Feature, Format, ImageKind, Storage};
use crate::observation::{Answer, Aspect, Certainty, Possible};

const FEEDBACK: &str =
    "a copy from an image into itself is a feedback loop, whose result is undefined";

/// The `format` and `type` of client memory.
type Layout = (u32, u32);

/// An object's name and target, a level, and an offset in it.
type Corner<'a> = (&'a str, u32, i32, [i32; 3]);

/// A texture, a level, and an offset and an extent in the order of GL's calls.
pub type Place = (Object, i32, [i32; 3], [i32; 3]);

/// A rectangle in consecutive layers of one level.
#[derive(Clone, Copy)]
struct Block {
    first: Slice,
    layers: u32,
    rect: Rect,
}

impl Block {
    fn layer(self, index: u32, aspect: Aspect) -> BufferId {
        (
            Slice {
                layer: self.first.layer + index,
                ..self.first
            },
            aspect,
        )
    }
}

impl Machine<'_> {
    /// What a call for one, two or three dimensions names in the texture that is bound to `target`.
    pub(super) fn place(
        &self,
        target: u32,
        level: i32,
        [x, y, z]: [i32; 3],
        extent: [i32; 3],
    ) -> Command<Place> {
        if Storage::of(target).is_multisample() {
            return invalid("a multisample texture has no pixel transfers");
        }
        let face = gl::cube_face(target).unwrap_or(0) as i32;
        Ok((self.bound(target)?, level, [x, y, z + face], extent))
    }

    /// §8.5.
    pub(super) fn tex_image(
        &mut self,
        target: u32,
        level: i32,
        internal: Format,
        extent: [i32; 3],
        layout: Layout,
        data: Option<&Pixels>,
    ) -> Command {
        let place = self.place(target, level, [0; 3], extent)?;
        if let Err(refusal) = self.check_transfer(internal, layout, data.is_some()) {
            let is_immutable = self
                .shared
                .texture(place.0)
                .is_some_and(|it| it.is_immutable);
            both(
                Err::<(), _>(refusal),
                errors([(is_immutable, gl::INVALID_OPERATION)]),
            )?;
        }
        self.reallocate(target, level, internal, 0, extent)?;
        match data {
            Some(data) if !extent.contains(&0) => self.tex_sub_image(place, layout, data),
            _ => Ok(()),
        }
    }

    /// §8.6. The compatibility profile's pixel transfer applies (§8.4.5 there).
    pub(super) fn tex_sub_image(
        &mut self,
        place: Place,
        layout @ (format, kind): Layout,
        data: &Pixels,
    ) -> Command {
        let block = self.block(place)?;
        self.check_transfer(self.images.kind(block.first).format, layout, true)?;
        let [width, height] = block.rect.size();
        for &aspect in aspects_in(format) {
            let values = self.unpack(data, aspect, kind, [width, height * block.layers as i32]);
            self.store(block, aspect, &values)?;
        }
        Ok(())
    }

    /// Writes a transfer's pixels, in which the layers stand one above the other.
    fn store(&mut self, block: Block, aspect: Aspect, values: &[Possible]) -> Command {
        let ([width, height], transfer) = (block.rect.size(), self.transfer_of(aspect));
        self.write_block(block, aspect, "8.6", |layer, x, y, _| {
            transfer(values[((layer as i32 * height + y) * width + x) as usize])
        })
    }

    /// §8.21. `part` is an offset and an extent.
    pub(super) fn clear_texture(
        &mut self,
        name: &str,
        level: i32,
        part: Option<([i32; 3], [i32; 3])>,
        layout @ (format, kind): Layout,
        data: &Pixels,
    ) -> Command {
        let texture = self.object_named(name, &TEXTURE_TARGETS)?;
        let block = self.part_or_level(texture, level, part)?;
        let internal = self.images.kind(block.first).format;
        both(
            errors([(format != internal.transfer().0, gl::INVALID_OPERATION)]),
            self.check_transfer(internal, layout, false),
        )?;
        for &aspect in aspects_in(format) {
            let value = self.unpack(data, aspect, kind, [1, 1])[0];
            // It is not said whether pixel transfer is part of the value's conversion.
            let value = value.or(self.transfer_of(aspect)(value));
            self.write_block(block, aspect, "8.21", |_, _, _, _| value)?;
        }
        Ok(())
    }

    /// §8.14.4. ES refuses depth and stencil. Desktop GL does not say how it would reduce an index,
    /// and its drivers may refuse too.
    pub(super) fn generate_mipmap(&mut self, target: u32) -> Command {
        let object = self.bound(target)?;
        let first = self.slice(object, 0, 0)?;
        let base = self
            .shared
            .texture(object)
            .map(|it| it.parameters.get(gl::TEXTURE_BASE_LEVEL));
        if !Storage::of(target).has_levels()
            || base != Some(0)
            || self.images.any_buffer(first).is_none()
        {
            return invalid(
                "the oracle models glGenerateMipmap only from an image at level 0 of a target with levels",
            );
        }
        errors([(self.implementation.api.is_es(), gl::INVALID_OPERATION)])?;
        self.result.error = Answer::one_of([gl::NO_ERROR, gl::INVALID_OPERATION].map(i64::from));
        for id in self
            .images
            .buffers_of(|it| it.store == first.store && it.level > first.level)
        {
            self.write(id, Rect::EVERYWHERE, |_, _, _, _| Possible::ANY)?;
        }
        Ok(())
    }

    fn area_of(&self, slice: Slice) -> Command<Rect> {
        let buffer = self.images.any_buffer(slice);
        buffer.map_or_else(|| invalid("the image is empty"), |buffer| Ok(buffer.area()))
    }

    fn block(&self, (object, level, offset, extent): Place) -> Command<Block> {
        let storage = self.shared.storage(object);
        let [[x, y, z], [width, height, layers]] =
            [offset, extent].map(|it| storage.in_call_order(it));
        let block = Block {
            first: self.slice(object, level, z as u32)?,
            layers: layers as u32,
            rect: Rect {
                x,
                y,
                width,
                height,
            },
        };
        self.slice(object, level, (z + layers - 1).max(z) as u32)?;
        if block.rect.area() == 0 || layers == 0 || !self.area_of(block.first)?.encloses(block.rect)
        {
            return invalid("the region is empty, or reaches outside the image");
        }
        Ok(block)
    }

    fn part_or_level(
        &self,
        texture: Object,
        level: i32,
        part: Option<([i32; 3], [i32; 3])>,
    ) -> Command<Block> {
        let Some((offset, extent)) = part else {
            let first = self.slice(texture, level, 0)?;
            return Ok(Block {
                first,
                layers: self.shared.layers(texture),
                rect: self.area_of(first)?,
            });
        };
        self.block((texture, level, offset, extent))
    }

    /// ES takes one format and type for each internal format; desktop GL converts (§8.5).
    fn check_transfer(
        &self,
        internal: Format,
        layout @ (format, kind): Layout,
        has_data: bool,
    ) -> Command {
        let own = internal.transfer();
        let is_unfit = (format == gl::STENCIL_INDEX) != (own.0 == gl::STENCIL_INDEX);
        let is_unknown = is_unfit && !self.implementation.has(Feature::StencilTexture);
        let is_es = self.implementation.api.is_es();
        if is_unfit {
            self.require(Feature::Native)?;
        }
        both(
            errors([
                (is_unfit, gl::INVALID_OPERATION),
                (is_unknown, gl::INVALID_ENUM),
            ]),
            errors(mismatches(format, kind, is_es)),
        )?;
        if format != own.0 && has_data {
            return invalid(format!(
                "the oracle does not model {} data for a {} texture",
                gl::name(format),
                internal.name()
            ));
        }
        if layout == own {
            Ok(())
        } else {
            self.require(Feature::Desktop)
        }
    }

    /// Writes `value(layer, x, y, sample)`, counted from the block's corner.
    fn write_block(
        &mut self,
        block: Block,
        aspect: Aspect,
        section: &'static str,
        value: impl Fn(u32, i32, i32, u32) -> Possible,
    ) -> Command {
        for layer in 0..block.layers {
            let id = block.layer(layer, aspect);
            let max = if aspect == Aspect::Stencil {
                self.images.buffers[&id].bits.max_value()
            } else {
                0xFFFF
            };
            self.write(id, block.rect, |x, y, sample, _| {
                value(layer, x - block.rect.x, y - block.rect.y, sample).map(|value| value & max)
            })?;
            self.tracer.note_in(id, block.rect, section, || {
                "is written outside the fragment pipeline: no scissor, mask or test applies".into()
            });
        }
        Ok(())
    }

    pub(super) fn get_tex_image(&mut self, target: u32, level: i32, layout: Layout) -> Command {
        let corner = self.place(target, level, [0; 3], [1; 3])?;
        let whole = self.part_or_level(corner.0, level, None)?;
        let block = match gl::cube_face(target) {
            Some(_) => Block {
                rect: whole.rect,
                ..self.block(corner)?
            },
            None => whole,
        };
        self.download(block, layout)
    }

    /// `part` is an offset and an extent.
    pub(super) fn get_texture_image(
        &mut self,
        name: &str,
        level: i32,
        part: Option<([i32; 3], [i32; 3])>,
        layout: Layout,
    ) -> Command {
        let texture = self.object_named(name, &targets(|it| !it.is_multisample()))?;
        self.download(self.part_or_level(texture, level, part)?, layout)
    }

    /// §8.11.4. The layers stand one above the other, and no pixel transfer applies.
    fn download(&mut self, block: Block, (format, kind): Layout) -> Command {
        if format == gl::STENCIL_INDEX {
            self.require(Feature::StencilTexture)?;
        }
        let has = |&aspect| self.images.buffers.contains_key(&(block.first, aspect));
        both(
            errors([(!aspects_in(format).iter().all(has), gl::INVALID_OPERATION)]),
            errors(mismatches(format, kind, false)),
        )?;
        let ([width, height], aspect) = (block.rect.size(), aspects_in(format)[0]);
        let store = self.client_states[self.step].pack;
        store.check_width(width).or_else(invalid)?;
        let layers =
            (0..block.layers).map(|layer| &self.images.buffers[&block.layer(layer, aspect)]);
        let values = layers
            .flat_map(|buffer| block.rect.pixels().map(|(x, y)| buffer.get(x, y, 0)))
            .map(|value| value.map(|index| pack(index.into(), kind)))
            .collect();
        self.return_pixels(
            (block.first, aspect),
            [width, height * block.layers as i32],
            values,
        );
        Ok(())
    }

    /// What a copy from the framebuffer takes for a texture of this format.
    fn copied_format(internal: Format) -> Command<u32> {
        match internal.has_stencil() {
            true => Ok(internal.transfer().0),
            false => invalid(
                "the oracle models copies from the framebuffer only into textures with stencil",
            ),
        }
    }

    /// §8.6.
    pub(super) fn copy_tex_image(
        &mut self,
        target: u32,
        level: i32,
        internal: Format,
        rect: Rect,
    ) -> Command {
        if self.readable(Machine::copied_format(internal)?).is_err() {
            return invalid(
                "the oracle models glCopyTexImage2D only from a complete, single-sampled framebuffer with the texture's buffers",
            );
        }
        let place = self.place(target, level, [0; 3], [rect.width, rect.height, 1])?;
        let store = self.shared.store(place.0);
        if (self.framebuffer(self.context.read).attachments())
            .any(|(it, _)| it.slice.store == store)
        {
            return invalid(FEEDBACK);
        }
        self.reallocate(target, level, internal, 0, place.3)?;
        self.copy_tex_sub_image(place, [rect.x, rect.y])
    }

    /// §8.6. ES copies only colour (table 8.13 there).
    pub(super) fn copy_tex_sub_image(
        &mut self,
        place @ (.., [width, height, _]): Place,
        [x, y]: [i32; 2],
    ) -> Command {
        let to = self.block(place)?;
        let format = Machine::copied_format(self.images.kind(to.first).format)?;
        let is_es = self.implementation.api.is_es();
        let (source, ()) = both(
            self.readable(format),
            errors([(is_es, gl::INVALID_OPERATION)]),
        )?;
        for &aspect in aspects_in(format) {
            if (0..to.layers).any(|layer| source.buffer(aspect) == Some(to.layer(layer, aspect))) {
                return invalid(FEEDBACK);
            }
            let values = self.read_rect(&source, aspect, Rect::new(x, y, width, height));
            self.store(to, aspect, &values)?;
        }
        Ok(())
    }

    /// §18.3.2.
    pub(super) fn copy_image(&mut self, from: Corner, to: Corner, extent: [i32; 3]) -> Command {
        let block = |(name, target, level, offset): Corner| {
            let object = self.object_named(name, &[target])?;
            let is_incomplete = |texture: &Texture| {
                let levels = self.complete_levels(object, &texture.parameters);
                !levels.is_some_and(|levels| levels.contains(&(level as u32)))
            };
            // Drivers took a layer for a row here before §18.3.2 called it a slice.
            if target == gl::TEXTURE_1D_ARRAY && (offset[1..] != [0; 2] || extent[1..] != [1; 2]) {
                return invalid(
                    "the oracle models glCopyImageSubData only for the first layer of a 1D array",
                );
            }
            let block = self.block((object, level, offset, extent))?;
            match self.shared.texture(object).is_some_and(is_incomplete) {
                true => invalid(
                    "the oracle models glCopyImageSubData only for a level that a lookup could reach",
                ),
                false => Ok(block),
            }
        };
        let (from, to) = (block(from)?, block(to)?);
        let [source, destination] = [from, to].map(|block| self.images.kind(block.first));
        if (source.format, source.samples) != (destination.format, destination.samples)
            || !source.format.is_sized()
        {
            return invalid(
                "the oracle models glCopyImageSubData only between images of one sized format and sample count",
            );
        }
        let [source_samples, samples] =
            [source, destination].map(|kind| self.implementation.allocation(kind).samples);
        errors([(source_samples != samples, gl::INVALID_OPERATION)])?;
        let shares_a_layer = (0..from.layers).any(|a| {
            (0..to.layers).any(|b| from.layer(a, Aspect::Stencil) == to.layer(b, Aspect::Stencil))
        });
        let overlaps = shares_a_layer && from.rect.intersection(to.rect).area() > 0;
        // Earlier versions judge its completeness by filters that cannot be set (§8.17).
        let is_multisample_texture = |kind: &ImageKind| kind.storage.is_multisample();
        let accepted = match [source, destination].iter().any(is_multisample_texture) {
            true if !self.implementation.at_least((4, 6), (3, 2)) => Certainty::Maybe,
            _ => Certainty::Yes,
        };
        self.may_be_refused(accepted);
        for aspect in aspects_of(source.format) {
            let [new, old] = [from, to].map(|block| {
                let layer = |layer| self.images.buffers[&block.layer(layer, aspect)].clone();
                Vec::from_iter((0..block.layers).map(layer))
            });
            self.write_block(to, aspect, "18.3.2", |layer, x, y, sample| {
                let at = |layers: &[Buffer], rect: Rect| {
                    layers[layer as usize].get(rect.x + x, rect.y + y, sample)
                };
                match overlaps {
                    true => Possible::ANY,
                    false => accepted.choose(at(&new, from.rect), at(&old, to.rect)),
                }
            })?;
        }
        Ok(())
    }
}
