//! Pixel rectangles: reading (§18.2), and the compatibility profile's drawing and copying
//! (compatibility profile §18.1.4, §18.3.1).

use super::image::{Buffer, BufferId};
use super::objects::FramebufferId;
use super::state::FRONT;
use super::target::Target;
use super::{Command, Machine, both, errors, invalid};
use crate::case::contents::Pixels;
use crate::case::step::is_packed;
use crate::case::{Rect, index_bits};
use crate::gl;
use crate::observation::{Aspect, Plane, Possible, copied};

/// The aspects that a pixel format or a copied buffer stands for.
pub fn aspects_in(format: u32) -> &'static [Aspect] {
    match format {
        gl::STENCIL_INDEX | gl::STENCIL => &[Aspect::Stencil],
        gl::DEPTH_COMPONENT | gl::DEPTH => &[Aspect::Depth],
        gl::COLOR => &[Aspect::Color],
        _ => &[Aspect::Stencil, Aspect::Depth],
    }
}

/// The errors of a format and a type that do not go together (§8.4.4).
pub fn mismatches(format: u32, kind: u32, is_es: bool) -> [(bool, u32); 2] {
    let differ = is_packed(kind) != (format == gl::DEPTH_STENCIL);
    [
        (differ, gl::INVALID_OPERATION),
        (differ && (is_es || !is_packed(kind)), gl::INVALID_ENUM),
    ]
}

impl Machine<'_> {
    /// One aspect of client data, bottom row first, as a buffer would store it.
    pub(super) fn unpack(
        &self,
        data: &Pixels,
        aspect: Aspect,
        kind: u32,
        size: [i32; 2],
    ) -> Vec<Possible> {
        let carried = ((1u32 << index_bits(kind)) - 1) as u16;
        let values: Vec<u16> = if aspect == Aspect::Stencil {
            let indices = data.stencil.values(size, 0).into_iter().flatten();
            indices.map(|index| index as u16 & carried).collect()
        } else {
            let depths = data.depth.values(size, 0).into_iter().flatten();
            depths.map(|depth| self.scale.rounded(depth)).collect()
        };
        values.into_iter().map(Possible::exactly).collect()
    }

    /// Index arithmetic and the stencil map (compatibility profile §8.4.5).
    pub(super) fn transfer_index(&self) -> impl Fn(u16) -> u32 + use<> {
        let (shift, offset) = (
            self.context.state.index_shift,
            self.context.state.index_offset as u32,
        );
        let state = &self.context.state;
        let map = state.maps_stencil.then(|| state.stencil_map.clone());
        move |index| {
            let index = (if shift < 0 {
                u32::from(index) >> -shift
            } else {
                u32::from(index) << shift
            }) + offset;
            (map.as_ref()).map_or(index, |map| map[index as usize % map.len()])
        }
    }

    /// Pixel transfer of a value on its way into an image.
    pub(super) fn transfer_of(&self, aspect: Aspect) -> impl Fn(Possible) -> Possible + use<> {
        let transfer = self.transfer_index();
        let depth = (self.context.state.transferred_depth()).map(|it| self.scale.rounded(it));
        move |value| match (aspect, depth) {
            (Aspect::Stencil, _) => value.map(|index| transfer(index) as u16),
            (Aspect::Depth, Some(depth)) => value.map(|_| depth),
            (Aspect::Depth, None) | (Aspect::Color, _) => value,
        }
    }

    /// A framebuffer with the buffers that `format` needs.
    fn with_buffers_for(&self, id: FramebufferId, format: u32) -> Command<Target> {
        // An incomplete framebuffer may also be taken to lack the buffers.
        let has_buffers =
            |target: Target| aspects_in(format).iter().all(|&aspect| target.has(aspect));
        let lacks_buffers = !self.complete(id).is_some_and(has_buffers);
        self.usable(id, [(lacks_buffers, gl::INVALID_OPERATION)])
    }

    /// The read framebuffer, for a command that reads `format` from it.
    pub(super) fn readable(&self, format: u32) -> Command<Target> {
        let source = self.with_buffers_for(self.context.read, format)?;
        errors([(source.samples > 0, gl::INVALID_OPERATION)])?;
        Ok(source)
    }

    /// A rectangle of the read framebuffer. Outside it, values are undefined (§18.2.3).
    pub(super) fn read_rect(&self, source: &Target, aspect: Aspect, rect: Rect) -> Vec<Possible> {
        let buffer = source.buffer(aspect).map(|id| &self.images.buffers[&id]);
        let value = |(x, y)| {
            buffer
                .filter(|_| source.area.contains(x, y))
                .map_or(Possible::ANY, |buffer| buffer.get(x, y, 0))
        };
        rect.pixels()
            .map(value)
            .map(|value| {
                if aspect == Aspect::Depth {
                    value.map(copied)
                } else {
                    value
                }
            })
            .collect()
    }

    pub(super) fn read_pixels(&mut self, rect: Rect, format: u32, kind: u32) -> Command {
        let (source, ()) = both(
            self.readable(format),
            errors(mismatches(format, kind, false)),
        )?;
        // NV_read_depth_stencil does not convert a float depth buffer to fixed point.
        let has_float_depth = self.has_float_depth(&source);
        errors([(
            self.implementation.api.is_es() && kind == gl::UNSIGNED_INT_24_8 && has_float_depth,
            gl::INVALID_OPERATION,
        )])?;
        if kind == gl::FLOAT && self.context.state.index_shift < 0 {
            return invalid("how many fraction bits a shifted index keeps is open");
        }
        let transfer = self.transfer_index();
        let values = self.read_rect(&source, Aspect::Stencil, rect);
        if let Some(id) = source.buffer(aspects_in(format)[0]) {
            self.return_pixels(
                id,
                rect.size(),
                values
                    .into_iter()
                    .map(|value| value.map(|index| pack(transfer(index), kind)))
                    .collect(),
            );
        }
        Ok(())
    }

    /// Depths are not judged: a read of them matters for what it does to the stencil beside them.
    pub(super) fn return_pixels(
        &mut self,
        id: BufferId,
        size: [i32; 2],
        mut values: Vec<Possible>,
    ) {
        if id.1 != Aspect::Stencil {
            values.fill(Possible::ANY);
        }
        let Buffer { kind, .. } = self.images.buffers[&id];
        self.result.pixels = Some(Plane {
            id: self.images.plane_id(id),
            kind,
            size,
            values,
            tally: None,
        });
    }

    pub(super) fn draw_pixels(
        &mut self,
        size: [i32; 2],
        format: u32,
        kind: u32,
        data: &Pixels,
    ) -> Command {
        let mistakes = mismatches(format, kind, false);
        self.end_rehearsal(mistakes)?;
        let (target, ()) = both(self.pixel_target(format), errors(mistakes))?;
        let planes = aspects_in(format)
            .iter()
            .map(|&aspect| (aspect, self.unpack(data, aspect, kind, size)))
            .collect();
        self.write_rect(&target, size, planes)
    }

    pub(super) fn copy_pixels(&mut self, rect: Rect, buffer: u32) -> Command {
        self.end_rehearsal([])?;
        let makes_fragments = !matches!(buffer, gl::STENCIL | gl::DEPTH_STENCIL);
        let written = if makes_fragments && buffer != gl::DEPTH {
            gl::COLOR
        } else {
            buffer
        };
        let lacks_color = |id| self.framebuffer(id).color.is_none();
        if makes_fragments && (lacks_color(self.context.read) || lacks_color(self.context.draw)) {
            return invalid("the oracle models this copy only between framebuffers with colour");
        }
        let (source, target) = both(self.readable(buffer), self.pixel_target(written))?;
        if makes_fragments {
            return self.copy_as_fragments(rect, buffer, [source, target]);
        }
        let overlaps = rect.intersection(self.zoomed(rect.size())).area() > 0;
        let planes = aspects_in(buffer).iter().map(|&aspect| {
            match overlaps && source.buffer(aspect) == target.buffer(aspect) {
                true => (aspect, vec![Possible::ANY; rect.area() as usize]),
                false => (aspect, self.read_rect(&source, aspect, rect)),
            }
        });
        self.write_rect(&target, rect.size(), planes.collect())
    }

    /// Copied colours and depths become fragments, which meet the stencil test. Under
    /// `NV_copy_depth_to_color` their alpha is the index.
    fn copy_as_fragments(
        &mut self,
        rect: Rect,
        buffer: u32,
        [source, target]: [Target; 2],
    ) -> Command {
        let state = &self.context.state;
        if state.is_enabled(gl::DEPTH_TEST) || state.is_enabled(gl::ALPHA_TEST) {
            return invalid("the oracle does not model the depth or alpha test of a copied pixel");
        }
        let (area, transfer) = (self.zoomed(rect.size()), self.transfer_index());
        let aspect = aspects_in(buffer)[0];
        let is_known = match aspect {
            _ if rect.intersection(area).area() > 0
                && source.buffer(aspect) == target.buffer(aspect) =>
            {
                false
            }
            // A window may have few bits of alpha.
            _ if source.is_window || target.is_window => false,
            _ if state.transfers_color() => false,
            Aspect::Color => true,
            Aspect::Stencil => state.color_mask <= 15,
            Aspect::Depth => false,
        };
        let values = self.read_rect(&source, aspect, rect);
        let color = |value: u16| match aspect {
            Aspect::Stencil => Some(transfer(value) as u16 & 0xFF)
                .filter(|it| it % 17 == 0)
                .map(|it| it / 17),
            Aspect::Depth | Aspect::Color => Some(value),
        };
        if !self.renders() {
            return Ok(());
        }
        for (x, y) in area.intersection(target.area).pixels() {
            let value = values[self.zoomed_from([x, y], rect.width)];
            self.pixel_fragment(
                target,
                [x, y],
                value.exact().filter(|_| is_known).and_then(color),
            )?;
        }
        self.finish_rendering(&target)
    }

    fn pixel_target(&self, format: u32) -> Command<Target> {
        let target = self.with_buffers_for(self.context.draw, format)?;
        if target.samples > 0 || self.context.state.upper_left_origin {
            return invalid(
                "the oracle models pixel rectangles only with one sample and a lower left origin",
            );
        }
        Ok(target)
    }

    /// What a rectangle of this size covers at the raster position (compatibility profile §18.1.4).
    fn zoomed(&self, [width, height]: [i32; 2]) -> Rect {
        let ([x, y], zoom) = (self.context.state.raster_position, self.context.state.zoom);
        Rect::between([x, y, x + width * zoom[0], y + height * zoom[1]])
    }

    /// Where in an image of this width the pixel that is zoomed to here lies.
    fn zoomed_from(&self, pixel: [i32; 2], width: i32) -> usize {
        let (corner, zoom) = (self.context.state.raster_position, self.context.state.zoom);
        // From the pixel's centre, in half pixels.
        let [column, row] =
            [0, 1].map(|axis| (2 * (pixel[axis] - corner[axis]) + 1) / (2 * zoom[axis]));
        (row * width + column) as usize
    }

    /// Only the scissor and the write masks apply; for stencil, the front one.
    fn write_rect(
        &mut self,
        target: &Target,
        size: [i32; 2],
        planes: Vec<(Aspect, Vec<Possible>)>,
    ) -> Command {
        if !self.renders() {
            return Ok(());
        }
        let region = self
            .context
            .state
            .scissored(target.area)
            .intersection(self.zoomed(size));
        let sources = Vec::from_iter(
            region
                .pixels()
                .map(|(x, y)| self.zoomed_from([x, y], size[0])),
        );
        let (bits, transfer) = (target.bits, self.transfer_index());
        let stencil_mask = bits.truncate(self.context.state.stencil.faces[FRONT].state.write_mask);
        let depth_mask = self.context.state.depth.write_mask;
        let transfer_depth = self.transfer_of(Aspect::Depth);
        for (aspect, values) in planes {
            let Some(id) = target.buffer(aspect) else {
                continue;
            };
            self.write(id, region, |x, y, _, old| {
                let value =
                    values[sources[((y - region.y) * region.width + x - region.x) as usize]];
                match aspect {
                    Aspect::Stencil => old.masked_write(
                        value.map(|index| bits.truncate(transfer(index))),
                        stencil_mask,
                        bits.max_value(),
                    ),
                    Aspect::Depth if depth_mask => transfer_depth(value),
                    Aspect::Depth | Aspect::Color => old,
                }
            })?;
            self.tracer.note_in(id, region, "18.1.4 (compatibility)", || {
                format!("the index is written through the front write mask {stencil_mask:#010b}, with no stencil test")
            });
        }
        self.finish_rendering(target)
    }
}

/// An index as the type carries it (§18.2.8). The harness reports more than 16 bits as 65535.
pub fn pack(index: u32, kind: u32) -> u16 {
    match kind {
        gl::INT | gl::UNSIGNED_INT | gl::FLOAT => index.min(0xFFFF) as u16,
        _ => (index & ((1 << index_bits(kind)) - 1)) as u16,
    }
}
