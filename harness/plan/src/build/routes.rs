//! The ways in which the harness can set a case up, load stencil and read it back.

use serde::{Deserialize, Serialize};
use stencilcheck_oracle::internal::case::{Load, Readback};
use stencilcheck_oracle::internal::implementation::{
    Api, Feature, Format, ImageKind, Implementation, Storage,
};

/// What most cases draw to, and the one kind of image that something else can stand in for.
pub const PLAIN: ImageKind = ImageKind {
    storage: Storage::Renderbuffer,
    format: Format::Depth24Stencil8,
    samples: 0,
    is_implicit: false,
};

/// The ways that one plan takes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Routes {
    pub setup: Setup,
    /// The [`Call::key`](crate::Call::key) of each call that the harness goes without.
    pub omitted: Vec<String>,
    pub paths: Vec<(ImageKind, Paths)>,
}

impl Routes {
    pub(super) fn paths(&self, kind: ImageKind) -> Paths {
        let found = self.paths.iter().find(|(known, _)| *known == kind);
        found.expect("each image with stencil has paths").1
    }
}

/// How framebuffer objects are put together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setup {
    pub color: ColorImage,
    pub attaching: Attaching,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ColorImage {
    #[default]
    Rgba8,
    Rgba4,
    /// Of `RGBA` and `UNSIGNED_BYTE`. A multisampled image is still an `RGBA8` renderbuffer.
    Texture,
}

/// How a framebuffer gets both depth and stencil.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Attaching {
    #[default]
    EachPoint,
    DepthStencilPoint,
    /// A `DEPTH_COMPONENT16` and a `STENCIL_INDEX8` renderbuffer in place of a [`PLAIN`] image.
    TwoImages,
}

impl Setup {
    /// All that could work, the preferred first. There is at least one.
    pub fn candidates(implementation: &Implementation) -> Vec<Setup> {
        // The one way that WebGL 1.0 §6.8 promises, and nearly the only one that it allows.
        if implementation.api == Api::Webgl1 {
            return vec![Setup {
                color: ColorImage::Texture,
                attaching: Attaching::DepthStencilPoint,
            }];
        }
        let is_es2 = implementation.api == Api::Gles2;
        let has_rgba8 = !is_es2 || implementation.has_extension("OES_rgb8_rgba8");
        let has_packed = implementation.has(Feature::PackedDepthStencil);
        let colors = [
            has_rgba8.then_some(ColorImage::Rgba8),
            Some(ColorImage::Rgba4),
            Some(ColorImage::Texture),
        ];
        let attachings = [
            has_packed.then_some(Attaching::EachPoint),
            (has_packed && implementation.at_least((1, 0), (3, 0)))
                .then_some(Attaching::DepthStencilPoint),
            (!implementation.has(Feature::Version3)).then_some(Attaching::TwoImages),
        ];
        let with_colors = |attaching| {
            let colors = colors.into_iter().flatten();
            colors.map(move |color| Setup { color, attaching })
        };
        attachings
            .into_iter()
            .flatten()
            .flat_map(with_colors)
            .collect()
    }

    pub fn describe(self) -> String {
        let color = match self.color {
            ColorImage::Rgba8 => "an RGBA8 renderbuffer",
            ColorImage::Rgba4 => "an RGBA4 renderbuffer",
            ColorImage::Texture => "an RGBA texture",
        };
        let attaching = match self.attaching {
            Attaching::EachPoint => "one image at DEPTH_ATTACHMENT and STENCIL_ATTACHMENT",
            Attaching::DepthStencilPoint => "an image at DEPTH_STENCIL_ATTACHMENT",
            Attaching::TwoImages => "separate depth and stencil renderbuffers",
        };
        format!("{color} with {attaching}")
    }
}

/// How stencil gets into and out of one kind of image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Paths {
    pub load: Load,
    pub readback: Readback,
}

/// Whether a single-sample texture can stand in for an image of this kind.
fn has_texture_twin(kind: ImageKind, implementation: &Implementation) -> bool {
    let has_format = match kind.format {
        Format::Depth24Stencil8 | Format::Depth32fStencil8 => true,
        Format::Stencil8 => implementation.has(Feature::StencilTexture),
        _ => false,
    };
    has_format
        && implementation.has(Feature::Version3)
        && kind.samples == 0
        && kind.storage != Storage::Window
}

pub fn can_load(load: Load, kind: ImageKind, implementation: &Implementation) -> bool {
    match load {
        // WebGL 2.0 §6.30.
        Load::Upload if implementation.api.is_web() && kind.format == Format::Depth32fStencil8 => {
            false
        }
        Load::Upload => has_texture_twin(kind, implementation),
        Load::Draws => implementation.has(Feature::Shaders),
        Load::Clears => true,
    }
}

pub fn can_read(readback: Readback, kind: ImageKind, implementation: &Implementation) -> bool {
    match readback {
        Readback::ReadPixels => implementation.has(Feature::ReadStencil) && kind.samples == 0,
        Readback::Texture => {
            implementation.has(Feature::StencilTexturing) && has_texture_twin(kind, implementation)
        }
        Readback::Probe => true,
    }
}

impl Paths {
    /// All that could work, the preferred first. `forced` narrows them where it can be used.
    pub fn candidates(
        kind: ImageKind,
        implementation: &Implementation,
        forced: (Option<Load>, Option<Readback>),
    ) -> Vec<Paths> {
        fn narrowed<T: Copy>(
            all: [(&str, T); 3],
            forced: Option<T>,
            works: impl Fn(T) -> bool,
        ) -> Vec<T> {
            match forced.filter(|&path| works(path)) {
                Some(path) => vec![path],
                None => all
                    .into_iter()
                    .map(|(_, path)| path)
                    .filter(|&path| works(path))
                    .collect(),
            }
        }
        let loads = narrowed(Load::NAMES, forced.0, |load| {
            can_load(load, kind, implementation)
        });
        let readbacks = narrowed(Readback::NAMES, forced.1, |readback| {
            can_read(readback, kind, implementation)
        });
        readbacks
            .into_iter()
            .flat_map(|readback| loads.iter().map(move |&load| Paths { load, readback }))
            .collect()
    }
}
