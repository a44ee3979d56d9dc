//! The few GL calls that setting up a context takes. Each needs a current context of `display`.

use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;

use super::{Display, Profile};

type GetString = unsafe extern "system" fn(u32) -> *const c_char;
type BindFramebuffer = unsafe extern "system" fn(u32, u32);
type SetRectangle = unsafe extern "system" fn(i32, i32, i32, i32);

/// Checks what the driver made, since without the `create_context` extensions the request for a
/// version never reaches it.
pub fn check_profile(display: &Display, profile: Profile) -> Result<(), String> {
    let text = string(display, glow::VERSION)?;
    match parse_version(&text) {
        Some((es, version)) if es == profile.is_es() && version >= profile.version() => Ok(()),
        _ => Err(format!("asked for {}, but got \"{text}\"", profile.name())),
    }
}

/// Points drawing and reading at all of the default framebuffer. GL sizes the viewport and the
/// scissor box only the first time that a context is made current.
pub fn target_default_framebuffer(
    display: &Display,
    [width, height]: [i32; 2],
) -> Result<(), String> {
    if let Some(name) = bind_framebuffer_name(display)? {
        let bind = function(display, name)?;
        // SAFETY: this is the function's signature, and the current context supports it.
        unsafe { transmute::<*const c_void, BindFramebuffer>(bind)(glow::FRAMEBUFFER, 0) };
    }
    for name in [c"glViewport", c"glScissor"] {
        let set = function(display, name)?;
        // SAFETY: both functions have this signature in every version of GL.
        unsafe { transmute::<*const c_void, SetRectangle>(set)(0, 0, width, height) };
    }
    Ok(())
}

/// `None` on a context without framebuffer objects.
fn bind_framebuffer_name(display: &Display) -> Result<Option<&'static CStr>, String> {
    let version = parse_version(&string(display, glow::VERSION)?);
    if version.is_some_and(|(es, (major, _))| es || major >= 3) {
        return Ok(Some(c"glBindFramebuffer"));
    }
    let extensions = string(display, glow::EXTENSIONS)?;
    Ok([
        ("GL_ARB_framebuffer_object", c"glBindFramebuffer"),
        ("GL_EXT_framebuffer_object", c"glBindFramebufferEXT"),
    ]
    .into_iter()
    .find(|(extension, _)| extensions.split(' ').any(|offered| offered == *extension))
    .map(|(_, name)| name))
}

fn function(display: &Display, name: &CStr) -> Result<*const c_void, String> {
    Some(display.proc_address(name))
        .filter(|address| !address.is_null())
        .ok_or_else(|| format!("the driver has no {}", name.to_string_lossy()))
}

fn string(display: &Display, name: u32) -> Result<String, String> {
    let get = function(display, c"glGetString")?;
    // SAFETY: this is glGetString's signature, and a context is current.
    let text = unsafe { transmute::<*const c_void, GetString>(get)(name) };
    if text.is_null() {
        return Err(format!("glGetString({name:#06x}) returned null"));
    }
    // SAFETY: GL returns a static, null-terminated string.
    Ok(unsafe { CStr::from_ptr(text) }
        .to_string_lossy()
        .into_owned())
}

/// Whether a `GL_VERSION` string is OpenGL ES's, and its major and minor version.
fn parse_version(text: &str) -> Option<(bool, (u8, u8))> {
    let es = text.strip_prefix("OpenGL ES ");
    let mut numbers = es.unwrap_or(text).split(|c: char| !c.is_ascii_digit());
    let mut next = || numbers.next()?.parse().ok();
    Some((es.is_some(), (next()?, next()?)))
}

#[cfg(test)]
mod tests {
    use super::parse_version;

    #[test]
    fn parses_version_strings() {
        assert_eq!(
            parse_version("4.5 (Core Profile) Mesa 22.3.6"),
            Some((false, (4, 5)))
        );
        assert_eq!(
            parse_version("OpenGL ES 3.1.0 (ANGLE 2.1)"),
            Some((true, (3, 1)))
        );
        assert_eq!(parse_version("OpenGL ES-CM 1.1"), None);
        assert_eq!(parse_version(""), None);
    }
}
