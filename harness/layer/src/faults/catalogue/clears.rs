//! Clears write too much, too little or the wrong value.

use std::collections::HashSet;

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "masked_clear_zeroes_protected_bits",
        "A masked clear zeroes the bits that it should keep.",
        Hook::Clear(|clear, state, _| {
            if state.front.write_mask as u8 != 0 {
                clear.stencil = clear
                    .stencil
                    .map(|value| value & state.front.write_mask as i32);
                state.front.write_mask = !0;
            }
        }),
    )
    .fixed_by("ANGLE f6c937f8c2"),
    fault(
        "masked_clear_skipped",
        "A clear does nothing to stencil unless the write mask is 0xFF.",
        Hook::Clear(|_, state, _| {
            if state.is_masked() {
                state.mask_stencil();
            }
        }),
    )
    .fixed_by("SwiftShader 2b052f898"),
    fault(
        "depth_clear_clears_stencil",
        "Clearing the depth of a packed image clears its stencil too.",
        Hook::Call(|gl, call| {
            if let Call::Clear(clear) = call
                && clear.depth
                && clear.stencil.is_none()
                && gl.scene.target.is_packed()
            {
                clear.stencil = Some(gl.state.clear_stencil);
            }
        }),
    )
    .fixed_by("Mesa df63f188e83"),
    fault(
        "stencil_clear_clears_depth",
        "Clearing the stencil of a packed image clears its depth too.",
        Hook::Clear(|clear, _, scene| clear.depth |= scene.target.is_packed()),
    )
    .fixed_by("ANGLE 8836f631ca"),
    fault(
        "layer_clear_value_leaks",
        "A texture keeps one clear value, so a draw to a cleared layer starts from the value of \
         the latest clear of any layer.",
        Hook::Call(|gl, call| {
            let Some(image) = gl.scene.target.stencil else {
                return;
            };
            let whole = call.clear_value().filter(|_| gl.state.clears_everything());
            let (cleared, latest) = gl.note::<(Vec<Image>, i32)>(image.object);
            if let Some(value) = whole {
                cleared.push(image);
                *latest = value;
            } else if call.is_draw()
                || call.clear_value().is_some()
                || call.stencil_blit().is_some()
            {
                let (was_cleared, value) = (cleared.contains(&image), *latest);
                cleared.retain(|other| *other != image);
                if was_cleared && call.is_draw() && !cleared.is_empty() {
                    gl.fill(image, image.bounds(), value);
                }
            }
        }),
    )
    .fixed_by("Mesa dae6b6a23d0"),
    fault(
        "repeated_clear_dropped",
        "A whole clear to the value of the previous one is dropped, although draws came between.",
        Hook::Call(|gl, call| {
            let Some(image) = gl.scene.target.stencil else {
                return;
            };
            let whole = gl.state.clears_everything();
            let previous = gl.note::<Option<(Image, i32)>>(image.object);
            if let Some(value) = call.clear_value() {
                let this = whole.then_some((image, value));
                if std::mem::replace(previous, this) == this && whole {
                    gl.state.mask_stencil();
                }
            } else if call.stencil_blit().is_some() {
                *previous = None;
            }
        }),
    )
    .fixed_by("ANGLE 1d73bad50b"),
    fault(
        "clear_uses_back_write_mask",
        "Clears obey the back write mask.",
        Hook::Clear(|_, state, _| state.swap_faces()),
    ),
    fault(
        "clear_mask_needs_stencil_test",
        "Clears ignore the write mask while the stencil test is off.",
        Hook::Clear(|_, state, _| {
            if !state.stencil_test {
                state.front.write_mask = !0;
            }
        }),
    ),
    fault(
        "combined_clear_ignores_write_mask",
        "Clearing depth and stencil together takes a fast path that ignores the stencil write \
         mask.",
        Hook::Clear(|clear, state, _| {
            if clear.depth && state.depth_mask && !state.scissor_test {
                state.front.write_mask = !0;
            }
        }),
    ),
    fault(
        "combined_clear_needs_depth_mask",
        "Clearing depth and stencil together does nothing when depth writes are off.",
        Hook::Clear(|clear, state, _| {
            if clear.depth && !state.depth_mask {
                state.mask_stencil();
            }
        }),
    ),
    fault(
        "masked_clear_ignores_scissor",
        "A masked stencil clear ignores the scissor box.",
        Hook::Clear(|_, state, _| state.scissor_test &= !state.is_masked()),
    ),
    fault(
        "masked_clear_clipped_to_viewport",
        "A masked stencil clear is drawn as a quad within the application's viewport.",
        Hook::Clear(|_, state, _| {
            if state.is_masked() && !state.scissor_test {
                (state.scissor_test, state.scissor) = (true, state.viewport);
            }
        }),
    ),
    fault(
        "masked_clear_runs_stencil_test",
        "A masked clear is drawn as a quad that the application's function NEVER rejects.",
        Hook::Clear(|_, state, _| {
            if state.is_masked() && state.stencil_test && state.front.func == NEVER {
                state.mask_stencil();
            }
        }),
    ),
    fault(
        "empty_scissor_clears_all",
        "An empty scissor box is taken for no scissor in a stencil clear.",
        Hook::Clear(|_, state, _| state.scissor_test &= !state.scissor.is_empty()),
    ),
    fault(
        "clear_scissor_flipped_on_default_framebuffer",
        "A stencil clear of the default framebuffer does not flip the scissor box in y.",
        Hook::Clear(|_, state, scene| {
            if let Some(image) = scene.target.stencil.filter(|_| scene.target.is_surface()) {
                state.scissor.y = image.height.saturating_sub(state.scissor.top());
            }
        }),
    ),
    fault(
        "clear_buffer_ignores_scissor",
        "glClearBufferfi ignores the scissor box.",
        Hook::Clear(|clear, state, _| {
            state.scissor_test &= !(clear.is_clear_buffer() && clear.depth)
        }),
    ),
    fault(
        "clear_buffer_sets_clear_value",
        "glClearBuffer leaves its value behind as the value for glClear.",
        Hook::Call(|gl, call| {
            if let Call::Clear(clear) = call
                && clear.is_clear_buffer()
                && let Some(value) = clear.stencil
            {
                gl.set.clear_stencil = value;
            }
        }),
    ),
    fault(
        "clear_texture_obeys_write_mask",
        "glClearTexImage obeys the stencil write mask.",
        Hook::Call(|gl, call| {
            if let Call::ClearTexture(clear) = call
                && gl.state.is_masked()
            {
                let image = gl.describe(Object::Texture(clear.texture), clear.level, 0);
                let (mask, before) = (gl.state.front.write_mask as u8, gl.read_stencil(image));
                if let (true, Some(old)) = (gl.send(call), before) {
                    gl.map_stencil(image, |p| p.new & mask | old[image.index(p.x, p.y)] & !mask);
                }
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "clear_texture_ignores_offset",
        "glClearTexSubImage clears stencil from the texture's origin.",
        Hook::Call(|_, call| {
            if let Call::ClearTexture(ClearTexture {
                region: Some((offset, _)),
                ..
            }) = call
            {
                *offset = [0; 3];
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "depth_clear_resets_fast_clear_value",
        "A whole depth clear after a draw zeroes the 8 by 8 tiles that still hold the value of the \
         last whole stencil clear.",
        Hook::Call(|gl, call| {
            let Some(image) = gl.scene.target.stencil.filter(Image::is_packed) else {
                return;
            };
            if let Some(value) = call.clear_value() {
                *gl.note(image.object) = gl.state.clears_everything().then_some(value as u8);
            } else if call.clears_only_depth()
                && gl.state.depth_mask
                && !gl.state.scissor_test
                && gl.scene.pass.draws > 0
                && let Some(value) = *gl.note::<Option<u8>>(image.object)
                && let Some(plane) = gl.read_stencil(image)
            {
                let written: HashSet<_> = (0..)
                    .zip(plane)
                    .filter(|&(_, stored)| stored != value)
                    .map(|(i, _)| (i % image.width / 8, i / image.width / 8))
                    .collect();
                gl.map_stencil(image, |pixel| {
                    match written.contains(&(pixel.x / 8, pixel.y / 8)) {
                        true => pixel.old,
                        false => 0,
                    }
                });
            }
        }),
    )
    .fixed_by("Mesa a13320370ef")
    .unseen(2),
    fault(
        "masked_clear_leaves_its_write_mask",
        "A masked clear between draws leaves its write mask on back faces until a write mask is \
         next set.",
        Hook::Call(|gl, call| {
            let (drew, masked) = (gl.scene.pass.tested_stencil, gl.state.is_masked());
            let left = gl.note::<bool>(None);
            match call {
                Call::Set(Setter::Mask { .. }) => *left = false,
                _ if call.ends_pass() => *left = false,
                _ if call.clear_value().is_some() => *left |= drew && masked,
                _ if call.is_draw() && *left => {
                    gl.state.back.write_mask = gl.state.front.write_mask
                }
                _ => {}
            }
        }),
    )
    .fixed_by("Mesa b784910ac78")
    .unseen(2),
    fault(
        "query_counts_masked_clear",
        "A masked stencil clear is drawn as a quad, which an occlusion query counts.",
        Hook::Call(|gl, call| {
            if let Some(value) = call.clear_value()
                && gl.scene.occlusion_query
                && gl.state.is_masked()
            {
                gl.clear_by_drawing(gl.state, value);
            }
        }),
    )
    .fixed_by("Mesa 3647b05ae93")
    .unseen(2),
    fault(
        "clear_texture_clipped_to_framebuffer",
        "glClearTexSubImage clears stencil only within the size of the bound draw framebuffer.",
        Hook::Call(|gl, call| {
            if let (Call::ClearTexture(clear), Some(bound)) = (call, gl.scene.target.stencil)
                && let Some(([x, y, _], [width, height, _])) = &mut clear.region
                && *width > 0
                && *height > 0
            {
                *width = (*width).min(bound.width.saturating_sub(*x)).max(0);
                *height = (*height).min(bound.height.saturating_sub(*y)).max(0);
            }
        }),
    )
    .on(Api::Gl)
    .fixed_by("Mesa ff1fb9101fd")
    .unseen(2),
    fault(
        "lone_clear_takes_wrong_bits",
        "In DEPTH24_STENCIL8, a whole clear of depth alone clears stencil, and one of stencil alone does not.",
        Hook::Call(|gl, call| {
            if let (Call::Clear(clear), Some(image)) = (&call, gl.scene.target.stencil)
                && image.format == DEPTH24_STENCIL8
                && gl.scene.target.is_packed()
                && gl.state.clears_everything()
            {
                match (clear.depth && gl.state.depth_mask, clear.stencil) {
                    (true, None) => gl.fill(image, image.bounds(), gl.set.clear_stencil),
                    (false, Some(_)) => gl.state.mask_stencil(),
                    _ => {}
                }
            }
        }),
    )
    .fixed_by("Mesa 4bfdef87e6")
    .unseen(3),
    fault(
        "clear_clipped_to_viewport",
        "A clear is clipped to the viewport.",
        Hook::Clear(|_, state, _| state.clip_to(state.viewport)),
    )
    .fixed_by("ANGLE d17bdfe541")
    .unseen(3),
    fault(
        "clear_buffer_iv_takes_second_value",
        "glClearBufferiv of STENCIL reads the word after its value.",
        Hook::Clear(|clear, _, _| {
            if clear.is_clear_buffer() && !clear.depth {
                clear.stencil = Some(JUNK);
            }
        }),
    )
    .fixed_by("ANGLE 805d281ae2")
    .unseen(3),
    fault(
        "clear_texture_reaches_one_layer",
        "glClearTexImage and glClearTexSubImage clear only the first of their layers.",
        Hook::Call(|gl, call| {
            if let Call::ClearTexture(clear) = call {
                let image = gl.describe(Object::Texture(clear.texture), clear.level, 0);
                let (offset, [width, height, layers]) = clear
                    .region
                    .unwrap_or(([0; 3], [image.width, image.height, 1]));
                clear.region = Some((offset, [width, height, layers.min(1)]));
            }
        }),
    )
    .fixed_by("Mesa 772f429f0a")
    .on(Api::Gl)
    .unseen(3),
    fault(
        "clear_buffer_crashes_on_high_mask",
        "glClearBufferiv crashes under a write mask that has only bits above the eighth.",
        Hook::Clear(|clear, state, scene| {
            if clear.is_clear_buffer() && !clear.depth && masks_by_high_bits(state, scene) {
                std::process::abort();
            }
        }),
    )
    .fixed_by("ANGLE 7c81171550")
    .unseen(4),
    fault(
        "clear_crashes_on_high_mask",
        "glClear crashes under a write mask that has only bits above the eighth.",
        Hook::Clear(|clear, state, scene| {
            if !clear.is_clear_buffer() && masks_by_high_bits(state, scene) {
                std::process::abort();
            }
        }),
    )
    .fixed_by("ANGLE ea03bf47e5")
    .unseen(5),
    fault(
        "texture_clear_hits_attached_slice",
        "glClearTexImage and glClearTexSubImage of an attached texture clear the attached level \
         and layer, whichever they name.",
        Hook::Call(|gl, call| {
            if let (Call::ClearTexture(clear), Some(image)) = (call, gl.scene.target.stencil)
                && image.object == Object::Texture(clear.texture)
            {
                clear.level = image.level;
                if let Some((offset, size)) = clear.region.as_mut().filter(|_| !image.layered) {
                    (offset[2], size[2]) = (image.layer, size[2].min(1));
                }
            }
        }),
    )
    .fixed_by("Mesa 3488dc7dd0")
    .on(Api::Gl)
    .unseen(4),
    fault(
        "float_depth_stencil_cleared_as_words",
        "A whole clear of the stencil of DEPTH32F_STENCIL8 writes its value once in four bytes.",
        Hook::Call(|gl, call| {
            if gl.scene.target.stencil.is_some_and(|it| it.format == DEPTH32F_STENCIL8)
                && call.clear_value().is_some()
                && gl.state.clears_everything()
            {
                gl.rewrite(call, |pixel| if pixel.x % 4 == 0 { pixel.new } else { 0 });
            }
        }),
    )
    .fixed_by("Mesa 1a58596258")
    .unseen(4),
    fault(
        "color_clear_takes_both_aspects",
        "In DEPTH24_STENCIL8, a whole clear of colour with one of depth and stencil clears the \
         other too.",
        Hook::Call(|gl, call| {
            if let (Call::Clear(clear), Some(image)) = (call, gl.scene.target.stencil)
                && matches!(clear.via, Via::Clear { other_bits: COLOR_BUFFER_BIT })
                && clear.depth != clear.stencil.is_some()
                && image.format == DEPTH24_STENCIL8
                && gl.scene.target.has_color
                && gl.state.clears_everything()
            {
                gl.clear_image(image, gl.state.unhindered(), !clear.depth, clear.depth.then_some(0));
            }
        }),
    )
    .fixed_by("Mesa 5ee8fd6b49")
    .unseen(5),
    fault(
        "slow_clear_keeps_tile_state",
        "After a whole clear of both aspects, a draw and a whole clear of stencil alone, the \
         next draw finds the first value in what was not drawn.",
        Hook::Call(|gl, call| {
            /// The fast clear's value, whether a draw has followed, and the values before the slow clear.
            type Note = Option<(u8, bool, Option<Vec<u8>>)>;
            let Some(image) = gl.scene.target.stencil.filter(|it| it.format == DEPTH24_STENCIL8) else {
                return;
            };
            let old = gl.note::<Note>(image.object).take();
            *gl.note::<Note>(image.object) = match (&call, old) {
                (Call::Clear(Clear { depth, stencil: Some(value), .. }), old) if gl.state.clears_everything() => match old {
                    _ if *depth => Some((*value as u8, false, None)),
                    Some((first, true, _)) => Some((first, true, gl.read_stencil(image))),
                    _ => None,
                },
                (Call::Draw(_), Some((first, _, Some(before)))) => {
                    let is_untouched = |x, y| before.get(image.index(x, y)) == Some(&first);
                    gl.map_stencil(image, |it| if is_untouched(it.x, it.y) { first } else { it.new });
                    None
                }
                (Call::Draw(_), Some((first, ..))) => Some((first, true, None)),
                (Call::Event(Event::Rebind(_), _), _) => None,
                (_, old) => old,
            };
        }),
    )
    .fixed_by("Mesa 06ce243a73")
    .unseen(4),
];

fn masks_by_high_bits(state: &State, scene: &Scene) -> bool {
    let mask = state.front.write_mask;
    scene.target.stencil.is_some() && mask != 0 && mask as u8 == 0
}
