//! A case's steps as GL calls: the step's own call, then `glGetError`, and no other.

use stencilcheck_oracle::internal::case::{Case, ClientState, Step};
use stencilcheck_oracle::internal::observation::StepResult;

use stencilcheck_oracle::internal::case::{Argument, PixelStore, StepKind};

use super::Builder;
use crate::data::argument::Given;
use crate::data::{Call, Decode, Getter, Layout, Name, ObjectKind, Op, Query, Read, Slot};
use crate::gl;

impl Builder<'_> {
    /// `expected` gives the size of what the step reads.
    pub(super) fn step(
        &mut self,
        case: &Case,
        index: usize,
        client: ClientState,
        expected: &StepResult,
    ) {
        let step = &case.steps[index];
        self.functions.insert(step.name());
        match step.kind() {
            StepKind::Marker => return,
            _ if step.is_between_contexts() => self.between_contexts(case, index),
            StepKind::Query => match step.transfer() {
                Some(_) => self.read_for(index, step, client, expected),
                None => {
                    self.track(index, step);
                    self.push(Op::Answer(index, self.query(step)))
                }
            },
            StepKind::State
            | StepKind::Rendering
            | StepKind::Transfer
            | StepKind::Object
            | StepKind::Control => {
                if let Step::Draw { draw } = step {
                    self.draw(draw, client);
                } else {
                    self.track(index, step);
                    let mut data = client_memory(step, client.unpack);
                    // The call then gets a null pointer, which is the start of the buffer.
                    if let Some(bytes) = data.take_if(|_| client.has_unpack_buffer) {
                        self.call(Call::BufferData(
                            gl::PIXEL_UNPACK_BUFFER,
                            bytes.len() as i32,
                            Some(bytes),
                            gl::STREAM_DRAW,
                        ));
                    }
                    self.call(self.call_with(step, data));
                }
            }
        }
        if !self.inside_begin {
            self.push(Op::Error(index));
        }
    }

    /// The call of a step that returns nothing: its row's function, with its arguments.
    pub fn call_for(&self, step: &Step, unpack: PixelStore) -> Call {
        self.call_with(step, client_memory(step, unpack))
    }

    fn call_with(&self, step: &Step, mut data: Option<Vec<u8>>) -> Call {
        let mut given: Vec<Given> = (step.c_arguments().into_iter().enumerate())
            .map(|(at, argument)| match argument {
                Argument::Integer(value) => Given::Integer(value),
                Argument::Real(value) => Given::Real(value),
                Argument::Object(name) => {
                    Given::Object(name.and_then(|name| self.object(step, at, name)))
                }
                Argument::Pixels(_) => Given::Data(data.take()),
                Argument::Enumerants(values) => Given::Enums(values.to_vec()),
            })
            .collect();
        // A case does not name its queries.
        let last = self.queries.iter().rfind(|query| query.2 == self.context);
        let query = Given::Object(last.map(|query| query.0));
        if let Step::BeginQuery { .. } = step {
            given.push(query);
        } else if let Step::BeginConditionalRender { .. } = step {
            given.insert(0, query);
        }
        let call = Call::new(step.function(self.implementation.api), given.into_iter());
        call.unwrap_or_else(|| panic!("the table of calls has no row that fits {step}"))
    }

    /// What the name at this argument stands for: the parameter tells its kind.
    fn object(&self, step: &Step, argument: usize, name: &str) -> Option<Name> {
        let declared = self.declared.get(name);
        match (Step::parameters(step.name())[argument].as_str(), step) {
            ("sampler", _) => self.made(ObjectKind::Sampler, name),
            ("buffer", _) => self.made(ObjectKind::Buffer, name),
            (parameter, _) if parameter.contains("framebuffer") => declared?.framebuffer,
            (
                _,
                Step::FramebufferRenderbuffer {
                    attachment: gl::DEPTH_ATTACHMENT,
                    ..
                },
            ) => declared?.depth_image,
            _ => declared.map_or_else(
                || self.made(ObjectKind::Texture, name),
                |declared| declared.image,
            ),
        }
    }

    fn made(&self, kind: ObjectKind, name: &str) -> Option<Name> {
        let found = (self.made.iter()).rfind(|made| (made.0, made.1.as_str()) == (kind, name));
        found.map(|&(.., object)| object)
    }

    /// Creates the object when it is first named. A view needs a name that was never bound.
    fn make(&mut self, kind: ObjectKind, label: &str, name: &str) {
        if kind == ObjectKind::Texture || self.made(kind, name).is_none() {
            let object = self.create(kind, label);
            self.made.push((kind, name.to_owned(), object));
        }
    }

    fn query(&self, step: &Step) -> Query {
        match *step {
            Step::GetIntegerv { pname } => Query::Integer(pname),
            Step::GetInteger64v { pname } => Query::Integer64(pname),
            Step::GetFloatv { pname } => Query::Float(pname),
            Step::GetBooleanv { pname } => Query::Boolean(pname),
            Step::IsEnabled { cap } => Query::IsEnabled(cap),
            Step::CheckFramebufferStatus { target } => Query::FramebufferStatus(target),
            Step::GetFramebufferAttachmentParameteriv {
                target,
                attachment,
                pname,
            } => Query::Attachment(target, attachment, pname),
            Step::CheckNamedFramebufferStatus {
                ref framebuffer,
                target,
            } => Query::NamedStatus(self.object(step, 0, framebuffer), target),
            Step::GetRenderbufferParameteriv { target, pname } => {
                Query::Renderbuffer(target, pname)
            }
            Step::GetTexParameteriv { target, pname } => Query::Texture(target, pname),
            _ => Query::Other(self.getter(step)),
        }
    }

    fn getter(&self, step: &Step) -> Getter {
        let (mut object, mut numbers) = (None, Vec::new());
        for argument in step.c_arguments() {
            match argument {
                Argument::Object(name) => {
                    object = Some([name.and_then(|name| self.object(step, 0, name))])
                }
                Argument::Integer(number) => numbers.push(number as u32),
                _ => panic!("{step} is a query that no operation asks"),
            }
        }
        let place = Step::NAMES.iter().position(|&name| name == step.name());
        Getter {
            step: place.expect("it is a step"),
            object,
            numbers: std::array::from_fn(|at| numbers.get(at).copied()),
        }
    }

    /// A step that reads pixels.
    fn read_for(&mut self, index: usize, step: &Step, client: ClientState, expected: &StepResult) {
        let (format, kind, size) = step.transfer().expect("it transfers pixels");
        let size = size.or(expected.pixels.as_ref().map(|pixels| pixels.size));
        let layout = Layout::new(size.unwrap_or_default(), format, kind, client.pack);
        let of_texture = |name, level, part| {
            let texture = self.object(step, 0, name).expect("the oracle found it");
            Read::Texture {
                texture,
                level,
                part,
                format,
                kind,
            }
        };
        let mut read = match *step {
            Step::ReadPixels { rect, .. } => Read::Pixels { rect, format, kind },
            Step::GetTexImage { target, level, .. } => Read::TexImage {
                target,
                level,
                format,
                kind,
            },
            Step::GetTextureImage {
                ref texture, level, ..
            } => of_texture(texture, level, None),
            Step::GetTextureSubImage {
                ref texture,
                level,
                offset,
                extent,
                ..
            } => of_texture(texture, level, Some([offset, extent])),
            _ => panic!("{step} is a read that no operation makes"),
        };
        if client.has_pack_buffer {
            let arguments = step
                .c_arguments()
                .into_iter()
                .filter_map(|argument| match argument {
                    Argument::Integer(value) => Some(value),
                    _ => None,
                });
            let call = Call::new(step.name(), arguments.chain([0]).map(Given::Integer));
            self.call(Call::BufferData(
                gl::PIXEL_PACK_BUFFER,
                layout.length() as i32,
                None,
                gl::STREAM_READ,
            ));
            self.call(call.expect("the table of calls has each read that can go to a buffer"));
            read = Read::Buffer;
        }
        self.push(Op::Read {
            read,
            layout,
            decode: Decode::Index(kind),
            into: Slot::Step(index),
        });
    }

    /// Follows the few steps that change how later ones are planned.
    fn track(&mut self, index: usize, step: &Step) {
        match step {
            Step::Begin { .. } => self.inside_begin = true,
            Step::End {} => self.inside_begin = false,
            // A list records glUseProgram like any other call.
            Step::NewList { .. } | Step::EndList {} | Step::CallList { .. } => {
                self.forget_program()
            }
            // A shader would get no inputs from a pixel's fragment.
            Step::CopyPixels { buffer, .. }
                if !matches!(*buffer, gl::STENCIL | gl::DEPTH_STENCIL) =>
            {
                self.use_program(None)
            }
            // No case can declare one, and the default texture would refuse storage anyway.
            Step::TexImage3D {
                target: gl::TEXTURE_3D,
                ..
            }
            | Step::TexStorage3D {
                target: gl::TEXTURE_3D,
                ..
            } => {
                let volume = self.create(ObjectKind::Texture, "volume");
                self.call(Call::BindTexture(gl::TEXTURE_3D, Some(volume)));
            }
            Step::TextureView { texture, .. } => self.make(ObjectKind::Texture, "view", texture),
            Step::BindBuffer {
                buffer: Some(name), ..
            } => self.make(ObjectKind::Buffer, "pixels", name),
            Step::BindSampler {
                sampler: Some(sampler),
                ..
            }
            | Step::SamplerParameteri { sampler, .. }
            | Step::GetSamplerParameteriv { sampler, .. }
            | Step::SamplerParameterIuiv { sampler, .. } => {
                self.make(ObjectKind::Sampler, "sampler", sampler)
            }
            Step::BeginQuery { .. } => {
                let query = self.create(ObjectKind::Query, "query");
                self.queries.push((query, None, self.context));
            }
            Step::EndQuery { .. } => self
                .queries
                .last_mut()
                .into_iter()
                .for_each(|(_, ended, _)| *ended = Some(index)),
            _ => {}
        }
    }

    /// Only after the steps, or on leaving a context, since waiting for a result makes the driver
    /// finish its work.
    pub(super) fn fetch_query_results(&mut self, case: &Case, after_steps: usize) {
        let leaves = |step: &Step| matches!(step, Step::MakeCurrent { .. });
        let entered = case.steps[..after_steps].iter().rposition(leaves);
        for (query, ended, _) in self.queries.clone() {
            if let Some(step) = ended.filter(|&step| entered < Some(step) && step < after_steps) {
                self.push(Op::Answer(step, Query::Result(query)));
            }
        }
    }
}

fn client_memory(step: &Step, unpack: PixelStore) -> Option<Vec<u8>> {
    let ((format, kind, size), data) = (step.transfer()?, step.pixels()?);
    // A clear value is one bare pixel, whatever the pixel store says.
    let is_clear = matches!(
        step,
        Step::ClearTexImage { .. } | Step::ClearTexSubImage { .. }
    );
    let layout = Layout::new(
        size?,
        format,
        kind,
        if is_clear {
            PixelStore::default()
        } else {
            unpack
        },
    );
    Some(layout.pack(
        kind,
        &data.stencil.values(size?, 0)?,
        &data.depth.values(size?, 0)?,
    ))
}
