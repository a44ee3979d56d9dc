//! One variant's answer, as a list of facts.

use stencilcheck_oracle::internal::case::{Case, Contents, Rect, Step, StepKind, noise_seed};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Api, Implementation};
use stencilcheck_oracle::internal::observation::{
    Answer, Aspect, DepthScale, Observation, Plane, PlaneId, Possible,
};

use super::copy::Source;
use super::hints::Hints;
use super::lines::{Key, grouped};
use super::picture::digest;
use super::planes::Change;

pub struct Fact {
    pub key: Key,
    pub value: String,
}

impl Fact {
    pub fn new(subject: impl Into<String>, value: impl Into<String>) -> Fact {
        let (subject, part) = (subject.into(), None);
        Fact {
            key: Key { subject, part },
            value: value.into(),
        }
    }
}

pub fn of(case: &Case, implementation: &Implementation, observation: &Observation) -> Vec<Fact> {
    let (scale, calls) = (&observation.depth_scale, call_names(&case.steps));
    let mut facts = Vec::new();
    if implementation.api != Api::GlCompat {
        facts.push(Fact::new("api", implementation.api.name()));
    }
    let hints = Hints::of(case, scale);
    let start = starting_planes(case, implementation, scale);
    let data = client_data(case, &calls, scale);
    let mut sources = Vec::from_iter(start.iter().map(|it| Source::of("starting ", it)));
    sources.extend(data.iter().map(|(name, aspect, size, values)| Source {
        name: name.clone(),
        aspect: *aspect,
        size: *size,
        values,
    }));

    let (mut before, mut changes) = (&start, Vec::new());
    for (checkpoint, number) in observation.checkpoints.iter().zip(1..) {
        let when = match observation.checkpoints.len() {
            1 => String::new(),
            count if number == count => "final ".to_owned(),
            _ => format!("check {number} "),
        };
        let after = &checkpoint.planes;
        for image in after.chunk_by(is_same_image) {
            for (subject, plane, earlier) in samples_apart(image, before) {
                let colors = [before, after].map(|planes| beside(plane, Aspect::Color, planes));
                let change = Change {
                    plane,
                    before: earlier,
                    stencil: beside(plane, Aspect::Stencil, before),
                    depth: beside(plane, Aspect::Depth, before),
                    color: (colors[0].zip(colors[1]).map(<[_; 2]>::from))
                        .filter(|_| plane.id.aspect == Aspect::Depth),
                    is_patterned: is_patterned(case, &plane.id.framebuffer),
                    max: implementation.stencil_bits(plane.kind).max_value(),
                    hints: &hints,
                    sources: &sources,
                    observation,
                };
                let subject = format!("{when}{subject}");
                let parts = change.parts().into_iter();
                changes.extend(parts.map(|(part, value)| Fact {
                    key: Key {
                        subject: subject.clone(),
                        part: Some(part),
                    },
                    value,
                }));
                changes.extend(tally(&subject, plane));
            }
        }
        for image in before.chunk_by(is_same_image) {
            if !after.iter().any(|plane| is_same_image(plane, &image[0])) {
                changes.push(Fact::new(format!("{when}{}", title(&image[0])), "gone"));
            }
        }
        let when = if when.is_empty() { "final " } else { &when };
        sources.extend(after.iter().map(|plane| Source::of(when, plane)));
        before = after;
    }

    let mut results = Vec::new();
    for ((step, call), result) in case.steps.iter().zip(&calls).zip(&observation.steps) {
        let mut said = Vec::new();
        if result.error != Answer::exactly(gl::NO_ERROR) {
            let errors = allowed(&result.error, |error| gl::error_name(error as u32));
            said.push(format!("raises {errors}"));
        }
        let answer = result.answer.iter();
        said.extend(answer.map(|it| allowed(it, |value| step.describe_answer(value))));
        said.extend(result.pixels.iter().map(|plane| {
            let change = Change {
                plane,
                before: None,
                stencil: None,
                depth: None,
                color: None,
                is_patterned: false,
                max: u16::MAX,
                hints: &hints,
                sources: &sources,
                observation,
            };
            format!("{}x{}, {}", plane.size[0], plane.size[1], change.whole())
        }));
        // Step numbers differ between variants, so a query goes by its text.
        match (step.kind() == StepKind::Query, said.is_empty()) {
            (true, true) => results.push((step.to_string(), "nothing".to_owned())),
            (true, false) => results.push((step.to_string(), said.join("; "))),
            (false, true) => {}
            (false, false) => results.push((call.clone(), said.join("; "))),
        }
    }
    let by_call = grouped(results).into_iter();
    facts.extend(by_call.map(|(call, said)| Fact::new(call, said.join(", then "))));
    facts.extend(changes);
    facts
}

fn allowed(answer: &Answer, show: impl Fn(i64) -> String) -> String {
    match answer {
        Answer::OneOf { tolerated, .. } if !tolerated.is_empty() => {
            let warned = Vec::from_iter(tolerated.iter().map(|&value| show(value)));
            format!("{} (warn: {})", answer.describe(&show), warned.join(", "))
        }
        _ => answer.describe(show),
    }
}

fn tally(subject: &str, plane: &Plane) -> Option<Fact> {
    let tally = plane.tally.as_ref()?;
    let untouched = tally.untouched.iter();
    let value = format!(
        "changes {} to {} of {} pixels {}",
        tally.changed.start(),
        tally.changed.end(),
        untouched.len(),
        digest(untouched.map(|&(index, value)| (index as u64) << 16 | u64::from(value)))
    );
    Some(Fact::new(format!("the line in {subject}"), value))
}

/// Such as `2nd glClear`, or the bare name where there is one such call.
fn call_names(steps: &[Step]) -> Vec<String> {
    let mut names = vec![String::new(); steps.len()];
    for (name, places) in grouped(steps.iter().map(Step::name).zip(0..)) {
        for (&at, number) in places.iter().zip(1_usize..) {
            names[at] = match (number % 100 / 10, number % 10) {
                _ if places.len() == 1 => name.to_owned(),
                (1, _) | (_, 0 | 4..) => format!("{number}th {name}"),
                (_, digit) => format!("{number}{} {name}", ["st", "nd", "rd"][digit - 1]),
            };
        }
    }
    names
}

fn slice(plane: &Plane) -> (&str, u32, u32) {
    (&plane.id.framebuffer, plane.id.level, plane.id.layer)
}

fn is_same_image(one: &Plane, other: &Plane) -> bool {
    one.id.aspect == other.id.aspect && slice(one) == slice(other)
}

/// The plane of `aspect` that has the same pixels; where only that has samples, the first.
fn beside<'a>(plane: &Plane, aspect: Aspect, planes: &'a [Plane]) -> Option<&'a Plane> {
    planes.iter().find(|it| {
        let samples = it.id.sample.zip(plane.id.sample);
        (it.id.aspect, slice(it), it.size) == (aspect, slice(plane), plane.size)
            && samples.is_none_or(|(one, other)| one == other)
    })
}

fn title(plane: &Plane) -> String {
    let whole = PlaneId {
        sample: None,
        ..plane.id.clone()
    };
    whole.to_string()
}

/// One plane for each set of an image's samples that agree, with its subject and its earlier state.
fn samples_apart<'a>(
    image: &'a [Plane],
    before: &'a [Plane],
) -> Vec<(String, &'a Plane, Option<&'a Plane>)> {
    let (first, mut subject) = (&image[0], title(&image[0]));
    let mut earlier = Vec::from_iter(before.iter().filter(|it| is_same_image(it, first)));
    let shape = |plane: &Plane| (plane.size, plane.kind);
    if earlier.len() != image.len() || shape(earlier[0]) != shape(first) {
        earlier.clear();
        let ([width, height], format) = (first.size, first.kind.format.name());
        subject += &match first.id.sample {
            Some(_) => format!(" (now {width}x{height}x{} {format})", image.len()),
            None => format!(" (now {width}x{height} {format})"),
        };
    }
    let state = |at: usize| (&image[at].values, earlier.get(at).map(|it| &it.values));
    let sets = (0..image.len()).filter_map(|at| {
        let alike = Vec::from_iter((0..image.len()).filter(|&other| state(other) == state(at)));
        let subject = match alike.len() == image.len() {
            true => subject.clone(),
            false => {
                let numbers = Vec::from_iter(alike.iter().map(usize::to_string));
                format!("{subject}, sample {}", numbers.join(" "))
            }
        };
        (alike[0] == at).then(|| (subject, &image[at], earlier.get(at).copied()))
    });
    sets.collect()
}

/// Whether a reader cannot see its starting stencil values in the case.
fn is_patterned(case: &Case, framebuffer: &str) -> bool {
    case.all_framebuffers().any(|(name, declared)| {
        name == framebuffer && matches!(declared.stencil, Contents::Ramp | Contents::Noise)
    })
}

fn stencil_values(of: &Contents<i32>, size: [i32; 2], seed: u32, max: u16) -> Vec<Possible> {
    let values = of.values(size, seed).into_iter().flatten();
    or_undefined(values.map(|value| value as u16 & max), size)
}

fn depth_values(
    of: &Contents<f32>,
    size: [i32; 2],
    seed: u32,
    scale: &DepthScale,
) -> Vec<Possible> {
    let borders = Vec::from_iter(scale.borders());
    let reading = |depth| borders.partition_point(|&border| border < depth) as u16;
    or_undefined(
        of.values(size, seed).into_iter().flatten().map(reading),
        size,
    )
}

fn or_undefined(values: impl Iterator<Item = u16>, size: [i32; 2]) -> Vec<Possible> {
    let mut values = Vec::from_iter(values.map(Possible::exactly));
    values.resize(Rect::of_size(size).area() as usize, Possible::ANY);
    values
}

/// From the case and not from the oracle, so that a change to how it starts would show too.
fn starting_planes(case: &Case, implementation: &Implementation, scale: &DepthScale) -> Vec<Plane> {
    let mut planes = Vec::new();
    for (name, declared) in case.all_framebuffers() {
        let kind = declared.image_kind();
        for (level, layer) in declared.slices() {
            let (size, seed) = (declared.level_size(level), noise_seed(name, level, layer));
            let mut add = |aspect, sample, values| {
                let id = PlaneId {
                    level,
                    layer,
                    sample,
                    ..PlaneId::new(name, aspect)
                };
                planes.push(Plane {
                    id,
                    kind,
                    size,
                    values,
                    tally: None,
                })
            };
            if declared.format.has_stencil() {
                let max = implementation.stencil_bits(kind).max_value();
                let samples = implementation.allocation(kind).samples;
                for sample in 0..samples.max(1) {
                    let values = stencil_values(&declared.stencil, size, seed, max);
                    add(Aspect::Stencil, (samples > 0).then_some(sample), values);
                }
            }
            if declared.format.has_depth() {
                let values = depth_values(&declared.depth, size, seed, scale);
                add(Aspect::Depth, None, values);
            }
            if level == 0 && layer < declared.color_layers() {
                let count = Rect::of_size(size).area() as usize;
                add(Aspect::Color, None, vec![Possible::exactly(0); count]);
            }
        }
    }
    planes
}

/// The pixels that steps hand to GL, with stencil cut to the usual 8 bits.
fn client_data(
    case: &Case,
    calls: &[String],
    scale: &DepthScale,
) -> Vec<(String, Aspect, [i32; 2], Vec<Possible>)> {
    let each = case.steps.iter().zip(calls).filter_map(|(step, call)| {
        let (pixels, size) = (step.pixels()?, step.transfer()?.2?);
        let planes = [
            (
                Aspect::Stencil,
                stencil_values(&pixels.stencil, size, 0, 255),
            ),
            (Aspect::Depth, depth_values(&pixels.depth, size, 0, scale)),
        ];
        Some(planes.map(|(aspect, values)| (format!("the data of {call}"), aspect, size, values)))
    });
    each.flatten().collect()
}
