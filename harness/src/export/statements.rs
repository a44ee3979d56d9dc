//! A plan's operations as C statements.

use std::collections::HashMap;

use stencilcheck_oracle::internal::case::enumerants::{
    AttachmentParameter, AttributeBits, FormatParameter, LevelParameter, RenderbufferParameter,
    StorageParameter,
};
use stencilcheck_plan::argument::{Kind, Object};
use stencilcheck_plan::{
    Between, Call, Decode, Layout, Name, ObjectKind, Op, Plan, Program, Query, Read, Symbols,
    Uniform, egl_image_target, gl, image_taker,
};

use super::definitions::Definitions;
use super::patterns::Image;
use super::text::{WIDTH, comment, float, list, literal};

/// Client memory of more than this many bytes is computed, where it holds a pattern.
const MOST_LISTED: usize = 128;

/// Those that only the harness's own calls use.
const FURTHER_NAMES: &[(&str, u32)] = &[
    ("VERTEX_SHADER", gl::VERTEX_SHADER),
    ("FRAGMENT_SHADER", gl::FRAGMENT_SHADER),
    ("GEOMETRY_SHADER", gl::GEOMETRY_SHADER),
    ("ARRAY_BUFFER", gl::ARRAY_BUFFER),
    ("ELEMENT_ARRAY_BUFFER", gl::ELEMENT_ARRAY_BUFFER),
    ("STATIC_DRAW", gl::STATIC_DRAW),
    ("SAMPLES", gl::SAMPLES),
    ("POINT_SIZE_RANGE", gl::POINT_SIZE_RANGE),
    ("ALIASED_POINT_SIZE_RANGE", gl::ALIASED_POINT_SIZE_RANGE),
];

const ASKED_NAMES: [&[(&str, u32)]; 5] = [
    AttachmentParameter::NAMES,
    RenderbufferParameter::NAMES,
    LevelParameter::NAMES,
    StorageParameter::NAMES,
    FormatParameter::NAMES,
];

/// Desktop GL's headers lack the names that only ES has.
fn is_in_headers(name: &str) -> bool {
    !["_DIMENSIONS", "_IMG", "_OES", "_ANGLE", "_WEBGL"]
        .iter()
        .any(|end| name.ends_with(end))
}

pub fn enumerant(value: u32) -> String {
    match gl::NAMES
        .iter()
        .chain(FURTHER_NAMES)
        .chain(ASKED_NAMES.into_iter().flatten())
        .find(|(_, known)| *known == value)
    {
        Some((name, _)) if is_in_headers(name) => format!("GL_{name}"),
        _ => format!("{value:#06x}"),
    }
}

/// The end of an object's identifier, which keeps it apart from C's words and from the helpers.
fn suffix(kind: ObjectKind) -> &'static str {
    match kind {
        ObjectKind::Buffer => "vbo",
        ObjectKind::Framebuffer => "fbo",
        ObjectKind::Query => "id",
        ObjectKind::Renderbuffer => "rb",
        ObjectKind::Sampler => "so",
        ObjectKind::Texture => "tex",
        ObjectKind::VertexArray => "vao",
    }
}

/// Whether it is the identifier of a plan's object or program.
pub fn is_object(word: &str) -> bool {
    let stem = word.trim_end_matches(char::is_numeric);
    let has_suffix = |(_, end)| ["vbo", "fbo", "id", "rb", "so", "tex", "vao"].contains(&end);
    !word.contains(' ')
        && (stem == "program" && stem != word || stem.rsplit_once('_').is_some_and(has_suffix))
}

fn object_identifiers(plan: &Plan) -> Vec<String> {
    let mut counts = HashMap::<String, usize>::new();
    let identifier = |(kind, label): &(ObjectKind, String)| {
        let start = if label.starts_with(|first: char| first.is_ascii_alphabetic()) {
            ""
        } else {
            "the_"
        };
        let label = label.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        let stem = format!("{start}{label}_{}", suffix(*kind));
        let count = counts.entry(stem.clone()).or_default();
        *count += 1;
        if *count == 1 {
            stem
        } else {
            format!("{stem}{count}")
        }
    };
    plan.objects.iter().map(identifier).collect()
}

/// GLSL as C strings, on few lines: only a directive needs one of its own. `start` goes before it.
fn with_shader_source(start: String, source: &str) -> String {
    let is_special = |line: &str| line.starts_with('#') || line.contains("//");
    let (mut lines, mut rest) = (
        vec![start + "\"\""],
        source.lines().map(str::trim).peekable(),
    );
    while let Some(line) = rest.next() {
        let end = match rest.peek() {
            Some(next) if is_special(line) || is_special(next) => "\n",
            Some(_) => " ",
            None => "",
        };
        let (text, last) = (
            literal(&format!("{line}{end}")),
            lines.last_mut().expect("there is a first line"),
        );
        if line.starts_with("void main") || last.len() + text.len() > WIDTH - 4 {
            lines.push(format!("    {text}"));
        } else {
            last.pop();
            *last += &text[1..];
        }
    }
    lines.join("\n")
}

pub struct Writer<'a> {
    plan: &'a Plan,
    objects: Vec<String>,
    /// The last read was the first part of a plane.
    pub adds_to_values: bool,
    pub definitions: &'a mut Definitions,
    pub statements: Vec<String>,
    /// The calls are the case's own, and go by their bare names.
    pub is_case: bool,
    /// What the next call's client memory holds, and its layout and type.
    pub upload: Option<(Image<'a>, Layout, u32)>,
    /// What the value 0 is called in the call at hand, since GL has four names for it.
    zero: &'static str,
    is_vertices: bool,
}

impl<'a> Writer<'a> {
    pub fn new(plan: &'a Plan, definitions: &'a mut Definitions) -> Writer<'a> {
        Writer {
            plan,
            objects: object_identifiers(plan),
            adds_to_values: false,
            definitions,
            statements: Vec::new(),
            is_case: false,
            upload: None,
            zero: "GL_NONE",
            is_vertices: false,
        }
    }

    pub fn push(&mut self, statement: impl Into<String>) {
        self.statements.push(statement.into());
    }

    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.statements)
    }

    fn function(&mut self, function: &'static str) -> String {
        let name = self.plan.entry_point(function);
        // Desktop GL's headers lack the functions of ES's extensions.
        let like = match function {
            "glDiscardFramebufferEXT" => "glInvalidateFramebuffer",
            "glFramebufferTexture2DMultisampleEXT" => "glFramebufferTexture3D",
            _ => function,
        };
        if !self.is_case && name == like {
            return format!("GL({name})");
        }
        self.definitions.functions.insert(name.to_owned(), like);
        name.to_owned()
    }

    pub fn link_programs(&mut self, context: usize) {
        let programs = self.plan.programs.iter().enumerate();
        for (index, program) in programs.filter(|(_, it)| it.context == context) {
            let name = format!("program{index}");
            self.push(format!("{name} = GL(glCreateProgram)();"));
            for (stage, source) in &program.stages {
                self.push(
                    with_shader_source(
                        format!("add_shader({name}, {}, ", enumerant(*stage)),
                        source,
                    ) + ");",
                );
            }
            for (location, attribute) in Program::ATTRIBUTES.iter().enumerate() {
                self.push(format!(
                    "GL(glBindAttribLocation)({name}, {location}, \"{attribute}\");"
                ));
            }
            if program.binds_output {
                self.push(format!(
                    "GL(glBindFragDataLocation)({name}, 0, \"{}\");",
                    Program::OUTPUT
                ));
            }
            self.push(format!("GL(glLinkProgram)({name});"));
            self.push(format!("GL(glGetProgramiv)({name}, GL_LINK_STATUS, &got);"));
            self.push("REQUIRE(got, \"a program did not link\");");
        }
    }

    /// As the executor does after a case.
    pub fn delete_objects(&mut self) {
        if self.plan.contexts.is_some() {
            return;
        }
        for ((kind, _), name) in self.plan.objects.iter().zip(&self.objects).rev() {
            self.statements
                .push(format!("GL({})(1, &{name});", kind.functions()[1]));
        }
    }

    /// A step's error, an answer and pixels are fetched, and not judged.
    pub fn op(&mut self, op: &Op) {
        let statement = match *op {
            Op::Mark(_) => return,
            Op::Comment(ref text) if self.is_case => format!("/* {} */", comment(text)),
            // The names and the checks say as much as a comment would.
            Op::Comment(_) => String::new(),
            Op::Call(ref call) => self.call(call),
            Op::Between(op) => return self.between(op),
            Op::Create(name) => {
                let function = self.function(self.plan.objects[name.0].0.functions()[0]);
                format!("{function}(1, &{});", self.objects[name.0])
            }
            Op::CreateDirect(name, target) => {
                let function = self.function(self.plan.objects[name.0].0.direct_function());
                let target = target.map(|it| enumerant(it) + ", ").unwrap_or_default();
                format!("{function}({target}1, &{});", self.objects[name.0])
            }
            Op::UseProgram(shader) => {
                let program = shader.map_or("0".to_owned(), |index| format!("program{index}"));
                format!("{}({program});", self.function("glUseProgram"))
            }
            Op::Uniform(index, uniform) => {
                let (function, values) = match uniform {
                    Uniform::Rect(values) | Uniform::Value(values) => {
                        ("glUniform4f", list(values.map(float)))
                    }
                    Uniform::Integers(values) => ("glUniform2i", list(values)),
                };
                let [set, locate] =
                    [function, "glGetUniformLocation"].map(|name| self.function(name));
                format!(
                    "{set}({locate}(program{index}, \"{}\"), {values});",
                    Uniform::NAMES[uniform.index()]
                )
            }
            Op::Answer(_, query) => format!(
                "(void)({});",
                self.query(query, "memset(&answer, 0xCD, sizeof answer)")
            ),
            Op::Read {
                read,
                layout,
                decode,
                ..
            } => return self.read(read, layout, decode),
            Op::RequireComplete => "REQUIRE_SUPPORTED(GL_FRAMEBUFFER);".to_owned(),
            Op::RequireNoError(ref doing) => format!("no_error({});", literal(doing)),
            Op::Error(_) | Op::DiscardErrors => "get_error();".to_owned(),
        };
        self.push(statement);
    }

    fn between(&mut self, op: Between) {
        self.push(match op {
            Between::CreateContext { context, shares } => {
                format!("add_context({context}, {});", u8::from(shares))
            }
            Between::MakeCurrent(context) => format!("make_current({context});"),
            Between::DestroyContext(context) => {
                format!("eglDestroyContext(eglGetCurrentDisplay(), contexts[{context}]);")
            }
            Between::SwapBuffers => {
                "eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW));".to_owned()
            }
            Between::FenceSync(fence) => {
                format!("fences[{fence}] = GL(glFenceSync)(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);")
            }
            Between::WaitSync(fence) => {
                format!("GL(glWaitSync)(fences[{fence}], 0, GL_TIMEOUT_IGNORED);")
            }
            Between::CreateImage {
                image,
                target,
                source,
                level,
            } => {
                let (target, source) = (egl_image_target(target).0, &self.objects[source.0]);
                format!("images[{image}] = create_image({target:#x}, {source}, {level});")
            }
            Between::DestroyImage(image) => {
                format!("GL(eglDestroyImageKHR)(eglGetCurrentDisplay(), images[{image}]);")
            }
            Between::TakeImage(target, image) => {
                let (function, target) = (image_taker(target), enumerant(target));
                format!("take_image(\"{function}\", {target}, images[{image}]);")
            }
        });
        if let Between::CreateContext { context, .. } = op {
            self.link_programs(context);
        }
    }

    fn call(&mut self, call: &Call) -> String {
        self.is_vertices = matches!(call, Call::BufferData(gl::ARRAY_BUFFER, ..));
        self.zero = match call.function() {
            name if name.starts_with("glStencilOp") => "GL_ZERO",
            name if name.contains("Buffer")
                || !(name.starts_with("glDraw")
                    || name.starts_with("glMultiDraw")
                    || name == "glBegin") =>
            {
                "GL_NONE"
            }
            _ => "GL_POINTS",
        };
        let arguments = list(call.c_arguments(self).into_iter().map(|(_, source)| source));
        format!("{}({arguments});", self.function(call.function()))
    }

    /// Makes the call, if it writes `into` memory, and returns an expression for the answer.
    pub fn query(&mut self, query: Query, into: &str) -> String {
        let names = |values: &[u32]| list(values.iter().map(|&value| enumerant(value)));
        let (function, arguments, member) = match query {
            Query::IsEnabled(cap) => {
                return format!("{}({})", self.function("glIsEnabled"), enumerant(cap));
            }
            Query::FramebufferStatus(target) => {
                return format!(
                    "{}({})",
                    self.function("glCheckFramebufferStatus"),
                    enumerant(target)
                );
            }
            Query::NamedStatus(framebuffer, target) => {
                let check = self.function("glCheckNamedFramebufferStatus");
                return format!(
                    "{check}({}, {})",
                    Object::source(&framebuffer, self),
                    enumerant(target)
                );
            }
            Query::Other(getter) => {
                let objects = getter.object.into_iter().flatten();
                let objects = Vec::from_iter(objects.map(|it| Object::source(&it, self)));
                // A level and a count are small.
                let number = |it: u32| {
                    if it < 16 {
                        it.to_string()
                    } else {
                        enumerant(it)
                    }
                };
                let numbers = getter.numbers.into_iter().flatten().map(number);
                let member = if getter.answers_float() {
                    "real"
                } else {
                    "integer"
                };
                (
                    getter.function(),
                    list(objects.into_iter().chain(numbers)),
                    member,
                )
            }
            Query::Renderbuffer(target, pname) => (
                "glGetRenderbufferParameteriv",
                names(&[target, pname]),
                "integer",
            ),
            Query::Texture(target, pname) => {
                ("glGetTexParameteriv", names(&[target, pname]), "integer")
            }
            Query::Integer(pname) => ("glGetIntegerv", names(&[pname]), "integer"),
            Query::Integer64(pname) => ("glGetInteger64v", names(&[pname]), "wide"),
            Query::Float(pname) => ("glGetFloatv", names(&[pname]), "real"),
            Query::Boolean(pname) => (
                "glGetBooleanv",
                names(&[pname]),
                "boolean == 0xCD ? -1 : answer.boolean != 0",
            ),
            Query::Attachment(target, point, pname) => (
                "glGetFramebufferAttachmentParameteriv",
                names(&[target, point, pname]),
                "integer",
            ),
            Query::Result(name) => (
                "glGetQueryObjectuiv",
                format!("{}, GL_QUERY_RESULT", self.object(name)),
                "count",
            ),
        };
        let function = self.function(function);
        self.push(format!("{function}({arguments}, {into});"));
        format!("answer.{member}")
    }

    /// Makes the calls that fill `bytes`.
    fn fetch(&mut self, read: Read, length: usize) {
        let (function, leading, format, kind) = match read {
            Read::Pixels { rect, format, kind } => {
                ("glReadPixels", list(<[i32; 4]>::from(rect)), format, kind)
            }
            Read::TexImage {
                target,
                level,
                format,
                kind,
            } => (
                "glGetTexImage",
                format!("{}, {level}", enumerant(target)),
                format,
                kind,
            ),
            Read::Texture {
                texture,
                level,
                part,
                format,
                kind,
            } => {
                let leading = format!("{}, {level}", self.object(texture));
                match part {
                    Some(part) => (
                        "glGetTextureSubImage",
                        format!("{leading}, {}", list(part.concat())),
                        format,
                        kind,
                    ),
                    None => ("glGetTextureImage", leading, format, kind),
                }
            }
            Read::Buffer => {
                let [map, unmap] =
                    ["glMapBufferRange", "glUnmapBuffer"].map(|it| self.function(it));
                self.push(format!("memcpy(bytes, {map}(GL_PIXEL_PACK_BUFFER, 0, {length}, GL_MAP_READ_BIT), {length});"));
                return self.push(format!("{unmap}(GL_PIXEL_PACK_BUFFER);"));
            }
        };
        let room = if let Read::Texture { .. } = read {
            "sizeof bytes, "
        } else {
            ""
        };
        let function = self.function(function);
        self.push(format!(
            "{function}({leading}, {}, {}, {room}memset(bytes, 0xCD, sizeof bytes));",
            enumerant(format),
            enumerant(kind)
        ));
    }

    fn read(&mut self, read: Read, layout: Layout, decode: Decode) {
        let Layout {
            size: [width, height],
            start,
            pixel_stride,
            row_stride,
            swapped,
        } = layout;
        let times = |index: String, stride: usize| {
            if stride == 1 {
                index
            } else {
                format!("{index} * {stride}")
            }
        };
        let mut offset = match height == 1 || row_stride == width * pixel_stride {
            true => times("i".to_owned(), pixel_stride),
            false => format!(
                "i / {width} * {row_stride} + {}",
                times(format!("i % {width}"), pixel_stride)
            ),
        };
        if start > 0 {
            offset = format!("{start} + {offset}");
        }
        let pixel = format!("&bytes[{offset}]");
        let value = match decode {
            Decode::Index(gl::BYTE | gl::UNSIGNED_BYTE) | Decode::Red => format!("bytes[{offset}]"),
            Decode::Index(gl::SHORT | gl::UNSIGNED_SHORT) => format!("GET(GLushort, {pixel})"),
            Decode::Index(gl::FLOAT) => format!("MIN(MAX(GET(GLfloat, {pixel}), 0), 0xFFFF)"),
            Decode::Index(gl::UNSIGNED_INT_24_8) => format!("GET(GLuint, {pixel}) & 0xFF"),
            Decode::Index(gl::FLOAT_32_UNSIGNED_INT_24_8_REV) => {
                format!("GET(GLuint, {pixel} + 4) & 0xFF")
            }
            Decode::Index(_) => format!("MIN(GET(GLuint, {pixel}), 0xFFFF)"),
            Decode::Nibbles => format!("RGBA({pixel})"),
            Decode::Count { at_least: 0 } => format!("RGBA({pixel}) >> 4"),
            Decode::Count { at_least } => format!("MAX(RGBA({pixel}) >> 4, {at_least})"),
            Decode::Bits {
                first,
                count,
                threshold,
            } => format!("lit_channels({pixel}, {count}, {threshold}) << {first}"),
        };
        self.definitions.bytes = self.definitions.bytes.max(layout.length());
        self.definitions.values = self.definitions.values.max(width * height);
        self.fetch(read, layout.length());
        if swapped > 1 {
            let (length, last) = (layout.length() / swapped * swapped, swapped - 1);
            self.push(format!(
                "for (int i = 0; i < {length}; i++) if (i < (i ^ {last})) {{ GLubyte own = bytes[i]; bytes[i] = bytes[i ^ {last}], bytes[i ^ {last}] = own; }}"
            ));
        }
        if width * height > 0 {
            let set = if self.adds_to_values { "|=" } else { "=" };
            self.push(format!(
                "for (int i = 0; i < {}; i++) values[i] {set} {value};",
                width * height
            ));
        }
    }
}

impl Symbols for Writer<'_> {
    fn enumerant(&mut self, value: u32) -> String {
        if value == 0 {
            self.zero.to_owned()
        } else {
            enumerant(value)
        }
    }

    fn bitfield(&mut self, bits: u32) -> String {
        let known = AttributeBits::NAMES
            .iter()
            .chain(&[("COLOR_BUFFER_BIT", gl::COLOR_BUFFER_BIT)]);
        let (mut parts, mut rest) = (Vec::new(), bits);
        for (name, bit) in known {
            if rest & bit == *bit {
                parts.push(format!("GL_{name}"));
                rest &= !bit;
            }
        }
        parts.extend((rest != 0 || parts.is_empty()).then(|| format!("{rest:#x}")));
        parts.join(" | ")
    }

    fn object(&mut self, Name(index): Name) -> String {
        self.objects[index].clone()
    }

    fn bytes(&mut self, bytes: &[u8]) -> String {
        match self.upload.take() {
            _ if self.is_vertices => self.definitions.vertices(bytes),
            Some((image, layout, kind)) if bytes.len() > MOST_LISTED && layout.swapped == 1 => {
                image.packed(layout, kind, self.definitions)
            }
            _ => self
                .definitions
                .array("data", "_Alignas(8) GLubyte", list(bytes)),
        }
    }
}
