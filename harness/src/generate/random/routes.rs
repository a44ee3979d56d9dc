//! The same case by other routes: direct state access, pixel buffers and ATI's spellings.

use std::collections::BTreeMap;

use stencilcheck_oracle::internal::case::{Case, EarlierContext, MAIN, Step};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::Suffix;

use super::released::Driver;
use super::rng::Rng;

/// What is bound to each target.
type Bindings = BTreeMap<u32, String>;

pub fn reroute(mut case: Case, rng: &Rng, driver: &Driver) -> Case {
    let [is_direct, is_buffered, is_ati] = [30, 20, 15].map(|share| rng.percent(share));
    let fate = rng.pick(&[EarlierContext::Alive, EarlierContext::Destroyed]);
    case.earlier_context = rng.percent(1).then_some(fate);
    let mut bound = Bindings::from(
        [gl::READ_FRAMEBUFFER, gl::DRAW_FRAMEBUFFER].map(|it| (it, MAIN.to_owned())),
    );
    // Direct commands do not go into display lists, and are not said to be conditional.
    let mut brackets = 0;
    for step in std::mem::take(&mut case.steps) {
        match &step {
            Step::NewList { .. } | Step::Begin { .. } | Step::BeginConditionalRender { .. } => {
                brackets += 1
            }
            Step::EndList {} | Step::End {} | Step::EndConditionalRender {} => brackets -= 1,
            Step::BindFramebuffer {
                target: gl::FRAMEBUFFER,
                framebuffer,
            } => {
                bound.extend(
                    [gl::READ_FRAMEBUFFER, gl::DRAW_FRAMEBUFFER]
                        .map(|it| (it, framebuffer.clone())),
                );
            }
            Step::BindFramebuffer {
                target,
                framebuffer: name,
            }
            | Step::BindRenderbuffer {
                target,
                renderbuffer: name,
            }
            | Step::BindTexture {
                target,
                texture: name,
            } => _ = bound.insert(*target, name.clone()),
            _ => {}
        }
        let routes = [
            (is_buffered, buffered(&step)),
            (is_direct, direct(step.clone(), &bound).map(|it| vec![it])),
            (is_ati, ati(&step)),
        ];
        let mut open = routes
            .into_iter()
            .filter_map(|(is_taken, steps)| steps.filter(|_| is_taken && brackets == 0));
        let route = open.find(|steps| {
            steps
                .iter()
                .flat_map(Step::features)
                .all(|it| driver.has(it))
        });
        case.steps.extend(route.unwrap_or(vec![step]));
    }
    case
}

/// At times by an extension's names. EXT's framebuffers may meet no call of the core's.
pub fn respell(mut case: Case, rng: &Rng, driver: &Driver) -> Case {
    let called = Vec::from_iter(case.steps.iter().map(Step::name));
    let is_core = |name: &&str| {
        name.contains("Named") || name.contains("Invalidate") || *name == "glFramebufferTexture"
    };
    let may_mix = !driver.api.is_es()
        && (called.iter().any(is_core)
            || case.has_own_contexts()
            || case.all_framebuffers().any(|(_, it)| it.direct));
    let suffix = rng.pick(&Suffix::NAMES).1;
    case.spelling = Some(suffix)
        .filter(|_| rng.percent(30) && !may_mix && driver.spellings(suffix, &called).is_ok());
    case
}

fn buffered(step: &Step) -> Option<Vec<Step>> {
    let target = match step {
        Step::ReadPixels { .. } | Step::GetTexImage { .. } => gl::PIXEL_PACK_BUFFER,
        Step::TexSubImage2D { .. } | Step::TexSubImage3D { .. } | Step::DrawPixels { .. } => {
            gl::PIXEL_UNPACK_BUFFER
        }
        _ => return None,
    };
    let bind = |buffer| Step::BindBuffer { target, buffer };
    Some(vec![
        bind(Some("pixels".to_owned())),
        step.clone(),
        bind(None),
    ])
}

#[rustfmt::skip]
fn ati(step: &Step) -> Option<Vec<Step>> {
    use Step::*;
    Some(match *step {
        StencilOpSeparate { face, sfail, dpfail, dppass } => vec![StencilOpSeparateAti { face, sfail, dpfail, dppass }],
        StencilFuncSeparate { face: gl::FRONT_AND_BACK, func, reference, mask } | StencilFunc { func, reference, mask } =>
            vec![StencilFuncSeparateAti { frontfunc: func, backfunc: func, reference, mask }],
        _ => return None,
    })
}

#[rustfmt::skip]
fn direct(step: Step, bound: &Bindings) -> Option<Step> {
    use Step::*;
    let at = |target| bound.get(&if target == gl::FRAMEBUFFER { gl::DRAW_FRAMEBUFFER } else { target }).cloned();
    let (drawn, flat) = (at(gl::FRAMEBUFFER), gl::TEXTURE_2D);
    Some(match step {
        ClearBufferiv { buffer, drawbuffer, value } => ClearNamedFramebufferiv { framebuffer: drawn?, buffer, drawbuffer, value },
        ClearBufferfv { buffer, drawbuffer, depth } => ClearNamedFramebufferfv { framebuffer: drawn?, buffer, drawbuffer, depth },
        ClearBufferfi { buffer, drawbuffer, depth, stencil } => ClearNamedFramebufferfi { framebuffer: drawn?, buffer, drawbuffer, depth, stencil },
        BlitFramebuffer { src, dst, mask, filter } =>
            BlitNamedFramebuffer { read_framebuffer: at(gl::READ_FRAMEBUFFER)?, draw_framebuffer: drawn?, src, dst, mask, filter },
        InvalidateFramebuffer { target, count, attachments } => InvalidateNamedFramebufferData { framebuffer: at(target)?, count, attachments },
        InvalidateSubFramebuffer { target, count, attachments, rect } =>
            InvalidateNamedFramebufferSubData { framebuffer: at(target)?, count, attachments, rect },
        CheckFramebufferStatus { target } => CheckNamedFramebufferStatus { framebuffer: at(target)?, target },
        GetFramebufferAttachmentParameteriv { target, attachment, pname } =>
            GetNamedFramebufferAttachmentParameteriv { framebuffer: at(target)?, attachment, pname },
        FramebufferRenderbuffer { target, attachment, renderbuffertarget, renderbuffer } =>
            NamedFramebufferRenderbuffer { framebuffer: at(target)?, attachment, renderbuffertarget, renderbuffer },
        FramebufferTexture { target, attachment, texture, level } => NamedFramebufferTexture { framebuffer: at(target)?, attachment, texture, level },
        FramebufferTextureLayer { target, attachment, texture, level, layer } =>
            NamedFramebufferTextureLayer { framebuffer: at(target)?, attachment, texture, level, layer },
        RenderbufferStorage { target, internalformat, size } => NamedRenderbufferStorage { renderbuffer: at(target)?, internalformat, size },
        RenderbufferStorageMultisample { target, samples, internalformat, size } =>
            NamedRenderbufferStorageMultisample { renderbuffer: at(target)?, samples, internalformat, size },
        BindTexture { target: _, texture } => BindTextureUnit { unit: 0, texture },
        TexParameteri { target, pname, param } => TextureParameteri { texture: at(target)?, pname, param },
        TexSubImage2D { target, level, rect, format, kind, data } if target == flat => TextureSubImage2D { texture: at(flat)?, level, rect, format, kind, data },
        TexSubImage3D { target, level, offset, extent, format, kind, data } =>
            TextureSubImage3D { texture: at(target)?, level, offset, extent, format, kind, data },
        CopyTexSubImage2D { target, level, offset, rect } if target == flat => CopyTextureSubImage2D { texture: at(flat)?, level, offset, rect },
        GetTexImage { target, level: 0, format, kind } if target == flat => GetTextureImage { texture: at(flat)?, level: 0, format, kind },
        GetTexImage { target, level, format, kind } if target == flat || gl::cube_face(target).is_some() => {
            let face = gl::cube_face(target);
            let texture = at(face.map_or(flat, |_| gl::TEXTURE_CUBE_MAP))?;
            GetTextureSubImage { texture, level, offset: [0, 0, face.unwrap_or(0) as i32], extent: [1; 3], format, kind }
        }
        _ => return None,
    })
}
