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
    fault(
        "stencil_texture_needs_mode",
        "A lookup in a texture of stencil alone works only if its mode is STENCIL_INDEX.",
        Hook::Call(|gl, call| {
            send_with_blank_lookups(gl, call, |it| !it.is_packed() && mode(it) != STENCIL_INDEX)
        }),
    )
    .fixed_by("ANGLE db86154e00")
    .unseen(4),
    fault(
        "float_depth_lookup_gets_stencil",
        "A lookup of depth in DEPTH32F_STENCIL8 goes to the stencil.",
        Hook::Call(|gl, call| {
            let is_hit = |it: &Image| it.format == DEPTH32F_STENCIL8 && mode(it) == DEPTH_COMPONENT;
            let image = bound(gl, call).into_iter().find(is_hit);
            send_with_blank_channels(gl, call, image, |_, _| true);
        }),
    )
    .fixed_by("Mesa 949a760c9f")
    .unseen(5),
    fault(
        "swizzle_one_undefined",
        "A channel of a stencil lookup that should be the constant 1 is not.",
        Hook::Call(|gl, call| {
            let image = sampled(gl, call).next();
            send_with_blank_channels(gl, call, image, |_, swizzle| matches!(swizzle, ONE | ALPHA));
        }),
    )
    .fixed_by("Mesa 24a2530ed8")
    .unseen(4),
    fault(
        "border_not_clamped",
        "A border above 255 is not clamped in a lookup of stencil.",
        Hook::Call(|gl, call| {
            if let Some(Image { target, .. }) = sampled(gl, call).next()
                && let red @ 256.. = driver::sampling_parameter(target, TEXTURE_BORDER_COLOR)
            {
                // llvmpipe would clamp the true value.
                driver::set_sampling_border(target, red % 255);
                gl.send(call);
                driver::set_sampling_border(target, red);
            }
        }),
    )
    .fixed_by("Mesa 3a6984bbc0")
    .unseen(4),
    fault(
        "mode_overtakes_vertices",
        "A change of the depth and stencil mode right after glEnd spoils the lookups of that \
         draw.",
        Hook::Call(|gl, call| {
            let looks = matches!(call, Call::Begin(_)) && gl.scene.shader.samples;
            if std::mem::replace(gl.note(None), looks)
                && let Call::Event(Event::Parameter(target, pname @ DEPTH_STENCIL_TEXTURE_MODE, new), _) = *call
                && new != driver::texture_parameter(target, pname)
            {
                gl.spoil_color(gl.state.viewport);
                if let Some(image) = gl.scene.target.stencil.filter(|_| gl.state.writes_stencil()) {
                    gl.fill(image, gl.state.viewport, JUNK);
                }
            }
        }),
    )
    .fixed_by("Mesa a1f16b59b3")
    .on(Api::GlCompat)
    .unseen(4),
    fault(
        "new_base_level_loses_stencil",
        "A new base level loses the stencil of a mutable packed texture that has been used.",
        Hook::Call(|gl, call| {
            if call.is_draw() || call.clear_value().is_some() {
                for image in bound(gl, call).into_iter().chain(gl.scene.target.stencil) {
                    *gl.note(image.object) = true;
                }
            } else if let Call::Event(Event::Parameter(target, pname @ TEXTURE_BASE_LEVEL, new), _) = *call
                && let texture = Object::Texture(bound_texture(target))
                && *gl.note(texture)
                && new != driver::texture_parameter(target, pname)
                && driver::texture_parameter(target, TEXTURE_IMMUTABLE_FORMAT) == 0
                && gl.send(call)
                && let Some(image) = Some(gl.describe(texture, new as i32, 0)).filter(Image::is_packed)
            {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    )
    .fixed_by("ANGLE 16da95155a")
    .unseen(5),
    fault(
        "tiny_levels_missampled",
        "A lookup in a packed texture gets junk from the levels of 2 by 2 and 1 by 1 below the first.",
        Hook::Call(|gl, call| {
            let Some(texture) = sampled(gl, call).find(Image::is_packed) else {
                return;
            };
            let levels = (1..15).map(|level| gl.describe(texture.object, level, 0));
            let is_tiny = |it: &Image| matches!(it.width.max(it.height), 1 | 2);
            let tiny: Vec<_> = levels.filter(is_tiny).collect();
            let planes: Vec<_> = tiny.iter().map(|&it| gl.read_stencil(it)).collect();
            for &image in &tiny {
                gl.map_stencil(image, |_| JUNK as u8);
            }
            gl.send(call);
            for (image, plane) in tiny.into_iter().zip(planes) {
                plane.map(|plane| gl.write_stencil(image, &plane));
            }
        }),
    )
    .fixed_by("ANGLE emulate_tiny_stencil_textures")
    .unseen(6),
    fault(
        "swizzled_lookup_fails",
        "A lookup of stencil gets nothing if the texture has a swizzle.",
        Hook::Call(|gl, call| {
            let is_swizzled = |it: &Image| {
                let mut channels = (TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A).zip(RED..);
                channels.any(|(pname, own)| driver::texture_parameter(it.target, pname) != own)
            };
            let image = sampled(gl, call).find(is_swizzled);
            send_with_blank_channels(gl, call, image, |_, _| true);
        }),
    )
    .fixed_by("ANGLE 4256c02245")
    .unseen(6),
];

/// The textures that a draw may look up.
fn bound(gl: &Context, call: &Call) -> Vec<Image> {
    if !call.is_draw() || !gl.scene.shader.samples {
        return Vec::new();
    }
    let targets: BTreeSet<u32> = gl.texture_targets.values().copied().collect();
    let names = targets
        .into_iter()
        .map(bound_texture)
        .filter(|&name| name != 0);
    names
        .map(|name| gl.describe(Object::Texture(name), 0, 0))
        .collect()
}

/// The textures whose stencil a draw from arrays may look up.
fn sampled(gl: &Context, call: &Call) -> impl Iterator<Item = Image> + use<> {
    let looks = matches!(call, Call::Draw(_)) && gl.scene.shader.samples_stencil;
    bound(gl, call)
        .into_iter()
        .filter(move |image| looks && image.has_stencil())
}

fn mode(image: &Image) -> u32 {
    driver::texture_parameter(image.target, DEPTH_STENCIL_TEXTURE_MODE)
}

fn send_with_blank_lookups(gl: &mut Context, call: &mut Call, is_hit: fn(&Image) -> bool) {
    let image = sampled(gl, call).find(is_hit);
    send_with_blank_channels(gl, call, image, |pname, _| pname == TEXTURE_SWIZZLE_R);
}

/// Sends a draw for which some channels of a texture, chosen by their swizzles, read as zero.
fn send_with_blank_channels(
    gl: &mut Context,
    call: &mut Call,
    image: Option<Image>,
    is_blank: fn(u32, u32) -> bool,
) {
    if let (Some(Image { target, .. }), Call::Draw(_)) = (image, &call) {
        let swizzles = (TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A)
            .map(|pname| (pname, driver::texture_parameter(target, pname)));
        let blank: Vec<_> = swizzles
            .filter(|&(pname, it)| is_blank(pname, it))
            .collect();
        for &(pname, _) in &blank {
            driver::glTexParameteri(target, pname, ZERO as i32);
        }
        gl.send(call);
        for (pname, swizzle) in blank {
            driver::glTexParameteri(target, pname, swizzle as i32);
        }
    }
}
