//! The compiler: what it refuses, and how exactly its shaders compute.

use std::io::Write;
use std::process::{Command, Stdio};

use super::flags::{accepted, quietly};
use super::identity::{glsl_version, identity};
use super::selected::DRIVER;
use super::selected::chatter;
use crate::driver;
use crate::driver::process::quit;
use crate::enums::gl::*;
use crate::variations::behaviour::glsl;

/// A uniform of vertex shaders whose vertices are moved.
const HALF_VIEWPORT: &std::ffi::CStr = c"stencilcheck_half_viewport";

/// glslang's first error.
fn reference_error(source: &str, stage: u32) -> Option<String> {
    let stage = match stage {
        VERTEX_SHADER => "vert",
        GEOMETRY_SHADER => "geom",
        FRAGMENT_SHADER => "frag",
        _ => return None,
    };
    // glslang does not know this extension, so it judges the rest of the shader.
    let source = source
        .replace(
            "#extension GL_ARM_shader_framebuffer_fetch_depth_stencil",
            "//",
        )
        .replace("gl_LastFragStencilARM", "0");
    let run = || {
        let mut command = Command::new("glslangValidator");
        command
            .args(["--stdin", "-S", stage])
            .args((!identity().es).then_some("-d"));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        child
            .stdin
            .take()
            .map(|mut input| input.write_all(source.as_bytes()))
            .transpose()?;
        child.wait_with_output()
    };
    let output = run().unwrap_or_else(|error| {
        quit(format_args!(
            "strict_compiler needs glslangValidator (Debian: glslang-tools): {error}"
        ))
    });
    let log = String::from_utf8_lossy(&output.stdout);
    let error = log
        .lines()
        .find(|line| line.contains("ERROR"))
        .unwrap_or("glslang failed");
    (!output.status.success()).then(|| error.replace(['\'', '"', '#'], ""))
}

fn refusal(source: &str, stage: u32) -> Option<String> {
    let context = identity();
    let (version, es) = glsl::version(source, context.es);
    let too_new = es != context.es || version > glsl_version(context.es, context.version);
    if DRIVER.ceiling.is_some() && too_new || DRIVER.core_only && version < 140 {
        return Some(format!("version {version} is not supported"));
    }
    DRIVER
        .strict_compiler
        .then(|| reference_error(source, stage))
        .flatten()
}

/// Under another name, an extension is unknown and `highp` is a syntax error.
fn without_what_is_missing(source: &str, stage: u32) -> String {
    glsl::renamed(source, |word| {
        let is_extension = [
            "GL_ARB_", "GL_ARM_", "GL_EXT_", "GL_OES_", "GL_NV_", "GL_AMD_", "GL_KHR_",
        ]
        .iter()
        .any(|it| word.starts_with(it));
        let is_highp =
            word == "GL_FRAGMENT_PRECISION_HIGH" || word == "highp" && stage == FRAGMENT_SHADER;
        (is_extension && !identity().has(word) || is_highp && DRIVER.no_highp)
            .then(|| format!("unsupported_{word}"))
    })
}

fn with_vertex_epilogue(source: String) -> String {
    let mut code = String::new();
    if let Some(limit) = DRIVER
        .limit(ALIASED_POINT_SIZE_RANGE)
        .filter(|_| source.contains("gl_PointSize"))
    {
        code += &format!("gl_PointSize = min(gl_PointSize, {limit}.0);\n");
    }
    let half = HALF_VIEWPORT.to_string_lossy();
    if !DRIVER.vertex_moves.is_empty() {
        code += &format!(
            "if ({half}.x * {half}.y * gl_Position.w > 0.0) {{\n\
             vec2 p = (gl_Position.xy / gl_Position.w + 1.0) * {half};\n{}\n\
             gl_Position.xy = (p / {half} - 1.0) * gl_Position.w;\n}}\n",
            DRIVER.vertex_moves.concat()
        );
    }
    if code.is_empty() {
        return source;
    }
    after_main(&source, &format!("uniform vec2 {half};"), &code)
}

fn after_main(source: &str, declaration: &str, code: &str) -> String {
    let body = glsl::renamed(source, |word| {
        (word == "main").then(|| "stencilcheck_main".into())
    });
    format!("{body}\n{declaration}\nvoid main() {{\nstencilcheck_main();\n{code}}}\n")
}

/// A shader must number the four samples as `glSampleMaski` does.
fn with_reversed_samples(source: &str) -> String {
    let source = glsl::renamed(source, |word| match word {
        "gl_SampleID" => Some("(max(gl_NumSamples, 1) - 1 - gl_SampleID)".into()),
        "texelFetch" if source.contains("sampler2DMS") => Some("stencilcheck_fetch".into()),
        _ => None,
    });
    let fetch = "#define stencilcheck_fetch(t, p, s) texelFetch(t, p, 3 - (s))";
    let source = glsl::with_directive(&source, fetch);
    let reverse = "int m = gl_SampleMask[0];\n\
        gl_SampleMask[0] = (m & 1) << 3 | (m & 2) << 1 | (m & 4) >> 1 | (m & 8) >> 3;\n";
    match source.contains("gl_SampleMask[") {
        true => after_main(&source, "", reverse),
        false => source,
    }
}

fn edited(source: &str, stage: u32) -> String {
    if let Some(error) = refusal(source, stage) {
        return glsl::with_directive(source, &format!("#error {error}"));
    }
    let mut source = without_what_is_missing(source, stage);
    if let Some(rounding) = DRIVER
        .mediump
        .filter(|_| identity().es && stage != GEOMETRY_SHADER)
    {
        source = glsl::with_declared_precision(
            &source,
            stage == FRAGMENT_SHADER,
            rounding,
            DRIVER.fixed_lowp,
        );
    }
    if stage == VERTEX_SHADER {
        source = with_vertex_epilogue(source);
    }
    if DRIVER.reversed_samples && stage == FRAGMENT_SHADER {
        source = with_reversed_samples(&source);
    }
    if DRIVER.chatter {
        chatter("compiling a shader");
        source = glsl::with_directive(&source, "#extension GL_ACME_chatter : warn");
    }
    source
}

/// The range and the precision, as `glGetShaderPrecisionFormat` gives them.
fn format(stage: u32, type_: u32) -> Option<([i32; 2], i32)> {
    match type_ {
        HIGH_FLOAT | HIGH_INT if DRIVER.no_highp && stage == FRAGMENT_SHADER => Some(([0, 0], 0)),
        LOW_FLOAT if DRIVER.fixed_lowp => Some(([1, 1], 8)),
        LOW_FLOAT | MEDIUM_FLOAT => DRIVER.mediump.and(Some(([15, 15], 10))),
        LOW_INT | MEDIUM_INT => DRIVER.mediump.and(Some(([15, 14], 0))),
        _ => None,
    }
}

fn draw(forward: impl FnOnce()) {
    if !DRIVER.vertex_moves.is_empty() {
        quietly(|| {
            let [_, _, width, height] = driver::integers(VIEWPORT);
            driver::set_uniform_pair(HALF_VIEWPORT, [width, height].map(|size| size as f32 / 2.0));
        });
    }
    forward();
}

stage! { forward, next;
    glShaderSource(shader: u32, count: i32, strings: *const *const u8, lengths: *const i32) => {
        if accepted(forward) {
            quietly(|| driver::set_source(shader, &edited(&driver::source(shader), driver::shader_stage(shader))));
        }
    };
    glGetShaderPrecisionFormat(stage: u32, type_: u32, range: *mut [i32; 2], precision: *mut i32) => {
        if accepted(forward) && let Some(format) = format(stage, type_) {
            // SAFETY: the driver has written both.
            unsafe { (*range, *precision) = format };
        }
    };
    glDrawArrays(mode: u32, first: i32, count: i32) => draw(forward);
    glDrawArraysInstanced(mode: u32, first: i32, count: i32, n: i32) => draw(forward);
    glDrawElements(mode: u32, count: i32, type_: u32, at: *const u8) => draw(forward);
    glDrawElementsInstanced(mode: u32, count: i32, type_: u32, at: *const u8, n: i32) => draw(forward);
}
