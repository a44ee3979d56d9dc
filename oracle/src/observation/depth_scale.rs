//! Depth as integers.
//!
//! Conversion and interpolation may each move a depth a little (§2.3.4.1, §2.3.5.2), so depths
//! cannot be compared exactly. But a case mentions only a few. They are sorted into bands that lie
//! well apart, and a depth is known by its *reading*: how many band borders lie below it. Odd
//! readings are inside a band. Two depths in one band are a tie, whose outcome is open.
//!
//! A depth that is interpolated or offset is known only as a [`Span`] of readings.

use super::possible::{Certainty, Possible};
use crate::case::{Case, step::Step};
use crate::gl;
use crate::stencil::Func;

/// Depths closer than this share a band.
const SEPARATION: f32 = 1.0 / 2048.0;
/// How far a driver's depth may stray: 8 steps of a 16-bit buffer.
const SLACK: f32 = SEPARATION / 4.0;
/// Marks a 0.0 or 1.0 that no arithmetic touched. Two of those do compare equal.
const UNROUNDED: u16 = 0x8000;
/// These mark a depth that an offset has moved off the one depth of its band.
const NEARER: u16 = 0x4000;
const FARTHER: u16 = 0x2000;
/// Marks a depth that may lie anywhere between its borders.
const ANYWHERE: u16 = NEARER | FARTHER;
/// Sloped primitives add a band at each multiple of its inverse, so that two can be told apart.
const STEPS: u8 = 16;

/// The lowest and the highest reading that a depth may have.
#[derive(Clone, Copy)]
pub(crate) struct Span(u16, u16);

impl From<u16> for Span {
    fn from(reading: u16) -> Span {
        Span(reading, reading)
    }
}

impl Span {
    pub fn readings(self) -> Possible {
        let Span(first, last) = self;
        let inner = (observable(first) + 1..observable(last)).map(|reading| reading | ANYWHERE);
        Possible::union(inner.take(3).chain([first, last]).map(Possible::exactly))
    }
}

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct DepthScale {
    /// The lowest and highest depth of each band, ascending.
    bands: Vec<[f32; 2]>,
}

impl DepthScale {
    pub fn of(case: &Case) -> DepthScale {
        let mut depths = vec![1.0];
        let (mut drawn, mut ranges) = (Vec::new(), vec![[0.0, 1.0]]);
        for (_, framebuffer) in case.all_framebuffers() {
            depths.extend(framebuffer.depth.mentioned());
        }
        for step in &case.steps {
            depths.extend(
                step.pixels()
                    .into_iter()
                    .flat_map(|pixels| pixels.depth.mentioned()),
            );
            match step {
                Step::ClearDepth { depth }
                | Step::ClearDepthf { depth }
                | Step::ClearNamedFramebufferfv { depth, .. }
                | Step::ClearNamedFramebufferfi { depth, .. }
                | Step::ClearBufferfv { depth, .. }
                | Step::ClearBufferfi { depth, .. } => depths.push(*depth),
                Step::DepthBounds { min, max } => depths.extend([min, max]),
                Step::PixelTransferi {
                    pname: gl::DEPTH_SCALE,
                    ..
                } => depths.push(0.0),
                Step::Enable {
                    cap: gl::DEPTH_CLAMP,
                } => drawn.extend([0.0, 1.0]),
                Step::DepthRange { near, far } | Step::DepthRangef { near, far }
                    if !ranges.contains(&[*near, *far]) =>
                {
                    ranges.push([*near, *far]);
                }
                Step::Draw { draw } => {
                    depths.extend(draw.frag_depth);
                    if draw.is_sloped() {
                        depths.extend((0..STEPS).map(|step| f32::from(step) / f32::from(STEPS)));
                    }
                    drawn.push(draw.depth);
                    drawn.extend(draw.vertices.iter().filter_map(|vertex| vertex.depth));
                }
                _ => {}
            }
        }
        (drawn.iter_mut()).for_each(|depth| *depth = depth.clamp(0.0, 1.0));
        drawn.sort_by(f32::total_cmp);
        drawn.dedup();
        // Past this many products the bands would run into each other anyway.
        if ranges.len() * drawn.len() > 1 << 20 {
            return DepthScale {
                bands: vec![[0.0, 1.0]],
            };
        }
        for range in ranges {
            depths.extend(drawn.iter().map(|&depth| window_depth(depth, range)));
        }
        depths
            .iter_mut()
            .for_each(|depth| *depth = depth.clamp(0.0, 1.0));
        depths.sort_by(f32::total_cmp);
        let bands = depths.chunk_by(|below, above| above - below < SEPARATION);
        DepthScale {
            bands: bands.map(|band| [band[0], band[band.len() - 1]]).collect(),
        }
    }

    /// The band borders, ascending. The outermost may lie outside 0 to 1.
    pub fn borders(&self) -> impl Iterator<Item = f32> {
        self.bands
            .iter()
            .flat_map(|[low, high]| [low - SLACK, high + SLACK])
    }

    /// How many borders lie below `depth`.
    pub fn reading(&self, depth: f32) -> u16 {
        let below = (self.bands).partition_point(|[_, high]| high + SLACK < depth);
        let is_inside = (self.bands.get(below)).is_some_and(|[low, _]| low - SLACK < depth);
        2 * below as u16 + u16::from(is_inside)
    }

    /// The readings of a depth that lies somewhere from `low` to `high`.
    pub(crate) fn between(&self, low: f32, high: f32) -> Span {
        let reading = |depth: f32| self.reading(depth.clamp(0.0, 1.0)) | ANYWHERE;
        Span(reading(low - SLACK), reading(high + SLACK))
    }

    /// The readings of one of the case's depths that has surely moved, and by no more than `most`.
    pub(crate) fn moved(&self, depth: f32, most: f32) -> Span {
        let (own, end) = (self.rounded(depth), depth + most);
        let span @ Span(first, last) = self.between(depth.min(end), depth.max(end));
        match self.bands[usize::from(own / 2)] {
            [low, high] if low != high => span,
            _ if most < 0.0 => Span(first, own | NEARER),
            _ => Span(own | FARTHER, last),
        }
    }

    /// The reading of a depth that went through arithmetic.
    pub(crate) fn rounded(&self, depth: f32) -> u16 {
        let band = self
            .bands
            .partition_point(|&[_, high]| high < depth.clamp(0.0, 1.0));
        2 * band as u16 + 1
    }

    /// The reading of a depth that was cleared to, or written by a shader.
    pub(crate) fn assigned(&self, depth: f32) -> u16 {
        let reading = self.rounded(depth);
        let spans_both_ends = self.bands.len() == 1 && self.bands[0][0] == 0.0;
        if (depth <= 0.0 || depth >= 1.0) && !spans_both_ends {
            reading | UNROUNDED
        } else {
            reading
        }
    }

    /// The depth that a reading stands for, to within twice the slack; `None` if it is less exact.
    pub fn depth(&self, reading: u16) -> Option<f32> {
        let &[low, high] = self.bands.get(usize::from(observable(reading) / 2))?;
        (reading % 2 == 1 && high - low <= SLACK).then_some(low)
    }

    pub fn describe(&self, reading: u16) -> String {
        let band = usize::from(observable(reading) / 2);
        match (self.bands.get(band), reading % 2) {
            (Some([low, high]), 1) if low == high => low.to_string(),
            (Some([low, high]), 1) => format!("{low}..{high}"),
            (Some([low, _]), _) => format!("<{low}"),
            (None, _) => ">1".to_owned(),
        }
    }
}

/// The reading as a readback sees it.
pub(crate) fn observable(reading: u16) -> u16 {
    reading & !(UNROUNDED | ANYWHERE)
}

/// The reading after a copy, which may convert the depth.
pub(crate) fn copied(reading: u16) -> u16 {
    reading & !UNROUNDED
}

/// The depth range transformation (§13.8.1).
pub(crate) fn window_depth(depth: f32, [near, far]: [f32; 2]) -> f32 {
    let (near, far) = (near.clamp(0.0, 1.0), far.clamp(0.0, 1.0));
    near + (far - near) * depth
}

/// Whether `incoming FUNC stored` holds (§17.3.4).
pub(crate) fn compare(func: Func, Span(first, last): Span, stored: Possible) -> Certainty {
    let unordered = match func {
        Func::Always => return Certainty::Yes,
        Func::Never => return Certainty::No,
        _ => Certainty::Maybe,
    };
    if stored == Possible::ANY {
        return unordered;
    }
    // The order within a band, where that is known.
    let rank = |reading: u16| {
        [NEARER, 0, FARTHER]
            .into_iter()
            .position(|mark| mark == reading & ANYWHERE)
    };
    let one = |incoming: u16, stored: u16| match (rank(incoming), rank(stored)) {
        _ if observable(incoming) != observable(stored) || incoming & stored & UNROUNDED != 0 => {
            Certainty::of(func.passes(observable(incoming), observable(stored)))
        }
        (Some(left), Some(right)) if left != right => {
            Certainty::of(func.passes(left as u16, right as u16))
        }
        _ => unordered,
    };
    let each = stored.values(0).map(|stored| {
        match (observable(first) + 1..observable(last)).contains(&observable(stored)) {
            true => unordered,
            false => one(first, stored).either(one(last, stored)),
        }
    });
    each.reduce(Certainty::either).unwrap_or(unordered)
}
