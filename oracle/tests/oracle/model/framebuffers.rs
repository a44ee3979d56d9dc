//! Images, completeness, clears and invalidation.

use super::*;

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

#[test]
fn the_driver_chooses_bits_and_samples() {
    let steps = format!(
        r#"{COUNT} {{ "glEnable": "SAMPLE_MASK" }}, {{ "glSampleMaski": [0, 6] }}, {{ "draw": {{ "rect": [-9, -9, 40, 20] }} }}"#
    );
    let case = case(
        r#""size": [3, 3], "format": "STENCIL_INDEX4", "samples": 2, "stencil": 15"#,
        &steps,
    );
    let mut driver = Implementation::nominal(Api::Gl);
    driver.allocations.insert(
        case.framebuffer.image_kind(),
        Allocation {
            stencil_bits: 8,
            samples: 4,
        },
    );
    let planes = predict(&case, &driver)
        .unwrap()
        .checkpoints
        .remove(0)
        .planes;
    let samples = planes.iter().filter(|plane| plane.id.sample.is_some());
    assert_eq!(
        samples
            .map(|plane| plane.at(1, 1).to_string())
            .collect::<Vec<_>>(),
        ["15", "16", "16", "15"]
    );
}

fn attach_other(point: &str) -> String {
    format!(
        r#"{{ "glFramebufferRenderbuffer": ["FRAMEBUFFER", "{point}", "RENDERBUFFER", "other"] }},"#
    )
}

fn statuses(main: &str, other: &str, steps: &str, driver: &Implementation) -> String {
    let steps = format!(r#"{steps} {{ "glCheckFramebufferStatus": "FRAMEBUFFER" }}"#);
    let observation = predict(&accepted(text(main, other, &steps)), driver).unwrap();
    let names = last_answer(&observation).describe(|status| gl::name(status as u32));
    names.replace("FRAMEBUFFER_", "").replace("INCOMPLETE_", "")
}

#[test]
fn a_combination_that_is_not_required_may_be_unsupported() {
    let status = |format: &str, version| {
        statuses(
            &format!(r#""size": [1, 1], "format": "{format}""#),
            "",
            "",
            &driver(Api::Gl, version),
        )
    };
    assert_eq!(status("DEPTH24_STENCIL8", (3, 3)), "COMPLETE");
    assert_eq!(status("STENCIL_INDEX8", (4, 2)), "COMPLETE or UNSUPPORTED");
    assert_eq!(status("STENCIL_INDEX8", (4, 3)), "COMPLETE");
    assert_eq!(status("STENCIL_INDEX4", (4, 6)), "COMPLETE or UNSUPPORTED");
}

#[test]
fn es_3_refuses_separate_depth_and_stencil_images_without_an_extension() {
    let status = |driver: &Implementation| {
        statuses(
            r#""size": [1, 1]"#,
            r#""size": [1, 1]"#,
            &attach_other("STENCIL_ATTACHMENT"),
            driver,
        )
    };
    let mut es3 = driver(Api::Gles3, (3, 0));
    assert_eq!(status(&es3), "UNSUPPORTED");
    es3.extensions.insert("EXT_separate_depth_stencil".into());
    for driver in [es3, driver(Api::Gl, (4, 6))] {
        assert_eq!(status(&driver), "COMPLETE or UNSUPPORTED");
    }
}

/// §9.4.2: "If more than one clause is violated, it is implementation-dependent which value".
#[test]
fn an_unfit_image_may_break_other_rules_too() {
    let status = |other: &str, steps: &str, api| {
        let steps = steps.to_owned() + &attach_other("STENCIL_ATTACHMENT");
        statuses(
            r#""size": [1, 1], "format": "NONE""#,
            other,
            &steps,
            &Implementation::nominal(api),
        )
    };
    let depth = |keys: &str| format!(r#""format": "DEPTH_COMPONENT16", {keys}"#);
    let empty = r#"{ "glBindRenderbuffer": ["RENDERBUFFER", "other"] },
        { "glRenderbufferStorage": ["RENDERBUFFER", "STENCIL_INDEX8", 0, 0] },"#;
    let (small, large) = (r#""size": [1, 1]"#, r#""size": [2, 1]"#);
    assert_eq!(
        status(&depth(small), "", Api::Gles2),
        "ATTACHMENT or UNSUPPORTED"
    );
    assert_eq!(
        status(&depth(large), "", Api::Gl),
        "ATTACHMENT or UNSUPPORTED"
    );
    assert_eq!(status(small, empty, Api::Gl), "ATTACHMENT or UNSUPPORTED");
    for status in [
        status(&depth(large), "", Api::Gles2),
        status(small, empty, Api::Gles2),
    ] {
        assert_eq!(status, "ATTACHMENT or DIMENSIONS or UNSUPPORTED");
    }
    assert_eq!(
        status(&depth(r#""size": [1, 1], "samples": 4"#), "", Api::Gl),
        "ATTACHMENT or UNSUPPORTED or MULTISAMPLE"
    );
}

/// §9.2: "Contents of attachments outside this area are undefined".
#[test]
fn rendering_spoils_all_of_an_image_outside_the_common_area() {
    let steps = attach_other("DEPTH_ATTACHMENT")
        + r#"{ "expect": { "framebuffer": "other", "stencil": 7, "depth": 1 } }, { "draw": {} },
        { "expect": { "framebuffer": "other", "stencil": [[7, null]], "depth": [[1, null]] } }"#;
    accepted(text(
        r#""size": [1, 1], "format": "NONE""#,
        r#""size": [2, 1], "stencil": 7"#,
        &steps,
    ));
}

#[test]
fn a_clear_need_not_reach_a_layer_that_another_attachment_lacks() {
    let array = |layers| {
        format!(
            r#""size": [1, 1], "storage": "TEXTURE_2D_ARRAY", "layers": {layers}, "color": false"#
        )
    };
    let steps = r#"{ "glFramebufferTexture": ["FRAMEBUFFER", "STENCIL_ATTACHMENT", "main", 0] },
        { "glFramebufferTexture": ["FRAMEBUFFER", "DEPTH_ATTACHMENT", "other", 0] },
        { "glClearBufferiv": ["STENCIL", 0, 7] },
        { "expect": { "layer": 1, "stencil": 7 } }, { "expect": { "layer": 2, "stencil": "undefined" } }"#;
    accepted(text(&array(3), &array(2), steps));
}

#[test]
fn only_es_3_says_that_the_clear_value_is_masked_at_the_clear() {
    let steps = r#"{ "glBindFramebuffer": ["FRAMEBUFFER", "other"] }, { "glClearStencil": 165 },
        { "glBindFramebuffer": ["FRAMEBUFFER", "main"] }, { "glClear": "STENCIL_BUFFER_BIT" }"#;
    let case = accepted(text(
        r#""size": [1, 1]"#,
        r#""size": [1, 1], "format": "STENCIL_INDEX4""#,
        steps,
    ));
    let cleared = |api| picture(&predict(&case, &Implementation::nominal(api)).unwrap()).remove(0);
    assert_eq!(
        [Api::Gl, Api::Gles2, Api::Gles3].map(cleared),
        ["5|165", "5|165", "165"]
    );
}

#[test]
fn invalidating_both_halves_by_one_name_may_be_an_error_before_gl_4_5() {
    let raised = |point: &str, api, version| {
        let step = format!(
            r#"{{ "glInvalidateSubFramebuffer": ["FRAMEBUFFER", 1, ["{point}"], 0, 0, 1, 1] }}"#
        );
        let observation =
            predict(&case(r#""size": [2, 1]"#, &step), &driver(api, version)).unwrap();
        assert_eq!(picture(&observation), ["? 0"]);
        errors(&observation, 0)
    };
    assert_eq!(
        raised("DEPTH_STENCIL_ATTACHMENT", Api::Gl, (4, 4)),
        "NO_ERROR or INVALID_ENUM"
    );
    assert_eq!(
        raised("DEPTH_STENCIL_ATTACHMENT", Api::Gl, (4, 5)),
        "NO_ERROR"
    );
    assert_eq!(
        raised("DEPTH_STENCIL_ATTACHMENT", Api::Gles3, (3, 0)),
        "NO_ERROR"
    );
    assert_eq!(raised("STENCIL_ATTACHMENT", Api::Gl, (4, 4)), "NO_ERROR");
}

#[test]
fn a_discard_loses_both_halves_and_an_invalidation_one() {
    for (call, stencil) in [
        ("glInvalidateFramebuffer", "7"),
        ("glDiscardFramebufferEXT", r#""undefined""#),
    ] {
        assert_holds(
            r#""size": [1, 1], "stencil": 7"#,
            &format!(
                r#"{{ "draw": {{}} }}, {{ "{call}": ["FRAMEBUFFER", 1, ["DEPTH_ATTACHMENT"]] }},
                {{ "expect": {{ "stencil": {stencil}, "depth": "undefined", "drawn": 1 }} }}"#
            ),
        );
    }
}
