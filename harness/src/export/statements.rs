//! A plan's operations as C statements, with the oracle's answers beside them.

use std::fmt::Write;

use stencilcheck_oracle::internal::{
    Answer, Aspect, Case, Implementation, Observation, Plane, Possible, gl,
};

use super::symbols::{Declarations, lines};
use super::{comment, literal};
use crate::gl::shader::{Shader, Uniform};
use crate::gl::{Call, ObjectKind, Query, Read, Symbols, entry_point};
use crate::plan::{Decode, Layout, Op, Plan, Slot, sees_samples_apart};

pub struct Writer<'a> {
    pub case: &'a Case,
    pub expected: &'a Observation,
    pub implementation: &'a Implementation,
    pub plan: &'a Plan,
    pub declarations: Declarations<'a>,
    pub text: String,
    pub indent: &'static str,
}

/// A C condition on `actual`. A value that would earn only a warning passes.
fn condition(answer: &Answer) -> String {
    match answer {
        Answer::OneOf { allowed, tolerated } => allowed
            .iter()
            .chain(tolerated)
            .map(|value| format!("actual == {value}"))
            .collect::<Vec<_>>()
            .join(" || "),
        Answer::Between(low, high) => format!("{low} <= actual && actual <= {high}"),
        Answer::HasBits(bits) => format!("(actual & {bits:#x}) == {bits:#x}"),
        Answer::NotBelow(limit) => format!("actual < 0 || actual >= {limit}"),
        Answer::Any => "1".to_owned(),
    }
}

impl Writer<'_> {
    pub fn line(&mut self, line: &str) {
        let _ = writeln!(self.text, "{}{line}", self.indent);
    }

    fn program(&self, shader: Shader) -> String {
        format!(
            "program{}",
            self.plan
                .shaders
                .iter()
                .position(|&known| known == shader)
                .unwrap_or_default()
        )
    }

    pub fn link_programs(&mut self) {
        for &shader in &self.plan.shaders {
            let mut sources: Vec<String> = shader
                .sources(self.implementation)
                .iter()
                .map(|(_, source)| {
                    source
                        .lines()
                        .map(|line| format!("\n        {}", literal(&format!("{line}\n"))))
                        .collect()
                })
                .collect();
            sources.resize(3, "\n        NULL".to_owned());
            self.line(&format!(
                "GLuint {} = link_program({});",
                self.program(shader),
                sources.join(",")
            ));
        }
    }

    /// `planes` are those of the checkpoint that `ops` read back, if they do.
    pub fn ops(&mut self, ops: &[Op], planes: &[Plane]) {
        for (position, op) in ops.iter().enumerate() {
            self.op(op);
            let Op::Read { into, .. } = *op else { continue };
            if !ops[position + 1..]
                .iter()
                .any(|later| matches!(later, Op::Read { into: same, .. } if *same == into))
            {
                match into {
                    Slot::Plane(index) => {
                        self.expect_pixels(&planes[index].id.to_string(), Some(&planes[index]))
                    }
                    Slot::Step(step) => self.expect_pixels(
                        &format!("step {}", step + 1),
                        self.expected.steps[step].pixels.as_ref(),
                    ),
                }
            }
        }
    }

    fn op(&mut self, op: &Op) {
        let line = match *op {
            Op::Comment(ref text) => format!("/* {} */", comment(text)),
            Op::Call(ref call) => self.call(call),
            Op::Create(name) => {
                let (kind, identifier) = &self.plan.objects[name.0];
                let function = match kind {
                    ObjectKind::Buffer => "glGenBuffers",
                    ObjectKind::Framebuffer => "glGenFramebuffers",
                    ObjectKind::Query => "glGenQueries",
                    ObjectKind::Renderbuffer => "glGenRenderbuffers",
                    ObjectKind::Texture => "glGenTextures",
                    ObjectKind::VertexArray => "glGenVertexArrays",
                };
                format!(
                    "GLuint {identifier}; {}(1, &{identifier});",
                    self.declarations
                        .function("void", function, "GLint, GLuint *")
                )
            }
            Op::UseProgram(shader) => {
                let program = shader.map_or("0".to_owned(), |shader| self.program(shader));
                format!(
                    "{}({program});",
                    self.declarations.function("void", "glUseProgram", "GLuint")
                )
            }
            Op::Uniform(shader, uniform) => {
                let (function, parameters, values) = match uniform {
                    Uniform::Rect(values) | Uniform::Value(values) => (
                        "glUniform4f",
                        "GLint, GLfloat, GLfloat, GLfloat, GLfloat",
                        values.map(|value| format!("{value:?}f")).join(", "),
                    ),
                    Uniform::Integers([x, y]) => {
                        ("glUniform2i", "GLint, GLint, GLint", format!("{x}, {y}"))
                    }
                };
                let locate = self.declarations.function(
                    "GLint",
                    "glGetUniformLocation",
                    "GLuint, const char *",
                );
                let (program, name) = (self.program(shader), Uniform::NAMES[uniform.index()]);
                format!(
                    "{}({locate}({program}, \"{name}\"), {values});",
                    self.declarations.function("void", function, parameters)
                )
            }
            Op::Error(step) => match &self.expected.steps[step].error {
                error if *error == Answer::exactly(gl::NO_ERROR) => {
                    format!("NO_ERROR(\"step {}\");", step + 1)
                }
                error => {
                    let names = error.describe(|error| gl::error_name(error as u32));
                    format!(
                        "EXPECT_ERROR(\"the error of step {}\", {}, {});",
                        step + 1,
                        condition(error),
                        literal(&names)
                    )
                }
            },
            Op::Answer(step, query) => {
                let answer = self.expected.steps[step]
                    .answer
                    .as_ref()
                    .unwrap_or(&Answer::Any);
                let (what, expected) = (
                    format!("step {}, {}", step + 1, self.case.steps[step]),
                    answer.describe(|value| self.case.steps[step].describe_answer(value)),
                );
                let (before, value) = self.query(query);
                format!(
                    "{before}EXPECT({}, {value}, {}, {});",
                    literal(&what),
                    condition(answer),
                    literal(&expected)
                )
            }
            Op::Read {
                read,
                layout,
                decode,
                ..
            } => self.read(read, layout, decode),
            Op::RequireComplete => "require_complete();".to_owned(),
            Op::RequireNoError(doing) => format!("NO_ERROR({});", literal(doing)),
            Op::DiscardErrors => "get_error();".to_owned(),
        };
        self.line(&line);
    }

    fn call(&mut self, call: &Call) -> String {
        self.declarations.is_vertices = matches!(call, Call::BufferData(glow::ARRAY_BUFFER, ..));
        self.declarations.zero = match call.function() {
            name if name.starts_with("glStencilOp") => "ZERO",
            name if name.ends_with("Buffer")
                || !(name.starts_with("glDraw") || name == "glBegin") =>
            {
                "NONE"
            }
            _ => "POINTS",
        };
        let (types, arguments): (Vec<&str>, Vec<String>) =
            call.c_arguments(&mut self.declarations).into_iter().unzip();
        let name = self.declarations.function(
            "void",
            &entry_point(call.function(), self.implementation),
            &types.join(", "),
        );
        format!("{name}({});", arguments.join(", "))
    }

    /// A statement to make first, and an expression for the answer.
    fn query(&mut self, query: Query) -> (String, String) {
        let declarations = &mut self.declarations;
        let (function, enumerants, answer) = match query {
            Query::IsEnabled(cap) => {
                return (
                    String::new(),
                    format!(
                        "{}({})",
                        declarations.function("GLboolean", "glIsEnabled", "GLenum"),
                        declarations.enumerant(cap)
                    ),
                );
            }
            Query::FramebufferStatus(target) => {
                return (
                    String::new(),
                    format!(
                        "glCheckFramebufferStatus({})",
                        declarations.enumerant(target)
                    ),
                );
            }
            Query::Integer(pname) => ("glGetIntegerv", vec![pname], "integer"),
            Query::Integer64(pname) => ("glGetInteger64v", vec![pname], "wide"),
            Query::Float(pname) => ("glGetFloatv", vec![pname], "real"),
            Query::Boolean(pname) => ("glGetBooleanv", vec![pname], "boolean"),
            Query::Attachment(target, point, pname) => (
                "glGetFramebufferAttachmentParameteriv",
                vec![target, point, pname],
                "integer",
            ),
            Query::Result(name) => {
                let function =
                    declarations.function("void", "glGetQueryObjectuiv", "GLuint, GLenum, void *");
                return (
                    format!(
                        "{function}({}, 0x8866 /* GL_QUERY_RESULT */, &answer); ",
                        declarations.object(name)
                    ),
                    "answer.count".to_owned(),
                );
            }
        };
        let function = declarations.function(
            "void",
            function,
            &format!("{}void *", "GLenum, ".repeat(enumerants.len())),
        );
        let arguments: String = enumerants
            .into_iter()
            .map(|value| declarations.enumerant(value) + ", ")
            .collect();
        (
            format!("{function}({arguments}&answer); "),
            format!("answer.{answer}"),
        )
    }

    fn read(&mut self, read: Read, layout: Layout, decode: Decode) -> String {
        let declarations = &mut self.declarations;
        let (function, leading, format, kind) = match read {
            Read::Pixels { rect, format, kind } => {
                let function = declarations.function(
                    "void",
                    "glReadPixels",
                    "GLint, GLint, GLint, GLint, GLenum, GLenum, void *",
                );
                (
                    function,
                    format!("{}, {}, {}, {}", rect.x, rect.y, rect.width, rect.height),
                    format,
                    kind,
                )
            }
            Read::TexImage {
                target,
                level,
                format,
                kind,
            } => {
                let function = declarations.function(
                    "void",
                    "glGetTexImage",
                    "GLenum, GLint, GLenum, GLenum, void *",
                );
                (
                    function,
                    format!("{}, {level}", declarations.enumerant(target)),
                    format,
                    kind,
                )
            }
        };
        let (how, first, threshold) = match decode {
            Decode::Index(gl::BYTE | gl::UNSIGNED_BYTE) => ("BYTE_INDEX", 0, 0),
            Decode::Index(gl::SHORT | gl::UNSIGNED_SHORT) => ("SHORT_INDEX", 0, 0),
            Decode::Index(gl::FLOAT) => ("FLOAT_INDEX", 0, 0),
            Decode::Index(gl::UNSIGNED_INT_24_8) => ("LOW_BYTE", 0, 0),
            Decode::Index(gl::FLOAT_32_UNSIGNED_INT_24_8_REV) => ("SECOND_WORD", 0, 0),
            Decode::Index(_) => ("INT_INDEX", 0, 0),
            Decode::Red => ("RED", 0, 0),
            Decode::Nibbles { at_least } => ("NIBBLES", 0, at_least),
            Decode::Bits { first, threshold } => ("BITS", first, threshold.into()),
        };
        let Layout {
            size: [width, height],
            start,
            pixel_stride,
            row_stride,
        } = layout;
        let [format, kind] = [format, kind].map(|value| declarations.enumerant(value));
        format!(
            "{function}({leading}, {format}, {kind}, reserve({}));\n{}collect({how}, {first}, {threshold}, {width}, {height}, {start}, {pixel_stride}, {row_stride});",
            layout.length(),
            self.indent
        )
    }

    fn expect_pixels(&mut self, what: &str, plane: Option<&Plane>) {
        let Some(plane) = plane.filter(|plane| !plane.values.is_empty()) else {
            return self.line("free(values), values = NULL;");
        };
        if let Some(tally) = &plane.tally {
            let pairs: Vec<String> = tally
                .untouched
                .iter()
                .map(|(index, old)| format!("{{{index}, {old}}}"))
                .collect();
            let (fewest, most) = (tally.changed.start(), tally.changed.end());
            self.line(&format!(
                "expect_fragments({fewest}, {most}, {}, (const int[][2]){{{}}});",
                pairs.len(),
                lines(&pairs, 10, "            ")
            ));
        }
        let is_blurred = plane.id.sample.is_some() && !sees_samples_apart(self.implementation);
        let number = |value: u16| {
            if plane.id.aspect == Aspect::Color {
                format!("{value:#06x}")
            } else {
                value.to_string()
            }
        };
        let cell = |&value: &Possible| match value.exact() {
            Some(value) => number(value),
            None if value == Possible::ANY || is_blurred => "ANY".to_owned(),
            None => format!(
                "ONE_OF({})",
                value
                    .values(0)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .cycle()
                    .take(4)
                    .map(|value| number(value) + "u")
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
        };
        let is_uniform = plane.values.iter().all(|value| *value == plane.values[0]);
        let cells: Vec<String> = plane
            .rows_top_first()
            .flatten()
            .take(if is_uniform { 1 } else { usize::MAX })
            .map(cell)
            .collect();
        let (what, format) = match plane.id.aspect {
            Aspect::Stencil => (what.to_owned(), "%5u%c"),
            Aspect::Color => (format!("{what} (RGBA, a hex digit each)"), " %04x%c"),
            Aspect::Depth => {
                let scale = &self.expected.depth_scale;
                let readings = (1..scale.borders().count().min(16) as u16)
                    .step_by(2)
                    .map(|reading| format!("{reading} is {}", scale.describe(reading)));
                (
                    format!("{what} ({})", readings.collect::<Vec<_>>().join(", ")),
                    "%5u%c",
                )
            }
        };
        let [width, height] = plane.size;
        let rows = if is_uniform {
            cells[0].clone()
        } else {
            lines(&cells, (width as usize).min(32), "            ")
        };
        self.line(&format!("expect_pixels({}, \"{format}\", {width}, {height}, {}, (const long long[]){{{rows}}});", literal(&what), cells.len()));
    }
}
