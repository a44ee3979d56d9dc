//! Queries give wrong answers, and errors are missed or made up.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "reference_query_unclamped",
        "STENCIL_REF reads back unclamped.",
        Hook::Answer(|query, state, _| {
            (query.pname == STENCIL_REF).then_some(state.front.reference.into())
        }),
    ),
    fault(
        "back_write_mask_query_gives_front",
        "STENCIL_BACK_WRITEMASK reads back the front write mask.",
        Hook::Answer(|query, state, _| {
            let wrong = query.pname == STENCIL_BACK_WRITEMASK
                && state.front.write_mask != state.back.write_mask;
            wrong.then_some(state.front.write_mask.into())
        }),
    ),
    fault(
        "back_dpfail_query_gives_dppass",
        "STENCIL_BACK_PASS_DEPTH_FAIL reads back the depth-pass operation.",
        Hook::Answer(|query, state, _| {
            (query.pname == STENCIL_BACK_PASS_DEPTH_FAIL).then_some(state.back.dppass.into())
        }),
    ),
    fault(
        "value_mask_query_cut_to_8_bits",
        "STENCIL_VALUE_MASK reads back without the bits above the buffer's.",
        Hook::Answer(|query, _, _| {
            (query.pname == STENCIL_VALUE_MASK).then_some(query.answer & 0xFF)
        }),
    ),
    fault(
        "boolean_query_takes_low_bit",
        "glGetBooleanv gives the low bit of the clear value or the reference.",
        Hook::Answer(|query, state, _| match (query.getter, query.pname) {
            (Getter::Boolean, STENCIL_REF) => {
                Some(query.answer & i64::from(state.front.clamped_reference()))
            }
            (Getter::Boolean, STENCIL_CLEAR_VALUE) => {
                Some(query.answer & i64::from(state.clear_stencil))
            }
            _ => None,
        }),
    ),
    fault(
        "is_enabled_needs_stencil_buffer",
        "glIsEnabled says that the stencil test is off when there is no stencil buffer.",
        Hook::Answer(|query, _, scene| {
            (query.getter == Getter::IsEnabled && scene.target.stencil.is_none()).then_some(0)
        }),
    ),
    fault(
        "bad_dppass_raises_no_error",
        "glStencilOp ignores a bad depth-pass operation without an error.",
        Hook::Call(|gl, call| {
            if let Call::Set(Setter::Op { ops, .. }) = call
                && !is_op(ops[2])
            {
                gl.skip();
            }
        }),
    ),
    fault(
        "bad_func_still_sets_reference",
        "glStencilFunc with a bad function raises the error but still sets the reference.",
        Hook::Call(|gl, call| {
            if let Call::Set(Setter::Func {
                face: None,
                reference,
                ..
            }) = *call
                && !gl.send(call)
            {
                gl.set.each_face(|face| face.reference = reference);
            }
        }),
    ),
    fault(
        "bad_face_sets_both_masks",
        "glStencilMaskSeparate takes a bad face for FRONT_AND_BACK.",
        Hook::Call(|_, call| {
            if let Call::Set(Setter::Mask {
                face: Some(face), ..
            }) = call
                && !matches!(*face, FRONT | BACK)
            {
                *face = FRONT_AND_BACK;
            }
        }),
    ),
    fault(
        "negative_reference_is_an_error",
        "A negative reference is INVALID_VALUE.",
        Hook::Call(|gl, call| {
            if let Call::Set(Setter::Func { reference: ..0, .. }) = call {
                gl.reject(INVALID_VALUE);
            }
        }),
    ),
    fault(
        "webgl_face_rule_applied",
        "Drawing with different front and back write masks is INVALID_OPERATION, as in WebGL.",
        Hook::Call(|gl, call| {
            let State {
                stencil_test,
                front,
                back,
                ..
            } = gl.state;
            if matches!(call, Call::Draw(_))
                && stencil_test
                && front.write_mask as u8 != back.write_mask as u8
            {
                gl.reject(INVALID_OPERATION);
            }
        }),
    ),
    fault(
        "clearing_absent_stencil_is_an_error",
        "glClearBuffer on an absent stencil buffer is INVALID_OPERATION.",
        Hook::Call(|gl, call| {
            if let Call::Clear(clear) = call
                && clear.is_clear_buffer()
                && clear.stencil.is_some()
                && gl.scene.target.lacks_stencil()
            {
                gl.reject(INVALID_OPERATION);
            }
        }),
    ),
    fault(
        "clear_buffer_accepts_any_draw_buffer",
        "glClearBuffer clears stencil for any draw buffer index.",
        Hook::Clear(|clear, _, _| {
            if let Via::Buffer { draw_buffer, .. } = &mut clear.via {
                *draw_buffer = 0;
            }
        }),
    ),
    fault(
        "linear_stencil_blit_accepted",
        "A stencil blit with LINEAR runs as NEAREST instead of failing.",
        Hook::Blit(|blit, _, _| {
            if blit.filter == LINEAR {
                blit.filter = NEAREST;
            }
        }),
    ),
    fault(
        "bad_depth_op_still_sets_sfail",
        "glStencilOp with a bad depth-fail or depth-pass operation raises the error but still \
         sets the stencil-fail one.",
        Hook::Call(|gl, call| {
            if let Call::Set(Setter::Op { face: None, ops }) = *call
                && let KEEP | ZERO | REPLACE | INCR | DECR | INVERT = ops[0]
                && !gl.send(call)
            {
                gl.set.each_face(|face| face.sfail = ops[0]);
            }
        }),
    )
    .fixed_by("Mesa f2bfc66c5db")
    .unseen(2),
    fault(
        "depth_stencil_attachment_query_refused",
        "A query of DEPTH_STENCIL_ATTACHMENT is refused when one image is attached to both points.",
        Hook::Call(|gl, call| {
            if let Call::Event(Event::AttachmentQuery(binding, DEPTH_STENCIL_ATTACHMENT), _) = *call
                && gl.framebuffer(binding).is_packed()
            {
                gl.reject(INVALID_OPERATION);
            }
        }),
    )
    .fixed_by("ANGLE 2b3cc8151d")
    .unseen(3),
];

fn is_op(op: u32) -> bool {
    [
        KEEP, ZERO, REPLACE, INCR, DECR, INVERT, INCR_WRAP, DECR_WRAP,
    ]
    .contains(&op)
}
