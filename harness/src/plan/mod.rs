//! From a case to the list of GL calls that runs it. No driver is involved.
//!
//! A checkpoint is reached by running `setup`, the steps before it, and its own readback, on new
//! objects each time. So no readback ever stands between two of a case's steps.

mod builder;
mod calls;
mod geometry;
mod images;
mod load;
mod measure;
mod pixels;
mod readback;
mod steps;
mod undo;

use serde::{Deserialize, Serialize};
use stencilcheck_oracle::internal::{
    Case, Feature, Format, ImageKind, Implementation, Load, Observation, Readback, Storage,
};

pub use builder::Builder;
pub use images::Slice;
pub use measure::{least_stencil_bits, resolve_probe};
pub use pixels::{Decode, Layout};

use crate::gl::shader::{Shader, Uniform};
use crate::gl::{Call, Name, ObjectKind, Query, Read};

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// For people who read a reproducer.
    Comment(String),
    Call(Call),
    /// Replaces any earlier object of this name.
    Create(Name),
    UseProgram(Option<Shader>),
    Uniform(Shader, Uniform),
    /// Records the step's GL error.
    Error(usize),
    /// Records the step's answer.
    Answer(usize, Query),
    Read {
        read: Read,
        layout: Layout,
        decode: Decode,
        into: Slot,
    },
    /// The run ends here unless the bound framebuffer is complete.
    RequireComplete,
    /// The run ends here if the harness's own calls, named by the text, raised an error.
    RequireNoError(&'static str),
    DiscardErrors,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    Step(usize),
    /// An index into the checkpoint's planes.
    Plane(usize),
}

#[derive(Debug, Default, PartialEq)]
pub struct Plan {
    /// The size of the default framebuffer, if the case uses it.
    pub window: Option<[u32; 2]>,
    /// Each object's kind and C identifier.
    pub objects: Vec<(ObjectKind, String)>,
    pub shaders: Vec<Shader>,
    pub setup: Vec<Op>,
    pub steps: Vec<Vec<Op>>,
    /// For each checkpoint, the steps before it and its readback, which leaves GL's initial state.
    pub checkpoints: Vec<(usize, Vec<Op>)>,
}

/// How stencil gets into and out of one kind of image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Paths {
    pub load: Load,
    pub readback: Readback,
}

/// Whether a single-sample texture can stand in for an image of this kind.
fn has_texture_twin(kind: ImageKind, implementation: &Implementation) -> bool {
    let has_format = match kind.format {
        Format::Depth24Stencil8 | Format::Depth32fStencil8 => true,
        Format::Stencil8 => implementation.has(Feature::StencilTexture),
        _ => false,
    };
    has_format
        && implementation.has(Feature::Version3)
        && kind.samples == 0
        && kind.storage != Storage::Window
}

pub fn can_load(load: Load, kind: ImageKind, implementation: &Implementation) -> bool {
    match load {
        Load::Upload => has_texture_twin(kind, implementation),
        Load::Draws => implementation.has(Feature::Shaders),
        Load::Clears => true,
    }
}

pub fn can_read(readback: Readback, kind: ImageKind, implementation: &Implementation) -> bool {
    match readback {
        Readback::ReadPixels => implementation.has(Feature::ReadStencil) && kind.samples == 0,
        Readback::Texture => {
            implementation.has(Feature::StencilTexturing) && has_texture_twin(kind, implementation)
        }
        Readback::Probe => true,
    }
}

impl Paths {
    /// All that could work, the preferred first. `forced` narrows them where it can be used.
    pub fn candidates(
        kind: ImageKind,
        implementation: &Implementation,
        forced: (Option<Load>, Option<Readback>),
    ) -> Vec<Paths> {
        fn narrowed<T: Copy>(
            all: [(&str, T); 3],
            forced: Option<T>,
            works: impl Fn(T) -> bool,
        ) -> Vec<T> {
            match forced.filter(|&path| works(path)) {
                Some(path) => vec![path],
                None => all
                    .into_iter()
                    .map(|(_, path)| path)
                    .filter(|&path| works(path))
                    .collect(),
            }
        }
        let loads = narrowed(Load::NAMES, forced.0, |load| {
            can_load(load, kind, implementation)
        });
        let readbacks = narrowed(Readback::NAMES, forced.1, |readback| {
            can_read(readback, kind, implementation)
        });
        readbacks
            .into_iter()
            .flat_map(|readback| loads.iter().map(move |&load| Paths { load, readback }))
            .collect()
    }
}

/// `expected` says which images there are to read; its values play no part.
pub fn plan(
    case: &Case,
    expected: &Observation,
    implementation: &Implementation,
    paths: &dyn Fn(ImageKind) -> Paths,
) -> Result<Plan, String> {
    let mut builder = Builder::new(implementation, paths);
    builder.declare(case);
    builder.prepare_for_steps(case);
    builder.push(Op::RequireNoError("setting up the framebuffers"));
    let setup = builder.take();

    let client_states = case.client_states();
    let steps = (0..case.steps.len()).map(|index| {
        builder.step(
            index,
            &case.steps[index],
            client_states[index],
            &expected.steps[index],
        );
        builder.take()
    });
    let steps = steps.collect();

    let checkpoints = expected.checkpoints.iter().map(|checkpoint| {
        builder.fetch_query_results(checkpoint.after_steps);
        builder.undo(&case.steps[..checkpoint.after_steps]);
        builder.read_planes(&checkpoint.planes, &expected.depth_scale);
        (checkpoint.after_steps, builder.take())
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
