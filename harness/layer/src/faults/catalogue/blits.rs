//! Faults of `glBlitFramebuffer`.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "stencil_blit_copies_depth",
        "A blit of stencil alone copies the depth of a packed image too.",
        Hook::Blit(|blit, _, scene| {
            if both_packed(scene) {
                blit.mask |= DEPTH_BUFFER_BIT;
            }
        }),
    )
    .fixed_by("Mesa f55ed175ebf"),
    fault(
        "depth_blit_copies_stencil",
        "A blit of depth alone copies the stencil of a packed image too.",
        Hook::Call(|gl, call| {
            if let Call::Blit(blit) = call
                && blit.mask & DEPTH_BUFFER_BIT != 0
                && both_packed(&gl.scene)
            {
                blit.mask |= STENCIL_BUFFER_BIT;
            }
        }),
    ),
    fault(
        "blit_obeys_write_mask",
        "A blit obeys the stencil write mask.",
        Hook::Call(|gl, call| {
            let mask = gl.state.front.write_mask as u8;
            if call.stencil_blit().is_some() && gl.state.is_masked() {
                gl.rewrite(call, |p| p.new & mask | p.old & !mask);
            }
        }),
    ),
    fault(
        "blit_ignores_scissor",
        "A stencil blit ignores the scissor box.",
        Hook::Blit(|_, state, _| state.scissor_test = false),
    ),
    fault(
        "blit_does_not_mirror_y",
        "A stencil blit does not mirror in y.",
        Hook::Blit(|blit, _, _| {
            if blit.mirrors(1) {
                blit.source.swap(1, 3);
            }
        }),
    ),
    fault(
        "mirrored_blit_loses_a_column",
        "A stencil blit that mirrors in x leaves out its first column.",
        Hook::Call(|gl, call| {
            if let Some(blit) = call.stencil_blit().filter(|blit| blit.mirrors(0)) {
                let first = blit.destination[0].min(blit.destination[2]);
                gl.rewrite(call, |p| if p.x == first { p.old } else { p.new });
            }
        }),
    )
    .fixed_by("ANGLE 57eded364d"),
    fault(
        "blit_does_not_scale",
        "A magnifying stencil blit copies at the source's size.",
        Hook::Blit(|blit, _, _| {
            let ([sx0, sy0, sx1, sy1], [x, y, ..]) = (blit.source, blit.destination);
            if blit.scales() && !blit.mirrors(0) && !blit.mirrors(1) {
                blit.destination = [x, y, x + sx1 - sx0, y + sy1 - sy0];
            }
        }),
    ),
    fault(
        "blit_reads_layer_0",
        "A stencil blit reads layer 0 whichever layer is attached.",
        Hook::Call(|gl, call| {
            if call.stencil_blit().is_some() {
                gl.redirect(READ_FRAMEBUFFER, call, |image| image.layer = 0);
            }
        }),
    ),
    fault(
        "blit_with_color_drops_stencil",
        "A blit that includes colour leaves stencil out.",
        Hook::Blit(|blit, _, _| {
            if blit.mask & COLOR_BUFFER_BIT != 0 && blit.filter == NEAREST {
                blit.mask &= !STENCIL_BUFFER_BIT;
            }
        }),
    ),
    fault(
        "blit_only_sets_bits",
        "A scaled stencil blit is drawn a bit at a time without first clearing the destination.",
        Hook::Call(|gl, call| {
            if call.stencil_blit().is_some_and(|blit| blit.scales()) {
                gl.rewrite(call, |p| p.new | p.old);
            }
        }),
    ),
    fault(
        "stencil_blit_clipped_to_its_size",
        "A blit of stencil alone is clipped to a rectangle of its own size at the origin.",
        Hook::Blit(|blit, state, _| {
            if blit.mask == STENCIL_BUFFER_BIT {
                let area = blit.area();
                state.clip_to(Rect::new(0, 0, area.width, area.height));
            }
        }),
    )
    .fixed_by("Mesa dbc264f5041")
    .unseen(2),
    fault(
        "scaled_blit_clamps_column_to_height",
        "A scaled stencil blit clamps the source column to the height of the source image.",
        Hook::Call(|gl, call| {
            if call.stencil_blit().is_some_and(|blit| blit.scales()) {
                gl.send_displaced(call, |image, x, y| (x.min(image.height - 1), y));
            }
        }),
    )
    .fixed_by("ANGLE 9f256d10c8")
    .unseen(2),
    fault(
        "magnified_blit_overshoots_last_row",
        "The last row of a stencil blit that magnifies in y comes from the row above the source \
         rectangle.",
        Hook::Call(|gl, call| {
            if let Some(blit) = call.stencil_blit()
                && let ([_, sy0, _, sy1], [_, dy0, _, dy1]) = (blit.source, blit.destination)
                && let Some(source) = gl.scene.source.stencil
                && (0 <= sy0 && sy0 < sy1 && sy1 < source.height)
                && dy1.saturating_sub(dy0) > sy1 - sy0
                && gl.send(call)
            {
                let mut row = Blit {
                    mask: STENCIL_BUFFER_BIT,
                    ..blit
                };
                (row.source[1], row.source[3]) = (sy1, sy1 + 1);
                row.destination[1] = dy1 - 1;
                gl.also(&mut Call::Blit(row), |_| {});
            }
        }),
    )
    .fixed_by("ANGLE 444419fdad")
    .unseen(2),
    fault(
        "blit_reads_level_0",
        "A stencil blit reads level 0 whichever level is attached.",
        Hook::Call(|gl, call| {
            if call.stencil_blit().is_some() {
                gl.redirect(READ_FRAMEBUFFER, call, |image| image.level = 0);
            }
        }),
    )
    .fixed_by("ANGLE 98915e4424")
    .unseen(2),
    fault(
        "blit_needs_color_attachments",
        "A stencil blit does nothing if either framebuffer has no colour attachment.",
        Hook::Blit(|_, state, scene| {
            if !scene.source.has_color || !scene.target.has_color {
                state.clip_to(Rect::default());
            }
        }),
    )
    .fixed_by("Mesa d1214cca084")
    .unseen(2),
    fault(
        "blit_of_absent_stencil_is_an_error",
        "The stencil bit of a blit is INVALID_OPERATION if only the draw framebuffer has stencil.",
        Hook::Call(|gl, call| {
            let (source, target) = (gl.scene.source, gl.scene.target);
            if call.stencil_blit().is_some() && source.lacks_stencil() && target.stencil.is_some() {
                gl.reject(INVALID_OPERATION);
            }
        }),
    )
    .fixed_by("ANGLE aec90a8d02")
    .unseen(2),
    fault(
        "blit_within_one_image_accepted",
        "On ES, a stencil blit whose source is its destination raises no error.",
        Hook::Call(|gl, call| {
            let (from, earlier) = (gl.scene.source.stencil, gl.error);
            if call.stencil_blit().is_some_and(|it| it.filter == NEAREST)
                && from.is_some_and(|image| image.samples == 0)
                && from == gl.scene.target.stencil
                && !gl.send(call)
                && gl.error == INVALID_OPERATION
            {
                gl.error = earlier;
            }
        }),
    )
    .fixed_by("ANGLE b4d1333d1c")
    .unseen(2),
    fault(
        "blit_ignores_conditional_render",
        "Stencil blits run whatever conditional rendering says.",
        Hook::Blit(|_, state, _| state.condition = None),
    )
    .on(Api::Gl)
    .fixed_by("Mesa c90b5884bd9")
    .unseen(2),
    fault(
        "blit_overtakes_draws_to_separate_stencil",
        "A blit of stencil alone from DEPTH32F_STENCIL8 misses the draws since the last flush or \
         read.",
        Hook::Call(|gl, call| {
            let target = gl.scene.target.stencil;
            let drawn = gl.scene.last_draw.and_then(|past| past.target.stencil);
            let unflushed = gl.note::<Option<(Image, Vec<u8>)>>(None).take();
            let unflushed = unflushed.filter(|(image, _)| Some(*image) == drawn);
            *gl.note(None) = match call {
                Call::Set(_) | Call::Event(Event::Rebind(_), _) => unflushed,
                Call::Draw(_) if unflushed.is_some() && target == drawn => unflushed,
                Call::Draw(_) => target
                    .filter(|image| image.format == DEPTH32F_STENCIL8)
                    .and_then(|image| Some((image, gl.read_stencil(image)?))),
                Call::Blit(blit) if blit.mask == STENCIL_BUFFER_BIT => {
                    if let Some((_, before)) = unflushed
                        && gl.scene.source.stencil == drawn
                    {
                        gl.send_with_source(call, &before);
                    }
                    None
                }
                _ => None,
            };
        }),
    )
    .fixed_by("Mesa 221b329a982")
    .unseen(2),
    fault(
        "blit_to_a_level_goes_astray",
        "A stencil blit to a level other than 0 does not land there.",
        Hook::Blit(|blit, _, scene| {
            if scene.target.stencil.is_some_and(|image| image.level > 0) {
                blit.mask &= !STENCIL_BUFFER_BIT;
            }
        }),
    )
    .fixed_by("Mesa 1a5d4f7cb2")
    .unseen(3),
    fault(
        "drawn_blit_adds_layer_twice",
        "A blit that scales or mirrors adds the source layer twice, and reads zero from any but the first.",
        Hook::Call(|gl, call| {
            if let (Some(blit), Some(image)) = (call.stencil_blit(), gl.scene.source.stencil)
                && image.layer > 0
                && (blit.scales() || blit.mirrors(0) || blit.mirrors(1))
            {
                gl.send_with_source(call, &vec![0; image.index(0, image.height)]);
            }
        }),
    )
    .fixed_by("ANGLE 5298dccca4")
    .unseen(3),
    fault(
        "lone_stencil_blit_samples_depth",
        "A blit of stencil without depth, from a packed image, samples the depth.",
        Hook::Call(|gl, call| {
            if let (Some(blit), Some(image)) = (call.stencil_blit(), gl.scene.source.stencil)
                && image.is_packed()
                && blit.mask & DEPTH_BUFFER_BIT == 0
            {
                gl.send_with_source(call, &vec![JUNK as u8; image.index(0, image.height)]);
            }
        }),
    )
    .fixed_by("Mesa 61706915a3")
    .unseen(3),
    fault(
        "drawn_blit_spoils_color",
        "A stencil blit without colour that scales, resolves or is clipped writes junk to colour.",
        Hook::Call(|gl, call| {
            if let (Some(blit), Some(image)) = (call.stencil_blit(), gl.scene.target.stencil)
                && blit.mask & COLOR_BUFFER_BIT == 0
                && gl.scene.source.stencil.is_some()
                && gl.send(call)
            {
                let (area, mut limit) = (blit.area(), gl.state);
                limit.clip_to(image.bounds());
                if blit.scales() || gl.scene.source.is_multisampled() || area.intersection(limit.scissor) != area {
                    gl.spoil_color(area);
                }
            }
        }),
    )
    .fixed_by("ANGLE a845b59986")
    .unseen(4),
    fault(
        "packed_blit_to_stencil_copies_depth",
        "A blit from a packed image to one of stencil alone copies something other than stencil.",
        Hook::Call(|gl, call| {
            if let Some(blit) = call.stencil_blit()
                && gl.scene.source.stencil.is_some_and(|it| it.is_packed())
                && let Some(image) = gl.scene.target.stencil.filter(|it| !it.is_packed())
                && gl.send(call)
            {
                gl.fill(image, blit.area(), JUNK);
            }
        }),
    )
    .fixed_by("Mesa ee8370c766")
    .on(Api::Gl)
    .unseen(6),
    fault(
        "blit_of_odd_size_crashes",
        "A blit of STENCIL_INDEX1, STENCIL_INDEX4 or STENCIL_INDEX16 crashes.",
        Hook::Blit(|_, _, scene| {
            let formats = [STENCIL_INDEX1, STENCIL_INDEX4, STENCIL_INDEX16];
            let mut images = scene.source.stencil.iter().chain(&scene.target.stencil);
            if images.any(|it| formats.contains(&it.format)) {
                std::process::abort();
            }
        }),
    )
    .fixed_by("Mesa c4925d7f3b")
    .on(Api::Gl)
    .unseen(6),
];

fn both_packed(scene: &Scene) -> bool {
    scene.source.is_packed() && scene.target.is_packed()
}
