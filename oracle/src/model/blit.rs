//! `glBlitFramebuffer` (§18.3.1).

use super::image::{Buffer, BufferId};
use super::target::{ASPECTS, Target};
use super::{Command, Machine, errors};
use crate::case::Rect;
use crate::gl;
use crate::implementation::{Feature, Point};
use crate::observation::{Answer, Aspect, Certainty, Possible, copied};

impl Machine<'_> {
    /// A blit obeys the scissor, and neither the write masks nor the stencil test.
    pub(super) fn blit(&mut self, src: [i32; 4], dst: [i32; 4], mask: u32, filter: u32) -> Command {
        let [read, draw] = [self.context.read, self.context.draw].map(|id| self.complete(id));
        // A buffer that either side lacks is silently left out.
        let is_copied = |&aspect: &Aspect| {
            let has = |target: &Option<Target>| target.as_ref().is_none_or(|it| it.has(aspect));
            mask & aspect.buffer_bit() != 0 && has(&read) && has(&draw)
        };
        let aspects: Vec<Aspect> = ASPECTS.into_iter().filter(is_copied).collect();
        // It is open whether a bit that is left out still rules out LINEAR.
        let filter_is_allowed = match mask & (gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT) {
            bits if bits == 0 || filter == gl::NEAREST => Certainty::Yes,
            _ if aspects.iter().all(|&aspect| aspect == Aspect::Color) => Certainty::Maybe,
            _ => Certainty::No,
        };
        let has_unknown_bits = mask & !gl::BUFFER_BITS != 0;
        let is_refused = has_unknown_bits || read.is_none() || draw.is_none();
        let bad_arguments = [
            (has_unknown_bits, gl::INVALID_VALUE),
            (
                filter_is_allowed == Certainty::No
                    || (filter_is_allowed == Certainty::Maybe && is_refused),
                gl::INVALID_OPERATION,
            ),
            (draw.is_none(), gl::INVALID_FRAMEBUFFER_OPERATION),
        ];
        let read = self.usable(self.context.read, bad_arguments)?;
        let draw = self.usable(self.context.draw, [])?;
        let mut accepted =
            filter_is_allowed.min(self.blit_is_accepted(&read, &draw, &aspects, src, dst)?);
        self.may_be_refused(accepted);
        if self.is_let_within_image(&read, &draw, &aspects)? {
            accepted = Certainty::Maybe;
            self.result.error =
                Answer::exactly(gl::INVALID_OPERATION).tolerating([gl::NO_ERROR.into()]);
            if self.implementation.opens(Point::BlitsWithinImage) {
                self.may_be_refused(accepted);
            }
        }
        if self.context.occlusion.condition.is_some() {
            self.require(Feature::ConditionalBlit)?;
        }
        if !self.condition_holds() {
            return Ok(());
        }
        let region = self
            .context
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
            // Earlier desktop versions do not say that a stencil resolve takes one sample.
            let takes_one =
                from.1 == Aspect::Stencil && self.implementation.at_least((4, 4), (3, 0));
            let is_web = self.implementation.api.is_web();
            self.write(to, region, |x, y, sample, old| {
                let candidates = nearest(x, 0, src, dst)
                    .flat_map(|x| nearest(y, 1, src, dst).map(move |y| (x, y)));
                let values = candidates.map(|(x, y)| {
                    match read.area.contains(x, y) && !overlaps && !is_filtered {
                        true => fetch(
                            &source,
                            from.1,
                            [x, y],
                            (draw.samples > 0).then_some(sample),
                            takes_one,
                        ),
                        // WebGL 2.0 §4.7.4.
                        false
                            if is_web
                                && !read.area.contains(x, y)
                                && !is_filtered
                                && Rect::between(src).area() > 0 =>
                        {
                            old
                        }
                        false => Possible::ANY,
                    }
                });
                accepted.choose(Possible::union(values), old)
            })?;
            self.tracer.note_in(to, region, "18.3.1", || {
                "takes the source's value; write masks and the stencil test play no part".into()
            });
        }
        self.finish_rendering(&draw)
    }

    /// For a copy that a driver is free to refuse.
    pub(super) fn may_be_refused(&mut self, accepted: Certainty) {
        if accepted == Certainty::Maybe {
            self.result.error =
                Answer::one_of([gl::NO_ERROR, gl::INVALID_OPERATION].map(i64::from));
        }
    }

    /// ES refuses a blit from a buffer to itself (ES 3.0 §4.3.3). Khronos's suite tries only one
    /// renderbuffer in one framebuffer, and certified drivers make the other copies as desktop GL does.
    fn is_let_within_image(
        &self,
        read: &Target,
        draw: &Target,
        aspects: &[Aspect],
    ) -> Command<bool> {
        let shared: Vec<_> = (aspects.iter())
            .filter_map(|&aspect| {
                read.buffer(aspect)
                    .filter(|&id| draw.buffer(aspect) == Some(id))
            })
            .collect();
        if shared.is_empty() || !self.implementation.api.is_es() {
            return Ok(false);
        }
        let is_texture = |&(slice, aspect): &BufferId| {
            aspect != Aspect::Color && self.images.kind(slice).storage.is_texture()
        };
        let is_untried = self.context.read != self.context.draw || shared.iter().all(is_texture);
        let is_open = self.implementation.opens(Point::BlitsWithinImage);
        errors([(
            !(is_open || is_untried && self.is_lenient()),
            gl::INVALID_OPERATION,
        )])
        .and(Ok(true))
    }

    /// `Maybe` where it is open whether two formats "match", or an extension lifts a rule.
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
        // It is open whether a mirrored rectangle has "identical dimensions".
        let may_mirror = !is_es && is_multisampled && extent(src) != extent(dst);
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
                // A driver may choose other sizes for each image.
                _ if !formats.iter().all(|it| it.is_sized()) => Certainty::Maybe,
                _ if formats[0] == formats[1] => Certainty::Yes,
                Aspect::Depth if are_packed => Certainty::No,
                Aspect::Stencil | Aspect::Depth => Certainty::Maybe,
            });
        }
        // "The depth and stencil buffer formats" may take in the one that is not copied.
        let formats_differ = |aspect| {
            let format =
                |target: &Target| Some(self.images.buffers[&target.buffer(aspect)?].kind.format);
            format(read)
                .zip(format(draw))
                .is_some_and(|(from, to)| from != to)
        };
        if formats_match == Certainty::Yes
            && aspects.iter().any(|&aspect| aspect != Aspect::Color)
            && (formats_differ(Aspect::Depth) || formats_differ(Aspect::Stencil))
            && self.is_lenient()
        {
            formats_match = Certainty::Maybe;
        }
        let samples_differ = read.samples.min(draw.samples) > 0 && read.samples != draw.samples;
        // ES 3.0 §4.3.3.
        let es_refuses = is_es && (draw.samples > 0 || (read.samples > 0 && src != dst));
        let refused = is_multisampled && (!same_size || samples_differ)
            || es_refuses && !self.implementation.opens(Point::MultisampleBlits);
        errors([(
            refused || formats_match == Certainty::No,
            gl::INVALID_OPERATION,
        )])?;
        // Nor does ES say whether a framebuffer's absent buffers are "identical" to themselves.
        if es_refuses
            || may_mirror
            || is_es && aspects.is_empty() && self.context.read == self.context.draw
        {
            return Ok(Certainty::Maybe);
        }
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
fn fetch(
    source: &Buffer,
    aspect: Aspect,
    [x, y]: [i32; 2],
    sample: Option<u32>,
    takes_one: bool,
) -> Possible {
    let value = match (source.samples, sample) {
        (0, _) => source.get(x, y, 0),
        (_, Some(sample)) => source.get(x, y, sample),
        // Which sample is open.
        (samples, None) if takes_one => {
            Possible::union((0..samples).map(|sample| source.get(x, y, sample)))
        }
        _ => source.agreed(x, y),
    };
    if aspect == Aspect::Depth {
        value.map(copied)
    } else {
        value
    }
}
