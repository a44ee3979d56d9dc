//! A change of state does not reach the hardware.

use super::prelude::*;

/// A draw keeps the old value of the listed fields if nothing else has changed since the last one.
macro_rules! stale {
    ($($($field:ident).+),+) => {
        Hook::Draw(|state, scene| {
            let Some(old) = scene.last_draw_here() else { return };
            let mut unchanged = *state;
            $(unchanged.$($field).+ = old.$($field).+;)+
            if unchanged.same_depth_stencil(&old) {
                *state = unchanged;
            }
        })
    };
}

pub const FAULTS: &[Fault] = &[
    fault(
        "stale_reference",
        "A new reference alone never reaches the hardware.",
        stale!(front.reference, back.reference),
    )
    .fixed_by("Mesa 9d45c7d1ce0"),
    fault(
        "stale_func",
        "A new function alone never reaches the hardware.",
        stale!(front.func, back.func),
    ),
    fault(
        "stale_value_mask",
        "A new value mask alone never reaches the hardware.",
        stale!(front.value_mask, back.value_mask),
    ),
    fault(
        "stale_write_mask",
        "A new write mask alone never reaches the hardware.",
        stale!(front.write_mask, back.write_mask),
    ),
    fault(
        "stale_sfail",
        "A new stencil-fail operation alone never reaches the hardware.",
        stale!(front.sfail, back.sfail),
    ),
    fault(
        "stale_dpfail",
        "A new depth-fail operation alone never reaches the hardware.",
        stale!(front.dpfail, back.dpfail),
    ),
    fault(
        "stale_dppass",
        "A new depth-pass operation alone never reaches the hardware.",
        stale!(front.dppass, back.dppass),
    ),
    fault(
        "stale_back_reference",
        "A new back reference alone never reaches the hardware.",
        stale!(back.reference),
    ),
    fault(
        "stale_back_func",
        "A new back function alone never reaches the hardware.",
        stale!(back.func),
    ),
    fault(
        "stale_back_value_mask",
        "A new back value mask alone never reaches the hardware.",
        stale!(back.value_mask),
    ),
    fault(
        "stale_back_write_mask",
        "A new back write mask alone never reaches the hardware.",
        stale!(back.write_mask),
    ),
    fault(
        "stale_back_sfail",
        "A new back stencil-fail operation alone never reaches the hardware.",
        stale!(back.sfail),
    ),
    fault(
        "stale_back_dpfail",
        "A new back depth-fail operation alone never reaches the hardware.",
        stale!(back.dpfail),
    ),
    fault(
        "stale_back_dppass",
        "A new back depth-pass operation alone never reaches the hardware.",
        stale!(back.dppass),
    ),
    fault(
        "stale_stencil_enable",
        "Enabling or disabling the stencil test alone never reaches the hardware.",
        stale!(stencil_test),
    ),
    fault(
        "stale_depth_enable",
        "With the stencil test on, enabling or disabling the depth test alone has no effect.",
        Hook::Draw(|state, scene| {
            if let Some(old) = scene.last_draw_here()
                && state.stencil_test
                && old.same_depth_stencil(&State {
                    depth_test: old.depth_test,
                    ..*state
                })
            {
                state.depth_test = old.depth_test;
            }
        }),
    ),
    fault(
        "stale_front_face",
        "glFrontFace alone does not update which stencil state each winding gets.",
        Hook::Draw(|state, scene| {
            if let Some(old) = scene.last_draw_here()
                && scene.draws_polygons()
                && old.front_face != state.front_face
                && old.same_depth_stencil(state)
            {
                state.swap_faces();
            }
        }),
    ),
    fault(
        "clear_uses_last_draws_write_mask",
        "A clear uses the write mask of the last draw.",
        Hook::Clear(|_, state, scene| {
            if let Some(old) = scene.last_draw_here() {
                state.front.write_mask = old.front.write_mask;
            }
        }),
    )
    .fixed_by("virglrenderer b75e0a1d"),
    fault(
        "stale_clear_value",
        "Of two stencil clears with no draw between them, the second keeps the first's \
         glClearStencil value.",
        Hook::Clear(|clear, state, scene| {
            if let Some(old) = last_clear_in_pass(scene)
                && !clear.is_clear_buffer()
                && (old.scissor_test, old.scissor) == (state.scissor_test, state.scissor)
            {
                clear.stencil = Some(old.clear_stencil);
            }
        }),
    ),
    fault(
        "stale_clear_scissor",
        "A scissored stencil clear uses the scissor box of the last scissored draw.",
        Hook::Clear(|_, state, scene| {
            if let Some(old) = scene.last_draw_here().filter(|old| old.scissor_test) {
                state.scissor = old.scissor;
            }
        }),
    ),
    fault(
        "clear_leaves_its_reference",
        "A masked clear is drawn as a quad, and the next draw with unchanged state inherits its \
         reference.",
        Hook::Call(|gl, call| {
            if let Some(value) = call.clear_value().filter(|_| gl.state.is_masked()) {
                *gl.note(None) = Some(value & 0xFF);
            } else if call.is_draw()
                && let Some(value) = gl.note::<Option<i32>>(None).take()
                && gl
                    .scene
                    .last_draw_here()
                    .is_some_and(|old| old.same_depth_stencil(&gl.state))
            {
                gl.state.each_face(|face| face.reference = value);
            }
        }),
    ),
    fault(
        "one_sided_state_keeps_back_reference",
        "Once the faces agree again, back faces keep the reference of the last two-sided draw.",
        Hook::Call(|gl, call| {
            if let Some(image) = gl.scene.target.stencil
                && call.is_draw()
                && gl.state.stencil_test
            {
                let State { front, back, .. } = gl.state;
                let loaded = gl.note::<Option<i32>>(image.object);
                if front != back {
                    *loaded = Some(back.reference);
                } else if let Some(reference) = *loaded {
                    gl.state.back.reference = reference;
                }
            }
        }),
    )
    .fixed_by("Mesa cbef2dc7d3c")
    .unseen(2),
];

fn last_clear_in_pass(scene: &Scene) -> Option<State> {
    let only_clears = scene.pass.cleared_stencil && scene.pass.draws == 0;
    scene
        .last_clear
        .filter(|_| only_clears)
        .map(|past| past.state)
}
