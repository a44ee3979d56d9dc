//! What a block of consecutive cases shares: all that costs a driver a compilation.

use stencilcheck_oracle::internal::case::{Attach, Contents, Framebuffer, MAIN};
use stencilcheck_oracle::internal::implementation::{Feature, Format, Storage};

use super::Generator;
use super::pipeline::Pipeline;
use super::released::Driver;
use super::rng::Rng;

pub const BLOCK: usize = 128;
const FAMILIES: usize = 3;
const STATES: usize = 18;

pub struct Theme {
    pub generator: Generator,
    pub palette: Vec<Pipeline>,
    /// Pairs of states that differ in one piece.
    relatives: Vec<[usize; 2]>,
    /// The main framebuffer's, and one that others may have.
    formats: [Format; 2],
    samples: i32,
    color: bool,
    window: bool,
    /// Decides which costly moves the block has.
    pub stream: u64,
}

impl Theme {
    pub fn new(generator: Generator, rng: &Rng) -> Theme {
        use Format::*;
        let ancestor = |family| match generator != Generator::First && family == 0 {
            true => Pipeline::plain(rng),
            false => Pipeline::random(rng),
        };
        let mut palette: Vec<Pipeline> = (0..FAMILIES).map(ancestor).collect();
        let mut relatives = Vec::new();
        for index in FAMILIES..STATES {
            // A state with the test off gets no children, since they would all draw alike.
            let parents: Vec<usize> = (0..index).filter(|&at| palette[at].stencil_test).collect();
            let parent = if rng.percent(50) {
                index % FAMILIES
            } else {
                rng.pick(&parents)
            };
            palette.push(palette[parent].relative(rng));
            relatives.push([parent, index]);
        }
        let odd = rng.pick(&[Stencil1, Stencil4, Stencil16]);
        let main = rng.weighted(&[
            (10, Depth24Stencil8),
            (5, Depth32fStencil8),
            (3, Stencil8),
            (1, odd),
        ]);
        let bare = rng.pick(&[None, Depth16, Depth24, Depth32f]);
        let other = rng.weighted(&[(4, main), (3, bare), (1, Stencil8), (1, Depth24Stencil8)]);
        Theme {
            generator,
            palette,
            relatives,
            formats: [main, other],
            samples: rng.weighted(&[(12, 0), (2, 4), (1, 2)]),
            color: rng.percent(80),
            window: rng.percent(25),
            stream: rng.next(),
        }
    }

    /// Mostly a state one piece away from `state`.
    pub fn after(&self, state: usize, rng: &Rng) -> usize {
        let pairs = self.relatives.iter().filter(|pair| pair.contains(&state));
        let near: Vec<usize> = pairs
            .map(|[parent, child]| parent + child - state)
            .collect();
        if near.is_empty() || rng.percent(12) {
            rng.index(STATES)
        } else {
            rng.pick(&near)
        }
    }

    /// The main framebuffer, and at times a second. `values` are the case's stencil values.
    pub fn framebuffers(&self, values: &[i32], rng: &Rng, driver: &Driver) -> Vec<Framebuffer> {
        let size = size(rng);
        let mut main = self.framebuffer(size, self.formats[0], self.samples, values, rng);
        if self.window && rng.percent(12) {
            main = Framebuffer {
                storage: Storage::Window,
                stencil: stencil(values, 8, rng),
                depth: main.depth,
                ..Framebuffer::of_size(size)
            };
        }
        let mut all = vec![main];
        if rng.percent(40) && driver.has(Feature::Framebuffers) {
            let samples = if rng.percent(70) { 0 } else { self.samples };
            let format = self.formats[usize::from(self.samples == 0 && rng.percent(50))];
            all.push(self.framebuffer(size, format, samples, values, rng));
        }
        if self.generator >= Generator::Fourth {
            super::targets::vary(&mut all, &Rng::of(&[self.stream, 1]), rng, driver);
        }
        all.into_iter()
            .map(|framebuffer| within_reach(framebuffer, driver))
            .collect()
    }

    fn framebuffer(
        &self,
        size: [i32; 2],
        format: Format,
        samples: i32,
        values: &[i32],
        rng: &Rng,
    ) -> Framebuffer {
        use Storage::*;
        let is_texture_format = format.has_depth() || format == Format::Stencil8;
        let flat = if size[0] == size[1] {
            TextureCubeMap
        } else {
            Texture2d
        };
        let storage = match samples {
            _ if !is_texture_format || rng.percent(55) => Renderbuffer,
            0 => rng.pick(&[Texture2d, Texture2dArray, flat]),
            _ => Texture2dMultisample,
        };
        let has_levels = samples == 0 && storage != Renderbuffer && size[0] > 1 && rng.percent(30);
        let bits = if format.has_stencil() {
            format.stencil_bits()
        } else {
            8
        };
        Framebuffer {
            size,
            format,
            stencil: stencil(values, bits, rng),
            depth: match rng.percent(75) {
                true => Contents::Noise,
                false => Contents::Uniform(rng.pick(&[0.5, 1.0])),
            },
            storage,
            samples,
            levels: 1 + i32::from(has_levels),
            layers: if storage == Texture2dArray {
                rng.between(2, 3)
            } else {
                1
            },
            immutable: self.generator >= Generator::Third
                && storage != Renderbuffer
                && rng.percent(60),
            direct: false,
            attach: Attach::All,
            // Without a colour buffer, what a draw does to a multisampled image is open.
            color: self.color || samples > 0 || format == Format::None,
            layered_color: false,
            implicit: false,
            context: MAIN.to_owned(),
        }
    }
}

/// Mostly small. The others cross the borders of tiles, or the limits of narrow counters.
fn size(rng: &Rng) -> [i32; 2] {
    let side = rng.between(5, 10);
    let long = rng.pick(&[33, 65, 65, 129, 258, 258, 2050]);
    rng.weighted(&[
        (25, [side, side]),
        (60, [rng.between(5, 13), rng.between(4, 9)]),
        (2, [1, 1]),
        (2, [rng.between(1, 3), rng.between(1, 3)]),
        (4, [rng.between(16, 27), rng.between(16, 20)]),
        (2, [long, 1 + 64 / long]),
        (1, [1 + 64 / long, long]),
    ])
}

/// Contents in which the case's references occur, so that comparisons go both ways.
pub fn stencil(values: &[i32], bits: u8, rng: &Rng) -> Contents<i32> {
    let value = || rng.pick(values) & ((1 << bits) - 1);
    match rng.between(0, 9) {
        0 => Contents::Uniform(value()),
        1 => Contents::Ramp,
        2..5 => Contents::Noise,
        _ => Contents::Tile((0..3).map(|_| (0..3).map(|_| value()).collect()).collect()),
    }
}

/// The nearest framebuffer that the driver can have.
fn within_reach(mut wanted: Framebuffer, driver: &Driver) -> Framebuffer {
    // The viewport may be larger by a margin on each side.
    let largest = i32::try_from(driver.max_size).unwrap_or(i32::MAX) - 4;
    wanted.size = wanted.size.map(|side| side.min(largest));
    let storage = if wanted.samples > 0 {
        Feature::ImmutableSamples
    } else {
        Feature::ImmutableStorage
    };
    wanted.immutable &= driver.has(storage);
    let plain = |format, samples| Framebuffer {
        format,
        samples,
        storage: Storage::Renderbuffer,
        levels: 1,
        layers: 1,
        immutable: false,
        ..wanted.clone()
    };
    let fallback = |format| Framebuffer {
        stencil: Contents::Noise,
        ..plain(format, 0)
    };
    let choices = [
        wanted.clone(),
        plain(wanted.format, wanted.samples),
        plain(wanted.format, 0),
        fallback(Format::Depth24Stencil8),
        fallback(Format::Stencil8),
    ];
    let has = |choice: &Framebuffer| {
        choice
            .image_kind()
            .features()
            .into_iter()
            .all(|feature| driver.has(feature))
    };
    choices
        .into_iter()
        .find(has)
        .unwrap_or_else(|| Framebuffer {
            storage: Storage::Window,
            stencil: Contents::Noise,
            ..Framebuffer::of_size(wanted.size)
        })
}
