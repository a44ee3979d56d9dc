//! Stencil is read wrongly as a texture, or reading it so leaves a trace.

use std::collections::BTreeSet;

use super::prelude::*;
use crate::driver;

pub const FAULTS: &[Fault] = &[
    fault(
        "border_read_as_float",
        "An integer border is converted to a float, whose bits a lookup then returns.",
        Hook::Call(|gl, call| {
            if let Call::Event(Event::Border(target, red), _) = *call {
                gl.skip();
                driver::set_border(target, (red as f32).to_bits());
            }
        }),
    ),
    fault(
        "clear_value_stale_after_lookup",
        "Once a texture has been sampled, a whole clear of it keeps the value of the clear before.",
        Hook::Call(|gl, call| {
            /// The last clear's value, and whether a lookup has followed it.
            type Note = Option<(i32, bool)>;
            if call.is_draw() && gl.scene.shader.samples_stencil {
                let texture = Object::Texture(bound_texture(TEXTURE_2D));
                gl.note::<Note>(texture)
                    .iter_mut()
                    .for_each(|(_, is_sampled)| *is_sampled = true);
            } else if let (Call::Clear(clear), Some(image)) = (call, gl.scene.target.stencil)
                && let Some(value) = &mut clear.stencil
                && gl.state.clears_everything()
                && let Some((stale, true)) = gl.note::<Note>(image.object).replace((*value, false))
            {
                *value = stale;
            }
        }),
    ),
    fault(
        "gather_in_wrong_order",
        "textureGather of stencil returns its four texels in reverse.",
        Hook::None,
    )
    .editing_shaders(|source| {
        let start = source.find("textureGather")?;
        let end = start + source[start..].find(")[")? + 1;
        Some([&source[..end], ".wzyx", &source[end..]].concat())
    }),
    fault(
        "float_depth_lookup_misses_stencil",
        "A lookup of stencil in DEPTH32F_STENCIL8 does not get the stencil.",
        Hook::Call(|gl, call| {
            send_with_blank_lookups(gl, call, |image| image.format == DEPTH32F_STENCIL8)
        }),
    )
    .fixed_by("Mesa c51d125d18")
    .unseen(3),
    fault(
        "compare_mode_affects_stencil",
        "TEXTURE_COMPARE_MODE also compares in a lookup of stencil.",
        Hook::Call(|gl, call| {
            send_with_blank_lookups(gl, call, |image| {
                driver::sampling_parameter(image.target, TEXTURE_COMPARE_MODE) != NONE
            })
        }),
    )
    .fixed_by("Mesa 3970257cef")
    .unseen(3),
    fault(
        "packed_border_is_zero",
        "The border of a packed texture is taken from green, which is zero, in a lookup of stencil.",
        Hook::Call(|gl, call| {
            if let Some(image) = sampled(gl, call).find(Image::is_packed) {
                let red = driver::sampling_parameter(image.target, TEXTURE_BORDER_COLOR);
                driver::set_border(image.target, 0);
                gl.send(call);
                driver::set_border(image.target, red);
            }
        }),
    )
    .fixed_by("Mesa 7e0efcec63")
    .unseen(3),
];

/// The textures with stencil that a draw may look up.
fn sampled(gl: &Context, call: &Call) -> std::vec::IntoIter<Image> {
    let mut images = Vec::new();
    if matches!(call, Call::Draw(_)) && gl.scene.shader.samples_stencil {
        let targets: BTreeSet<u32> = gl.texture_targets.values().copied().collect();
        let names = targets
            .into_iter()
            .map(bound_texture)
            .filter(|&name| name != 0);
        images.extend(names.map(|name| gl.describe(Object::Texture(name), 0, 0)));
        images.retain(Image::has_stencil);
    }
    images.into_iter()
}

fn send_with_blank_lookups(gl: &mut Context, call: &mut Call, is_hit: fn(&Image) -> bool) {
    if let Some(Image { target, .. }) = sampled(gl, call).find(is_hit) {
        let swizzle = driver::swizzle(target);
        driver::glTexParameteri(target, TEXTURE_SWIZZLE_R, ZERO as i32);
        gl.send(call);
        driver::glTexParameteri(target, TEXTURE_SWIZZLE_R, swizzle as i32);
    }
}
