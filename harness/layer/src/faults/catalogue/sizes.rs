//! Only some sizes or positions go wrong.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "draws_stop_at_2048",
        "Draws write no stencil from column or row 2048 on.",
        Hook::Call(|gl, call| {
            if drawn(gl, call).is_some_and(|image| image.width.max(image.height) > 2048) {
                gl.rewrite(call, |p| if p.x.max(p.y) < 2048 { p.new } else { p.old });
            }
        }),
    ),
    fault(
        "odd_width_loses_last_column",
        "Draws write no stencil in the last column of an image of odd width.",
        Hook::Call(|gl, call| {
            if let Some(image) = drawn(gl, call).filter(|image| image.width % 2 == 1) {
                gl.rewrite(call, |p| if p.x == image.width - 1 { p.old } else { p.new });
            }
        }),
    ),
    fault(
        "partial_tile_not_stored",
        "Draws write no stencil in the top row of 64 by 64 tiles if it is partial and not the \
         only one.",
        Hook::Call(|gl, call| {
            if let Some(image) =
                drawn(gl, call).filter(|image| image.height > 64 && image.height % 64 != 0)
            {
                gl.rewrite(call, |p| {
                    if p.y / 64 == image.height / 64 {
                        p.old
                    } else {
                        p.new
                    }
                });
            }
        }),
    ),
    fault(
        "tile_seam_drawn_twice",
        "Column 256 belongs to two tiles, so its stencil operations run twice.",
        Hook::Call(|gl, call| {
            if drawn(gl, call).is_some_and(|image| image.width > 256)
                && !gl.state.scissor_test
                && !gl.scene.occlusion_query
            {
                gl.also(call, |state| {
                    (state.scissor_test, state.scissor) = (true, Rect::new(256, 0, 1, 1 << 15));
                    state.mask_color_and_depth();
                });
            }
        }),
    ),
    fault(
        "one_pixel_image_not_cleared",
        "A stencil clear of a 1 by 1 image does nothing.",
        Hook::Clear(|_, state, scene| {
            if scene
                .target
                .stencil
                .is_some_and(|image| (image.width, image.height) == (1, 1))
            {
                state.mask_stencil();
            }
        }),
    ),
    fault(
        "clear_overruns_odd_right_edge",
        "A scissored stencil clear with an odd right edge clears one more column.",
        Hook::Clear(|clear, state, _| {
            if !clear.depth && state.scissor.width > 1 && state.scissor.right() % 2 == 1 {
                state.scissor.width = state.scissor.width.saturating_add(1);
            }
        }),
    )
    .fixed_by("SwiftShader 358a14497"),
    fault(
        "large_clear_rounded_to_tiles",
        "A scissored stencil clear of at least 16 by 16 grows to whole 8 by 8 tiles.",
        Hook::Clear(|_, state, _| {
            if state.scissor.width.min(state.scissor.height) >= 16 {
                state.scissor = state.scissor.rounded_out(8);
            }
        }),
    ),
    fault(
        "huge_viewport_loses_context",
        "A draw that tests stencil and not depth, in a viewport of 16384 by 16384, loses the context.",
        Hook::Call(|gl, call| {
            let State { viewport, stencil_test, depth_test, .. } = gl.state;
            let is_huge = viewport.width.min(viewport.height) >= 16384;
            gl.lost |= call.is_draw() && stencil_test && !depth_test && is_huge;
        }),
    )
    .fixed_by("WebGL 05591bbea")
    .unseen(6),
];

/// The stencil image, if the call is a draw that can write it.
fn drawn(gl: &Context, call: &Call) -> Option<Image> {
    gl.scene
        .target
        .stencil
        .filter(|_| call.is_draw() && gl.state.writes_stencil())
}
