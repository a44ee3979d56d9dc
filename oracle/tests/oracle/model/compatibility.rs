//! Old versions, and what only the compatibility profile has.

use super::*;

#[test]
fn calls_that_a_version_lacks_are_a_skip() {
    let gates = [
        (
            r#"{ "glStencilOp": ["KEEP", "KEEP", "INCR_WRAP"] }"#,
            (1, 3),
            (1, 4),
            "needs INCR_WRAP and DECR_WRAP (GL 1.4 or GL_EXT_stencil_wrap)",
        ),
        (
            r#"{ "glStencilMaskSeparate": ["BACK", 1] }"#,
            (1, 5),
            (2, 0),
            "needs separate front and back state (GL 2.0)",
        ),
        (
            r#"{ "glGetIntegerv": "STENCIL_BACK_REF" }"#,
            (1, 5),
            (2, 0),
            "needs separate front and back state (GL 2.0)",
        ),
        (
            r#"{ "glFramebufferRenderbuffer": ["FRAMEBUFFER", "STENCIL_ATTACHMENT", "RENDERBUFFER", null] }"#,
            (2, 1),
            (3, 0),
            "needs framebuffer objects (GL 3.0 or GL_ARB_framebuffer_object)",
        ),
    ];
    for (step, before, since, reason) in gates {
        let case = case(r#""size": [1, 1], "storage": "WINDOW""#, step);
        assert_eq!(
            predict(&case, &driver(Api::GlCompat, before)),
            Err(Stop::Unsupported(reason.into()))
        );
        assert_eq!(predict(&case, &driver(Api::GlCompat, since)).err(), None);
    }
}

#[test]
fn a_bad_call_that_is_not_carried_out_may_still_raise_its_error() {
    let raised = |steps: String, step| errors(&nominal(&case(r#""size": [1, 1]"#, &steps)), step);
    let compiled = |call: &str| {
        raised(
            format!(r#"{{ "glNewList": [1, "COMPILE"] }}, {call}, {{ "glEndList": {{}} }}"#),
            1,
        )
    };
    let inside = |call: &str| {
        raised(
            format!(r#"{{ "glBegin": "POINTS" }}, {call}, {{ "glEnd": {{}} }}"#),
            2,
        )
    };
    let (good, bad) = (
        r#"{ "glClear": "STENCIL_BUFFER_BIT" }"#,
        r#"{ "glClear": 1 }"#,
    );
    assert_eq!(compiled(good), "NO_ERROR");
    assert_eq!(compiled(bad), "NO_ERROR or INVALID_VALUE");
    assert_eq!(
        compiled(r#"{ "glCullFace": 7 }"#),
        "NO_ERROR or INVALID_ENUM"
    );
    assert_eq!(
        compiled(r#"{ "glClearBufferfi": ["STENCIL", 1, 0, 0] }"#),
        "NO_ERROR or INVALID_ENUM or INVALID_VALUE"
    );
    assert_eq!(inside(good), "INVALID_OPERATION");
    assert_eq!(inside(bad), "INVALID_VALUE or INVALID_OPERATION");
    assert_eq!(
        inside(r#"{ "glIsEnabled": 7 }"#),
        "INVALID_ENUM or INVALID_OPERATION"
    );
}

/// §2.3.5: alpha has "at least 2" bits if the buffer has none.
#[test]
fn the_alpha_test_is_as_coarse_as_the_buffer_may_be() {
    let drawn = |storage: &str, reference: f32| {
        let steps = format!(
            r#"{COUNT} {{ "glEnable": "ALPHA_TEST" }}, {{ "glAlphaFunc": ["GREATER", {reference}] }}, {{ "draw": {{}} }}"#
        );
        stencil_after(
            &format!(r#""size": [1, 1], "storage": "{storage}""#),
            &steps,
        )
        .remove(0)
    };
    assert_eq!(
        [0.5, 0.9, 0.99].map(|reference| drawn("RENDERBUFFER", reference)),
        ["1", "1", "0|1"]
    );
    assert_eq!(
        [0.5, 0.9].map(|reference| drawn("WINDOW", reference)),
        ["1", "0|1"]
    );
}

#[test]
fn each_attribute_group_restores_only_its_own_state() {
    let restored = |group: &str| {
        let steps = format!(
            r#"{{ "glPushAttrib": "{group}" }},
            {{ "glEnable": "STENCIL_TEST" }}, {{ "glEnable": "DEPTH_TEST" }}, {{ "glEnable": "SCISSOR_TEST" }},
            {{ "glStencilFunc": ["ALWAYS", 1, 255] }}, {{ "glDepthMask": false }}, {{ "glPopAttrib": {{}} }},
            {{ "glIsEnabled": "STENCIL_TEST" }}, {{ "glIsEnabled": "DEPTH_TEST" }}, {{ "glIsEnabled": "SCISSOR_TEST" }},
            {{ "glGetIntegerv": "STENCIL_BACK_REF" }}, {{ "glGetIntegerv": "DEPTH_WRITEMASK" }}"#
        );
        let results = nominal(&case(r#""size": [1, 1]"#, &steps))
            .steps
            .into_iter();
        results
            .filter_map(|result| result.answer?.exact())
            .collect::<Vec<_>>()
    };
    assert_eq!(restored("STENCIL_BUFFER_BIT"), [0, 1, 1, 0, 0]);
    assert_eq!(restored("DEPTH_BUFFER_BIT"), [1, 0, 1, 1, 1]);
    assert_eq!(restored("SCISSOR_BIT"), [1, 1, 0, 1, 0]);
    assert_eq!(restored("ENABLE_BIT"), [0, 0, 0, 1, 0]);
}

#[test]
fn what_is_open_in_lists_and_attributes_is_refused() {
    let push = r#"{ "glPushAttrib": "ENABLE_BIT" },"#;
    case(r#""size": [1, 1]"#, &push.repeat(16));
    for (steps, cause) in [
        (push.repeat(17), "past 16 is open"),
        (
            format!(r#"{push} {{ "glEnable": "RASTERIZER_DISCARD" }}, {{ "glPopAttrib": {{}} }}"#),
            "whether ENABLE_BIT restores",
        ),
        (
            r#"{ "glNewList": [1, "COMPILE"] }, { "draw": {} }, { "glEndList": {} },
            { "glClipControl": ["LOWER_LEFT", "ZERO_TO_ONE"] }, { "glCallList": 1 }"#
                .into(),
            "that it was compiled under",
        ),
    ] {
        assert_refused(r#""size": [1, 1]"#, &steps, cause);
    }
}
