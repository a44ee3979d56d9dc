//! Literal answers for the model: what it leaves open, what it does on drivers other than the
//! nominal one, and what it refuses. The suite's own `expect` steps cover the rest.

mod borders;
mod compatibility;
mod contexts;
mod draws;
mod extensions;
mod framebuffers;
mod leniency;
mod queries;
mod reasoning;
mod routes;
mod transfers;

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Allocation, Api, Implementation, Version};
use stencilcheck_oracle::internal::model::{Stop, predict};
use stencilcheck_oracle::internal::observation::{Answer, Observation};

use crate::accepted;

/// `main` has the keys of the main framebuffer; `other`, if any, those of one named "other".
fn text(main: &str, other: &str, steps: &str) -> String {
    let others = match other {
        "" => String::new(),
        _ => format!(r#""other": {{ {other} }}"#),
    };
    format!(
        r#"{{ "framebuffer": {{ {main} }}, "framebuffers": {{ {others} }}, "steps": [{steps}] }}"#
    )
}

fn case(framebuffer: &str, steps: &str) -> Case {
    accepted(text(framebuffer, "", steps))
}

fn driver(api: Api, version: Version) -> Implementation {
    Implementation {
        version,
        extensions: Default::default(),
        ..Implementation::nominal(api)
    }
}

fn nominal(case: &Case) -> Observation {
    predict(case, &case.nominal_implementation()).unwrap()
}

/// The last stencil values, top row first.
fn picture(observation: &Observation) -> Vec<String> {
    let rows = observation.final_stencil().unwrap().rows_top_first();
    rows.map(|row| {
        row.iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    })
    .collect()
}

const COUNT: &str =
    r#"{ "glEnable": "STENCIL_TEST" }, { "glStencilOp": ["KEEP", "DECR", "INCR"] },"#;

/// `steps` has `expect` steps, which must hold.
#[track_caller]
fn assert_holds(framebuffer: &str, steps: &str) {
    assert!(steps.contains("\"expect\""));
    case(framebuffer, steps);
}

#[track_caller]
fn assert_refused(framebuffer: &str, steps: &str, cause: &str) {
    let message = crate::read(text(framebuffer, "", steps))
        .unwrap_err()
        .to_string();
    assert!(message.contains(cause), "{message}");
}

/// The last stencil values on the nominal driver.
#[track_caller]
fn stencil_after(framebuffer: &str, steps: &str) -> Vec<String> {
    picture(&nominal(&case(framebuffer, steps)))
}

/// The errors that a step may raise.
fn errors(observation: &Observation, step: usize) -> String {
    observation.steps[step]
        .error
        .describe(|error| gl::error_name(error as u32))
}

/// What the last step may return.
fn last_answer(observation: &Observation) -> Answer {
    observation.steps.last().unwrap().answer.clone().unwrap()
}
