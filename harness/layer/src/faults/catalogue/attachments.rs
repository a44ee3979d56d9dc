//! The wrong image is used, or one that is absent.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "depth_attachment_runs_stencil",
        "A packed image attached as depth only is still tested and written as stencil.",
        Hook::Call(|gl, call| {
            if call.is_draw() {
                use_unattached_stencil(gl, call);
            }
        }),
    )
    .fixed_by("ANGLE 15ede10622"),
    fault(
        "depth_attachment_stencil_cleared",
        "A packed image attached as depth only has its stencil cleared.",
        Hook::Call(|gl, call| {
            if call.clear_value().is_some() {
                use_unattached_stencil(gl, call);
            }
        }),
    ),
    fault(
        "stencil_attachment_runs_depth",
        "A packed image attached as stencil only is still depth tested.",
        Hook::Call(|gl, call| {
            let target = gl.scene.target;
            if call.is_draw() && target.depth.is_none() {
                let depth = target.stencil.filter(Image::is_packed);
                gl.send_to(DRAW_FRAMEBUFFER, call, Framebuffer { depth, ..target });
            }
        }),
    ),
    fault(
        "stencil_index8_has_hidden_depth",
        "STENCIL_INDEX8 is stored with a depth of 0, against which the function LESS fails.",
        Hook::Draw(|state, scene| {
            let stencil_only = scene.target.depth.is_none()
                && scene.target.stencil.is_some_and(|image| !image.is_packed());
            if stencil_only && state.depth_test && state.depth_func == LESS {
                state.each_face(|face| face.dppass = face.dpfail);
            }
        }),
    ),
    fault(
        "absent_stencil_can_fail",
        "Without a stencil buffer, the function NEVER still rejects fragments.",
        Hook::Draw(|state, scene| {
            let never = state.stencil_test && [state.front.func, state.back.func] == [NEVER; 2];
            state.rasterizer_discard |= never && scene.target.stencil.is_none();
        }),
    ),
    fault(
        "no_color_attachment_skips_draw",
        "A draw to a framebuffer without a colour attachment writes no stencil.",
        Hook::Draw(|state, scene| {
            if !scene.target.has_color {
                state.mask_stencil();
            }
        }),
    ),
    fault(
        "draw_goes_to_layer_0",
        "Draws use layer 0 of an attached stencil array texture.",
        Hook::Call(|gl, call| {
            if call.is_draw() {
                gl.redirect(DRAW_FRAMEBUFFER, call, |image| {
                    if image.target != TEXTURE_CUBE_MAP {
                        image.layer = 0
                    }
                });
            }
        }),
    )
    .fixed_by("ANGLE d834e3dc0d"),
    fault(
        "draw_goes_to_first_cube_face",
        "Draws use the first face of an attached stencil cube map.",
        Hook::Call(|gl, call| {
            if call.is_draw() {
                gl.redirect(DRAW_FRAMEBUFFER, call, |image| {
                    if image.target == TEXTURE_CUBE_MAP {
                        image.layer = 0
                    }
                });
            }
        }),
    ),
    fault(
        "clear_goes_to_level_0",
        "Clears go to level 0 of an attached stencil texture.",
        Hook::Call(|gl, call| {
            if call.clear_value().is_some() {
                gl.redirect(DRAW_FRAMEBUFFER, call, |image| image.level = 0);
            }
        }),
    ),
    fault(
        "layer_clear_reaches_all_layers",
        "A stencil clear of one attached layer clears every layer.",
        Hook::Call(|gl, call| {
            if let (Some(value), Some(image)) = (call.clear_value(), gl.scene.target.stencil)
                && image.target == TEXTURE_2D_ARRAY
            {
                gl.clear_image(
                    Image {
                        layered: true,
                        ..image
                    },
                    gl.state,
                    false,
                    Some(value),
                );
            }
        }),
    ),
    fault(
        "layered_clear_reaches_layer_0_only",
        "A stencil clear of a layered attachment reaches only layer 0.",
        Hook::Call(|gl, call| {
            if let (Some(value), Some(image)) = (call.clear_value(), gl.scene.target.stencil)
                && image.layered
            {
                gl.clear_image(
                    Image {
                        layered: false,
                        ..image
                    },
                    gl.state,
                    false,
                    Some(value),
                );
                gl.state.mask_stencil();
            }
        }),
    ),
    fault(
        "float_depth_format_ignores_write_mask",
        "Draws to DEPTH32F_STENCIL8 write the whole stencil word under any write mask but 0.",
        Hook::Draw(|state, scene| {
            if scene
                .target
                .stencil
                .is_some_and(|image| image.format == DEPTH32F_STENCIL8)
            {
                state.each_face(|face| {
                    if face.writes() {
                        face.write_mask = !0
                    }
                });
            }
        }),
    ),
    fault(
        "detaching_both_keeps_stencil",
        "Detaching a renderbuffer from DEPTH_STENCIL_ATTACHMENT detaches only its depth.",
        Hook::Call(|gl, call| {
            let old = gl.scene.target;
            if let (Call::Event(Event::Rebind(_), _), Some(image)) = (&call, old.stencil)
                && matches!(image.object, Object::Renderbuffer(_))
                && old.depth == old.stencil
                && gl.send(call)
            {
                let new = Framebuffer::read(DRAW_FRAMEBUFFER, &gl.texture_targets);
                if new.name == old.name && new.complete && new.depth.or(new.stencil).is_none() {
                    attach(DRAW_FRAMEBUFFER, STENCIL_ATTACHMENT, old.stencil);
                }
            }
        }),
    )
    .fixed_by("Mesa 846c715abb1")
    .unseen(2),
    fault(
        "texture_at_both_points_is_depth_only",
        "A texture that is attached to DEPTH_STENCIL_ATTACHMENT reaches the depth point alone.",
        Hook::Call(|gl, call| {
            if let Call::Event(Event::Rebind(Some((binding, DEPTH_STENCIL_ATTACHMENT))), _) = *call
            {
                let old = attached(binding, STENCIL_ATTACHMENT, &gl.texture_targets);
                if gl.send(call)
                    && attached(binding, STENCIL_ATTACHMENT, &gl.texture_targets)
                        .is_some_and(|image| matches!(image.object, Object::Texture(_)))
                {
                    attach(binding, STENCIL_ATTACHMENT, old);
                }
            }
        }),
    )
    .fixed_by("Mesa bf8ad170c5")
    .unseen(3),
    fault(
        "small_level_drawn_at_rounded_offset",
        "A draw to a level that does not begin on a multiple of 8 rows lands at the multiple below.",
        Hook::Draw(|state, scene| {
            if let Some(image) = scene.target.stencil.filter(|image| image.level > 0) {
                state.viewport.y -= (image.height << image.level) % 8;
            }
        }),
    )
    .fixed_by("Mesa 7139ab80ca")
    .unseen(3),
    fault(
        "draw_buffers_recalls_old_attachment",
        "After glDrawBuffers, a framebuffer is looked up in a cache without regard to its depth and stencil images.",
        Hook::Call(|gl, call| {
            /// The images at the latest `glDrawBuffers`, and those of the first draw after any.
            type Note = [Option<Framebuffer>; 2];
            let target = gl.scene.target;
            let is_reset = matches!(call, Call::Event(Event::DrawBuffers, _));
            if (is_reset || call.is_draw())
                && !target.is_surface()
                && let Some(color) =
                    attached(DRAW_FRAMEBUFFER, COLOR_ATTACHMENT0, &gl.texture_targets)
            {
                let [reset, cached] = gl.note::<Note>(color.object);
                if is_reset {
                    *reset = Some(target);
                } else if *reset == Some(target) {
                    let old = *cached.get_or_insert(target);
                    if old.name == target.name {
                        gl.send_to(DRAW_FRAMEBUFFER, call, old);
                    }
                }
            }
        }),
    )
    .fixed_by("ANGLE 4fb3c28fcd")
    .unseen(3),
    fault(
        "early_attachment_refused",
        "An image that has no packed storage yet is not attached to DEPTH_STENCIL_ATTACHMENT.",
        Hook::Call(|gl, call| {
            if let Call::Event(Event::Rebind(Some((binding, DEPTH_STENCIL_ATTACHMENT))), _) = *call
                && gl.send(call)
                && let Some(image) = attached(binding, STENCIL_ATTACHMENT, &gl.texture_targets)
                && !image.is_packed()
            {
                attach(binding, DEPTH_STENCIL_ATTACHMENT, None);
            }
        }),
    )
    .fixed_by("ANGLE 32d6006bf2")
    .unseen(4),
    fault(
        "layers_need_color",
        "Without a colour attachment, a draw to a layered image goes to layer 0.",
        Hook::Call(|gl, call| {
            let target = gl.scene.target;
            if call.is_draw() && !target.has_color && target.stencil.is_some_and(|it| it.layered) {
                gl.redirect(DRAW_FRAMEBUFFER, call, |it| (it.layered, it.layer) = (false, 0));
            }
        }),
    )
    .fixed_by("Mesa 14fca01b32")
    .unseen(4),
    fault(
        "layered_targets_must_match",
        "A layered framebuffer is incomplete if its colour and stencil textures have different \
         targets.",
        Hook::Call(|gl, call| {
            if (call.is_draw() || matches!(call, Call::Clear(_)))
                && let Some(image) = gl.scene.target.stencil.filter(|it| it.layered)
                && let Some(color) = attached(DRAW_FRAMEBUFFER, COLOR_ATTACHMENT0, &gl.texture_targets)
                && color.target != image.target
            {
                gl.reject(INVALID_FRAMEBUFFER_OPERATION);
            }
        }),
    )
    .fixed_by("Mesa 296d8662dc")
    .unseen(5),
    fault(
        "draws_go_to_level_0",
        "Draws use level 0 of an attached stencil texture.",
        Hook::Call(|gl, call| {
            if call.is_draw() {
                gl.redirect(DRAW_FRAMEBUFFER, call, |image| image.level = 0);
            }
        }),
    )
    .fixed_by("Mesa b26e0cdf44")
    .unseen(5),
    fault(
        "layer_stride_in_pages",
        "A layered draw misses the layers after the first, unless a layer is whole pages of 16 KiB.",
        Hook::Call(|gl, call| {
            if let (Call::Draw(_), Some(image)) = (&call, gl.scene.target.stencil)
                && image.layered
                && image.width * image.height % 16384 != 0
            {
                let layer = |layer| Image { layer, layered: false, ..image };
                let planes: Vec<_> = (1..6).map_while(|n| gl.read_stencil(layer(n))).collect();
                gl.send(call);
                for (n, plane) in (1..).zip(planes) {
                    gl.write_stencil(layer(n), &plane);
                }
            }
        }),
    )
    .fixed_by("Mesa 54ebddaa0f")
    .unseen(6),
    fault(
        "second_point_keeps_level",
        "A texture that is attached to one of the depth and stencil points takes the level that it has at the other.",
        Hook::Call(|gl, call| {
            if let Call::Event(Event::Rebind(Some((binding, point))), _) = *call
                && matches!(point, DEPTH_ATTACHMENT | STENCIL_ATTACHMENT)
                && gl.send(call)
                && let other = DEPTH_ATTACHMENT + STENCIL_ATTACHMENT - point
                && let Some(new) = attached(binding, point, &gl.texture_targets)
                && let Some(old) = attached(binding, other, &gl.texture_targets)
                && new.object == old.object
                && new.level != old.level
            {
                // Mesa would keep the new level in the image that the two points share.
                attach(binding, DEPTH_STENCIL_ATTACHMENT, None);
                attach(binding, DEPTH_STENCIL_ATTACHMENT, Some(old));
            }
        }),
    )
    .fixed_by("piglit c6cf2dfb6")
    .unseen(6),
    fault(
        "stencil_texture_write_crashes",
        "A draw that writes to a texture of stencil alone crashes.",
        Hook::Draw(|state, scene| {
            let is_hit = |it: Image| it.target != 0 && !it.is_packed();
            if state.writes_stencil() && scene.target.stencil.is_some_and(is_hit) {
                std::process::abort();
            }
        }),
    )
    .fixed_by("Mesa 87e27543fe")
    .unseen(6),
];

fn use_unattached_stencil(gl: &mut Context, call: &mut Call) {
    let target = gl.scene.target;
    let stencil = target.stencil.or(target.depth.filter(Image::is_packed));
    gl.send_to(DRAW_FRAMEBUFFER, call, Framebuffer { stencil, ..target });
}
