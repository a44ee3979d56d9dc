//! Questions to the driver, and calls that it must refuse.

use stencilcheck_oracle::internal::case::enumerants::QueryTarget;
use stencilcheck_oracle::internal::case::{Rect, Step};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Api, Feature, Format, Storage};

use super::{clears, draws};
use crate::generate::random::builder::{Builder, need};
use crate::generate::random::released::{ATTACHMENT_PARAMETERS, STATE_NAMES};

/// One question about the state in force.
pub fn ask(b: &mut Builder) -> Option<()> {
    let pname = b.rng.named(STATE_NAMES);
    // The core profile has no such query, and nearly every driver would be warned about it.
    need(pname != gl::STENCIL_BITS || b.driver.api != Api::Gl)?;
    b.emit(match b.rng.between(0, 7) {
        0 => Step::GetBooleanv { pname },
        1 => Step::GetFloatv { pname },
        2 => Step::GetInteger64v { pname },
        3 => Step::IsEnabled {
            cap: b
                .rng
                .pick(&[gl::STENCIL_TEST, gl::STENCIL_TEST, gl::DEPTH_TEST]),
        },
        _ => Step::GetIntegerv { pname },
    });
    Some(())
}

pub fn state(b: &mut Builder) -> Option<()> {
    (0..3).for_each(|_| b.attempt(ask));
    Some(())
}

pub fn framebuffer(b: &mut Builder) -> Option<()> {
    let target = gl::FRAMEBUFFER;
    let is_window = b.target().storage == Storage::Window;
    b.emit(match b.rng.percent(40) {
        true => Step::CheckFramebufferStatus { target },
        false => Step::GetFramebufferAttachmentParameteriv {
            target,
            attachment: if is_window {
                gl::STENCIL
            } else {
                gl::STENCIL_ATTACHMENT
            },
            pname: b.rng.named(ATTACHMENT_PARAMETERS),
        },
    });
    Some(())
}

/// A call with one bad argument, whose good ones must not take effect either.
pub fn error(b: &mut Builder) -> Option<()> {
    b.prepare_draw();
    let mut face = b.rng.pick(&b.theme.palette).faces[1];
    let bad = b.rng.pick(&[0x1234, 0x0208, 0x0406, 0x1E04]);
    let side = b.rng.pick(&[None, Some(gl::FRONT), Some(gl::BACK)]);
    let (reference, whole) = (b.value(), [0, 0, b.now.size[0], b.now.size[1]]);
    let step = match b.rng.between(0, 11) {
        0 | 1 => {
            face.func = bad;
            face.func_call(side, reference)
        }
        2..5 => {
            face.ops[b.rng.index(3)] = bad;
            face.op_call(side)
        }
        5 => face.func_call(Some(bad), reference),
        6 => face.op_call(Some(bad)),
        7 => face.mask_call(Some(bad)),
        8 => Step::Clear {
            mask: gl::STENCIL_BUFFER_BIT | 1,
        },
        9 => Step::ClearBufferiv {
            buffer: gl::STENCIL,
            drawbuffer: 1,
            value: reference,
        },
        10 => Step::Scissor {
            rect: Rect::new(0, 0, -1, 1),
        },
        _ => Step::BlitFramebuffer {
            src: whole,
            dst: whole,
            mask: gl::STENCIL_BUFFER_BIT,
            filter: gl::LINEAR,
        },
    };
    b.emit(step);
    draws::draw(b)
}

pub fn occlusion(b: &mut Builder) -> Option<()> {
    let target = b.rng.named(QueryTarget::NAMES);
    let is_conditional = b.rng.percent(40) && b.driver.has(Feature::ConditionalRender);
    b.emit(Step::BeginQuery { target });
    // An empty query is the sure way to a condition that fails.
    if !is_conditional || b.rng.percent(60) {
        draws::draw(b)?;
    }
    if b.rng.percent(25) {
        clears::partial(b)?;
    }
    b.emit(Step::EndQuery { target });
    if is_conditional {
        b.emit(Step::BeginConditionalRender {
            mode: gl::QUERY_WAIT,
        });
        draws::render(b)?;
        b.emit(Step::EndConditionalRender {});
    }
    Some(())
}

/// A query that makes a driver look at the framebuffer while a clear is pending.
pub fn sample_position(b: &mut Builder) -> Option<()> {
    need(b.target().samples > 0 && b.target().format == Format::Depth24Stencil8)?;
    clears::clear(b)?;
    b.emit(Step::GetMultisamplefv {
        pname: gl::SAMPLE_POSITION,
        index: 0,
    });
    draws::draw(b)
}
