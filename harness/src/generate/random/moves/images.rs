//! Questions about images and formats, and attaching by EXT's names.

use stencilcheck_oracle::internal::case::Step;
use stencilcheck_oracle::internal::case::enumerants::{
    AttachmentParameter, FormatParameter, LevelParameter, RenderbufferParameter, StorageParameter,
};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Feature, Storage};

use super::attachments::points;
use super::draws;
use crate::generate::random::builder::{Builder, NAMES, need};

/// The format adds names at the end of each group, so each is cut to what it had.
#[rustfmt::skip]
pub fn ask(b: &mut Builder) -> Option<()> {
    use Step::*;
    let (own, name) = (b.target().clone(), NAMES[b.now.draw].to_owned());
    need(own.storage != Storage::Window && own.format.has_stencil())?;
    let (target, level) = (own.storage as u32, b.rng.between(0, own.levels - 1));
    let is_named = b.rng.percent(40) && b.driver.has(Feature::DirectAccess);
    let [of_attachment, of_format, of_level, of_renderbuffer, of_storage] = [
        &AttachmentParameter::NAMES[..14], &FormatParameter::NAMES[..if b.driver.api.is_es() { 2 } else { 26 }],
        &LevelParameter::NAMES[..18], &RenderbufferParameter::NAMES[..10], &StorageParameter::NAMES[..6],
    ].map(|names| b.rng.named(names));
    let of_texture = b.rng.pick(&[of_storage, gl::DEPTH_STENCIL_TEXTURE_MODE]);
    let attachment = b.rng.pick(&[gl::STENCIL_ATTACHMENT, gl::DEPTH_ATTACHMENT]);
    let kind = b.rng.index(6);
    if kind > 2 && !is_named {
        b.emit(match own.storage.is_texture() {
            true => BindTexture { target, texture: name.clone() },
            false => BindRenderbuffer { target, renderbuffer: name.clone() },
        });
    }
    b.emit(match (kind, own.storage.is_texture(), is_named) {
        (0, ..) => GetFramebufferAttachmentParameteriv { target: gl::FRAMEBUFFER, attachment, pname: of_attachment },
        (1, ..) => GetInternalformativ { target, internalformat: own.format, pname: of_format, count: 1 },
        (2, ..) => GetSamplerParameteriv { sampler: "sampler".to_owned(), pname: gl::TEXTURE_WRAP_S },
        (_, false, false) => GetRenderbufferParameteriv { target, pname: of_renderbuffer },
        (_, false, true) => GetNamedRenderbufferParameteriv { renderbuffer: name, pname: of_renderbuffer },
        (3, _, false) => GetTexParameterfv { target, pname: of_texture },
        (3, _, true) => GetTextureParameteriv { texture: name, pname: of_texture },
        (_, _, false) => GetTexLevelParameteriv { target: own.storage.target_2d(0), level, pname: of_level },
        (_, _, true) => {
            need(own.storage != Storage::TextureCubeMap)?;
            GetTextureLevelParameteriv { texture: name, level, pname: of_level }
        }
    });
    Some(())
}

/// Attaches the image that is attached, between draws.
pub fn attach_by_name(b: &mut Builder) -> Option<()> {
    let (own, name) = (b.target().clone(), NAMES[b.now.draw].to_owned());
    need(own.storage.is_texture() && own.storage.dimensions() == 2 && !own.storage.is_array())?;
    for attachment in points(b, own.format) {
        b.emit(Step::NamedFramebufferTexture2DExt {
            framebuffer: name.clone(),
            attachment,
            textarget: own.storage.target_2d(0),
            texture: Some(name.clone()),
            level: 0,
        });
    }
    draws::draw(b)
}
