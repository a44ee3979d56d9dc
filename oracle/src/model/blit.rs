//! `glBlitFramebuffer` (§18.3.1).

use super::image::Buffer;
use super::target::{ASPECTS, Target};
use super::{Command, Machine, errors, invalid};
use crate::case::Rect;
use crate::depth_scale::observable;
use crate::feature::Feature;
use crate::gl;
use crate::observation::{Answer, Aspect};
use crate::possible::{Certainty, Possible};

fn buffer_bit(aspect: Aspect) -> u32 {
    match aspect {
        Aspect::Stencil => gl::STENCIL_BUFFER_BIT,
        Aspect::Depth => gl::DEPTH_BUFFER_BIT,
        Aspect::Color => gl::COLOR_BUFFER_BIT,
    }
}

impl Machine<'_> {
    /// A blit obeys the scissor, and neither the write masks nor the stencil test.
    pub(super) fn blit(&mut self, src: [i32; 4], dst: [i32; 4], mask: u32, filter: u32) -> Command {
        let known = gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT;
        let bad_arguments = [
            (mask & !known != 0, gl::INVALID_VALUE),
            (
                mask & (gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT) != 0
                    && filter != gl::NEAREST,
                gl::INVALID_OPERATION,
            ),
            (
                self.complete(self.objects.draw).is_none(),
                gl::INVALID_FRAMEBUFFER_OPERATION,
            ),
        ];
        let read = self.usable(self.objects.read, bad_arguments)?;
        let draw = self.usable(self.objects.draw, [])?;
        // A buffer that either side lacks is silently left out.
        let aspects: Vec<Aspect> = ASPECTS
            .into_iter()
            .filter(|&aspect| {
                mask & buffer_bit(aspect) != 0 && read.has(aspect) && draw.has(aspect)
            })
            .collect();
        let accepted = self.blit_is_accepted(&read, &draw, &aspects, src, dst)?;
        if accepted == Certainty::Maybe {
            self.result.error =
                Answer::one_of([gl::NO_ERROR, gl::INVALID_OPERATION].map(i64::from));
        }
        if self.occlusion.condition.is_some() {
            self.require(Feature::ConditionalBlit)?;
        }
        if !self.condition_holds() {
            return Ok(());
        }
        let region = self
            .state
            .scissored(draw.area)
            .intersection(Rect::between(dst));
        for (from, to) in aspects
            .iter()
            .filter_map(|&aspect| read.buffer(aspect).zip(draw.buffer(aspect)))
        {
            let source = self.images.buffers[&from].clone();
            let overlaps =
                from == to && Rect::between(src).intersection(Rect::between(dst)).area() > 0;
            let is_filtered =
                filter == gl::LINEAR && Rect::between(src).size() != Rect::between(dst).size();
            self.write(to, region, |x, y, sample, old| {
                let candidates = nearest(x, 0, src, dst)
                    .flat_map(|x| nearest(y, 1, src, dst).map(move |y| (x, y)));
                let values = candidates.map(|(x, y)| {
                    match read.area.contains(x, y) && !overlaps && !is_filtered {
                        true => fetch(&source, from.1, x, y, (draw.samples > 0).then_some(sample)),
                        false => Possible::ANY,
                    }
                });
                accepted.choose(Possible::union(values), old)
            })?;
            self.tracer.note_in(to, region, "18.3.1", || {
                "takes the source's value; write masks and the stencil test play no part".into()
            });
        }
        self.spoil_outside(&draw)
    }

    /// `Maybe` where it is open whether two formats "match".
    fn blit_is_accepted(
        &self,
        read: &Target,
        draw: &Target,
        aspects: &[Aspect],
        src: [i32; 4],
        dst: [i32; 4],
    ) -> Command<Certainty> {
        let is_es = self.implementation.api.is_es();
        let is_multisampled = read.samples > 0 || draw.samples > 0;
        let extent = |[x0, y0, x1, y1]: [i32; 4]| [x1 - x0, y1 - y0];
        let same_size = Rect::between(src).size() == Rect::between(dst).size();
        if !is_es && is_multisampled && same_size && extent(src) != extent(dst) {
            return invalid("whether a multisample blit may be mirrored is open");
        }
        let mut formats_match = Certainty::Yes;
        for (from, to) in aspects
            .iter()
            .filter_map(|&aspect| read.buffer(aspect).zip(draw.buffer(aspect)))
        {
            let formats = [from, to].map(|id| self.images.buffers[&id].kind.format);
            let are_packed = formats
                .iter()
                .all(|format| format.has_depth() && format.has_stencil());
            formats_match = formats_match.min(match from.1 {
                Aspect::Color if !is_multisampled => Certainty::Yes,
                _ if read.is_window != draw.is_window => Certainty::Maybe,
                Aspect::Color => Certainty::Yes,
                _ if formats[0] == formats[1] => Certainty::Yes,
                Aspect::Depth if are_packed => Certainty::No,
                _ => Certainty::Maybe,
            });
        }
        let same_buffer = aspects
            .iter()
            .any(|&aspect| read.buffer(aspect) == draw.buffer(aspect));
        let refused = match is_es {
            // ES 3.0 §4.3.3.
            true => same_buffer || draw.samples > 0 || (read.samples > 0 && src != dst),
            false => {
                is_multisampled
                    && (!same_size
                        || (read.samples.min(draw.samples) > 0 && read.samples != draw.samples))
            }
        };
        errors([(
            refused || formats_match == Certainty::No,
            gl::INVALID_OPERATION,
        )])?;
        Ok(formats_match)
    }
}

/// The source pixels, along one axis, that may be nearest to a destination pixel's centre.
fn nearest(pixel: i32, axis: usize, src: [i32; 4], dst: [i32; 4]) -> std::ops::RangeInclusive<i32> {
    const DOUBT: f64 = 1.0 / 16.0;
    let scale = f64::from(src[axis + 2] - src[axis]) / f64::from(dst[axis + 2] - dst[axis]);
    let position = f64::from(src[axis]) + (f64::from(pixel - dst[axis]) + 0.5) * scale;
    // A source of no width has no pixels; one far outside stands for "undefined".
    if scale == 0.0 {
        -1..=-1
    } else {
        (position - DOUBT).floor() as i32..=(position + DOUBT).floor() as i32
    }
}

/// `sample` is the destination's, if that is multisampled.
fn fetch(source: &Buffer, aspect: Aspect, x: i32, y: i32, sample: Option<u32>) -> Possible {
    let value = match (source.samples, sample, aspect) {
        (0, ..) => source.get(x, y, 0),
        (_, Some(sample), _) => source.get(x, y, sample),
        // A stencil resolve takes one sample, and which is open.
        (samples, None, Aspect::Stencil) => {
            Possible::union((0..samples).map(|sample| source.get(x, y, sample)))
        }
        _ => source.agreed(x, y),
    };
    if aspect == Aspect::Depth {
        value.map(observable)
    } else {
        value
    }
}
