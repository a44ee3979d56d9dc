//! The parameters of textures and sampler objects (§8.2, §8.10).

use super::enumerants::ParameterName;
use crate::gl::*;
use crate::implementation::Storage;

/// Whether a sampler object has the parameter too (§8.2).
pub fn is_sampler_state(pname: u32) -> bool {
    matches!(
        pname,
        TEXTURE_MAG_FILTER
            ..=TEXTURE_WRAP_T
                | TEXTURE_WRAP_R
                | TEXTURE_BORDER_COLOR
                | TEXTURE_MIN_LOD
                | TEXTURE_MAX_LOD
                | TEXTURE_LOD_BIAS
                | TEXTURE_COMPARE_MODE
                | TEXTURE_COMPARE_FUNC
                | TEXTURE_MAX_ANISOTROPY
                | TEXTURE_SRGB_DECODE_EXT
    )
}

/// Whether the parameter takes the value. `None` if it takes numbers.
pub(crate) fn takes(pname: u32, value: u32) -> Option<bool> {
    Some(match pname {
        DEPTH_STENCIL_TEXTURE_MODE => matches!(value, STENCIL_INDEX | DEPTH_COMPONENT),
        DEPTH_TEXTURE_MODE => matches!(value, RED | ALPHA | LUMINANCE | INTENSITY),
        TEXTURE_MAG_FILTER => matches!(value, NEAREST | LINEAR),
        TEXTURE_MIN_FILTER => matches!(
            value,
            NEAREST | LINEAR | NEAREST_MIPMAP_NEAREST..=LINEAR_MIPMAP_LINEAR
        ),
        TEXTURE_WRAP_S | TEXTURE_WRAP_T | TEXTURE_WRAP_R => {
            wraps_around(value) || matches!(value, CLAMP | CLAMP_TO_EDGE | CLAMP_TO_BORDER)
        }
        TEXTURE_COMPARE_MODE => matches!(value, NONE | COMPARE_REF_TO_TEXTURE),
        TEXTURE_COMPARE_FUNC => matches!(value, NEVER..=ALWAYS),
        TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A => matches!(value, ZERO | ONE | RED..=ALPHA),
        TEXTURE_SRGB_DECODE_EXT => matches!(value, DECODE_EXT | SKIP_DECODE_EXT),
        _ => return None,
    })
}

fn wraps_around(mode: u32) -> bool {
    matches!(mode, REPEAT | MIRRORED_REPEAT | MIRROR_CLAMP_TO_EDGE)
}

/// Whether a rectangle texture cannot have the value.
pub(crate) fn is_not_for_rectangles(pname: u32, value: u32) -> bool {
    match pname {
        TEXTURE_WRAP_S | TEXTURE_WRAP_T => wraps_around(value),
        TEXTURE_MIN_FILTER => !matches!(value, NEAREST | LINEAR),
        _ => false,
    }
}

/// Whether the oracle can tell what setting the parameter to this does, be it an error.
pub(crate) fn is_modelled(pname: u32, value: u32) -> bool {
    match pname {
        TEXTURE_BORDER_COLOR => true,
        TEXTURE_BASE_LEVEL | TEXTURE_MAX_LEVEL => value <= 1000,
        TEXTURE_MAX_ANISOTROPY => (1..=2).contains(&value),
        _ if takes(pname, value).is_none() => (-1000..=1000).contains(&(value as i32)),
        _ => !may_name_state(value) || ParameterName::NAMES.iter().any(|it| it.1 == value),
    }
}

/// What a parameter is in a new sampler object, and in a texture but for [`departures`] (table
/// 23.18). Of the border, its red.
pub fn initial_parameter(pname: u32) -> u32 {
    match pname {
        DEPTH_STENCIL_TEXTURE_MODE => DEPTH_COMPONENT,
        DEPTH_TEXTURE_MODE => LUMINANCE,
        TEXTURE_MAG_FILTER => LINEAR,
        TEXTURE_MIN_FILTER => NEAREST_MIPMAP_LINEAR,
        TEXTURE_WRAP_S | TEXTURE_WRAP_T | TEXTURE_WRAP_R => REPEAT,
        TEXTURE_COMPARE_FUNC => LEQUAL,
        TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A => RED + (pname - TEXTURE_SWIZZLE_R),
        TEXTURE_MAX_LEVEL | TEXTURE_MAX_LOD => 1000,
        TEXTURE_MIN_LOD => -1000_i32 as u32,
        TEXTURE_MAX_ANISOTROPY => 1,
        TEXTURE_SRGB_DECODE_EXT => DECODE_EXT,
        _ => 0,
    }
}

/// The parameters that start otherwise in a texture of this target.
pub fn departures(target: u32) -> Vec<(u32, u32)> {
    let wraps = [TEXTURE_WRAP_S, TEXTURE_WRAP_T, TEXTURE_WRAP_R].map(|it| (it, CLAMP_TO_EDGE));
    let all = wraps.into_iter().chain([(TEXTURE_MIN_FILTER, LINEAR)]);
    all.filter(|_| target == TEXTURE_RECTANGLE).collect()
}

/// What the harness sets in a declared texture, so that it is complete.
pub fn declared_parameters(target: u32, levels: i32) -> Vec<(u32, u32)> {
    let magnify = (TEXTURE_MAG_FILTER, NEAREST);
    match levels {
        _ if Storage::of(target).is_multisample() => Vec::new(),
        1 => vec![(TEXTURE_MIN_FILTER, NEAREST), magnify],
        _ => vec![
            (TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST),
            magnify,
            (TEXTURE_MAX_LEVEL, levels as u32 - 1),
        ],
    }
}
