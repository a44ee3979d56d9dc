//! A case as one C file that makes the calls which the harness makes, as a page for WebGL, and as a
//! bug report.

mod binding;
pub mod bug_report;
mod checks;
mod definitions;
mod expectations;
pub mod page;
mod patterns;
mod planes;
mod requirements;
mod runtime;
pub mod scope;
mod statements;
mod text;

use std::collections::BTreeSet;

use stencilcheck_oracle::internal::case::{Case, EarlierContext};
use stencilcheck_oracle::internal::file::limits;
use stencilcheck_oracle::internal::implementation::{Api, Implementation, Version};
use stencilcheck_oracle::internal::observation::Observation;
use stencilcheck_plan::{Call, Op, Plan, Routes, egl_attribute, gl, point_size_range};

pub use binding::Binding;
use checks::Checks;
use definitions::Definitions;
use expectations::Parts;
use text::{WIDTH, block, comment, identifiers, list, wrap};

/// A case, and what was worked out for it on one driver.
pub struct Subject<'a> {
    pub case: &'a Case,
    pub implementation: &'a Implementation,
    pub routes: &'a Routes,
    pub expected: &'a Observation,
    pub plan: &'a Plan,
    /// The plan comes from `plan_alone`.
    pub is_alone: bool,
}

const OPEN: &str = "open_context();";

fn function(name: &str, statements: &[String]) -> String {
    format!(
        "static void {name}(void) {{\n{}}}\n\n",
        block(statements, 4)
    )
}

/// `about` has paragraphs for the opening comment.
pub fn source(
    about: &[String],
    subject: &Subject,
    earlier: Option<&Subject>,
    binding: Binding,
) -> String {
    let subjects = Vec::from_iter(earlier.into_iter().chain([subject]));
    let (mut definitions, mut checks, mut oldest) =
        (Definitions::default(), Checks::default(), (0, 0));
    for subject in &subjects {
        let needs = subject.requirements();
        checks.add(subject, &needs, &mut definitions);
        oldest = oldest.max(needs.oldest);
    }
    let has_checkpoints = subject.plan.checkpoints.len() > 1;
    let name_driver = r#"fprintf(stderr, "%s, %s\n", GL(glGetString)(GL_RENDERER), GL(glGetString)(GL_VERSION));"#;
    let mut setup = [
        vec![OPEN.to_owned(), name_driver.to_owned()],
        checks.queries,
    ]
    .concat();
    let mut code = String::new();
    if has_checkpoints || !checks.trials.is_empty() {
        code += &function("check_driver", &[setup, checks.trials].concat());
        setup = Vec::from_iter((!has_checkpoints).then(|| "check_driver();".to_owned()));
        setup.push(OPEN.to_owned());
    }
    let fate = subject.case.earlier_context;
    if let Some(earlier) = earlier.or(fate.and(Some(subject))) {
        let Parts {
            setup: own,
            steps,
            mut readbacks,
        } = expectations::parts(earlier, true, &mut definitions);
        let parts = [own, steps.concat(), readbacks.pop().unwrap_or_default()];
        code += &function("earlier_case", &parts.join(&String::new()));
        setup.push("earlier_case();".to_owned());
        let is_apart = |case: &Case| case.fresh_context || case.has_own_contexts();
        if is_apart(earlier.case) || is_apart(subject.case) || fate.is_some() {
            let stays = has_checkpoints && fate != Some(EarlierContext::Destroyed);
            setup.extend(stays.then(|| binding.leave_alive()));
            setup.push(OPEN.to_owned());
        }
    }
    let parts = expectations::parts(subject, false, &mut definitions);
    code += &function("set_up", &[&setup[..], &parts.setup].concat());
    code += &main_function(subject.plan, parts);

    let binds_for_reading = |op: &Op| {
        matches!(
            op,
            Op::Call(Call::BindFramebuffer(
                gl::READ_FRAMEBUFFER | gl::DRAW_FRAMEBUFFER,
                _
            ))
        )
    };
    let reads_another = |plan: &Plan| {
        plan.has_read_framebuffer && plan.steps.iter().flatten().any(binds_for_reading)
    };
    let window = subjects
        .iter()
        .rev()
        .find_map(|subject| subject.plan.window);
    let flags = [
        ("window", window.is_some()),
        (
            "reopens",
            has_checkpoints || fate == Some(EarlierContext::Destroyed),
        ),
        ("open", definitions.has_open_pixels),
        (
            "reads_another",
            subjects.iter().any(|subject| reads_another(subject.plan)),
        ),
    ];
    let mut settings = context_settings(subject, window, oldest, binding.first_device());
    settings.extend(binding::wgl_settings(subject.implementation.api, oldest));
    settings.extend([
        ("$CONTEXTS", limits::CONTEXTS.to_string()),
        ("$HANDLES", limits::HANDLES.to_string()),
        ("$BYTES", definitions.bytes.max(1).to_string()),
        ("$VALUES", definitions.values.max(1).to_string()),
    ]);
    let ([arrays, functions], calls) = (definitions.text(), definitions.macros(binding.loader()));
    let helpers = runtime::helpers(
        &[&*calls, &arrays, &functions, &code].concat(),
        &flags,
        &settings,
        binding,
    );
    let objects: BTreeSet<&str> = identifiers(&code)
        .filter(|word| statements::is_object(word))
        .collect();
    let objects = match objects.is_empty() {
        true => String::new(),
        false => wrap(&format!("static GLuint {};", list(objects)), 0),
    };
    let paragraphs = [
        opening(about, binding) + &binding.includes(),
        helpers.macros + &calls,
        helpers.variables + &objects + &arrays,
        helpers.functions + &functions + &code,
    ];
    paragraphs.join("\n")
}

fn opening(about: &[String], binding: Binding) -> String {
    let usage = format!(
        "The case is in main(). `{}` exits 0 if GL is right, 1 if not, 3 if it cannot run.",
        binding.command("repro.c")
    );
    let mut lines = Vec::new();
    for paragraph in about.iter().chain([&usage]) {
        lines.push(" *".to_owned());
        for word in comment(paragraph).split(' ').map(|word| format!(" {word}")) {
            match lines.last_mut() {
                Some(line) if line.len() + word.len() <= WIDTH - 3 => *line += &word,
                _ => lines.push(format!(" *{word}")),
            }
        }
    }
    format!("/{} */\n", &lines.join("\n")[1..])
}

/// The case's own calls, and then the last readback. The earlier readbacks are functions before it.
fn main_function(plan: &Plan, parts: Parts) -> String {
    let (mut functions, mut body, mut done) = (String::new(), vec!["set_up();".to_owned()], 0);
    for (((after_steps, _), readback), number) in
        plan.checkpoints.iter().zip(parts.readbacks).zip(1..)
    {
        body.extend(parts.steps[done..*after_steps].concat());
        done = *after_steps;
        if number < plan.checkpoints.len() {
            let announce = format!("puts(\"after {after_steps} steps:\");");
            functions += &function(
                &format!("check_{number}"),
                &[vec![announce], readback].concat(),
            );
            body.push(format!(
                "if (checkpoint == {number}) {{ check_{number}(); continue; }}"
            ));
        } else {
            body.extend([
                String::new(),
                "/* The case ends here. Put back what it changed, and check the result. */"
                    .to_owned(),
            ]);
            body.extend((number > 1).then(|| "puts(\"at the end:\");".to_owned()));
            body.extend(readback.into_iter().skip_while(String::is_empty));
        }
    }
    body.extend(
        [
            "puts(failures ? \"FAIL\" : \"PASS\");",
            "return failures != 0;",
        ]
        .map(str::to_owned),
    );
    match plan.checkpoints.len() {
        1 => format!("int main(void) {{\n{}}}\n", block(&body, 4)),
        _ => format!(
            "{functions}int main(void) {{\n    check_driver();\n    \
             /* Each checkpoint is reached in a new context, so that no readback comes between two steps. */\n    \
             for (int checkpoint = 1;; checkpoint++) {{\n{}    }}\n}}\n",
            block(&body, 8)
        ),
    }
}

/// What `runtime.c` must know to make a context. A driver may give no later version than it is asked for.
fn context_settings(
    subject: &Subject,
    window: Option<[u32; 2]>,
    (major, minor): Version,
    device: usize,
) -> Vec<(&'static str, String)> {
    let (implementation, flags) = (subject.implementation, &subject.case.context_flags);
    let api = implementation.api;
    let version =
        format!("EGL_CONTEXT_MAJOR_VERSION, {major}, EGL_CONTEXT_MINOR_VERSION, {minor}, ");
    let (renderable, attributes) = match api {
        // EGL's default profile is core.
        Api::Gl => ("EGL_OPENGL_BIT", version),
        Api::GlCompat if major < 3 && !flags.is_empty() => (
            "EGL_OPENGL_BIT",
            "EGL_CONTEXT_MAJOR_VERSION, 2, ".to_owned(),
        ),
        Api::GlCompat if major < 3 => ("EGL_OPENGL_BIT", String::new()),
        Api::GlCompat => (
            "EGL_OPENGL_BIT",
            version
                + "\n        EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT, ",
        ),
        Api::Gles2 | Api::Webgl1 => (
            "EGL_OPENGL_ES2_BIT",
            "EGL_CONTEXT_CLIENT_VERSION, 2, ".to_owned(),
        ),
        Api::Gles3 | Api::Webgl2 => ("EGL_OPENGL_ES3_BIT", version),
    };
    let flag = |&flag| format!("\n        {}, 1, ", egl_attribute(flag, api.is_es()).1);
    let attributes = attributes + &String::from_iter(flags.iter().map(flag));
    let with_flags = if flags.is_empty() {
        ""
    } else {
        ", with its flags"
    };
    let [width, height] = window.unwrap_or([1, 1]);
    vec![
        (
            "$API",
            format!("EGL_OPENGL{}_API", if api.is_es() { "_ES" } else { "" }),
        ),
        ("$RENDERABLE", renderable.to_owned()),
        ("$ATTRIBUTES", attributes.replace(" \n", "\n") + "EGL_NONE"),
        ("$FLAGS", with_flags.to_owned()),
        ("$VERSION", format!("{major}.{minor}")),
        (
            "$DEVICE",
            if device == 0 {
                "0".to_owned()
            } else {
                format!("MIN(listed, {device})")
            },
        ),
        (
            "$POINT_SIZE_RANGE",
            statements::enumerant(point_size_range(api)),
        ),
        (
            "$WINDOW_ALPHA",
            u8::from(implementation.window_has_alpha).to_string(),
        ),
        ("$WIDTH", width.to_string()),
        ("$HEIGHT", height.to_string()),
    ]
}
