//! A call sets the wrong state, is dropped, raises the wrong error or gives the wrong answer.

use stencilcheck_oracle::internal::{Step, gl};

use super::{Effects, distortions, parts};
use crate::diagnose::act::Act;
use crate::diagnose::commands::*;
use crate::diagnose::state::*;

/// In the order of a face's pieces.
const QUERIES: [[u32; 7]; 2] = {
    use gl::*;
    [
        [
            STENCIL_FUNC,
            STENCIL_REF,
            STENCIL_VALUE_MASK,
            STENCIL_FAIL,
            STENCIL_PASS_DEPTH_FAIL,
            STENCIL_PASS_DEPTH_PASS,
            STENCIL_WRITEMASK,
        ],
        [
            STENCIL_BACK_FUNC,
            STENCIL_BACK_REF,
            STENCIL_BACK_VALUE_MASK,
            STENCIL_BACK_FAIL,
            STENCIL_BACK_PASS_DEPTH_FAIL,
            STENCIL_BACK_PASS_DEPTH_PASS,
            STENCIL_BACK_WRITEMASK,
        ],
    ]
};

pub fn add(effects: &mut Effects) {
    let first = effects.0.len();
    setters(effects);
    lost_state(effects);
    errors(effects);
    effects.0[first..]
        .iter_mut()
        .for_each(|effect| effect.lingers = true);
    queries(effects);
}

fn is_valid(act: &Act) -> bool {
    bad_argument(&act.site.step).is_none()
}

/// Makes the call, for another face.
fn set_face(act: &mut Act, new: u32) {
    let step = match act.site.step {
        Step::StencilFunc {
            func,
            reference,
            mask,
        }
        | Step::StencilFuncSeparate {
            func,
            reference,
            mask,
            ..
        } => Step::StencilFuncSeparate {
            face: new,
            func,
            reference,
            mask,
        },
        Step::StencilOp {
            sfail,
            dpfail,
            dppass,
        }
        | Step::StencilOpSeparate {
            sfail,
            dpfail,
            dppass,
            ..
        } => Step::StencilOpSeparate {
            face: new,
            sfail,
            dpfail,
            dppass,
        },
        Step::StencilMask { mask } | Step::StencilMaskSeparate { mask, .. } => {
            Step::StencilMaskSeparate { face: new, mask }
        }
        _ => return,
    };
    if bad_argument(&step).is_none() {
        act.kept.set(&step);
    }
}

fn setters(effects: &mut Effects) {
    for (face, name) in [
        (gl::FRONT, "only the front state"),
        (gl::BACK, "only the back state"),
        (gl::FRONT_AND_BACK, "both faces"),
    ] {
        effects.each(FACE_SETTERS, 5, format!("sets {name}"), move |act| {
            if is_valid(act) && act.state[ACTIVE_FACE] == gl::FRONT {
                act.kept = act.state;
                set_face(act, face);
            }
        });
        effects.each(
            SEPARATE,
            5,
            format!("takes a bad face as {}", gl::name(face)),
            move |act| {
                if bad_argument(&act.site.step) == Some("face") {
                    set_face(act, face);
                    act.error = Some(gl::NO_ERROR);
                }
            },
        );
    }
    effects.each(
        FACE_SETTERS & !SEPARATE,
        7,
        "for the active BACK face sets the Separate calls' back state too",
        |act| {
            if act.state[ACTIVE_FACE] == gl::BACK {
                set_face(act, gl::BACK);
            }
        },
    );
    effects.add(
        COMPILED,
        5,
        "compiling a stencil call into a display list sets its state at once",
        |act| {
            if is_valid(act) && kind_of(&act.site.step, false) & (FACE_SETTERS | SET_CLEAR) != 0 {
                act.kept.set(&act.site.step);
            }
        },
    );
    effects.add(
        COMPILED,
        7,
        "compiling any state call into a display list sets its state at once",
        |act| {
            if is_valid(act) {
                act.kept.set(&act.site.step);
            }
        },
    );
    let numbers = [
        (SET_FUNC | SET_FUNC_SEPARATE, "reference", REFERENCE),
        (SET_FUNC | SET_FUNC_SEPARATE, "value mask", VALUE_MASK),
        (SET_MASK | SET_MASK_SEPARATE, "write mask", WRITE_MASK),
        (SET_CLEAR, "value", CLEAR_VALUE),
    ];
    for (kinds, name, offset) in numbers {
        for (text, cost, rule) in distortions().into_iter().filter(|(_, cost, _)| *cost < 5) {
            effects.each(
                kinds,
                5 + cost,
                format!("stores a {name} that {text}"),
                move |act| {
                    // A call sets the pieces in which it makes two opposite states agree.
                    let pieces = if offset == CLEAR_VALUE {
                        vec![offset]
                    } else {
                        FACES.map(|face| face + offset).to_vec()
                    };
                    let mut other = act.state;
                    pieces.iter().for_each(|&piece| other[piece] ^= !0);
                    if is_valid(act) && other.set(&act.site.step) {
                        for piece in pieces {
                            if other[piece] == act.kept[piece] {
                                act.kept[piece] = rule(other[piece]);
                            }
                        }
                    }
                },
            );
        }
    }
}

fn lost_state(effects: &mut Effects) {
    for (name, pieces, cost) in parts() {
        let own = pieces.clone();
        effects.each(
            POP,
            4 + cost,
            format!("does not restore the {name}"),
            move |act| act.kept.take(&act.state, &own),
        );
        let own = pieces.clone();
        effects.each(
            FLUSH | BIND | BLIT | READ_PIXELS,
            8 + cost,
            format!("resets the {name}"),
            move |act| act.kept.take(&act.site.script.initial, &own),
        );
        let own = pieces.clone();
        effects.add(
            CLEARS,
            10 + cost,
            format!("a clear resets the {name}"),
            move |act| act.kept.take(&act.site.script.initial, &own),
        );
        if pieces.len() == FACES.len() && pieces[1] == pieces[0] + BACK {
            let own = pieces.clone();
            effects.each(
                FACE_SETTERS,
                8 + cost,
                format!("does not set the {name}"),
                move |act| act.kept.take(&act.state, &own),
            );
            effects.each(
                FACE_SETTERS,
                6 + cost,
                format!("raises its error but still sets the {name}"),
                move |act| {
                    let mut forced = act.state;
                    if !is_valid(act) && forced.set(&act.site.step) {
                        act.kept.take(&forced, &pieces);
                    }
                },
            );
        }
    }
}

fn errors(effects: &mut Effects) {
    let all = SETTERS | RENDERING | IMAGE_WRITES | POP | BIND | ATTACH;
    effects.each(all, 9, "does nothing", |act| {
        (act.step, act.kept) = (None, act.state)
    });
    for error in [
        gl::INVALID_ENUM,
        gl::INVALID_VALUE,
        gl::INVALID_OPERATION,
        gl::INVALID_FRAMEBUFFER_OPERATION,
    ] {
        let text = format!("raises {} and does nothing", gl::name(error));
        effects.each(all | INVALIDATE | READS | GETS, 5, text, move |act| {
            (act.step, act.kept, act.error) = (None, act.state, Some(error))
        });
    }
    for argument in ["face", "func", "sfail", "dpfail", "dppass"] {
        effects.each(
            FACE_SETTERS,
            5,
            format!("with a bad {argument} does nothing and raises no error"),
            move |act| {
                if bad_argument(&act.site.step) == Some(argument) {
                    act.error = Some(gl::NO_ERROR);
                }
            },
        );
    }
    effects.each(
        FACE_SETTERS,
        6,
        "with a bad enum does nothing and raises no error",
        |act| {
            if !is_valid(act) {
                act.error = Some(gl::NO_ERROR);
            }
        },
    );
}

fn pname<'a>(act: &'a mut Act) -> Option<&'a mut u32> {
    match &mut act.step {
        Some(
            Step::GetIntegerv { pname }
            | Step::GetInteger64v { pname }
            | Step::GetBooleanv { pname }
            | Step::GetFloatv { pname },
        ) => Some(pname),
        _ => None,
    }
}

fn queries(effects: &mut Effects) {
    for (side, offset) in (0..2).flat_map(|side| (0..BACK).map(move |offset| (side, offset))) {
        let (asked, piece) = (QUERIES[side][offset], FACES[side] + offset);
        let name = gl::name(asked);
        for other in QUERIES[side]
            .into_iter()
            .chain([QUERIES[1 - side][offset]])
            .filter(|&other| other != asked)
        {
            effects.add(
                GETS,
                4,
                format!("a query of {name} returns {}", gl::name(other)),
                move |act| {
                    pname(act)
                        .into_iter()
                        .filter(|pname| **pname == asked)
                        .for_each(|pname| *pname = other);
                },
            );
        }
        if offset == REFERENCE {
            // The oracle hands back a value mask as it was given.
            effects.add(
                GETS,
                4,
                format!("a query of {name} returns it unclamped"),
                move |act| {
                    if let Some(pname) = pname(act).filter(|pname| **pname == asked) {
                        *pname = gl::STENCIL_BACK_VALUE_MASK;
                        act.state[BACK + VALUE_MASK] = act.state[piece];
                    }
                },
            );
        }
        if matches!(offset, REFERENCE | VALUE_MASK | WRITE_MASK) {
            distorted_answer(effects, name, vec![(asked, piece)], 0);
        }
    }
    effects.add(
        GETS,
        5,
        "a query of STENCIL_REF or STENCIL_BACK_REF returns it unclamped",
        |act| {
            if let Some(pname) =
                pname(act).filter(|pname| matches!(**pname, gl::STENCIL_REF | gl::STENCIL_BACK_REF))
            {
                let face =
                    if std::mem::replace(pname, gl::STENCIL_BACK_VALUE_MASK) == gl::STENCIL_REF {
                        FRONT
                    } else {
                        BACK
                    };
                act.state[BACK + VALUE_MASK] = act.state[face + REFERENCE];
            }
        },
    );
    let clear_value = (gl::STENCIL_CLEAR_VALUE, CLEAR_VALUE);
    let of = |offset: Piece| {
        vec![
            (QUERIES[0][offset], FRONT + offset),
            (QUERIES[1][offset], BACK + offset),
        ]
    };
    distorted_answer(effects, gl::name(clear_value.0), vec![clear_value], 0);
    for (name, asked) in [
        ("either reference", of(REFERENCE)),
        ("either value mask", of(VALUE_MASK)),
        ("either write mask", of(WRITE_MASK)),
    ] {
        distorted_answer(effects, name.into(), asked, 1);
    }
    distorted_answer(
        effects,
        "any stencil mask".into(),
        [of(VALUE_MASK), of(WRITE_MASK)].concat(),
        2,
    );
    for (answer, value) in [("FALSE", 0), ("TRUE", 1)] {
        effects.each(
            IS_ENABLED | GETS,
            5,
            format!("returns {answer} for STENCIL_TEST"),
            move |act| act.state[STENCIL_TEST] = value,
        );
    }
}

fn distorted_answer(effects: &mut Effects, name: String, asked: Vec<(u32, Piece)>, extra: u32) {
    for (text, cost, rule) in distortions().into_iter().filter(|(_, cost, _)| *cost < 6) {
        let (asked, text) = (asked.clone(), text.replace(" instead of clamped", ""));
        effects.each(
            GETS,
            5 + cost + extra,
            format!("returns a value for {name} that {text}"),
            move |act| {
                let own = pname(act).copied();
                if let Some(&(_, piece)) = asked.iter().find(|(pname, _)| Some(*pname) == own) {
                    act.state[piece] = rule(act.state[piece]);
                }
            },
        );
    }
}
