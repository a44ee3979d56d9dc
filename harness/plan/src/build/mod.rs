//! Writing a case's plan. No driver is involved.

mod builder;
mod contexts;
mod direct;
mod geometry;
mod images;
mod load;
mod lookup;
mod measure;
mod pipeline;
mod raster;
mod readback;
mod routes;
mod shader;
mod steps;
mod textures;
mod undo;

use stencilcheck_oracle::internal::case::{Case, Step};
use stencilcheck_oracle::internal::implementation::{Feature, ImageKind, Implementation};
use stencilcheck_oracle::internal::observation::Observation;

pub use builder::Builder;
pub use geometry::QUAD;
pub use images::Slice;
pub use measure::{least_stencil_bits, point_size_range, resolve_probe};
pub use pipeline::{Pipeline, digest, pipelines};
pub use routes::{Attaching, ColorImage, PLAIN, Paths, Routes, Setup, can_load, can_read};

use crate::data::{Call, Plan};

/// `expected` says which images there are to read; its values play no part.
pub fn plan(
    case: &Case,
    expected: &Observation,
    implementation: &Implementation,
    routes: &Routes,
) -> Result<Plan, String> {
    let mut builder = Builder::new(implementation, routes);
    builder.is_alone = case.runs_apart() && case.earlier_context.is_none();
    build(builder, case, expected)
}

/// As [`plan`], without the calls that only protect the next case.
pub fn plan_alone(
    case: &Case,
    expected: &Observation,
    implementation: &Implementation,
    routes: &Routes,
) -> Result<Plan, String> {
    let mut builder = Builder::new(implementation, routes);
    builder.is_alone = true;
    build(builder, case, expected)
}

fn build(mut builder: Builder, case: &Case, expected: &Observation) -> Result<Plan, String> {
    if expected.depth_scale.borders().count() > 0xFFF {
        return Err("mentions more depths than the harness can tell apart".to_owned());
    }
    let needs_one_image = case.steps.iter().any(|step| {
        step.reallocation().is_some()
            || matches!(
                step,
                Step::DeleteRenderbuffers { .. } | Step::CreateImage { .. }
            )
    });
    if needs_one_image
        && case
            .image_kinds()
            .into_iter()
            .any(|kind| builder.is_paired(kind))
    {
        return Err("needs depth and stencil in one image".to_owned());
    }
    if let Some(suffix) = case.spelling {
        let called = Vec::from_iter(case.steps.iter().map(Step::name));
        builder.spelling = Some((suffix, builder.implementation.spellings(suffix, &called)?));
    }
    builder.ask_for_contexts(case);
    builder.declare(case);
    for context in (0..case.context_count()).rev() {
        builder.move_on_to(context);
        builder.prepare_for_steps(case);
    }
    builder.calls(case.hands_images_over().then_some(Call::Finish()));
    builder.require_no_error("setting up the framebuffers");
    let setup = builder.take_own();

    let client_states = case.client_states();
    let steps = (0..case.steps.len()).map(|index| {
        builder.step(case, index, client_states[index], &expected.steps[index]);
        builder.take()
    });
    let steps = steps.collect();

    let checkpoints = expected.checkpoints.iter().map(|checkpoint| {
        builder.leave_steps(case, checkpoint.after_steps);
        builder.undo_texture_parameters(case, checkpoint.after_steps);
        builder.require_no_error("resetting the state");
        builder.read_planes(&checkpoint.planes, &expected.depth_scale);
        (checkpoint.after_steps, builder.take_own())
    });
    let checkpoints = checkpoints.collect();
    Ok(Plan {
        steps,
        checkpoints,
        ..builder.finish(setup)?
    })
}

/// How many bits of an index one stencil state loads or probes. A wider digit takes more draws, which
/// differ only in the reference, and fewer states. Drivers compile for each state, and for longest
/// when it is multisampled.
fn digit_bits(kind: ImageKind) -> u8 {
    if kind.samples > 0 { 4 } else { 2 }
}

/// Without sample masks, samples are seen only through their average. That tells whether all
/// have one value, and nothing of a pixel whose samples may differ.
pub fn sees_samples_apart(implementation: &Implementation) -> bool {
    implementation.has(Feature::MultisampleTexture)
}
