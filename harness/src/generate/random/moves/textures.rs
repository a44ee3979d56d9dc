//! Transfers and new storage for a texture of any target, by every route.

use stencilcheck_oracle::internal::case::{Framebuffer, Rect, Step};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Feature, Storage};

use super::{clears, draws, transfers};
use crate::generate::random::builder::{Builder, NAMES, need};

#[derive(Clone, Copy, PartialEq)]
enum Route {
    Bound,
    Named,
    NamedExt,
}

/// A bound texture with stencil, and a part of one of its levels and layers in the order of GL's calls.
struct Place {
    image: Framebuffer,
    texture: String,
    target: u32,
    level: i32,
    offset: [i32; 3],
    extent: [i32; 3],
    route: Route,
}

impl Place {
    fn in_texture(b: &mut Builder, index: usize) -> Option<Place> {
        let (image, texture) = (b.framebuffers.get(index)?.clone(), NAMES[index].to_owned());
        let storage = image.storage;
        need(storage.is_texture() && image.format.has_stencil())?;
        let (level, layer) = (
            b.rng.between(0, image.levels - 1),
            b.rng.index(image.layer_count() as usize),
        );
        let rect = b.part_of(Rect::of_size(image.level_size(level as u32)));
        b.emit(Step::BindTexture {
            target: storage as u32,
            texture: texture.clone(),
        });
        let route = match b.rng.index(4) {
            0 if b.driver.has(Feature::DirectAccess) && storage != Storage::TextureCubeMap => {
                Route::Named
            }
            1 if b.driver.has(Feature::DirectAccessExt) => Route::NamedExt,
            _ => Route::Bound,
        };
        Some(Place {
            texture,
            target: storage.target_2d(layer as u32),
            level,
            offset: storage.in_call_order([rect.x, rect.y, layer as i32]),
            extent: [rect.width, rect.height, 1],
            route,
            image,
        })
    }

    fn any(b: &mut Builder) -> Option<Place> {
        Place::in_texture(b, b.rng.index(b.framebuffers.len()))
    }

    /// Of its level, as the calls that allocate take it.
    fn whole(&self) -> [i32; 3] {
        let [width, height] = self.image.level_size(self.level as u32);
        let layers = if self.image.storage.is_array() {
            self.image.layer_count()
        } else {
            1
        };
        self.image
            .storage
            .in_call_order([width, height, layers as i32])
    }
}

/// Makes a transfer, at times with index arithmetic or swapped bytes.
fn transfer(b: &mut Builder, width: i32, step: Step) {
    let swap = if step.pixels().is_some() {
        gl::UNPACK_SWAP_BYTES
    } else {
        gl::PACK_SWAP_BYTES
    };
    let (kind, offset) = (b.rng.index(6), b.value());
    let (has_arithmetic, has_swaps) = (
        b.driver.has(Feature::Compatibility),
        b.driver.has(Feature::Desktop),
    );
    let has_swaps = has_swaps
        && step
            .transfer()
            .is_some_and(|it| it.1 != gl::FLOAT_32_UNSIGNED_INT_24_8_REV);
    let set = |on: i32| match kind {
        0 if has_arithmetic => Some(Step::PixelTransferi {
            pname: gl::INDEX_OFFSET,
            param: on * offset,
        }),
        1 if has_swaps => Some(Step::PixelStorei {
            pname: swap,
            param: on,
        }),
        _ => None,
    };
    b.steps.extend(set(1));
    transfers::transfer(b, width, step);
    b.steps.extend(set(0));
}

#[rustfmt::skip]
pub fn upload(b: &mut Builder) -> Option<()> {
    use Step::*;
    let place = Place::any(b).filter(|it| it.image.samples == 0)?;
    let (all @ [wide, high, _], usual) = (place.whole(), place.image.format.transfer());
    let Place { image, texture, target, level, offset: offset @ [x, y, _], extent: extent @ [width, height, _], route } = place;
    let (format, kind, internalformat) = (usual.0, transfers::pixel_type(b, usual), image.format);
    let (data, rect, size) = (transfers::pixels(b, kind), Rect::new(x, y, width, height), [wide, high]);
    let is_whole = !image.immutable && b.rng.percent(35);
    if is_whole {
        b.check();
    }
    transfer(b, wide, match (image.storage.dimensions(), is_whole, route) {
        (1, true, _) => TexImage1D { target, level, internalformat, width: wide, border: 0, format, kind, data: Some(data) },
        (2, true, Route::NamedExt) => TextureImage2DExt { texture, target, level, internalformat, size, border: 0, format, kind, data: Some(data) },
        (2, true, _) => TexImage2D { target, level, internalformat, size, border: 0, format, kind, data: Some(data) },
        (_, true, _) => TexImage3D { target, level, internalformat, extent: all, border: 0, format, kind, data: Some(data) },
        (1, _, Route::Named) => TextureSubImage1D { texture, level, x, width, format, kind, data },
        (1, ..) => TexSubImage1D { target, level, x, width, format, kind, data },
        (2, _, Route::Named) => TextureSubImage2D { texture, level, rect, format, kind, data },
        (2, _, Route::NamedExt) => TextureSubImage2DExt { texture, target, level, rect, format, kind, data },
        (2, ..) => TexSubImage2D { target, level, rect, format, kind, data },
        _ => TexSubImage3D { target, level, offset, extent, format, kind, data },
    });
    Some(())
}

#[rustfmt::skip]
pub fn copy(b: &mut Builder) -> Option<()> {
    use Step::*;
    let place = Place::in_texture(b, 1 - b.now.read).filter(|it| it.image.samples == 0)?;
    let ([wide, ..], source) = (place.whole(), &b.framebuffers[b.now.read]);
    let has_buffers = source.samples == 0 && source.format.has_stencil() && source.format.has_depth();
    let Place { image, texture, target, level, offset: offset @ [x, y, _], extent: [width, height, _], route } = place;
    let rect = transfers::moved(b, Rect::of_size([width, height]), b.now.size);
    let run = [rect.x, rect.y, width];
    b.emit(match (image.storage.dimensions(), route) {
        (1, Route::NamedExt) if has_buffers => CopyTexImage1D { target, level, internalformat: image.format, run: [0, 0, wide], border: 0 },
        (1, Route::Named) => CopyTextureSubImage1D { texture, level, offset_x: x, run },
        (1, _) => CopyTexSubImage1D { target, level, offset_x: x, run },
        (2, Route::Named) => CopyTextureSubImage2D { texture, level, offset: [x, y], rect },
        (2, Route::NamedExt) => CopyTextureSubImage2DExt { texture, target, level, offset: [x, y], rect },
        (2, _) => CopyTexSubImage2D { target, level, offset: [x, y], rect },
        (_, Route::Named) => CopyTextureSubImage3D { texture, level, offset, rect },
        _ => CopyTexSubImage3D { target, level, offset, rect },
    });
    Some(())
}

pub fn download(b: &mut Builder) -> Option<()> {
    let Place {
        image,
        target,
        level,
        ..
    } = Place::any(b).filter(|it| it.image.samples == 0)?;
    let (format, kind) = match image.format.has_depth() && b.rng.percent(20) {
        true => (gl::DEPTH_COMPONENT, gl::FLOAT),
        false => transfers::pixel_format(b, &image),
    };
    need(format != gl::STENCIL_INDEX || b.driver.has(Feature::StencilTexture))?;
    transfer(
        b,
        image.size[0],
        Step::GetTexImage {
            target,
            level,
            format,
            kind,
        },
    );
    Some(())
}

/// New storage for the attached texture, of which the attached image is then cleared.
#[rustfmt::skip]
pub fn allocate(b: &mut Builder) -> Option<()> {
    use Step::*;
    need(!b.target().immutable && b.target().format.is_sized() && b.steps.len() < 40)?;
    b.check();
    let place = Place { level: 0, ..Place::in_texture(b, b.now.draw)? };
    let (extent @ [width, height, _], Framebuffer { storage, format: internalformat, samples, levels, .. }) = (place.whole(), place.image);
    let (target, size, fixed) = (storage as u32, [width, height], true);
    b.emit(match (storage.dimensions(), samples, b.rng.percent(50)) {
        (1, ..) => TexStorage1D { target, levels, internalformat, width },
        (2, 0, _) => TexStorage2D { target, levels, internalformat, size },
        (2, _, true) => TexStorage2DMultisample { target, samples, internalformat, size, fixed },
        (2, _, false) => TexImage2DMultisample { target, samples, internalformat, size, fixed },
        (_, 0, _) => TexStorage3D { target, levels, internalformat, extent },
        (_, _, true) => TexStorage3DMultisample { target, samples, internalformat, extent, fixed },
        (_, _, false) => TexImage3DMultisample { target, samples, internalformat, extent, fixed },
    });
    clears::define(b, gl::STENCIL_BUFFER_BIT | gl::DEPTH_BUFFER_BIT, None);
    draws::draw(b)
}

/// It must leave the base level alone, whether or not it is refused.
pub fn generate_mipmap(b: &mut Builder) -> Option<()> {
    let Place { image, .. } = Place::any(b).filter(|it| it.image.storage.has_levels())?;
    b.emit(Step::GenerateMipmap {
        target: image.storage as u32,
    });
    Some(())
}
