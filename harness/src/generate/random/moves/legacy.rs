//! What only the compatibility profile has.

use stencilcheck_oracle::internal::case::Step;
use stencilcheck_oracle::internal::case::enumerants::{AttributeBits, ListMode};
use stencilcheck_oracle::internal::gl;

use super::{draws, queries, transfers};
use crate::generate::random::builder::{Builder, need};

pub fn display_list(b: &mut Builder) -> Option<()> {
    b.prepare_draw();
    let (list, mode) = (b.rng.between(1, 3), b.rng.named(ListMode::NAMES));
    let before = b.now.clone();
    b.emit(Step::NewList { list, mode });
    b.now.in_list = true;
    draws::change_state(b)?;
    draws::change_reference(b)?;
    b.now.in_list = false;
    b.emit(Step::EndList {});
    if mode == gl::COMPILE {
        // Compiling changed nothing, which a draw shows. Calling then changes all that it recorded.
        let after = std::mem::replace(&mut b.now, before);
        b.now.depths = after.depths;
        let scissor = b.now.scissor;
        draws::draw(b)?;
        b.set_scissor(scissor);
        b.emit(Step::CallList { list });
        let depths = b.now.depths;
        b.now = after;
        b.now.depths = depths;
    }
    draws::draw(b)
}

pub fn attribute_stack(b: &mut Builder) -> Option<()> {
    b.prepare_draw();
    let mask = b.rng.named(AttributeBits::NAMES) | b.rng.pick(&[0, gl::STENCIL_BUFFER_BIT]);
    let saved = b.now.clone();
    b.emit(Step::PushAttrib { mask });
    b.now.wanted_references = [b.value(), b.value()];
    draws::change_state(b)?;
    if b.rng.percent(40) {
        b.emit(Step::ClearStencil { value: b.value() });
    }
    b.set_scissor(saved.scissor);
    b.emit(Step::PopAttrib {});
    let (now, old) = (&mut b.now.pipeline, saved.pipeline);
    if mask & gl::STENCIL_BUFFER_BIT != 0 {
        (now.faces, now.stencil_test, b.now.references) =
            (old.faces, old.stencil_test, saved.references);
    }
    if mask & gl::DEPTH_BUFFER_BIT != 0 {
        (now.depth_test, now.depth_func, now.depth_mask) =
            (old.depth_test, old.depth_func, old.depth_mask);
    }
    if mask & gl::ENABLE_BIT != 0 {
        (now.stencil_test, now.depth_test) = (old.stencil_test, old.depth_test);
    }
    (b.now.wanted, b.now.wanted_references) = (saved.wanted, saved.wanted_references);
    b.attempt(queries::ask);
    draws::render(b)
}

/// A state call between `glBegin` and `glEnd` is an error, and must change nothing.
pub fn begin_end(b: &mut Builder) -> Option<()> {
    b.prepare_draw();
    let face = b.rng.pick(&b.theme.palette).faces[0];
    let calls = [
        face.func_call(None, b.value()),
        face.op_call(None),
        face.mask_call(None),
    ];
    b.emit(Step::Begin {
        mode: gl::TRIANGLES,
    });
    b.emit(calls[b.rng.index(calls.len())].clone());
    b.emit(Step::End {});
    draws::draw(b)
}

pub fn alpha_test(b: &mut Builder) -> Option<()> {
    b.emit(Step::AlphaFunc {
        func: gl::GREATER,
        reference: 0.5,
    });
    b.with(gl::ALPHA_TEST, draws::translucent)
}

/// The extension's back state is its own, and is in force only while it is enabled.
pub fn two_side(b: &mut Builder) -> Option<()> {
    b.prepare_draw();
    let face = b.now.pipeline.faces[b.rng.index(2)];
    b.emit(Step::ActiveStencilFace { face: gl::BACK });
    b.steps.extend([
        face.func_call(None, b.wide_value()),
        face.op_call(None),
        face.mask_call(None),
    ]);
    b.attempt(queries::ask);
    b.emit(Step::ActiveStencilFace { face: gl::FRONT });
    b.with(gl::STENCIL_TEST_TWO_SIDE_EXT, draws::draw)?;
    draws::draw(b)
}

/// `glDrawPixels` or `glCopyPixels`.
pub fn pixel_rectangle(b: &mut Builder) -> Option<()> {
    need(b.target().samples == 0 && b.target().format.has_stencil())?;
    let origin = b.steps.iter().rev().find_map(|step| match *step {
        Step::ClipControl { origin, .. } => Some(origin),
        _ => None,
    });
    // The oracle does not model them under this origin.
    need(origin != Some(gl::UPPER_LEFT))?;
    let [from, to] = transfers::apart(b, b.now.size)?;
    let (format, kind) = transfers::pixel_format(b, b.target());
    let arithmetic = b.rng.percent(20).then(|| {
        b.rng.pick(&[
            (gl::INDEX_SHIFT, 1),
            (gl::INDEX_SHIFT, -2),
            (gl::INDEX_OFFSET, 3),
        ])
    });
    b.steps
        .extend(arithmetic.map(|(pname, param)| Step::PixelTransferi { pname, param }));
    b.emit(Step::WindowPos2i {
        window: [to.x, to.y],
    });
    if b.rng.percent(60) {
        let data = transfers::pixels(b, kind);
        transfers::transfer(
            b,
            to.width,
            Step::DrawPixels {
                size: to.size(),
                format,
                kind,
                data,
            },
        );
    } else {
        let buffer = if format == gl::DEPTH_STENCIL {
            format
        } else {
            gl::STENCIL
        };
        b.emit(Step::CopyPixels { rect: from, buffer });
    }
    b.steps
        .extend(arithmetic.map(|(pname, _)| Step::PixelTransferi { pname, param: 0 }));
    Some(())
}

fn rectangle_or_read(b: &mut Builder) -> Option<()> {
    match b.rng.percent(70) {
        true => pixel_rectangle(b),
        false => transfers::read_pixels(b),
    }
}

/// A pixel rectangle or a read, under a scale or a bias that is meant for depth or colour.
pub fn scaled_or_biased(b: &mut Builder) -> Option<()> {
    let (pname, changed) = b.rng.pick(&[
        (gl::DEPTH_SCALE, 0),
        (gl::DEPTH_BIAS, 1),
        (gl::RED_SCALE, 0),
        (gl::ALPHA_BIAS, 1),
        (gl::MAP_COLOR, 1),
    ]);
    let set = |param| Step::PixelTransferi { pname, param };
    b.steps.push(set(changed));
    rectangle_or_read(b)?;
    b.emit(set(gl::initial_transfer(pname)));
    Some(())
}

/// A pixel rectangle or a read, through the stencil map or under a zoom.
pub fn mapped_or_zoomed(b: &mut Builder) -> Option<()> {
    let map = |param| Step::PixelTransferi {
        pname: gl::MAP_STENCIL,
        param,
    };
    let zoom = |[xfactor, yfactor]: [f32; 2]| Step::PixelZoom { xfactor, yfactor };
    let values = (0..4).map(|_| b.value() as u32).collect();
    let (set, reset) = match b.rng.percent(50) {
        true => (
            vec![
                Step::PixelMapuiv {
                    map: gl::PIXEL_MAP_S_TO_S,
                    size: 4,
                    values,
                },
                map(1),
            ],
            map(0),
        ),
        false => (
            vec![zoom(b.rng.pick(&[[2.0, 1.0], [1.0, -1.0], [-2.0, 3.0]]))],
            zoom([1.0; 2]),
        ),
    };
    b.steps.extend(set);
    rectangle_or_read(b)?;
    b.emit(reset);
    Some(())
}
