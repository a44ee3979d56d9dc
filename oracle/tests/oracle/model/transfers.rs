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
