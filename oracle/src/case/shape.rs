//! What can be found wrong with a case without running it: limits, nesting and pixel data.

use super::contents::{Contents, Pixels};
use super::parameter::{is_modelled, is_sampler_state};
use super::step::Step;
use super::{Case, ClientState, Invalid, MAIN, Rect, index_bits};
use crate::implementation::{Format, Storage};
use crate::json::matrix::segment;
use crate::{gl, limits};

/// The brackets that are open at a step.
#[derive(Default)]
struct Open {
    primitive: bool,
    list: bool,
    query: Option<u32>,
    condition: bool,
}

impl Open {
    fn any(&self) -> bool {
        self.primitive || self.list || self.query.is_some() || self.condition
    }

    fn enter(&mut self, step: &Step) -> Result<(), &'static str> {
        use Step::*;
        let is_expect = matches!(step, Expect { .. });
        let is_bystander = step.sets_state()
            || step.is_state_query()
            || matches!(step, Flush {} | Finish {} | Clear { .. });
        if self.primitive && !(is_bystander || is_expect || matches!(step, End {})) {
            return Err(
                "the oracle models only state calls, queries, glClear, glFlush and glFinish between glBegin and glEnd",
            );
        }
        if self.list
            && !(is_bystander || is_expect || step.goes_into_lists() || matches!(step, EndList {}))
        {
            return Err("the oracle does not model this step inside a display list");
        }
        match *step {
            Begin { .. } => self.primitive = true,
            End {} => self.primitive = false,
            NewList { .. } => self.list = true,
            EndList {} if !self.list => return Err("there is no glNewList before it"),
            EndList {} => self.list = false,
            BeginQuery { .. } | BeginConditionalRender { .. }
                if self.query.is_some() || self.condition =>
            {
                return Err("a query or conditional rendering is already active");
            }
            BeginQuery { target } => self.query = Some(target),
            EndQuery { target } if self.query.take() != Some(target) => {
                return Err("there is no glBeginQuery of this target before it");
            }
            BeginConditionalRender { .. } => self.condition = true,
            EndConditionalRender {} if !self.condition => {
                return Err("there is no glBeginConditionalRender before it");
            }
            EndConditionalRender {} => self.condition = false,
            MakeCurrent { .. } if self.any() => {
                return Err("end the query or conditional rendering first");
            }
            Check {} if self.any() => {
                return Err("a check cannot stand inside a query or conditional rendering");
            }
            _ => {}
        }
        Ok(())
    }
}

fn check_pixels(data: &Pixels, place: &str, kind: u32, size: [i32; 2]) -> Result<(), Invalid> {
    if data.stencil == Contents::Undefined || data.depth == Contents::Undefined {
        return Err(Invalid::at(place, "pixel data cannot be undefined"));
    }
    data.stencil
        .check_stencil(&format!("{place}/stencil"), size, index_bits(kind))?;
    data.depth.check(&format!("{place}/depth"), size, |_| None)
}

fn check_transfer(step: &Step, client: &ClientState, place: &str) -> Result<(), Invalid> {
    let refuse = |cause: &str| Err(Invalid::at(place, cause));
    let Some((format, kind, size)) = step.transfer() else {
        return Ok(());
    };
    if format == gl::DEPTH_COMPONENT && step.pixels().is_some() {
        return refuse(
            "the oracle models DEPTH_COMPONENT only for reads, and for an image without data",
        );
    }
    let size = size.unwrap_or_default();
    let store = if step.pixels().is_some() {
        client.unpack
    } else {
        client.pack
    };
    if store.swap_bytes && kind == gl::FLOAT_32_UNSIGNED_INT_24_8_REV {
        return refuse("swapping is defined only for types of up to 32 bits (§8.4.4.1)");
    }
    let padded = Rect::of_size([size[0].max(store.row_length), size[1] + store.skip_rows]);
    if padded.area() > limits::SAMPLES {
        return refuse(&format!(
            "the transfer has more pixels than the limit of {}",
            limits::SAMPLES
        ));
    }
    store.check_width(size[0]).or_else(refuse)?;
    if let Some(data) = step.pixels() {
        check_pixels(
            data,
            &format!("{place}/{}/{}", step.name(), step.arguments().len() - 1),
            kind,
            size,
        )?;
    }
    Ok(())
}

fn check_step(step: &Step, client: &ClientState, place: &str) -> Result<(), Invalid> {
    let refuse = |cause: &str| Err(Invalid::at(place, cause));
    check_transfer(step, client, place)?;
    let parameter = match *step {
        Step::SamplerParameteri { pname, param, .. } => Some((pname, param)),
        _ => step.texture_parameter(),
    };
    if parameter.is_some_and(|(pname, value)| !is_modelled(pname, value)) {
        return refuse("the oracle does not model this value for this parameter");
    }
    match step {
        Step::Draw { draw }
            if draw.command.is_raster()
                && (client.has_unpack_buffer || client.unpack != Default::default()) =>
        {
            refuse("this `command` needs the initial unpack state")
        }
        Step::TexImage2DMultisample { fixed: false, .. }
        | Step::TexImage3DMultisample { fixed: false, .. }
        | Step::TexStorage2DMultisample { fixed: false, .. }
        | Step::TexStorage3DMultisample { fixed: false, .. } => refuse(
            "the harness reads samples beside a renderbuffer, which needs fixed sample locations",
        ),
        Step::Draw { draw } => draw.mistake(client.viewport).map_or(Ok(()), refuse),
        Step::PixelStorei {
            pname: gl::PACK_ALIGNMENT | gl::UNPACK_ALIGNMENT,
            param,
        } if ![1, 2, 4, 8].contains(param) => refuse("an alignment is 1, 2, 4 or 8"),
        Step::PixelTransferi {
            pname: gl::DEPTH_SCALE | gl::DEPTH_BIAS,
            param: ..0 | 2..,
        } => refuse("the oracle models a depth scale and bias of 0 or 1"),
        Step::PixelTransferi {
            pname: gl::MAP_COLOR,
            param: ..0 | 2..,
        } => refuse("MAP_COLOR is 0 or 1"),
        Step::PixelTransferi { pname, param }
            if !(if *pname == gl::INDEX_SHIFT {
                -7..=7
            } else {
                0..=255
            })
            .contains(param) =>
        {
            refuse("the oracle models shifts from -7 to 7 and offsets from 0 to 255")
        }
        Step::SamplerParameteri { pname, .. } | Step::GetSamplerParameteriv { pname, .. }
            if !is_sampler_state(*pname) =>
        {
            refuse("a sampler object has no such parameter")
        }
        Step::PixelMapuiv { size, values, .. }
            if *size as usize != values.len()
                || !values.len().is_power_of_two()
                || values.iter().any(|&value| value > 0xFFFF) =>
        {
            refuse(
                "a map's size is its number of values, and a power of two; each value is at most 65535",
            )
        }
        Step::PixelZoom { xfactor, yfactor }
            if [xfactor, yfactor]
                .iter()
                .any(|factor| ![1.0, 2.0, 3.0, 4.0].contains(&factor.abs())) =>
        {
            refuse("the oracle models whole zoom factors from -4 to 4, but for 0")
        }
        Step::PixelMapuiv { .. }
        | Step::TexImage1D { data: None, .. }
        | Step::TexImage2D { data: None, .. }
        | Step::TexImage3D { data: None, .. }
        | Step::TextureImage2DExt { data: None, .. }
        | Step::ClearTexImage { .. }
        | Step::ClearTexSubImage { .. }
            if client.has_unpack_buffer =>
        {
            refuse("the oracle does not model this call while a PIXEL_UNPACK_BUFFER is bound")
        }
        Step::GetTextureImage { .. } | Step::GetTextureSubImage { .. }
            if client.has_pack_buffer =>
        {
            refuse("the oracle does not model this call while a PIXEL_PACK_BUFFER is bound")
        }
        Step::InvalidateNamedFramebufferData {
            count, attachments, ..
        }
        | Step::InvalidateNamedFramebufferSubData {
            count, attachments, ..
        }
        | Step::InvalidateFramebuffer {
            count, attachments, ..
        }
        | Step::InvalidateSubFramebuffer {
            count, attachments, ..
        }
        | Step::DiscardFramebuffer {
            count, attachments, ..
        } if *count as usize != attachments.len() => {
            refuse("the count is not the number of attachments")
        }
        Step::DrawBuffers { bufs, .. } if bufs.len() != 1 => {
            refuse("a framebuffer has one colour image, so the list has one buffer")
        }
        Step::PushAttrib { mask }
            if mask
                & !(gl::STENCIL_BUFFER_BIT
                    | gl::DEPTH_BUFFER_BIT
                    | gl::ENABLE_BIT
                    | gl::SCISSOR_BIT)
                != 0 =>
        {
            refuse("the oracle models only the named attribute groups")
        }
        Step::Expect { expect }
            if expect.stencil.is_none()
                && expect.depth.is_none()
                && expect.drawn.is_none()
                && expect.sampled.is_none()
                && expect.error.is_none()
                && expect.answer.is_none()
                && expect.pixels.is_none() =>
        {
            refuse("this `expect` expects nothing")
        }
        _ => match step.reallocation() {
            Some((kind, size))
                if kind.storage == Storage::TextureRectangle
                    && size.iter().any(|&it| it > 1024) =>
            {
                refuse("a rectangle texture need not be larger than 1024")
            }
            Some((kind, _)) if kind.format == Format::None => {
                refuse("an image cannot have the format NONE")
            }
            _ => Ok(()),
        },
    }
}

impl Case {
    /// The samples of all images, counting each reallocation as a further image.
    fn sample_count(&self) -> u64 {
        let declared = self
            .all_framebuffers()
            .map(|(_, framebuffer)| framebuffer.sample_count());
        let reallocated = self.steps.iter().filter_map(Step::reallocation);
        // New storage keeps the levels and layers that were declared.
        let slices = |storage| {
            let alike = self
                .all_framebuffers()
                .filter(|(_, it)| it.storage == storage);
            let each = alike.map(|(_, it)| u64::from(it.layer_count()) * it.levels.min(2) as u64);
            each.max().unwrap_or(1)
        };
        declared
            .chain(reallocated.map(|(kind, size)| {
                Rect::of_size(size).area() * u64::from(kind.samples.max(1)) * slices(kind.storage)
            }))
            .sum()
    }

    /// An estimate of the samples that the steps visit.
    pub fn work(&self) -> u64 {
        let samples = self.sample_count();
        let of_step = |(step, client): (&Step, ClientState)| match step {
            Step::Draw { draw } => {
                draw.rect.map_or(samples, |rect| rect.area().min(samples))
                    + draw.vertex_work(client.viewport)
            }
            _ if step.sets_state() || step.is_state_query() => 1,
            _ => samples.max(step.transferred_pixels()),
        };
        samples
            + self
                .steps
                .iter()
                .zip(self.client_states())
                .map(of_step)
                .sum::<u64>()
    }

    pub fn check_shape(&self) -> Result<(), Invalid> {
        let within = |place: &str, what: &str, count: u64, limit: u64| match count <= limit {
            true => Ok(()),
            false => Err(Invalid::at(
                place,
                format!("{count} {what} are more than the limit of {limit}"),
            )),
        };
        within(
            "steps",
            "steps",
            self.steps.len() as u64,
            limits::STEPS as u64,
        )?;
        within(
            "framebuffers",
            "framebuffers",
            self.framebuffers.len() as u64 + 1,
            limits::FRAMEBUFFERS as u64,
        )?;
        self.framebuffer.check("framebuffer", true)?;
        for (name, framebuffer) in &self.framebuffers {
            let place = format!("framebuffers/{name}");
            if name == MAIN || *name != segment(name) || name.len() > 64 {
                return Err(Invalid::at(
                    place,
                    "a framebuffer's name has up to 64 letters, digits, `_` and `-`, and is not \"main\"",
                ));
            }
            framebuffer.check(&place, false)?;
        }
        self.check_contexts()?;
        let samples = self.sample_count();
        within("framebuffer/size", "samples", samples, limits::SAMPLES)?;
        let checks = self
            .steps
            .iter()
            .filter(|step| matches!(step, Step::Check {}))
            .count() as u64;
        within("steps", "checks", checks, limits::CHECKS as u64)?;

        let (mut open, mut vertices, mut checked) = (Open::default(), 0, samples * (checks + 1));
        for (index, (step, client)) in self.steps.iter().zip(self.client_states()).enumerate() {
            let place = format!("steps/{index}");
            open.enter(step)
                .map_err(|cause| Invalid::at(&place, cause))?;
            check_step(step, &client, &place)?;
            match step {
                Step::Draw { draw } => vertices += draw.vertex_count(client.viewport),
                Step::GetTexImage { .. } | Step::GetTextureImage { .. } => checked += samples,
                _ => checked += step.transferred_pixels(),
            }
        }
        within("steps", "vertices", vertices, limits::VERTICES)?;
        within(
            "steps",
            "sample visits (steps times framebuffer size)",
            self.work(),
            limits::WORK,
        )?;
        within(
            "steps",
            "samples checked or transferred",
            checked,
            limits::SAMPLES_CHECKED,
        )?;
        if open.any() {
            return Err(Invalid::at(
                "steps",
                "the case ends inside a glBegin, a display list, a query or conditional rendering",
            ));
        }
        Ok(())
    }
}
