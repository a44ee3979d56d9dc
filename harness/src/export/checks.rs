//! The statements by which a reproducer gives up wherever `run` would skip the case, or would expect
//! other values.

use std::collections::BTreeMap;

use stencilcheck_oracle::internal::implementation::{Api, ImageKind};
use stencilcheck_oracle::internal::model::predict;
use stencilcheck_plan::{
    Builder, Call, Op, least_stencil_bits, plan_alone, resolve_probe, sees_samples_apart,
};

use super::Subject;
use super::definitions::Definitions;
use super::requirements::Requirements;
use super::runtime::abbreviate;
use super::statements::Writer;
use super::text::{block, literal};

#[derive(Default)]
pub struct Checks {
    /// These change nothing.
    pub queries: Vec<String>,
    /// These make objects or raise errors, so the case needs another context.
    pub trials: Vec<String>,
}

impl Checks {
    pub fn add(&mut self, subject: &Subject, needs: &Requirements, definitions: &mut Definitions) {
        let implementation = subject.implementation;
        for query in queries(implementation.api, needs) {
            self.queries
                .extend((!self.queries.contains(&query)).then_some(query));
        }
        // What every version of the API guarantees of textures and cube maps needs no check.
        let least_size = match implementation.api {
            Api::Gl | Api::Gles3 | Api::Webgl2 => 1024,
            Api::GlCompat | Api::Gles2 | Api::Webgl1 => 16,
        };
        let trials = &mut self.trials;
        trials.extend((needs.size > least_size).then(|| format!("require_size({});", needs.size)));
        let mut sample_counts = BTreeMap::new();
        for kind in subject.case.image_kinds() {
            if kind.samples > 0 || kind.format.has_stencil() && subject.depends_on_bits(kind) {
                trials.extend(image(kind, subject, definitions).unwrap_or_default());
            }
            if kind.samples > 0 && !kind.is_implicit {
                sample_counts.insert(kind.samples, implementation.allocation(kind).samples);
            }
        }
        for (asked, given) in sample_counts {
            trials.extend(resolve(asked, given, subject, definitions));
        }
    }
}

fn queries(api: Api, needs: &Requirements) -> Vec<String> {
    let mut all = Vec::new();
    // EGL is asked for the others.
    let (major, minor) = needs.oldest;
    if api == Api::GlCompat && major < 3 && needs.oldest > (1, 0) || api == Api::Gles2 && major > 2
    {
        all.push(format!(
            "REQUIRE(VERSION >= {major}.{minor}, \"it needs version {major}.{minor} or later\");"
        ));
    }
    all.extend(needs.newest.map(|(major, minor)| {
        format!("REQUIRE(VERSION <= {major}.{minor}, \"its expected values hold up to version {major}.{minor}\" AGAIN);")
    }));
    // A core profile has no string of extensions.
    let has = if api == Api::Gl {
        "has_extension"
    } else {
        "HAS_EXTENSION"
    };
    for (name, last) in &needs.extensions {
        let unless = last.map(|(major, minor)| format!("VERSION > {major}.{minor} || "));
        let [name, reason] =
            [format!("GL_{name}"), format!("it needs GL_{name}")].map(|text| literal(&text));
        all.push(format!(
            "REQUIRE({}{has}({name}), {reason});",
            unless.unwrap_or_default()
        ));
    }
    all.extend(needs.refused_extensions.iter().map(|name| {
        format!("REQUIRE(!{has}(\"GL_{name}\"), \"its expected values do not hold with GL_{name}\" AGAIN);")
    }));
    for (what, amount, given) in [
        ("point_size", needs.point_size, 1),
        ("counter_bits", needs.query_counter_bits, 0),
    ] {
        all.extend((amount > given).then(|| format!("require_{what}({amount});")));
    }
    all
}

/// Allocates an image as a worker does, to see that it gets the same bits and samples.
fn image(kind: ImageKind, subject: &Subject, definitions: &mut Definitions) -> Option<Vec<String>> {
    let mut builder = Builder::new(subject.implementation, subject.routes);
    builder.measure(kind);
    let ops = builder.take();
    let plan = builder.finish(ops).ok()?;

    let (format, given) = (kind.format.name(), subject.implementation.allocation(kind));
    // How many samples a format can have is the driver's choice. Other trouble is left to the case.
    let require = |condition| match kind.samples {
        0 => None,
        samples => Some(format!(
            "REQUIRE({condition}, \"it needs {format} with {samples} samples\");"
        )),
    };
    let mut writer = Writer::new(&plan, definitions);
    writer
        .statements
        .extend((kind.samples > 0).then(|| "get_error();".to_owned()));
    for op in &plan.setup {
        match *op {
            Op::RequireNoError(_) => writer.statements.extend(require("!get_error()")),
            Op::RequireComplete => writer.statements.extend(require(
                "GL(glCheckFramebufferStatus)(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE",
            )),
            Op::Answer(index, query) => {
                let (what, least, expected) = match index {
                    0 => (
                        "stencil bits",
                        least_stencil_bits(kind.format),
                        given.stencil_bits.into(),
                    ),
                    _ => ("samples", 0, given.samples),
                };
                // Less than `least` is no choice that a driver has, so the case goes on and shows it.
                let fits = match least {
                    0 => format!("got == {expected}"),
                    _ if u32::from(least) == expected => format!("got <= {expected}"),
                    _ => format!("got < {least} || got == {expected}"),
                };
                writer.push("got = 0;");
                writer.query(query, "&got");
                writer.push(format!("REQUIRE({fits}, \"{format} has %d {what} here, and the expected values are for {expected}\", got);"));
            }
            _ => writer.op(op),
        }
    }
    Some(abbreviated(writer.take()))
}

fn abbreviated(mut statements: Vec<String>) -> Vec<String> {
    statements.retain(|statement| !statement.is_empty());
    abbreviate(&mut [&mut statements], &[]);
    statements
}

/// Samples are read through a colour resolve, whose filter is the driver's choice (§18.3.1).
fn resolve(
    asked: u32,
    given: u32,
    subject: &Subject,
    definitions: &mut Definitions,
) -> Option<String> {
    let implementation = subject.implementation;
    let has_masks = sees_samples_apart(implementation);
    let probe = resolve_probe(asked, has_masks.then_some(0));
    let plan = plan_alone(
        &probe,
        &predict(&probe, implementation).ok()?,
        implementation,
        subject.routes,
    )
    .ok()?;

    let mut writer = Writer::new(&plan, definitions);
    writer.link_programs(0);
    let readback = plan.checkpoints.iter().map(|(_, ops)| ops);
    for op in [&plan.setup]
        .into_iter()
        .chain(&plan.steps)
        .chain(readback)
        .flatten()
    {
        match op {
            Op::RequireNoError(_) | Op::Error(_) => {}
            Op::Call(Call::SampleMaski(0, 1)) => writer.push("GL(glSampleMaski)(0, 1u << sample);"),
            _ => writer.op(op),
        }
    }
    writer.push("REQUIRE(values[0] && !values[1], \"it needs a resolve in which each sample of a pixel, and no other, shows\");");
    let count = if has_masks { given } else { 1 };
    // The probe's errors must not be taken for those of the next trial.
    writer.op(&Op::DiscardErrors);
    Some(format!(
        "for (int sample = 0; sample < {count}; sample++) {{\n{}}}",
        block(&abbreviated(writer.take()), 4)
    ))
}
