//! Stencil meets another stage of the pipeline in the wrong way.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "discarded_fragments_run_sfail",
        "The stencil-fail operation runs before the shader can discard, if no other operation \
         writes.",
        Hook::Call(|gl, call| {
            if call.is_draw()
                && gl.scene.shader.discards
                && gl.state.writes_stencil()
                && gl.state.keeps_on_stencil_pass()
            {
                gl.send_stencil_apart(call, |gl| gl.set_switch(1));
            }
        }),
    )
    .editing_shaders(shader::switchable_discard),
    fault(
        "op_chosen_before_frag_depth",
        "The stencil operation is chosen by the interpolated depth, not by gl_FragDepth.",
        Hook::Call(|gl, call| {
            if call.is_draw() && gl.scene.shader.writes_depth && gl.state.writes_stencil() {
                gl.send_stencil_apart(call, |gl| gl.set_switch(1));
            }
        }),
    )
    .editing_shaders(|source| {
        let code = format!("if ({SWITCH} != 0) gl_FragDepth = gl_FragCoord.z;");
        shader::epilogue(source, "gl_FragDepth", &code)
    }),
    fault(
        "early_fragment_tests_run_late",
        "The tests run after the shader in spite of early_fragment_tests.",
        Hook::None,
    )
    .editing_shaders(shader::without_early_tests)
    .fixed_by("SwiftShader 7d4afedb0"),
    fault(
        "early_fragment_tests_run_twice",
        "With early_fragment_tests the stencil operations run both before and after the shader.",
        Hook::Call(|gl, call| {
            if call.is_draw() && gl.scene.shader.early_tests && gl.state.writes_stencil() {
                gl.also(call, State::mask_color_and_depth);
            }
        }),
    ),
    fault(
        "exported_reference_clamped",
        "An exported reference is clamped instead of cut to 8 bits.",
        Hook::None,
    )
    .editing_shaders(|source| {
        shader::epilogue(
            source,
            EXPORT,
            &format!("{EXPORT} = clamp({EXPORT}, 0, 255);"),
        )
    })
    .on(Api::Gl),
    fault(
        "export_needs_replace",
        "An exported reference is ignored unless an operation is REPLACE.",
        Hook::Call(|gl, call| {
            let State { front, back, .. } = gl.state;
            if matches!(call, Call::Draw(_))
                && gl.scene.shader.exports_stencil
                && !front.uses(REPLACE)
                && !back.uses(REPLACE)
            {
                gl.set_switch(1 + i32::from(front.clamped_reference()));
                gl.send(call);
                gl.set_switch(0);
            }
        }),
    )
    .editing_shaders(|source| {
        let code = format!("if ({SWITCH} != 0) {EXPORT} = {SWITCH} - 1;");
        shader::epilogue(source, EXPORT, &code)
    })
    .fixed_by("SwiftShader 5c0531f04")
    .on(Api::Gl),
    fault(
        "export_ignores_write_mask",
        "A shader that exports the reference writes every stencil bit.",
        Hook::Draw(|state, scene| {
            if scene.shader.exports_stencil {
                state.each_face(|face| face.write_mask = !0);
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "query_counts_stencil_failures",
        "Occlusion queries count samples that fail the stencil test.",
        Hook::Call(|gl, call| {
            if call.is_draw()
                && gl.scene.occlusion_query
                && gl.state.stencil_test
                && gl.scene.target.stencil.is_some()
            {
                gl.also(call, |state| {
                    state.each_face(|face| face.func = opposite(face.func));
                    state.mask_stencil();
                    state.mask_color_and_depth();
                });
            }
        }),
    ),
    fault(
        "polygon_mode_makes_back_facing",
        "Polygons drawn as lines or points have no area, so they all use the back state.",
        Hook::Draw(|state, scene| {
            if scene.draws_polygons() && matches!(state.polygon_mode[0], LINE | POINT) {
                state.front = state.back;
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "upper_left_origin_swaps_faces",
        "A clip origin of UPPER_LEFT gives polygons the other face's state.",
        Hook::Draw(|state, scene| {
            if state.clip_origin == UPPER_LEFT && scene.draws_polygons() {
                state.swap_faces();
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "clear_ignores_rasterizer_discard",
        "Stencil clears run under RASTERIZER_DISCARD.",
        Hook::Clear(|_, state, _| {
            if std::mem::take(&mut state.rasterizer_discard) {
                state.mask_color_and_depth();
            }
        }),
    ),
    fault(
        "rasterizer_discard_writes_stencil",
        "RASTERIZER_DISCARD only masks colour and depth, so draws still write stencil.",
        Hook::Draw(|state, _| {
            if state.writes_stencil() && std::mem::take(&mut state.rasterizer_discard) {
                state.mask_color_and_depth();
            }
        }),
    ),
    fault(
        "clear_ignores_conditional_render",
        "Stencil clears run whatever conditional rendering says.",
        Hook::Clear(|_, state, _| state.condition = None),
    )
    .on(Api::Gl),
    fault(
        "scissored_fragments_write_stencil",
        "A draw that writes only stencil ignores the scissor box.",
        Hook::Draw(|state, _| state.scissor_test &= !state.writes_only_stencil()),
    ),
    fault(
        "only_first_instance_writes",
        "Only the first instance of a draw writes stencil.",
        Hook::Call(|gl, call| {
            if let Call::Draw(draw) = *call
                && draw.instances() > 1
                && let Some(image) = gl.scene.target.stencil
            {
                gl.keeping_stencil(image, |gl| _ = gl.send(call));
                gl.also(
                    &mut Call::Draw(draw.first_instance()),
                    State::mask_color_and_depth,
                );
            }
        }),
    ),
    fault(
        "indexed_draw_uses_front_state",
        "Indexed draws load only the front state.",
        Hook::Call(|gl, call| {
            if let Call::Draw(draw) = call
                && draw.is_indexed()
            {
                gl.state.back = gl.state.front;
            }
        }),
    ),
    fault(
        "overlap_counted_once",
        "Primitives that overlap within a draw all read the value from before it, so INCR adds \
         at most 1.",
        Hook::Call(|gl, call| {
            let counts = [gl.state.front, gl.state.back]
                .iter()
                .flat_map(Face::ops)
                .all(|op| matches!(op, KEEP | INCR | INCR_WRAP));
            let unmasked = (gl.state.front.write_mask & gl.state.back.write_mask) as u8 == 0xFF;
            if call.is_draw() && gl.state.writes_stencil() && counts && unmasked {
                gl.rewrite(call, |p| {
                    if p.new == p.old {
                        p.old
                    } else {
                        p.old.wrapping_add(1)
                    }
                });
            }
        }),
    ),
    fault(
        "sfail_followed_by_depth_op",
        "With the depth test on, a stencil-fail operation other than KEEP is followed by the \
         depth-fail or depth-pass one.",
        Hook::Call(|gl, call| {
            let State { front, back, .. } = gl.state;
            if let Call::Draw(draw) = *call
                && gl.state.stencil_test
                && gl.state.depth_test
                && [front.sfail, back.sfail] != [KEEP; 2]
            {
                gl.send_stencil_apart(call, |gl| {
                    gl.also(&mut Call::Draw(draw), |state| {
                        state.each_face(|face| (face.dpfail, face.dppass) = (KEEP, KEEP))
                    });
                    gl.state.each_face(|face| {
                        if face.sfail != KEEP {
                            face.func = ALWAYS;
                        }
                    });
                });
            }
        }),
    )
    .fixed_by("Mesa abdd32dcd55")
    .unseen(2),
    fault(
        "stencil_failure_writes_depth",
        "Fragments that fail the stencil test and would pass the depth test write depth.",
        Hook::Call(|gl, call| {
            if let Call::Draw(_) = call
                && gl.state.stencil_test
                && gl.state.writes_depth()
                && !gl.scene.occlusion_query
                && gl.send(call)
            {
                gl.also(call, |state| {
                    (state.stencil_test, state.color_mask) = (false, [false; 4])
                });
            }
        }),
    )
    .fixed_by("Mesa caa05ef4199")
    .unseen(2),
    fault(
        "points_and_lines_lose_sfail",
        "With the depth test on, points and lines that fail the stencil test write nothing.",
        Hook::Draw(|state, scene| {
            if !scene.draws_polygons() && state.depth_test {
                state.each_face(|face| face.sfail = KEEP);
            }
        }),
    )
    .fixed_by("Mesa e21d2c6ef3")
    .unseen(3),
];

const EXPORT: &str = "gl_FragStencilRefARB";
