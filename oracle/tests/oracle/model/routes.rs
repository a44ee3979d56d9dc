//! The less common textures, commands and spellings: what they need, and what is refused.

use super::*;

fn lacks(case: &Case, driver: &Implementation) -> bool {
    matches!(predict(case, driver), Err(Stop::Unsupported(_)))
}

#[test]
fn a_cube_map_array_needs_gl_4_0() {
    let cubes = case(r#""size": [1, 1], "storage": "TEXTURE_CUBE_MAP_ARRAY""#, "");
    assert!(lacks(&cubes, &driver(Api::Gl, (3, 3))));
    assert!(!lacks(&cubes, &driver(Api::Gl, (4, 0))));
}

#[test]
fn a_bitmap_runs_the_operation_in_the_compatibility_profile_alone() {
    let steps = format!(r#"{COUNT} {{ "draw": {{ "command": "bitmap", "rect": [1, 0, 1, 1] }} }}"#);
    let bitmap = case(r#""size": [3, 1]"#, &steps);
    assert_eq!(picture(&nominal(&bitmap)), ["0 1 0"]);
    assert!(lacks(&bitmap, &driver(Api::Gl, (4, 6))));
}

#[test]
fn an_indirect_draw_needs_es_3_1() {
    let steps = format!(r#"{COUNT} {{ "draw": {{ "command": "indirect" }} }}"#);
    let indirect = case(r#""size": [1, 1]"#, &steps);
    assert!(lacks(&indirect, &driver(Api::Gles3, (3, 0))));
    assert!(!lacks(&indirect, &driver(Api::Gles3, (3, 1))));
}

#[test]
fn a_clip_distance_removes_what_lies_to_its_left() {
    let steps = format!(r#"{COUNT} {{ "draw": {{ "clip": 2 }} }}"#);
    assert_eq!(stencil_after(r#""size": [3, 1]"#, &steps), ["0 0 1"]);
}

#[test]
fn a_step_with_a_suffix_needs_the_extension_and_not_the_version() {
    let steps = r#"{ "glBindFramebufferEXT": ["FRAMEBUFFER", "main"] }"#;
    let bind = case(r#""size": [1, 1]"#, steps);
    assert!(lacks(&bind, &driver(Api::GlCompat, (4, 6))));
    assert_eq!(picture(&nominal(&bind)), ["0"]);
}
