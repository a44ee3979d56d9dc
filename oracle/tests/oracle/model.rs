//! What the model leaves open, and what it does on drivers other than the nominal one. The suite's
//! own `expect` steps cover the rest.

use stencilcheck_oracle::internal::{
    Allocation, Api, Case, Implementation, Observation, Stop, Version, gl, predict,
};

use crate::accepted;

fn case(framebuffer: &str, steps: &str) -> Case {
    accepted(format!(
        r#"{{ "framebuffer": {{ {framebuffer} }}, "steps": [{steps}] }}"#
    ))
}

fn driver(api: Api, version: Version) -> Implementation {
    Implementation {
        version,
        extensions: Default::default(),
        ..Implementation::nominal(api)
    }
}

fn nominal(case: &Case) -> Observation {
    predict(case, &case.nominal_implementation()).unwrap()
}

/// The last stencil values, top row first.
fn picture(observation: &Observation) -> Vec<String> {
    let rows = observation.final_stencil().unwrap().rows_top_first();
    rows.map(|row| {
        row.iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    })
    .collect()
}

const COUNT: &str =
    r#"{ "glEnable": "STENCIL_TEST" }, { "glStencilOp": ["KEEP", "DECR", "INCR"] },"#;

/// `steps` has `expect` steps, which must hold.
#[track_caller]
fn assert_holds(framebuffer: &str, steps: &str) {
    assert!(steps.contains("\"expect\""));
    case(framebuffer, steps);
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

#[test]
fn a_centre_on_an_edge_is_open_unless_the_edge_is_shared() {
    let drawn = |draw: &str| {
        picture(&nominal(&case(
            r#""size": [3, 3]"#,
            &format!(r#"{COUNT} {{ "draw": {draw} }}"#),
        )))
    };
    assert_eq!(
        drawn(r#"{ "vertices": [[0, 0], [3, 0], [3, 3]] }"#),
        ["0 0 0|1", "0 0|1 1", "0|1 1 1"]
    );
    assert_eq!(drawn("{}"), ["1 1 1"; 3]);
    // The diagonal goes to the two lower triangles or to the one upper triangle.
    assert_eq!(
        drawn(r#"{ "indices": [0, 1, 2, 3, 4, 5, 0, 1, 2] }"#)[1],
        "1 0|1|2|3 2"
    );
    // An eighth of a pixel from the centres, and a little more.
    let left_of = |x: f32| {
        drawn(&format!(
            r#"{{ "vertices": [[{x}, -20], [{x}, 20], [-20, 0]] }}"#
        ))
        .remove(0)
    };
    assert_eq!(
        [1.37, 1.38, 1.62, 1.63].map(left_of),
        ["1 0 0", "1 0|1 0", "1 0|1 0", "1 1 0"]
    );
}

#[test]
fn a_line_has_no_sure_pixels_but_a_sure_length() {
    let line = r#"{ "draw": { "mode": "LINES", "vertices": [[3.5, 3.5], [9.5, 3.5]] } }"#;
    let observation = nominal(&case(r#""size": [13, 7]"#, &format!("{COUNT} {line}")));
    let marks: Vec<String> = picture(&observation)
        .iter()
        .map(|row| row.replace("0|1", "?").replace(' ', ""))
        .collect();
    let (far, near) = ("0000000000000", "00?????????00");
    assert_eq!(marks, [far, far, near, near, near, far, far]);
    assert_eq!(
        observation
            .final_stencil()
            .unwrap()
            .tally
            .as_ref()
            .unwrap()
            .changed,
        4..=8
    );
}

#[test]
fn a_depth_tie_allows_both_operations() {
    let framebuffer = r#""size": [4, 1], "stencil": 5, "depth": [[0.25, 0.5, 0.5003, 0.75]]"#;
    let steps = format!(r#"{COUNT} {{ "glEnable": "DEPTH_TEST" }}, {{ "draw": {{}} }}"#);
    assert_eq!(
        picture(&nominal(&case(framebuffer, &steps))),
        ["4 4|6 4|6 6"]
    );
}

#[test]
fn a_draw_narrows_an_undefined_value_only_as_far_as_all_values_agree() {
    let steps = r#"{ "glEnable": "STENCIL_TEST" }, { "glStencilFunc": ["LESS", 7, 255] },
        { "glStencilOp": ["REPLACE", "KEEP", "REPLACE"] }, { "draw": { "rect": [0, 0, 1, 1] } },
        { "glStencilOp": ["ZERO", "KEEP", "REPLACE"] }, { "draw": { "rect": [1, 0, 1, 1] } },
        { "glStencilOp": ["ZERO", "KEEP", "INCR"] }, { "draw": { "rect": [2, 0, 1, 1] } },
        { "expect": { "drawn": [[null, null, null, 0]] } }"#;
    assert_eq!(
        picture(&nominal(&case(
            r#""size": [4, 1], "stencil": "undefined""#,
            steps
        ))),
        ["7 0|7 ? ?"]
    );
}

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
fn a_saturated_mask_earns_a_warning_only_where_the_bit_pattern_is_required() {
    let case = case(
        r#""size": [1, 1]"#,
        r#"{ "glStencilMask": -1 }, { "glGetIntegerv": "STENCIL_WRITEMASK" }"#,
    );
    for (api, version, may_saturate) in [
        (Api::Gl, (4, 1), true),
        (Api::Gl, (4, 2), false),
        (Api::Gles3, (3, 0), true),
        (Api::Gles3, (3, 1), false),
    ] {
        let answer = predict(&case, &driver(api, version))
            .unwrap()
            .steps
            .remove(1)
            .answer
            .unwrap();
        assert!(answer.allows(-1) && !answer.allows(255) && !answer.tolerates(255));
        assert_eq!(
            [answer.allows(0x7FFF_FFFF), answer.tolerates(0x7FFF_FFFF)],
            [may_saturate, !may_saturate]
        );
    }
}

#[test]
fn stencil_bits_is_an_error_only_in_a_core_profile() {
    let case = case(
        r#""size": [1, 1]"#,
        r#"{ "glGetIntegerv": "STENCIL_BITS" }"#,
    );
    let [core, compatibility] = [Api::Gl, Api::GlCompat].map(|api| {
        predict(&case, &driver(api, (4, 6)))
            .unwrap()
            .steps
            .remove(0)
    });
    assert_eq!(core.error.exact(), Some(gl::INVALID_ENUM.into()));
    assert!(core.error.tolerates(gl::NO_ERROR.into()));
    assert_eq!(
        [
            compatibility.error.exact(),
            compatibility.answer.unwrap().exact()
        ],
        [Some(0), Some(8)]
    );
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

#[test]
fn a_multisampled_pixel_is_sure_only_if_all_of_it_is_clear_of_the_edge() {
    let draw = r#"{ "draw": { "vertices": [[3.25, -20], [3.25, 20], [-20, 0]] } }"#;
    let observation = nominal(&case(
        r#""size": [6, 3], "samples": 4"#,
        &format!("{COUNT} {draw}"),
    ));
    assert_eq!(picture(&observation)[1], "0|1 1 1 0|1 0 0");
}

#[test]
fn a_shared_edge_is_sure_only_away_from_the_outer_edges() {
    // The diagonal runs through both centres, and the bottom edge through the first.
    let draw = r#"{ "draw": { "mode": "TRIANGLE_FAN", "vertices": [[0.5, 0.5], [9, 0.5], [9, 9], [-9, 9]] } }"#;
    let steps = format!(r#"{COUNT} {draw}"#);
    assert_eq!(
        picture(&nominal(&case(r#""size": [2, 2]"#, &steps))),
        ["1 1", "0|1|2 0|1"]
    );
    // Here only the first triangle has an outer edge near the diagonal's first pixel.
    let draw = r#"{ "draw": { "mode": "TRIANGLE_FAN", "vertices": [[-0.5, -0.5], [40, 39], [40, 40], [-9, 9]] } }"#;
    let steps = format!(r#"{COUNT} {draw}"#);
    assert_eq!(
        picture(&nominal(&case(r#""size": [1, 1]"#, &steps))),
        ["0|1|2"]
    );
}

#[test]
fn a_blit_that_halves_may_take_either_source_pixel() {
    let text = r#"{
        "framebuffer": { "size": [2, 1] },
        "framebuffers": { "source": { "size": [4, 1], "stencil": [[1, 2, 3, 4]] } },
        "steps": [
            { "glBindFramebuffer": ["READ_FRAMEBUFFER", "source"] },
            { "glBlitFramebuffer": [0, 0, 4, 1, 0, 0, 2, 1, "STENCIL_BUFFER_BIT", "NEAREST"] }
        ]
    }"#;
    assert_eq!(picture(&nominal(&accepted(text))), ["1|2 3|4"]);
}

#[test]
fn a_blit_within_one_buffer_is_undefined_only_if_it_overlaps() {
    let moved = |by: i32| {
        let blit = format!(
            r#"{{ "glBlitFramebuffer": [0, 0, 2, 1, {by}, 0, {}, 1, "STENCIL_BUFFER_BIT", "NEAREST"] }}"#,
            by + 2
        );
        picture(&nominal(&case(
            r#""size": [4, 1], "stencil": [[1, 2, 3, 4]]"#,
            &blit,
        )))
    };
    assert_eq!([moved(1), moved(2)], [["1 ? ? 4"], ["1 2 1 2"]]);
}

#[test]
fn an_upload_fills_each_layer_from_its_own_rows() {
    assert_holds(
        r#""size": [1, 2], "format": "STENCIL_INDEX8", "storage": "TEXTURE_2D_ARRAY", "layers": 2"#,
        r#"{ "glBindTexture": ["TEXTURE_2D_ARRAY", "main"] },
        { "glTexSubImage3D": ["TEXTURE_2D_ARRAY", 0, 0, 0, 0, 1, 2, 2, "STENCIL_INDEX", "UNSIGNED_BYTE", { "stencil": "ramp" }] },
        { "expect": { "stencil": [[1], [0]] } }, { "expect": { "layer": 1, "stencil": [[3], [2]] } }"#,
    );
}

#[test]
fn uses_of_an_image_that_are_not_modelled_are_refused() {
    let bind = r#"{ "glBindTexture": ["TEXTURE_2D", "main"] }"#;
    let reallocate = r#"{ "glTexImage2D": ["TEXTURE_2D", 0, "DEPTH24_STENCIL8", 2, 2, 0, "DEPTH_STENCIL", "UNSIGNED_INT_24_8", {}] }"#;
    for (keys, cause) in [
        (
            r#""storage": "RENDERBUFFER""#,
            "no depth or stencil image with the storage TEXTURE_2D",
        ),
        (
            r#""storage": "TEXTURE_2D", "levels": 2"#,
            "reallocation only of an image with one level",
        ),
    ] {
        let text = format!(
            r#"{{ "framebuffer": {{ "size": [2, 2], {keys} }}, "steps": [{bind}, {reallocate}] }}"#
        );
        let message = crate::read(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
