//! Invalidation destroys more than it was given.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "invalidating_depth_loses_stencil",
        "Invalidating the depth of a packed image loses its stencil.",
        Hook::Call(|gl, call| {
            if let Some((it, image)) = invalidated(gl, call)
                && it.depth()
                && image.is_packed()
            {
                gl.fill(image, it.region.unwrap_or(image.bounds()), JUNK);
            }
        }),
    ),
    fault(
        "invalidating_stencil_loses_depth",
        "Invalidating the whole stencil of a packed image loses its depth.",
        Hook::Call(|gl, call| {
            if let Some((it, image)) = invalidated(gl, call)
                && it.stencil()
                && it.region.is_none()
                && image.is_packed()
            {
                gl.clear_image(image, gl.state.unhindered(), true, None);
            }
        }),
    ),
    fault(
        "invalidating_color_loses_stencil",
        "Invalidating colour alone drops the store of stencil too.",
        Hook::Call(|gl, call| {
            if let Some((it, image)) = invalidated(gl, call)
                && !it.attachments.is_empty()
                && !it.depth()
                && !it.stencil()
            {
                gl.fill(image, it.region.unwrap_or(image.bounds()), JUNK);
            }
        }),
    ),
    fault(
        "partial_invalidation_loses_all",
        "Invalidating a rectangle of stencil loses the whole image.",
        Hook::Call(|gl, call| {
            if let Some((it, image)) = invalidated(gl, call)
                && it.stencil()
                && it.region.is_some()
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    ),
    fault(
        "invalidation_rounded_to_tiles",
        "An invalidated rectangle of stencil grows to whole 4 by 4 tiles.",
        Hook::Call(|gl, call| {
            if let Some((it, image)) = invalidated(gl, call)
                && it.stencil()
                && let Some(region) = it.region
            {
                gl.fill(image, region.rounded_out(4), JUNK);
            }
        }),
    ),
    fault(
        "invalidation_hits_draw_framebuffer",
        "Invalidating the stencil of the read framebuffer loses that of the draw framebuffer.",
        Hook::Call(|gl, call| {
            if let (Call::Invalidate(it), Some(image)) = (call, gl.scene.target.stencil)
                && it.binding == READ_FRAMEBUFFER
                && it.stencil()
            {
                gl.fill(image, it.region.unwrap_or(image.bounds()), JUNK);
            }
        }),
    ),
    fault(
        "invalidation_outlives_later_writes",
        "Stencil that is invalidated and then written again in the same pass is not stored.",
        Hook::Call(|gl, call| {
            if let Some((it, image)) = invalidated(gl, call)
                && it.stencil()
                && it.region.is_none()
            {
                *gl.note(image.object) = true;
            } else if let Some(image) = gl.scene.target.stencil
                && call.ends_pass()
                && std::mem::take(gl.note(image.object))
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    ),
    fault(
        "invalidating_default_stencil_crashes",
        "Invalidating the default framebuffer's depth or stencil crashes.",
        Hook::Call(|gl, call| {
            if let Call::Invalidate(it) = call
                && gl.framebuffer(it.binding).is_surface()
                && it
                    .attachments
                    .iter()
                    .any(|point| [DEPTH, STENCIL].contains(point))
            {
                std::process::abort();
            }
        }),
    )
    .fixed_by("ANGLE 613eefa3a7")
    .unseen(3),
    fault(
        "invalidating_absent_depth_crashes",
        "Invalidating depth crashes if the stencil image has none.",
        Hook::Call(|gl, call| {
            if let Some((it, image)) = invalidated(gl, call)
                && it.depth()
                && !image.is_packed()
            {
                std::process::abort();
            }
        }),
    )
    .fixed_by("ANGLE a16491d980")
    .unseen(4),
    fault(
        "window_invalidation_takes_both",
        "Invalidating the whole of the window's depth or of its stencil loses the other too.",
        Hook::Call(|gl, call| {
            if let Some((it, image)) = invalidated(gl, call)
                && image.object == Object::Surface
                && it.region.is_none()
                && it.depth() != it.stencil()
            {
                gl.clear_image(image, gl.state.unhindered(), true, Some(JUNK));
            }
        }),
    )
    .fixed_by("Mesa f4ec900953")
    .unseen(4),
];

/// An invalidation, with the stencil image of its framebuffer.
fn invalidated<'a>(gl: &Context, call: &'a Call) -> Option<(&'a Invalidate, Image)> {
    let Call::Invalidate(it) = call else {
        return None;
    };
    Some((it, gl.framebuffer(it.binding).stencil?))
}
