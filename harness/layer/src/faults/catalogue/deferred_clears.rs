//! A driver puts off a clear until the image is next used, and then mishandles it.

use std::sync::Arc;

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "depth_clear_cancels_stencil_clear",
        "A whole clear of depth alone replaces a pending clear of the same image's stencil.",
        Hook::Call(|gl, call| {
            if let Some(clear) = pending(gl, call)
                && clears_only_depth_of(gl, call, clear.image)
                && !gl.state.scissor_test
            {
                gl.write_stencil(clear.image, &clear.before);
            }
        }),
    )
    .fixed_by("DXVK 4d1a70bd8")
    .unseen(2),
    fault(
        "pending_clears_share_aspects",
        "A scissored depth clear that is queued behind a stencil clear also zeroes stencil.",
        Hook::Call(|gl, call| {
            if let Some(clear) = pending(gl, call)
                && clears_only_depth_of(gl, call, clear.image)
                && gl.state.scissor_test
            {
                gl.fill(clear.image, gl.state.scissor, 0);
            }
        }),
    )
    .fixed_by("Mesa 1294aec650e")
    .unseen(2),
    fault(
        "stencil_clear_lost_when_depth_loads",
        "A clear of stencil alone that opens a pass after a flush is lost if the first draw tests \
         depth.",
        Hook::Call(|gl, call| {
            if let Some(clear) = pending(gl, call)
                && !clear.with_depth
                && call.is_draw()
                && gl.state.depth_test
                && gl.scene.target.depth == Some(clear.image)
                && gl.scene.pass.follows_flush
                && gl.scene.pass.draws == 0
            {
                gl.write_stencil(clear.image, &clear.before);
            }
        }),
    )
    .fixed_by("Mesa afcc714c981")
    .unseen(2),
    fault(
        "scissored_blit_discards_pending_clear",
        "A blit whose bounds cover the destination discards its pending clear, although the \
         scissor box keeps the blit from part of it.",
        Hook::Call(|gl, call| {
            if let (Some(clear), Some(blit)) = (pending(gl, call), call.stencil_blit())
                && gl.scene.target.stencil == Some(clear.image)
                && gl.state.scissor_test
                && blit.area().intersection(clear.image.bounds()) == clear.image.bounds()
            {
                gl.write_stencil(clear.image, &clear.before);
            }
        }),
    )
    .fixed_by("Mesa 5f61382280d")
    .unseen(2),
    fault(
        "drawn_blit_misses_pending_clear",
        "A scaled or mirrored blit reads its source as it was before a pending clear.",
        Hook::Call(|gl, call| {
            if let (Some(clear), Some(blit)) = (pending(gl, call), call.stencil_blit())
                && gl.scene.source.stencil == Some(clear.image)
                && (blit.scales() || blit.mirrors(0) || blit.mirrors(1))
            {
                gl.send_with_source(call, &clear.before);
            }
        }),
    )
    .fixed_by("Mesa 2159a377c0f")
    .unseen(2),
    fault(
        "stranded_clear_lands_on_next_attachment",
        "After a clear and then one that has nothing to write, the first is applied to a stencil \
         image that is attached before the next draw.",
        Hook::Call(|gl, call| {
            let Some(clear) = pending(gl, call) else {
                return;
            };
            let target = gl.scene.target;
            if let Call::Clear(next) = *call
                && !matches!(next.via, Via::Clear { other_bits: 1.. })
                && !(next.depth && gl.state.depth_mask && target.depth.is_some())
                && !writes_stencil(gl, call)
            {
                strand(gl);
            } else if let Some(image) = target.stencil.filter(|&image| image != clear.image)
                && clear.stranded
                && call.is_draw()
                && target.name == clear.framebuffer
            {
                gl.fill(image, image.bounds(), clear.value);
            }
        }),
    )
    .fixed_by("ANGLE c757e60719")
    .unseen(2),
    fault(
        "stranded_clear_tramples_copy",
        "After a clear and an invalidation of another attachment, a copy or upload into the image \
         is overwritten by that clear at the next draw.",
        Hook::Call(|gl, call| {
            let Some(clear) = pending(gl, call) else {
                return;
            };
            if matches!(call, Call::Invalidate(it) if !it.stencil()) {
                strand(gl);
            } else if clear.stranded
                && call.is_draw()
                && gl.scene.target.stencil == Some(clear.image)
            {
                gl.fill(clear.image, clear.image.bounds(), clear.value);
            }
        }),
    )
    .fixed_by("ANGLE f6659b3df0")
    .unseen(2),
    fault(
        "sample_query_strands_clear",
        "A whole clear that nothing has needed yet is lost at glGetMultisamplefv.",
        Hook::Call(|gl, call| {
            let Some(image) = gl.scene.target.stencil else {
                return;
            };
            let clears = call.clear_value().is_some() && gl.state.clears_everything();
            let is_pending = gl.note::<bool>(image.object);
            match call {
                Call::Event(Event::SamplePosition, _) if *is_pending => {
                    gl.fill(image, image.bounds(), JUNK)
                }
                Call::Set(_) | Call::Event(Event::Rebind(_), _) => {}
                _ => *is_pending = clears,
            }
        }),
    )
    .fixed_by("ANGLE d5babf99a5")
    .unseen(4),
    fault(
        "clear_lands_after_reversed_blit",
        "A pending clear of the destination is applied after a blit whose destination bounds are \
         reversed.",
        Hook::Call(|gl, call| {
            if let (Some(clear), Some(blit)) = (pending(gl, call), call.stencil_blit())
                && gl.scene.target.stencil == Some(clear.image)
                && let [x0, y0, x1, y1] = blit.destination
                && (x0 > x1 || y0 > y1)
            {
                gl.send(call);
                gl.fill(clear.image, clear.image.bounds(), clear.value);
            }
        }),
    )
    .fixed_by("Mesa 388f23eabe")
    .unseen(5),
];

/// A whole clear of a single-sampled image that nothing has needed yet.
#[derive(Clone)]
struct Pending {
    framebuffer: u32,
    image: Image,
    value: i32,
    with_depth: bool,
    before: Arc<[u8]>,
    /// The framebuffer has taken the clear from the image, so a write to the image misses it.
    stranded: bool,
}

/// The clear that is pending as `call` arrives. It must see every call.
fn pending(gl: &mut Context, call: &Call) -> Option<Pending> {
    // The scene forgets a clear whose image has been deleted.
    let cleared = gl.scene.last_clear.and_then(|past| past.target.stencil);
    let old = gl.note::<Option<Pending>>(None).take();
    let old = old.filter(|clear| Some(clear.image) == cleared);
    let stranded = || old.clone().filter(|clear| clear.stranded);
    *gl.note(None) = match call {
        Call::Clear(clear) if writes_stencil(gl, call) => defer(gl, clear),
        Call::Set(_) | Call::Clear(_) | Call::Invalidate(_) => old.clone(),
        Call::Event(Event::Rebind(_) | Event::Parameter(..) | Event::SamplePosition, _) => {
            old.clone()
        }
        Call::CopyImage(_) | Call::CopyTexture(_) => stranded(),
        Call::Transfer(pixels) if matches!(pixels.route, Route::TexSubImage { .. }) => stranded(),
        _ => None,
    };
    old
}

fn defer(gl: &mut Context, clear: &Clear) -> Option<Pending> {
    let target = gl.scene.target;
    let image = target.stencil.filter(|_| gl.state.clears_everything())?;
    Some(Pending {
        framebuffer: target.name,
        image,
        value: clear.stencil?,
        with_depth: clear.depth,
        before: gl.read_stencil(image)?.into(),
        stranded: false,
    })
}

fn strand(gl: &mut Context) {
    if let Some(clear) = gl.note::<Option<Pending>>(None) {
        clear.stranded = true;
    }
}

fn writes_stencil(gl: &Context, call: &Call) -> bool {
    call.clear_value().is_some() && gl.state.front.write_mask as u8 != 0
}

fn clears_only_depth_of(gl: &Context, call: &Call, image: Image) -> bool {
    call.clears_only_depth() && gl.state.depth_mask && gl.scene.target.depth == Some(image)
}
