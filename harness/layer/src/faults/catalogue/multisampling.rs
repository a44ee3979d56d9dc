//! Samples are not kept apart, or not all reached.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "clear_reaches_sample_0_only",
        "A stencil clear reaches only sample 0.",
        Hook::Call(|gl, call| {
            clear_samples(
                gl,
                call,
                State {
                    sample_mask_test: true,
                    sample_mask: 1,
                    ..gl.state
                },
            )
        }),
    )
    .fixed_by("SwiftShader f8df30f1a"),
    fault(
        "clear_obeys_sample_mask",
        "A stencil clear obeys the sample mask.",
        Hook::Call(|gl, call| {
            if gl.state.sample_mask_test {
                clear_samples(gl, call, gl.state);
            }
        }),
    ),
    fault(
        "multisample_clear_ignores_write_mask",
        "A clear of a multisampled image ignores the write mask.",
        Hook::Clear(|_, state, scene| {
            if scene.target.is_multisampled() {
                state.front.write_mask = !0;
            }
        }),
    ),
    fault(
        "stencil_ignores_sample_mask",
        "Samples that the sample mask removes still run stencil operations.",
        Hook::Call(|gl, call| on_removed_samples(gl, call, |_| {})),
    ),
    fault(
        "removed_samples_run_sfail",
        "Samples that the sample mask removes are treated as failing the stencil test.",
        Hook::Call(|gl, call| on_removed_samples(gl, call, |face| face.func = NEVER)),
    ),
    fault(
        "last_sample_not_written",
        "Draws never write the stencil of the last sample.",
        Hook::Call(|gl, call| {
            if let (Call::Draw(_), Some(image)) = (&call, gl.scene.target.stencil)
                && image.samples > 1
                && gl.state.writes_stencil()
            {
                let mask = if gl.state.sample_mask_test {
                    gl.state.sample_mask
                } else {
                    !0
                };
                let last = 1 << (image.samples - 1);
                gl.state.sample_mask_test = true;
                gl.also(call, |state| {
                    state.sample_mask = mask & last;
                    state.mask_stencil();
                });
                gl.state.sample_mask = mask & !last;
            }
        }),
    ),
    fault(
        "stencil_ignores_sample_coverage",
        "A draw that writes only stencil ignores glSampleCoverage.",
        Hook::Draw(|state, _| state.sample_coverage &= !state.writes_only_stencil()),
    ),
    fault(
        "resolve_with_depth_drops_stencil",
        "A resolve of depth and stencil together leaves stencil out.",
        Hook::Blit(|blit, _, scene| {
            if scene.source.is_multisampled() && blit.mask & DEPTH_BUFFER_BIT != 0 {
                blit.mask &= !STENCIL_BUFFER_BIT;
            }
        }),
    ),
    fault(
        "resolve_ignores_scissor",
        "A stencil resolve ignores the scissor box.",
        Hook::Blit(|_, state, scene| state.scissor_test &= !scene.source.is_multisampled()),
    ),
    fault(
        "resolve_takes_whole_source",
        "A stencil resolve of a rectangle runs on to the far edges of the source.",
        Hook::Blit(|blit, _, scene| {
            if let Some(source) = scene.source.stencil
                && resolves(scene)
                && blit.source == blit.destination
                && !blit.area().is_empty()
            {
                let Rect { x, y, .. } = blit.area();
                blit.source = [x, y, source.width.max(x), source.height.max(y)];
                blit.destination = blit.source;
            }
        }),
    )
    .fixed_by("ANGLE 33427a4b37")
    .unseen(2),
    fault(
        "resolve_clipped_to_viewport",
        "A resolve of stencil alone is drawn within the application's viewport.",
        Hook::Blit(|blit, state, scene| {
            if resolves(scene) && blit.mask == STENCIL_BUFFER_BIT {
                state.clip_to(state.viewport);
            }
        }),
    )
    .fixed_by("ANGLE 7cfefb371e")
    .unseen(2),
    fault(
        "resolve_attachment_retained",
        "After a whole resolve, later draws to the source are resolved into the same image again.",
        Hook::Call(|gl, call| {
            let Some(target) = gl.scene.target.stencil else {
                return;
            };
            if let (Some(blit), Some(source)) = (call.stencil_blit(), gl.scene.source.stencil)
                && resolves(&gl.scene)
                && !gl.state.scissor_test
                && blit.area() == source.bounds()
                && blit.area() == target.bounds()
            {
                // Each names the other, so that deleting either ends the link.
                *gl.note(source.object) = Some(target);
                *gl.note(target.object) = Some(source);
            } else if let Call::Draw(_) = call
                && gl.scene.target.is_multisampled()
                && let Some(resolved) = *gl.note::<Option<Image>>(target.object)
                && *gl.note::<Option<Image>>(resolved.object) == Some(target)
                && gl.send(call)
            {
                gl.copy_stencil(target, resolved);
            }
        }),
    )
    .fixed_by("ANGLE cba9bbbed6")
    .unseen(2),
    fault(
        "multisample_copy_image_skipped",
        "glCopyImageSubData copies nothing between multisampled stencil images.",
        Hook::Call(|gl, call| {
            if let Call::CopyImage(copy) = call {
                let image = gl.describe(copy.destination.object(), 0, 0);
                if image.has_stencil() && image.samples > 1 {
                    copy.size[0] = 0;
                }
            }
        }),
    )
    .fixed_by("Mesa 0cb852050d6")
    .unseen(2),
    fault(
        "export_loses_alpha_to_coverage",
        "Alpha to coverage removes no samples when the shader exports the reference.",
        Hook::Draw(|state, scene| state.alpha_to_coverage &= !scene.shader.exports_stencil),
    )
    .on(Api::Gl)
    .fixed_by("Mesa fcaa9f50962")
    .unseen(2),
    fault(
        "stencil_resolve_refused",
        "A stencil blit from a multisampled framebuffer raises INVALID_OPERATION.",
        Hook::Call(|gl, call| {
            if call.stencil_blit().is_some() && gl.scene.source.is_multisampled() {
                gl.reject(INVALID_OPERATION);
            }
        }),
    )
    .fixed_by("SwiftShader 58ead9eca")
    .unseen(3),
];

/// Clears the stencil of only those samples that the sample mask of `state` lets through.
fn clear_samples(gl: &mut Context, call: &Call, state: State) {
    if let Some(value) = call
        .clear_value()
        .filter(|_| gl.scene.target.is_multisampled())
    {
        gl.clear_by_drawing(state, value);
        gl.state.mask_stencil();
    }
}

/// Repeats a draw, for stencil alone, on the samples that its sample mask removes.
fn on_removed_samples(gl: &mut Context, call: &mut Call, change: fn(&mut Face)) {
    let masked = gl.state.sample_mask_test && gl.scene.target.is_multisampled();
    if call.is_draw() && masked && gl.state.writes_stencil() {
        gl.also(call, |state| {
            state.sample_mask = !state.sample_mask;
            state.mask_color_and_depth();
            state.each_face(change);
        });
    }
}

fn resolves(scene: &Scene) -> bool {
    scene.source.is_multisampled() && !scene.target.is_multisampled()
}
