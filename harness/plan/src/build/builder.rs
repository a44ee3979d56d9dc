//! What is kept while a plan is written.

use std::collections::{BTreeMap, BTreeSet};

use stencilcheck_oracle::internal::case::{PixelStore, Rect, Step};
use stencilcheck_oracle::internal::implementation::{Feature, Implementation, Spelling, Suffix};

use super::contexts::Parked;
use super::geometry::Geometry;
use super::routes::Routes;
use super::shader::Shader;
use crate::data::{Between, Call, Name, ObjectKind, Op, Plan, Program, Uniform};

/// The objects of one declared framebuffer. The window has none.
#[derive(Clone, Copy, Default)]
pub struct Declared {
    pub framebuffer: Option<Name>,
    pub image: Option<Name>,
    /// As `image`, unless depth has an image of its own.
    pub depth_image: Option<Name>,
    pub color: Option<Name>,
}

/// Every method but `step` starts from GL's initial state and puts back what it changes, apart
/// from bindings, the viewport and the scissor box.
pub struct Builder<'a> {
    pub(super) implementation: &'a Implementation,
    pub(super) routes: &'a Routes,
    pub(super) plan: Plan,
    pub(super) declared: BTreeMap<String, Declared>,
    /// The views, sampler objects and pixel buffers that steps have named.
    pub(super) made: Vec<(ObjectKind, String, Name)>,
    /// The colour images that are attached with all of their layers.
    pub(super) color_arrays: Vec<Name>,
    pub(super) geometry: Geometry,
    /// The current context, and the others.
    pub(super) context: usize,
    pub(super) parked: BTreeMap<usize, Parked>,
    /// The context in which each framebuffer is read back.
    pub(super) readers: BTreeMap<String, usize>,
    /// The context and the shader of each of the plan's programs.
    shaders: Vec<(usize, Shader)>,
    /// The program in use, if it is known.
    pub(super) program: Option<Option<usize>>,
    /// Each occlusion query, the step that ended it, and its context.
    pub(super) queries: Vec<(Name, Option<usize>, usize)>,
    /// `glGetError` is itself an error between `glBegin` and `glEnd`.
    pub(super) inside_begin: bool,
    /// The case draws wide points, whose size desktop GL takes from a shader only when told to.
    pub(super) sizes_points: bool,
    /// No other case follows in the context.
    pub(super) is_alone: bool,
    ops: Vec<Op>,
    /// Those of the case's steps.
    pub(super) functions: BTreeSet<&'static str>,
    /// The case's `spelling`, and the functions that take it.
    pub(super) spelling: Option<(Suffix, Vec<&'static Spelling>)>,
}

impl<'a> Builder<'a> {
    pub fn new(implementation: &'a Implementation, routes: &'a Routes) -> Builder<'a> {
        Builder {
            implementation,
            routes,
            plan: Plan::default(),
            declared: BTreeMap::new(),
            made: Vec::new(),
            color_arrays: Vec::new(),
            geometry: Geometry::default(),
            context: 0,
            parked: BTreeMap::new(),
            readers: BTreeMap::new(),
            shaders: Vec::new(),
            program: None,
            queries: Vec::new(),
            inside_begin: false,
            sizes_points: false,
            is_alone: false,
            ops: Vec::new(),
            functions: BTreeSet::new(),
            spelling: None,
        }
    }

    pub fn push(&mut self, op: Op) {
        self.ops.push(op);
    }

    /// Ends the run if the harness's own calls, named by `doing`, raised an error.
    pub fn require_no_error(&mut self, doing: &str) {
        self.push(Op::RequireNoError(doing.to_owned()));
    }

    pub fn call(&mut self, call: Call) {
        self.push(Op::Call(call));
    }

    pub fn calls(&mut self, calls: impl IntoIterator<Item = Call>) {
        self.ops.extend(calls.into_iter().map(Op::Call));
    }

    pub(super) fn comment(&mut self, text: impl Into<String>) {
        self.push(Op::Comment(text.into()));
    }

    /// The operations since the last time.
    pub fn take(&mut self) -> Vec<Op> {
        std::mem::take(&mut self.ops)
    }

    /// As [`Builder::take`], for the harness's own calls: without those that the driver refuses.
    pub fn take_own(&mut self) -> Vec<Op> {
        let (mut ops, omitted) = (self.take(), &self.routes.omitted);
        if !omitted.is_empty() {
            ops.retain(|op| !matches!(op, Op::Call(call) if omitted.contains(&call.key())));
        }
        ops
    }

    pub(super) fn has(&self, feature: Feature) -> bool {
        self.implementation.has(feature)
    }

    pub(super) fn create(&mut self, kind: ObjectKind, label: &str) -> Name {
        let name = Name(self.plan.objects.len());
        self.plan.objects.push((kind, label.to_owned()));
        self.push(Op::Create(name));
        name
    }

    /// With a `glCreate` call, which for a texture takes its target.
    pub(super) fn create_direct(
        &mut self,
        kind: ObjectKind,
        label: &str,
        target: Option<u32>,
    ) -> Name {
        let name = self.create(kind, label);
        self.ops.pop();
        self.push(Op::CreateDirect(name, target));
        name
    }

    /// `None` is fixed function.
    pub(super) fn use_program(&mut self, shader: Option<Shader>) {
        if !self.has(Feature::Shaders) {
            return;
        }
        let shader = shader.map(|shader| (self.context, shader));
        self.shaders
            .extend(shader.filter(|shader| !self.shaders.contains(shader)));
        let program = self.shaders.iter().position(|&known| Some(known) == shader);
        if self.program.replace(program) != Some(program) {
            self.push(Op::UseProgram(program));
        }
    }

    pub(super) fn uniform(&mut self, uniform: Uniform) {
        let program = self.program.flatten().expect("a program is in use");
        self.push(Op::Uniform(program, uniform));
    }

    /// For operations that will not run straight after those before them.
    pub fn forget_program(&mut self) {
        self.program = None;
        self.parked.values_mut().for_each(|it| it.program = None);
    }

    pub(super) fn viewport(&mut self, rect: Rect) {
        self.call(Call::Viewport(rect.x, rect.y, rect.width, rect.height));
    }

    pub(super) fn clear_depth(&self, depth: f32) -> Call {
        self.call_for(&Step::ClearDepth { depth }, PixelStore::default())
    }

    /// Of the functions that the case spells otherwise, and those that ES has only through an extension.
    fn entry_points(&self) -> Vec<(String, String)> {
        let implementation = self.implementation;
        let renamed = |&(function, feature): &(&str, Feature)| {
            let is_extension = implementation.api.is_es() && !implementation.has_in_core(feature);
            let extension = implementation
                .extension_for(feature)
                .filter(|_| is_extension)?;
            let suffix = extension.split('_').next()?;
            Some((function.to_owned(), format!("{function}{suffix}")))
        };
        let is_called = |(function, _): &&(&str, Feature)| self.functions.contains(function);
        let spelled = self.spelling.iter().flat_map(|(suffix, spellings)| {
            let functions = spellings.iter().flat_map(|it| it.functions());
            functions.map(|function| (function.clone(), function + suffix.name()))
        });
        spelled
            .chain(Step::SUFFIXED.iter().filter(is_called).filter_map(renamed))
            .collect()
    }

    /// The plan, with the vertex data that its draws turned out to need ahead of `setup`.
    pub fn finish(mut self, setup: Vec<Op>) -> Result<Plan, String> {
        let implementation = self.implementation;
        if self
            .shaders
            .iter()
            .any(|(_, shader)| shader.is_beyond(implementation))
        {
            return Err("needs GLSL 1.40 for shader stencil export".to_owned());
        }
        self.upload_geometry()?;
        let further = self.plan.contexts.clone().map(|own| own.further);
        for (context, shares) in (1..).zip(further.unwrap_or_default()) {
            self.push(Op::Between(Between::CreateContext { context, shares }));
            self.upload_geometry()?;
            self.push(Op::Between(Between::MakeCurrent(0)));
        }
        self.ops.extend(setup);
        Ok(Plan {
            setup: self.take_own(),
            programs: self
                .shaders
                .iter()
                .map(|&(context, shader)| Program {
                    context,
                    ..shader.program(implementation)
                })
                .collect(),
            entry_points: self.entry_points(),
            has_read_framebuffer: self.has(Feature::FullFramebuffers),
            ..self.plan
        })
    }
}
