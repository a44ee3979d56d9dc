//! What the model leaves open, and what it does on drivers other than the nominal one. The suite's
//! own `expect` steps cover the rest.

use crate::accepted;

/// `steps` has `expect` steps, which must hold.
#[track_caller]
fn assert_holds(framebuffer: &str, steps: &str) {
    assert!(steps.contains("\"expect\""));
    accepted(format!(
        r#"{{ "framebuffer": {{ {framebuffer} }}, "steps": [{steps}] }}"#
    ));
}

#[test]
fn clear_buffer_need_not_clamp_a_float_depth() {
    for (format, depth) in [
        ("DEPTH24_STENCIL8", "1"),
        ("DEPTH32F_STENCIL8", r#""undefined""#),
    ] {
        assert_holds(
            &format!(r#""size": [1, 1], "format": "{format}", "depth": 0.5"#),
            &format!(
                r#"{{ "glClearBufferfi": ["DEPTH_STENCIL", 0, 2, 7] }}, {{ "expect": {{ "stencil": 7, "depth": {depth} }} }},
                {{ "glClearBufferfv": ["DEPTH", 0, 0.25] }}, {{ "expect": {{ "depth": 0.25 }} }},
                {{ "glClearDepth": 2 }}, {{ "glClear": "DEPTH_BUFFER_BIT" }}, {{ "expect": {{ "depth": 1 }} }}"#
            ),
        );
    }
}
