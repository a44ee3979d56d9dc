//! An optimisation is taken when its conditions do not hold.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "early_depth_skips_back_dpfail",
        "Early depth rejection looks only at the front depth-fail operation, and skips the back \
         one.",
        Hook::Draw(|state, _| {
            if state.front.dpfail == KEEP {
                state.back.dpfail = KEEP;
            }
        }),
    )
    .fixed_by("Mesa 2413cb29659"),
    fault(
        "early_depth_skips_sfail",
        "With depth-fail KEEP, fragments that would fail the depth test are dropped before the \
         stencil-fail operation.",
        Hook::Call(|gl, call| {
            if call.is_draw()
                && gl.state.depth_test
                && gl.state.writes_stencil()
                && gl.state.keeps_on_stencil_pass()
            {
                // The opposite test moves the operation to where it needs a depth pass.
                gl.send_stencil_apart(call, |gl| {
                    gl.state.each_face(|face| {
                        *face = Face {
                            func: opposite(face.func),
                            sfail: KEEP,
                            dppass: face.sfail,
                            ..*face
                        }
                    })
                });
            }
        }),
    ),
    fault(
        "discard_writes_stencil_without_depth_writes",
        "Discarded fragments write stencil when depth writes are off.",
        Hook::Call(|gl, call| {
            if call.is_draw()
                && gl.scene.shader.discards
                && gl.state.writes_stencil()
                && !gl.state.writes_depth()
            {
                gl.send_stencil_apart(call, |gl| gl.set_switch(1));
            }
        }),
    )
    .editing_shaders(shader::switchable_discard)
    .fixed_by("Mesa c01aac141a9"),
    fault(
        "masked_draw_skipped",
        "A draw that writes no colour or depth and keeps stencil on a depth pass is skipped.",
        Hook::Draw(|state, _| {
            let keeps = [state.front.dppass, state.back.dppass] == [KEEP; 2];
            if keeps && !state.writes_color() && !state.writes_depth() {
                state.mask_stencil();
            }
        }),
    ),
    fault(
        "never_skips_sfail",
        "Primitives are dropped early under the function NEVER, so the stencil-fail operation \
         does not run.",
        Hook::Face(|face| {
            if face.func == NEVER {
                face.sfail = KEEP;
            }
        }),
    ),
    fault(
        "depth_never_skips_draw",
        "A draw is dropped whole under the depth function NEVER.",
        Hook::Draw(|state, _| {
            if state.depth_test && state.depth_func == NEVER {
                state.mask_stencil();
            }
        }),
    ),
    fault(
        "always_keep_disables_stencil",
        "ALWAYS with depth-pass KEEP is taken for a disabled test, losing the depth-fail \
         operation.",
        Hook::Face(|face| {
            if (face.func, face.dppass) == (ALWAYS, KEEP) {
                face.dpfail = KEEP;
            }
        }),
    ),
    fault(
        "disabled_test_still_writes",
        "Disabling the stencil test makes it pass but leaves its writes on.",
        Hook::Draw(|state, _| {
            if !state.stencil_test {
                state.stencil_test = true;
                state.each_face(|face| face.func = ALWAYS);
            }
        }),
    )
    .fixed_by("ANGLE 849104b279"),
    fault(
        "disjoint_masks_mean_read_only",
        "Stencil is taken to be read-only when the write mask and the value mask share no bit.",
        Hook::Face(|face| {
            if (face.write_mask & face.value_mask) as u8 == 0 {
                face.write_mask = 0;
            }
        }),
    )
    .fixed_by("ANGLE 05c62ebcad"),
    fault(
        "front_write_mask_gates_back",
        "A front write mask of 0 turns off stencil writes for back faces too.",
        Hook::Draw(|state, _| {
            if state.front.write_mask as u8 == 0 {
                state.mask_stencil();
            }
        }),
    ),
    fault(
        "depth_mask_gates_stencil",
        "With the depth test on and depth writes off, a packed image is bound read-only.",
        Hook::Draw(|state, scene| {
            if state.depth_test
                && !state.depth_mask
                && scene.target.stencil.is_some_and(|image| image.is_packed())
            {
                state.mask_stencil();
            }
        }),
    ),
    fault(
        "disabled_depth_test_picks_op",
        "The depth function chooses the stencil operation even with the depth test off, unless \
         it is the initial LESS.",
        Hook::Call(|gl, call| {
            let state = gl.state;
            if call.is_draw()
                && state.writes_stencil()
                && !state.depth_test
                && state.depth_func != LESS
            {
                gl.send_stencil_apart(call, |gl| gl.state.depth_test = true);
            }
        }),
    ),
    fault(
        "zero_value_masks_disable_stencil",
        "A value mask of 0 on both faces is taken for a disabled test, so no operation runs.",
        Hook::Draw(|state, _| {
            state.stencil_test &= state.front.value_mask | state.back.value_mask != 0
        }),
    )
    .fixed_by("wgpu 0e9475274")
    .unseen(2),
    fault(
        "losing_fragments_masks_stencil",
        "With a shader that can discard, or with alpha to coverage, the write mask acts as zero.",
        Hook::Draw(|state, scene| {
            if scene.shader.discards || state.alpha_to_coverage {
                state.mask_stencil();
            }
        }),
    )
    .fixed_by("ANGLE 493b5aff70, on Mali")
    .unseen(3),
    fault(
        "failed_block_not_written",
        "With a shader that is not trivial, a block of 4 by 4 in which no fragment passes keeps its stencil.",
        Hook::Call(|gl, call| {
            let shader = gl.scene.shader;
            let is_trivial = !(shader.discards || shader.writes_depth || shader.samples_stencil);
            let is_repeatable = matches!(call, Call::Draw(_)) && !gl.scene.occlusion_query;
            if let Some(image) = gl.scene.target.stencil
                && is_repeatable
                && !is_trivial
                && gl.state.writes_stencil()
                && let Some(before) = gl.read_stencil(image)
            {
                gl.also(call, |state| {
                    state.mask_color_and_depth();
                    state.each_face(|face| {
                        (face.sfail, face.dpfail, face.dppass, face.write_mask) =
                            (KEEP, KEEP, INCR_WRAP, !0)
                    });
                });
                let passed = gl.read_stencil(image).unwrap_or_default();
                gl.write_stencil(image, &before);
                let block = |x: i32, y: i32| (x / 4, y / 4);
                let changed = (0..)
                    .zip(before.iter().zip(&passed))
                    .filter(|(_, (old, new))| old != new);
                let live: Vec<_> = changed
                    .map(|(i, _)| block(i % image.width, i / image.width))
                    .collect();
                gl.rewrite(call, |it| {
                    if live.contains(&block(it.x, it.y)) {
                        it.new
                    } else {
                        it.old
                    }
                });
            }
        }),
    )
    .fixed_by("Mesa 82d7733b52")
    .unseen(3),
    fault(
        "back_write_mask_1_means_read_only",
        "A front write mask of 0 and a back one of 1 turn stencil writes off.",
        Hook::Draw(|state, _| {
            if (state.front.write_mask as u8, state.back.write_mask as u8) == (0, 1) {
                state.mask_stencil();
            }
        }),
    )
    .fixed_by("Mesa f36794d1f0")
    .unseen(3),
    fault(
        "stencil_needs_depth_writes",
        "A draw that writes no depth writes no stencil.",
        Hook::Draw(|state, _| {
            if !state.writes_depth() {
                state.mask_stencil();
            }
        }),
    )
    .fixed_by("Mesa 4449b5a271")
    .unseen(5),
];
