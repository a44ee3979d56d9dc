//! The comparison, the operations and the masks are computed wrongly.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "comparison_operands_swapped",
        "The stored value is on the left of the comparison.",
        Hook::Face(|face| {
            face.func = match face.func {
                LESS => GREATER,
                GREATER => LESS,
                LEQUAL => GEQUAL,
                GEQUAL => LEQUAL,
                other => other,
            }
        }),
    )
    .fixed_by("Mesa 7a01b13324f"),
    fault(
        "wrapping_ops_saturate",
        "INCR_WRAP and DECR_WRAP saturate.",
        Hook::Face(|face| {
            face.replace_op(INCR_WRAP, INCR);
            face.replace_op(DECR_WRAP, DECR);
        }),
    )
    .fixed_by("Mesa aea74eac3d7"),
    fault(
        "decr_wraps",
        "DECR takes 0 to the maximum.",
        Hook::Face(|face| face.replace_op(DECR, DECR_WRAP)),
    ),
    fault(
        "incr_saturates_as_signed",
        "INCR stops at 127, as a signed byte would.",
        Hook::Call(|gl, call| {
            if call.is_draw() && only_changes_by(&gl.state, INCR) {
                gl.rewrite(call, |p| {
                    if p.old <= 0x7F {
                        p.new.min(0x7F)
                    } else {
                        p.new
                    }
                });
            }
        }),
    ),
    fault(
        "incr_saturates_at_write_mask",
        "INCR stops when the writable bits are all set.",
        Hook::Call(|gl, call| {
            let mask = gl.state.front.write_mask as u8;
            let shared = gl.state.is_masked() && gl.state.back.write_mask as u8 == mask;
            if call.is_draw() && shared && only_changes_by(&gl.state, INCR) {
                gl.rewrite(call, |p| if p.old & mask == mask { p.old } else { p.new });
            }
        }),
    ),
    fault(
        "comparison_is_signed",
        "A draw that writes no stencil compares signed bytes.",
        Hook::Call(|gl, call| {
            let ordered = |face: Face| matches!(face.func, LESS | LEQUAL | GREATER | GEQUAL);
            let state = gl.state;
            // Flipping the top bit of both sides turns an unsigned order into the signed one.
            if let (Call::Draw(_), Some(image)) = (&call, gl.scene.target.stencil)
                && state.stencil_test
                && !state.writes_stencil()
                && (ordered(state.front) || ordered(state.back))
                && gl.map_stencil(image, |p| p.new ^ 0x80)
            {
                gl.state
                    .each_face(|face| face.reference = (face.clamped_reference() ^ 0x80).into());
                gl.send(call);
                gl.map_stencil(image, |p| p.new ^ 0x80);
            }
        }),
    ),
    fault(
        "replace_writes_masked_reference",
        "REPLACE writes the reference ANDed with the value mask.",
        Hook::Face(|face| {
            face.reference = (face.clamped_reference() & face.value_mask as u8).into()
        }),
    ),
    fault(
        "reference_not_masked",
        "EQUAL and NOTEQUAL apply the value mask to the stored value only.",
        Hook::Face(|face| {
            if face.clamped_reference() & !face.value_mask as u8 != 0 {
                face.func = match face.func {
                    EQUAL => NEVER,
                    NOTEQUAL => ALWAYS,
                    other => other,
                };
            }
        }),
    ),
    fault(
        "value_mask_limits_writes",
        "Bits outside the value mask are not written.",
        Hook::Face(|face| face.write_mask &= face.value_mask),
    ),
    fault(
        "write_mask_limits_comparison",
        "A draw that writes stencil compares only the writable bits.",
        Hook::Face(|face| {
            if face.writes() {
                face.value_mask &= face.write_mask;
            }
        }),
    ),
    fault(
        "fail_ops_swapped",
        "The stencil-fail and depth-fail operations change places.",
        Hook::Face(|face| (face.sfail, face.dpfail) = (face.dpfail, face.sfail)),
    ),
    fault(
        "depth_fail_decr_wrap_increments",
        "DECR_WRAP increments when it is the depth-fail operation.",
        Hook::Face(|face| {
            if face.dpfail == DECR_WRAP {
                face.dpfail = INCR_WRAP;
            }
        }),
    ),
    fault(
        "invert_ignores_write_mask",
        "INVERT flips all bits under any write mask but 0.",
        Hook::Face(|face| {
            if face.writes() && only_uses(face, INVERT) {
                face.write_mask = !0;
            }
        }),
    ),
    fault(
        "reference_biased_before_masking",
        "The value mask removes the bias of a signed comparison, so without its top bit the \
         reference is greater than every value.",
        Hook::Face(|face| match face.func {
            _ if face.value_mask & 0x80 != 0 => {}
            LESS | LEQUAL => face.func = NEVER,
            GREATER | GEQUAL => face.func = ALWAYS,
            _ => {}
        }),
    )
    .fixed_by("SwiftShader a28d04b2f")
    .unseen(2),
];

fn only_uses(face: &Face, op: u32) -> bool {
    face.ops().iter().all(|used| [KEEP, op].contains(used))
}

fn only_changes_by(state: &State, op: u32) -> bool {
    state.writes_stencil() && only_uses(&state.front, op) && only_uses(&state.back, op)
}
