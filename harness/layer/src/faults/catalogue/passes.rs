//! A tiling GPU loads, stores or orders stencil wrongly between render passes.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "depth_only_pass_loses_stencil",
        "A pass that uses depth but not stencil stores junk over the stencil of a packed image.",
        Hook::Call(|gl, call| {
            let pass = gl.scene.pass;
            if let Some(image) = gl.scene.target.stencil.filter(Image::is_packed)
                && call.ends_pass()
                && pass.tested_depth
                && !pass.tested_stencil
                && !pass.cleared_stencil
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    )
    .fixed_by("Mesa 29093bc42d2"),
    fault(
        "stencil_only_pass_loses_depth",
        "A pass after a flush that uses stencil but not depth stores zeros over the depth of a \
         packed image.",
        Hook::Call(|gl, call| {
            let pass = gl.scene.pass;
            if let Some(image) = gl.scene.target.depth.filter(Image::is_packed)
                && call.ends_pass()
                && pass.follows_flush
                && pass.tested_stencil
                && !pass.tested_depth
            {
                gl.clear_image(image, gl.state.unhindered(), true, None);
            }
        }),
    ),
    fault(
        "partial_clear_skips_load",
        "A pass after a flush that opens with a scissored stencil clear does not load the rest.",
        Hook::Call(|gl, call| {
            let pass = gl.scene.pass;
            let opens = pass.follows_flush && pass.draws == 0 && !pass.cleared_stencil;
            if let Some(image) = gl.scene.target.stencil
                && opens
                && call.clear_value().is_some()
                && gl.state.scissor_test
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    ),
    fault(
        "clear_replayed_after_flush",
        "A pass that resumes after a flush repeats the stencil clear that opened it.",
        Hook::Call(|gl, call| {
            let Some(image) = gl.scene.target.stencil else {
                return;
            };
            let (pass, whole) = (gl.scene.pass, gl.state.clears_everything());
            let load = gl.note::<Option<i32>>(image.object);
            if let Some(value) = call.clear_value() {
                *load = whole.then_some(value);
            } else if call.ends_pass() && !call.is_flush() {
                *load = None;
            } else if let Some(value) = *load
                && call.is_draw()
                && pass.follows_flush
                && pass.draws == 0
            {
                gl.fill(image, image.bounds(), value);
            }
        }),
    ),
    fault(
        "clear_only_pass_dropped",
        "A flush drops a pass that holds stencil clears and no draw.",
        Hook::Call(|gl, call| {
            let (Some(image), pass) = (gl.scene.target.stencil, gl.scene.pass) else {
                return;
            };
            if call.clear_value().is_some() && !pass.cleared_stencil {
                *gl.note(image.object) = gl.read_stencil(image);
            } else if call.is_flush()
                && pass.cleared_stencil
                && pass.draws == 0
                && let Some(before) = gl.note::<Option<Vec<u8>>>(image.object).take()
            {
                gl.write_stencil(image, &before);
            }
        }),
    ),
    fault(
        "reference_lost_at_flush",
        "The reference is not sent again after a flush, so draws use 0 until it is next set.",
        Hook::Call(|gl, call| {
            let drew = gl.scene.pass.tested_stencil;
            let lost = gl.note::<bool>(None);
            match call {
                Call::Set(Setter::Func { .. }) | Call::Event(Event::Rebind(_), _) => *lost = false,
                Call::Event(Event::Flush, _) => *lost |= drew,
                _ if call.is_draw() && *lost => gl.state.each_face(|face| face.reference = 0),
                _ => {}
            }
        }),
    ),
    fault(
        "stencil_left_out_of_pass",
        "A pass after a flush leaves stencil out if its first draw does not test it.",
        Hook::Draw(|state, scene| {
            let pass = scene.pass;
            let has_stencil = pass.tested_stencil || pass.cleared_stencil;
            if pass.follows_flush && pass.draws > 0 && !has_stencil {
                state.stencil_test = false;
            }
        }),
    ),
    fault(
        "float_depth_loads_stencil_of_wrong_slice",
        "A pass on DEPTH32F_STENCIL8 loads stencil from the wrong place, except at level 0 of layer 0.",
        Hook::Call(|gl, call| {
            let pass = gl.scene.pass;
            if let Some(image) = gl.scene.target.stencil
                && matches!(call, Call::Draw(_))
                && pass.draws == 0
                && !pass.cleared_stencil
                && image.format == DEPTH32F_STENCIL8
                && (image.level, image.layer) != (0, 0)
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    )
    .fixed_by("Mesa a48cccacf3")
    .unseen(3),
];
