//! Blits, copies, uploads and reads.

use super::*;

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
    let reallocate = r#"{ "glTexImage2D": ["TEXTURE_2D", 0, "DEPTH24_STENCIL8", 3, 2, 0, "DEPTH_STENCIL", "UNSIGNED_INT_24_8", {}] }"#;
    for (keys, cause) in [
        (
            r#""storage": "RENDERBUFFER""#,
            "no depth or stencil image with the storage TEXTURE_2D",
        ),
        (
            r#""storage": "TEXTURE_2D", "levels": 2"#,
            "only with the format and size of the old one",
        ),
    ] {
        let text = format!(
            r#"{{ "framebuffer": {{ "size": [2, 2], {keys} }}, "steps": [{bind}, {reallocate}] }}"#
        );
        let message = crate::read(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_copy_is_undefined_only_where_it_overlaps_its_source() {
    let framebuffer = r#""size": [4, 1], "stencil": [[1, 2, 3, 4]]"#;
    let copies = [
        r#"{ "glCopyImageSubData": ["main", "RENDERBUFFER", 0, 0, 0, 0, "main", "RENDERBUFFER", 0, TO, 0, 0, 2, 1, 1] }"#,
        r#"{ "glWindowPos2i": [TO, 0] }, { "glCopyPixels": [0, 0, 2, 1, "STENCIL"] }"#,
    ];
    for copy in copies {
        let moved = |to| stencil_after(framebuffer, &copy.replace("TO", to));
        assert_eq!(["1", "2"].map(moved), [["1 ? ? 4"], ["1 2 1 2"]]);
    }
}

#[test]
fn a_read_is_cut_to_its_type_and_undefined_outside_the_framebuffer() {
    for (kind, value) in [
        ("BYTE", 0x7E),
        ("UNSIGNED_BYTE", 0xFE),
        ("SHORT", 0x7FFE),
        ("UNSIGNED_SHORT", 0xFFFE),
        ("INT", 0xFFFE),
    ] {
        assert_holds(
            r#""size": [1, 1], "format": "STENCIL_INDEX16", "stencil": 65534"#,
            &format!(
                r#"{{ "glReadPixels": [-1, 0, 3, 1, "STENCIL_INDEX", "{kind}"] }},
                {{ "expect": {{ "pixels": [[null, {value}, null]] }} }}"#
            ),
        );
    }
}

#[test]
fn a_read_needs_one_sample_and_each_buffer_of_its_format() {
    let raised = |keys: &str, api| {
        let step = r#"{ "glReadPixels": [0, 0, 1, 1, "DEPTH_STENCIL", "UNSIGNED_INT_24_8"] }"#;
        let case = case(&format!(r#""size": [1, 1], {keys}"#), step);
        errors(&predict(&case, &Implementation::nominal(api)).unwrap(), 0)
    };
    let float = r#""format": "DEPTH32F_STENCIL8""#;
    assert_eq!(
        [raised("", Api::Gles3), raised(float, Api::Gl)],
        ["NO_ERROR"; 2]
    );
    for keys in [
        r#""samples": 4"#,
        r#""attach": "DEPTH""#,
        r#""attach": "STENCIL""#,
        float,
    ] {
        assert_eq!(raised(keys, Api::Gles3), "INVALID_OPERATION");
    }
    assert_eq!(
        raised(r#""attach": "NONE", "color": false"#, Api::Gl),
        "INVALID_OPERATION or INVALID_FRAMEBUFFER_OPERATION"
    );
}

#[test]
fn a_region_must_lie_inside_its_image() {
    let framebuffer =
        r#""size": [2, 2], "storage": "TEXTURE_2D_ARRAY", "layers": 2, "format": "STENCIL_INDEX8""#;
    let clear = |region: &str| {
        format!(
            r#"{{ "glClearTexSubImage": ["main", 0, {region}, "STENCIL_INDEX", "UNSIGNED_BYTE", {{ "stencil": 7 }}] }}"#
        )
    };
    assert_eq!(
        stencil_after(framebuffer, &clear("1, 1, 0, 1, 1, 2")),
        ["0 7", "0 0"]
    );
    for (region, cause) in [
        ("1, 1, 1, 1, 1, 2", "has no level 0, layer 2"),
        ("1, 1, 0, 2, 1, 1", "reaches outside the image"),
        ("0, 0, 0, 0, 1, 1", "the region is empty"),
        ("0, 0, 0, 1, 1, 0", "the region is empty"),
    ] {
        assert_refused(framebuffer, &clear(region), cause);
    }
}

#[test]
fn a_stencil_resolve_is_one_of_the_samples_only_from_gl_4_4() {
    let steps = format!(
        r#"{COUNT} {{ "glViewport": [-2, -2, 5, 5] }}, {{ "glEnable": "SAMPLE_MASK" }},
        {{ "glSampleMaski": [0, 1] }}, {{ "glBindFramebuffer": ["FRAMEBUFFER", "other"] }},
        {{ "draw": {{}} }}, {{ "glBindFramebuffer": ["DRAW_FRAMEBUFFER", "main"] }},
        {{ "glBlitFramebuffer": [0, 0, 1, 1, 0, 0, 1, 1, "STENCIL_BUFFER_BIT", "NEAREST"] }}"#
    );
    let source = r#""size": [1, 1], "samples": 4, "stencil": 8"#;
    let case = accepted(text(r#""size": [1, 1]"#, source, &steps));
    let on = |version| picture(&predict(&case, &driver(Api::Gl, version)).unwrap());
    assert_eq!([on((4, 3)), on((4, 4))], [["?"], ["8|9"]]);
}

#[test]
fn linear_may_pass_if_the_stencil_bit_is_left_out() {
    let steps = r#"{ "glBindFramebuffer": ["READ_FRAMEBUFFER", "other"] },
        { "glBlitFramebuffer": [0, 0, 1, 1, 0, 0, 1, 1, "STENCIL_BUFFER_BIT", "LINEAR"] }"#;
    let from = |format| {
        let source = format!(r#""size": [1, 1], "format": "{format}""#);
        let case = accepted(text(r#""size": [1, 1]"#, &source, steps));
        let error = &nominal(&case).steps[1].error;
        [gl::NO_ERROR, gl::INVALID_OPERATION].map(|code| error.allows(code.into()))
    };
    assert_eq!(from("DEPTH24_STENCIL8"), [false, true]);
    assert_eq!(from("DEPTH_COMPONENT24"), [true, true]);
}

#[test]
fn es_may_refuse_a_blit_of_nothing_within_one_framebuffer() {
    let blit =
        r#"{ "glBlitFramebuffer": [0, 0, 1, 1, 1, 0, 2, 1, "STENCIL_BUFFER_BIT", "NEAREST"] }"#;
    let case = case(r#""size": [2, 1], "format": "NONE""#, blit);
    let on = |api| {
        let error = &predict(&case, &driver(api, (3, 2))).unwrap().steps[0].error;
        [gl::NO_ERROR, gl::INVALID_OPERATION].map(|code| error.allows(code.into()))
    };
    assert_eq!([on(Api::Gl), on(Api::Gles3)], [[true, false], [true, true]]);
}

#[test]
fn a_multisample_texture_is_surely_complete_only_from_gl_4_6() {
    let copy = r#"{ "glCopyImageSubData": ["other", "TEXTURE_2D_MULTISAMPLE", 0, 0, 0, 0,
        "main", "RENDERBUFFER", 0, 0, 0, 0, 1, 1, 1] }"#;
    let source =
        r#""size": [1, 1], "storage": "TEXTURE_2D_MULTISAMPLE", "samples": 4, "stencil": 8"#;
    let case = accepted(text(r#""size": [1, 1], "samples": 4"#, source, copy));
    let on = |version| {
        let observation = predict(&case, &driver(Api::Gl, version)).unwrap();
        let may_refuse = observation.steps[0]
            .error
            .allows(gl::INVALID_OPERATION.into());
        (picture(&observation).concat(), may_refuse)
    };
    assert_eq!(on((4, 5)), ("0|8".to_owned(), true));
    assert_eq!(on((4, 6)), ("8".to_owned(), false));
}
