//! Samples are not kept apart, or not all reached.

use super::prelude::*;
use crate::driver;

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
    fault(
        "moved_resolve_does_nothing",
        "A stencil resolve does nothing unless its two rectangles are the same.",
        Hook::Blit(|blit, _, scene| {
            if resolves(scene) && blit.source != blit.destination {
                blit.mask &= !STENCIL_BUFFER_BIT;
            }
        }),
    )
    .fixed_by("virglrenderer 3bb6a9a9")
    .on(Api::Gl)
    .unseen(4),
    fault(
        "float_depth_blit_misses_samples",
        "A stencil blit to multisampled DEPTH32F_STENCIL8 does not land where it should.",
        Hook::Blit(|blit, _, scene| {
            let is_float = |image: Image| image.format == DEPTH32F_STENCIL8;
            if scene.target.is_multisampled() && scene.target.stencil.is_some_and(is_float) {
                blit.mask &= !STENCIL_BUFFER_BIT;
            }
        }),
    )
    .fixed_by("Mesa 838118462e")
    .on(Api::Gl)
    .unseen(4),
    fault(
        "resolve_averages",
        "A stencil resolve gives the mean of a pixel's samples.",
        Hook::Call(|gl, call| {
            if let (Some(blit), Some(source)) = (call.stencil_blit(), gl.scene.source.stencil)
                && resolves(&gl.scene)
                && source.object != Object::Surface
                && !(blit.mirrors(0) || blit.mirrors(1) || driver::is_es())
                && gl.send(call)
            {
                resolve_to_mean(gl, source, blit);
            }
        }),
    )
    .fixed_by("Mesa 93eb697a8d")
    .on(Api::Gl)
    .unseen(4),
    fault(
        "blit_spreads_one_sample",
        "A stencil blit between multisampled images gives every sample the value of the first.",
        Hook::Call(|gl, call| {
            if let (Some(from), Some(to)) = (gl.scene.source.stencil, gl.scene.target.stencil)
                && let Some(blit) = call
                    .stencil_blit()
                    .filter(|_| from.samples > 1 && to.samples > 1)
                && gl.send(call)
            {
                gl.spread_one_sample(from, to, blit, gl.state);
            }
        }),
    )
    .fixed_by("Mesa 2665badcfe")
    .on(Api::Gl)
    .unseen(5),
    fault(
        "samples_share_memory",
        "At a flush, the samples of a pixel are stored in one place.",
        Hook::Call(|gl, call| {
            if let Some(image) = gl
                .scene
                .target
                .stencil
                .filter(|it| it.samples > 1 && call.is_flush())
            {
                gl.spread_one_sample(
                    image,
                    image,
                    Blit::whole(image.bounds()),
                    gl.set.unhindered(),
                );
            }
        }),
    )
    .fixed_by("Mesa 3b7aeb2448")
    .on(Api::Gl)
    .unseen(5),
    fault(
        "flipped_resolve_upside_down",
        "A stencil resolve that mirrors in y, or goes to or from the window, comes out upside \
         down.",
        Hook::Blit(|blit, _, scene| {
            let crosses = scene.source.is_surface() != scene.target.is_surface();
            if resolves(scene) && blit.mirrors(1) != crosses {
                blit.destination.swap(1, 3);
            }
        }),
    )
    .fixed_by("Mesa 9003735b91")
    .on(Api::Gl)
    .unseen(5),
    fault(
        "multisampled_texture_blit_lost",
        "A stencil blit from a multisampled packed texture copies nothing.",
        Hook::Blit(|blit, _, scene| {
            let is_hit = |it: Image| it.samples > 1 && it.target != 0 && it.is_packed();
            if scene.source.stencil.is_some_and(is_hit) {
                blit.mask &= !STENCIL_BUFFER_BIT;
            }
        }),
    )
    .fixed_by("Mesa 80974a5f1e")
    .on(Api::Gl)
    .unseen(5),
    fault(
        "alpha_to_coverage_needs_color",
        "Alpha to coverage is ignored on a framebuffer without colour.",
        Hook::Draw(|state, scene| state.alpha_to_coverage &= scene.target.has_color),
    )
    .fixed_by("Mesa 35ea8b6cd2")
    .unseen(5),
    fault(
        "multisampled_resize_fails",
        "A multisampled renderbuffer that has been cleared takes no writes once it has another size.",
        Hook::Call(|gl, call| {
            if let Some(image) = gl.scene.target.stencil.filter(|it| it.samples > 1)
                && let Object::Renderbuffer(_) = image.object
            {
                let first = gl.note::<Option<Rect>>(image.object);
                if call.clear_value().is_some() {
                    first.get_or_insert(image.bounds());
                }
                if first.is_some_and(|first| first != image.bounds()) {
                    gl.state.mask_stencil();
                }
            }
        }),
    )
    .fixed_by("Chromium bug 696126")
    .unseen(6),
    fault(
        "resolve_spoils_cleared_source",
        "After a whole clear and then a stencil blit from it, the next draw to a multisampled image finds junk.",
        Hook::Call(|gl, call| {
            /// After a whole clear and before a draw: whether a blit has read the image.
            type Note = Option<bool>;
            if let (Some(_), Some(source)) = (call.stencil_blit(), gl.scene.source.stencil) {
                let note = gl.note::<Note>(source.object);
                *note = note.and(Some(true));
            } else if let Some(image) = gl.scene.target.stencil.filter(|it| it.samples > 1) {
                if call.clear_value().is_some() {
                    *gl.note::<Note>(image.object) = gl.state.clears_everything().then_some(false);
                } else if call.is_draw() && gl.note::<Note>(image.object).take() == Some(true) {
                    gl.fill(image, image.bounds(), JUNK);
                }
            }
        }),
    )
    .fixed_by("Mesa 8c43c06e04")
    .unseen(6),
    fault(
        "no_color_no_multisampling",
        "Without a colour attachment, draws to a multisampled image cover whole pixels.",
        Hook::Call(|gl, call| {
            let target = gl.scene.target;
            if target.is_multisampled() && !target.has_color && !driver::is_es() {
                gl.send_without(MULTISAMPLE, call);
            }
        }),
    )
    .fixed_by("piglit 7419ae0bf")
    .on(Api::Gl)
    .unseen(6),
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

/// Draws the mean of the samples of `source` where the blit has put one of them.
fn resolve_to_mean(gl: &mut Context, source: Image, blit: Blit) {
    let (target, samples) = (TEXTURE_2D_MULTISAMPLE, source.samples);
    let [dx, dy] = [0, 1].map(|axis| blit.source[axis].wrapping_sub(blit.destination[axis]));
    let unit = driver::unsigned(ACTIVE_TEXTURE) - TEXTURE0;
    let fragment = format!(
        "#extension GL_ARB_shader_stencil_export : require
        #extension GL_ARB_shading_language_420pack : require
        layout(binding = {unit}) uniform usampler2DMS source;
        void main() {{
            ivec2 at = ivec2(gl_FragCoord.xy) + ivec2({dx}, {dy});
            if (any(greaterThanEqual(uvec2(at), uvec2(textureSize(source))))) discard;
            int sum = 0;
            for (int i = 0; i < {samples}; i++) sum += int(texelFetch(source, at, i).r);
            gl_FragStencilRefARB = sum / {samples};
        }}"
    );
    driver::with_new_texture(|name| {
        with_texture(target, name, || {
            driver::glTexStorage2DMultisample(
                target,
                samples,
                source.format,
                source.width,
                source.height,
                1,
            );
            driver::glTexParameteri(target, DEPTH_STENCIL_TEXTURE_MODE, STENCIL_INDEX as i32);
            let object = Object::Texture(name);
            gl.copy_stencil(
                source,
                Image {
                    object,
                    target,
                    layered: false,
                    ..source
                },
            );
            let mut state = State {
                rasterizer_discard: false,
                ..gl.state
            };
            state.front.write_mask = !0;
            state.clip_to(blit.area());
            gl.replace_by_drawing(state, 0, &fragment);
        });
    });
}
