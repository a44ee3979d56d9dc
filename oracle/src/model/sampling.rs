//! A shader's lookup in a stencil texture (§8.14, §11.1.3), and the colour that shows it.

use std::ops::RangeInclusive;

use super::image::Buffer;
use super::objects::Parameters;
use super::{Command, Machine, invalid};
use crate::case::lookup::{Lookup, LookupFunction, Stage};
use crate::gl;
use crate::observation::{Aspect, DepthScale, Possible};

/// How far a normalised coordinate may stray, in texels.
const DOUBT: f64 = 1.0 / 16.0;
/// How far a depth that is looked up may stray, in 255ths.
const DEPTH_DOUBT: f32 = 1.0 / 8.0;
/// The least that `MAX_TEXTURE_LOD_BIAS` may be.
const SURE_BIAS: i32 = 2;

/// What one draw's lookup can read.
pub struct Texels {
    lookup: Lookup,
    parameters: Parameters,
    /// The layer's image at each level from the base. There are none if the result is undefined.
    levels: Vec<Buffer>,
    /// The texture's, or its cubes.
    layers: u32,
    /// Whether the filter reaches every level that the texture has from the base.
    has_all_levels: bool,
    /// What lies outside the image under `CLAMP_TO_BORDER`.
    border: Possible,
}

impl Machine<'_> {
    pub(super) fn texels(&mut self, lookup: Lookup) -> Command<Texels> {
        let object = self.bound(lookup.target)?;
        let Some(texture) = self.shared.texture(object) else {
            return invalid("a lookup needs a texture");
        };
        let parameters = self.parameters_in_force(texture);
        let reached = self.complete_levels(object, &parameters);
        let is_reached = |level: u32| {
            let own = level.checked_sub(texture.min_level);
            (reached.as_ref()).is_none_or(|reached| own.is_some_and(|it| reached.contains(&it)))
        };
        // WebGL counts every level from the base to the maximum.
        let is_web = self.implementation.api.is_web();
        if (self.framebuffer(self.context.draw).attachments()).any(|(it, _)| {
            it.slice.store == texture.store && (is_web || is_reached(it.slice.level))
        }) {
            return invalid(
                "a texture that is read while it is attached can make a feedback loop, whose result is undefined",
            );
        }
        // Nothing defined comes of the wrong type of sampler, or of a depth comparison (§11.1.3.5).
        // The mode counts only for a packed format (§8.16).
        let format = self.images.kind(self.slice(object, 0, 0)?).format;
        let asks_stencil = parameters.get(gl::DEPTH_STENCIL_TEXTURE_MODE) == gl::STENCIL_INDEX;
        let gives_depth = format.has_depth() && !(format.has_stencil() && asks_stencil);
        let is_defined = gives_depth == lookup.depth
            && (!format.has_depth() || parameters.get(gl::TEXTURE_COMPARE_MODE) == gl::NONE);
        let faces = if lookup.storage().is_cube() { 6 } else { 1 };
        let (layer, layers) = (lookup.layer as u32, texture.layers / faces);
        let layer = match lookup.function == LookupFunction::Fetch {
            true => layer,
            false => (layer / faces).min(layers - 1) * faces + layer % faces,
        };
        let image = |level: u32| {
            let slice = self.slice(object, level as i32, layer).ok()?;
            if !lookup.depth {
                return self.images.buffers.get(&(slice, Aspect::Stencil)).cloned();
            }
            let mut image = self.images.buffers.get(&(slice, Aspect::Depth))?.clone();
            (image.values.iter_mut()).for_each(|it| *it = in_255ths(*it, &self.scale));
            Some(image)
        };
        let levels = reached.filter(|_| is_defined).into_iter().flatten();
        let levels = Vec::from_iter(levels.filter_map(image));
        let has_all_levels =
            texture.levels == 1 || parameters.get(gl::TEXTURE_MIN_FILTER) != gl::NEAREST;
        self.spend(levels.iter().map(|it| it.values.len() as u64).sum())?;
        // ES clamps a border that the format cannot hold, where GL leaves it undefined (§8.14.2).
        // A depth's border is a float, which no step sets.
        let most = levels.first().map_or(0, |it| it.bits.max_value());
        let border = match parameters.get(gl::TEXTURE_BORDER_COLOR) {
            _ if lookup.depth => Possible::ANY,
            red if red <= most.into() => Possible::exactly(red as u16),
            // With its top bit set it may have been given as a negative number.
            red if self.implementation.api.is_es() && red as i32 > 0 => Possible::exactly(most),
            _ => Possible::ANY,
        };
        Ok(Texels {
            lookup,
            parameters,
            levels,
            layers,
            has_all_levels,
            border,
        })
    }
}

/// What a shader makes of a depth with these readings.
fn in_255ths(readings: Possible, scale: &DepthScale) -> Possible {
    if readings == Possible::ANY {
        return readings;
    }
    Possible::union(readings.values(0).map(|reading| {
        scale.depth(reading).map_or(Possible::ANY, |depth| {
            let ends = [-DEPTH_DOUBT, DEPTH_DOUBT].map(|by| (depth * 255.0 + by).round());
            Possible::union(ends.map(|end| Possible::exactly(end as u16)))
        })
    }))
}

impl Texels {
    /// Red has the index's high four bits, green its low four, and blue whether there are more.
    pub fn color(&self, x: i32, y: i32, is_opaque: bool) -> Possible {
        let alpha = if is_opaque { 15 } else { 0 };
        let pixel = if self.lookup.stage == Stage::Vertex {
            [0; 2]
        } else {
            [x, y]
        };
        self.value(pixel)
            .map(|index| index << 8 | if index > 0xFF { 0xF0 } else { 0 } | alpha)
    }

    fn value(&self, [x, y]: [i32; 2]) -> Possible {
        use LookupFunction::*;
        let Lookup {
            function,
            offset,
            level,
            sample,
            component,
            channel,
            ..
        } = self.lookup;
        let Some(base) = self.levels.first() else {
            return Possible::ANY;
        };
        let (storage, image) = (self.lookup.storage(), self.levels.get(level as usize));
        let [i, j] = [
            x + offset[0],
            if storage.is_1d() { 0 } else { y + offset[1] },
        ];
        let (index, channel) = match function {
            Size => {
                let size = |it: &Buffer| {
                    storage.in_call_order([it.size[0], it.size[1], self.layers as i32])
                };
                return image.map_or(Possible::ANY, |it| {
                    Possible::exactly(size(it)[component as usize] as u16)
                });
            }
            // Drivers differ on whether a filter without mipmaps leaves levels "accessible".
            Levels if !self.has_all_levels => return Possible::ANY,
            Levels => return Possible::exactly(self.levels.len() as u16),
            Samples => return Possible::exactly(base.samples as u16),
            Fetch => {
                let [i, j] = self.moved([i, j]);
                (
                    image.map_or(Possible::ANY, |it| it.get(i, j, sample as u32)),
                    component,
                )
            }
            // How anisotropy samples is the driver's choice (§8.14.1).
            Texture | Lod | Gather | Grad | Proj | ProjLod | ProjGrad
                if self.parameters.get(gl::TEXTURE_MAX_ANISOTROPY) > 1 =>
            {
                return Possible::ANY;
            }
            Gather => {
                let [right, up] = [[0, 1], [1, 1], [1, 0], [0, 0]][component as usize];
                (self.wrapped(base, [i + right, j + up]), channel)
            }
            Texture | Lod | Grad | Proj | ProjLod | ProjGrad => (
                Possible::union(self.details().map(|lod| self.nearest(lod, [i, j]))),
                component,
            ),
        };
        // Only red is said to hold anything (§11.1.3.5), and older versions let ALPHA empty that.
        match self.parameters.get(gl::TEXTURE_SWIZZLE_R + channel as u32) {
            _ if index == Possible::ANY => index,
            gl::RED if self.parameters.get(gl::DEPTH_TEXTURE_MODE) != gl::ALPHA => index,
            gl::ONE if self.lookup.depth => Possible::exactly(255),
            constant @ (gl::ZERO | gl::ONE) => Possible::exactly(constant as u16),
            _ => Possible::ANY,
        }
    }

    /// The levels of detail that a driver may find, before they are bounded (§8.14.1).
    fn details(&self) -> RangeInclusive<i32> {
        use LookupFunction::*;
        let Lookup {
            function,
            level,
            bias,
            stage,
            ..
        } = self.lookup;
        let rough = i32::from(self.lookup.storage().is_cube());
        let ([low, high], in_shader) = match function {
            Texture | Proj if stage == Stage::Vertex => ([0; 2], 0),
            // The scale factor may be overestimated up to twice, and a cube map's is rougher.
            Texture | Proj => ([level - rough, level + 1], bias),
            // The harness gives a gradient along one axis, which leaves room for the estimate.
            Grad | ProjGrad => ([level + bias - rough, level + bias + rough], 0),
            Lod | ProjLod | Fetch | Gather | Size | Levels | Samples => ([level + bias; 2], 0),
        };
        let bias = (in_shader + self.parameters.get(gl::TEXTURE_LOD_BIAS) as i32).clamp(-32, 32);
        low + bias.min(SURE_BIAS)..=high + bias.max(-SURE_BIAS)
    }

    /// The texel at a level of detail, for a coordinate that is a texel's centre at the lookup's level.
    fn nearest(&self, lod: i32, texel: [i32; 2]) -> Possible {
        let [min, max] =
            [gl::TEXTURE_MIN_LOD, gl::TEXTURE_MAX_LOD].map(|it| self.parameters.get(it) as i32);
        if min > max {
            return Possible::ANY;
        }
        let image = &self.levels[(lod.clamp(min, max).max(0) as usize).min(self.levels.len() - 1)];
        let [columns, rows] = [0, 1].map(|axis| {
            let scale = f64::from(image.size[axis] << self.lookup.level)
                / f64::from(self.levels[0].size[axis]);
            let at = (f64::from(texel[axis]) + 0.5) * scale;
            (at - DOUBT).floor() as i32..=(at + DOUBT).floor() as i32
        });
        let rows = if self.lookup.storage().is_1d() {
            0..=0
        } else {
            rows
        };
        let each = columns.flat_map(|i| rows.clone().map(move |j| [i, j]));
        Possible::union(each.map(|texel| self.wrapped(image, texel)))
    }

    /// By the offset of an Offset form, which counts texels of the level that is read (§8.14.2).
    fn moved(&self, [i, j]: [i32; 2]) -> [i32; 2] {
        let [right, up] = self.lookup.texel_offset.unwrap_or_default();
        [
            i + right,
            if self.lookup.storage().is_1d() {
                j
            } else {
                j + up
            },
        ]
    }

    /// Table 8.20. Past a cube map's face lies another, which is not modelled.
    fn wrapped(&self, image: &Buffer, texel: [i32; 2]) -> Possible {
        let texel = self.moved(texel);
        let modes = [gl::TEXTURE_WRAP_S, gl::TEXTURE_WRAP_T].map(|it| self.parameters.get(it));
        // CLAMP acts on the coordinate before any offset, and takes in the border for a gather.
        let is_unsure = modes.contains(&gl::CLAMP)
            && (self.lookup.texel_offset.is_some()
                || self.lookup.function == LookupFunction::Gather);
        if is_unsure {
            return Possible::ANY;
        }
        if self.lookup.storage().is_cube() {
            return image.get(texel[0], texel[1], 0);
        }
        let [i, j] = [0, 1].map(|axis| {
            let (at, size) = (texel[axis], image.size[axis]);
            match modes[axis] {
                gl::REPEAT => at.rem_euclid(size),
                gl::MIRRORED_REPEAT => at.rem_euclid(2 * size).min((-1 - at).rem_euclid(2 * size)),
                gl::MIRROR_CLAMP_TO_EDGE => at.max(-1 - at).min(size - 1),
                gl::CLAMP_TO_EDGE | gl::CLAMP => at.clamp(0, size - 1),
                _ => at,
            }
        });
        match image.area().contains(i, j) {
            true => image.get(i, j, 0),
            false => self.border,
        }
    }
}
