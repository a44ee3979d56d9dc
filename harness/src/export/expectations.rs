//! The case's set-up, steps and readbacks, with the oracle's answers beside them.

use stencilcheck_oracle::internal::case::PixelStore;
use stencilcheck_oracle::internal::observation::{Answer, Aspect, Plane, Possible};
use stencilcheck_plan::{Call, Layout, Mark, Op, Query, Slot, gl, sees_samples_apart};

use super::Subject;
use super::definitions::Definitions;
use super::patterns::Image;
use super::planes::{Expected, Large};
use super::runtime::abbreviate;
use super::statements::{Writer, enumerant};
use super::text::{CHECK_COLUMN, comment, list, literal};

/// A plane of up to this many pixels is listed where it is checked.
const MOST_LISTED: usize = 32;
/// The text that all larger planes may take together.
const PLANE_BYTES: usize = 60_000;
/// A load of up to this many operations is written out.
const MOST_UNROLLED: usize = 24;

/// Each part's statements.
pub struct Parts {
    pub setup: Vec<String>,
    pub steps: Vec<Vec<String>>,
    pub readbacks: Vec<Vec<String>>,
}

/// `is_followed` by another case, its objects are deleted at the end.
pub fn parts(subject: &Subject, is_followed: bool, definitions: &mut Definitions) -> Parts {
    let Subject { plan, expected, .. } = *subject;
    let planes = expected.checkpoints.iter().flat_map(|at| &at.planes);
    let mut large: Vec<&[Possible]> = Vec::new();
    for plane in planes.chain(
        expected
            .steps
            .iter()
            .filter_map(|step| step.pixels.as_ref()),
    ) {
        if plane.values.len() > MOST_LISTED
            && !is_uniform(&plane.values)
            && !large.contains(&&*plane.values)
        {
            large.push(&plane.values);
        }
    }
    let mut body = Body {
        subject,
        writer: Writer::new(plan, definitions),
        budget: PLANE_BYTES / large.len().max(1),
        written: Vec::new(),
    };
    let mut setup = body.setup();
    let checkpoints = plan.checkpoints.iter().zip(&expected.checkpoints);
    let mut readbacks: Vec<Vec<String>> = checkpoints
        .map(|((_, ops), checkpoint)| body.ops(ops, &checkpoint.planes))
        .collect();
    if let Some(last) = readbacks.last_mut().filter(|_| is_followed) {
        body.writer.delete_objects();
        last.extend(body.writer.take());
    }
    let steps = body.steps();
    abbreviate(
        &mut Vec::from_iter(readbacks.iter_mut().chain([&mut setup])),
        &steps.concat(),
    );
    Parts {
        setup,
        steps,
        readbacks,
    }
}

fn is_uniform(values: &[Possible]) -> bool {
    values.iter().all(|value| *value == values[0])
}

struct Body<'a> {
    subject: &'a Subject<'a>,
    writer: Writer<'a>,
    /// For each large plane.
    budget: usize,
    /// How each large plane was written, since samples and checkpoints often have the same.
    written: Vec<(Vec<Possible>, [i32; 2], Expected)>,
}

/// A C condition on `actual`. A value that would earn only a warning passes.
fn condition(answer: &Answer, describe: impl Fn(i64) -> String) -> String {
    let source = |value: i64| match describe(value) {
        name if value == 0 && gl::NAMES.iter().any(|known| *known == (&*name, 0)) => {
            format!("GL_{name}")
        }
        name if name == gl::name(value as u32) && !name.starts_with("0x") => {
            enumerant(value as u32)
        }
        _ => value.to_string(),
    };
    match answer {
        Answer::OneOf { allowed, tolerated } => {
            let each = allowed
                .iter()
                .chain(tolerated)
                .map(|&value| format!("actual == {}", source(value)));
            each.collect::<Vec<_>>().join(" || ")
        }
        Answer::Between(low, high) => format!("{low} <= actual && actual <= {high}"),
        Answer::HasBits(bits) => format!("(actual & {bits:#x}) == {bits:#x}"),
        Answer::NotBelow(limit) => format!("actual < 0 || actual >= {limit}"),
        Answer::Any => "1".to_owned(),
    }
}

impl Body<'_> {
    fn setup(&mut self) -> Vec<String> {
        let Subject {
            case, plan, routes, ..
        } = *self.subject;
        self.writer.link_programs(0);
        let (mut image, mut rest) = (None, plan.setup.as_slice());
        while let [op, later @ ..] = rest {
            rest = later;
            match (op, image) {
                (Op::Mark(Mark::Slice(name, level, layer)), _) => {
                    image = Image::of_slice(case, name, *level, *layer)
                }
                (Op::Mark(mark @ (Mark::ClearRuns | Mark::Digits { .. })), Some(image)) => {
                    let length = later
                        .iter()
                        .take_while(|op| **op != Op::Mark(Mark::End))
                        .count();
                    // A loop would also make the calls that this driver refuses.
                    if length > MOST_UNROLLED && routes.omitted.is_empty() {
                        self.load_in_a_loop(mark, image, &later[..length]);
                        rest = &later[length..];
                    }
                }
                (
                    Op::Call(
                        Call::TexSubImage1D(.., format, kind, _)
                        | Call::TexSubImage2D(.., format, kind, _)
                        | Call::TexSubImage3D(.., format, kind, _),
                    ),
                    Some(image),
                ) => {
                    let layout = Layout::new(image.size, *format, *kind, PixelStore::default());
                    self.writer.upload = Some((image, layout, *kind));
                    self.writer.op(op);
                }
                _ => self.op(op),
            }
        }
        self.writer.take()
    }

    fn op(&mut self, op: &Op) {
        self.writer.op(op);
        // Otherwise the errors that follow tell of it.
        if *op == Op::RequireComplete && !self.subject.is_alone {
            let status = "GL(glCheckFramebufferStatus)(GL_FRAMEBUFFER)";
            self.writer.push(format!(
                "EXPECT(\"a framebuffer's status\", {status}, actual == GL_FRAMEBUFFER_COMPLETE);"
            ));
        }
    }

    /// One statement that makes the calls of `ops`.
    fn load_in_a_loop(&mut self, mark: &Mark, image: Image, ops: &[Op]) {
        let ([width, height], definitions) = (image.size, &mut *self.writer.definitions);
        let statement = match (mark, ops) {
            (
                &Mark::Digits {
                    side,
                    margin,
                    bits,
                    digit_bits,
                },
                _,
            ) => {
                let (mut program, mut first) = (0, 0);
                for op in ops {
                    if let Op::Uniform(index, _) = *op {
                        program = index;
                    } else if let Op::Call(Call::DrawArrays(_, vertex, _)) = *op {
                        first = vertex;
                    }
                }
                let padded = |length: i32| (side.min(length) as usize).next_power_of_two();
                definitions.bytes = definitions.bytes.max(4 * padded(width) * padded(height));
                let value = image.stencil(definitions);
                format!(
                    "draw_digits({value}, {width}, {height}, {side}, {margin}, {bits}, {digit_bits}, program{program}, {first});"
                )
            }
            (
                _,
                [
                    _,
                    Op::Call(set @ (Call::ClearDepth(_) | Call::ClearDepthf(_))),
                    ..,
                ],
            ) => {
                format!(
                    "CLEAR_RUNS({width}, {height}, {}, {}, GL_DEPTH_BUFFER_BIT)",
                    image.depth(definitions),
                    set.function()
                )
            }
            _ => format!(
                "CLEAR_RUNS({width}, {height}, {}, glClearStencil, GL_STENCIL_BUFFER_BIT)",
                image.stencil(definitions)
            ),
        };
        self.writer.push(statement);
    }

    fn steps(&mut self) -> Vec<Vec<String>> {
        let Subject { case, plan, .. } = *self.subject;
        self.writer.is_case = true;
        let each = case.steps.iter().zip(&plan.steps).zip(case.client_states());
        each.map(|((step, ops), client)| {
            let transfer = Image::of_step(step).zip(step.transfer());
            self.writer.upload = transfer.map(|(image, (format, kind, _))| {
                (
                    image,
                    Layout::new(image.size, format, kind, client.unpack),
                    kind,
                )
            });
            if step.name().starts_with("glClearTex") {
                // Its value is one bare pixel.
                self.writer.upload = None;
            }
            let mut statements = self.ops(ops, &[]);
            // A step that is no GL function is named beside its call, or else above its calls.
            let name = format!("/* {} */", comment(&step.to_string()));
            match &mut statements[..] {
                _ if step.name().starts_with("gl") => {}
                [] => {}
                [call, _] if call.len() + name.len() < CHECK_COLUMN => *call += &format!(" {name}"),
                _ => statements.insert(0, name),
            }
            statements
        })
        .collect()
    }

    /// `planes` are those of the checkpoint that `ops` read back, if they do.
    fn ops(&mut self, ops: &[Op], planes: &[Plane]) -> Vec<String> {
        for (position, op) in ops.iter().enumerate() {
            let mut later = ops[position + 1..].iter();
            match *op {
                Op::Error(step) => self.expect_error(step),
                Op::Answer(step, query) => self.expect_answer(step, query),
                // An error waits for the next check.
                Op::RequireNoError(_)
                    if later
                        .clone()
                        .take_while(|op| **op != Op::DiscardErrors)
                        .any(|op| matches!(op, Op::RequireNoError(_))) => {}
                _ => self.op(op),
            }
            // Several reads may make up one plane.
            let Op::Read { into, .. } = *op else { continue };
            self.writer.adds_to_values =
                later.any(|op| matches!(*op, Op::Read { into: same, .. } if same == into));
            match into {
                _ if self.writer.adds_to_values => {}
                Slot::Plane(index) => {
                    self.expect_pixels(&planes[index].id.to_string(), Some(&planes[index]))
                }
                Slot::Step(step) => self.expect_pixels(
                    &format!("step {}", step + 1),
                    self.subject.expected.steps[step].pixels.as_ref(),
                ),
            }
        }
        self.writer.take()
    }

    fn expect_error(&mut self, step: usize) {
        let (error, number) = (&self.subject.expected.steps[step].error, step + 1);
        if *error == Answer::exactly(gl::NO_ERROR) {
            return self.writer.push(format!("no_error(\"step {number}\");"));
        }
        let may_be_incomplete = error.allows(gl::INVALID_FRAMEBUFFER_OPERATION.into());
        let get = if may_be_incomplete {
            "get_error"
        } else {
            "step_error"
        };
        let condition = condition(error, |error| gl::error_name(error as u32));
        self.writer.push(format!(
            "EXPECT(\"the error of step {number}\", {get}(), {condition});"
        ));
    }

    fn expect_answer(&mut self, step: usize, query: Query) {
        let Subject { case, expected, .. } = self.subject;
        let Some(answer) = expected.steps[step]
            .answer
            .as_ref()
            .filter(|answer| **answer != Answer::Any)
        else {
            return self.writer.op(&Op::Answer(step, query));
        };
        let condition = condition(answer, |value| case.steps[step].describe_answer(value));
        let value = self
            .writer
            .query(query, "memset(&answer, 0xCD, sizeof answer)");
        self.writer.push(format!(
            "EXPECT(\"step {}\", {value}, {condition});",
            step + 1
        ));
    }

    fn expect_pixels(&mut self, what: &str, plane: Option<&Plane>) {
        let Some(plane) = plane.filter(|plane| !plane.values.is_empty()) else {
            return;
        };
        if let Some(tally) = &plane.tally {
            let pairs = list(
                tally
                    .untouched
                    .iter()
                    .map(|(index, old)| format!("{{{index}, {old}}}")),
            );
            let (fewest, most, count) = (
                tally.changed.start(),
                tally.changed.end(),
                tally.untouched.len(),
            );
            self.writer.push(format!(
                "expect_fragments({fewest}, {most}, {count}, (const unsigned[][2]){{{pairs}}});"
            ));
        }
        let is_blurred =
            plane.id.sample.is_some() && !sees_samples_apart(self.subject.implementation);
        let seen = |&value: &Possible| {
            if is_blurred && value.exact().is_none() {
                Possible::ANY
            } else {
                value
            }
        };
        let values: Vec<Possible> = plane.values.iter().map(seen).collect();
        self.writer.definitions.has_open_pixels |=
            values.iter().any(|value| value.exact().is_none());
        let number = |value: u16| match plane.id.aspect {
            Aspect::Color if value > 1 => format!("{value:#06x}"),
            Aspect::Color | Aspect::Stencil | Aspect::Depth => value.to_string(),
        };
        let cell = |value: Possible| match value.exact() {
            Some(value) => number(value),
            None if value == Possible::ANY => "ANY".to_owned(),
            None => {
                let each: Vec<u16> = value.values(0).collect();
                format!(
                    "ONE_OF({})",
                    list(each.iter().cycle().take(4).map(|&value| number(value)))
                )
            }
        };
        let what = literal(&match plane.id.aspect {
            Aspect::Stencil => what.to_owned(),
            Aspect::Color => format!("{what} (0xRGBA)"),
            Aspect::Depth => {
                let scale = &self.subject.expected.depth_scale;
                let readings = (1..scale.borders().count().min(8) as u16).step_by(2);
                format!(
                    "{what} ({})",
                    list(
                        readings.map(|reading| format!("{reading} is {}", scale.describe(reading)))
                    )
                )
            }
        });
        let ([width, height], mut count) = (plane.size, values.len());
        let expected = if count <= MOST_LISTED || is_uniform(&values) {
            count = if is_uniform(&values) { 1 } else { count };
            let cells = values.chunks(width as usize).rev().flatten().take(count);
            Expected::Rows(format!("ROWS({})", list(cells.map(|&value| cell(value)))))
        } else {
            self.large(plane, values, &cell)
        };
        self.writer.push(match expected {
            Expected::Rows(rows) => format!("expect({what}, {width}, {height}, {rows});"),
            Expected::Each(function) => {
                format!("expect_each({what}, {width}, {height}, {function});")
            }
            Expected::Sums(sums) => format!("expect_sums({what}, {width}, {height}, {sums});"),
        });
    }

    fn large(
        &mut self,
        plane: &Plane,
        values: Vec<Possible>,
        cell: &dyn Fn(Possible) -> String,
    ) -> Expected {
        let (case, size, definitions) =
            (self.subject.case, plane.size, &mut *self.writer.definitions);
        if let Some((.., written)) = self
            .written
            .iter()
            .find(|known| known.0 == values && known.1 == size)
        {
            return written.clone();
        }
        // Its values come from its own start, from an upload, or from an image that was copied.
        let own = Image::of_slice(case, &plane.id.framebuffer, plane.id.level, plane.id.layer);
        let others = case
            .all_framebuffers()
            .filter(|(name, _)| *name != plane.id.framebuffer);
        let others = others.filter_map(|(name, _)| Image::of_slice(case, name, 0, 0));
        let images = own
            .into_iter()
            .chain(case.steps.iter().filter_map(Image::of_step))
            .chain(others);
        let keys = images
            .filter(|image| image.size == size)
            .flat_map(|image| image.keys());
        let written = Large {
            values: &values,
            size,
            budget: self.budget,
            cell,
        }
        .write(keys, definitions);
        self.written.push((values, size, written.clone()));
        written
    }
}
