//! The states of the exhaustive run. Each is tried on every reference and every stored value.
//!
//! A 256x256 framebuffer holds one state: tile *r* of its 16x16 tiles is drawn with reference *r*,
//! and each tile holds all 256 stored values.
//!
//! Drivers compile code for each combination of both faces' functions, operations and masks. So
//! the other face always holds another state of the sweep, and one compilation serves up to four.

use serde::{Deserialize, Serialize};
use stencilcheck_oracle::internal::case::{
    Case, Contents, Draw, FragmentShader, Framebuffer, Rect, Step,
};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::Api;
use stencilcheck_oracle::stencil::{Bits, FaceState, Func, Op, Outcome};

use crate::results::outcome::Input;

pub const SIDE: i32 = 256;
pub const INPUTS_PER_STATE: usize = 1 << 16;
pub const STATES: usize = 16_384;
/// Between the depths of a draw that passes and one that fails.
const STORED_DEPTH: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct State(pub usize);

#[derive(Clone, Copy, PartialEq)]
enum Subject {
    /// The comparison, under a value mask.
    Test,
    /// The operation of this outcome, under a write mask.
    Update(Outcome),
}

impl Input {
    /// The input at a pixel.
    pub fn at(x: usize, y: usize) -> Input {
        Input {
            reference: (y / 16 * 16 + x / 16) as u8,
            stored: (y % 16 * 16 + x % 16) as u8,
        }
    }
}

pub fn tile(reference: i32) -> Rect {
    Rect::new(reference % 16 * 16, reference / 16 * 16, 16, 16)
}

/// A 16x16 tile of every value, in rows with the top one first.
fn all_values() -> Contents<i32> {
    Contents::Tile(
        (0..16)
            .rev()
            .map(|y| (0..16).map(|x| y * 16 + x).collect())
            .collect(),
    )
}

pub fn framebuffer(has_color: bool) -> Framebuffer {
    Framebuffer {
        stencil: all_values(),
        depth: Contents::Uniform(STORED_DEPTH),
        color: has_color,
        ..Framebuffer::of_size([SIDE; 2])
    }
}

/// WebGL may refuse a draw without colour (WebGL 1.0 §6.8, 2.0 §6.4).
pub fn needs_color(api: Api) -> bool {
    api.is_web()
}

impl State {
    /// States are numbered so that those which share a compilation are neighbours.
    fn parts(self) -> (usize, bool, Subject) {
        let subjects = [
            Subject::Test,
            Subject::Update(Outcome::StencilFail),
            Subject::Update(Outcome::DepthFail),
            Subject::Update(Outcome::DepthPass),
        ];
        (
            self.0 / 8,
            self.0.is_multiple_of(2),
            subjects[self.0 / 2 % 4],
        )
    }

    /// Equal for the states that are best run by one process.
    pub fn group(self) -> usize {
        self.0 / 8
    }

    pub fn is_front(self) -> bool {
        self.parts().1
    }

    /// The index of a face's function or operation, and its mask. The faces differ in both.
    fn choice(self, front: bool) -> (usize, u32) {
        let (pair, ..) = self.parts();
        let (index, mask) = (pair / 256, pair as u32 % 256);
        if front {
            (index, mask)
        } else {
            ((index + 3) % 8, mask ^ 0xA5)
        }
    }

    pub fn face(self, front: bool) -> FaceState {
        let ((index, mask), mut face) = (self.choice(front), FaceState::default());
        // The outcomes that must not run hold another operation, which would show.
        let (op, other) = (Op::ALL[index], Op::ALL[(index + 5) % 8]);
        (
            face.func,
            face.value_mask,
            face.sfail,
            face.dpfail,
            face.dppass,
            face.write_mask,
        ) = match self.parts().2 {
            // INVERT changes every value, so the result tells whether the test passed.
            Subject::Test => (Func::ALL[index], mask, Op::Keep, Op::Zero, Op::Invert, 0xFF),
            Subject::Update(Outcome::StencilFail) => (Func::Never, 0xFF, op, other, other, mask),
            // dpfail and dppass share a compilation: each runs through all eight as `index` does.
            Subject::Update(_) => (
                Func::Always,
                0xFF,
                Op::ALL[(index + 2) % 8],
                op,
                other,
                mask,
            ),
        };
        face
    }

    /// Only where its result chooses the operation.
    fn tests_depth(self) -> bool {
        matches!(
            self.parts().2,
            Subject::Update(Outcome::DepthFail | Outcome::DepthPass)
        )
    }

    pub fn depth_passes(self) -> bool {
        self.parts().2 != Subject::Update(Outcome::DepthFail)
    }

    /// Such as `sweep.update.back.dpfail.INCR.mask_0f`.
    pub fn name(self) -> String {
        let (face, side) = (
            self.face(self.is_front()),
            if self.is_front() { "front" } else { "back" },
        );
        match self.parts().2 {
            Subject::Test => format!(
                "sweep.test.{side}.{}.mask_{:02x}",
                gl::name(face.func as u32),
                face.value_mask
            ),
            Subject::Update(outcome) => {
                let slot = ["sfail", "dpfail", "dppass"][outcome as usize];
                format!(
                    "sweep.update.{side}.{slot}.{}.mask_{:02x}",
                    gl::name(face.op(outcome) as u32),
                    face.write_mask
                )
            }
        }
    }

    /// The oracle's value for each pixel, bottom row first.
    pub fn expected(self, into: &mut [u16]) {
        let (mut face, depth_passes) = (self.face(self.is_front()), self.depth_passes());
        let mut results = [0; 256];
        for reference in 0..256 {
            face.reference = reference;
            for (stored, result) in (0..).zip(&mut results) {
                *result = face.process(Bits::EIGHT, stored, depth_passes).1;
            }
            let Rect { x, y, .. } = tile(reference);
            for (row, results) in (y..).zip(results.chunks(16)) {
                into[(row * SIDE + x) as usize..][..16].copy_from_slice(results);
            }
        }
    }

    /// Everything but the tested face's reference.
    pub fn state_steps(self) -> Vec<Step> {
        let enable = |cap| Step::Enable { cap };
        let mut steps = vec![enable(gl::STENCIL_TEST)];
        if self.tests_depth() {
            steps.extend([enable(gl::DEPTH_TEST), Step::DepthMask { flag: false }]);
        }
        for (face, state) in [(gl::FRONT, self.face(true)), (gl::BACK, self.face(false))] {
            steps.extend([
                Step::StencilFuncSeparate {
                    face,
                    func: state.func as u32,
                    reference: 0x5A,
                    mask: state.value_mask,
                },
                Step::StencilOpSeparate {
                    face,
                    sfail: state.sfail as u32,
                    dpfail: state.dpfail as u32,
                    dppass: state.dppass as u32,
                },
                Step::StencilMaskSeparate {
                    face,
                    mask: state.write_mask,
                },
            ]);
        }
        steps
    }

    pub fn reference_step(self, reference: i32) -> Step {
        let (state, face) = (
            self.face(self.is_front()),
            if self.is_front() { gl::FRONT } else { gl::BACK },
        );
        Step::StencilFuncSeparate {
            face,
            func: state.func as u32,
            reference,
            mask: state.value_mask,
        }
    }

    pub fn draw(self, rect: Option<Rect>, has_color: bool) -> Draw {
        let (winding, depth) = (
            if self.is_front() { gl::CCW } else { gl::CW },
            if self.depth_passes() { 0.25 } else { 0.75 },
        );
        Draw {
            rect,
            winding,
            depth,
            mode: gl::TRIANGLE_STRIP,
            fragment_shader: match has_color {
                true => FragmentShader::Color,
                false => FragmentShader::Empty,
            },
            ..Draw::default()
        }
    }

    /// WebGL draws only if the faces agree in reference and masks, so there the other face takes
    /// the tested one's, and keeps its own function and operations.
    pub fn adapt(self, api: Api, steps: Vec<Step>) -> Vec<Step> {
        let [tested, other] = match self.is_front() {
            true => [gl::FRONT, gl::BACK],
            false => [gl::BACK, gl::FRONT],
        };
        let agreeing = |step| match step {
            Step::StencilFuncSeparate {
                face,
                reference,
                mask,
                ..
            } if face == tested => {
                let func = self.face(!self.is_front()).func as u32;
                vec![
                    step,
                    Step::StencilFuncSeparate {
                        face: other,
                        func,
                        reference,
                        mask,
                    },
                ]
            }
            Step::StencilMaskSeparate { face, mask } if face == tested => {
                vec![Step::StencilMask { mask }]
            }
            Step::StencilFuncSeparate { .. } | Step::StencilMaskSeparate { .. } => Vec::new(),
            _ => vec![step],
        };
        match api.is_web() {
            true => steps.into_iter().flat_map(agreeing).collect(),
            false => steps,
        }
    }

    /// The whole state as an ordinary case.
    pub fn case(self, api: Api) -> Case {
        let tiles = (0..256).flat_map(|reference| {
            [
                self.reference_step(reference),
                Step::Draw {
                    draw: self.draw(Some(tile(reference)), needs_color(api)),
                },
            ]
        });
        self.described(Case::new(
            framebuffer(needs_color(api)),
            self.adapt(api, self.state_steps().into_iter().chain(tiles).collect()),
        ))
    }

    /// Ordinary cases that try one input, the plainer and smaller first.
    pub fn small_cases(self, api: Api, Input { reference, stored }: Input) -> [Case; 3] {
        let pixel = Contents::Uniform(stored.into());
        let shapes = [
            (1, pixel, true),
            (16, Contents::Ramp, true),
            (16, Contents::Ramp, needs_color(api)),
        ];
        shapes.map(|(side, stencil, has_color)| {
            let framebuffer = Framebuffer {
                size: [side; 2],
                stencil,
                ..framebuffer(has_color)
            };
            let draw = self.draw(None, has_color);
            let mut steps = self.state_steps();
            steps.extend([self.reference_step(reference.into()), Step::Draw { draw }]);
            self.described(Case::new(framebuffer, self.adapt(api, steps)))
        })
    }

    fn described(self, case: Case) -> Case {
        Case {
            description: format!("From {}.", self.name()),
            ..case
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use stencilcheck_oracle::internal::model::validate;

    use super::*;

    #[test]
    fn the_states_are_every_function_and_operation_under_every_mask_on_both_faces() {
        let names: BTreeSet<String> = (0..STATES).map(|index| State(index).name()).collect();
        let ops = [
            "KEEP",
            "ZERO",
            "REPLACE",
            "INCR",
            "DECR",
            "INVERT",
            "INCR_WRAP",
            "DECR_WRAP",
        ];
        let funcs = [
            "NEVER", "LESS", "EQUAL", "LEQUAL", "GREATER", "NOTEQUAL", "GEQUAL", "ALWAYS",
        ];
        let mut wanted = BTreeSet::new();
        for (side, mask) in ["front", "back"]
            .into_iter()
            .flat_map(|side| (0..256).map(move |mask| (side, mask)))
        {
            wanted.extend(funcs.map(|func| format!("sweep.test.{side}.{func}.mask_{mask:02x}")));
            for slot in ["sfail", "dpfail", "dppass"] {
                wanted.extend(
                    ops.map(|op| format!("sweep.update.{side}.{slot}.{op}.mask_{mask:02x}")),
                );
            }
        }
        assert_eq!((names.len(), names), (STATES, wanted));
    }

    #[test]
    fn the_fast_path_agrees_with_the_whole_model() {
        let apis = [Api::Gl, Api::Gl, Api::Webgl2].into_iter().cycle();
        for (state, api) in (0..STATES).step_by(1171).map(State).zip(apis) {
            let mut fast = vec![0; INPUTS_PER_STATE];
            state.expected(&mut fast);
            let observation = validate(&Case {
                apis: vec![api],
                ..state.case(api)
            })
            .unwrap();
            let modelled: Vec<u16> = observation
                .final_stencil()
                .unwrap()
                .values
                .iter()
                .map(|value| value.exact().unwrap())
                .collect();
            assert!(fast == modelled, "{}", state.name());
        }
    }
}
