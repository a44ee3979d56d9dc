//! Running the sweep's states on one set of objects, with as little as possible between GL calls.

use std::collections::BTreeMap;

use stencilcheck_oracle::internal::case::{Case, ClientState, MAIN, Rect, Step};
use stencilcheck_oracle::internal::implementation::{Feature, Storage};

use stencilcheck_plan::{Builder, Call, Halt, Op, Routes, Slot};

use super::Session;
use super::instrument::Probed;
use crate::generate::states::{INPUTS_PER_STATE, SIDE, State, framebuffer, needs_color, tile};
use crate::process::protocol::{Message, Proof, send};
use crate::results::outcome::{Input, Outcome, Status};

/// It sets all that any state does, and changes nearly every value.
const PROBE: State = State(2046);

/// Operations on the objects that the executor holds.
pub struct Rig {
    /// Reloads the stored values and binds the framebuffer.
    load: Vec<Op>,
    /// The call for each tile, by facing and depth result.
    draws: BTreeMap<(bool, bool), Vec<Op>>,
    read: Vec<Op>,
    expected: Vec<u16>,
}

impl Session {
    /// Colour only costs time. But a driver may refuse to draw without it, or be wrong then in a way
    /// that the suite reports and that would hide every other result here.
    fn start_sweep(&mut self) -> Result<Rig, Halt> {
        if needs_color(self.implementation.api) {
            return self.rig(true);
        }
        let mut probe = |has_color| {
            let status = self.prove(Proof::Sweep { has_color }, |session| {
                let mut rig = session.rig(has_color)?;
                Ok(session.run_on(&mut rig, PROBE)?.status)
            });
            Probed::of(status)
        };
        let without = probe(false)?;
        let has_color = without != Probed::Right && probe(true)? < without;
        if has_color {
            let note = "the sweep ran with a colour buffer, since draws without one do not work";
            send(&Message::Note(note.to_owned()));
        }
        self.rig(has_color)
    }

    fn rig(&mut self, has_color: bool) -> Result<Rig, Halt> {
        let mut spec = framebuffer(has_color);
        // A texture takes an upload directly, where a renderbuffer needs a blit as well.
        if self.implementation.has(Feature::Version3) {
            spec.storage = Storage::Texture2d;
        }
        let draw = PROBE.draw(None, has_color);
        let steps = [PROBE.state_steps(), vec![Step::Draw { draw }]].concat();
        let case = Case::new(spec.clone(), steps);
        let preparation = self.calibrated(|session| session.prepare_as_written(&case))?;
        let implementation = &preparation.implementation;
        if implementation.stencil_bits(spec.image_kind()).count() != 8 {
            return Err(Halt::Skip(
                "needs a stencil buffer of exactly 8 bits".to_owned(),
            ));
        }
        let mut builder = Builder::new(implementation, &preparation.routes);
        builder.declare(&case);
        let (setup, slice) = (builder.take(), builder.slice(MAIN, &spec, 0, 0));

        builder.forget_program();
        builder.load_slice(&slice, &spec.stencil, &spec.depth, 0);
        builder.prepare_for_steps(&case);
        builder.push(Op::RequireComplete);
        builder.require_no_error("loading stencil");
        let load = builder.take_own();

        let client = ClientState {
            viewport: Rect::of_size(spec.size),
            draws: 1,
            ..ClientState::default()
        };
        let mut draws = BTreeMap::new();
        for state in (0..8).map(State) {
            draws
                .entry((state.is_front(), state.depth_passes()))
                .or_insert_with(|| {
                    (0..256).for_each(|reference| {
                        builder.draw(&state.draw(Some(tile(reference)), has_color), client)
                    });
                    builder.take()
                });
        }

        builder.require_no_error("drawing");
        builder.undo(&case.steps);
        builder.read_stencil(&slice, None, Slot::Plane(0));
        builder.require_no_error("reading stencil");
        let read = builder.take_own();

        self.executor.hold(builder.finish(setup)?).unless_halted()?;
        Ok(Rig {
            load,
            draws,
            read,
            expected: vec![0; INPUTS_PER_STATE],
        })
    }

    pub fn run_state(&mut self, state: State) -> Result<Outcome, Halt> {
        let mut rig = self.sweep.take().map_or_else(|| self.start_sweep(), Ok)?;
        let outcome = self.run_on(&mut rig, state)?;
        self.sweep = Some(rig);
        Ok(outcome)
    }

    fn run_on(&mut self, rig: &mut Rig, state: State) -> Result<Outcome, Halt> {
        let routes = Routes::default();
        let builder = Builder::new(&self.implementation, &routes);
        let call = |step| Op::Call(builder.call_for(&step, Default::default()));
        let calls = |steps| {
            state
                .adapt(self.implementation.api, steps)
                .into_iter()
                .map(call)
        };
        let mut ops: Vec<Op> = calls(state.state_steps()).collect();
        let mut set_reference: Vec<Op> = calls(vec![state.reference_step(0)]).collect();
        for (reference, draw) in (0..).zip(&rig.draws[&(state.is_front(), state.depth_passes())]) {
            for op in &mut set_reference {
                if let Op::Call(Call::StencilFuncSeparate(_, _, slot, _)) = op {
                    *slot = reference;
                }
            }
            ops.extend(set_reference.iter().chain([draw]).cloned());
        }
        let mut run = |ops| self.executor.resume(ops).unless_halted();
        run(&rig.load)?;
        run(&ops)?;
        let actual = run(&rig.read)?.take_pixels(Slot::Plane(0));
        let actual = actual.expect("the rig's last operations read this plane");
        state.expected(&mut rig.expected);
        Ok(judge(&rig.expected, &actual))
    }
}

fn judge(expected: &[u16], actual: &[u16]) -> Outcome {
    let (mut inputs, mut wrong, mut first) = (0, 0, None);
    let side = SIDE as usize;
    for (y, (expected, actual)) in expected
        .chunks(side)
        .zip(actual.chunks_exact(side))
        .enumerate()
    {
        inputs += actual.len() as u64;
        for x in
            (0..if expected == actual { 0 } else { side }).filter(|&x| expected[x] != actual[x])
        {
            wrong += 1;
            first.get_or_insert((Input::at(x, y), expected[x], actual[x]));
        }
    }
    let Some((input, expected, actual)) = first else {
        return Outcome {
            inputs,
            ..Outcome::default()
        };
    };
    let Input { reference, stored } = input;
    let detail = format!(
        "{wrong} of {inputs} inputs are wrong; reference {reference}, stored {stored}: expected {expected}, got {actual}"
    );
    Outcome {
        inputs,
        wrong_input: Some(input),
        ..Outcome::new(Status::Fail, detail)
    }
}
