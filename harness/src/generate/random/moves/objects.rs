//! Making and deleting objects in the middle of a case.

use stencilcheck_oracle::internal::case::{Rect, Step};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::Storage;

use super::attachments::{attach_at, point_of, points};
use super::draws;
use crate::generate::random::builder::{Builder, NAMES, need};

/// Renders through a view of one layer of the attached texture.
pub fn view(b: &mut Builder) -> Option<()> {
    let own = b.target().clone();
    need(own.immutable)?;
    let (name, minlayer) = (
        format!("view{}", b.steps.len()),
        b.rng.index(own.layer_count() as usize) as i32,
    );
    let storage = match own.samples {
        _ if own.storage.is_1d() => b.rng.pick(&[Storage::Texture1d, Storage::Texture1dArray]),
        0 if own.storage != Storage::TextureRectangle => {
            b.rng.pick(&[Storage::Texture2d, Storage::Texture2dArray])
        }
        _ => own.storage,
    };
    b.emit(Step::TextureView {
        texture: name.clone(),
        target: storage as u32,
        origtexture: NAMES[b.now.draw].to_owned(),
        internalformat: own.format,
        minlevel: 0,
        numlevels: 1,
        minlayer,
        numlayers: 1,
    });
    for point in points(b, own.format) {
        b.emit(point_of(point).attach(&name, storage, 0, Some(0)));
    }
    draws::render(b)?;
    if b.rng.percent(30) {
        b.emit(Step::DeleteTextures {
            n: 1,
            textures: name,
        });
    }
    for point in points(b, own.format) {
        attach_at(b, point, b.now.draw, 0, Some(0));
    }
    draws::draw(b)
}

/// Gives the other framebuffer's texture new storage that holds the read framebuffer.
pub fn copy_whole(b: &mut Builder) -> Option<()> {
    let index = 1 - b.now.read;
    let (to, from) = (
        b.framebuffers.get(index)?.clone(),
        &b.framebuffers[b.now.read],
    );
    need(to.storage == Storage::Texture2d && to.levels == 1 && from.samples == 0)?;
    need(
        [to.format, from.format]
            .iter()
            .all(|it| it.has_depth() && it.has_stencil()),
    )?;
    let target = gl::TEXTURE_2D;
    b.check();
    b.emit(Step::BindTexture {
        target,
        texture: NAMES[index].to_owned(),
    });
    b.emit(Step::CopyTexImage2D {
        target,
        level: 0,
        internalformat: to.format,
        rect: Rect::of_size(to.size),
        border: 0,
    });
    Some(())
}

/// Only as a case's last move, since the others rely on every object.
pub fn delete(b: &mut Builder) -> Option<()> {
    let index = b.rng.index(b.framebuffers.len());
    let (spec, name) = (b.framebuffers[index].clone(), NAMES[index].to_owned());
    need(spec.storage != Storage::Window && spec.format.has_stencil())?;
    if b.framebuffers.len() == 2 && b.rng.percent(50) {
        b.emit(Step::DeleteFramebuffers {
            n: 1,
            framebuffers: name,
        });
        b.bind(gl::FRAMEBUFFER, 1 - index);
        return draws::draw(b);
    }
    let checked = b.steps.len();
    b.check();
    need(b.steps.len() > checked && b.target().color)?;
    b.emit(match spec.storage {
        Storage::Renderbuffer => Step::DeleteRenderbuffers {
            n: 1,
            renderbuffers: name,
        },
        _ => Step::DeleteTextures {
            n: 1,
            textures: name,
        },
    });
    draws::draw(b)
}
