//! Safe forms of the calls that take pointers.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ffi::{CStr, CString};

use super::functions::*;
use crate::enums::gl::*;

thread_local! {
    /// The state that the current context lacks. Errors are slow, and some drivers log them.
    static UNSUPPORTED: RefCell<BTreeSet<u32>> = const { RefCell::new(BTreeSet::new()) };
}

pub fn forget_unsupported() {
    UNSUPPORTED.take();
}

/// Zero for state that the context lacks. Clears the driver's error.
fn if_supported<T: Default>(pname: u32, query: impl FnOnce() -> T) -> T {
    UNSUPPORTED.with_borrow_mut(|unsupported| {
        if unsupported.contains(&pname) {
            return T::default();
        }
        glGetError();
        let value = query();
        if glGetError() != NO_ERROR {
            unsupported.insert(pname);
        }
        value
    })
}

/// The first four values of a piece of state. The 64-bit query keeps every bit of a mask.
pub fn integers(pname: u32) -> [i64; 4] {
    assert!(!matches!(
        pname,
        COMPRESSED_TEXTURE_FORMATS | PROGRAM_BINARY_FORMATS | SHADER_BINARY_FORMATS
    ));
    if_supported(pname, || {
        let mut values = [0; 16];
        // SAFETY: lists of formats apart, no state is larger than a matrix.
        unsafe { glGetInteger64v(pname, values.as_mut_ptr()) };
        [values[0], values[1], values[2], values[3]]
    })
}

pub fn integer(pname: u32) -> i32 {
    integers(pname)[0] as i32
}

pub fn unsigned(pname: u32) -> u32 {
    integers(pname)[0] as u32
}

pub fn is_enabled(capability: u32) -> bool {
    if_supported(capability, || glIsEnabled(capability) != 0)
}

fn output<T: Default>(write: impl FnOnce(&mut T)) -> T {
    let mut value = T::default();
    write(&mut value);
    value
}

pub fn sample_mask() -> u32 {
    // SAFETY: writes one value.
    let query = || output(|value| unsafe { glGetInteger64i_v(SAMPLE_MASK_VALUE, 0, value) });
    if_supported(SAMPLE_MASK_VALUE, query) as u32
}

pub fn attachment_parameter(binding: u32, point: u32, pname: u32) -> i32 {
    // SAFETY: writes one value.
    output(|value| unsafe { glGetFramebufferAttachmentParameteriv(binding, point, pname, value) })
}

pub fn renderbuffer_parameter(pname: u32) -> i32 {
    // SAFETY: writes one value.
    output(|value| unsafe { glGetRenderbufferParameteriv(RENDERBUFFER, pname, value) })
}

pub fn level_parameter(target: u32, level: i32, pname: u32) -> i32 {
    // SAFETY: writes one value.
    output(|value| unsafe { glGetTexLevelParameteriv(target, level, pname, value) })
}

fn with_new(
    generate: unsafe fn(i32, *mut u32),
    delete: unsafe fn(i32, *const u32),
    work: impl FnOnce(u32),
) {
    // SAFETY: writes one name.
    let name = output(|name| unsafe { generate(1, name) });
    work(name);
    // SAFETY: reads one name.
    unsafe { delete(1, &name) };
}

pub fn with_new_framebuffer(work: impl FnOnce(u32)) {
    with_new(glGenFramebuffers, glDeleteFramebuffers, work);
}

pub fn with_new_renderbuffer(work: impl FnOnce(u32)) {
    with_new(glGenRenderbuffers, glDeleteRenderbuffers, work);
}

pub fn with_new_texture(work: impl FnOnce(u32)) {
    with_new(glGenTextures, glDeleteTextures, work);
}

/// Sets an `int` uniform of the current program, if it has one of that name.
pub fn set_uniform(name: &str, value: i32) {
    if let (Ok(name), program @ 1..) = (CString::new(name), unsigned(CURRENT_PROGRAM)) {
        // SAFETY: the string is terminated.
        glUniform1i(
            unsafe { glGetUniformLocation(program, name.as_ptr()) },
            value,
        );
    }
}

/// Sets a `vec2` uniform of the current program, if it has one of that name.
pub fn set_uniform_pair(name: &CStr, [x, y]: [f32; 2]) {
    if let program @ 1.. = unsigned(CURRENT_PROGRAM) {
        // SAFETY: the string is terminated.
        glUniform2f(
            unsafe { glGetUniformLocation(program, name.as_ptr()) },
            x,
            y,
        );
    }
}

pub fn set_border(target: u32, red: u32) {
    // SAFETY: reads four values.
    unsafe { glTexParameterIuiv(target, TEXTURE_BORDER_COLOR, [red, 0, 0, 0].as_ptr()) }
}

/// The first value of a parameter of the texture at `target`, or of the sampler that overrides it.
pub fn sampling_parameter(target: u32, pname: u32) -> u32 {
    match unsigned(SAMPLER_BINDING) {
        0 => texture_parameter(target, pname),
        // SAFETY: no parameter has more than four values.
        sampler => output(|values: &mut [u32; 4]| unsafe {
            glGetSamplerParameterIuiv(sampler, pname, values.as_mut_ptr())
        })[0],
    }
}

/// The first value of a parameter of the texture at `target`.
pub fn texture_parameter(target: u32, pname: u32) -> u32 {
    // SAFETY: no parameter has more than four values.
    output(|values: &mut [u32; 4]| unsafe {
        glGetTexParameterIuiv(target, pname, values.as_mut_ptr())
    })[0]
}

/// Sets the border that a lookup at `target` uses: the sampler's, if one is bound.
pub fn set_sampling_border(target: u32, red: u32) {
    match unsigned(SAMPLER_BINDING) {
        0 => set_border(target, red),
        // SAFETY: reads four values.
        sampler => unsafe {
            glSamplerParameterIuiv(sampler, TEXTURE_BORDER_COLOR, [red, 0, 0, 0].as_ptr())
        },
    }
}

/// Clears the first colour buffer to a colour that nothing asks for.
pub fn spoil_color() {
    // SAFETY: reads four values.
    unsafe { glClearBufferfv(COLOR, 0, [0.8, 0.3, 0.6, 0.4].as_ptr()) }
}

pub fn raise_raster_position(rows: i32) {
    // SAFETY: an empty bitmap is not read.
    unsafe { glBitmap(0, 0, 0.0, 0.0, 0.0, rows as f32, std::ptr::null()) }
}

/// The first value of a piece of state.
pub fn float(pname: u32) -> f32 {
    assert!(!matches!(
        pname,
        COMPRESSED_TEXTURE_FORMATS | PROGRAM_BINARY_FORMATS | SHADER_BINARY_FORMATS
    ));
    // SAFETY: lists of formats apart, no state is larger than a matrix.
    let query =
        || output(|values: &mut [f32; 16]| unsafe { glGetFloatv(pname, values.as_mut_ptr()) });
    if_supported(pname, query)[0]
}

pub fn extensions() -> Vec<String> {
    let names = (0..unsigned(NUM_EXTENSIONS)).map(|index| glGetStringi(EXTENSIONS, index));
    let text = |name| {
        // SAFETY: GL returns null or a terminated string.
        unsafe { CStr::from_ptr(name) }
            .to_string_lossy()
            .into_owned()
    };
    names.filter(|name| !name.is_null()).map(text).collect()
}

pub fn shader_stage(shader: u32) -> u32 {
    // SAFETY: writes one value.
    output(|value| unsafe { glGetShaderiv(shader, SHADER_TYPE, value) }) as u32
}

pub fn set_source(shader: u32, source: &str) {
    // SAFETY: one string, with its length.
    unsafe { glShaderSource(shader, 1, &source.as_ptr(), &(source.len() as i32)) };
}

pub fn source(shader: u32) -> String {
    // SAFETY: writes one value.
    let capacity = output(|value| unsafe { glGetShaderiv(shader, SHADER_SOURCE_LENGTH, value) });
    let mut bytes = vec![0; capacity as usize];
    // SAFETY: writes at most `capacity` bytes, and their number.
    let length =
        output(|length| unsafe { glGetShaderSource(shader, capacity, length, bytes.as_mut_ptr()) });
    String::from_utf8_lossy(&bytes[..length as usize]).into_owned()
}

pub fn attached_shaders(program: u32) -> Vec<u32> {
    let mut names = [0; 8];
    // SAFETY: writes at most 8 names, and their number.
    let count =
        output(|count| unsafe { glGetAttachedShaders(program, 8, count, names.as_mut_ptr()) });
    names[..count as usize].to_vec()
}

pub fn is_es() -> bool {
    let version = glGetString(VERSION);
    // SAFETY: GL returns null or a terminated string.
    !version.is_null()
        && unsafe { CStr::from_ptr(version) }
            .to_bytes()
            .starts_with(b"OpenGL ES")
}

/// Draws one triangle over the whole viewport, with a program and a vertex array of its own.
pub fn cover_viewport(fragment: &str) {
    let vertex = "void main() {
        gl_Position = vec4(ivec2(gl_VertexID & 1, gl_VertexID >> 1) * 8 - 2, 0.0, 1.0);
    }";
    let version = if is_es() { "300 es" } else { "330" };
    let (used, bound) = (unsigned(CURRENT_PROGRAM), unsigned(VERTEX_ARRAY_BINDING));
    let program = glCreateProgram();
    for (stage, text) in [(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, fragment)] {
        let shader = glCreateShader(stage);
        set_source(shader, &format!("#version {version}\n{text}"));
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    with_new(glGenVertexArrays, glDeleteVertexArrays, |array| {
        glBindVertexArray(array);
        // SAFETY: a new vertex array has no attribute enabled, so no memory is read.
        unsafe { glDrawArrays(TRIANGLES, 0, 3) };
    });
    glBindVertexArray(bound);
    glUseProgram(used);
    glDeleteProgram(program);
}

/// # Safety
/// `values` holds `count` values, if that is positive.
pub unsafe fn list<'a>(count: i32, values: *const u32) -> &'a [u32] {
    if count <= 0 || values.is_null() {
        return &[];
    }
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts(values, count as usize) }
}
