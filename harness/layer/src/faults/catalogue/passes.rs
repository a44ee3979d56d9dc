//! A tiling GPU loads, stores or orders stencil wrongly between render passes.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "depth_only_pass_loses_stencil",
        "A pass that uses depth but not stencil stores junk over the stencil of a packed image.",
        Hook::Call(|gl, call| {
            let pass = gl.scene.pass;
            if let Some(image) = gl.scene.target.stencil.filter(Image::is_packed)
                && call.ends_pass()
                && pass.tested_depth
                && !pass.tested_stencil
                && !pass.cleared_stencil
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    )
    .fixed_by("Mesa 29093bc42d2"),
    fault(
        "stencil_only_pass_loses_depth",
        "A pass after a flush that uses stencil but not depth stores zeros over the depth of a \
         packed image.",
        Hook::Call(|gl, call| {
            let pass = gl.scene.pass;
            if let Some(image) = gl.scene.target.depth.filter(Image::is_packed)
                && call.ends_pass()
                && pass.follows_flush
                && pass.tested_stencil
                && !pass.tested_depth
            {
                gl.clear_image(image, gl.state.unhindered(), true, None);
            }
        }),
    ),
    fault(
        "partial_clear_skips_load",
        "A pass after a flush that opens with a scissored stencil clear does not load the rest.",
        Hook::Call(|gl, call| {
            let pass = gl.scene.pass;
            let opens = pass.follows_flush && pass.draws == 0 && !pass.cleared_stencil;
            if let Some(image) = gl.scene.target.stencil
                && opens
                && call.clear_value().is_some()
                && gl.state.scissor_test
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    ),
    fault(
        "clear_replayed_after_flush",
        "A pass that resumes after a flush repeats the stencil clear that opened it.",
        Hook::Call(|gl, call| {
            let Some(image) = gl.scene.target.stencil else {
                return;
            };
            let (pass, whole) = (gl.scene.pass, gl.state.clears_everything());
            let load = gl.note::<Option<i32>>(image.object);
            if let Some(value) = call.clear_value() {
                *load = whole.then_some(value);
            } else if call.ends_pass() && !call.is_flush() {
                *load = None;
            } else if let Some(value) = *load
                && call.is_draw()
                && pass.follows_flush
                && pass.draws == 0
            {
                gl.fill(image, image.bounds(), value);
            }
        }),
    ),
    fault(
        "clear_only_pass_dropped",
        "A flush drops a pass that holds stencil clears and no draw.",
        Hook::Call(|gl, call| {
            let (Some(image), pass) = (gl.scene.target.stencil, gl.scene.pass) else {
                return;
            };
            if call.clear_value().is_some() && !pass.cleared_stencil {
                *gl.note(image.object) = gl.read_stencil(image);
            } else if call.is_flush()
                && pass.cleared_stencil
                && pass.draws == 0
                && let Some(before) = gl.note::<Option<Vec<u8>>>(image.object).take()
            {
                gl.write_stencil(image, &before);
            }
        }),
    ),
    fault(
        "reference_lost_at_flush",
        "The reference is not sent again after a flush, so draws use 0 until it is next set.",
        Hook::Call(|gl, call| {
            let drew = gl.scene.pass.tested_stencil;
            let lost = gl.note::<bool>(None);
            match call {
                Call::Set(Setter::Func { .. }) | Call::Event(Event::Rebind(_), _) => *lost = false,
                Call::Event(Event::Flush, _) => *lost |= drew,
                _ if call.is_draw() && *lost => gl.state.each_face(|face| face.reference = 0),
                _ => {}
            }
        }),
    ),
    fault(
        "stencil_left_out_of_pass",
        "A pass after a flush leaves stencil out if its first draw does not test it.",
        Hook::Draw(|state, scene| {
            let pass = scene.pass;
            let has_stencil = pass.tested_stencil || pass.cleared_stencil;
            if pass.follows_flush && pass.draws > 0 && !has_stencil {
                state.stencil_test = false;
            }
        }),
    ),
    fault(
        "float_depth_loads_stencil_of_wrong_slice",
        "A pass on DEPTH32F_STENCIL8 loads stencil from the wrong place, except at level 0 of layer 0.",
        Hook::Call(|gl, call| {
            let pass = gl.scene.pass;
            if let Some(image) = gl.scene.target.stencil
                && matches!(call, Call::Draw(_))
                && pass.draws == 0
                && !pass.cleared_stencil
                && image.format == DEPTH32F_STENCIL8
                && (image.level, image.layer) != (0, 0)
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    )
    .fixed_by("Mesa a48cccacf3")
    .unseen(3),
    fault(
        "read_only_pass_skips_load",
        "After a flush or a read, stencil is not loaded for draws that test it and write neither \
         it nor depth.",
        Hook::Call(|gl, call| {
            let (state, target) = (gl.state, gl.scene.target);
            let writes = match call {
                Call::Clear(clear) => clear.depth || clear.stencil.is_some(),
                _ => call.is_draw() && (state.writes_stencil() || state.writes_depth()),
            };
            let is_unloaded = gl.note::<bool>(None);
            *is_unloaded = (*is_unloaded || call.is_flush() || call.is_read_pixels()) && !writes;
            if *is_unloaded
                && let (Call::Draw(_), Some(image), true) = (&call, target.stencil, state.stencil_test)
                && image.samples == 0
            {
                gl.keeping_stencil(image, |gl| {
                    gl.fill(image, image.bounds(), JUNK);
                    gl.send(call);
                });
            }
        }),
    )
    .fixed_by("Mesa e15fd6c36e")
    .unseen(4),
    fault(
        "read_misses_unflushed_draws",
        "glReadPixels of the stencil that is being drawn to misses what was drawn since the last \
         flush.",
        Hook::Call(|gl, call| {
            if let Some(before) = before_unflushed(gl, call)
                && call.is_read_pixels()
                && gl.scene.source.stencil == gl.scene.target.stencil
            {
                gl.send_with_source(call, &before);
            }
        }),
    )
    .fixed_by("Mesa 668405de26")
    .unseen(4),
    fault(
        "depth_blit_discards_stencil_draws",
        "A blit of depth alone over a whole packed image discards its unflushed stencil writes.",
        Hook::Call(|gl, call| {
            if let (Some(before), Call::Blit(blit)) = (before_unflushed(gl, call), &call)
                && let Some(image) = gl.scene.target.stencil.filter(Image::is_packed)
                && blit.mask & (DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT) == DEPTH_BUFFER_BIT
                && blit.area() == image.bounds()
                && !gl.state.scissor_test
            {
                gl.write_stencil(image, &before);
            }
        }),
    )
    .fixed_by("Mesa 58f5605124")
    .unseen(4),
    fault(
        "upload_to_target_loses_rest",
        "glTexSubImage of the texture that is being drawn to, before a flush, loses the rest of \
         its stencil.",
        Hook::Call(|gl, call| {
            if let (Some(_), Call::Transfer(pixels)) = (before_unflushed(gl, call), &call)
                && let Route::TexSubImage { target, .. } = pixels.route
                && let Some(image) = gl.scene.target.stencil
                && image.object == Object::Texture(bound_texture(target))
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    )
    .fixed_by("Mesa 1fa43a4a8e")
    .unseen(5),
    fault(
        "pass_stays_read_only",
        "A pass whose first draw writes no depth and tests no stencil keeps stencil read-only \
         until a draw writes depth.",
        Hook::Call(|gl, call| {
            if call.is_draw() {
                let (pass, state) = (gl.scene.pass, gl.state);
                let is_read_only = gl.note::<bool>(None);
                if pass.draws == 0 {
                    *is_read_only = !state.stencil_test;
                }
                *is_read_only &= !state.writes_depth() && !pass.cleared_stencil;
                if *is_read_only {
                    gl.state.mask_stencil();
                }
            }
        }),
    )
    .fixed_by("Mesa 7d9eb64990")
    .unseen(4),
    fault(
        "lone_scissored_clear_lost",
        "A scissored stencil clear is lost if its pass has no draw, and the state writes no \
         depth.",
        Hook::Call(|gl, call| {
            let (pass, state) = (gl.scene.pass, gl.state);
            let is_hit = state.scissor_test && !state.is_masked() && !state.writes_depth();
            undo_first_clear(gl, call, is_hit, pass.draws == 0);
        }),
    )
    .fixed_by("Mesa b240be28e3")
    .unseen(4),
    fault(
        "late_clear_lost",
        "A whole stencil clear that follows a draw is lost if no draw of the pass tests depth or \
         stencil.",
        Hook::Call(|gl, call| {
            let pass = gl.scene.pass;
            let is_hit = pass.draws > 0 && gl.state.clears_everything();
            undo_first_clear(gl, call, is_hit, !pass.tested_depth && !pass.tested_stencil);
        }),
    )
    .fixed_by("Mesa 767ef6e02e")
    .unseen(4),
    fault(
        "clear_of_one_aspect_skips_load",
        "A pass that opens with a whole clear of one aspect of a packed image, and never uses the other, loses the other.",
        Hook::Call(|gl, call| {
            /// Whether the pass opened with a whole clear, and whether it has cleared depth.
            type Note = (bool, bool);
            let (pass, state) = (gl.scene.pass, gl.state);
            if let Call::Clear(clear) = *call && gl.send(call) {
                let is_whole = !state.scissor_test
                    && (clear.depth && state.depth_mask || clear.stencil.is_some() && !state.is_masked());
                let note = gl.note::<Note>(None);
                *note = (note.0 || is_whole && pass.draws == 0, note.1 || clear.depth);
            } else if call.ends_pass()
                && let (true, cleared_depth) = std::mem::take(gl.note::<Note>(None))
                && let Some(image) = gl.scene.target.stencil.filter(|_| gl.scene.target.is_packed())
            {
                let depth = !cleared_depth && !pass.tested_depth;
                let stencil = (!pass.cleared_stencil && !pass.tested_stencil).then_some(JUNK);
                if depth || stencil.is_some() {
                    gl.clear_image(image, state.unhindered(), depth, stencil);
                }
            }
        }),
    )
    .fixed_by("Mesa 10992256dd")
    .unseen(6),
];

/// The target's stencil as it was before the writes that nothing has flushed. It must see every call.
fn before_unflushed(gl: &mut Context, call: &Call) -> Option<Vec<u8>> {
    /// The number of flushes before the first write, its image, and the values until then.
    type Note = Option<(u32, Image, Vec<u8>)>;
    let count = gl.note::<u32>(None);
    let flushes = *count;
    *count += u32::from(call.ends_pass() && !matches!(call, Call::Event(Event::Rebind(_), _)));
    let image = gl.scene.target.stencil?;
    let note = gl.note::<Note>(image.object).clone();
    let note = note.filter(|note| (note.0, note.1) == (flushes, image));
    let writes = call.clear_value().is_some() || call.is_draw() && gl.state.writes_stencil();
    if writes && note.is_none() {
        *gl.note::<Note>(image.object) = gl.read_stencil(image).map(|it| (flushes, image, it));
    }
    note.map(|note| note.2)
}

/// Undoes the first stencil clear of a pass, if it `is_hit` and the pass `is_lost` when it ends.
fn undo_first_clear(gl: &mut Context, call: &Call, is_hit: bool, is_lost: bool) {
    let Some(image) = gl.scene.target.stencil else {
        return;
    };
    if call.clear_value().is_some() {
        let is_hit = is_hit && !gl.scene.pass.cleared_stencil;
        *gl.note(image.object) = is_hit.then(|| gl.read_stencil(image)).flatten();
    } else if call.ends_pass()
        && let Some(before) = gl.note::<Option<Vec<u8>>>(image.object).take()
        && is_lost
    {
        gl.write_stencil(image, &before);
    }
}
