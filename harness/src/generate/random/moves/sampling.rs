//! Stencil as a texture.

use stencilcheck_oracle::internal::case::{Draw, Lookup, LookupFunction, Step};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::Storage;

use super::draws;
use crate::generate::random::builder::{Builder, NAMES, need};
use crate::generate::random::pipeline::Pipeline;
use crate::generate::random::targets::is_early;

/// Paints the other framebuffer's stencil into this one, at times with a draw to it in between.
pub fn look_up(b: &mut Builder) -> Option<()> {
    let (own, other) = (b.now.draw, 1 - b.now.draw);
    let image = b.framebuffers.get(other)?.clone();
    need(
        image.storage.is_texture()
            && image.format.has_stencil()
            && b.target().color
            && is_early(image.storage),
    )?;
    let target = image.storage as u32;
    b.emit(Step::BindTexture {
        target,
        texture: NAMES[other].to_owned(),
    });
    b.emit(Step::TexParameteri {
        target,
        pname: gl::DEPTH_STENCIL_TEXTURE_MODE,
        param: gl::STENCIL_INDEX,
    });
    let function = match image.storage {
        Storage::Texture2dMultisample => LookupFunction::Fetch,
        Storage::TextureCubeMap => LookupFunction::Lod,
        _ => b.rng.pick(&LookupFunction::NAMES[..4]).1,
    };
    let wraps = function != LookupFunction::Fetch && image.storage != Storage::TextureCubeMap;
    let has_sampler = wraps && b.rng.percent(30);
    if wraps {
        wrap(b, target, has_sampler);
    }
    let lookup = Some(Lookup {
        function,
        target,
        offset: if wraps { [-3, 2] } else { [0; 2] },
        layer: b.rng.index(image.layer_count() as usize) as i32,
        sample: b.rng.between(0, image.samples - 1),
        ..Lookup::default()
    });
    for is_last in [false, true].into_iter().skip(b.rng.index(2)) {
        let draw = Draw {
            lookup,
            ..draws::rectangle(b)
        };
        b.set_pipeline(Pipeline::INITIAL, b.now.references);
        b.emit(Step::Draw { draw });
        if !is_last {
            b.bind(gl::FRAMEBUFFER, other);
            draws::render(b)?;
            b.bind(gl::FRAMEBUFFER, own);
        }
    }
    b.steps.extend(has_sampler.then_some(Step::BindSampler {
        unit: 0,
        sampler: None,
    }));
    Some(())
}

/// Sets how coordinates wrap, in the texture or in a sampler object.
pub fn wrap(b: &mut Builder, target: u32, has_sampler: bool) {
    let sampler = || "sampler".to_owned();
    let mode = || {
        b.rng.pick(&[
            gl::REPEAT,
            gl::MIRRORED_REPEAT,
            gl::CLAMP_TO_EDGE,
            gl::CLAMP_TO_BORDER,
        ])
    };
    let wraps = [(gl::TEXTURE_WRAP_S, mode()), (gl::TEXTURE_WRAP_T, mode())];
    let (border, red) = (gl::TEXTURE_BORDER_COLOR, b.value() as u32);
    if has_sampler {
        let filters =
            [gl::TEXTURE_MIN_FILTER, gl::TEXTURE_MAG_FILTER].map(|pname| (pname, gl::NEAREST));
        let all = filters.into_iter().chain(wraps);
        b.steps
            .extend(all.map(|(pname, param)| Step::SamplerParameteri {
                sampler: sampler(),
                pname,
                param,
            }));
        b.emit(Step::SamplerParameterIuiv {
            sampler: sampler(),
            pname: border,
            red,
        });
        b.emit(Step::BindSampler {
            unit: 0,
            sampler: Some(sampler()),
        });
    } else {
        b.steps
            .extend(wraps.map(|(pname, param)| Step::TexParameteri {
                target,
                pname,
                param,
            }));
        b.emit(Step::TexParameterIuiv {
            target,
            pname: border,
            red,
        });
    }
}

/// A question about the image of the framebuffer that is drawn to.
pub fn ask(b: &mut Builder) -> Option<()> {
    let (storage, name) = (b.target().storage, NAMES[b.now.draw].to_owned());
    need(storage != Storage::Window && b.target().format.has_stencil())?;
    let target = storage as u32;
    b.steps.extend(match storage {
        Storage::Renderbuffer => [
            Step::BindRenderbuffer {
                target,
                renderbuffer: name,
            },
            Step::GetRenderbufferParameteriv {
                target,
                pname: gl::RENDERBUFFER_STENCIL_SIZE,
            },
        ],
        Storage::Texture2d => [
            Step::BindTexture {
                target,
                texture: name,
            },
            Step::GetTexLevelParameteriv {
                target,
                level: 0,
                pname: gl::TEXTURE_STENCIL_SIZE,
            },
        ],
        _ => [
            Step::BindTexture {
                target,
                texture: name,
            },
            Step::GetTexParameteriv {
                target,
                pname: gl::DEPTH_STENCIL_TEXTURE_MODE,
            },
        ],
    });
    Some(())
}
