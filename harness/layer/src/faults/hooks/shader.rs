//! What a program's shaders do, and edits to their source.

/// An `int` uniform of edited shaders, which `Context::set_switch` sets. It is 0 otherwise.
pub const SWITCH: &str = "stencilcheck_switch";

/// What stands for [`SWITCH`] in the edits of the fault at `depth`, so that each has its own.
pub fn own_switch(depth: usize) -> String {
    format!("stencilcheck_{depth}_switch")
}

#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub discards: bool,
    pub writes_depth: bool,
    pub early_tests: bool,
    pub exports_stencil: bool,
    pub masks_samples: bool,
    pub lacks_color: bool,
    pub samples_stencil: bool,
    /// It has a sampler of any type.
    pub samples: bool,
    pub fetches_stencil: bool,
}

impl Traits {
    pub fn of(source: &str) -> Traits {
        Traits {
            discards: source.contains("discard"),
            writes_depth: source.contains("gl_FragDepth"),
            early_tests: source.contains("early_fragment_tests"),
            exports_stencil: source.contains("gl_FragStencilRefARB"),
            masks_samples: source.contains("gl_SampleMask"),
            samples_stencil: source.contains("usampler"),
            samples: source.contains("sampler"),
            fetches_stencil: source.contains("gl_LastFragStencilARM"),
            lacks_color: !source.contains("o_color") && !source.contains("gl_FragColor"),
        }
    }
}

/// Makes `discard` do nothing while the switch is set.
pub fn switchable_discard(source: &str) -> Option<String> {
    // The empty branch leaves a following `else` to the shader's own `if`.
    let guarded = format!("if ({SWITCH} != 0) {{}} else discard;");
    let discards = source.contains("discard;");
    discards.then(|| declare_switch(&source.replace("discard;", &guarded)))
}

/// Runs `code` after `main`, in a shader that mentions `word`.
pub fn epilogue(source: &str, word: &str, code: &str) -> Option<String> {
    source.contains(word).then(|| {
        let body = declare_switch(source).replace("void main", &format!("void {SWITCH}_main"));
        format!("{body}\nvoid main() {{ {SWITCH}_main(); {code} }}\n")
    })
}

pub fn without_early_tests(source: &str) -> Option<String> {
    let word = source.find("early_fragment_tests")?;
    let start = source[..word].rfind("layout")?;
    let end = word + source[word..].find(';')?;
    Some([&source[..start], &source[end + 1..]].concat())
}

/// Declarations may not come before `#version` or `#extension`.
fn declare_switch(source: &str) -> String {
    let directive = source.rfind("#extension").or(source.find("#version"));
    let line_end = directive.and_then(|at| Some(at + source[at..].find('\n')? + 1));
    let (head, tail) = source.split_at(line_end.unwrap_or(0));
    format!("{head}uniform int {SWITCH};\n{tail}")
}
