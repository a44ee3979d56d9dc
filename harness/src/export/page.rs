//! A case on WebGL as one HTML file that makes the calls which the harness makes.
//!
//! Whatever a case or a driver wrote is a string or a comment in ASCII without `<`, and reaches the
//! page as text.

use std::collections::BTreeMap;

use stencilcheck_oracle::internal::case::EarlierContext;
use stencilcheck_oracle::internal::observation::{Answer, Plane, Possible};
use stencilcheck_plan::{Builder, Decode, Name, Op, Plan, Query, Slot, gl};
use stencilcheck_web::{Argument, Command, RUNTIME, Receiver, Translator, Version};

use super::Subject;
use super::text::list;

const TEMPLATE: &str = include_str!("../../templates/reproducer.html");
const CHECKS: &str = include_str!("../../templates/reproducer.js");
const ITEMS_PER_LINE: usize = 24;
/// Those that only the harness's own calls take, and messages never print.
const MORE_NAMES: [(&str, u32); 5] = [
    ("ARRAY_BUFFER", gl::ARRAY_BUFFER),
    ("ELEMENT_ARRAY_BUFFER", gl::ELEMENT_ARRAY_BUFFER),
    ("STATIC_DRAW", gl::STATIC_DRAW),
    ("VERTEX_SHADER", gl::VERTEX_SHADER),
    ("FRAGMENT_SHADER", gl::FRAGMENT_SHADER),
];

fn escaped(text: &str) -> String {
    let unit = |unit: u16| match char::from_u32(unit.into()) {
        Some('\n') => "\\n".to_owned(),
        Some(quoted @ ('"' | '\\')) => format!("\\{quoted}"),
        Some(plain @ ' '..='~') if plain != '<' => plain.to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    text.encode_utf16().map(unit).collect()
}

fn literal(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

fn long_list(items: impl Iterator<Item = impl ToString>) -> String {
    let items = Vec::from_iter(items.map(|item| item.to_string()));
    let lines = Vec::from_iter(items.chunks(ITEMS_PER_LINE).map(list));
    format!("[{}]", lines.join(",\n      "))
}

/// `about` has the paragraphs that the page shows. The error says what WebGL lacks.
pub fn page(
    about: &[String],
    subject: &Subject,
    earlier: Option<&Subject>,
) -> Result<String, String> {
    let implementation = subject.implementation;
    let mut writer = Writer {
        version: Version::following(implementation.version),
        enumerants: BTreeMap::new(),
        code: String::new(),
    };
    let subjects = || earlier.into_iter().chain([subject]);
    writer.function("theCase", subject)?;
    if let Some(earlier) = earlier {
        writer.function("earlierCase", earlier)?;
    }
    writer.code += "// What the expected values take for granted.\nfunction checkBrowser({ gl, run, check }) {\n";
    subjects().try_for_each(|subject| writer.requirements(subject))?;
    writer.code += "}\n\n";

    // Each pass: its function, its checkpoint, whether it is judged, and its context.
    let pass = |name: &str, at: usize, is_judged: bool, is_fresh: bool| {
        format!("{{ body: {name}, checkpoint: {at}, isJudged: {is_judged}, isFresh: {is_fresh} }}")
    };
    let last = |subject: &Subject| subject.plan.checkpoints.len() - 1;
    let fate = subject.case.earlier_context;
    let is_fresh = subject.case.fresh_context || fate.is_some();
    let before = [
        earlier.map(|it| pass("earlierCase", last(it), false, it.case.fresh_context)),
        fate.map(|fate| {
            pass(
                "theCase",
                last(subject),
                false,
                fate == EarlierContext::Destroyed,
            )
        }),
    ];
    let own = (0..=last(subject)).map(|at| pass("theCase", at, true, is_fresh));
    let passes = Vec::from_iter(before.into_iter().flatten().chain(own));
    let features = subjects().flat_map(|subject| subject.case.features());
    let extensions = features.filter_map(|feature| implementation.extension_for(feature));
    let constants = writer
        .enumerants
        .iter()
        .map(|(name, value)| format!("{name}: {value:#06x}"));
    let case = format!(
        "const ABOUT = [\n  {}\n];\n\n{}const GL = {{\n  {}\n}};\nconst TYPE = \"{}\";\nconst EXTENSIONS = [{}];\nconst PASSES = [\n  {}\n];\n",
        Vec::from_iter(about.iter().map(|text| literal(text))).join(",\n  "),
        writer.code,
        Vec::from_iter(Vec::from_iter(constants).chunks(3).map(list)).join(",\n  "),
        writer.version.context(),
        list(extensions.map(literal)),
        passes.join(",\n  "),
    );
    // The case goes in last, so that nothing in it is taken for a placeholder.
    let filled = TEMPLATE
        .replace("$RUNTIME", RUNTIME)
        .replace("$CHECKS", CHECKS);
    Ok(filled.replacen("$CASE", &case, 1))
}

struct Writer {
    version: Version,
    /// A context lacks the names of what it refuses, so the page has its own.
    enumerants: BTreeMap<String, u32>,
    code: String,
}

fn variable(plan: &Plan, Name(index): Name) -> String {
    let label = plan.objects[index]
        .1
        .replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    format!("o{index}_{label}")
}

/// A function that tells whether a value will do. One that would earn only a warning does.
fn condition(answer: &Answer) -> String {
    let test = match answer {
        Answer::OneOf { allowed, tolerated } => {
            format!("[{}].includes(it)", list(allowed.iter().chain(tolerated)))
        }
        Answer::Between(low, high) => format!("{low} <= it && it <= {high}"),
        Answer::HasBits(bits) => format!("(it & {bits:#x}) === {bits:#x}"),
        Answer::NotBelow(limit) => format!("it < 0 || it >= {limit}"),
        Answer::Any => return "null".to_owned(),
    };
    format!("(it) => {test}")
}

impl Writer {
    fn line(&mut self, line: impl AsRef<str>) {
        self.code += &format!("  {}\n", line.as_ref());
    }

    fn enumerant(&mut self, value: u32) -> String {
        let more = MORE_NAMES.iter().find(|(_, known)| *known == value);
        let name = more.map_or_else(|| gl::name(value), |(name, _)| (*name).to_owned());
        if name.starts_with("0x") {
            return format!("{value:#x}");
        }
        self.enumerants.insert(name.clone(), value);
        format!("GL.{name}")
    }

    fn argument(&mut self, argument: &Argument, plan: &Plan) -> String {
        match argument {
            Argument::Null => "null".to_owned(),
            Argument::Bool(value) => value.to_string(),
            Argument::Int(value) => value.to_string(),
            Argument::Float(value) => value.to_string(),
            Argument::Enumerant(gl::ZERO) => "0".to_owned(),
            Argument::Enumerant(value) => self.enumerant(*value),
            Argument::Bitfield(bits @ 1..) => {
                let each = (0..32).map(|bit| bits & 1 << bit).filter(|&bit| bit != 0);
                Vec::from_iter(each.map(|bit| self.enumerant(bit))).join(" | ")
            }
            Argument::Bitfield(mask) | Argument::Mask(mask) => format!("{mask:#04x}"),
            Argument::Text(text) => literal(text),
            Argument::Object(name) => variable(plan, *name),
            Argument::List(items) => {
                format!(
                    "[{}]",
                    list(items.iter().map(|item| self.argument(item, plan)))
                )
            }
            Argument::Array(class @ "Float32Array", bytes) => {
                let values = bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&word| f32::from_ne_bytes(word));
                format!("new {class}({})", long_list(values))
            }
            Argument::Array(class @ "Uint32Array", bytes) => {
                let values = bytes
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&word| u32::from_ne_bytes(word));
                format!(
                    "new {class}({})",
                    long_list(values.map(|word| format!("{word:#x}")))
                )
            }
            Argument::Array(class, bytes) => {
                format!(
                    "new {class}(new Uint8Array({}).buffer)",
                    long_list(bytes.iter())
                )
            }
        }
    }

    fn call(&mut self, command: &Command, plan: &Plan) -> String {
        let receiver = match command.receiver {
            Receiver::Context => "gl".to_owned(),
            Receiver::Run => "run".to_owned(),
            Receiver::Extension(name) => format!("gl.getExtension(\"{name}\")"),
        };
        let arguments = command
            .arguments
            .iter()
            .map(|argument| self.argument(argument, plan));
        format!("{receiver}.{}({})", command.method, list(arguments))
    }

    /// The objects, the window and the programs.
    fn prologue(&mut self, plan: &Plan) {
        let names = Vec::from_iter((0..plan.objects.len()).map(|at| variable(plan, Name(at))));
        for names in names.chunks(6) {
            self.line(format!("let {};", list(names)));
        }
        if let Some(size) = plan.window {
            let call = self.call(&Command::window(size), plan);
            self.line(format!("{call};"));
        }
        for (index, program) in plan.programs.iter().enumerate() {
            let call = self.call(&Command::link(index, program), plan);
            self.line(format!("check.linked({call});"));
        }
    }

    /// `judge` writes the statement of an operation that has a result.
    fn ops(
        &mut self,
        ops: &[Op],
        plan: &Plan,
        translator: &mut Translator,
        judge: impl Fn(&Op, &str) -> Option<String>,
    ) -> Result<(), String> {
        for op in ops {
            if let Op::Comment(text) = op {
                self.line(format!("// {}", escaped(&text.replace('"', "'"))));
            }
            let Some(command) = translator.command(op, plan)? else {
                continue;
            };
            let call = self.call(&command, plan);
            self.line(judge(op, &call).unwrap_or_else(|| match op {
                Op::Create(name) => format!("{} = {call};", variable(plan, *name)),
                Op::RequireComplete => format!("check.complete({call});"),
                Op::RequireNoError(doing) => format!("check.noError({});", literal(doing)),
                _ => format!("{call};"),
            }));
        }
        Ok(())
    }

    fn requirements(&mut self, subject: &Subject) -> Result<(), String> {
        let sides = subject
            .case
            .all_framebuffers()
            .flat_map(|(_, spec)| spec.size);
        self.line(format!("check.size({});", sides.max().unwrap_or(1)));
        for kind in subject.case.image_kinds() {
            let mut builder = Builder::new(subject.implementation, subject.routes);
            builder.measure(kind);
            let ops = builder.take();
            let (plan, given) = (
                builder.finish(ops)?,
                subject.implementation.allocation(kind),
            );
            self.line("{");
            self.prologue(&plan);
            self.ops(
                &plan.setup,
                &plan,
                &mut Translator::new(self.version),
                |op, call| {
                    let (test, wanted, what) = match op {
                        Op::Answer(0, _) => ("===", given.stencil_bits.into(), "stencil bits"),
                        Op::Answer(..) => (">=", kind.samples, "samples"),
                        // How many samples a format can have is the browser's choice.
                        Op::RequireNoError(_) if kind.samples > 0 => {
                            return Some(format!(
                                "check.require({call}[0] === 0, \"{} samples\");",
                                kind.samples
                            ));
                        }
                        // The case meets any other trouble itself.
                        Op::RequireNoError(_) | Op::RequireComplete => {
                            return Some(format!("{call};"));
                        }
                        _ => return None,
                    };
                    Some(format!(
                        "check.require({call} {test} {wanted}, \"{wanted} {what}\");"
                    ))
                },
            )?;
            self.line("run.release();");
            self.line("}");
        }
        Ok(())
    }

    fn function(&mut self, name: &str, subject: &Subject) -> Result<(), String> {
        let Subject {
            case,
            plan,
            expected,
            ..
        } = *subject;
        let place = |step: usize| literal(&format!("step {}, {}", step + 1, case.steps[step]));
        let answer = |step: usize, value: &str| {
            let wanted = expected.steps[step].answer.as_ref().unwrap_or(&Answer::Any);
            let shown = wanted.describe(|value| case.steps[step].describe_answer(value));
            format!(
                "check.answer({}, {value}, {}, {});",
                place(step),
                condition(wanted),
                literal(&shown)
            )
        };
        let judge = |op: &Op, call: &str| match *op {
            Op::Answer(step, Query::Result(_)) => Some(answer(step, &format!("await {call}"))),
            Op::Answer(_, Query::Boolean(_)) => Some(format!("answer = {call} && 1;")),
            Op::Answer(..) => Some(format!("answer = {call};")),
            Op::Error(step) => {
                let wanted = &expected.steps[step].error;
                let is_asked = plan.steps[step]
                    .iter()
                    .any(|op| matches!(op, Op::Answer(..)));
                let check = match *wanted == Answer::exactly(gl::NO_ERROR) {
                    true => format!("check.error({})", place(step)),
                    false => {
                        let shown = wanted.describe(|error| gl::error_name(error as u32));
                        format!(
                            "check.error({}, {}, {})",
                            place(step),
                            condition(wanted),
                            literal(&shown)
                        )
                    }
                };
                Some(match is_asked {
                    true => format!("if (!{check}) {}", answer(step, "answer")),
                    false => format!("{check};"),
                })
            }
            Op::Read {
                layout,
                decode,
                into: Slot::Plane(plane),
                ..
            } => {
                let decoder = match decode {
                    Decode::Bits {
                        first,
                        count,
                        threshold,
                    } => format!("bits({first}, {count}, {threshold})"),
                    Decode::Count { at_least } => format!("count({at_least})"),
                    Decode::Nibbles => "nibbles".to_owned(),
                    _ => "red".to_owned(),
                };
                let pixels = layout.size[0] * layout.size[1];
                Some(format!(
                    "check.read({plane}, {pixels}, {call}, DECODE.{decoder});"
                ))
            }
            _ => None,
        };
        self.code += &format!("async function {name}({{ gl, run, check }}, checkpoint) {{\n");
        self.line("let answer;");
        self.prologue(plan);
        let (mut translator, mut done) = (Translator::new(self.version), 0);
        self.ops(&plan.setup, plan, &mut translator, judge)?;
        for (index, (steps, readback)) in plan.checkpoints.iter().enumerate() {
            self.code += "\n  // The steps.\n";
            for ops in &plan.steps[done..*steps] {
                self.ops(ops, plan, &mut translator, judge)?;
            }
            done = *steps;
            self.code += &format!("\n  if (checkpoint === {index}) {{\n");
            let outer = std::mem::take(&mut self.code);
            self.ops(readback, plan, &mut Translator::new(self.version), judge)?;
            let planes = expected.checkpoints[index].planes.iter().enumerate();
            for (slot, plane) in planes.filter(|(_, plane)| !plane.is_undefined()) {
                self.plane(slot, plane, done);
            }
            self.line("return;");
            let indented: String = self
                .code
                .lines()
                .map(|line| format!("  {line}\n"))
                .collect();
            self.code = outer + &indented + "  }\n";
        }
        self.code += "}\n\n";
        Ok(())
    }

    fn plane(&mut self, slot: usize, plane: &Plane, after_steps: usize) {
        let allowed = |value: Possible| match value.exact() {
            Some(value) => value.to_string(),
            // Samples are seen only through their average.
            None if value == Possible::ANY || plane.id.sample.is_some() => "null".to_owned(),
            None => format!("[{}]", list(value.values(u16::MAX))),
        };
        let runs = plane.values.chunk_by(|one, other| one == other);
        let runs = runs.flat_map(|run| match run.len() {
            length @ ..8 => vec![allowed(run[0]); length],
            length => vec![format!("{{ times: {length}, value: {} }}", allowed(run[0]))],
        });
        let place = literal(&format!("{} after {after_steps} steps", plane.id));
        self.line(format!(
            "check.plane({slot}, {place}, {}, {});",
            plane.size[0],
            long_list(runs)
        ));
        if let Some(tally) = &plane.tally {
            let untouched = tally
                .untouched
                .iter()
                .map(|(at, old)| format!("[{at}, {old}]"));
            let (least, most) = (tally.changed.start(), tally.changed.end());
            self.line(format!(
                "check.fragments({slot}, {place}, {least}, {most}, {});",
                long_list(untouched)
            ));
        }
    }
}
