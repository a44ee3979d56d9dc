//! The built-in suite of the `stencilcheck` binary of exactly this version. It has no stable API.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub struct File {
    pub name: &'static str,
    /// In the repository.
    pub path: &'static str,
    pub json: &'static [u8],
}

#[doc(hidden)]
pub static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// One statement of the specification.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Rule {
    pub id: &'static str,
    /// Of OpenGL 4.6 core, unless it names another document.
    pub section: &'static str,
    pub statement: &'static str,
}

#[doc(hidden)]
pub fn rules() -> impl Iterator<Item = Rule> {
    let tables = include!(concat!(env!("OUT_DIR"), "/rules.rs"));
    tables.into_iter().flat_map(str::lines).map(|line| {
        let mut columns = line.split('\t');
        let [id, section, statement] = [(); 3].map(|()| columns.next().unwrap_or_default());
        Rule {
            id,
            section,
            statement,
        }
    })
}

/// The names of the quick cases, the most telling first.
#[doc(hidden)]
pub fn quick() -> impl Iterator<Item = &'static str> {
    let lines = include_str!("../quick.txt").lines();
    lines.filter(|line| !line.starts_with('#'))
}
