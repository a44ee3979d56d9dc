//! The states for which a driver compiles code, which is where a cold run's time goes.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use stencilcheck_oracle::internal::case::{Case, Step};

use super::shader::Shader;
use crate::gl;

/// A shader with the fixed state and the kind of framebuffer that it draws under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pipeline {
    pub shader: u64,
    pub state: u64,
    pub is_multisampled: bool,
    pub writes_color: bool,
}

#[derive(Clone, Copy, Hash)]
struct Face {
    func: u32,
    value_mask: u8,
    ops: [u32; 3],
    write_mask: u8,
}

pub fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Those of the case's draws, and of the clears and blits that a driver makes by drawing. It is an
/// estimate for scheduling, which takes no note of errors, display lists or attachments. References,
/// the scissor, facing and masks of samples are data to a driver.
pub fn pipelines(case: &Case) -> BTreeSet<Pipeline> {
    let mut faces = [Face {
        func: gl::ALWAYS,
        value_mask: !0,
        ops: [gl::KEEP; 3],
        write_mask: !0,
    }; 2];
    let (mut depth_func, mut depth_mask, mut color_mask) = (gl::LESS, true, [true; 4]);
    let (mut enabled, mut target) = (BTreeSet::new(), &case.framebuffer);
    let (mut found, mut is_scissored) = (BTreeSet::new(), false);
    // A lookup is compiled for its texture's format and parameters.
    let formats = case.all_framebuffers().map(|(_, spec)| spec.format as u32);
    let mut sampling = digest(Vec::from_iter(formats));
    for step in &case.steps {
        if let Some(parameter) = step.texture_parameter() {
            sampling = digest((sampling, parameter));
        }
        let write_mask = faces[0].write_mask;
        let mut draws = |shader: u64, state: u64, writes_color: bool| {
            found.insert(Pipeline {
                shader,
                state: digest((state, target.format as u32, target.color)),
                is_multisampled: target.samples > 0,
                writes_color,
            });
        };
        let chosen = match *step {
            Step::StencilFuncSeparate { face, .. }
            | Step::StencilOpSeparate { face, .. }
            | Step::StencilMaskSeparate { face, .. } => face,
            _ => gl::FRONT_AND_BACK,
        };
        let chosen =
            &mut faces[usize::from(chosen == gl::BACK)..2 - usize::from(chosen == gl::FRONT)];
        match *step {
            Step::StencilFunc { func, mask, .. } | Step::StencilFuncSeparate { func, mask, .. } => {
                for face in chosen {
                    (face.func, face.value_mask) = (func, mask as u8);
                }
            }
            Step::StencilOp {
                sfail,
                dpfail,
                dppass,
            }
            | Step::StencilOpSeparate {
                sfail,
                dpfail,
                dppass,
                ..
            } => {
                for face in chosen {
                    face.ops = [sfail, dpfail, dppass];
                }
            }
            Step::StencilMask { mask } | Step::StencilMaskSeparate { mask, .. } => {
                for face in chosen {
                    face.write_mask = mask as u8;
                }
            }
            Step::DepthFunc { func } => depth_func = func,
            Step::DepthMask { flag } => depth_mask = flag,
            Step::ColorMask {
                red,
                green,
                blue,
                alpha,
            } => color_mask = [red, green, blue, alpha],
            Step::Enable {
                cap:
                    gl::CULL_FACE
                    | gl::POLYGON_OFFSET_FILL
                    | gl::RASTERIZER_DISCARD
                    | gl::SAMPLE_MASK
                    | gl::SAMPLE_COVERAGE,
            } => {}
            Step::Enable {
                cap: gl::SCISSOR_TEST,
            } => is_scissored = true,
            Step::Disable {
                cap: gl::SCISSOR_TEST,
            } => is_scissored = false,
            Step::Enable { cap } => _ = enabled.insert(cap),
            Step::Disable { cap } => _ = enabled.remove(&cap),
            Step::BindFramebuffer {
                target: gl::FRAMEBUFFER | gl::DRAW_FRAMEBUFFER,
                ref framebuffer,
            } => {
                let named = case
                    .all_framebuffers()
                    .find(|(name, _)| name == framebuffer);
                target = named.map_or(target, |(_, spec)| spec);
            }
            Step::Draw { ref draw } => {
                let mut enabled = enabled.clone();
                let tests_stencil =
                    enabled.remove(&gl::STENCIL_TEST) && target.format.has_stencil();
                let tests_depth = enabled.remove(&gl::DEPTH_TEST) && target.format.has_depth();
                let stencil = tests_stencil.then_some(faces);
                let depth = tests_depth.then_some((depth_func, depth_mask));
                let color = target.color.then_some(color_mask);
                let shader = digest((Shader::for_draw(draw).0, draw.immediate));
                let sampling = draw.lookup.map(|_| sampling);
                let writes_color = color.is_some_and(|mask| mask.contains(&true));
                draws(
                    shader,
                    digest((stencil, depth, color, enabled, sampling)),
                    writes_color,
                );
            }
            Step::Clear { mask: buffers }
            | Step::ClearBufferiv {
                buffer: buffers, ..
            }
            | Step::ClearBufferfi {
                buffer: buffers, ..
            } if is_scissored || ![0, !0].contains(&write_mask) => {
                draws(digest("clear"), digest((buffers, write_mask)), false);
            }
            Step::BlitFramebuffer { mask, .. } => draws(digest(("blit", mask)), 0, false),
            _ => {}
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(steps: &str) -> BTreeSet<Pipeline> {
        let start = r#"{"framebuffer": {"size": [1, 1]}, "steps": [{"glEnable": "STENCIL_TEST"}"#;
        pipelines(&Case::from_json(&format!(r#"{start}, {steps}, {{"draw": {{}}}}]}}"#)).unwrap())
    }

    #[test]
    fn a_clear_is_drawn_only_under_a_scissor_or_a_partial_mask() {
        let clear = r#"{"glClear": "STENCIL_BUFFER_BIT"}"#;
        let count = |state: &str| of(&format!("{state}, {clear}")).len();
        assert_eq!(count(r#"{"glStencilMask": 255}"#), 1);
        assert_eq!(count(r#"{"glStencilMask": 15}"#), 2);
        assert_eq!(count(r#"{"glEnable": "SCISSOR_TEST"}"#), 2);
    }

    #[test]
    fn the_order_of_calls_and_the_reference_make_no_other_pipeline() {
        let both = of(r#"{"glStencilFunc": ["LESS", 1, 15]}"#);
        let back = r#"{"glStencilFuncSeparate": ["BACK", "LESS", 2, 15]}"#;
        let front = r#"{"glStencilFuncSeparate": ["FRONT", "LESS", 3, 15]}"#;
        assert_eq!(both, of(&format!("{back}, {front}")));
        assert_ne!(both, of(back));
        assert_ne!(of(back), of(front));
        assert_ne!(both, of(r#"{"glStencilFunc": ["LESS", 1, 7]}"#));
    }
}
