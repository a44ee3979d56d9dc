//! Both sides of the model's borders: between exact and open, and between modelled and refused.

use stencilcheck_oracle::internal::observation::{Aspect, Possible};

use super::*;

const ONE: &str = r#""size": [1, 1]"#;
const TO_OTHER: &str = r#"{ "glBindFramebuffer": ["DRAW_FRAMEBUFFER", "other"] }"#;

fn on_two(main: &str, other: &str, steps: &str) -> Observation {
    nominal(&accepted(text(main, other, steps)))
}

fn of_other(observation: &Observation, aspect: Aspect) -> &[Possible] {
    let mut planes = observation.checkpoints.last().unwrap().planes.iter();
    let plane = planes.find(|it| it.id.framebuffer == "other" && it.id.aspect == aspect);
    &plane.unwrap().values
}

fn blit(src: [i32; 4], dst: [i32; 4], buffer: &str, filter: &str) -> String {
    let corners = [src, dst].concat().into_iter().map(|it| format!("{it}, "));
    let corners: String = corners.collect();
    format!(
        r#"{TO_OTHER}, {{ "glBlitFramebuffer": [{corners}"{buffer}_BUFFER_BIT", "{filter}"] }}"#
    )
}

#[test]
fn a_linear_blit_is_open_only_if_it_scales() {
    let color = |dst| {
        let steps = blit([0, 0, 1, 1], dst, "COLOR", "LINEAR");
        of_other(&on_two(ONE, r#""size": [2, 1]"#, &steps), Aspect::Color)[0].exact()
    };
    assert_eq!([color([0, 0, 1, 1]), color([0, 0, 2, 1])], [Some(0), None]);
}

#[test]
fn a_mirrored_resolve_is_open_on_the_desktop_and_an_error_in_es() {
    let steps = blit([0, 0, 1, 1], [1, 0, 0, 1], "STENCIL", "NEAREST");
    let case = Case::from_json(&text(r#""size": [1, 1], "samples": 4"#, ONE, &steps)).unwrap();
    let on = |api, version| predict(&case, &driver(api, version));
    assert_eq!(
        errors(&on(Api::Gl, (4, 6)).unwrap(), 1),
        "NO_ERROR or INVALID_OPERATION"
    );
    assert_eq!(
        errors(&on(Api::Gles3, (3, 0)).unwrap(), 1),
        "INVALID_OPERATION"
    );
}

#[test]
fn a_window_may_match_any_format_and_two_packed_formats_do_not_match() {
    let raised = |main: &str| {
        let steps = blit([0, 0, 1, 1], [0, 0, 1, 1], "DEPTH", "NEAREST");
        errors(&on_two(&format!("{ONE}, {main}"), ONE, &steps), 1)
    };
    assert_eq!(
        raised(r#""storage": "WINDOW""#),
        "NO_ERROR or INVALID_OPERATION"
    );
    assert_eq!(
        raised(r#""format": "DEPTH32F_STENCIL8""#),
        "INVALID_OPERATION"
    );
    assert_eq!(raised(r#""format": "DEPTH24_STENCIL8""#), "NO_ERROR");
}

#[test]
fn a_depth_of_1_ties_once_it_has_been_blitted() {
    let stencil = |buffer| {
        let copy = blit([0, 0, 1, 1], [0, 0, 1, 1], buffer, "NEAREST");
        let steps = format!(
            r#"{copy}, {COUNT} {{ "glEnable": "DEPTH_TEST" }}, {{ "glDepthFunc": "EQUAL" }},
            {{ "draw": {{ "frag_depth": 1 }} }}"#
        );
        of_other(&on_two(ONE, ONE, &steps), Aspect::Stencil)[0].to_string()
    };
    assert_eq!([stencil("STENCIL"), stencil("DEPTH")], ["1", "0|1"]);
}

#[test]
fn es2_is_judged_only_on_images_that_it_has_shown_to_work() {
    let on_es2 = |main: &str, steps: &str| {
        let other = format!(r#"{ONE}, "attach": "STENCIL", "format": "DEPTH24_STENCIL8""#);
        let other = if steps.contains("other") { &other } else { "" };
        let case = accepted(text(&format!("{ONE}{main}"), other, steps));
        predict(&case, &Implementation::nominal(Api::Gles2)).unwrap()
    };
    let cleared = |proof: &str| {
        let steps = format!(
            r#"{{ "glBindFramebuffer": ["FRAMEBUFFER", "other"] }}, {{ "glClearStencil": 5 }}, {proof}
            {{ "glBindFramebuffer": ["FRAMEBUFFER", "main"] }}, {{ "glClear": "STENCIL_BUFFER_BIT" }}"#
        );
        picture(&on_es2("", &steps)).remove(0)
    };
    assert_eq!([cleared(""), cleared(r#"{ "draw": {} },"#)], ["?", "5"]);

    let ask = |main, steps: &str| last_answer(&on_es2(main, steps)).exact();
    let never_loaded = r#", "stencil": "undefined", "depth": "undefined""#;
    assert_eq!(
        ask(never_loaded, r#"{ "glGetIntegerv": "STENCIL_BITS" }"#),
        None
    );
    // 0 is the same however it is masked.
    let value = r#"{ "glGetIntegerv": "STENCIL_CLEAR_VALUE" }"#;
    assert_eq!(ask(never_loaded, value), Some(0));
}

#[test]
fn es2_may_blur_a_discarded_rectangle_far_from_the_origin() {
    let steps = format!(r#"{COUNT} {{ "draw": {{ "discard": [1024, 0, 100, 1] }} }}"#);
    let case = case(r#""size": [1028, 1]"#, &steps);
    let row = picture(&predict(&case, &Implementation::nominal(Api::Gles2)).unwrap()).remove(0);
    assert_eq!(row, "1 ".repeat(1022) + "0|1 0|1 0|1 0|1 0 0");
}

#[test]
fn an_edge_exactly_at_the_margin_is_certain() {
    // The margin is 1/8 + 3125e-5, which is 5/32.
    let after = |draw: &str| {
        let steps = format!(r#"{COUNT} {{ "glViewport": [0, 0, 3125, 8] }}, {{ "draw": {draw} }}"#);
        stencil_after(ONE, &steps).remove(0)
    };
    for (left, stencil) in [(0.34375, "1"), (0.35, "0|1")] {
        let triangle = format!(r#"{{ "vertices": [[{left}, -8], [8, 0], [{left}, 8]] }}"#);
        let point = format!(
            r#"{{ "mode": "POINTS", "vertices": [[{}, 0.5]] }}"#,
            left + 0.5
        );
        assert_eq!([after(&triangle), after(&point)], [stencil; 2]);
    }
}

#[test]
fn a_steep_line_reaches_two_pixels_from_its_path_and_is_counted_by_its_height() {
    let drawn = |mode: &str| {
        let draw = format!(r#"{{ "mode": "{mode}", "vertices": [[3.5, 4.5], [3.5, 10.5]] }}"#);
        let steps = format!(r#"{COUNT} {{ "draw": {draw} }}"#);
        let observation = nominal(&case(r#""size": [8, 16]"#, &steps));
        observation.final_stencil().unwrap().clone()
    };
    for mode in ["LINES", "LINE_LOOP"] {
        let plane = drawn(mode);
        let open = (0..16).filter(|&y| plane.at(3, y).exact().is_none());
        assert_eq!(Vec::from_iter(open), Vec::from_iter(3..=11), "{mode}");
    }
    assert_eq!(drawn("LINES").tally.unwrap().changed, 4..=8);
}

#[test]
fn point_mode_is_exact_only_for_separate_triangles_inside_the_viewport() {
    let steps = |left: f32, more: &str| {
        format!(
            r#"{COUNT} {{ "glPolygonMode": ["FRONT_AND_BACK", "POINT"] }},
            {{ "draw": {{ "vertices": [[{left}, 0.5], [3.5, 0.5], [0.5, 3.5]]{more} }} }}"#
        )
    };
    let size = r#""size": [4, 4]"#;
    let bottom = |more| stencil_after(size, &steps(0.5, more)).remove(3);
    assert_eq!(bottom(""), "1 0 0 1");
    assert_eq!(bottom(r#", "mode": "TRIANGLE_FAN""#), "0|1 0 0 0|1");
    assert_eq!(bottom(r#", "indices": [0, 1, 2]"#), "0|1 0 0 0|1");
    assert_refused(size, &steps(0.0, ""), "inside the viewport");
}

#[test]
fn an_occlusion_query_is_as_open_as_its_draw() {
    let counted = |target: &str, before: &str, driver: &Implementation| {
        let steps = format!(
            r#"{before} {{ "glBeginQuery": "{target}" }}, {{ "draw": {{}} }}, {{ "glEndQuery": "{target}" }},
            {{ "glGetIntegerv": "STENCIL_FUNC" }}"#
        );
        let mut results = predict(&case(r#""size": [3, 1], "depth": 0.5"#, &steps), driver)
            .unwrap()
            .steps;
        let answer = results.remove(results.len() - 2).answer.unwrap();
        answer.describe(|count| count.to_string())
    };
    let mut driver = driver(Api::Gl, (4, 6));
    let ties = r#"{ "glEnable": "DEPTH_TEST" },"#;
    assert_eq!(counted("SAMPLES_PASSED", ties, &driver), "0 to 3");
    assert_eq!(counted("ANY_SAMPLES_PASSED_CONSERVATIVE", "", &driver), "1");

    let mixed = r#"{ "glBindRenderbuffer": ["RENDERBUFFER", "main"] },
        { "glRenderbufferStorageMultisample": ["RENDERBUFFER", 4, "DEPTH24_STENCIL8", 3, 1] },"#;
    assert_eq!(counted("ANY_SAMPLES_PASSED", mixed, &driver), "0");
    driver
        .extensions
        .insert("NV_framebuffer_mixed_samples".to_owned());
    assert_eq!(counted("ANY_SAMPLES_PASSED", mixed, &driver), "0 to 1");
}

#[test]
fn the_clip_origin_reads_back() {
    let steps = r#"{ "glClipControl": ["UPPER_LEFT", "ZERO_TO_ONE"] }, { "glGetIntegerv": "CLIP_ORIGIN" },
        { "expect": { "answer": "0x8ca2" } }"#;
    assert_holds(ONE, steps);
}

#[test]
fn of_two_readings_that_fail_alike_the_lenient_one_is_reported() {
    let steps = r#"{ "glInvalidateFramebuffer": ["FRAMEBUFFER", 1, ["DEPTH_STENCIL_ATTACHMENT"]] },
        { "expect": { "stencil": 8 } }"#;
    let framebuffer = r#""size": [1, 1], "attach": "DEPTH", "stencil": 9"#;
    assert_refused(framebuffer, steps, "the oracle gives any value");
}

#[test]
fn transfers_that_are_open_or_not_modelled_are_refused() {
    let read = |kind| format!(r#"{{ "glReadPixels": [0, 0, 1, 1, "STENCIL_INDEX", "{kind}"] }}"#);
    let undefined = r#""size": [1, 1], "stencil": "undefined""#;
    assert_refused(
        undefined,
        &read("UNSIGNED_BYTE"),
        "nothing that the case checks",
    );
    let shifted = format!(
        r#"{{ "glPixelTransferi": ["INDEX_SHIFT", -1] }}, {}"#,
        read("FLOAT")
    );
    assert_refused(ONE, &shifted, "fraction bits");
    let draw = r#"{ "glDrawPixels": [1, 1, "STENCIL_INDEX", "UNSIGNED_BYTE", {}] }"#;
    assert_refused(
        r#""size": [1, 1], "samples": 4"#,
        draw,
        "only with one sample",
    );
    let upload = r#"{ "glBindTexture": ["TEXTURE_2D", "main"] },
        { "glTexSubImage2D": ["TEXTURE_2D", 0, 0, 0, 1, 1, "DEPTH_STENCIL", "UNSIGNED_INT_24_8", {}] }"#;
    assert_refused(
        r#""size": [1, 1], "storage": "TEXTURE_2D", "format": "DEPTH_COMPONENT24""#,
        upload,
        "does not model DEPTH_STENCIL data",
    );
}

#[test]
fn a_textures_stencil_alone_can_be_read_only_with_stencil_textures() {
    let is_skipped = |layout: &str| {
        let steps = format!(
            r#"{{ "glBindTexture": ["TEXTURE_2D", "main"] }}, {{ "glGetTexImage": ["TEXTURE_2D", 0, {layout}] }}"#
        );
        let case = case(r#""size": [1, 1], "storage": "TEXTURE_2D""#, &steps);
        predict(&case, &driver(Api::Gl, (4, 3))).is_err()
    };
    assert!(is_skipped(r#""STENCIL_INDEX", "UNSIGNED_BYTE""#));
    assert!(!is_skipped(r#""DEPTH_STENCIL", "UNSIGNED_INT_24_8""#));
}

#[test]
fn a_copy_into_a_texture_lands_at_its_offset() {
    let steps = r#"{ "glBindFramebuffer": ["READ_FRAMEBUFFER", "other"] }, { "glBindTexture": ["TEXTURE_2D", "main"] },
        { "glCopyTexSubImage2D": ["TEXTURE_2D", 0, 1, 1, 0, 0, 1, 1] }"#;
    let (main, other) = (
        r#""size": [2, 2], "storage": "TEXTURE_2D""#,
        r#""size": [1, 1], "stencil": 7"#,
    );
    assert_eq!(picture(&on_two(main, other, steps)), ["0 7", "0 0"]);
}

/// What a lookup above a 1 by 1 texture with this border paints, in the mode `mode`.
fn looked_up(api: Api, mode: &str, border: &str, lookup: &str) -> Option<u16> {
    let steps = format!(
        r#"{{ "glBindTexture": ["TEXTURE_2D", "other"] }},
        {{ "glTexParameteri": ["TEXTURE_2D", "DEPTH_STENCIL_TEXTURE_MODE", "{mode}"] }},
        {{ "glTexParameteri": ["TEXTURE_2D", "TEXTURE_WRAP_T", "CLAMP_TO_BORDER"] }},
        {{ "glTexParameterIuiv": ["TEXTURE_2D", "TEXTURE_BORDER_COLOR", {border}] }},
        {{ "draw": {{ "lookup": {{ "function": "texture", {lookup} }} }} }}"#
    );
    let texture = r#""size": [1, 1], "storage": "TEXTURE_2D", "stencil": 7, "depth": 0.25"#;
    let case = accepted(text(ONE, texture, &steps));
    let observation = predict(&case, &Implementation::nominal(api)).unwrap();
    let mut planes = observation.checkpoints.last().unwrap().planes.iter();
    let color = planes.find(|it| it.id.framebuffer == "main" && it.id.aspect == Aspect::Color);
    color.unwrap().values[0].exact().map(|color| color >> 8)
}

#[test]
fn only_es_clamps_a_border_and_only_one_that_is_surely_positive() {
    let border = |api, red| looked_up(api, "STENCIL_INDEX", red, r#""offset": [0, 1]"#);
    assert_eq!(
        ["255", "256"].map(|red| border(Api::Gl, red)),
        [Some(255), None]
    );
    assert_eq!(
        ["256", "-1"].map(|red| border(Api::Gles3, red)),
        [Some(255), None]
    );
}

#[test]
fn a_lookup_is_open_unless_its_sampler_suits_the_mode() {
    let in_mode = |mode| {
        [r#""depth": true"#, r#""depth": false"#].map(|it| looked_up(Api::Gl, mode, "0", it))
    };
    assert_eq!(in_mode("DEPTH_COMPONENT"), [Some(64), None]);
    assert_eq!(in_mode("STENCIL_INDEX"), [None, Some(7)]);
    let outside = r#""depth": true, "offset": [0, 1]"#;
    assert_eq!(looked_up(Api::Gl, "DEPTH_COMPONENT", "0", outside), None);
}
