//! A primitive's fragments: what the shader gives them, and their way to each sample (§15, §17).

use std::ops::RangeInclusive;

use super::depth::Depths;
use super::fragment::{Pipeline, Sample};
use super::image::Buffer;
use super::raster::Precision;
use super::sampling::Texels;
use super::target::{ASPECTS, Target};
use super::{Command, Machine};
use crate::case::Rect;
use crate::case::draw::{Draw, FragmentShader};
use crate::gl;
use crate::implementation::Point;
use crate::observation::{Aspect, Certainty, Possible, Tally};
use crate::stencil::Bits;

/// What stays the same through a draw.
pub struct Call<'a> {
    pub draw: &'a Draw,
    pub target: Target,
    pub color: u16,
    pub precision: Precision,
    pub texels: Option<Texels>,
}

/// A primitive's fragments.
pub struct Fragments<'a> {
    pub bounds: Rect,
    pub covers: &'a dyn Fn(i32, i32) -> Certainty,
    /// Whether the pixel stands for a neighbour's fragment too.
    pub shares: &'a dyn Fn(i32, i32) -> bool,
    pub front_facing: bool,
    pub depths: Depths,
    /// How many there are, where only that is known.
    pub count: Option<RangeInclusive<usize>>,
}

/// The buffers that a draw goes to, in the order of [`ASPECTS`].
struct Destination([Option<Buffer>; 3]);

impl Destination {
    fn load(&self, x: i32, y: i32, sample: u32) -> Sample {
        let value = |buffer: &Buffer| buffer.values[buffer.index(x, y, sample)];
        let [stencil, depth, color] = self
            .0
            .each_ref()
            .map(|buffer| buffer.as_ref().map_or(Possible::ANY, value));
        Sample {
            stencil,
            depth,
            color,
        }
    }

    fn store(&mut self, x: i32, y: i32, sample: u32, new: Sample) {
        for (buffer, value) in self.0.iter_mut().zip([new.stencil, new.depth, new.color]) {
            if let Some(buffer) = buffer {
                let index = buffer.index(x, y, sample);
                buffer.values[index] = value;
            }
        }
    }

    /// The colour that shows `gl_LastFragStencilARM`, which may mix the pixel's samples.
    fn fetched(&self, x: i32, y: i32, draw: &Draw) -> Possible {
        let stencil = self.0[Aspect::Stencil as usize].as_ref();
        // The variable is `lowp`.
        match stencil.filter(|it| it.bits.count() <= 8) {
            Some(it) if it.samples == 0 => it.get(x, y, 0),
            Some(it) => it.agreed(x, y),
            None => Possible::ANY,
        }
        .map(|index| index << 8 | if draw.alpha == 1 { 15 } else { 0 })
    }

    /// Adds a pixel to the tally. Fragments can be counted only if each one would show in the
    /// stencil buffer.
    fn tally(&self, mut tally: Tally, x: i32, y: i32, if_covered: Possible) -> Option<Tally> {
        let stencil = self.0[Aspect::Stencil as usize].as_ref()?;
        let old = stencil.get(x, y, 0).exact()?;
        tally.untouched.push((stencil.index(x, y, 0), old));
        (!if_covered.allows(old)).then_some(tally)
    }
}

impl Machine<'_> {
    /// Whether the shader may run at each sample's position (§14.3.1.1).
    pub(super) fn shades_samples(&self, draw: &Draw, target: &Target) -> bool {
        target.samples > 0
            && (draw.reads_sample_id() || self.context.state.is_enabled(gl::SAMPLE_SHADING))
    }

    /// Sends a primitive's fragments through the per-fragment operations.
    pub(super) fn shade(&mut self, call: &Call, fragments: Fragments) -> Command {
        let (draw, target) = (call.draw, &call.target);
        let reached = target.area.intersection(fragments.bounds);
        let region = self.context.state.scissored(reached);
        let samples = target.samples.max(1);
        // An undefined value is followed through every value that it could be.
        let undefined = u64::from(target.bits.max_value()) / 16;
        self.spend(region.area() * u64::from(samples) / 2 + 1 + undefined)?;

        if draw.export_step != [0; 3] {
            self.spend(region.area() * u64::from(samples) * undefined)?;
        }
        self.note_coverage(|| {
            (reached.pixels()).any(|(x, y)| (fragments.covers)(x, y) != Certainty::No)
        });

        let (state, depths) = (&self.context.state, fragments.depths);
        let tests_stencil = self.context.state.is_enabled(gl::STENCIL_TEST);
        let mut pipeline = Pipeline {
            state,
            draw,
            target,
            scale: &self.scale,
            face: *state.face(fragments.front_facing),
            bits: if tests_stencil {
                target.bits
            } else {
                Bits::NONE
            },
            depths,
            depth: depths.tested(0, 0, draw, state, &self.scale),
            unclamped_depth: draw.frag_depth.filter(|depth| {
                !draw.early_tests
                    && !(0.0..=1.0).contains(depth)
                    && self.has_float_depth(target)
                    && self.implementation.opens(Point::UnclampedDepth)
            }),
            // Hardware with the extension keeps at least four.
            may_share_samples: target.samples > 4
                && self.implementation.opens(Point::SharedSamples),
            color: match draw.fragment_shader {
                FragmentShader::Color => Possible::exactly(call.color),
                // An output that is not written is undefined (§15.2.3).
                FragmentShader::Empty | FragmentShader::Absent => Possible::ANY,
            },
            texels: call.texels.as_ref(),
            shades_samples: self.shades_samples(draw, target),
            masks_precede_early_tests: self.implementation.at_least((4, 5), (3, 1)),
            has_mediump_coordinates: self.implementation.api.is_es2(),
            of_undefined: Default::default(),
        };
        // To the letter, a multisample buffer is left alone when there is no draw buffer (§17.3.10).
        let at_most = if target.samples > 0 && !target.has(Aspect::Color) {
            Certainty::Maybe
        } else {
            Certainty::Yes
        };
        let is_clipped = depths.needs_clipping(state);
        let covers = |x, y| match (fragments.covers)(x, y).min(at_most) {
            covered if is_clipped => covered.min(depths.is_inside(x, y)),
            covered => covered,
        };

        let ids = ASPECTS.map(|aspect| target.layer(aspect, draw.layer.unwrap_or(0) as u32));
        let mut buffers = Destination(ids.map(|id| self.images.buffers.remove(&id?)));
        if let Some((x, y, sample)) = self.tracer.sample_in(ids, reached, target.samples) {
            let stored = buffers.load(x, y, sample);
            if is_clipped
                && depths.is_inside(x, y) == Certainty::No
                && (fragments.covers)(x, y) != Certainty::No
            {
                self.tracer.note("13.7", || {
                    "the fragment lies beyond the near or the far plane, and is clipped".into()
                });
            }
            pipeline.shade(x, y, sample);
            self.tracer
                .fragment(&pipeline, covers(x, y), fragments.front_facing, stored);
        }
        let mut tally = fragments.count.map(|changed| Tally {
            untouched: Vec::new(),
            changed,
        });
        for (x, y) in region.pixels() {
            let covered = covers(x, y);
            if covered == Certainty::No {
                continue;
            }
            // With samples, each of two polygons may have a fragment on the edge between them.
            let is_split = target.samples > 0 && (fragments.shares)(x, y);
            if draw.fetch {
                pipeline.color = match is_split && tests_stencil {
                    true => Possible::ANY,
                    false => buffers.fetched(x, y, draw),
                };
            }
            let mut counted = [0; 3];
            for sample in 0..samples {
                let stored = buffers.load(x, y, sample);
                pipeline.shade(x, y, sample);
                let survival = pipeline.survival(x, y, sample, stored.depth);
                tally = tally.and_then(|tally| {
                    let (if_covered, _) = pipeline.process(Certainty::Yes, &survival, stored);
                    buffers.tally(tally, x, y, if_covered.stencil)
                });
                let (new, passes) = pipeline.process(covered, &survival, stored);
                counted[passes as usize] += 1;
                buffers.store(x, y, sample, new);
            }
            let is_discarded = draw.discard.is_some_and(|rect| rect.contains(x, y))
                || draw.early_tests && draw.discard_samples.is_some();
            self.context
                .occlusion
                .count(counted, if is_split { 2 } else { 1 }, is_discarded);
        }
        for (id, mut buffer) in ids
            .into_iter()
            .flatten()
            .zip(buffers.0.into_iter().flatten())
        {
            buffer.tally = tally.take();
            self.images.buffers.insert(id, buffer);
        }
        Ok(())
    }
}
