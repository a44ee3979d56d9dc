//! Creating and deleting objects, and linking programs.

use std::collections::HashMap;
use std::ffi::c_void;
use std::mem::transmute;

use glow::HasContext;
use stencilcheck_plan::{ObjectKind, Plan, Program, Uniform};

use super::functions::Functions;

const LINKING: &[&str] = &[
    "glCreateProgram",
    "glCreateShader",
    "glShaderSource",
    "glCompileShader",
    "glGetShaderiv",
    "glGetShaderInfoLog",
    "glAttachShader",
    "glDeleteShader",
    "glBindAttribLocation",
    "glLinkProgram",
    "glGetProgramiv",
    "glGetProgramInfoLog",
    "glGetUniformLocation",
];

/// The programs that one context has linked.
#[derive(Default)]
pub struct Programs(HashMap<Program, Linked>);

#[derive(Clone, Copy)]
pub struct Linked {
    name: glow::NativeProgram,
    /// In the order of [`Uniform::NAMES`].
    uniforms: [Option<glow::NativeUniformLocation>; 3],
}

impl Functions {
    /// With a `glGen` function, or with a `glCreate` one and any target that it takes.
    pub fn create(&self, function: &str, target: Option<u32>) -> Result<u32, String> {
        type Plain = unsafe extern "system" fn(i32, *mut u32);
        type WithTarget = unsafe extern "system" fn(u32, i32, *mut u32);
        let (address, mut name) = (self.address(function)?, 0);
        // SAFETY: a context is current, and these are such functions' signatures.
        unsafe {
            match target {
                None => transmute::<*const c_void, Plain>(address)(1, &mut name),
                Some(target) => {
                    transmute::<*const c_void, WithTarget>(address)(target, 1, &mut name)
                }
            }
        }
        match name {
            0 => Err(format!("{function} gave no name")),
            name => Ok(name),
        }
    }

    pub fn delete(&self, kind: ObjectKind, name: u32, plan: &Plan) {
        type Delete = unsafe extern "system" fn(i32, *const u32);
        if let (Ok(address), 1..) = (self.address(plan.entry_point(kind.functions()[1])), name) {
            // SAFETY: a context is current, and this is the function's signature.
            unsafe { transmute::<*const c_void, Delete>(address)(1, &name) }
        }
    }

    /// Links the program unless `programs`, which are the current context's, have it.
    pub fn link(&self, program: &Program, programs: &mut Programs) -> Result<Linked, String> {
        if let Some(&linked) = programs.0.get(program) {
            return Ok(linked);
        }
        let gl = self.with(LINKING)?;
        // SAFETY: a context is current, and each object is used only after it was created.
        unsafe {
            let name = gl.create_program()?;
            for (stage, source) in &program.stages {
                let object = gl.create_shader(*stage)?;
                gl.shader_source(object, source);
                gl.compile_shader(object);
                if !gl.get_shader_compile_status(object) {
                    return Err(format!(
                        "a shader did not compile: {}",
                        gl.get_shader_info_log(object)
                    ));
                }
                gl.attach_shader(name, object);
                gl.delete_shader(object);
            }
            for (location, attribute) in (0..).zip(Program::ATTRIBUTES) {
                gl.bind_attrib_location(name, location, attribute);
            }
            if program.binds_output {
                self.with(&["glBindFragDataLocation"])?
                    .bind_frag_data_location(name, 0, Program::OUTPUT);
            }
            gl.link_program(name);
            if !gl.get_program_link_status(name) {
                return Err(format!(
                    "a program did not link: {}",
                    gl.get_program_info_log(name)
                ));
            }
            let uniforms = Uniform::NAMES.map(|uniform| gl.get_uniform_location(name, uniform));
            let linked = Linked { name, uniforms };
            programs.0.insert(program.clone(), linked);
            Ok(linked)
        }
    }

    pub fn use_program(&self, program: Option<Linked>) -> Result<(), String> {
        let gl = self.with(&["glUseProgram"])?;
        // SAFETY: a context is current.
        unsafe { gl.use_program(program.map(|program| program.name)) };
        Ok(())
    }

    /// The program must be in use.
    pub fn set_uniform(&self, program: Linked, uniform: Uniform) -> Result<(), String> {
        let location = program.uniforms[uniform.index()].as_ref();
        // SAFETY: a context is current.
        unsafe {
            match uniform {
                Uniform::Rect([x, y, z, w]) | Uniform::Value([x, y, z, w]) => self
                    .with(&["glUniform4f"])?
                    .uniform_4_f32(location, x, y, z, w),
                Uniform::Integers([x, y]) => {
                    self.with(&["glUniform2i"])?.uniform_2_i32(location, x, y)
                }
            }
        }
        Ok(())
    }
}
