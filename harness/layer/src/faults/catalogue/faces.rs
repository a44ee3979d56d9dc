//! A primitive gets the wrong face's state.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "back_uses_front_reference_and_masks",
        "Back faces use the front reference and masks.",
        Hook::Draw(|state, _| {
            let Face {
                reference,
                value_mask,
                write_mask,
                ..
            } = state.front;
            state.back = Face {
                reference,
                value_mask,
                write_mask,
                ..state.back
            };
        }),
    )
    .fixed_by("Mesa 440459645b0"),
    fault(
        "faces_swapped_on_default_framebuffer",
        "Polygons get the other face's state on the default framebuffer, which is flipped in y.",
        Hook::Draw(|state, scene| {
            if scene.target.is_surface() && scene.draws_polygons() {
                state.swap_faces();
            }
        }),
    )
    .fixed_by("ANGLE b70ad5243f"),
    fault(
        "front_face_ignored",
        "Stencil takes counter-clockwise as front whatever glFrontFace says.",
        Hook::Draw(|state, scene| {
            if state.front_face == CW && scene.draws_polygons() {
                state.swap_faces();
            }
        }),
    ),
    fault(
        "lines_follow_front_face",
        "Lines use the back state when glFrontFace is CW.",
        Hook::Draw(|state, scene| {
            if state.front_face == CW && matches!(scene.primitive, LINES | LINE_LOOP | LINE_STRIP) {
                state.swap_faces();
            }
        }),
    ),
    fault(
        "points_use_back_state",
        "Points use the back state.",
        Hook::Draw(|state, scene| {
            if scene.primitive == POINTS {
                state.swap_faces();
            }
        }),
    ),
    fault(
        "two_sidedness_overlooks_write_mask",
        "Faces that differ only in the write mask are treated as one-sided.",
        Hook::Draw(|state, _| {
            if (Face {
                write_mask: state.front.write_mask,
                ..state.back
            }) == state.front
            {
                state.back = state.front;
            }
        }),
    ),
    fault(
        "two_sidedness_overlooks_value_mask",
        "Faces that differ only in the value mask are treated as one-sided.",
        Hook::Draw(|state, _| {
            if (Face {
                value_mask: state.front.value_mask,
                ..state.back
            }) == state.front
            {
                state.back = state.front;
            }
        }),
    ),
    fault(
        "culling_makes_stencil_one_sided",
        "With culling on, only the front state is loaded, even if front faces are the culled \
         ones.",
        Hook::Draw(|state, _| {
            if state.cull {
                state.back = state.front;
            }
        }),
    ),
    fault(
        "culled_polygons_run_sfail",
        "Culled polygons run the stencil-fail operation.",
        Hook::Call(|gl, call| {
            if call.is_draw()
                && gl.state.cull
                && gl.state.writes_stencil()
                && gl.scene.draws_polygons()
            {
                gl.also(call, |state| {
                    state.each_face(|face| face.func = NEVER);
                    match state.cull_face {
                        FRONT => state.cull_face = BACK,
                        BACK => state.cull_face = FRONT,
                        _ => state.cull = false,
                    }
                });
            }
        }),
    ),
    fault(
        "stencil_mask_sets_front_only",
        "glStencilMask leaves the back write mask alone.",
        Hook::Call(|_, call| {
            if let Call::Set(Setter::Mask {
                face: face @ None, ..
            }) = call
            {
                *face = Some(FRONT);
            }
        }),
    ),
    fault(
        "op_front_and_back_sets_front_only",
        "glStencilOpSeparate with FRONT_AND_BACK sets only the front operations.",
        Hook::Call(|_, call| {
            if let Call::Set(Setter::Op {
                face: Some(face @ FRONT_AND_BACK),
                ..
            }) = call
            {
                *face = FRONT;
            }
        }),
    ),
    fault(
        "strip_facing_alternates",
        "Every other triangle of a strip gets the other face's state.",
        Hook::Call(|gl, call| {
            if let Call::Draw(draw) = *call
                && draw.mode() == TRIANGLE_STRIP
                && draw.count() > 3
                && !gl.state.cull
            {
                // A triangle drawn as a strip of its own loses its parity.
                for first in 0..draw.count() - 2 {
                    gl.send(&mut Call::Draw(draw.part(first..first + 3)));
                }
            }
        }),
    ),
    fault(
        "front_uses_back_reference",
        "Front faces use the back reference.",
        Hook::Draw(|state, _| state.front.reference = state.back.reference),
    )
    .fixed_by("Mesa 52f3e9e43c")
    .unseen(3),
    fault(
        "blind_front_zeroes_stencil",
        "With a front value mask of 0 and another on the back, a draw writes 0.",
        Hook::Draw(|state, _| {
            if state.front.value_mask as u8 == 0 && state.back.value_mask as u8 != 0 {
                state.each_face(|face| (face.sfail, face.dpfail, face.dppass) = (ZERO, ZERO, ZERO));
            }
        }),
    )
    .fixed_by("Mesa c8ccd63911")
    .unseen(4),
];
