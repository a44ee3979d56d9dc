//! A framebuffer as a case declares it: a colour image and one depth or stencil image.

use super::contents::{Contents, ContentsOf, StencilValue};
use super::{Invalid, MAIN};
use crate::implementation::{Feature, Format, ImageKind, Storage};
use crate::json::codec::{Array, Bool, Codec, Depth, Text, Within, keyword, record};
use crate::limits;

/// Where a framebuffer's own image starts out attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attach {
    /// Wherever its format fits.
    All,
    Depth,
    Stencil,
    None,
}

keyword!(FormatName: Format, "format", Format::NAMES);
keyword!(StorageName: Storage, "storage", Storage::NAMES);
keyword!(AttachName: Attach, "attachment",
    [("ALL", Attach::All), ("DEPTH", Attach::Depth), ("STENCIL", Attach::Stencil), ("NONE", Attach::None)]);

record! {
    Framebuffer {
        /// [width, height]
        size: Array<Within<1, { limits::SIDE }>, 2>,
        /// The sized format of the depth and stencil image; NONE for colour only.
        format: FormatName = Format::Depth24Stencil8,
        /// Starting stencil values: a number, rows (top first), {"tile": rows} or a pattern.
        stencil: ContentsOf<StencilValue> = Contents::Uniform(0),
        /// Starting depths, in the same shapes.
        depth: ContentsOf<Depth> = Contents::Uniform(1.0),
        /// What holds the depth and stencil image. WINDOW is the default framebuffer.
        storage: StorageName = Storage::Renderbuffer,
        /// The samples asked for; 0 is single-sampled.
        samples: Within<0, 32> = 0,
        /// Mipmap levels of a texture. Level 0 starts out attached.
        levels: Within<1, 15> = 1,
        /// Layers of an array texture, or cubes of a cube map array. Layer 0 starts out attached.
        layers: Within<1, 256> = 1,
        /// Whether a texture is made with glTexStorage.
        immutable: Bool = false,
        /// Whether its objects are made with glCreate calls and set up by name.
        direct: Bool = false,
        /// Where the image starts out attached.
        attach: AttachName = Attach::All,
        /// Whether there is a colour attachment.
        color: Bool = true,
        /// Whether colour is a TEXTURE_2D_ARRAY with as many layers as the image, all attached.
        layered_color: Bool = false,
        /// Whether the samples are those of EXT_multisampled_render_to_texture.
        implicit: Bool = false,
        /// The separate context that it belongs to.
        context: Text = MAIN.to_owned(),
    }
}

impl Framebuffer {
    /// With every other field at its default.
    pub fn of_size(size: [i32; 2]) -> Framebuffer {
        Framebuffer {
            size,
            format: Format::Depth24Stencil8,
            stencil: Contents::Uniform(0),
            depth: Contents::Uniform(1.0),
            storage: Storage::Renderbuffer,
            samples: 0,
            levels: 1,
            layers: 1,
            immutable: false,
            direct: false,
            attach: Attach::All,
            color: true,
            layered_color: false,
            implicit: false,
            context: MAIN.to_owned(),
        }
    }

    /// With an image of this kind that has as many pixels as a square of this side.
    pub fn of_kind(kind: ImageKind, side: i32) -> Framebuffer {
        let size = if kind.storage.is_1d() {
            [side * side, 1]
        } else {
            [side; 2]
        };
        Framebuffer {
            storage: kind.storage,
            format: kind.format,
            samples: kind.samples as i32,
            implicit: kind.is_implicit,
            ..Framebuffer::of_size(size)
        }
    }

    /// What it needs beyond its kind of image.
    pub(crate) fn features(&self) -> impl Iterator<Item = Feature> + use<> {
        let storage = match self.samples {
            0 => Feature::ImmutableStorage,
            _ => Feature::ImmutableSamples,
        };
        [
            self.is_immutable().then_some(storage),
            self.direct.then_some(Feature::DirectAccess),
            self.layered_color.then_some(Feature::Layered),
        ]
        .into_iter()
        .flatten()
    }

    /// Direct state access has no other way to allocate a texture.
    pub fn is_immutable(&self) -> bool {
        self.immutable || self.direct && self.storage.is_texture()
    }

    pub fn image_kind(&self) -> ImageKind {
        ImageKind {
            storage: self.storage,
            format: self.format,
            samples: self.samples as u32,
            is_implicit: self.implicit,
        }
    }

    /// Layers, or cube map faces.
    pub fn layer_count(&self) -> u32 {
        self.layers as u32 * if self.storage.is_cube() { 6 } else { 1 }
    }

    pub fn color_layers(&self) -> u32 {
        if self.layered_color {
            self.layer_count()
        } else {
            self.color.into()
        }
    }

    pub fn level_size(&self, level: u32) -> [i32; 2] {
        self.size.map(|side| (side >> level).max(1))
    }

    /// Each level and layer.
    pub fn slices(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        let layers = self.layer_count();
        (0..self.levels as u32).flat_map(move |level| (0..layers).map(move |layer| (level, layer)))
    }

    pub fn starts_with_depth(&self) -> bool {
        self.format.has_depth() && matches!(self.attach, Attach::All | Attach::Depth)
    }

    pub fn starts_with_stencil(&self) -> bool {
        self.format.has_stencil() && matches!(self.attach, Attach::All | Attach::Stencil)
    }

    pub(crate) fn sample_count(&self) -> u64 {
        let pixels: u64 = self
            .slices()
            .map(|(level, _)| super::Rect::of_size(self.level_size(level)).area())
            .sum();
        pixels * self.samples.max(1) as u64
    }

    pub(crate) fn check(&self, place: &str, is_main: bool) -> Result<(), Invalid> {
        use Storage::*;
        let [width, height] = self.size;
        let has_rows =
            matches!(self.stencil, Contents::Rows(_)) || matches!(self.depth, Contents::Rows(_));
        let is_plain =
            self.format == Format::Depth24Stencil8 && self.color && self.attach == Attach::All;
        let suits_implicit = matches!(self.storage, Renderbuffer | Texture2d)
            && (self.samples > 0 && self.levels == 1 && self.color && !self.immutable);
        let starts_undefined =
            self.stencil == Contents::Undefined && self.depth == Contents::Undefined;
        let has_layers = matches!(
            self.storage,
            Texture2dArray | TextureCubeMap | TextureCubeMapArray
        );
        let mistakes = [
            (
                self.layered_color && !(has_layers && self.color && !self.direct),
                "layered_color",
                "this needs colour, and a 2D array or cube map storage that is not `direct`",
            ),
            (
                self.implicit && !suits_implicit,
                "implicit",
                "this needs `samples`, colour, and a RENDERBUFFER or a mutable TEXTURE_2D with one level",
            ),
            (
                self.implicit && !starts_undefined,
                "implicit",
                "such samples cannot be loaded: set `stencil` and `depth` to \"undefined\", and clear them",
            ),
            (
                self.storage == Window && !is_main,
                "storage",
                "only the main framebuffer can be the WINDOW",
            ),
            (
                self.storage == Window && !is_plain,
                "storage",
                "a WINDOW has colour and DEPTH24_STENCIL8, all attached",
            ),
            (
                self.storage.is_texture() && self.format == Format::None,
                "format",
                "this format is for renderbuffers only",
            ),
            (
                self.storage == Window && self.direct,
                "direct",
                "a WINDOW has no objects to make",
            ),
            (
                !self.format.is_sized() && (self.is_immutable() || self.storage.is_multisample()),
                "format",
                "an immutable or multisample texture needs a sized format",
            ),
            (
                self.storage.is_1d() && height > 1,
                "size",
                "a 1D texture has a height of 1",
            ),
            (
                self.storage == TextureRectangle && width.max(height) > 1024,
                "size",
                "a rectangle texture need not be larger than 1024",
            ),
            (
                self.layer_count() > 256 && self.storage.is_array(),
                "layers",
                "an array need not have more than 256 faces",
            ),
            (
                self.samples > 0
                    && !self.implicit
                    && self.storage != Renderbuffer
                    && !self.storage.is_multisample(),
                "samples",
                "this storage has no samples",
            ),
            (
                self.samples == 0 && self.storage.is_multisample(),
                "storage",
                "a multisample texture needs `samples`",
            ),
            (
                self.levels > 1 && !self.storage.has_levels(),
                "levels",
                "this storage has no levels",
            ),
            (
                width.max(height) >> (self.levels - 1) == 0,
                "levels",
                "there are more levels than this size has",
            ),
            (
                self.levels > 1 && has_rows,
                "levels",
                "rows fit only one level; use a number, a tile or a pattern",
            ),
            (
                self.layers > 1 && !self.storage.is_array(),
                "layers",
                "only an array texture has layers",
            ),
            (
                self.immutable && !self.storage.is_texture(),
                "immutable",
                "only a texture can be immutable",
            ),
            (
                self.storage.is_cube() && width != height,
                "size",
                "a cube map is square",
            ),
        ];
        if let Some((_, key, cause)) = mistakes.into_iter().find(|(applies, ..)| *applies) {
            return Err(Invalid::at(format!("{place}/{key}"), cause));
        }
        // Contents that a format has no buffer for are ignored, so that a matrix can range over formats.
        let bits = if self.format.has_stencil() {
            self.format.stencil_bits()
        } else {
            16
        };
        self.stencil
            .check_stencil(&format!("{place}/stencil"), self.size, bits)?;
        self.depth
            .check(&format!("{place}/depth"), self.size, |_| None)
    }
}
