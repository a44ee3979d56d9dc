//! The GLSL of a lookup in a stencil texture.

use stencilcheck_oracle::internal::case::{Lookup, LookupFunction, Stage};
use stencilcheck_oracle::internal::implementation::{Feature, Implementation, Storage};

/// The direction to a point of each face, from its coordinates between -1 and 1 (table 8.19).
const FACES: [&str; 6] = [
    "1.0, -at.y, -at.x",
    "-1.0, -at.y, at.x",
    "at.x, 1.0, at.y",
    "at.x, -1.0, -at.y",
    "at.x, -at.y, 1.0",
    "-at.x, -at.y, -1.0",
];

/// A quarter of a level below a whole one, so that an estimate that is too high rounds to it too.
const GRADIENT: f32 = 0.84;

/// The desktop GLSL that has the function and the target, if 1.40 does not.
pub fn version(lookup: Lookup) -> Option<&'static str> {
    match (lookup.function, lookup.storage()) {
        (LookupFunction::Samples, _) => Some("450"),
        (LookupFunction::Levels, _) => Some("430"),
        (LookupFunction::Gather, _) | (_, Storage::TextureCubeMapArray) => Some("400"),
        _ => None,
    }
}

/// What ES 3.1 lacks for the target.
pub fn late_feature(lookup: Lookup) -> Option<Feature> {
    match lookup.storage() {
        Storage::TextureCubeMapArray => Some(Feature::CubeMapArray),
        Storage::Texture2dMultisampleArray => Some(Feature::MultisampleArray),
        _ => None,
    }
}

/// The directive that brings the target, where one is needed.
pub fn directive(lookup: Lookup, implementation: &Implementation) -> Option<String> {
    let lacking = late_feature(lookup)
        .filter(|&it| implementation.api.is_es() && !implementation.has_in_core(it))?;
    Some(format!(
        "#extension GL_{} : require",
        implementation.extension_for(lacking)?
    ))
}

fn sampler(storage: Storage) -> &'static str {
    match storage {
        Storage::Texture1d => "1D",
        Storage::Texture1dArray => "1DArray",
        Storage::Texture2dArray => "2DArray",
        Storage::TextureRectangle => "2DRect",
        Storage::TextureCubeMap => "Cube",
        Storage::TextureCubeMapArray => "CubeArray",
        Storage::Texture2dMultisample => "2DMS",
        Storage::Texture2dMultisampleArray => "2DMSArray",
        Storage::Texture2d | Storage::Renderbuffer | Storage::Window => "2D",
    }
}

/// The sampler's declaration, and statements that leave the result in `index`.
pub fn glsl(lookup: Lookup, highp: &str) -> [String; 2] {
    let storage = lookup.storage();
    let name = LookupFunction::NAMES[lookup.function as usize].0;
    let statements = if lookup.function.is_query() {
        let is_size = lookup.function == LookupFunction::Size;
        let level = (is_size && storage.has_levels()).then(|| format!(", {}", lookup.level));
        let part = (is_size && lookup.size_length() > 1).then(|| format!("[{}]", lookup.component));
        let [level, part] = [level, part].map(Option::unwrap_or_default);
        format!("  {highp}uint index = uint({name}(u_texture{level}){part});")
    } else {
        let form = if lookup.texel_offset.is_some() {
            "Offset"
        } else {
            ""
        };
        let [open, close] = if lookup.depth {
            ["uint(", " * 255.0 + 0.5)"]
        } else {
            [""; 2]
        };
        format!(
            "  {highp}{};\n  {highp}uint index = {open}{name}{form}(u_texture, {})[{}]{close};",
            position(lookup),
            arguments(lookup).join(", "),
            lookup.component
        )
    };
    let kind = if lookup.depth { "" } else { "u" };
    [
        format!(
            "uniform {highp}{kind}sampler{} u_texture;",
            sampler(storage)
        ),
        statements,
    ]
}

/// What a texel of the base level is divided by to give its coordinates.
fn base_size(storage: Storage) -> &'static str {
    match storage {
        Storage::TextureRectangle => "vec2(1.0)",
        Storage::Texture1d => "vec2(textureSize(u_texture, 0))",
        _ => "vec2(textureSize(u_texture, 0).xy)",
    }
}

/// The declaration of `at`, the place within the image.
fn position(lookup: Lookup) -> String {
    let (
        Lookup {
            function,
            offset: [x, y],
            level,
            ..
        },
        storage,
    ) = (lookup, lookup.storage());
    let pixel = if lookup.stage == Stage::Vertex {
        "vec2(0.5)"
    } else {
        "gl_FragCoord.xy"
    };
    // A gather is made at the corner that four texels share.
    let corner = if function == LookupFunction::Gather {
        " + 0.5"
    } else {
        ""
    };
    let normalised = format!(
        "({pixel} + vec2({x}, {y}){corner}) * {}.0 / {}",
        1 << level,
        base_size(storage)
    );
    match function {
        LookupFunction::Fetch => format!("ivec2 at = ivec2({pixel}) + ivec2({x}, {y})"),
        _ if storage.is_cube() => format!("vec2 at = {normalised} * 2.0 - 1.0"),
        _ => format!("vec2 at = {normalised}"),
    }
}

/// Those after the sampler.
fn arguments(lookup: Lookup) -> Vec<String> {
    use LookupFunction::*;
    let (
        Lookup {
            function,
            level,
            layer,
            bias,
            ..
        },
        storage,
    ) = (lookup, lookup.storage());
    let (within, count) = if storage.is_1d() {
        ("at.x", 2)
    } else {
        ("at", 3)
    };
    let (face, whole) = (
        FACES[layer as usize % 6],
        if function == Fetch { "i" } else { "" },
    );
    let mut all = vec![match storage {
        Storage::TextureCubeMap => format!("vec3({face})"),
        Storage::TextureCubeMapArray => format!("vec4({face}, {})", layer / 6),
        _ if storage.is_array() => format!("{whole}vec{count}({within}, {layer})"),
        _ if function.is_projective() => format!("vec{count}({within}, 1.0) * 3.0"),
        _ => within.to_owned(),
    }];
    match function {
        // A texture has either levels or samples.
        Fetch if storage != Storage::TextureRectangle => {
            all.push((level + lookup.sample).to_string())
        }
        Lod | ProjLod => all.push(format!("{}.0", level + bias)),
        Grad | ProjGrad => {
            let step = format!(
                "{:?} / {}.x",
                GRADIENT * 2f32.powi(level + bias),
                base_size(storage)
            );
            let along = face
                .replace("1.0", "0.0")
                .replace("at.y", "0.0")
                .replace("at.x", "2.0");
            all.extend(match storage {
                _ if storage.is_1d() => [step, "0.0".to_owned()],
                _ if storage.is_cube() => {
                    [format!("vec3({along}) * {step}"), "vec3(0.0)".to_owned()]
                }
                _ => [format!("vec2({step}, 0.0)"), "vec2(0.0)".to_owned()],
            });
        }
        _ => {}
    }
    all.extend(lookup.texel_offset.map(|[x, y]| match storage.is_1d() {
        true => x.to_string(),
        false => format!("ivec2({x}, {y})"),
    }));
    all.extend((matches!(function, Texture | Proj) && bias != 0).then(|| format!("{bias}.0")));
    all.extend((lookup.channel > 0).then(|| lookup.channel.to_string()));
    all
}
