//! Stencil values that move without a draw: blits, reads, uploads and copies.

use stencilcheck_oracle::internal::case::{Contents, Framebuffer, Pixels, Rect, Step, index_bits};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Feature, Storage};

use crate::generate::random::builder::{Builder, NAMES, need};
use crate::generate::random::targets::is_early;
use crate::generate::random::theme;

pub fn pixels(b: &Builder, kind: u32) -> Pixels {
    Pixels {
        stencil: theme::stencil(&b.values, index_bits(kind).min(8), &b.rng),
        depth: Contents::Noise,
    }
}

/// A pixel type for the format; ES takes only `usual`.
pub fn pixel_type(b: &Builder, (format, usual): (u32, u32)) -> u32 {
    use gl::*;
    match format {
        _ if b.driver.api.is_es() || b.rng.percent(40) => usual,
        DEPTH_STENCIL => b
            .rng
            .pick(&[UNSIGNED_INT_24_8, FLOAT_32_UNSIGNED_INT_24_8_REV]),
        _ => b
            .rng
            .pick(&[BYTE, UNSIGNED_SHORT, SHORT, UNSIGNED_INT, INT, FLOAT]),
    }
}

/// Stencil alone, or with depth if the framebuffer has it.
pub fn pixel_format(b: &Builder, of: &Framebuffer) -> (u32, u32) {
    let usual = match of.format.has_depth() && b.rng.percent(40) {
        true => (gl::DEPTH_STENCIL, gl::UNSIGNED_INT_24_8),
        false => (gl::STENCIL_INDEX, gl::UNSIGNED_BYTE),
    };
    (usual.0, pixel_type(b, usual))
}

/// Makes a transfer of `width` pixels a row, at times under an unusual pixel store.
pub fn transfer(b: &mut Builder, width: i32, step: Step) {
    use gl::*;
    let names = match step.pixels() {
        Some(_) => [
            UNPACK_ALIGNMENT,
            UNPACK_ROW_LENGTH,
            UNPACK_SKIP_PIXELS,
            UNPACK_SKIP_ROWS,
        ],
        None => [
            PACK_ALIGNMENT,
            PACK_ROW_LENGTH,
            PACK_SKIP_PIXELS,
            PACK_SKIP_ROWS,
        ],
    };
    let values = [
        b.rng.pick(&[1, 2, 8]),
        width + b.rng.between(2, 5),
        b.rng.between(1, 2),
        1,
    ];
    let count = b.rng.weighted(&[(6, 0), (1, 1), (1, 2), (1, 3), (1, 4)]);
    let store = |values: [i32; 4]| {
        names
            .into_iter()
            .zip(values)
            .take(count)
            .map(|(pname, param)| Step::PixelStorei { pname, param })
    };
    b.steps
        .extend(store(values).chain([step]).chain(store([4, 0, 0, 0])));
}

/// Another place for `rect` within an image of `size`.
pub fn moved(b: &Builder, rect: Rect, [width, height]: [i32; 2]) -> Rect {
    Rect {
        x: b.rng.between(0, width - rect.width),
        y: b.rng.between(0, height - rect.height),
        ..rect
    }
}

/// Two rectangles of one size that do not overlap: in the left and the right half of the image.
pub fn apart(b: &Builder, [width, height]: [i32; 2]) -> Option<[Rect; 2]> {
    need(width > 1)?;
    let left = b.part_of(Rect::of_size([width / 2, height]));
    let mut pair = [left, moved(b, left, [width / 2, height])];
    pair[b.rng.index(2)].x += width / 2;
    Some(pair)
}

pub fn blit(b: &mut Builder) -> Option<()> {
    let source = b
        .rng
        .weighted(&[(7, b.framebuffers.len() - 1 - b.now.draw), (1, b.now.draw)]);
    let is_within = source == b.now.draw;
    need(!is_within || b.rng.percent(25))?;
    if source != b.now.read {
        b.bind(gl::READ_FRAMEBUFFER, source);
    }
    let corners = |rect: Rect| [rect.x, rect.y, rect.x + rect.width, rect.y + rect.height];
    let from = b.part();
    let [mut src, mut dst] = [from, moved(b, from, b.now.size)].map(corners);
    if is_within {
        [src, dst] = apart(b, b.now.size)?.map(corners);
    } else if b.framebuffers.iter().any(|one| one.samples > 0) {
        dst = src;
    } else {
        if b.rng.percent(25) {
            // At twice the size, no pixel's centre falls between two of the source's.
            (dst[2], dst[3]) = (dst[2] + from.width, dst[3] + from.height);
        }
        for axis in (0..2).filter(|_| b.rng.percent(25)) {
            if b.rng.percent(50) {
                &mut src
            } else {
                &mut dst
            }
            .swap(axis, axis + 2);
        }
    }
    let [stencil, depth] = [gl::STENCIL_BUFFER_BIT, gl::DEPTH_BUFFER_BIT];
    let mask = b.rng.weighted(&[
        (5, stencil),
        (3, stencil | depth),
        (1, depth),
        (1, stencil | gl::COLOR_BUFFER_BIT),
    ]);
    let before = b.now.scissor;
    if b.rng.percent(25) {
        b.set_scissor(Some(b.part()));
    }
    b.emit(Step::BlitFramebuffer {
        src,
        dst,
        mask,
        filter: gl::NEAREST,
    });
    b.set_scissor(before);
    Some(())
}

/// All of this framebuffer into the other, as a resolve is made. Then it is bound again.
pub fn blit_whole(b: &mut Builder) -> Option<()> {
    need(b.framebuffers.len() == 2)?;
    let (own, before) = (b.now.draw, b.now.scissor);
    let whole = [0, 0, b.now.size[0], b.now.size[1]];
    let (from, to) = b.rng.weighted(&[(3, (own, 1 - own)), (2, (1 - own, own))]);
    b.check();
    b.bind(gl::READ_FRAMEBUFFER, from);
    if to != own {
        b.bind(gl::DRAW_FRAMEBUFFER, to);
    }
    b.set_scissor(b.rng.percent(35).then(|| b.part()));
    b.emit(Step::BlitFramebuffer {
        src: whole,
        dst: whole,
        mask: gl::STENCIL_BUFFER_BIT | b.rng.pick(&[0, gl::DEPTH_BUFFER_BIT]),
        filter: gl::NEAREST,
    });
    b.set_scissor(before);
    if to != own {
        b.bind(gl::DRAW_FRAMEBUFFER, own);
    }
    Some(())
}

pub fn read_pixels(b: &mut Builder) -> Option<()> {
    let source = &b.framebuffers[b.now.read];
    need(source.samples == 0 && source.format.has_stencil())?;
    let (rect, (format, kind)) = (b.part(), pixel_format(b, source));
    // The ES extensions read packed values only from the format that matches them.
    need(
        !b.driver.api.is_es() || format == gl::STENCIL_INDEX || kind == source.format.transfer().1,
    )?;
    transfer(b, rect.width, Step::ReadPixels { rect, format, kind });
    Some(())
}

/// A rectangle in one level and layer of an image that has stencil.
struct Place {
    image: Framebuffer,
    name: String,
    level: i32,
    layer: i32,
    rect: Rect,
}

impl Place {
    fn in_image(b: &Builder, index: usize) -> Option<Place> {
        let image = b.framebuffers[index].clone();
        need(
            image.format.has_stencil()
                && image.storage != Storage::Window
                && is_early(image.storage),
        )?;
        let level = b.rng.between(0, image.levels - 1);
        Some(Place {
            name: NAMES[index].to_owned(),
            level,
            layer: b.rng.index(image.layer_count() as usize) as i32,
            rect: b.part_of(Rect::of_size(image.level_size(level as u32))),
            image,
        })
    }

    fn any(b: &Builder) -> Option<Place> {
        Place::in_image(b, b.rng.index(b.framebuffers.len()))
    }

    /// Binds the texture, and returns the target that names the place in a transfer.
    fn bind(&self, b: &mut Builder) -> Option<u32> {
        let storage = self.image.storage;
        need(storage.is_texture() && self.image.samples == 0)?;
        b.emit(Step::BindTexture {
            target: storage as u32,
            texture: self.name.clone(),
        });
        Some(storage.target_2d(self.layer as u32))
    }

    fn offset(&self) -> [i32; 3] {
        [self.rect.x, self.rect.y, self.layer]
    }

    fn extent(&self) -> [i32; 3] {
        [self.rect.width, self.rect.height, 1]
    }

    fn format(&self, b: &Builder) -> (u32, u32) {
        let usual = self.image.format.transfer();
        (usual.0, pixel_type(b, usual))
    }
}

pub fn upload(b: &mut Builder) -> Option<()> {
    let place = Place::any(b)?;
    let (target, (format, kind)) = (place.bind(b)?, place.format(b));
    let (level, rect, data) = (place.level, place.rect, pixels(b, kind));
    let step = match target {
        gl::TEXTURE_2D_ARRAY => Step::TexSubImage3D {
            target,
            level,
            offset: place.offset(),
            extent: place.extent(),
            format,
            kind,
            data,
        },
        _ => Step::TexSubImage2D {
            target,
            level,
            rect,
            format,
            kind,
            data,
        },
    };
    transfer(b, rect.width, step);
    Some(())
}

pub fn clear_texture(b: &mut Builder) -> Option<()> {
    let place = Place::any(b).filter(|place| place.image.storage.is_texture())?;
    let ((format, kind), level, texture) = (place.format(b), place.level, place.name.clone());
    let stencil = Contents::Uniform(b.value() & ((1 << index_bits(kind)) - 1));
    let data = Pixels {
        stencil,
        depth: Contents::Uniform(b.rng.pick(&[0.25, 0.5, 0.75])),
    };
    if b.rng.percent(25) {
        b.check();
        b.emit(Step::ClearTexImage {
            texture,
            level,
            format,
            kind,
            data,
        });
    } else {
        b.emit(Step::ClearTexSubImage {
            texture,
            level,
            offset: place.offset(),
            extent: place.extent(),
            format,
            kind,
            data,
        });
    }
    Some(())
}

pub fn get_texture(b: &mut Builder) -> Option<()> {
    let place = Place::any(b)?;
    let (target, (format, kind)) = (place.bind(b)?, pixel_format(b, &place.image));
    need(target != gl::TEXTURE_2D_ARRAY)?;
    need(format == gl::DEPTH_STENCIL || b.driver.has(Feature::StencilTexture))?;
    transfer(
        b,
        place.image.size[0],
        Step::GetTexImage {
            target,
            level: place.level,
            format,
            kind,
        },
    );
    Some(())
}

pub fn copy_texture(b: &mut Builder) -> Option<()> {
    need(b.framebuffers.len() == 2)?;
    let place =
        Place::in_image(b, 1 - b.now.read).filter(|place| place.image.format.has_depth())?;
    let target = place
        .bind(b)
        .filter(|&target| target != gl::TEXTURE_2D_ARRAY)?;
    let (offset, rect) = (
        [place.rect.x, place.rect.y],
        moved(b, place.rect, b.now.size),
    );
    b.emit(Step::CopyTexSubImage2D {
        target,
        level: place.level,
        offset,
        rect,
    });
    Some(())
}

pub fn copy_image(b: &mut Builder) -> Option<()> {
    let (mut from, mut to) = (Place::any(b)?, Place::any(b)?);
    need((from.image.format, from.image.samples) == (to.image.format, to.image.samples))?;
    need(from.image.format.is_sized())?;
    let smaller = from.image.level_size(from.level.max(to.level) as u32);
    [from.rect, to.rect] = apart(b, smaller)?;
    b.emit(Step::CopyImageSubData {
        src_target: from.image.storage as u32,
        src_level: from.level,
        src: from.offset(),
        dst_target: to.image.storage as u32,
        dst_level: to.level,
        dst: to.offset(),
        extent: from.extent(),
        src_name: from.name,
        dst_name: to.name,
    });
    Some(())
}
