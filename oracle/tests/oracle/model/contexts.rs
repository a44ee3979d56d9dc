//! What is refused between contexts, so that no case can depend on what is undefined there.

use super::*;

/// Steps in short: `word` is a step without arguments, and `word:name` one of these.
fn steps(short: &str) -> String {
    let step = |word: &str| {
        match word.split_once(':') {
        Some(("go", name)) => format!(r#"{{"eglMakeCurrent": "{name}"}}"#),
        Some(("bind", name)) => format!(r#"{{"glBindFramebuffer": ["FRAMEBUFFER", "{name}"]}}"#),
        Some(("texture", name)) => format!(r#"{{"glBindTexture": ["TEXTURE_2D", "{name}"]}}"#),
        Some((step, argument)) => format!(r#"{{"{step}": "{argument}"}}"#),
        None => match word {
            "clear" => r#"{"glClear": "STENCIL_BUFFER_BIT"}"#.into(),
            "read" => r#"{"glReadPixels": [0, 0, 1, 1, "STENCIL_INDEX", "UNSIGNED_BYTE"]}"#.into(),
            "get" => r#"{"glGetTexImage": ["TEXTURE_2D", 0, "STENCIL_INDEX", "UNSIGNED_BYTE"]}"#.into(),
            "export" => r#"{"eglCreateImage": ["image", "TEXTURE_2D", "main", 0]}"#.into(),
            "import" => r#"{"glEGLImageTargetTexture2DOES": ["TEXTURE_2D", "image"]}"#.into(),
            "respecify" => r#"{"glTexImage2D": ["TEXTURE_2D", 0, "DEPTH24_STENCIL8", 1, 1, 0, "DEPTH_STENCIL", "UNSIGNED_INT_24_8", null]}"#.into(),
            _ => format!(r#"{{"{word}": {{}}}}"#),
        },
    }
    };
    Vec::from_iter(short.split(' ').map(step)).join(", ")
}

/// The reason for refusing, or nothing.
fn refusal(keys: &str, short: &str) -> String {
    let texture = r#""size": [1, 1], "storage": "TEXTURE_2D""#;
    let text = text(texture, texture, &steps(short)).replacen('{', &format!("{{ {keys},"), 1);
    (crate::read(text).err()).map_or(String::new(), |error| error.to_string())
}

#[track_caller]
fn assert_refusals(keys: &str, rows: &[(&str, &str)]) {
    for (short, cause) in rows {
        let found = refusal(keys, short);
        let is_right = found.contains(cause) && found.is_empty() == cause.is_empty();
        assert!(is_right, "{short}: {found}");
    }
}

const UNFINISHED: &str = "follow that with glFinish";
const UNBOUND: &str = "bind its framebuffer or texture again";

#[test]
fn an_image_passes_to_another_context_by_completion_and_then_a_binding() {
    assert_refusals(
        r#""contexts": {"b": "shared", "c": "shared"}"#,
        &[
            ("clear glFinish go:b bind:main clear", ""),
            ("clear go:b bind:other clear", ""),
            ("clear glFlush go:b bind:main clear", UNFINISHED),
            ("glFinish clear go:b bind:main read", UNFINISHED),
            ("read go:b bind:main clear", UNFINISHED),
            ("clear go:b glFinish bind:main clear", UNFINISHED),
            ("clear glFinish go:b clear", UNBOUND),
            ("clear glFinish go:b texture:main clear", UNBOUND),
            (
                "go:b texture:main go:main clear glFinish go:b bind:main get",
                UNBOUND,
            ),
            ("clear glFinish go:b texture:main get", ""),
            ("clear glFenceSync:f go:b glWaitSync:f bind:main clear", ""),
            (
                "clear glFenceSync:f go:b bind:main glWaitSync:f clear",
                UNBOUND,
            ),
            (
                "glFenceSync:f clear go:b glWaitSync:f bind:main clear",
                UNFINISHED,
            ),
            (
                "clear glFenceSync:f go:b glWaitSync:f go:c bind:main clear",
                UNFINISHED,
            ),
            (
                "clear go:b eglDestroyContext:main",
                "end the context's commands",
            ),
            (
                "clear glFinish go:b eglDestroyContext:main go:main",
                "has been destroyed",
            ),
            ("eglDestroyContext:main", "make another context current"),
            ("glWaitSync:f", "no glFenceSync"),
            ("go:d", "unknown context"),
        ],
    );
}

#[test]
fn a_separate_context_reaches_only_its_own() {
    let separate = r#""contexts": {"b": "separate"}"#;
    assert!(refusal(separate, "clear").contains("a separate context needs"));
    let other = r#""size": [1, 1], "context": "b""#;
    for (short, cause) in [
        ("bind:other", "shares nothing"),
        ("glFenceSync:f go:b glWaitSync:f", "shares nothing"),
        ("eglDestroyContext:b", "the last context"),
    ] {
        let text = text(r#""size": [1, 1]"#, other, &steps(short));
        let error = crate::read(text.replacen('{', &format!("{{ {separate},"), 1)).unwrap_err();
        assert!(error.to_string().contains(cause), "{short}: {error}");
    }
}

#[test]
fn the_siblings_of_an_egl_image_take_turns_as_contexts_do() {
    let start = "export glFinish texture:other import bind:other clear";
    let rows = [
        ("glFinish bind:main read", ""),
        ("bind:main read", UNFINISHED),
        ("glFinish texture:main respecify", "is open"),
        ("eglDestroyImage:image import", "no EGL image"),
    ];
    for (rest, cause) in rows {
        assert_refusals(r#""apis": ["gl"]"#, &[(&format!("{start} {rest}"), cause)]);
    }
}

#[test]
fn nothing_may_raise_an_error_in_a_no_error_context() {
    let flags = r#""context_flags": ["no_error"]"#;
    assert_refusals(
        flags,
        &[
            ("clear", ""),
            ("glDepthFunc:0x1234", "may raise an error"),
            ("export", "may refuse"),
        ],
    );
    // ES 2.0 promises no framebuffer without colour.
    let bare = text(r#""size": [1, 1], "color": false"#, "", &steps("clear"));
    let bare = accepted(bare.replacen('{', &format!("{{ {flags},"), 1));
    let old = Implementation::nominal(Api::Gles2);
    assert!(
        matches!(predict(&bare, &old), Err(Stop::Unsupported(why)) if why.contains("may refuse"))
    );
}

#[test]
fn implicit_stencil_outlasts_a_flush_only_in_a_renderbuffer_under_the_second_extension() {
    let colour_is_known = |storage: &str, between: &str, has_second: bool| {
        let main = format!(
            r#""size": [1, 1], "storage": "{storage}", "samples": 4, "implicit": true, "stencil": "undefined", "depth": "undefined""#
        );
        let test = r#"{"glViewport": [-2, -2, 5, 5]}, {"glStencilFunc": ["EQUAL", 0, 255]}"#;
        let all = format!(
            "{test}, {}",
            steps(&format!("glEnable:STENCIL_TEST clear {between} draw"))
        );
        let mut driver = Implementation::nominal(Api::Gles3);
        (driver.extensions).retain(|name| has_second || !name.ends_with("to_texture2"));
        let seen = predict(&Case::from_json(&text(&main, "", &all)).unwrap(), &driver).unwrap();
        seen.checkpoints[0].planes[0].values[0].exact().is_some()
    };
    assert!(colour_is_known("TEXTURE_2D", "glDisable:BLEND", true));
    assert!(!colour_is_known("TEXTURE_2D", "glFlush", true));
    assert!(colour_is_known("RENDERBUFFER", "glFlush", true));
    assert!(!colour_is_known("RENDERBUFFER", "glFlush", false));
}
